/* Zeros: the function is taken apart as far as algebra allows, and each factor goes to the method
   that suits it. */
#include "expr/atoms.h"
#include "expr/decide.h"
#include "expr/locate.h"

static const dc_effort factoring = {.angle_multiple = 8, .exp_multiple = 64, .words = 200000};

static dc_status locate(const dc_locator *locator, const dc_expr *e, bool factored);

static bool has_no_zero(const dc_expr *e, dc_span span)
{
    dc_hull times, values;
    dc_hull_init(&times);
    dc_hull_init(&values);
    dc_hull_set_span(&times, span, 64);
    dc_expr_range(&values, e, &times, 64);
    bool none = values.empty || dc_hull_sign(&values) != 0;
    dc_hull_clear(&times);
    dc_hull_clear(&values);
    return none;
}

/* The one factor of a monomial that depends on t, if its exponent is 1; else null. */
static const dc_expr *varying_factor(const dc_expr *e)
{
    if (e->kind != DC_EXPR_PRODUCT)
        return e;
    const dc_expr *found = NULL;
    for (slong i = 0; i < e->count; i++) {
        if (e->operands[i].expr->depends == 0)
            continue;
        if (found != NULL || dc_exponent(&e->operands[i]) != 1)
            return NULL;
        found = e->operands[i].expr;
    }
    return found;
}

/* If e is a x + b, for constants a and b with a not 0, returns x and sets value to -b/a. */
static const dc_expr *isolate_term(const dc_expr **value, dc_pool *pool, const dc_expr *e)
{
    const dc_expr *x = NULL, *slope = dc_expr_si(pool, 0), *rest = dc_expr_number(pool, &e->number);
    for (slong i = 0; i < e->count; i++) {
        const dc_expr *part = e->operands[i].expr;
        const dc_expr *term = dc_expr_scale(pool, part, &e->operands[i].weight);
        if (part->depends == 0) {
            rest = dc_expr_add(pool, rest, term);
            continue;
        }
        if (varying_factor(part) == NULL || (x != NULL && x != varying_factor(part)))
            return NULL;
        x = varying_factor(part);
        slope = dc_expr_add(pool, slope, dc_expr_div(pool, term, x));
    }
    if (dc_expr_vanishes(pool, slope, (dc_span){0}) != DC_NO)
        return NULL;
    *value = dc_expr_simplify(pool, dc_expr_div(pool, dc_expr_neg(pool, rest), slope));
    return x;
}

/* What the argument of an increasing call must be for it to take the value; null if unknown. */
static const dc_expr *preimage(dc_pool *pool, const dc_expr *call, const dc_expr *value)
{
    int sign;
    if (dc_expr_is_call(call, DC_LOG))
        return dc_expr_call(pool, DC_EXP, value);
    if (!dc_expr_compare(&sign, pool, value, dc_expr_si(pool, 0)) || sign <= 0)
        return NULL;
    if (dc_expr_is_call(call, DC_EXP))
        return dc_expr_call(pool, DC_LOG, value);
    return dc_expr_is_call(call, DC_ROOT) ? dc_expr_pow(pool, value, call->order) : NULL;
}

static dc_status locate_factor(const dc_locator *locator, const dc_expr *e)
{
    dc_pool *pool = locator->pool;
    const dc_expr *value = NULL, *x = e->kind == DC_EXPR_SUM ? isolate_term(&value, pool, e) : NULL;
    if (x != NULL && x->kind == DC_EXPR_TIME) {
        dc_locate_exact(locator, value);
        return DC_OK;
    }
    value = x == NULL ? NULL : preimage(pool, x, value);
    if (value != NULL)
        return locate(locator, dc_expr_sub(pool, dc_argument(x), value), false);
    return dc_locate_by_search(locator, e);
}

/* Factoring turns most multiple zeros into simple ones. */
static dc_status locate_factors(const dc_locator *locator, const dc_expr *e)
{
    dc_scalar x;
    dc_field *field = dc_field_of(&x, locator->pool, e, locator->span, factoring);
    if (field == NULL)
        return locate_factor(locator, e);
    dc_nodes factors = {0};
    dc_scalar_factors(&factors, &x, field);
    dc_scalar_clear(&x, field);
    dc_field_free(field);
    dc_status status = DC_OK;
    for (slong i = 0; i < factors.count && status == DC_OK; i++)
        status = locate(locator, factors.items[i], true);
    dc_nodes_clear(&factors);
    return status;
}

static dc_status locate_call(const dc_locator *locator, const dc_expr *e)
{
    dc_pool *pool = locator->pool;
    const dc_expr *a = dc_argument(e);
    switch (e->function) {
    case DC_ROOT:
    case DC_SINH:
        return locate(locator, a, false);
    case DC_LOG:
        return locate(locator, dc_expr_sub(pool, a, dc_expr_si(pool, 1)), false);
    case DC_TAN:
        return dc_locate_by_search(locator, dc_expr_call(pool, DC_SIN, a));
    case DC_EXP:
    case DC_COSH:
        return DC_OK;
    default:
        return dc_locate_by_search(locator, e);
    }
}

static dc_status locate(const dc_locator *locator, const dc_expr *e, bool factored)
{
    if (e->depends == 0 && dc_expr_vanishes(locator->pool, e, locator->span) != DC_NO)
        return dc_fail(locator->context, DC_UNDECIDED,
                       "a function of t may be zero throughout the time span");
    if (e->depends == 0 || has_no_zero(e, locator->span))
        return DC_OK;
    if (e->kind == DC_EXPR_CALL)
        return locate_call(locator, e);
    if (e->kind == DC_EXPR_SUM && e->count == 1 && fmpq_is_zero(&e->number))
        return locate(locator, dc_argument(e), factored);
    dc_status status = DC_OK;
    if (e->kind == DC_EXPR_PRODUCT) {
        for (slong i = 0; i < e->count && status == DC_OK; i++)
            if (dc_exponent(&e->operands[i]) > 0)
                status = locate(locator, e->operands[i].expr, false);
        return status;
    }
    fmpz_poly_t p;
    fmpz_poly_init(p);
    if (dc_expr_polynomial(p, e))
        status = dc_locate_roots(locator, p);
    else
        status = factored ? locate_factor(locator, e) : locate_factors(locator, e);
    fmpz_poly_clear(p);
    return status;
}

dc_status dc_expr_zeros(dc_points *points, dc_pool *pool, const dc_expr *e, dc_span span,
                        dc_context *context)
{
    if (e->depends & ~(unsigned)DC_ON_TIME)
        return dc_fail(context, DC_UNDECIDED, "the zeros of a function depend on its symbols");
    return locate(&(dc_locator){points, pool, span, context}, e, false);
}
