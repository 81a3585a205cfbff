/* Where an expression stops being defined. Each divisor, logarithm and root makes a demand on the
   sign of its operand. These are studied from the inside out, so that the poles of an operand are
   known before its sign is. Between two of the points found, a demand is met everywhere or nowhere,
   and one time decides which. */
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/locate.h"
#include "expr/prepare.h"

enum {
    PRECISION = 512,
    EXPONENT_BITS = 20
};

/* A set of signs. */
enum {
    NEGATIVE = 1,
    ZERO = 2,
    POSITIVE = 4,
    ANY_SIGN = NEGATIVE | ZERO | POSITIVE
};

typedef struct {
    const dc_expr *operand;
    unsigned allowed;
} demand;

typedef struct {
    dc_locator locator;
    demand *demands;
    slong count;
    dc_nodes divisors; /* whose zeros are among the points */
} survey;

/* The signs that a may have at a constant time: none if it is proved not to be defined there. */
static unsigned signs_at(dc_pool *pool, const dc_expr *a, const dc_expr *time)
{
    dc_hull times, values;
    dc_hull_init(&times);
    dc_hull_init(&values);
    dc_hull_set_span(&times, (dc_span){time, time}, PRECISION);
    dc_expr_range(&values, a, &times, PRECISION);
    int sign = dc_hull_sign(&values);
    bool empty = values.empty;
    dc_hull_clear(&times);
    dc_hull_clear(&values);
    if (empty)
        return 0;
    if (sign == 0) {
        const dc_expr *value = dc_expr_value(pool, a, time);
        if (value == NULL || !dc_expr_compare(&sign, pool, value, dc_expr_si(pool, 0)))
            return ANY_SIGN;
    }
    return 1U << (sign + 1);
}

/* Whether the point is the constant time, or its ball is proved to hold it. */
static bool covers(const dc_point *point, const dc_expr *time)
{
    if (point->exact != NULL)
        return point->exact == time;
    dc_hull ball;
    dc_hull_init(&ball);
    dc_hull_set_ball(&ball, &point->where, ARF_PREC_EXACT);
    bool holds = dc_hull_holds(&ball, time);
    dc_hull_clear(&ball);
    return holds;
}

/* Whether the ball's ends are rational numbers of bearable length. */
static bool is_moderate(const arb_t x)
{
    return arb_is_finite(x) && fmpz_bits(ARF_EXPREF(arb_midref(x))) <= EXPONENT_BITS &&
           fmpz_bits(MAG_EXPREF(arb_radref(x))) <= EXPONENT_BITS;
}

/* A time after one ball and before another, if there is another. It is undefined, so that nothing
   follows from it, if it would be too long to write down. */
