/* Walks through the pieces of the span and the charts of each, until the end or an obstacle. */
#include "reduce/plan.h"

#include "base/limits.h"
#include "base/memory.h"
#include "expr/linear.h"
#include "reduce/initial.h"
#include "reduce/obstacle.h"

typedef struct {
    dc_plan *plan;
    dc_timeline timeline;
    dc_motion previous; /* that of the last segment */
    bool project;
    dc_context *context;
} planner;

/* Whether an output is a linear function of the unknowns. Clear the form in any case. */
static bool split_output(dc_linear *form, dc_pool *pool, const dc_expr *value)
{
    dc_linear_init(form, pool, value, DC_ON_UNKNOWN);
    return !(form->rest->depends & DC_ON_UNKNOWN);
}

static dc_status add_leaves(dc_plan *plan, const dc_model *model, const dc_output *output,
                            dc_context *context)
{
    dc_nodes parts = {0};
    dc_nodes_collect(&parts, output->value);
    dc_status status = DC_OK;
    for (slong k = 0; k < parts.count; k++) {
        const dc_expr *e = parts.items[k];
        if (e->kind != DC_EXPR_SYMBOL)
            continue;
        if (dc_argument(e)->kind == DC_EXPR_TIME)
            dc_nodes_add(&plan->leaves, e);
        else
            status = dc_fail(context, DC_UNSUPPORTED,
                             "%s: the output %s holds a delay, which is not supported", model->name,
                             output->name);
    }
    dc_nodes_clear(&parts);
    return status;
}

/* The values are the leaves, of which the unknowns are the first, and then the linear outputs. */
static dc_status list_reported(dc_plan *plan, const dc_model *model, dc_context *context)
{
    for (slong j = 0; j < model->column_count; j++) {
        const dc_column *column = &model->columns[j];
        dc_nodes_add(&plan->leaves,
                     dc_expr_symbol(model->pool, column->symbol, column->order, NULL));
        *dc_append(plan->reported, plan->reported_count) = (dc_reported){column->name, j};
    }
    dc_status status = DC_OK;
    for (slong i = 0; i < model->output_count && status == DC_OK; i++)
        status = add_leaves(plan, model, &model->outputs[i], context);
    for (slong i = 0, value = plan->leaves.count; i < model->output_count; i++) {
        const dc_output *output = &model->outputs[i];
        dc_linear form;
        bool linear = split_output(&form, model->pool, output->value);
        *dc_append(plan->reported, plan->reported_count) =
            (dc_reported){output->name, linear ? value++ : -1};
        dc_linear_clear(&form);
    }
    return status;
}

/* Initialises the map from the state to the plan's values. */
static void reported_values(dc_map *values, const dc_plan *plan, const dc_motion *motion)
{
    const dc_model *model = motion->timeline->model;
    const dc_reported *outputs = plan->reported + model->column_count;
    slong count = plan->leaves.count;
    for (slong i = 0; i < model->output_count; i++)
        count += outputs[i].value >= 0;

    dc_map leaves, weights;
    dc_motion_quantities(&leaves, motion, plan->leaves.items, plan->leaves.count);
    dc_map_init(&weights, count, plan->leaves.count, model->pool);
    for (slong k = 0; k < plan->leaves.count; k++)
        dc_map_put(&weights, k, k, dc_expr_si(model->pool, 1));
    for (slong i = 0; i < model->output_count; i++) {
        if (outputs[i].value < 0)
            continue;
        dc_linear form;
        split_output(
            &form, model->pool,
            dc_pieces_resolve(&motion->timeline->pieces, motion->piece, model->outputs[i].value));
        dc_map_row *row = &weights.row[outputs[i].value];
        for (slong k = 0; k < form.count; k++)
            dc_terms_add(&row->terms, dc_nodes_find(&plan->leaves, form.terms[k].symbol),
                         form.terms[k].coefficient);
        dc_terms_collect(&row->terms, model->pool);
        row->offset = form.rest;
        dc_linear_clear(&form);
    }
    dc_map_compose(values, &weights, &leaves, model->pool);
    dc_map_clear(&leaves);
    dc_map_clear(&weights);
}

static const dc_expr **output_formulas(const dc_plan *plan, const dc_motion *motion)
{
    const dc_model *model = motion->timeline->model;
    const dc_expr **formulas = dc_new(const dc_expr *, plan->reported_count);
    for (slong i = 0; i < model->output_count; i++)
        formulas[model->column_count + i] =
            dc_pieces_resolve(&motion->timeline->pieces, motion->piece, model->outputs[i].value);
    return formulas;
}

