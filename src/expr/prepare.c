#include "expr/prepare.h"

#include <stdint.h>

#include "base/memory.h"
#include "expr/range.h"

enum {
    MOST_TERMS = 400,   /* of an expanded product */
    MOST_EXPONENT = 64, /* of a power that is expanded, or that an identity brings in */
    MOST_BITS = 4096,   /* of a number that is searched for factors */
    TRIAL_PRIMES = 1000
};

static const dc_expr *lookup(const dc_node_map *map, const dc_expr *key)
{
    slong position = dc_nodes_find(&map->keys, key);
    return position < 0 ? NULL : map->values[position];
}

/* The key's value, which is the given one if it had none. */
static const dc_expr *remember(dc_node_map *map, const dc_expr *key, const dc_expr *value)
{
    slong position = dc_nodes_add(&map->keys, key);
    if (position == map->count)
        *dc_append(map->values, map->count) = value;
    return map->values[position];
}

void dc_preparer_clear(dc_preparer *p)
{
    dc_node_map *maps[] = {&p->prepared, &p->expanded, &p->spellings};
    for (slong i = 0; i < DC_COUNT(maps); i++) {
        dc_nodes_clear(&maps[i]->keys);
        flint_free(maps[i]->values);
    }
}

void dc_expr_weight(fmpq_t weight, const dc_expr *e, const dc_expr *part)
{
    fmpq_set_si(weight, e == part, 1);
    if (part == NULL)
        fmpq_set(weight, &e->number);
    for (slong i = 0; e->kind == DC_EXPR_SUM && i < e->count; i++)
        if (e->operands[i].expr == part)
            fmpq_set(weight, &e->operands[i].weight);
}

/* Null if a is null or there would be too many terms. */
static const dc_expr *distribute(dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    if (a == NULL || (dc_part_count(a) + 1) * (dc_part_count(b) + 1) > MOST_TERMS)
        return NULL;
    if (b->kind != DC_EXPR_SUM && a->kind != DC_EXPR_SUM)
        return dc_expr_mul(pool, a, b);
    if (a->kind != DC_EXPR_SUM)
        return distribute(pool, b, a);
    dc_sum sum = {0};
    dc_sum_add(&sum, b, &a->number);
    for (slong i = 0; i < a->count; i++) {
        const dc_expr *term = distribute(pool, a->operands[i].expr, b);
        dc_sum_add(&sum, term, &a->operands[i].weight);
    }
    return dc_sum_take(&sum, pool);
}

static const dc_expr *expand_product(dc_preparer *p, const dc_expr *e)
{
    const dc_expr *result = dc_expr_si(p->pool, 1);
    for (slong i = 0; i < e->count; i++) {
        const dc_expr *base = dc_expand(p, e->operands[i].expr);
        slong exponent = dc_exponent(&e->operands[i]);
        if (exponent < 0 || exponent > MOST_EXPONENT)
            result = distribute(p->pool, result, dc_expr_pow(p->pool, base, exponent));
        for (slong k = 0; k < exponent && exponent <= MOST_EXPONENT; k++)
            result = distribute(p->pool, result, base);
    }
    return result == NULL ? e : result;
}

const dc_expr *dc_expand(dc_preparer *p, const dc_expr *e)
{
    if (e->kind != DC_EXPR_SUM && e->kind != DC_EXPR_PRODUCT)
        return e;
    const dc_expr *known = lookup(&p->expanded, e);
    if (known != NULL)
        return known;
    if (e->kind == DC_EXPR_PRODUCT)
        return remember(&p->expanded, e, expand_product(p, e));
    dc_sum sum = {0};
    dc_sum_add(&sum, dc_expr_si(p->pool, 1), &e->number);
    for (slong i = 0; i < e->count; i++)
        dc_sum_add(&sum, dc_expand(p, e->operands[i].expr), &e->operands[i].weight);
    return remember(&p->expanded, e, dc_sum_take(&sum, p->pool));
}

static const dc_expr *spelled(dc_preparer *p, const dc_expr *argument)
{
    const dc_expr *key = dc_expand(p, argument);
    return dc_expr_is_number(key) ? key : remember(&p->spellings, key, argument);
}

