/* Each node has two series in tau: one at the middle of the interval, and one whose coefficients
   hold those at every point of it. By Lagrange's form of the remainder, the first k coefficients of
   the former and coefficient k of the latter enclose the node, for every k. */
#include "expr/taylor.h"

#include "base/memory.h"
#include "expr/evaluate.h"
#include "expr/interval.h"

enum {
    AT_MIDDLE,
    THROUGHOUT,
    NEGLIGIBLE_BITS = 16 /* a remainder this close to the rounding error ends the polynomial */
};

typedef struct {
    arb_poly_struct series[2];
    slong known;     /* coefficients that exist: all, 1 if merely continuous, 0 if unbounded */
    slong *operands; /* positions */
    arb_ptr weights; /* of a sum: one per operand, then its number */
    dc_interval range;
    const dc_interval **ranges; /* of the operands */
    dc_taylor_model model;
    bool wanted;
    slong inside; /* if the node is its first weight times |f|, the position of f; else -1 */
} node;

struct dc_taylor {
    dc_nodes order;
    node *nodes;
    slong *results;
    slong precision;
};

/* The language writes |f| as sqrt(f^2), and the square may have a factor. */
static void find_absolute_value(node *n, const dc_expr *e, const dc_taylor *taylor)
{
    if (e->kind != DC_EXPR_CALL || e->function != DC_ROOT || e->order != 2)
        return;
    const dc_expr *square = dc_argument(e);
    bool scaled = square->kind == DC_EXPR_SUM && square->count == 1 &&
                  fmpq_is_zero(&square->number) && fmpq_sgn(&square->operands[0].weight) > 0;
    const dc_expr *power = scaled ? dc_argument(square) : square;
    if (power->kind != DC_EXPR_PRODUCT || power->count != 1 || dc_exponent(power->operands) != 2)
        return;
    n->inside = dc_nodes_find(&taylor->order, dc_argument(power));
    arb_one(n->weights);
    if (scaled)
        arb_sqrt(n->weights, taylor->nodes[n->operands[0]].weights, taylor->precision);
}

static void compile(node *n, const dc_expr *e, const dc_taylor *taylor)
{
    arb_poly_init(&n->series[AT_MIDDLE]);
    arb_poly_init(&n->series[THROUGHOUT]);
    arb_poly_init(&n->model.polynomial);
    mag_init(&n->model.remainder);
    dc_interval_init(&n->range);
    n->ranges = dc_new(const dc_interval *, e->count);
    n->operands = dc_new(slong, e->count);
    n->weights = _arb_vec_init(e->count + 1);
    for (slong i = 0; i < e->count; i++) {
        n->operands[i] = dc_nodes_find(&taylor->order, e->operands[i].expr);
        n->ranges[i] = &taylor->nodes[n->operands[i]].range;
        arb_set_fmpq(n->weights + i, &e->operands[i].weight, taylor->precision);
    }
    n->inside = -1;
    find_absolute_value(n, e, taylor);
    arb_ptr number = n->weights + e->count;
    if (e->depends != 0) {
        arb_set_fmpq(number, &e->number, taylor->precision);
        return;
    }
    dc_expr_evaluate(number, e, NULL, taylor->precision);
    arb_poly_set_arb(&n->series[AT_MIDDLE], number);
    arb_poly_set_arb(&n->series[THROUGHOUT], number);
    arb_poly_set_arb(&n->model.polynomial, number);
    dc_interval_set_arb(&n->range, number, taylor->precision);
    n->known = arb_is_finite(number) ? WORD_MAX : 0;
}

