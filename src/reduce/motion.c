#include "reduce/motion.h"

#include "base/memory.h"

/* Solves a row of the chart for its own unknown. */
static void set_map_row(dc_map *map, slong target, const dc_row *row, const slong *state_of,
                        const dc_motion *motion)
{
    const dc_system *system = &motion->regime->system;
    for (slong k = dc_row_seek(row, system->n); k < dc_row_seek(row, 2 * system->n); k++) {
        slong state = state_of[row->cells[k].column - system->n];
        if (state >= 0)
            dc_map_put(
                map, target, state,
                dc_expr_neg(system->pool, dc_scalar_expr(&row->cells[k].value, system->field)));
    }
    map->row[target].offset = dc_expr_neg(system->pool, dc_system_forcing(row, motion->f, system));
}

void dc_motion_init(dc_motion *motion, const dc_timeline *timeline, slong piece,
                    const dc_chart *chart)
{
    const dc_regime *regime = &timeline->regimes[timeline->regime_of[piece]];
    dc_pool *pool = regime->system.pool;
    slong n = regime->system.n, size = n - chart->algebraic.count;
    *motion = (dc_motion){timeline,
                          piece,
                          regime,
                          chart,
                          dc_timeline_forcing(timeline, piece),
                          .states = dc_new(slong, size)};
    bool closed = chart->differential.count == size;
    dc_map_init(&motion->values, n, size, pool);
    dc_map_init(&motion->field, closed ? size : 0, size, pool);

    slong *state_of = dc_new(slong, n);
    for (slong i = 0; i < chart->algebraic.count; i++)
        state_of[chart->determined[i]] = -1;
    for (slong j = 0, state = 0; j < n; j++) {
        if (state_of[j] < 0)
            continue;
        dc_map_put(&motion->values, j, state, dc_expr_si(pool, 1));
        motion->states[state] = j;
        state_of[j] = state++;
    }
    for (slong i = 0; i < chart->algebraic.count; i++)
        set_map_row(&motion->values, chart->determined[i], &chart->algebraic.items[i], state_of,
                    motion);
    for (slong i = 0; closed && i < size; i++)
        set_map_row(&motion->field, state_of[chart->driven[i]], &chart->differential.items[i],
                    state_of, motion);
    flint_free(state_of);
}

void dc_motion_clear(dc_motion *motion)
{
    flint_free(motion->f);
    flint_free(motion->states);
    dc_map_clear(&motion->values);
    dc_map_clear(&motion->field);
    *motion = (dc_motion){0};
}

static bool has_free_functions(const dc_motion *motion)
{
    return motion->field.rows < motion->field.columns;
}

/* Initialises the map that picks the given components of a vector. */
static void selection(dc_map *map, const slong *picked, slong count, slong size, dc_pool *pool)
{
    dc_map_init(map, count, size, pool);
    for (slong i = 0; i < count; i++)
        dc_map_put(map, i, picked[i], dc_expr_si(pool, 1));
}

bool dc_motion_quantities(dc_map *map, const dc_motion *motion, const dc_expr *const *symbols,
                          slong count)
{
    const dc_model *model = motion->timeline->model;
    dc_pool *pool = model->pool;
    dc_map_init(map, count, motion->values.columns, pool);
    for (slong i = 0; i < count; i++) {
        slong order = symbols[i]->order, column;
        while ((column = dc_model_column(model, symbols[i]->symbol, order)) < 0)
            order--;
        if (order < symbols[i]->order && has_free_functions(motion))
            return false;

        dc_map pick, value;
        selection(&pick, &column, 1, model->column_count, pool);
        dc_map_compose(&value, &pick, &motion->values, pool);
        for (; order < symbols[i]->order; order++) {
            dc_map_clear(&pick);
            pick = value;
            dc_map_rate(&value, &pick, &motion->field, pool);
        }
        map->row[i] = value.row[0];
        value.rows = 0;
        dc_map_clear(&value);
        dc_map_clear(&pick);
    }
    return true;
}

void dc_motion_inputs(dc_nodes *used, const dc_motion *motion)
{
    const dc_system *system = &motion->regime->system;
    for (slong i = 0; i < system->m; i++)
        dc_nodes_add(used, motion->f[i]);
    dc_system_inputs(used, &motion->chart->algebraic, motion->f, system);
    dc_system_inputs(used, &motion->chart->differential, motion->f, system);
}

/* Initialises z -> outer x at a time. */
static bool seen_through(dc_map *map, const dc_map *outer, const dc_motion *motion,
                         const dc_expr *time)
{
    dc_pool *pool = motion->regime->system.pool;
    dc_map outer_now, values_now;
    bool defined = dc_map_at(&outer_now, outer, time, pool);
    defined = dc_map_at(&values_now, &motion->values, time, pool) && defined;
    dc_map_compose(map, &outer_now, &values_now, pool);
    dc_map_clear(&outer_now);
    dc_map_clear(&values_now);
    return defined;
}

