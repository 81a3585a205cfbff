/* Ordered lists of points. */
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/locate.h"

enum {
    PRECISION = 256,
    PROVED_BITS = 70 /* a radius below 2^-70 max(1, |t|) keeps the width below 1e-20 of that */
};

void dc_points_clear(dc_points *points)
{
    for (slong i = 0; i < points->count; i++)
        arb_clear(&points->items[i].where);
    flint_free(points->items);
    *points = (dc_points){0};
}

static bool is_narrow(const arb_t x)
{
    return arb_is_finite(x) && arb_rel_one_accuracy_bits(x) > PROVED_BITS;
}

/* Narrows the point's ball, if the precision allows. */
static void sharpen(dc_point *point, slong precision)
{
    arb_t ball;
    arb_init(ball);
    dc_expr_evaluate(ball, point->exact, NULL, precision);
    if (arb_is_finite(ball) && arb_contains(&point->where, ball))
        arb_swap(&point->where, ball);
    arb_clear(ball);
}

/* Takes b into a and returns true, unless their balls can be narrowed until they are disjoint. */
static bool unite(dc_point *a, dc_point *b, dc_pool *pool)
{
    int order = 1;
    bool comparable =
        a->exact != NULL && b->exact != NULL && dc_expr_compare(&order, pool, a->exact, b->exact);
    if (comparable && order == 0) {
        a->exact = b->exact->depth <= a->exact->depth ? b->exact : a->exact;
        return true;
    }
    for (slong precision = 2 * (slong)PRECISION; comparable && precision <= DC_MAX_PRECISION;
         precision *= 2) {
        sharpen(a, precision);
        sharpen(b, precision);
        if (!arb_overlaps(&a->where, &b->where))
            return false;
    }
    if (arb_contains(&b->where, &a->where))
        arb_set(&a->where, &b->where);
    else if (!arb_contains(&a->where, &b->where))
        arb_union(&a->where, &a->where, &b->where, PRECISION);
    a->exact = NULL;
    a->proved = (a->proved || b->proved) && is_narrow(&a->where);
    return true;
}

/* The position of the first point that is not wholly below the ball. */
static slong position_of(const dc_points *points, const arb_t ball)
{
    slong low = 0, high = points->count;
    while (low < high) {
        slong middle = (low + high) / 2;
        if (arb_lt(&points->items[middle].where, ball))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void dc_points_add(dc_points *points, dc_pool *pool, const dc_point *point)
{
    dc_point copy = *point;
    arb_init(&copy.where);
    arb_set(&copy.where, &point->where);
    slong i = position_of(points, &copy.where);
    while (i < points->count && arb_overlaps(&points->items[i].where, &copy.where)) {
        if (unite(&copy, &points->items[i], pool)) {
            copy.opens_stretch |= points->items[i].opens_stretch;
            arb_clear(&points->items[i].where);
            memmove(points->items + i, points->items + i + 1, (--points->count - i) * sizeof copy);
        }
        i = position_of(points, &copy.where);
    }
    (void)dc_append(points->items, points->count);
    memmove(points->items + i + 1, points->items + i, (points->count - 1 - i) * sizeof copy);
    points->items[i] = copy;
}

void dc_locate_exact(const dc_locator *locator, const dc_expr *time)
{
    const dc_expr *ends[] = {locator->span.start, locator->span.end};
    dc_point point = {.proved = true};
    for (int side = 0; side < 2 && ends[side] != NULL; side++) {
        int order;
        if (!dc_expr_compare(&order, locator->pool, time, ends[side]))
            point.proved = false;
        else if (order == 2 * side - 1)
            return;
        else if (order == 0)
            time = ends[side];
    }
    arb_init(&point.where);
    for (slong precision = PRECISION; precision <= DC_MAX_PRECISION; precision *= 4) {
        dc_expr_evaluate(&point.where, time, NULL, precision);
        if (arb_is_finite(&point.where) && arb_rel_one_accuracy_bits(&point.where) > DC_POINT_BITS)
            break;
    }
    if (!arb_is_finite(&point.where))
        arb_zero_pm_inf(&point.where);
    point.proved = point.proved && is_narrow(&point.where);
    point.exact = point.proved ? time : NULL;
    dc_points_add(locator->points, locator->pool, &point);
    arb_clear(&point.where);
}

bool dc_is_zero_at(dc_pool *pool, const dc_expr *f, const dc_expr *time)
{
    const dc_expr *value = dc_expr_value(pool, f, time);
    return value != NULL && dc_expr_vanishes(pool, value, (dc_span){0}) == DC_YES;
}

bool dc_hull_holds(const dc_hull *interval, const dc_expr *time)
{
    dc_hull place;
    dc_hull_init(&place);
    dc_hull_set_span(&place, (dc_span){time, time}, 2 * (slong)PRECISION);
    bool holds = arf_cmp(interval->low, place.low) <= 0 && arf_cmp(place.high, interval->high) <= 0;
    dc_hull_clear(&place);
    return holds;
}

void dc_locate_isolated(const dc_locator *locator, const dc_expr *f, const arb_t ball,
                        const dc_hull *home)
{
    const dc_expr *ends[] = {locator->span.start, locator->span.end};
    dc_point point = {.where = *ball, .proved = is_narrow(ball)};
    bool settled = false;
    arb_t end;
    arb_init(end);
    for (int side = 0; side < 2 && ends[side] != NULL && !settled; side++) {
        dc_expr_evaluate(end, ends[side], NULL, 2 * (slong)PRECISION);
        settled = side == 0 ? arb_lt(ball, end) : arb_gt(ball, end);
        if (!arb_overlaps(ball, end))
            continue;
        point.proved = false;
        settled = dc_hull_holds(home, ends[side]) && dc_is_zero_at(locator->pool, f, ends[side]);
        if (settled)
            dc_locate_exact(locator, ends[side]);
    }
    if (!settled)
        dc_points_add(locator->points, locator->pool, &point);
    arb_clear(end);
}

void dc_locate_unproved(const dc_locator *locator, const arb_t ball)
{
    dc_points_add(locator->points, locator->pool, &(dc_point){.where = *ball});
}