dc_taylor *dc_taylor_new(const dc_expr *const *expressions, slong count, slong precision)
{
    dc_taylor *taylor = dc_new(dc_taylor, 1);
    taylor->precision = precision;
    taylor->results = dc_new(slong, count);
    for (slong i = 0; i < count; i++)
        taylor->results[i] = dc_nodes_collect(&taylor->order, expressions[i]);
    taylor->nodes = dc_new(node, taylor->order.count);
    for (slong i = 0; i < taylor->order.count; i++)
        compile(&taylor->nodes[i], taylor->order.items[i], taylor);
    for (slong i = 0; i < count; i++)
        taylor->nodes[taylor->results[i]].wanted = true;
    return taylor;
}

void dc_taylor_free(dc_taylor *taylor)
{
    if (taylor == NULL)
        return;
    for (slong i = 0; i < taylor->order.count; i++) {
        node *n = &taylor->nodes[i];
        arb_poly_clear(&n->series[AT_MIDDLE]);
        arb_poly_clear(&n->series[THROUGHOUT]);
        arb_poly_clear(&n->model.polynomial);
        mag_clear(&n->model.remainder);
        dc_interval_clear(&n->range);
        flint_free(n->ranges);
        flint_free(n->operands);
        _arb_vec_clear(n->weights, taylor->order.items[i]->count + 1);
    }
    dc_nodes_clear(&taylor->order);
    flint_free(taylor->nodes);
    flint_free(taylor->results);
    flint_free(taylor);
}

/* Replaces the first coefficient by its intersection with another enclosure of it. */
static void narrow_value(arb_poly_t y, const arb_t value, slong precision)
{
    if (y->length > 0 && arb_is_finite(value) &&
        mag_cmp(arb_radref(value), arb_radref(y->coeffs)) < 0)
        arb_intersection(y->coeffs, y->coeffs, value, precision);
}

static void series_power(arb_poly_t y, const arb_poly_t x, slong exponent, slong length,
                         slong precision)
{
    if (exponent < 0 && (x->length == 0 || arb_contains_zero(x->coeffs))) {
        arb_poly_one(y);
        arb_indeterminate(y->coeffs);
        return;
    }
    if (exponent < 0)
        arb_poly_inv_series(y, x, length, precision);
    arb_poly_pow_ui_trunc_binexp(y, exponent < 0 ? y : x, FLINT_ABS(exponent), length, precision);
}

/* Returns the number of coefficients that exist. */
static slong series_root(arb_poly_t y, const dc_expr *call, const arb_poly_t x, slong length,
                         slong precision)
{
    arb_t value;
    arb_init(value);
    arb_poly_get_coeff_arb(value, x, 0);
    if (!arb_is_positive(value)) {
        length = 1;
        if (!arb_is_negative(value))
            arb_nonnegative_part(value, value);
        dc_ball_call(value, call, value, precision);
        arb_poly_set_arb(y, value);
    } else if (call->order == 2) {
        arb_poly_sqrt_series(y, x, length, precision);
    } else {
        arb_set_si(value, call->order);
        arb_inv(value, value, precision);
        arb_poly_pow_arb_series(y, x, value, length, precision);
    }
    arb_clear(value);
    return length;
}

static slong series_call(arb_poly_t y, const dc_expr *call, const arb_poly_t x, slong length,
                         slong precision)
{
    static void (*const functions[])(arb_poly_t, const arb_poly_t, slong, slong) = {
        [DC_EXP] = arb_poly_exp_series,  [DC_LOG] = arb_poly_log_series,
        [DC_SIN] = arb_poly_sin_series,  [DC_COS] = arb_poly_cos_series,
        [DC_TAN] = arb_poly_tan_series,  [DC_SINH] = arb_poly_sinh_series,
        [DC_COSH] = arb_poly_cosh_series};
    if (call->function == DC_ROOT)
        return series_root(y, call, x, length, precision);
    if (call->function == DC_STEP || (call->function == DC_LOG && x->length == 0))
        return 0;
    functions[call->function](y, x, length, precision);
    return length;
}

