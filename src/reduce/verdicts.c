/* Solvability and consistency, and the points of the span at which they are in doubt. */
#include "base/memory.h"
#include "expr/decide.h"
#include "reduce/analysis.h"
#include "reduce/initial.h"

static void judge_conditions(dc_analysis *analysis)
{
    const dc_timeline *timeline = &analysis->timeline;
    dc_truth all = DC_YES;
    for (slong k = 0; k < timeline->regime_count; k++) {
        const dc_rows *rows = &timeline->regimes[k].reduction.conditions;
        for (slong i = 0; i < rows->count; i++) {
            dc_condition *condition = dc_append(analysis->conditions, analysis->condition_count);
            *condition = (dc_condition){k, &rows->items[i], DC_YES, -1};
            for (slong piece = 0; piece < timeline->pieces.count && condition->holds != DC_NO;
                 piece++) {
                if (timeline->regime_of[piece] != k)
                    continue;
                condition->holds =
                    dc_both(condition->holds, dc_condition_holds(timeline, piece, condition->row));
                condition->piece = condition->holds == DC_NO ? piece : -1;
            }
            all = dc_both(all, condition->holds);
        }
    }
    analysis->properties[DC_SOLVABLE] = all;
    if (all == DC_UNKNOWN)
        dc_strings_printf(&analysis->notes,
                          "solvability rests on a condition that holds unspecified "
                          "inputs, or that could be neither proved nor refuted");
}

static void doubt_solvability(dc_analysis *analysis, const char *why, const arb_t where,
                              const dc_expr *exact)
{
    if (analysis->properties[DC_SOLVABLE] != DC_YES)
        return;
    analysis->properties[DC_SOLVABLE] = DC_UNKNOWN;
    dc_text time = {0};
    dc_text_time(&time, analysis->model->pool, where, exact);
    dc_strings_printf(&analysis->notes, "solvability is undecided: %s at t = %s", why,
                      dc_text_view(&time));
    dc_text_clear(&time);
}

/* Covers the regimes and gathers their events. An endless span may hold endlessly many; then the
   first regime is covered at its start alone, which is enough to judge the initial values. */
static dc_status find_events(dc_analysis *analysis, dc_context *context)
{
    dc_timeline *timeline = &analysis->timeline;
    dc_status status = DC_OK;
    for (slong k = 0; k < timeline->regime_count && status == DC_OK; k++) {
        dc_regime *regime = &timeline->regimes[k];
        status = dc_regime_cover(regime, regime->span, false, context);
        for (slong i = 0; i < regime->atlas.events.count; i++) {
            const dc_event *event = &regime->atlas.events.items[i];
            if (event->kind != DC_EVENT_REMOVABLE)
                dc_events_add_copy(&analysis->events, event);
        }
        if (status == DC_OK)
            status = dc_regime_rank_changes(&analysis->events, regime, context);
    }
    analysis->has_events = status == DC_OK;
    if ((status != DC_UNDECIDED && status != DC_LIMIT) || analysis->has_structure)
        return status;
    dc_events_clear(&analysis->events);
    dc_strings_printf(&analysis->notes, "the singular points were not found: %s",
                      analysis->model->span.end == NULL ? "give a span, as in 'time 0, 10'"
                                                        : dc_context_message(context));
    const dc_expr *start = analysis->model->span.start;
    return dc_regime_cover(&timeline->regimes[0], (dc_span){start, start}, false, context);
}

/* Initialises the motion that holds on a piece at one time. DC_UNDECIDED if that is an event. */
static dc_status motion_at(dc_motion *motion, const dc_timeline *timeline, slong piece,
                           const dc_expr *time, dc_context *context)
{
    const dc_atlas *atlas = &timeline->regimes[timeline->regime_of[piece]].atlas;
    arb_t where;
    arb_init(where);
    dc_time_ball(where, time);
    const dc_event *event = dc_events_find(&atlas->events, where);
    arb_clear(where);
    if (event != NULL)
        return dc_fail(context, DC_UNDECIDED, "that time is %s", dc_event_description(event));

    dc_stage *stages = NULL;
    slong count = 0;
    dc_status status = dc_atlas_route(&stages, &count, atlas, timeline->model->pool,
                                      (dc_span){time, time}, context);
    if (status == DC_OK)
        dc_motion_init(motion, timeline, piece, stages[0].chart);
    flint_free(stages);
    return status;
}

