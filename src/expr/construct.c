/* Atoms, sums and products. */
#include <stdint.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"
#include "expr/pool.h"

static const dc_expr *leaf(dc_pool *pool, dc_expr_kind kind, unsigned depends)
{
    dc_expr *node = dc_node_new(kind, 0);
    node->depends = depends;
    return dc_pool_intern(pool, node);
}

const dc_expr *dc_expr_undefined(dc_pool *pool)
{
    return leaf(pool, DC_EXPR_UNDEFINED, 0);
}

const dc_expr *dc_expr_number(dc_pool *pool, const fmpq_t value)
{
    dc_expr *node = dc_node_new(DC_EXPR_NUMBER, 0);
    fmpq_set(&node->number, value);
    return dc_pool_intern(pool, node);
}

const dc_expr *dc_expr_si(dc_pool *pool, slong value)
{
    dc_expr *node = dc_node_new(DC_EXPR_NUMBER, 0);
    fmpq_set_si(&node->number, value, 1);
    return dc_pool_intern(pool, node);
}

const dc_expr *dc_expr_time(dc_pool *pool)
{
    return leaf(pool, DC_EXPR_TIME, DC_ON_TIME);
}

const dc_expr *dc_expr_pi(dc_pool *pool)
{
    return leaf(pool, DC_EXPR_PI, 0);
}

const dc_expr *dc_expr_symbol(dc_pool *pool, slong symbol, slong order, const dc_expr *argument)
{
    if (argument != NULL && argument->kind == DC_EXPR_UNDEFINED)
        return argument;
    dc_dependence role = dc_symbol_role(pool, symbol);
    dc_expr *node = dc_node_new(DC_EXPR_SYMBOL, role == DC_ON_PARAMETER ? 0 : 1);
    node->depends = role;
    node->symbol = symbol;
    node->order = order;
    if (node->count > 0)
        node->operands[0].expr = argument != NULL ? argument : dc_expr_time(pool);
    return dc_pool_intern(pool, node);
}

static int by_id(const void *a, const void *b)
{
    slong x = ((const dc_operand *)a)->expr->id, y = ((const dc_operand *)b)->expr->id;
    return (x > y) - (x < y);
}

/* Sorts a list, adds up the weights of equal operands, and drops those that come to 0. */
static void collect(dc_sum *list)
{
    if (list->count > 1)
        qsort(list->terms, list->count, sizeof *list->terms, by_id);
    slong kept = 0;
    for (slong i = 0; i < list->count;) {
        dc_operand first = list->terms[i];
        for (i++; i < list->count && list->terms[i].expr == first.expr; i++) {
            fmpq_add(&first.weight, &first.weight, &list->terms[i].weight);
            fmpq_clear(&list->terms[i].weight);
        }
        if (fmpq_is_zero(&first.weight))
            fmpq_clear(&first.weight);
        else
            list->terms[kept++] = first;
    }
    list->count = kept;
}

static fmpq *push(dc_sum *list, const dc_expr *e)
{
    dc_operand *operand = dc_append(list->terms, list->count);
    operand->expr = e;
    fmpq_init(&operand->weight);
    return &operand->weight;
}

static void list_clear(dc_sum *list)
{
    for (slong i = 0; i < list->count; i++)
        fmpq_clear(&list->terms[i].weight);
    flint_free(list->terms);
    *list = (dc_sum){0};
}

/* Makes a node of a collected list, and empties the list. */
static const dc_expr *build(dc_pool *pool, dc_expr_kind kind, dc_sum *list, const fmpq_t number)
{
    const dc_expr *result;
    if (list->count == 0) {
        result = kind == DC_EXPR_SUM ? dc_expr_number(pool, number) : dc_expr_si(pool, 1);
    } else if (list->count == 1 && fmpq_is_one(&list->terms[0].weight) && fmpq_is_zero(number)) {
        result = list->terms[0].expr;
    } else {
        dc_expr *node = dc_node_new(kind, list->count);
        fmpq_set(&node->number, number);
        for (slong i = 0; i < list->count; i++) {
            node->operands[i].expr = list->terms[i].expr;
            fmpq_swap(&node->operands[i].weight, &list->terms[i].weight);
        }
        result = dc_pool_intern(pool, node);
    }
    list_clear(list);
    return result;
}

void dc_sum_add(dc_sum *sum, const dc_expr *term, const fmpq *weight)
{
    if (weight == NULL)
        fmpq_one(push(sum, term));
    else
        fmpq_set(push(sum, term), weight);
}

const dc_expr *dc_sum_take(dc_sum *sum, dc_pool *pool)
{
    dc_sum flat = {0};
    fmpq_t number;
    fmpq_init(number);
    bool defined = true;
    for (slong i = 0; i < sum->count; i++) {
        const dc_expr *term = sum->terms[i].expr;
        const fmpq *weight = &sum->terms[i].weight;
        defined = defined && term->kind != DC_EXPR_UNDEFINED;
        if (term->kind == DC_EXPR_SUM || term->kind == DC_EXPR_NUMBER) {
            fmpq_addmul(number, weight, &term->number);
            for (slong k = 0; k < term->count; k++)
                fmpq_mul(push(&flat, term->operands[k].expr), weight, &term->operands[k].weight);
        } else {
            dc_sum_add(&flat, term, weight);
        }
    }
    list_clear(sum);
    collect(&flat);
    const dc_expr *result = build(pool, DC_EXPR_SUM, &flat, number);
    fmpq_clear(number);
    return defined ? result : dc_expr_undefined(pool);
}