/* Computes one series of a sum, product or call, and returns how many coefficients are known. */
static slong expand_series(node *n, const dc_expr *e, const dc_taylor *taylor, int which,
                           slong length)
{
    slong precision = taylor->precision;
    arb_poly_struct *y = &n->series[which];
    arb_poly_t term;
    arb_poly_init(term);
    if (e->kind == DC_EXPR_SUM)
        arb_poly_set_arb(y, n->weights + e->count);
    else
        arb_poly_one(y);
    for (slong i = 0; i < e->count; i++) {
        const arb_poly_struct *x = &taylor->nodes[n->operands[i]].series[which];
        if (e->kind == DC_EXPR_SUM) {
            arb_poly_scalar_mul(term, x, n->weights + i, precision);
            arb_poly_add_series(y, y, term, length, precision);
        } else if (e->kind == DC_EXPR_PRODUCT) {
            series_power(term, x, dc_exponent(&e->operands[i]), length, precision);
            if (term->length > 0 && !arb_is_finite(term->coeffs))
                length = 0;
            arb_poly_mullow(y, y, term, length, precision);
        } else {
            length = series_call(y, e, x, length, precision);
        }
        if (length == 0)
            break;
    }
    arb_poly_clear(term);
    for (slong k = 0; k < FLINT_MIN(length, y->length); k++)
        if (!arb_is_finite(y->coeffs + k))
            length = k;
    arb_poly_truncate(y, length);
    return length;
}

/* The lowest degree whose remainder is negligible, or else the one with the least remainder. */
static slong best_degree(bool *rounding, const node *n, slong precision)
{
    const arb_poly_struct *middle = &n->series[AT_MIDDLE], *wide = &n->series[THROUGHOUT];
    mag_t negligible, size;
    mag_init(negligible);
    mag_init(size);
    slong best = 0;
    for (slong k = 0; k < n->known; k++) {
        if (k >= wide->length) {
            best = k;
            break;
        }
        if (k < middle->length) {
            arb_get_mag(size, middle->coeffs + k);
            mag_mul_2exp_si(size, size, NEGLIGIBLE_BITS - precision);
            mag_max(negligible, negligible, size);
        }
        if (mag_cmp(arb_radref(wide->coeffs + k), arb_radref(wide->coeffs + best)) < 0)
            best = k;
        *rounding = mag_cmp(arb_radref(wide->coeffs + best), negligible) <= 0;
        if (*rounding)
            break;
    }
    mag_clear(negligible);
    mag_clear(size);
    return best;
}

static void build_model(node *n, slong precision)
{
    bool rounding = false;
    slong degree = best_degree(&rounding, n, precision);
    arb_t last;
    arb_init(last);
    arb_poly_get_coeff_arb(last, &n->series[THROUGHOUT], degree);
    mag_set(&n->model.remainder, arb_radref(last));
    mag_zero(arb_radref(last));
    arb_poly_set_trunc(&n->model.polynomial, &n->series[AT_MIDDLE], degree);
    arb_poly_set_coeff_arb(&n->model.polynomial, degree, last);
    /* A shorter interval would not lower such a remainder, so it shows as a rounding error too. */
    if (rounding && n->model.polynomial.length > 0)
        arb_add_error_mag(n->model.polynomial.coeffs, &n->model.remainder);
    arb_clear(last);
}

/* Terms of a sum that cancel do so in its model, but not in its range. */
static void narrow_by_model(node *n, slong precision)
{
    const arb_poly_struct *p = &n->model.polynomial;
    arb_t range;
    arb_init(range);
    arb_poly_get_coeff_arb(range, p, 0);
    arb_add_error_mag(range, &n->model.remainder);
    for (slong k = 1; k < p->length; k++)
        arb_add_error(range, p->coeffs + k);
    narrow_value(&n->series[THROUGHOUT], range, precision);
    dc_interval_narrow(&n->range, range, precision);
    arb_clear(range);
}