static dc_status find_crossing(dc_crossing *crossing, const dc_timeline *timeline, slong piece,
                               dc_context *context)
{
    const dc_expr *time = timeline->pieces.times[piece];
    dc_motion before = {0}, after = {0};
    dc_map entry = {0};
    dc_status status = motion_at(&before, timeline, piece - 1, time, context);
    if (status == DC_OK)
        status = motion_at(&after, timeline, piece, time, context);
    if (status == DC_OK)
        status = dc_motion_cross(crossing, &entry, &before, &after, time, context);
    dc_map_clear(&entry);
    dc_motion_clear(&before);
    dc_motion_clear(&after);
    if (status == DC_UNDECIDED)
        *crossing = DC_CROSSING_UNDECIDED;
    return status == DC_UNDECIDED ? DC_OK : status;
}

static dc_status judge_switches(dc_analysis *analysis, dc_context *context)
{
    const dc_timeline *timeline = &analysis->timeline;
    dc_status status = DC_OK;
    arb_t where;
    arb_init(where);
    for (slong piece = 1; piece < timeline->pieces.count && status == DC_OK; piece++) {
        const dc_expr *time = timeline->pieces.times[piece];
        dc_crossing crossing = DC_CROSSING_UNDECIDED;
        if (analysis->has_events)
            status = find_crossing(&crossing, timeline, piece, context);
        dc_time_ball(where, time);
        const dc_event *known = dc_events_find(&analysis->events, where);
        if (crossing == DC_CROSSING_SINGULAR || crossing == DC_CROSSING_ONE_WAY) {
            dc_events_add_at(&analysis->events, time, DC_EVENT_SWITCH);
        } else if (crossing == DC_CROSSING_IMPULSE) {
            analysis->properties[DC_SOLVABLE] = DC_NO;
            analysis->impulse = analysis->impulse != NULL ? analysis->impulse : time;
        } else if (crossing == DC_CROSSING_UNDECIDED &&
                   (known == NULL || known->kind < DC_EVENT_UNDECIDED)) {
            doubt_solvability(analysis, "a solution may need an impulse", where, time);
            if (analysis->has_events &&
                timeline->regime_of[piece] != timeline->regime_of[piece - 1])
                dc_events_add_at(&analysis->events, time, DC_EVENT_UNDECIDED);
        }
    }
    arb_clear(where);
    return status;
}

/* A solution on the whole span needs its inputs, and the derivatives that the constraints hold. The
   charts that prove a point harmless may hold more. */
static void gather_inputs(dc_nodes *used, const dc_timeline *timeline, slong piece)
{
    const dc_regime *regime = &timeline->regimes[timeline->regime_of[piece]];
    const dc_expr **f = dc_timeline_forcing(timeline, piece);
    for (slong i = 0; i < regime->system.m; i++)
        dc_nodes_add(used, f[i]);
    dc_system_inputs(used, &regime->reduction.constraints, f, &regime->system);
    for (slong k = 1; k < regime->atlas.count; k++) {
        dc_system_inputs(used, &regime->atlas.sheets[k].chart.algebraic, f, &regime->system);
        dc_system_inputs(used, &regime->atlas.sheets[k].chart.differential, f, &regime->system);
    }
    flint_free(f);
}

/* Without a reduction, every derivative up to the strangeness index may be needed. */
static void gather_all_inputs(dc_nodes *used, const dc_analysis *analysis)
{
    for (slong i = 0; i < analysis->model->row_count; i++) {
        const dc_expr *f = analysis->model->rows[i].f;
        for (slong k = 0; k <= analysis->quantities[DC_STRANGENESS_INDEX]; k++) {
            dc_nodes_add(used, f);
            f = dc_expr_derivative(analysis->model->pool, f);
        }
    }
}

/* Whether an unspecified input decides where one of the expressions is defined. */
static bool domain_is_unspecified(const dc_nodes *expressions)
{
    dc_nodes parts = {0};
    for (slong k = 0; k < expressions->count; k++)
        if (expressions->items[k]->depends & DC_ON_INPUT)
            dc_nodes_collect(&parts, expressions->items[k]);
    bool found = false;
    for (slong k = 0; k < parts.count; k++) {
        const dc_expr *e = parts.items[k];
        bool partial = e->kind == DC_EXPR_CALL &&
                       (e->function == DC_LOG || e->function == DC_ROOT || e->function == DC_TAN);
        for (slong i = 0; i < e->count; i++)
            if (partial || (e->kind == DC_EXPR_PRODUCT && dc_exponent(&e->operands[i]) < 0))
                found = found || (e->operands[i].expr->depends & DC_ON_INPUT);
    }
    dc_nodes_clear(&parts);
    return found;
}

