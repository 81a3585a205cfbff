#include "reduce/obstacle.h"

#include "reduce/statement.h"

enum {
    MOST_FREE_NAMED = 8
};

dc_status dc_find_obstacles(dc_events *obstacles, const dc_motion *motion, const dc_map *values,
                            dc_span span, dc_context *context)
{
    const dc_model *model = motion->timeline->model;
    arb_t start, end;
    arb_init(start);
    arb_init(end);
    dc_time_ball(start, span.start);
    dc_time_ball(end, span.end);
    const dc_events *known = &motion->regime->atlas.events;
    for (slong k = 0; k < known->count; k++) {
        const dc_event *event = &known->items[k];
        if (!arb_lt(&event->where, start) && !arb_gt(&event->where, end))
            dc_events_add_copy(obstacles, event);
    }
    arb_clear(start);
    arb_clear(end);

    dc_nodes used = {0};
    dc_motion_inputs(&used, motion);
    for (slong i = 0; i < model->output_count; i++)
        dc_nodes_add(&used, dc_pieces_resolve(&motion->timeline->pieces, motion->piece,
                                              model->outputs[i].value));
    for (slong i = model->column_count; i < values->rows; i++)
        dc_nodes_add(&used, values->row[i].offset);
    dc_status status =
        dc_events_add_poles(obstacles, DC_EVENT_INPUT_POLE, &used, model->pool, span, context);
    dc_nodes_clear(&used);
    return status;
}

const dc_expr *dc_time_before(dc_pool *pool, const dc_event *event, const dc_expr *start)
{
    arb_t from, end;
    fmpq_t time;
    arb_init(from);
    arb_init(end);
    fmpq_init(time);
    dc_time_ball(from, start);
    arb_get_lbound_arf(arb_midref(end), &event->where, ARF_PREC_EXACT);
    const dc_expr *before = NULL;
    if (arb_gt(end, from)) {
        arf_get_fmpq(time, arb_midref(end));
        before = dc_expr_number(pool, time);
    }
    arb_clear(from);
    arb_clear(end);
    fmpq_clear(time);
    return before;
}

void dc_text_free_unknowns(dc_text *text, const dc_regime *regime, const dc_model *model)
{
    const dc_pass *last = dc_last_pass(&regime->reduction);
    slong count = model->column_count - last->r - last->a, shown = 0;
    for (slong j = 0; j < model->column_count && shown < MOST_FREE_NAMED; j++) {
        if (!regime->reduction.is_free[j])
            continue;
        dc_text_separator(text, shown++, count);
        dc_text_add(text, model->columns[j].name);
    }
    if (count > shown)
        dc_text_printf(text, " and %ld more", count - shown);
}

/* Sets a stop at a constant time. The message is emptied. */
static void set_stop(dc_stop *stop, dc_stop_reason reason, const dc_expr *time, dc_text *message)
{
    stop->reason = reason;
    if (time != NULL)
        dc_time_ball(stop->time, time);
    dc_string_free(stop->message);
    stop->message = dc_text_take(message);
}

/* The first condition on f that fails on a piece, or else one that is undecided, or null. */
static const dc_row *unmet_condition(dc_truth *holds, const dc_timeline *timeline, slong piece)
{
    const dc_rows *conditions = &timeline->regimes[timeline->regime_of[piece]].reduction.conditions;
    const dc_row *unmet = NULL;
    *holds = DC_YES;
    for (slong k = 0; k < conditions->count && *holds != DC_NO; k++) {
        dc_truth truth = dc_condition_holds(timeline, piece, &conditions->items[k]);
        unmet = truth != DC_YES ? &conditions->items[k] : unmet;
        *holds = dc_both(*holds, truth);
    }
    return unmet;
}

void dc_stop_if_ill_posed(dc_stop *stop, const dc_timeline *timeline, slong piece)
{
    const dc_model *model = timeline->model;
    const dc_regime *regime = &timeline->regimes[timeline->regime_of[piece]];
    const dc_pass *last = dc_last_pass(&regime->reduction);
    const dc_expr *start = timeline->pieces.times[piece];
    dc_truth holds;
    const dc_row *unmet = unmet_condition(&holds, timeline, piece);
    bool has_free = last->r + last->a < model->column_count;
    if (unmet == NULL && !has_free)
        return;

    dc_text message = {0};
    dc_text_printf(&message, "%s: ", model->name);
    if (piece > 0) {
        dc_text_add(&message, "from t = ");
        dc_text_exact_time(&message, model->pool, start);
        dc_text_add(&message, " on, ");
    }
    if (holds != DC_NO && has_free) {
        dc_text_printf(&message, "the solution%s is not unique: the equations leave ",
                       holds == DC_YES ? "" : ", if there is one,");
        dc_text_free_unknowns(&message, regime, model);
        dc_text_add(&message, " free");
        set_stop(stop, DC_STOP_NOT_UNIQUE, start, &message);
        return;
    }
    dc_text_add(&message, holds == DC_NO ? "there is no solution: " : "solvability is undecided: ");
    dc_text_sources(&message, unmet, &regime->system, model);
    dc_text_add(&message, " can hold only if ");
    const dc_expr **f = dc_timeline_forcing(timeline, piece);
    dc_text_statement(&message, unmet, (dc_wording){&regime->system, model->columns, f}, false);
    flint_free(f);
    set_stop(stop, holds == DC_NO ? DC_STOP_NO_SOLUTION : DC_STOP_UNDECIDED, start, &message);
}

void dc_stop_at_start(dc_stop *stop, const dc_model *model, dc_truth consistent, const char *remark)
{
    dc_text message = {0};
    dc_text_printf(&message, "%s: %s%s. --project moves them to the nearest consistent ones",
                   model->name, consistent == DC_NO ? "the initial values are inconsistent: " : "",
                   remark);
    set_stop(stop, consistent == DC_NO ? DC_STOP_INCONSISTENT : DC_STOP_UNDECIDED,
             model->span.start, &message);
}

void dc_stop_at_switch(dc_stop *stop, const dc_model *model, dc_crossing crossing,
                       const dc_expr *time)
{
    static const struct {
        dc_stop_reason reason;
        const char *words;
    } stops[] = {
        [DC_CROSSING_IMPULSE] = {DC_STOP_IMPULSE, "the solution would hold an impulse: the "
                                                  "constraints make a differentiated unknown jump"},
        [DC_CROSSING_SINGULAR] =
            {DC_STOP_SINGULAR_POINT,
             "there is a singular point: the coefficients switch, and the solution holds "
             "an impulse unless its state meets a further condition"},
        [DC_CROSSING_UNDECIDED] = {DC_STOP_UNDECIDED,
                                   "it is undecided whether the solution passes the switch"},
    };
    dc_text message = {0};
    dc_text_printf(&message, "%s: at t = ", model->name);
    dc_text_exact_time(&message, model->pool, time);
    dc_text_printf(&message, " %s", stops[crossing].words);
    set_stop(stop, stops[crossing].reason, time, &message);
}

void dc_stop_at_event(dc_stop *stop, const dc_model *model, const dc_event *event)
{
    dc_text message = {0};
    dc_text_printf(&message, "%s: stopped before t = ", model->name);
    dc_text_time(&message, model->pool, &event->where, event->exact);
    dc_text_printf(&message, ", %s", dc_event_description(event));
    arb_set(stop->time, &event->where);
    set_stop(stop, event->kind == DC_EVENT_REMOVABLE ? DC_STOP_UNDECIDED : DC_STOP_SINGULAR_POINT,
             NULL, &message);
}
