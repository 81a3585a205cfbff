/* Expressions in the model language. */
#include <stdlib.h>

#include "base/decimal.h"
#include "base/memory.h"
#include "expr/expr.h"

static void add_bracketed(dc_text *text, const dc_pool *pool, const dc_expr *e)
{
    dc_text_add(text, "(");
    dc_text_expr(text, pool, e);
    dc_text_add(text, ")");
}

static void add_factor(dc_text *text, const dc_pool *pool, const dc_expr *base, slong exponent)
{
    bool is_power = base->kind == DC_EXPR_CALL && base->function == DC_ROOT && base->order != 2;
    if (base->kind == DC_EXPR_SUM || base->kind == DC_EXPR_PRODUCT ||
        base->kind == DC_EXPR_NUMBER || (is_power && exponent != 1))
        add_bracketed(text, pool, base);
    else
        dc_text_expr(text, pool, base);
    if (exponent != 1)
        dc_text_printf(text, "^%ld", exponent);
}

/* The factors of e with positive exponents (side 1), or the inverses of the others (side -1). */
static slong add_factors(dc_text *text, const dc_pool *pool, const dc_expr *e, int side)
{
    slong count = 0;
    if (e != NULL && e->kind != DC_EXPR_PRODUCT && side > 0) {
        add_factor(text, pool, e, 1);
        count++;
    }
    for (slong i = 0; e != NULL && e->kind == DC_EXPR_PRODUCT && i < e->count; i++) {
        slong exponent = side * dc_exponent(&e->operands[i]);
        if (exponent > 0) {
            dc_text_add(text, count++ > 0 ? "*" : "");
            add_factor(text, pool, e->operands[i].expr, exponent);
        }
    }
    return count;
}

static void add_sign(dc_text *text, bool negative, bool first)
{
    if (first)
        dc_text_add(text, negative ? "-" : "");
    else
        dc_text_add(text, negative ? " - " : " + ");
}

/* The denominator of a weight that reads best as in 3*pi/4, else 1. */
static slong plain_denominator(const fmpq_t weight)
{
    enum {
        LARGEST = 12
    };
    bool small = fmpz_cmp_si(fmpq_denref(weight), LARGEST) <= 0;
    slong denominator = small ? fmpz_get_si(fmpq_denref(weight)) : 1;
    return denominator % 5 == 0 ? 1 : denominator;
}

/* weight * e * name, where e and name may be null. */
static void add_monomial(dc_text *text, const dc_pool *pool, const fmpq_t weight, const dc_expr *e,
                         const char *name, bool first)
{
    dc_text above = {0}, below = {0};
    slong factors = add_factors(&above, pool, e, 1), divisors = add_factors(&below, pool, e, -1);
    if (name != NULL)
        dc_text_printf(&above, "%s%s", factors++ > 0 ? "*" : "", name);

    fmpq_t size;
    fmpq_init(size);
    fmpq_abs(size, weight);
    add_sign(text, fmpq_sgn(weight) < 0, first);
    slong denominator = factors > 0 && divisors == 0 ? plain_denominator(size) : 1;
    fmpq_mul_si(size, size, denominator);
    if (factors == 0 || !fmpq_is_one(size)) {
        dc_text_number(text, size);
        dc_text_add(text, factors > 0 ? "*" : "");
    }
    dc_text_add(text, dc_text_view(&above));
    if (denominator > 1)
        dc_text_printf(text, "/%ld", denominator);
    if (divisors > 0)
        dc_text_printf(text, divisors > 1 ? "/(%s)" : "/%s", dc_text_view(&below));
    fmpq_clear(size);
    dc_text_clear(&above);
    dc_text_clear(&below);
}

/* A term of a sum, as t^degree times a node. A plain power counts as a multiple of t. */
typedef struct {
    const dc_operand *operand;
    slong family, degree;
} ranked_term;

