/* The real roots of a polynomial in t, isolated by Descartes' rule of signs and bisection. */
#include "expr/decide.h"
#include "expr/locate.h"
#include "expr/prepare.h"

enum {
    MOST_DEGREE = 2000,
    MOST_HALVINGS = 4000
};

/* The k for which e is t^k, or -1. */
static slong power_of_time(const dc_expr *e)
{
    if (e->kind == DC_EXPR_TIME)
        return 1;
    if (e->kind != DC_EXPR_PRODUCT || e->count != 1 || dc_argument(e)->kind != DC_EXPR_TIME)
        return -1;
    return dc_exponent(&e->operands[0]);
}

bool dc_expr_polynomial(fmpz_poly_t p, const dc_expr *e)
{
    for (slong i = 0; i < dc_part_count(e); i++)
        if (power_of_time(dc_part(e, i)) < 0 || power_of_time(dc_part(e, i)) > MOST_DEGREE)
            return false;
    fmpq_poly_t sum;
    fmpq_poly_init(sum);
    fmpq_poly_set_fmpq(sum, &e->number);
    for (slong i = 0; i < dc_part_count(e); i++)
        fmpq_poly_set_coeff_fmpq(sum, power_of_time(dc_part(e, i)),
                                 e->kind == DC_EXPR_SUM ? &e->operands[i].weight : &(fmpq){1, 1});
    fmpq_poly_get_numerator(p, sum);
    fmpq_poly_clear(sum);
    return true;
}

static const dc_expr *coefficient(dc_pool *pool, const fmpz_poly_t p, slong k)
{
    return dc_expr_number(pool, &(fmpq){p->coeffs[k], 1});
}

/* For degree 1 or 2. */
static void solve_by_formula(const dc_locator *locator, const fmpz_poly_t p)
{
    dc_pool *pool = locator->pool;
    slong degree = fmpz_poly_degree(p);
    const dc_expr *lead = coefficient(pool, p, degree);
    const dc_expr *centre = dc_expr_div(pool, coefficient(pool, p, degree - 1),
                                        dc_expr_mul(pool, dc_expr_si(pool, -degree), lead));
    if (degree == 1) {
        dc_locate_exact(locator, centre);
        return;
    }
    const dc_expr *square = dc_expr_sub(pool, dc_expr_pow(pool, centre, 2),
                                        dc_expr_div(pool, coefficient(pool, p, 0), lead));
    if (fmpq_sgn(&square->number) < 0)
        return;
    const dc_expr *offset = dc_expr_normal(pool, dc_expr_root(pool, square, 2), locator->span);
    dc_locate_exact(locator, dc_expr_sub(pool, centre, offset));
    dc_locate_exact(locator, dc_expr_add(pool, centre, offset));
}

/* An irreducible polynomial of degree 3 or more, so that no dyadic number is a root. */
typedef struct {
    const dc_locator *locator;
    const fmpz_poly_struct *p;
    const dc_expr *expr;
    slong precision; /* that the last sign took */
} isolation;

static int sign_at(isolation *s, const arf_t time)
{
    arb_t t, value;
    arb_init(t);
    arb_init(value);
    arb_set_arf(t, time);
    for (;; s->precision *= 2) {
        arb_fmpz_poly_evaluate_arb(value, s->p, t, s->precision);
        if (arb_is_nonzero(value))
            break;
    }
    int sign = arb_sgn_nonzero(value);
    arb_clear(t);
    arb_clear(value);
    return sign;
}

