/* Where an expression stops being defined. Its nodes are visited from the inside out, so that the
   poles of an argument are known before its sign is studied. */
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/locate.h"
#include "expr/prepare.h"

enum {
    PRECISION = 512,
    UNKNOWN_SIGN = 2
};

/* The sign of a at a constant time. */
static int sign_at(dc_pool *pool, const dc_expr *a, const dc_expr *time)
{
    const dc_expr *value = dc_expr_value(pool, a, time);
    int sign;
    return value != NULL && dc_expr_compare(&sign, pool, value, dc_expr_si(pool, 0)) ? sign
                                                                                     : UNKNOWN_SIGN;
}

static void doubt(const dc_locator *locator, const dc_expr *time)
{
    arb_t ball;
    arb_init(ball);
    dc_expr_evaluate(ball, time, NULL, PRECISION);
    dc_locate_unproved(locator, ball);
    arb_clear(ball);
}

/* Reports the start, unless a is positive there or has the other sign that is allowed. If a itself
   is not defined there, that has been reported. */
static void check_start(const dc_locator *locator, const dc_expr *a, int allowed)
{
    const dc_expr *start = locator->span.start;
    int sign = sign_at(locator->pool, a, start);
    if (sign == UNKNOWN_SIGN && dc_expr_value(locator->pool, a, start) != NULL)
        doubt(locator, start);
    else if (sign <= 0 && sign != allowed)
        dc_locate_exact(locator, start);
}

static dc_status add_zeros(const dc_locator *locator, const dc_expr *a)
{
    if (a->depends == 0 || dc_expr_vanishes(locator->pool, a, locator->span) == DC_YES)
        return DC_OK;
    return dc_expr_zeros(locator->points, locator->pool, a, locator->span, locator->context);
}

/* The sign of a between cut i - 1 and cut i, where it is continuous and has no zero. It is 0 if
   there is no such gap, or if a is not defined in it. */
static int gap_sign(const dc_locator *locator, const dc_expr *a, const dc_points *cuts, slong i)
{
    dc_span span = locator->span;
    if (i == 0 || (i == cuts->count && span.end != NULL)) {
        const dc_expr *end = i == 0 ? span.start : span.end;
        if (cuts->items[i == 0 ? 0 : i - 1].exact == end)
            return 0;
        int sign = sign_at(locator->pool, a, end);
        if (sign != UNKNOWN_SIGN)
            return sign;
    }
    arb_t t, right;
    dc_range time, value;
    arb_init(t);
    arb_init(right);
    dc_range_init(&time);
    dc_range_init(&value);
    if (i == 0 || (i == cuts->count && span.end != NULL)) {
        dc_expr_evaluate(t, i == 0 ? span.start : span.end, NULL, PRECISION);
    } else if (i == cuts->count) {
        arb_get_ubound_arf(arb_midref(t), &cuts->items[i - 1].where, PRECISION);
        arb_add_si(t, t, 1, PRECISION);
    } else {
        arb_get_ubound_arf(arb_midref(t), &cuts->items[i - 1].where, ARF_PREC_EXACT);
        arb_get_lbound_arf(arb_midref(right), &cuts->items[i].where, ARF_PREC_EXACT);
        arb_add(t, t, right, ARF_PREC_EXACT);
        arb_mul_2exp_si(t, t, -1);
    }
    dc_range_set_ball(&time, t, PRECISION);
    dc_expr_range(&value, a, &time, PRECISION);
    int sign = dc_range_sign(&value);
    arb_clear(t);
    arb_clear(right);
    dc_range_clear(&time);
    dc_range_clear(&value);
    return value.empty ? 0 : sign == 0 ? UNKNOWN_SIGN : sign;
}

/* Adds the cuts next to which a is negative. A cut that is not exact may hide two zeros, and so
   cannot be cleared by the signs on its sides. */
static void add_edges(const dc_locator *locator, const dc_expr *a, const dc_points *cuts)
{
    int right = cuts->count > 0 ? gap_sign(locator, a, cuts, 0) : 0;
    for (slong i = 0; i < cuts->count; i++) {
        const dc_point *cut = &cuts->items[i];
        int left = right;
        right = gap_sign(locator, a, cuts, i + 1);
        if (left < 0 || right < 0)
            dc_points_add(locator->points, locator->pool, cut);
        else if (left == UNKNOWN_SIGN || right == UNKNOWN_SIGN || cut->exact == NULL)
            dc_locate_unproved(locator, &cut->where);
    }
}

static dc_status check_radicand(const dc_locator *locator, const dc_expr *a)
{
    dc_pool *pool = locator->pool;
    if (dc_expr_weak_sign(pool, a, locator->span) > 0 ||
        dc_expr_weak_sign(pool, dc_expr_normal(pool, a, locator->span), locator->span) > 0)
        return DC_OK;
    check_start(locator, a, 0);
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

/* a must not be 0, and must have the allowed sign if it is not positive. */
static dc_status check_nonzero(const dc_locator *locator, dc_nodes *divisors, const dc_expr *a,
                               int allowed)
{
    check_start(locator, a, allowed);
    slong known = divisors->count;
    return dc_nodes_add(divisors, a) < known ? DC_OK : add_zeros(locator, a);
}

static dc_status check_node(const dc_locator *locator, dc_nodes *divisors, const dc_expr *e)
{
    dc_status status = DC_OK;
    if (e->kind == DC_EXPR_UNDEFINED)
        dc_locate_exact(locator, locator->span.start);
    for (slong i = 0; i < e->count && status == DC_OK; i++) {
        const dc_expr *a = e->operands[i].expr;
        if (a->depends & ~(unsigned)DC_ON_TIME)
            continue;
        if (e->kind == DC_EXPR_PRODUCT && dc_exponent(&e->operands[i]) < 0)
            status = check_nonzero(locator, divisors, a, -1);
        else if (dc_expr_is_call(e, DC_TAN))
            status = check_nonzero(locator, divisors, dc_expr_call(locator->pool, DC_COS, a), -1);
        else if (dc_expr_is_call(e, DC_LOG))
            status = check_nonzero(locator, divisors, a, 1);
        else if (dc_expr_is_call(e, DC_ROOT))
            status = check_radicand(locator, a);
    }
    return status;
}

dc_status dc_expr_poles(dc_points *points, dc_pool *pool, const dc_expr *e, dc_span span,
                        dc_context *context)
{
    dc_points found = {0};
    dc_locator locator = {&found, pool, span, context};
    dc_nodes nodes = {0}, divisors = {0};
    dc_nodes_collect(&nodes, e);
    dc_status status = DC_OK;
    for (slong i = 0; i < nodes.count && status == DC_OK; i++)
        status = check_node(&locator, &divisors, nodes.items[i]);
    for (slong i = 0; i < found.count; i++)
        dc_points_add(points, pool, &found.items[i]);
    dc_points_clear(&found);
    dc_nodes_clear(&nodes);
    dc_nodes_clear(&divisors);
    return status;
}