const dc_expr *dc_expr_scale(dc_pool *pool, const dc_expr *a, const fmpq_t factor)
{
    if (fmpq_is_one(factor))
        return a;
    dc_sum sum = {0};
    dc_sum_add(&sum, a, factor);
    return dc_sum_take(&sum, pool);
}

const dc_expr *dc_expr_neg(dc_pool *pool, const dc_expr *a)
{
    dc_sum sum = {0};
    fmpq_set_si(push(&sum, a), -1, 1);
    return dc_sum_take(&sum, pool);
}

const dc_expr *dc_expr_add(dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    dc_sum sum = {0};
    dc_sum_add(&sum, a, NULL);
    dc_sum_add(&sum, b, NULL);
    return dc_sum_take(&sum, pool);
}

const dc_expr *dc_expr_sub(dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    dc_sum sum = {0};
    dc_sum_add(&sum, a, NULL);
    fmpq_set_si(push(&sum, b), -1, 1);
    return dc_sum_take(&sum, pool);
}

/* A product under construction: coefficient * the product of the factors' powers. */
typedef struct {
    fmpq_t coefficient;
    dc_sum factors;
    bool defined;
} product;

static bool power_is_small(const fmpq_t base, slong exponent)
{
    slong bits = (slong)fmpq_height_bits(base) - 1;
    return bits <= DC_MAX_NUMBER_BITS / FLINT_MAX(FLINT_ABS(exponent), 1);
}

static void multiply_number(product *p, dc_pool *pool, const fmpq_t base, slong exponent)
{
    if (fmpq_is_zero(base) && exponent < 0) {
        p->defined = false;
    } else if (power_is_small(base, exponent)) {
        fmpq_t power;
        fmpq_init(power);
        fmpq_pow_si(power, base, exponent);
        fmpq_mul(p->coefficient, p->coefficient, power);
        fmpq_clear(power);
    } else {
        fmpq_set_si(push(&p->factors, dc_expr_number(pool, base)), exponent, 1);
    }
}

/* Whether a product's exponents, times this one, stay far inside a machine word. */
static bool can_flatten(const dc_expr *e, slong exponent)
{
    bool small = FLINT_ABS(exponent) <= INT32_MAX / 2;
    for (slong i = 0; i < e->count; i++)
        small = small && FLINT_ABS(dc_exponent(&e->operands[i])) <= INT32_MAX / 2;
    return small;
}

static void multiply(product *p, dc_pool *pool, const dc_expr *e, slong exponent)
{
    if (e->kind == DC_EXPR_UNDEFINED) {
        p->defined = false;
    } else if (e->kind == DC_EXPR_NUMBER) {
        multiply_number(p, pool, &e->number, exponent);
    } else if (e->kind == DC_EXPR_SUM && e->count == 1 && fmpq_is_zero(&e->number)) {
        multiply_number(p, pool, &e->operands[0].weight, exponent);
        multiply(p, pool, e->operands[0].expr, exponent);
    } else if (e->kind == DC_EXPR_PRODUCT && can_flatten(e, exponent)) {
        for (slong i = 0; i < e->count; i++)
            multiply(p, pool, e->operands[i].expr, exponent * dc_exponent(&e->operands[i]));
    } else {
        fmpq_set_si(push(&p->factors, e), exponent, 1);
    }
}

/* Turns sqrt(2)^3 into 2 sqrt(2). */
static void fold_roots(product *p, dc_pool *pool)
{
    for (slong i = p->factors.count - 1; i >= 0; i--) {
        dc_operand *factor = &p->factors.terms[i];
        const dc_expr *root = factor->expr;
        if (root->kind != DC_EXPR_CALL || root->function != DC_ROOT ||
            !dc_expr_is_number(dc_argument(root)) || fmpq_sgn(&dc_argument(root)->number) <= 0)
            continue;
        slong exponent = dc_exponent(factor);
        fmpq_set_si(&factor->weight, exponent % root->order, 1);
        multiply_number(p, pool, &dc_argument(root)->number, exponent / root->order);
    }
}

/* a^j b^k, where b may be null. */
static const dc_expr *product_of(dc_pool *pool, const dc_expr *a, slong j, const dc_expr *b,
                                 slong k)
{
    product p = {.defined = true};
    fmpq_init(p.coefficient);
    fmpq_one(p.coefficient);
    multiply(&p, pool, a, j);
    if (b != NULL)
        multiply(&p, pool, b, k);
    collect(&p.factors);
    fold_roots(&p, pool);
    collect(&p.factors);

    fmpq_t zero;
    fmpq_init(zero);
    const dc_expr *result = build(pool, DC_EXPR_PRODUCT, &p.factors, zero);
    result = p.defined ? dc_expr_scale(pool, result, p.coefficient) : dc_expr_undefined(pool);
    fmpq_clear(zero);
    fmpq_clear(p.coefficient);
    return result;
}

const dc_expr *dc_expr_mul(dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    if (dc_expr_is_number(a))
        return dc_expr_scale(pool, b, &a->number);
    if (dc_expr_is_number(b))
        return dc_expr_scale(pool, a, &b->number);
    return product_of(pool, a, 1, b, 1);
}

const dc_expr *dc_expr_div(dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    return product_of(pool, a, 1, b, -1);
}

const dc_expr *dc_expr_pow(dc_pool *pool, const dc_expr *base, slong exponent)
{
    return product_of(pool, base, exponent, NULL, 0);
}
