#include "reduce/timeline.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "reduce/shortcut.h"

/* A span on which to test identities. A single point stands for a short time after it. */
static dc_span with_length(dc_pool *pool, dc_span span)
{
    int sign = 1;
    if (span.end != NULL && dc_expr_compare(&sign, pool, span.end, span.start) && sign == 0)
        span.end = dc_expr_add(pool, span.start, dc_expr_pow(pool, dc_expr_si(pool, 2), -64));
    return span;
}

static dc_span span_of(const dc_pieces *pieces, slong piece)
{
    return (dc_span){pieces->times[piece], pieces->times[piece + 1]};
}

dc_span dc_piece_span(const dc_timeline *timeline, slong piece)
{
    return span_of(&timeline->pieces, piece);
}

static void resolve_terms(dc_terms *resolved, const dc_terms *terms, const dc_pieces *cuts,
                          slong piece)
{
    for (slong k = 0; k < terms->count; k++)
        dc_terms_add(resolved, terms->items[k].column,
                     dc_pieces_resolve(cuts, piece, terms->items[k].coefficient));
}

static dc_status add_regime(dc_timeline *timeline, const dc_pieces *cuts, slong piece,
                            dc_timeline_options options, dc_context *context)
{
    dc_model *model = timeline->model;
    dc_regime *regime = dc_append(timeline->regimes, timeline->regime_count);
    regime->span = span_of(cuts, piece);
    regime->rows = dc_new(dc_model_row, model->row_count);
    for (slong i = 0; i < model->row_count; i++) {
        resolve_terms(&regime->rows[i].e, &model->rows[i].e, cuts, piece);
        resolve_terms(&regime->rows[i].a, &model->rows[i].a, cuts, piece);
        regime->rows[i].f = model->rows[i].f;
    }
    bool every_source = options.every_source || (model->traits & DC_VARYING);
    dc_status status = dc_system_init(&regime->system, model->pool, regime->rows, model->row_count,
                                      model->column_count, with_length(model->pool, regime->span),
                                      every_source, context);
    if (status != DC_OK)
        return status;
    regime->system.budget = options.budget;
    return dc_reduction_init(&regime->reduction, &regime->system, context);
}

/* The regimes' cuts are among the pieces'. */
static dc_status match_pieces(dc_timeline *timeline, dc_context *context)
{
    timeline->regime_of = dc_new(slong, timeline->pieces.count);
    for (slong piece = 1, regime = 0; piece < timeline->pieces.count; piece++) {
        int sign = -1;
        if (regime + 1 < timeline->regime_count &&
            !dc_expr_compare(&sign, timeline->model->pool, timeline->pieces.times[piece],
                             timeline->regimes[regime + 1].span.start))
            return dc_fail(context, DC_UNDECIDED, "cannot decide the order of two switches");
        regime += sign >= 0;
        timeline->regime_of[piece] = regime;
    }
    return DC_OK;
}

dc_status dc_timeline_init(dc_timeline *timeline, dc_model *model, dc_span span,
                           dc_timeline_options options, dc_context *context)
{
    *timeline = (dc_timeline){.model = model};
    dc_nodes expressions = {0};
    dc_model_rows_generators(&expressions, model->rows, model->row_count);
    dc_pieces cuts;
    dc_status status = dc_pieces_init(&cuts, model->pool, &expressions, span, context);
    for (slong k = 0; k < cuts.count && status == DC_OK; k++)
        status = add_regime(timeline, &cuts, k, options, context);
    dc_pieces_clear(&cuts);

    timeline->f = dc_new(const dc_expr *, model->row_count);
    for (slong i = 0; i < model->row_count; i++) {
        timeline->f[i] = model->rows[i].f;
        dc_nodes_add(&expressions, model->rows[i].f);
    }
    for (slong i = 0; i < model->output_count; i++)
        dc_nodes_add(&expressions, model->outputs[i].value);
    if (status == DC_OK)
        status = dc_pieces_init(&timeline->pieces, model->pool, &expressions, span, context);
    dc_nodes_clear(&expressions);
    return status == DC_OK ? match_pieces(timeline, context) : status;
}

void dc_timeline_clear(dc_timeline *timeline)
{
    for (slong k = 0; k < timeline->regime_count; k++) {
        dc_regime *regime = &timeline->regimes[k];
        dc_model_rows_free(regime->rows, timeline->model->row_count);
        dc_atlas_clear(&regime->atlas, &regime->system);
        dc_reduction_clear(&regime->reduction, &regime->system);
        dc_system_clear(&regime->system);
    }
    flint_free(timeline->f);
    flint_free(timeline->regimes);
    flint_free(timeline->regime_of);
    dc_pieces_clear(&timeline->pieces);
    *timeline = (dc_timeline){0};
}

const dc_expr **dc_timeline_forcing(const dc_timeline *timeline, slong piece)
{
    const dc_model *model = timeline->model;
    const dc_expr **f = dc_new(const dc_expr *, model->row_count);
    for (slong i = 0; i < model->row_count; i++)
        f[i] = dc_pieces_resolve(&timeline->pieces, piece, model->rows[i].f);
    return f;
}

dc_truth dc_condition_holds(const dc_timeline *timeline, slong piece, const dc_row *condition)
{
    dc_pool *pool = timeline->model->pool;
    const dc_expr **f = dc_timeline_forcing(timeline, piece);
    const dc_system *system = &timeline->regimes[timeline->regime_of[piece]].system;
    const dc_expr *residual = dc_system_forcing(condition, f, system);
    flint_free(f);
    return dc_expr_vanishes(pool, residual, with_length(pool, dc_piece_span(timeline, piece)));
}

dc_status dc_regime_cover(dc_regime *regime, dc_span span, bool strict, dc_context *context)
{
    const dc_system *system = &regime->system;
    dc_atlas_clear(&regime->atlas, system);
    dc_nodes coefficients = {0};
    dc_model_rows_generators(&coefficients, regime->rows, system->m);
    dc_status status = dc_events_add_poles(&regime->atlas.events, DC_EVENT_POLE, &coefficients,
                                           system->pool, span, context);
    dc_nodes_clear(&coefficients);
    if (status != DC_OK)
        return status;
    return dc_atlas_cover(&regime->atlas, system, &regime->reduction, span, strict, context);
}

dc_status dc_regime_rank_changes(dc_events *events, const dc_regime *regime, dc_context *context)
{
    const dc_system *system = &regime->system;
    bool dense = dc_system_is_dense(system);
    dc_places places = {0};
    dc_status status =
        dc_places_find(&places, &regime->reduction.minors, system->field, regime->span, context);
    for (slong k = 0; k < places.count && status == DC_OK; k++) {
        const dc_point *point = &places.items[k].point;
        const dc_event *known = dc_events_find(&regime->atlas.events, &point->where);
        bool changes = false;
        if (known != NULL && known->kind >= DC_EVENT_UNDECIDED &&
            arb_contains(&known->where, &point->where))
            continue;
        if (point->proved && dense &&
            dc_ranks_persist(system, &regime->reduction, &places.items[k]))
            continue;
        status = point->proved ? dc_rank_changes(&changes, system, &places.items[k], context)
                               : DC_UNDECIDED;
        if (changes || status == DC_UNDECIDED) {
            dc_events_add(events, &point->where, point->exact,
                          changes ? DC_EVENT_RANK_CHANGE : DC_EVENT_UNSURE_RANK);
            status = DC_OK;
        }
    }
    dc_places_clear(&places, system->field);
    return status;
}
