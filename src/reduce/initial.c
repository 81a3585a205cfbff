#include "reduce/initial.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "reduce/given.h"

/* Initialises the state that the independent values give, and what that makes of all of them. */
static void imply(dc_map *state, dc_map *implied, const dc_given *given, const dc_map *values)
{
    dc_map_compose(state, &given->inverse.solution, values, given->pool);
    dc_map_compose(implied, &given->at_start, state, given->pool);
}

typedef enum {
    INSIDE,
    OVERLAPS,
    OUTSIDE,
    UNDECIDED
} position;

/* Where the values that an item is implied to have lie, against those it was given. */
static position compare(const dc_map_row *implied, const dc_range *range, dc_pool *pool)
{
    if (dc_range_is_point(range) && implied->terms.count == 0) {
        dc_truth equal =
            dc_constant_vanishes(pool, dc_expr_sub(pool, implied->offset, range->lower));
        return equal == DC_UNKNOWN ? UNDECIDED : equal == DC_YES ? INSIDE : OUTSIDE;
    }
    const dc_expr *lower, *upper;
    int below = 0, above = 0, left = 0, right = 0;
    if (!dc_map_row_range(&lower, &upper, implied, pool) ||
        ((lower->depends | range->lower->depends | range->upper->depends) != 0) ||
        !dc_expr_compare(&below, pool, upper, range->lower) ||
        !dc_expr_compare(&above, pool, lower, range->upper) ||
        !dc_expr_compare(&left, pool, lower, range->lower) ||
        !dc_expr_compare(&right, pool, upper, range->upper))
        return UNDECIDED;
    if (below < 0 || above > 0)
        return OUTSIDE;
    return left >= 0 && right <= 0 ? INSIDE : OVERLAPS;
}

/* An interval whose value follows from one other interval cuts that one down to what both allow. */
static bool narrow(dc_given *given, slong item, const dc_map *values, const dc_map_row *implied)
{
    dc_pool *pool = given->pool;
    if (implied->terms.count != 1 || compare(implied, &given->items[item], pool) != OVERLAPS)
        return false;
    slong other = 0;
    while (values->row[other].terms.count == 0 ||
           values->row[other].terms.items[0].column != implied->terms.items[0].column)
        other++;

    /* The other value is middle + radius * side, and this one is offset + slope * side. */
    const dc_expr *ratio = dc_expr_div(pool, values->row[other].terms.items[0].coefficient,
                                       implied->terms.items[0].coefficient);
    const dc_expr *ends[] = {given->items[item].lower, given->items[item].upper};
    for (slong k = 0; k < DC_COUNT(ends); k++)
        ends[k] =
            dc_expr_add(pool, values->row[other].offset,
                        dc_expr_mul(pool, ratio, dc_expr_sub(pool, ends[k], implied->offset)));
    dc_range *range = &given->items[other];
    int falling = 0, left = 0, right = 0;
    if (!dc_expr_compare(&falling, pool, ends[0], ends[1]) ||
        !dc_expr_compare(&left, pool, ends[falling > 0], range->lower) ||
        !dc_expr_compare(&right, pool, ends[falling <= 0], range->upper))
        return false;
    range->lower = left > 0 ? ends[falling > 0] : range->lower;
    range->upper = right < 0 ? ends[falling <= 0] : range->upper;
    return true;
}

static bool narrow_intervals(dc_given *given)
{
    bool narrowed = false;
    for (slong i = 0; i < given->binding; i++) {
        if (given->inverse.independent[i] || dc_range_is_point(&given->items[i]))
            continue;
        dc_map values, state, implied;
        dc_given_values(&values, given);
        imply(&state, &implied, given, &values);
        narrowed = narrow(given, i, &values, &implied.row[i]) || narrowed;
        dc_map_clear(&values);
        dc_map_clear(&state);
        dc_map_clear(&implied);
    }
    return narrowed;
}