static void set_middle(arf_t middle, const dc_hull *x)
{
    arf_add(middle, x->low, x->high, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_mul_2exp_si(middle, middle, -1);
}

/* Narrows the one root in home until it is accurate and clear of the neighbouring intervals. */
static void refine(isolation *s, const dc_hull *home)
{
    dc_hull x;
    arf_t middle;
    arb_t ball;
    dc_hull_init(&x);
    arf_init(middle);
    arb_init(ball);
    arf_set(x.low, home->low);
    arf_set(x.high, home->high);
    int sign = sign_at(s, x.low);
    for (slong k = 0; k < MOST_HALVINGS; k++) {
        set_middle(middle, &x);
        arf_swap(sign_at(s, middle) == sign ? x.low : x.high, middle);
        dc_hull_get_ball(ball, &x, ARF_PREC_EXACT);
        if (arb_rel_accuracy_bits(ball) > DC_POINT_BITS && !arb_contains_arf(ball, home->low) &&
            !arb_contains_arf(ball, home->high))
            break;
    }
    dc_locate_isolated(s->locator, s->expr, ball, home);
    dc_hull_clear(&x);
    arf_clear(middle);
    arb_clear(ball);
}

/* Exceeds the number of roots of q in (0, 1) by an even number: the changes of sign in the
   coefficients of (1 + x)^n q(1 / (1 + x)). */
static slong sign_changes(const fmpz_poly_t q)
{
    fmpz_poly_t moved;
    fmpz_poly_init(moved);
    fmpz_poly_reverse(moved, q, q->length);
    fmpz_poly_taylor_shift(moved, moved, &(fmpz){1});
    slong changes = 0;
    int last = 0;
    for (slong k = 0; k < moved->length; k++) {
        int sign = fmpz_sgn(moved->coeffs + k);
        changes += sign * last < 0;
        last = sign != 0 ? sign : last;
    }
    fmpz_poly_clear(moved);
    return changes;
}

/* q is the polynomial with x mapped onto (0, 1). Both are overwritten. */
static dc_status isolate(isolation *s, fmpz_poly_t q, dc_hull *x, slong depth)
{
    slong changes = sign_changes(q);
    if (changes == 1)
        refine(s, x);
    if (changes <= 1)
        return dc_progress(s->locator->context, "isolating roots", -1);
    if (depth > MOST_HALVINGS)
        return dc_fail(s->locator->context, DC_LIMIT,
                       "the roots of a polynomial in t are too close to be separated");
    fmpz_poly_t upper;
    dc_hull right;
    fmpz_poly_init(upper);
    dc_hull_init(&right);
    _fmpz_poly_scale_2exp(q->coeffs, q->length, -1);
    fmpz_poly_taylor_shift(upper, q, &(fmpz){1});
    set_middle(right.low, x);
    arf_swap(right.high, x->high);
    arf_set(x->high, right.low);
    dc_status status = isolate(s, q, x, depth + 1);
    if (status == DC_OK)
        status = isolate(s, upper, &right, depth + 1);
    fmpz_poly_clear(upper);
    dc_hull_clear(&right);
    return status;
}

static const dc_expr *expression_of(dc_pool *pool, const fmpz_poly_t p)
{
    dc_sum sum = {0};
    for (slong k = 0; k < p->length; k++)
        dc_sum_add(&sum, dc_expr_pow(pool, dc_expr_time(pool), k), &(fmpq){p->coeffs[k], 1});
    return dc_sum_take(&sum, pool);
}

/* Searches (-2^k, 0) and (0, 2^k), as far as they meet the span. */
static dc_status solve_by_isolation(const dc_locator *locator, const fmpz_poly_t p)
{
    isolation s = {locator, p, expression_of(locator->pool, p), 64};
    dc_hull times, x;
    fmpz_t bound;
    fmpz_poly_t q;
    dc_hull_init(&times);
    dc_hull_init(&x);
    fmpz_init(bound);
    fmpz_poly_init(q);
    dc_hull_set_span(&times, locator->span, 64);
    fmpz_poly_bound_roots(bound, p);
    dc_status status = DC_OK;
    for (int sign = -1; sign <= 1 && status == DC_OK; sign += 2) {
        const arf_struct *end = sign < 0 ? times.low : times.high;
        if (arf_sgn(end) != sign)
            continue;
        slong k = FLINT_MIN((slong)fmpz_bits(bound), FLINT_MAX(arf_abs_bound_lt_2exp_si(end), 0));
        fmpz_poly_set(q, p);
        _fmpz_poly_scale_2exp(q->coeffs, q->length, k);
        if (sign < 0)
            fmpz_poly_taylor_shift(q, q, &(fmpz){-1});
        arf_set_si_2exp_si(x.low, -(sign < 0), k);
        arf_set_si_2exp_si(x.high, sign > 0, k);
        status = isolate(&s, q, &x, 0);
    }
    dc_hull_clear(&times);
    dc_hull_clear(&x);
    fmpz_clear(bound);
    fmpz_poly_clear(q);
    return status;
}

dc_status dc_locate_roots(const dc_locator *locator, const fmpz_poly_t p)
{
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, p);
    dc_status status = DC_OK;
    for (slong i = 0; i < factors->num && status == DC_OK; i++) {
        if (fmpz_poly_degree(factors->p + i) <= 2)
            solve_by_formula(locator, factors->p + i);
        else
            status = solve_by_isolation(locator, factors->p + i);
    }
    fmpz_poly_factor_clear(factors);
    return status;
}