static dc_affine dense(const dc_map *map, dc_pool *pool)
{
    dc_affine affine = {map->rows, map->columns, dc_new(const dc_expr *, map->rows * map->columns),
                        dc_new(const dc_expr *, map->rows)};
    const dc_expr *zero = dc_expr_si(pool, 0);
    for (slong i = 0; i < map->rows; i++) {
        const dc_expr **row = affine.matrix + i * map->columns;
        for (slong j = 0; j < map->columns; j++)
            row[j] = zero;
        for (slong k = 0; k < map->row[i].terms.count; k++)
            row[map->row[i].terms.items[k].column] = map->row[i].terms.items[k].coefficient;
        affine.offset[i] = map->row[i].offset;
    }
    return affine;
}

static dc_status report_missing(const dc_model *model, const dc_strings *missing,
                                dc_context *context)
{
    enum {
        MOST_NAMED = 20
    };
    dc_text names = {0};
    for (slong k = 0; k < FLINT_MIN(missing->count, MOST_NAMED); k++) {
        dc_text_separator(&names, k, missing->count);
        dc_text_add(&names, missing->items[k]);
    }
    if (missing->count > MOST_NAMED)
        dc_text_printf(&names, " and %ld more", missing->count - MOST_NAMED);
    dc_explain(context, "%s: the initial value of %s is missing; add a line such as 'init %s = 0'",
               model->name, dc_text_view(&names), missing->items[0]);
    dc_text_clear(&names);
    return DC_BAD_INPUT;
}

/* Initialises the map from the box to the initial state, or stops the plan. */
static dc_status enter_first(dc_map *entry, planner *p, const dc_motion *motion)
{
    const dc_model *model = p->timeline.model;
    dc_initial initial;
    dc_status status = dc_initial_init(&initial, motion, p->project, p->context);

    if (status == DC_OK && !initial.usable)
        dc_stop_at_start(&p->plan->stop, model, initial.consistent, initial.remark);
    else if (status == DC_OK && initial.missing.count > 0)
        status = report_missing(model, &initial.missing, p->context);
    else if (status == DC_OK && initial.remark != NULL)
        dc_strings_printf(&p->plan->notes, "%s", initial.remark);
    *entry = initial.state;
    initial.state = (dc_map){0};
    p->plan->box = entry->columns;
    dc_initial_clear(&initial);
    return status;
}

static dc_status enter(dc_map *entry, planner *p, const dc_motion *motion, const dc_expr *time)
{
    if (p->plan->segment_count == 0)
        return enter_first(entry, p, motion);
    dc_crossing crossing;
    dc_status status = dc_motion_cross(&crossing, entry, &p->previous, motion, time, p->context);
    if (status == DC_OK && crossing != DC_CROSSING_SMOOTH && crossing != DC_CROSSING_ONE_WAY)
        dc_stop_at_switch(&p->plan->stop, p->timeline.model, crossing, time);
    if (status == DC_OK && crossing == DC_CROSSING_SINGULAR)
        p->plan->impulse = dense(entry, p->timeline.model->pool);
    return status;
}

/* Adds the segment of one chart, as far as no obstacle stands in it. */
static dc_status add_segment(planner *p, slong piece, const dc_chart *chart, dc_span span)
{
    dc_plan *plan = p->plan;
    dc_pool *pool = p->timeline.model->pool;
    dc_motion motion;
    dc_map values, entry = {0};
    dc_motion_init(&motion, &p->timeline, piece, chart);
    reported_values(&values, plan, &motion);

    dc_events obstacles = {0};
    dc_status status = dc_find_obstacles(&obstacles, &motion, &values, span, p->context);
    const dc_event *obstacle = obstacles.count > 0 ? &obstacles.items[0] : NULL;
    if (obstacle != NULL)
        span.end = dc_time_before(pool, obstacle, span.start);
    if (status == DC_OK && span.end != NULL)
        status = enter(&entry, p, &motion, span.start);
    if (status == DC_OK && span.end != NULL && plan->stop.reason == DC_STOP_NONE)
        *dc_append(plan->segments, plan->segment_count) =
            (dc_segment){span, dense(&entry, pool), dense(&motion.field, pool),
                         dense(&values, pool), output_formulas(plan, &motion)};
    if (status == DC_OK && obstacle != NULL && plan->stop.reason == DC_STOP_NONE)
        dc_stop_at_event(&plan->stop, p->timeline.model, obstacle);
    dc_events_clear(&obstacles);
    dc_map_clear(&entry);
    dc_map_clear(&values);
    dc_motion_clear(&p->previous);
    p->previous = motion;
    return status;
}

static dc_status add_piece(planner *p, slong piece)
{
    dc_regime *regime = &p->timeline.regimes[p->timeline.regime_of[piece]];
    dc_span span = dc_piece_span(&p->timeline, piece);
    dc_status status = DC_OK;
    if (regime->atlas.count == 0)
        status = dc_regime_cover(regime, regime->span, false, p->context);

    dc_stage *stages = NULL;
    slong count = 0;
    if (status == DC_OK)
        status =
            dc_atlas_route(&stages, &count, &regime->atlas, regime->system.pool, span, p->context);
    for (slong k = 0; k < count && status == DC_OK && p->plan->stop.reason == DC_STOP_NONE; k++)
        status =
            add_segment(p, piece, stages[k].chart,
                        (dc_span){stages[k].start, k + 1 < count ? stages[k + 1].start : span.end});
    flint_free(stages);
    return status;
}