static dc_status find_input_poles(dc_events *poles, const dc_analysis *analysis, slong piece,
                                  dc_context *context)
{
    dc_nodes used = {0};
    dc_span span = analysis->model->span;
    if (analysis->has_timeline) {
        gather_inputs(&used, &analysis->timeline, piece);
        span = dc_piece_span(&analysis->timeline, piece);
    } else {
        gather_all_inputs(&used, analysis);
    }
    dc_status status = domain_is_unspecified(&used)
                           ? DC_UNDECIDED
                           : dc_events_add_poles(poles, DC_EVENT_INPUT_POLE, &used,
                                                 analysis->model->pool, span, context);
    dc_nodes_clear(&used);
    return status;
}

static dc_status judge_inputs(dc_analysis *analysis, dc_context *context)
{
    dc_events poles = {0};
    dc_status status = DC_OK;
    slong pieces = analysis->has_timeline ? analysis->timeline.pieces.count : 1;
    for (slong piece = 0; piece < pieces && status == DC_OK && poles.count == 0; piece++)
        status = find_input_poles(&poles, analysis, piece, context);
    if (poles.count > 0) {
        doubt_solvability(analysis, "an input, or a derivative of it, may not be defined",
                          &poles.items[0].where, poles.items[0].exact);
    } else if (status == DC_UNDECIDED || status == DC_LIMIT) {
        analysis->properties[DC_SOLVABLE] = DC_UNKNOWN;
        dc_strings_printf(&analysis->notes,
                          "solvability is undecided: the inputs are not proved to "
                          "be defined on the whole span");
    }
    dc_events_clear(&poles);
    return status == DC_UNDECIDED || status == DC_LIMIT ? DC_OK : status;
}

static dc_status judge_initial_values(dc_analysis *analysis, dc_context *context)
{
    dc_motion motion = {0};
    dc_initial initial = {0};
    dc_status status =
        motion_at(&motion, &analysis->timeline, 0, analysis->model->span.start, context);
    if (status == DC_OK)
        status = dc_initial_init(&initial, &motion, false, context);
    if (status == DC_OK) {
        analysis->properties[DC_CONSISTENT] = initial.consistent;
        if (initial.consistent == DC_NO)
            analysis->violation = dc_string_copy(initial.remark);
        else if (initial.remark != NULL)
            dc_strings_printf(&analysis->notes, "%s", initial.remark);
        analysis->missing = initial.missing;
        initial.missing = (dc_strings){0};
    } else if (status == DC_UNDECIDED) {
        dc_strings_printf(&analysis->notes, "consistency at the start is undecided: %s",
                          dc_context_message(context));
        status = DC_OK;
    }
    dc_initial_clear(&initial);
    dc_motion_clear(&motion);
    return status;
}

static void note_orders(slong *orders, dc_pool *pool, const dc_expr *e)
{
    if (!(e->depends & DC_ON_INPUT))
        return;
    dc_nodes parts = {0};
    dc_nodes_collect(&parts, dc_expr_simplify(pool, e));
    for (slong k = 0; k < parts.count; k++)
        if (parts.items[k]->kind == DC_EXPR_SYMBOL)
            orders[parts.items[k]->symbol] =
                FLINT_MAX(orders[parts.items[k]->symbol], parts.items[k]->order);
    dc_nodes_clear(&parts);
}

/* The reformulated system consists of the kept equations, the constraints and the conditions. */
static void find_input_orders(dc_analysis *analysis)
{
    const dc_timeline *timeline = &analysis->timeline;
    for (slong piece = 0; piece < timeline->pieces.count; piece++) {
        const dc_regime *regime = &timeline->regimes[timeline->regime_of[piece]];
        const dc_system *system = &regime->system;
        const dc_rows *lists[] = {&regime->reduction.constraints, &regime->reduction.conditions};
        const dc_expr **f = dc_timeline_forcing(timeline, piece);
        for (slong i = 0; i < system->m; i++)
            if (regime->atlas.count == 0 || regime->atlas.sheets[0].chart.kept[i])
                note_orders(analysis->input_orders, system->pool, f[i]);
        for (slong l = 0; l < DC_COUNT(lists); l++)
            for (slong i = 0; i < lists[l]->count; i++)
                note_orders(analysis->input_orders, system->pool,
                            dc_system_forcing(&lists[l]->items[i], f, system));
        flint_free(f);
    }
}

