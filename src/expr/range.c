#include "expr/range.h"

#include "base/memory.h"
#include "expr/evaluate.h"

void dc_hull_init(dc_hull *x)
{
    arf_init(x->low);
    arf_init(x->high);
    x->partial = x->empty = false;
}

void dc_hull_clear(dc_hull *x)
{
    arf_clear(x->low);
    arf_clear(x->high);
}

static void set_whole(dc_hull *x)
{
    arf_neg_inf(x->low);
    arf_pos_inf(x->high);
}

void dc_hull_set_ball(dc_hull *x, const arb_t ball, slong precision)
{
    if (arb_is_finite(ball))
        arb_get_interval_arf(x->low, x->high, ball, precision);
    else
        set_whole(x);
}

void dc_hull_get_ball(arb_t ball, const dc_hull *x, slong precision)
{
    if (arf_is_finite(x->low) && arf_is_finite(x->high))
        arb_set_interval_arf(ball, x->low, x->high, precision);
    else
        arb_indeterminate(ball);
}

static void set_number(dc_hull *x, const fmpq_t number, slong precision)
{
    arf_set_fmpq(x->low, number, precision, ARF_RND_FLOOR);
    arf_set_fmpq(x->high, number, precision, ARF_RND_CEIL);
}

void dc_hull_set_span(dc_hull *x, dc_span span, slong precision)
{
    arb_t end;
    arb_init(end);
    set_whole(x);
    for (int side = 0; side < 2; side++) {
        const dc_expr *e = side == 0 ? span.start : span.end;
        if (e == NULL)
            continue;
        dc_expr_evaluate(end, e, NULL, precision);
        if (arb_is_finite(end) && side == 0)
            arb_get_lbound_arf(x->low, end, precision);
        else if (arb_is_finite(end))
            arb_get_ubound_arf(x->high, end, precision);
    }
    arb_clear(end);
}

int dc_hull_sign(const dc_hull *x)
{
    return (arf_sgn(x->low) > 0) - (arf_sgn(x->high) < 0);
}

/* Values are finite even where their bounds are not, so 0 times infinity is 0. */
static void multiply_ends(arf_t z, const arf_t x, const arf_t y, slong precision, arf_rnd_t mode)
{
    if (arf_is_zero(x) || arf_is_zero(y))
        arf_zero(z);
    else
        arf_mul(z, x, y, precision, mode);
}

static void multiply(dc_hull *y, const dc_hull *x, slong precision)
{
    dc_hull z;
    arf_t corner;
    dc_hull_init(&z);
    arf_init(corner);
    arf_pos_inf(z.low);
    arf_neg_inf(z.high);
    for (int i = 0; i < 4; i++) {
        const arf_struct *a = i & 1 ? x->low : x->high, *b = i & 2 ? y->low : y->high;
        multiply_ends(corner, a, b, precision, ARF_RND_FLOOR);
        arf_min(z.low, z.low, corner);
        multiply_ends(corner, a, b, precision, ARF_RND_CEIL);
        arf_max(z.high, z.high, corner);
    }
    arf_swap(y->low, z.low);
    arf_swap(y->high, z.high);
    dc_hull_clear(&z);
    arf_clear(corner);
}

static void take_absolute(dc_hull *x)
{
    bool holds_zero = dc_hull_sign(x) == 0;
    arf_abs(x->low, x->low);
    arf_abs(x->high, x->high);
    if (arf_cmp(x->low, x->high) > 0)
        arf_swap(x->low, x->high);
    if (holds_zero)
        arf_zero(x->low);
}

static void invert(dc_hull *x, slong precision)
{
    int low = arf_sgn(x->low), high = arf_sgn(x->high);
    x->partial |= low * high <= 0;
    x->empty |= low == 0 && high == 0;
    arf_swap(x->low, x->high);
    if (low * high < 0 || high == 0)
        arf_neg_inf(x->low);
    else
        arf_ui_div(x->low, 1, x->low, precision, ARF_RND_FLOOR);
    if (low * high < 0 || low == 0)
        arf_pos_inf(x->high);
    else
        arf_ui_div(x->high, 1, x->high, precision, ARF_RND_CEIL);
}

/* Applies an increasing function: that of the call, or without one the power. */
static void map_ends(dc_hull *x, const dc_expr *call, slong exponent, slong precision)
{
    arb_t y;
    arb_init(y);
    for (int side = 0; side < 2; side++) {
        arf_struct *end = side == 0 ? x->low : x->high;
        arb_set_arf(y, end);
        if (call != NULL)
            dc_ball_call(y, call, y, precision);
        else
            dc_ball_power(y, y, exponent, precision);
        if (arb_is_finite(y))
            (side == 0 ? arb_get_lbound_arf : arb_get_ubound_arf)(end, y, precision);
        else
            (side == 0 ? arf_neg_inf : arf_pos_inf)(end);
    }
    arb_clear(y);
}

static void clip_below(dc_hull *x, slong bound)
{
    if (arf_cmp_si(x->low, bound) < 0)
        arf_set_si(x->low, bound);
}

static void apply_circular(dc_hull *x, const dc_expr *call, slong precision)
{
    arb_t y;
    arb_init(y);
    dc_hull_get_ball(y, x, precision);
    dc_ball_call(y, call, y, precision);
    dc_hull_set_ball(x, y, precision);
    if (call->function == DC_TAN) {
        x->partial |= !arb_is_finite(y);
    } else {
        clip_below(x, -1);
        if (arf_cmp_si(x->high, 1) > 0)
            arf_one(x->high);
    }
    arb_clear(y);
}