static ranked_term rank(const dc_operand *operand)
{
    const dc_expr *e = operand->expr;
    for (slong i = 0; e->kind == DC_EXPR_PRODUCT && e->count <= 2 && i < e->count; i++) {
        const dc_operand *power = &e->operands[i], *other = &e->operands[e->count - 1 - i];
        if (power->expr->kind == DC_EXPR_TIME && (other == power || dc_exponent(other) == 1))
            return (ranked_term){operand, other->expr->id, dc_exponent(power)};
    }
    return (ranked_term){operand, e->id, e->kind == DC_EXPR_TIME};
}

static int by_falling_degree(const void *a, const void *b)
{
    const ranked_term *x = a, *y = b;
    if (x->family != y->family)
        return x->family < y->family ? -1 : 1;
    return (x->degree < y->degree) - (x->degree > y->degree);
}

static void add_sum(dc_text *text, const dc_pool *pool, const dc_expr *e, bool first)
{
    ranked_term *terms = dc_new(ranked_term, e->count);
    for (slong i = 0; i < e->count; i++)
        terms[i] = rank(&e->operands[i]);
    qsort(terms, e->count, sizeof *terms, by_falling_degree);

    /* 1 + t - t^2 reads better than -t^2 + t + 1. */
    bool rising = fmpq_sgn(&e->number) >= 0 && fmpq_sgn(&terms[0].operand->weight) < 0;
    if (rising) {
        for (slong i = 0; i < e->count; i++)
            terms[i].degree = -terms[i].degree;
        qsort(terms, e->count, sizeof *terms, by_falling_degree);
    }
    bool number_leads = rising && !fmpq_is_zero(&e->number);
    if (number_leads)
        add_monomial(text, pool, &e->number, NULL, NULL, first);
    for (slong i = 0; i < e->count; i++)
        add_monomial(text, pool, &terms[i].operand->weight, terms[i].operand->expr, NULL,
                     first && i == 0 && !number_leads);
    if (!number_leads && !fmpq_is_zero(&e->number))
        add_monomial(text, pool, &e->number, NULL, NULL, false);
    flint_free(terms);
}

void dc_text_term(dc_text *text, const dc_pool *pool, const dc_expr *coefficient, const char *name,
                  bool first)
{
    const dc_expr *c = coefficient;
    fmpq_t one;
    fmpq_init(one);
    fmpq_one(one);
    if (c->kind == DC_EXPR_NUMBER)
        add_monomial(text, pool, &c->number, NULL, name, first);
    else if (c->kind == DC_EXPR_SUM && name == NULL)
        add_sum(text, pool, c, first);
    else if (c->kind == DC_EXPR_SUM && c->count == 1 && fmpq_is_zero(&c->number))
        add_monomial(text, pool, &c->operands[0].weight, c->operands[0].expr, name, first);
    else
        add_monomial(text, pool, one, c, name, first);
    fmpq_clear(one);
}

void dc_text_expr(dc_text *text, const dc_pool *pool, const dc_expr *e)
{
    switch (e->kind) {
    case DC_EXPR_NUMBER:
    case DC_EXPR_SUM:
    case DC_EXPR_PRODUCT:
        dc_text_term(text, pool, e, NULL, true);
        break;
    case DC_EXPR_TIME:
        dc_text_add(text, "t");
        break;
    case DC_EXPR_PI:
        dc_text_add(text, "pi");
        break;
    case DC_EXPR_UNDEFINED:
        dc_text_add(text, "(1/0)");
        break;
    case DC_EXPR_SYMBOL:
        dc_text_add(text, dc_symbol_name(pool, e->symbol));
        dc_text_repeat(text, "'", e->order);
        if (e->count > 0 && dc_argument(e)->kind != DC_EXPR_TIME)
            add_bracketed(text, pool, dc_argument(e));
        break;
    case DC_EXPR_CALL:
        if (e->function == DC_ROOT && e->order != 2) {
            add_bracketed(text, pool, dc_argument(e));
            dc_text_printf(text, "^(1/%ld)", e->order);
        } else {
            dc_text_add(text, dc_function_name(e->function));
            add_bracketed(text, pool, dc_argument(e));
        }
        break;
    }
}