static const dc_expr *fraction(dc_pool *pool, const dc_expr *e, slong numerator, slong denominator)
{
    return dc_expr_div(pool, dc_expr_mul(pool, dc_expr_si(pool, numerator), e),
                       dc_expr_si(pool, denominator));
}

/* A logarithm (degree 0) or a root of a product, built factor by factor. */
typedef struct {
    dc_preparer *preparer;
    slong degree;
    const dc_expr *result;
} splitting;

static const dc_expr *exponential(dc_preparer *p, const dc_expr *a);

/* Takes in base^exponent, for a base that is not negative and is split no further. */
static void take_power(splitting *s, const dc_expr *base, slong exponent)
{
    dc_pool *pool = s->preparer->pool;
    bool is_exp = dc_expr_is_call(base, DC_EXP);
    slong degree = FLINT_MAX(s->degree, 1);
    if (dc_expr_is_call(base, DC_ROOT) && base->order <= MOST_EXPONENT && degree < INT32_MAX) {
        degree *= base->order;
        base = dc_argument(base);
    }
    if (!is_exp)
        base = spelled(s->preparer, base);
    if (s->degree == 0) {
        const dc_expr *term = is_exp ? dc_argument(base) : dc_expr_call(pool, DC_LOG, base);
        s->result = dc_expr_add(pool, s->result, fraction(pool, term, exponent, degree));
        return;
    }
    slong common = (slong)n_gcd(degree, FLINT_ABS(exponent));
    const dc_expr *factor =
        is_exp ? exponential(s->preparer, fraction(pool, dc_argument(base), exponent, degree))
               : dc_expr_pow(pool, dc_expr_root(pool, base, degree / common), exponent / common);
    s->result = dc_expr_mul(pool, s->result, factor);
}

/* Takes in |n|^side. */
static void take_integer(splitting *s, const fmpz_t n, int side)
{
    fmpq_t factor;
    fmpz_t rest;
    fmpq_init(factor);
    fmpz_init(rest);
    fmpz_abs(rest, n);
    ulong prime = 2;
    for (slong i = 0; i < TRIAL_PRIMES && !fmpz_is_one(rest) && fmpz_bits(rest) <= MOST_BITS; i++) {
        fmpq_set_ui(factor, prime, 1);
        slong exponent = fmpz_remove(rest, rest, fmpq_numref(factor));
        if (exponent > 0)
            take_power(s, dc_expr_number(s->preparer->pool, factor), side * exponent);
        prime = n_nextprime(prime, 1);
    }
    fmpz_set(fmpq_numref(factor), rest);
    if (!fmpz_is_one(rest))
        take_power(s, dc_expr_number(s->preparer->pool, factor), side);
    fmpq_clear(factor);
    fmpz_clear(rest);
}

/* The logarithm (degree 0) or a root of a. Since a is not negative, it is the product of the
   absolute values of its factors. Those of unknown sign stay together, and their product is not
   negative either, provided that the others are not 0. */
