#include "expr/interval.h"

#include "expr/evaluate.h"

void dc_interval_init(dc_interval *x)
{
    arf_init(x->low);
    arf_init(x->high);
}

void dc_interval_clear(dc_interval *x)
{
    arf_clear(x->low);
    arf_clear(x->high);
}

/* The least interval that holds the balls. */
static void set_hull(dc_interval *x, arb_srcptr balls, slong count, slong precision)
{
    arf_t end;
    arf_init(end);
    arf_pos_inf(x->low);
    arf_neg_inf(x->high);
    for (slong k = 0; k < count; k++) {
        if (!arb_is_finite(balls + k)) {
            arf_nan(x->low);
            break;
        }
        arb_get_lbound_arf(end, balls + k, precision);
        arf_min(x->low, x->low, end);
        arb_get_ubound_arf(end, balls + k, precision);
        arf_max(x->high, x->high, end);
    }
    arf_clear(end);
}

void dc_interval_set_arb(dc_interval *x, const arb_t ball, slong precision)
{
    set_hull(x, ball, 1, precision);
}

void dc_interval_narrow(dc_interval *x, const arb_t ball, slong precision)
{
    dc_interval other;
    dc_interval_init(&other);
    dc_interval_set_arb(&other, ball, precision);
    if (!dc_interval_is_finite(x)) {
        arf_swap(x->low, other.low);
        arf_swap(x->high, other.high);
    } else if (dc_interval_is_finite(&other)) {
        arf_max(x->low, x->low, other.low);
        arf_min(x->high, x->high, other.high);
    }
    dc_interval_clear(&other);
}

/* The points at which a function that is monotone on each side of 0 has its extremes. */
static slong get_extremes(arb_ptr points, const dc_interval *x)
{
    arb_set_arf(points, x->low);
    arb_set_arf(points + 1, x->high);
    arb_zero(points + 2);
    return arf_sgn(x->low) < 0 && arf_sgn(x->high) > 0 ? 3 : 2;
}

static void add_multiple(dc_interval *y, const dc_interval *x, const fmpq_t weight, arb_ptr points,
                         slong precision)
{
    bool rising = fmpq_sgn(weight) > 0;
    arb_set_fmpq(points + 2, weight, precision);
    arb_set_arf(points, y->low);
    arb_set_arf(points + 1, y->high);
    arb_addmul_arf(points, points + 2, rising ? x->low : x->high, precision);
    arb_addmul_arf(points + 1, points + 2, rising ? x->high : x->low, precision);
    set_hull(y, points, 2, precision);
}

static void multiply_by_power(dc_interval *y, const dc_interval *x, slong exponent, arb_ptr points,
                              slong precision)
{
    slong count = get_extremes(points, x);
    for (slong k = 0; k < count; k++) {
        dc_ball_power(points + k, points + k, exponent, precision);
        if (!arb_is_finite(points + k))
            arf_nan(y->low);
    }
    if (!dc_interval_is_finite(y))
        return;
    for (slong k = 0; k < count; k++) {
        arb_mul_arf(points + count + k, points + k, y->low, precision);
        arb_mul_arf(points + k, points + k, y->high, precision);
    }
    set_hull(y, points, 2 * count, precision);
}

static void apply_call(dc_interval *y, const dc_expr *call, const dc_interval *x, arb_ptr points,
                       slong precision)
{
    slong count = get_extremes(points, x);
    if (call->function == DC_SIN || call->function == DC_COS || call->function == DC_TAN) {
        arb_set_interval_arf(points, x->low, x->high, precision);
        count = 1;
    } else if (call->function == DC_ROOT && arf_sgn(x->low) < 0) {
        arb_zero(points);
    }
    for (slong k = 0; k < count; k++)
        dc_ball_call(points + k, call, points + k, precision);
    set_hull(y, points, count, precision);
}

void dc_interval_apply(dc_interval *y, const dc_expr *e, const dc_interval *const *operands,
                       slong precision)
{
    enum {
        POINTS = 6
    };
    arb_ptr points = _arb_vec_init(POINTS);
    arb_one(points);
    if (e->kind == DC_EXPR_SUM)
        arb_set_fmpq(points, &e->number, precision);
    dc_interval_set_arb(y, points, precision);
    for (slong i = 0; i < e->count && dc_interval_is_finite(y); i++) {
        if (!dc_interval_is_finite(operands[i]))
            arf_nan(y->low);
        else if (e->kind == DC_EXPR_SUM)
            add_multiple(y, operands[i], &e->operands[i].weight, points, precision);
        else if (e->kind == DC_EXPR_PRODUCT)
            multiply_by_power(y, operands[i], dc_exponent(&e->operands[i]), points, precision);
        else
            apply_call(y, e, operands[i], points, precision);
    }
    _arb_vec_clear(points, POINTS);
}