/* A solution needs every input and every value to be given. */
static dc_status require_specified(const dc_model *model, dc_context *context)
{
    dc_nodes parts = {0};
    for (slong i = 0; i < model->row_count; i++)
        dc_nodes_collect(&parts, model->rows[i].f);
    for (slong i = 0; i < model->output_count; i++)
        dc_nodes_collect(&parts, model->outputs[i].value);
    for (slong i = 0; i < model->history_count; i++)
        dc_nodes_collect(&parts, model->history[i].value);
    for (slong i = 0; i < model->initial_count; i++) {
        dc_nodes_collect(&parts, model->initial[i].lower);
        dc_nodes_collect(&parts, model->initial[i].upper);
    }
    dc_status status = DC_OK;
    for (slong k = 0; k < parts.count && status == DC_OK; k++) {
        const dc_expr *e = parts.items[k];
        if (e->kind != DC_EXPR_SYMBOL || dc_symbol_role(model->pool, e->symbol) == DC_ON_UNKNOWN)
            continue;
        const char *name = dc_symbol_name(model->pool, e->symbol);
        if (dc_symbol_role(model->pool, e->symbol) == DC_ON_INPUT)
            status =
                dc_fail(context, DC_BAD_INPUT,
                        "%s: the input %s is unspecified; define it, as in 'input %s = sin(t)'",
                        model->name, name, name);
        else
            status = dc_fail(context, DC_UNSUPPORTED,
                             "%s: solving with the symbolic or interval parameter %s is not "
                             "supported; give it a value with --set",
                             model->name, name);
    }
    dc_nodes_clear(&parts);
    return status;
}

static dc_status walk(planner *p)
{
    dc_plan *plan = p->plan;
    const dc_model *model = p->timeline.model;
    dc_stop_if_ill_posed(&plan->stop, &p->timeline, 0);
    if (plan->stop.reason != DC_STOP_NONE && plan->stop.reason != DC_STOP_UNDECIDED)
        return DC_OK;

    dc_status status = require_specified(model, p->context);
    if (status == DC_OK && dc_last_pass(&p->timeline.regimes[0].reduction)->r > DC_MAX_STATES)
        status = dc_fail(p->context, DC_LIMIT, "%s: solving is limited to %d differential unknowns",
                         model->name, DC_MAX_STATES);
    if (status == DC_OK)
        status = list_reported(plan, model, p->context);
    if (plan->leaves.count > model->column_count && p->timeline.pieces.count > 1)
        dc_strings_printf(&plan->notes,
                          "an output holds a derivative that the equations do not; any "
                          "impulse of it at a switch is not shown");
    for (slong piece = 0; piece < p->timeline.pieces.count && status == DC_OK; piece++) {
        if (piece > 0)
            dc_stop_if_ill_posed(&plan->stop, &p->timeline, piece);
        if (plan->stop.reason == DC_STOP_NONE)
            status = add_piece(p, piece);
        if (plan->stop.reason != DC_STOP_NONE)
            break;
    }
    return status;
}

dc_status dc_plan_init(dc_plan *plan, dc_model *model, const dc_expr *end, bool project,
                       dc_context *context)
{
    *plan = (dc_plan){0};
    arb_init(plan->stop.time);
    planner p = {.plan = plan, .project = project, .context = context};
    dc_status status = dc_model_require(model, DC_LINEAR_TRAITS, "solving", context);
    dc_timeline_options options = {.every_source = true, .budget = WORD_MAX};
    if (status == DC_OK)
        status = dc_timeline_init(&p.timeline, model, (dc_span){model->span.start, end}, options,
                                  context);
    if (status == DC_OK)
        status = walk(&p);
    dc_motion_clear(&p.previous);
    dc_timeline_clear(&p.timeline);
    return status;
}

void dc_plan_clear(dc_plan *plan)
{
    for (slong k = 0; k < plan->segment_count; k++) {
        dc_affine *maps[] = {&plan->segments[k].entry, &plan->segments[k].field,
                             &plan->segments[k].values};
        for (slong i = 0; i < DC_COUNT(maps); i++) {
            flint_free(maps[i]->matrix);
            flint_free(maps[i]->offset);
        }
        flint_free(plan->segments[k].formulas);
    }
    flint_free(plan->segments);
    flint_free(plan->impulse.matrix);
    flint_free(plan->impulse.offset);
    flint_free(plan->reported);
    dc_nodes_clear(&plan->leaves);
    arb_clear(plan->stop.time);
    dc_string_free(plan->stop.message);
    dc_strings_clear(&plan->notes);
}