static const dc_expr *split_factors(dc_preparer *p, const dc_expr *a, slong degree)
{
    dc_pool *pool = p->pool;
    splitting s = {p, degree, dc_expr_si(pool, degree > 0)};
    const dc_expr *whole =
        degree > 0 ? dc_expr_root(pool, a, degree) : dc_expr_call(pool, DC_LOG, a);
    if (whole->kind != DC_EXPR_CALL)
        return whole;
    const dc_expr *rest = dc_expr_si(pool, 1);
    if (dc_expr_is_number(a) ||
        (a->kind == DC_EXPR_SUM && a->count == 1 && fmpq_is_zero(&a->number))) {
        const fmpq *scale = a->count == 0 ? &a->number : &a->operands[0].weight;
        take_integer(&s, fmpq_numref(scale), 1);
        take_integer(&s, fmpq_denref(scale), -1);
        if (a->count == 0)
            return s.result;
        rest = dc_expr_si(pool, fmpq_sgn(scale));
        a = dc_argument(a);
    }
    bool is_product = a->kind == DC_EXPR_PRODUCT;
    splitting unsplit = s;
    const dc_expr *signed_a = dc_expr_mul(pool, rest, a);
    for (slong i = 0; i < (is_product ? a->count : 1); i++) {
        const dc_expr *base = is_product ? a->operands[i].expr : a;
        slong exponent = is_product ? dc_exponent(&a->operands[i]) : 1;
        int sign = is_product ? dc_expr_weak_sign(pool, base, p->span) : 0;
        if (sign != 0)
            take_power(&s, sign > 0 ? base : dc_expr_neg(pool, base), exponent);
        rest = dc_expr_mul(pool, rest,
                           dc_expr_pow(pool, sign == 0 ? base : dc_expr_si(pool, sign), exponent));
    }
    if (rest == dc_expr_si(pool, 1))
        return s.result;

    /* A root is also defined where a split factor is 0 and the rest is negative. */
    bool safe =
        !dc_expr_is_number(rest) && (degree == 0 || dc_expr_weak_sign(pool, rest, p->span) > 0);
    take_power(safe ? &s : &unsplit, safe ? rest : signed_a, 1);
    return safe ? s.result : unsplit.result;
}

/* exp(a), with exp(q log b) as b^q. */
static const dc_expr *exponential(dc_preparer *p, const dc_expr *a)
{
    dc_pool *pool = p->pool;
    const dc_expr *sum = dc_expand(p, a), *rest = sum, *result = dc_expr_si(pool, 1);
    fmpq_t q;
    fmpq_init(q);
    for (slong i = 0; i < dc_part_count(sum); i++) {
        const dc_expr *part = dc_part(sum, i);
        if (!dc_expr_is_call(part, DC_LOG))
            continue;
        dc_expr_weight(q, sum, part);
        if (fmpq_height_bits(q) > FLINT_BIT_COUNT(MOST_EXPONENT))
            continue;
        const dc_expr *root = dc_expr_root(pool, dc_argument(part), fmpz_get_si(fmpq_denref(q)));
        result = dc_expr_mul(pool, result, dc_expr_pow(pool, root, fmpz_get_si(fmpq_numref(q))));
        a = rest = dc_expr_sub(pool, rest, dc_expr_scale(pool, part, q));
    }
    fmpq_clear(q);
    return dc_expr_mul(pool, result, dc_expr_call(pool, DC_EXP, spelled(p, a)));
}

/* cos(q pi), in square roots if q is a multiple of 1/12. */
static const dc_expr *cos_pi(dc_pool *pool, const fmpq_t multiple)
{
    /* 4 cos(k pi / 12) as multiples of 1, sqrt(2), sqrt(3) and sqrt(2) sqrt(3). */
    static const int twelfths[7][4] = {{4, 0, 0, 0}, {0, 1, 0, 1},  {0, 0, 2, 0}, {0, 2, 0, 0},
                                       {2, 0, 0, 0}, {0, -1, 0, 1}, {0, 0, 0, 0}};
    fmpq_t q;
    fmpz_t turns;
    fmpq_init(q);
    fmpz_init(turns);
    fmpq_set_si(q, 1, 2);
    fmpq_add(q, q, multiple);
    fmpz_fdiv_q(turns, fmpq_numref(q), fmpq_denref(q));
    fmpq_sub_fmpz(q, multiple, turns);
    fmpq_abs(q, q);
    const dc_expr *result = dc_expr_call(pool, DC_COS, dc_expr_scale(pool, dc_expr_pi(pool), q));
    fmpq_mul_si(q, q, 12);
    if (fmpz_is_one(fmpq_denref(q))) {
        const dc_expr *two = dc_expr_root(pool, dc_expr_si(pool, 2), 2);
        const dc_expr *three = dc_expr_root(pool, dc_expr_si(pool, 3), 2);
        const dc_expr *basis[] = {dc_expr_si(pool, 1), two, three, dc_expr_mul(pool, two, three)};
        const int *weights = twelfths[fmpz_get_si(fmpq_numref(q))];
        result = dc_expr_si(pool, 0);
        for (slong i = 0; i < DC_COUNT(basis); i++)
            result = dc_expr_add(pool, result, fraction(pool, basis[i], weights[i], 4));
    }
    result = fmpz_is_odd(turns) ? dc_expr_neg(pool, result) : result;
    fmpq_clear(q);
    fmpz_clear(turns);
    return result;
}

