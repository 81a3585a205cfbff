/* From a model to its plan, and from the plan to a solution. */
#include <math.h>
#include <string.h>

#include "base/decimal.h"
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "reduce/events.h"
#include "solve/impulse.h"
#include "solve/refine.h"
#include "solve/request.h"

enum {
    TIME_PRECISION = 512,
    SPARE_TIME_DIGITS = 20
};

static char *round_time(const dc_expr *time, slong digits)
{
    arb_t value;
    arb_init(value);
    dc_expr_evaluate(value, time, NULL, 4 * digits + TIME_PRECISION);
    dc_text text = {0};
    dc_text_lower(&text, value, digits);
    arb_clear(value);
    return dc_text_take(&text);
}

static void name_time(dc_reading *row, const dc_pool *pool, const dc_expr *time, slong digits)
{
    dc_text exact = {0}, label = {0};
    if (dc_expr_is_number(time)) {
        dc_text_fmpq(&exact, &time->number);
        dc_text_number(&label, &time->number);
    } else {
        dc_text_expr(&exact, pool, time);
        dc_text_expr(&label, pool, time);
    }
    row->time = dc_text_take(&exact);
    row->label = dc_text_take(&label);
    bool plain = dc_expr_is_number(time) && strchr(row->label, '/') == NULL;
    row->decimal = plain ? dc_string_copy(row->label) : round_time(time, digits);
}

static dc_solution *new_solution(const dc_plan *plan, const dc_request *request, dc_pool *pool)
{
    dc_solution *solution = dc_new(dc_solution, 1);
    arb_init(solution->stop.time);
    solution->box = plan->box > 0;
    solution->digits = (slong)ceil(-request->log_tolerance * M_LN2 / M_LN10 - 0.01);
    for (slong k = 0; k < plan->notes.count; k++)
        dc_strings_printf(&solution->notes, "%s", plan->notes.items[k]);
    for (slong k = 0; k < plan->reported_count; k++) {
        const dc_reported *quantity = &plan->reported[k];
        dc_strings_printf(&solution->names, "%s", quantity->name);
        if (quantity->value < 0 && plan->box > 0)
            dc_strings_printf(&solution->notes,
                              "'%s' is nonlinear, so its enclosure may be wider than its range",
                              quantity->name);
    }
    solution->rows = dc_new(dc_reading, request->count);
    solution->row_count = request->count;
    for (slong k = 0; k < request->count; k++)
        name_time(&solution->rows[k], pool, request->times[k],
                  solution->digits + SPARE_TIME_DIGITS);
    return solution;
}

/* Moves on to the segment that holds the time, and says whether the time is proved to be in it.
   Sets the stop if a comparison fails. */
static bool find_segment(slong *segment, dc_stop *stop, const dc_plan *plan, const dc_expr *time,
                         dc_pool *pool)
{
    arb_t now;
    arb_init(now);
    dc_time_ball(now, time);
    bool inside = plan->stop.reason == DC_STOP_NONE || arb_lt(now, plan->stop.time);
    for (; inside; ++*segment) {
        bool last = *segment == plan->segment_count - 1;
        const dc_segment *here = &plan->segments[*segment];
        int sign = 0;
        inside = dc_expr_compare(&sign, pool, time, last ? here->span.end : here[1].span.start);
        if (!inside)
            dc_stop_set(stop, DC_STOP_UNDECIDED, now,
                        "could not decide on which side of a switch one of the times lies");
        if (last || sign < 0) {
            inside = inside && sign <= 0;
            break;
        }
    }
    arb_clear(now);
    return inside;
}