static void judge(dc_initial *initial, const dc_given *given, const dc_map *implied, bool narrowed,
                  const dc_motion *motion)
{
    slong overlaps = 0, undecided = 0;
    bool middle_fits = true;
    for (slong i = 0; i < given->binding; i++) {
        if (given->inverse.independent[i])
            continue;
        position where = compare(&implied->row[i], &given->items[i], given->pool);
        if (where == OUTSIDE) {
            initial->consistent = DC_NO;
            initial->remark = dc_given_violation(given, i, motion);
            return;
        }
        overlaps += where == OVERLAPS;
        undecided += where == UNDECIDED;
        dc_map_row middle = {.offset = implied->row[i].offset};
        middle_fits = middle_fits && compare(&middle, &given->items[i], given->pool) == INSIDE;
    }
    /* The box is connected, so some point of it meets any one interval that its image overlaps. */
    bool witnessed = undecided == 0 && (overlaps <= 1 || middle_fits);
    initial->consistent = witnessed ? DC_YES : DC_UNKNOWN;
    initial->usable = undecided == 0;
    if (!witnessed && initial->usable)
        initial->remark =
            dc_string_copy("at most a part of the initial intervals is consistent; that "
                           "any is, is not proved");
    else if (!witnessed)
        initial->remark =
            dc_string_copy("whether the initial values are consistent is undecided, or depends on "
                           "something unspecified");
    else if (overlaps > 0 || narrowed)
        initial->remark = dc_string_copy("only a part of the initial intervals is consistent");
}

/* Replaces the binding values v by G z, where z solves the normal equations of least |G z - v|. */
static dc_status project_values(dc_map *values, const dc_given *given, dc_context *context)
{
    dc_pool *pool = given->pool;
    dc_map g = {given->binding, given->at_start.columns, given->at_start.row};
    dc_map v = {given->binding, values->columns, values->row};
    dc_map transpose, normal, right_side, state, nearest;
    dc_inverse inverse;
    dc_map_transpose(&transpose, &g, pool);
    dc_map_compose(&normal, &transpose, &g, pool);
    dc_map_compose(&right_side, &transpose, &v, pool);
    dc_status status = dc_inverse_init(&inverse, &normal, pool, context);
    dc_map_compose(&state, &inverse.solution, &right_side, pool);
    dc_map_compose(&nearest, &g, &state, pool);
    for (slong i = 0; i < given->binding; i++) {
        dc_map_row old = values->row[i];
        values->row[i] = nearest.row[i];
        nearest.row[i] = old;
    }
    dc_map *maps[] = {&transpose, &normal, &right_side, &state, &nearest};
    for (slong k = 0; k < DC_COUNT(maps); k++)
        dc_map_clear(maps[k]);
    dc_inverse_clear(&inverse);
    return status;
}

static dc_status move_to_nearest(dc_initial *initial, dc_map *values, const dc_given *given,
                                 dc_context *context)
{
    dc_status status = project_values(values, given, context);
    if (status != DC_OK)
        return status;
    dc_map_clear(&initial->state);
    dc_map_compose(&initial->state, &given->inverse.solution, values, given->pool);

    dc_text remark = {0};
    dc_text_add(&remark, "the initial values were projected to the nearest consistent ones: ");
    dc_text_given(&remark, given, values);
    dc_string_free(initial->remark);
    initial->remark = dc_text_take(&remark);
    initial->usable = true;
    return DC_OK;
}

static dc_status settle(dc_initial *initial, dc_given *given, const dc_motion *motion, bool project,
                        dc_context *context)
{
    dc_map as_given, values, implied;
    dc_given_values(&as_given, given);
    bool narrowed = narrow_intervals(given);
    dc_given_values(&values, given);
    imply(&initial->state, &implied, given, &values);
    judge(initial, given, &implied, narrowed, motion);

    dc_status status = DC_OK;
    if (project && !initial->usable)
        status = move_to_nearest(initial, &as_given, given, context);
    dc_map_clear(&as_given);
    dc_map_clear(&values);
    dc_map_clear(&implied);
    return status;
}

dc_status dc_initial_init(dc_initial *initial, const dc_motion *motion, bool project,
                          dc_context *context)
{
    *initial = (dc_initial){0};
    dc_given given;
    dc_status status = dc_given_init(&given, motion, context);
    if (status == DC_OK)
        status = settle(initial, &given, motion, project, context);
    for (slong k = 0; status == DC_OK && k < motion->values.columns; k++)
        if (!given.inverse.determined[k])
            dc_strings_printf(&initial->missing, "%s",
                              motion->timeline->model->columns[motion->states[k]].name);
    dc_given_clear(&given);
    return status;
}

void dc_initial_clear(dc_initial *initial)
{
    dc_map_clear(&initial->state);
    dc_string_free(initial->remark);
    dc_strings_clear(&initial->missing);
}