/* The sine or cosine of a = b + q pi, by the addition theorem. */
static const dc_expr *circular(dc_preparer *p, dc_function function, const dc_expr *a)
{
    dc_pool *pool = p->pool;
    fmpq_t q, half;
    fmpq_init(q);
    fmpq_init(half);
    dc_expr_weight(q, dc_expand(p, a), dc_expr_pi(pool));
    const dc_expr *result;
    if (fmpq_is_zero(q)) {
        result = dc_expr_call(pool, function, spelled(p, a));
    } else {
        const dc_expr *shift = dc_expr_scale(pool, dc_expr_pi(pool), q);
        const dc_expr *b = spelled(p, dc_expr_sub(pool, dc_expand(p, a), shift));
        fmpq_set_si(half, 1, 2);
        if (function == DC_SIN)
            fmpq_sub(q, q, half);
        result = dc_expr_mul(pool, cos_pi(pool, q), dc_expr_call(pool, DC_COS, b));
        fmpq_add(q, q, half);
        result = dc_expr_add(pool, result,
                             dc_expr_mul(pool, cos_pi(pool, q), dc_expr_call(pool, DC_SIN, b)));
    }
    fmpq_clear(q);
    fmpq_clear(half);
    return result;
}

static const dc_expr *prepare_call(dc_preparer *p, const dc_expr *e, const dc_expr *a)
{
    dc_pool *pool = p->pool;
    switch (e->function) {
    case DC_EXP:
        return exponential(p, a);
    case DC_LOG:
    case DC_ROOT:
        return split_factors(p, dc_expr_is_number(dc_expand(p, a)) ? dc_expand(p, a) : a, e->order);
    case DC_SIN:
    case DC_COS:
        return circular(p, e->function, a);
    case DC_TAN:
        return dc_expr_div(pool, circular(p, DC_SIN, a), circular(p, DC_COS, a));
    case DC_SINH:
    case DC_COSH: {
        const dc_expr *up = exponential(p, a), *down = dc_expr_pow(pool, up, -1);
        return fraction(pool, (e->function == DC_SINH ? dc_expr_sub : dc_expr_add)(pool, up, down),
                        1, 2);
    }
    case DC_STEP:
        break;
    }
    return e;
}

const dc_expr *dc_prepared(const dc_preparer *p, const dc_expr *e)
{
    return e->count == 0 ? e : lookup(&p->prepared, e);
}

const dc_expr *dc_prepare(dc_preparer *p, const dc_expr *e)
{
    dc_pool *pool = p->pool;
    const dc_expr *result = dc_prepared(p, e);
    if (result != NULL)
        return result;
    if (e->kind == DC_EXPR_SUM) {
        dc_sum sum = {0};
        dc_sum_add(&sum, dc_expr_si(pool, 1), &e->number);
        for (slong i = 0; i < e->count; i++)
            dc_sum_add(&sum, dc_prepare(p, e->operands[i].expr), &e->operands[i].weight);
        result = dc_sum_take(&sum, pool);
    } else if (e->kind == DC_EXPR_PRODUCT) {
        result = dc_expr_si(pool, 1);
        for (slong i = 0; i < e->count; i++) {
            const dc_expr *base = dc_prepare(p, e->operands[i].expr);
            result =
                dc_expr_mul(pool, result, dc_expr_pow(pool, base, dc_exponent(&e->operands[i])));
        }
    } else if (e->kind == DC_EXPR_SYMBOL) {
        result =
            dc_expr_symbol(pool, e->symbol, e->order, spelled(p, dc_prepare(p, dc_argument(e))));
    } else {
        result = prepare_call(p, e, dc_prepare(p, dc_argument(e)));
    }
    return remember(&p->prepared, e, result);
}