static void apply_call(dc_hull *x, const dc_expr *call, slong precision)
{
    dc_function f = call->function;
    if (f == DC_SIN || f == DC_COS || f == DC_TAN) {
        apply_circular(x, call, precision);
        return;
    }
    if (f == DC_STEP) {
        arf_set_si(x->low, arf_sgn(x->low) >= 0);
        arf_set_si(x->high, arf_sgn(x->high) >= 0);
        return;
    }
    if (f == DC_LOG || f == DC_ROOT) {
        int least = f == DC_LOG;
        x->partial |= arf_sgn(x->low) < least;
        x->empty |= arf_sgn(x->high) < least;
        clip_below(x, 0);
    }
    if (f == DC_COSH)
        take_absolute(x);
    map_ends(x, call, 0, precision);
    if (f == DC_EXP || f == DC_ROOT || f == DC_COSH)
        clip_below(x, f == DC_COSH);
}

/* Takes operand i of e, whose range is x, into the range y of e. */
static void absorb(dc_hull *y, const dc_expr *e, slong i, const dc_hull *x, slong precision)
{
    dc_hull term;
    dc_hull_init(&term);
    arf_set(term.low, x->low);
    arf_set(term.high, x->high);
    if (e->kind == DC_EXPR_SUM) {
        set_number(&term, &e->operands[i].weight, precision);
        multiply(&term, x, precision);
        arf_add(y->low, y->low, term.low, precision, ARF_RND_FLOOR);
        arf_add(y->high, y->high, term.high, precision, ARF_RND_CEIL);
    } else if (e->kind == DC_EXPR_PRODUCT) {
        slong exponent = dc_exponent(&e->operands[i]);
        if (exponent % 2 == 0)
            take_absolute(&term);
        map_ends(&term, NULL, FLINT_ABS(exponent), precision);
        if (exponent < 0)
            invert(&term, precision);

        /* An exponential is never 0, even if its lower bound is. */
        if (e->operands[i].expr->kind == DC_EXPR_CALL && e->operands[i].expr->function == DC_EXP)
            term.partial = false;
        multiply(y, &term, precision);
    } else if (e->kind == DC_EXPR_CALL) {
        apply_call(&term, e, precision);
        multiply(y, &term, precision);
    }
    y->partial |= x->partial || term.partial;
    y->empty |= x->empty || term.empty;
    dc_hull_clear(&term);
}

/* The range of e before any operand is absorbed. */
static void start_node(dc_hull *y, const dc_expr *e, const dc_hull *times, slong precision)
{
    if (e->kind == DC_EXPR_NUMBER || e->kind == DC_EXPR_SUM) {
        set_number(y, &e->number, precision);
    } else if (e->kind == DC_EXPR_PRODUCT || e->kind == DC_EXPR_CALL) {
        arf_one(y->low);
        arf_one(y->high);
    } else if (e->kind == DC_EXPR_TIME) {
        arf_set(y->low, times->low);
        arf_set(y->high, times->high);
    } else if (e->kind == DC_EXPR_PI) {
        dc_hull_set_span(y, (dc_span){e, e}, precision);
    } else {
        set_whole(y);
        y->partial = y->empty = e->kind == DC_EXPR_UNDEFINED;
    }
}

void dc_expr_range(dc_hull *y, const dc_expr *e, const dc_hull *times, slong precision)
{
    dc_nodes nodes = {0};
    slong last = dc_nodes_collect(&nodes, e);
    dc_hull *ranges = dc_new(dc_hull, nodes.count);
    for (slong k = 0; k < nodes.count; k++) {
        const dc_expr *node = nodes.items[k];
        dc_hull_init(&ranges[k]);
        start_node(&ranges[k], node, times, precision);
        for (slong i = 0; i < node->count; i++)
            absorb(&ranges[k], node, i, &ranges[dc_nodes_find(&nodes, node->operands[i].expr)],
                   precision);
        if (ranges[k].empty)
            set_whole(&ranges[k]);
    }
    dc_hull_clear(y);
    *y = ranges[last];
    for (slong k = 0; k < last; k++)
        dc_hull_clear(&ranges[k]);
    flint_free(ranges);
    dc_nodes_clear(&nodes);
}

int dc_expr_weak_sign(dc_pool *pool, const dc_expr *e, dc_span span)
{
    enum {
        PRECISION = 128
    };
    dc_hull times, values;
    dc_hull_init(&times);
    dc_hull_init(&values);

    /* Measuring time from the start keeps t - 1/3 exactly non-negative on a span from 1/3. */
    if (span.start != NULL && e->depth <= 2) {
        e = dc_expr_shift(pool, e, dc_expr_add(pool, dc_expr_time(pool), span.start));
        span.end = span.end == NULL ? NULL : dc_expr_sub(pool, span.end, span.start);
        span.start = dc_expr_si(pool, 0);
    }
    dc_hull_set_span(&times, span, PRECISION);
    dc_expr_range(&values, e, &times, PRECISION);
    int sign = arf_sgn(values.low) >= 0 ? 1 : -(arf_sgn(values.high) <= 0);
    dc_hull_clear(&times);
    dc_hull_clear(&values);
    return sign;
}