static void expand_time(node *n, const arb_t middle, const arb_t radius, slong precision)
{
    arb_poly_struct *series = n->series;
    arb_poly_set_arb(&series[AT_MIDDLE], middle);
    arb_poly_set_coeff_arb(&series[AT_MIDDLE], 1, radius);
    arb_poly_set(&series[THROUGHOUT], &series[AT_MIDDLE]);
    arb_add_error(series[THROUGHOUT].coeffs, radius);
    dc_interval_set_arb(&n->range, series[THROUGHOUT].coeffs, precision);
    n->known = WORD_MAX;
}

/* The range narrows the series, or stands in for one that failed. */
static void apply_range(node *n, const dc_expr *e, slong precision)
{
    dc_interval_apply(&n->range, e, n->ranges, precision);
    arb_t value;
    arb_init(value);
    if (n->known > 0) {
        arb_poly_get_coeff_arb(value, &n->series[THROUGHOUT], 0);
        dc_interval_narrow(&n->range, value, precision);
    }
    if (dc_interval_is_finite(&n->range)) {
        arb_set_interval_arf(value, n->range.low, n->range.high, precision);
        for (int which = AT_MIDDLE; which <= THROUGHOUT && n->known == 0; which++)
            arb_poly_set_arb(&n->series[which], value);
        n->known = FLINT_MAX(n->known, 1);
        narrow_value(&n->series[THROUGHOUT], value, precision);
    }
    arb_clear(value);
}

/* Where f keeps its sign, |f| is as smooth as f, however near a zero is. */
static bool expand_absolute_value(node *n, const node *f, slong length, slong precision)
{
    bool negative = arf_sgn(f->range.high) <= 0;
    if (!dc_interval_is_finite(&f->range) || (!negative && arf_sgn(f->range.low) < 0))
        return false;
    for (int which = AT_MIDDLE; which <= THROUGHOUT; which++) {
        arb_poly_scalar_mul(&n->series[which], &f->series[which], n->weights, precision);
        if (negative)
            arb_poly_neg(&n->series[which], &n->series[which]);
    }
    n->known = FLINT_MIN(f->known, length);
    return true;
}

static void expand_operation(node *n, const dc_expr *e, const dc_taylor *taylor, slong length)
{
    n->known = e->kind == DC_EXPR_SYMBOL ? 0 : length;
    for (slong i = 0; i < e->count; i++)
        n->known = FLINT_MIN(n->known, taylor->nodes[n->operands[i]].known);
    for (int which = THROUGHOUT; which >= AT_MIDDLE && n->known > 0; which--)
        n->known = expand_series(n, e, taylor, which, n->known);
}

static void expand_node(node *n, const dc_expr *e, const dc_taylor *taylor, slong length)
{
    if (n->inside < 0 ||
        !expand_absolute_value(n, &taylor->nodes[n->inside], length, taylor->precision))
        expand_operation(n, e, taylor, length);
    if (e->kind != DC_EXPR_SYMBOL)
        apply_range(n, e, taylor->precision);
}

bool dc_taylor_expand(dc_taylor *taylor, const arb_t middle, const arb_t radius, slong degree)
{
    for (slong i = 0; i < taylor->order.count; i++) {
        node *n = &taylor->nodes[i];
        const dc_expr *e = taylor->order.items[i];
        if (e->kind == DC_EXPR_TIME)
            expand_time(n, middle, radius, taylor->precision);
        else if (e->depends != 0)
            expand_node(n, e, taylor, degree + 1);
        if (n->known == 0)
            return false;
        if (e->depends != 0 && (n->wanted || e->kind == DC_EXPR_SUM)) {
            n->known = FLINT_MIN(n->known, degree + 1);
            build_model(n, taylor->precision);
            narrow_by_model(n, taylor->precision);
        }
    }
    return true;
}

const dc_taylor_model *dc_taylor_result(const dc_taylor *taylor, slong position)
{
    return &taylor->nodes[taylor->results[position]].model;
}