/* Whether after(entry(z)) = before(z) for all z, for none, or for some only. In the last case
   the difference replaces entry. */
static dc_crossing judge_entry(dc_map *entry, const dc_map *before, const dc_map *after,
                               dc_pool *pool)
{
    dc_map reached, residual;
    dc_map_compose(&reached, after, entry, pool);
    dc_map_subtract(&residual, &reached, before, pool);
    dc_truth flat = dc_map_is_flat(&residual, pool), met = DC_YES;
    for (slong i = 0; i < residual.rows && met != DC_NO; i++)
        met = dc_both(met, dc_constant_vanishes(pool, residual.row[i].offset));
    if (flat == DC_NO) {
        dc_map unused = *entry;
        *entry = residual;
        residual = unused;
    }
    dc_map_clear(&reached);
    dc_map_clear(&residual);
    if (flat != DC_YES)
        return flat == DC_NO ? DC_CROSSING_SINGULAR : DC_CROSSING_UNDECIDED;
    if (met != DC_YES)
        return met == DC_NO ? DC_CROSSING_IMPULSE : DC_CROSSING_UNDECIDED;
    return DC_CROSSING_SMOOTH;
}

static bool same_counts(const dc_regime *a, const dc_regime *b)
{
    const dc_pass *p = dc_last_pass(&a->reduction), *q = dc_last_pass(&b->reduction);
    return p->r == q->r && p->a == q->a;
}

/* Solves right(z) = left(state) for z, which must be unique unless there are free functions. */
static dc_status find_entry(dc_crossing *crossing, dc_map *entry, const dc_map *left,
                            const dc_map *right, const dc_motion *before, const dc_motion *after,
                            dc_context *context)
{
    dc_pool *pool = after->regime->system.pool;
    bool switches = before->regime != after->regime;
    dc_inverse forward = {0}, backward = {0};
    dc_status status = dc_inverse_init(&forward, right, pool, context);
    if (status == DC_OK && switches)
        status = dc_inverse_init(&backward, left, pool, context);
    if (status == DC_OK) {
        dc_map_compose(entry, &forward.solution, left, pool);
        *crossing = judge_entry(entry, left, right, pool);
    }
    if (*crossing == DC_CROSSING_SMOOTH && forward.rank < after->field.rows)
        *crossing = DC_CROSSING_UNDECIDED;
    if (*crossing == DC_CROSSING_SMOOTH && switches &&
        (backward.rank != forward.rank || !same_counts(before->regime, after->regime)))
        *crossing = DC_CROSSING_ONE_WAY;
    dc_inverse_clear(&forward);
    dc_inverse_clear(&backward);
    return status;
}

/* A function that is smooth on both sides of the time solves the system across it, without an
   impulse, exactly if E times its jump is zero. E is taken from the right, as step is. */
static dc_status cross_switch(dc_crossing *crossing, dc_map *entry, const dc_motion *before,
                              const dc_motion *after, const dc_expr *time, dc_context *context)
{
    const dc_system *system = &after->regime->system;
    dc_map e, left, right;
    dc_map_init(&e, system->m, system->n, system->pool);
    for (slong i = 0; i < system->m; i++) {
        const dc_terms *terms = &after->regime->rows[i].e;
        for (slong k = 0; k < terms->count; k++)
            dc_map_put(&e, i, terms->items[k].column, terms->items[k].coefficient);
    }
    bool defined = seen_through(&left, &e, before, time);
    defined = seen_through(&right, &e, after, time) && defined;
    dc_status status = DC_OK;
    if (defined)
        status = find_entry(crossing, entry, &left, &right, before, after, context);
    dc_map_clear(&e);
    dc_map_clear(&left);
    dc_map_clear(&right);
    return status;
}

dc_status dc_motion_cross(dc_crossing *crossing, dc_map *entry, const dc_motion *before,
                          const dc_motion *after, const dc_expr *time, dc_context *context)
{
    dc_pool *pool = after->regime->system.pool;
    *entry = (dc_map){0};
    *crossing = DC_CROSSING_UNDECIDED;

    if (before->piece != after->piece)
        return cross_switch(crossing, entry, before, after, time, context);

    /* Only the chart changes, so x is continuous. */
    dc_map states;
    selection(&states, after->states, after->values.columns, after->values.rows, pool);
    if (seen_through(entry, &states, before, time))
        *crossing = DC_CROSSING_SMOOTH;
    dc_map_clear(&states);
    return DC_OK;
}