static const dc_expr *time_between(dc_pool *pool, const arb_t before, const arb_struct *after)
{
    if (!is_moderate(before) || (after != NULL && !is_moderate(after)))
        return dc_expr_undefined(pool);
    arf_t low, high;
    fmpq_t middle;
    arf_init(low);
    arf_init(high);
    fmpq_init(middle);
    arb_get_ubound_arf(low, before, ARF_PREC_EXACT);
    if (after == NULL)
        arf_add_si(high, low, 2, ARF_PREC_EXACT, ARF_RND_DOWN);
    else
        arb_get_lbound_arf(high, after, ARF_PREC_EXACT);
    arf_add(low, low, high, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_mul_2exp_si(low, low, -1);
    arf_get_fmpq(middle, low);
    const dc_expr *time = dc_expr_number(pool, middle);
    arf_clear(low);
    arf_clear(high);
    fmpq_clear(middle);
    return time;
}

/* A time in the gap between point i - 1 and point i, or null if there is no such gap. */
static const dc_expr *time_in_gap(const dc_locator *locator, const dc_points *points, slong i)
{
    dc_span span = locator->span;
    if (i == 0)
        return covers(&points->items[0], span.start) ? NULL : span.start;
    const dc_point *last = &points->items[i - 1];
    if (i < points->count)
        return time_between(locator->pool, &last->where, &points->items[i].where);
    if (span.end == NULL)
        return time_between(locator->pool, &last->where, NULL);
    return covers(last, span.end) ? NULL : span.end;
}

static unsigned signs_in_gap(const dc_locator *locator, const dc_expr *a, const dc_points *points,
                             slong i)
{
    const dc_expr *time = time_in_gap(locator, points, i);
    return time == NULL ? 0 : signs_at(locator->pool, a, time);
}

/* Records a demand, and reports the start unless it is met there. */
static void add_demand(survey *s, const dc_expr *a, unsigned allowed)
{
    const dc_locator *locator = &s->locator;
    const dc_expr *start = locator->span.start;
    *dc_append(s->demands, s->count) = (demand){a, allowed};
    unsigned signs = signs_at(locator->pool, a, start);
    if ((signs & allowed) == 0) {
        dc_locate_exact(locator, start);
    } else if ((signs & ~allowed) != 0 &&
               (locator->points->count == 0 || !covers(&locator->points->items[0], start))) {
        arb_t ball;
        arb_init(ball);
        dc_expr_evaluate(ball, start, NULL, PRECISION);
        dc_locate_unproved(locator, ball);
        arb_clear(ball);
    }
}

static dc_status add_zeros(const dc_locator *locator, const dc_expr *a)
{
    if (a->depends == 0 || dc_expr_vanishes(locator->pool, a, locator->span) == DC_YES)
        return DC_OK;
    return dc_expr_zeros(locator->points, locator->pool, a, locator->span, locator->context);
}

/* Adds the cuts next to which a is negative. A cut that is not exact may hide two zeros, and so
   cannot be cleared by the signs on its sides. */
static void add_edges(const dc_locator *locator, const dc_expr *a, const dc_points *cuts)
{
    unsigned right = cuts->count > 0 ? signs_in_gap(locator, a, cuts, 0) : 0;
    for (slong i = 0; i < cuts->count; i++) {
        const dc_point *cut = &cuts->items[i];
        unsigned left = right;
        right = signs_in_gap(locator, a, cuts, i + 1);
        if (left == NEGATIVE || right == NEGATIVE)
            dc_points_add(locator->points, locator->pool, cut);
        else if (((left | right) & NEGATIVE) != 0 || cut->exact == NULL)
            dc_locate_unproved(locator, &cut->where);
    }
}

static dc_status check_radicand(survey *s, const dc_expr *a)
{
    const dc_locator *locator = &s->locator;
    dc_pool *pool = locator->pool;
    if (dc_expr_weak_sign(pool, a, locator->span) > 0 ||
        dc_expr_weak_sign(pool, dc_expr_normal(pool, a, locator->span), locator->span) > 0)
        return DC_OK;
    add_demand(s, a, ZERO | POSITIVE);
    dc_points cuts = {0};
    for (slong i = 0; i < locator->points->count; i++)
        dc_points_add(&cuts, pool, &locator->points->items[i]);
    dc_locator cutter = *locator;
    cutter.points = &cuts;
    dc_status status = add_zeros(&cutter, a);
    if (status == DC_OK && a->depends != 0)
        add_edges(locator, a, &cuts);
    dc_points_clear(&cuts);
    return status;
}

static dc_status check_nonzero(survey *s, const dc_expr *a, unsigned allowed)
{
    add_demand(s, a, allowed);
    slong known = s->divisors.count;
    return dc_nodes_add(&s->divisors, a) < known ? DC_OK : add_zeros(&s->locator, a);
}

static dc_status check_node(survey *s, const dc_expr *e)
{
    dc_status status = DC_OK;
    if (e->kind == DC_EXPR_UNDEFINED)
        add_demand(s, e, ANY_SIGN);
    for (slong i = 0; i < e->count && status == DC_OK; i++) {
        const dc_expr *a = e->operands[i].expr;
        if (a->depends & ~(unsigned)DC_ON_TIME)
            continue;
        if (e->kind == DC_EXPR_PRODUCT && dc_exponent(&e->operands[i]) < 0)
            status = check_nonzero(s, a, NEGATIVE | POSITIVE);
        else if (dc_expr_is_call(e, DC_TAN))
            status =
                check_nonzero(s, dc_expr_call(s->locator.pool, DC_COS, a), NEGATIVE | POSITIVE);
        else if (dc_expr_is_call(e, DC_LOG))
            status = check_nonzero(s, a, POSITIVE);
        else if (dc_expr_is_call(e, DC_ROOT))
            status = check_radicand(s, a);
    }
    return status;
}

/* Whether all demands are proved to be met in the gap after point i. */
static bool is_defined_after(const survey *s, slong i)
{
    const dc_expr *time = time_in_gap(&s->locator, s->locator.points, i + 1);
    bool met = true;
    for (slong k = 0; met && time != NULL && k < s->count; k++) {
        unsigned signs = signs_at(s->locator.pool, s->demands[k].operand, time);
        met = signs != 0 && (signs & ~s->demands[k].allowed) == 0;
    }
    return met;
}

dc_status dc_expr_poles(dc_points *points, dc_pool *pool, const dc_expr *e, dc_span span,
                        dc_context *context)
{
    dc_points found = {0};
    survey s = {.locator = {&found, pool, span, context}};
    dc_nodes nodes = {0};
    dc_nodes_collect(&nodes, e);
    dc_status status = DC_OK;
    for (slong i = 0; i < nodes.count && status == DC_OK; i++)
        status = check_node(&s, nodes.items[i]);
    for (slong i = 0; i < found.count; i++) {
        found.items[i].opens_stretch = status == DC_OK && !is_defined_after(&s, i);
        dc_points_add(points, pool, &found.items[i]);
    }
    dc_points_clear(&found);
    dc_nodes_clear(&nodes);
    dc_nodes_clear(&s.divisors);
    flint_free(s.demands);
    return status;
}