static void follow_plan(dc_solution *solution, const dc_plan *plan, const dc_request *request,
                        dc_pool *pool, dc_context *context)
{
    dc_target *targets = dc_new(dc_target, request->count);
    dc_stop *stop = &solution->stop;
    slong count = 0;
    for (slong segment = 0; count < request->count && plan->segment_count > 0; count++) {
        slong position = request->order[count];
        if (!find_segment(&segment, stop, plan, request->times[position], pool))
            break;
        targets[count] = (dc_target){request->times[position], segment, &solution->rows[position]};
    }
    if (count > 0)
        dc_refine(solution, plan, targets, count, request->log_tolerance, pool, context);
    if (plan->stop.reason != DC_STOP_NONE && stop->reason != DC_STOP_NONE)
        dc_strings_printf(&solution->notes, "%s", plan->stop.message);
    else if (plan->impulse.rows > 0 &&
             dc_prove_impulse(plan, request->log_tolerance, pool, context))
        dc_stop_set(stop, DC_STOP_IMPULSE, plan->stop.time, "%s, which it does not",
                    plan->stop.message);
    else if (plan->stop.reason != DC_STOP_NONE)
        dc_stop_set(stop, plan->stop.reason, plan->stop.time, "%s", plan->stop.message);
    flint_free(targets);
}

static void drop_unreached_rows(dc_solution *solution)
{
    slong kept = 0;
    for (slong k = 0; k < solution->row_count; k++)
        if (solution->rows[k].lower != NULL)
            solution->rows[kept++] = solution->rows[k];
        else
            dc_reading_clear(&solution->rows[k], 0);
    solution->row_count = kept;
}

static dc_status status_of(dc_stop_reason reason)
{
    switch (reason) {
    case DC_STOP_NONE:
        return DC_OK;
    case DC_STOP_NO_SOLUTION:
    case DC_STOP_NOT_UNIQUE:
    case DC_STOP_INCONSISTENT:
    case DC_STOP_IMPULSE:
        return DC_REFUTED;
    case DC_STOP_LIMIT:
        return DC_LIMIT;
    case DC_STOP_INTERRUPTED:
        return DC_INTERRUPTED;
    default:
        return DC_UNDECIDED;
    }
}

/* Planning that could not be finished is a run that stopped at its start. */
static void stop_at_start(dc_stop *stop, dc_status status, const dc_model *model,
                          const dc_context *context)
{
    dc_stop_reason reason = status == DC_LIMIT         ? DC_STOP_LIMIT
                            : status == DC_INTERRUPTED ? DC_STOP_INTERRUPTED
                                                       : DC_STOP_UNDECIDED;
    dc_time_ball(stop->time, model->span.start);
    dc_stop_set(stop, reason, stop->time, "%s", dc_context_message(context));
}

static dc_status solve_request(dc_solution **solution, dc_model *model, const dc_request *request,
                               bool project, dc_context *context)
{
    const dc_expr *end =
        request->count > 0 ? request->times[request->order[request->count - 1]] : model->span.start;
    dc_plan plan;
    dc_status status = dc_plan_init(&plan, model, end, project, context);
    if (status == DC_OK && request->count == 0 && plan.stop.reason == DC_STOP_NONE)
        status = dc_fail(context, DC_BAD_INPUT,
                         "%s: no times to solve for; add a line such as 'time 0, 10', or give --at",
                         model->name);
    if (status == DC_OK || status == DC_UNDECIDED || status == DC_LIMIT ||
        status == DC_INTERRUPTED) {
        *solution = new_solution(&plan, request, model->pool);
        dc_stop *stop = &(*solution)->stop;
        if (status == DC_OK)
            follow_plan(*solution, &plan, request, model->pool, context);
        else
            stop_at_start(stop, status, model, context);
        drop_unreached_rows(*solution);
        status = status_of(stop->reason);
        if (status != DC_OK)
            dc_explain(context, "%s", stop->message);
    }
    dc_plan_clear(&plan);
    return status;
}

dc_status dc_solve(dc_solution **solution, dc_model *model, const dc_solve_options *options,
                   dc_context *context)
{
    const dc_solve_options wishes = options != NULL ? *options : (dc_solve_options){0};
    *solution = NULL;
    dc_request request;
    dc_status status = dc_request_init(&request, model, &wishes, context);
    if (status == DC_OK)
        status = solve_request(solution, model, &request, wishes.project, context);
    dc_request_clear(&request);
    return status;
}