/* Whether a coefficient may be undefined, or vanish, on a whole part of the span. */
static bool may_hide_stretches(const dc_model *model)
{
    dc_nodes coefficients = {0};
    dc_model_rows_generators(&coefficients, model->rows, model->row_count);
    bool may = dc_nodes_may_branch(&coefficients);
    dc_nodes_clear(&coefficients);
    return may;
}

/* An undecided point leaves the verdicts as they are, since they hold away from it. Over an
   undecided stretch of time the ranks may be others, or the model undefined. */
static void judge_undecided(dc_analysis *analysis)
{
    slong points = 0, stretches = !analysis->has_events && may_hide_stretches(analysis->model);
    for (slong i = 0; i < analysis->events.count; i++) {
        const dc_event *event = &analysis->events.items[i];
        stretches +=
            event->opens_stretch || (dc_event_is_wide(event) && event->kind >= DC_EVENT_UNDECIDED);
        points += event->kind == DC_EVENT_UNDECIDED;
    }
    if (stretches == 0 && points > 0)
        dc_strings_printf(&analysis->notes, "the undecided points may be singular too");
    if (stretches == 0)
        return;
    dc_strings_printf(&analysis->notes,
                      "on a part of the span the coefficients may be undefined, or "
                      "have other ranks; the counts hold outside it");
    for (dc_property p = DC_REGULAR; p <= DC_UNIQUE; p++)
        if (analysis->properties[p] == DC_YES)
            analysis->properties[p] = DC_UNKNOWN;
}

static dc_status judge_timeline(dc_analysis *analysis, dc_context *context)
{
    const dc_model *model = analysis->model;
    bool has_inputs = false, has_start = model->initial_count + model->history_count > 0;
    for (slong i = 0; i < model->row_count; i++)
        has_inputs = has_inputs || (model->rows[i].f->depends & DC_ON_INPUT);

    judge_conditions(analysis);
    dc_status status = DC_OK;
    if (has_inputs || has_start || (model->traits & DC_VARYING) ||
        analysis->timeline.pieces.count > 1)
        status = find_events(analysis, context);
    if (status == DC_OK)
        status = judge_switches(analysis, context);
    if (status == DC_OK && has_start)
        status = judge_initial_values(analysis, context);
    if (status == DC_OK && has_inputs)
        find_input_orders(analysis);
    judge_undecided(analysis);
    return status;
}

/* What the structure alone tells: without conditions on f, or with f zero, there is a solution
   between switches; and without constraints, any values of the unknowns are consistent. */
static void judge_structure(dc_analysis *analysis)
{
    const dc_model *model = analysis->model;
    bool solvable = true, consistent = analysis->quantities[DC_ALGEBRAIC] == 0;
    for (slong i = 0; i < model->row_count; i++)
        solvable = solvable && !(model->rows[i].f->depends & DC_ON_STEP) &&
                   (analysis->quantities[DC_REDUNDANT] == 0 || dc_expr_is_zero(model->rows[i].f));
    for (slong i = 0; i < model->initial_count; i++)
        consistent = consistent &&
                     dc_model_column(model, model->initial[i].symbol, model->initial[i].order) >= 0;

    analysis->properties[DC_SOLVABLE] = solvable ? DC_YES : DC_UNKNOWN;
    if (!solvable)
        dc_strings_printf(&analysis->notes, "without them, solvability is undecided");
    if (consistent && model->initial_count > 0)
        analysis->properties[DC_CONSISTENT] = DC_YES;
    else if (model->initial_count + model->history_count > 0)
        dc_strings_printf(&analysis->notes, "without them, consistency is undecided");
}

dc_status dc_analysis_judge(dc_analysis *analysis, dc_context *context)
{
    analysis->has_events = true;
    dc_status status = DC_OK;
    if (analysis->has_timeline)
        status = judge_timeline(analysis, context);
    else
        judge_structure(analysis);
    if (status == DC_OK && analysis->properties[DC_SOLVABLE] == DC_YES)
        status = judge_inputs(analysis, context);
    return status;
}
