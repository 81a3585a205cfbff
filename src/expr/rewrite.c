/* Differentiation and substitution. */
#include "base/memory.h"
#include "expr/pool.h"

/* The derivative of a call or symbol with respect to its argument. */
static const dc_expr *outer_derivative(dc_pool *pool, const dc_expr *e)
{
    const dc_expr *a = dc_argument(e);
    if (e->kind == DC_EXPR_SYMBOL)
        return dc_expr_symbol(pool, e->symbol, e->order + 1, a);
    switch (e->function) {
    case DC_EXP:
        return e;
    case DC_LOG:
        return dc_expr_pow(pool, a, -1);
    case DC_ROOT:
        return dc_expr_div(pool, dc_expr_pow(pool, e, 1 - e->order), dc_expr_si(pool, e->order));
    case DC_SIN:
        return dc_expr_call(pool, DC_COS, a);
    case DC_COS:
        return dc_expr_neg(pool, dc_expr_call(pool, DC_SIN, a));
    case DC_TAN:
        return dc_expr_add(pool, dc_expr_si(pool, 1), dc_expr_pow(pool, e, 2));
    case DC_SINH:
        return dc_expr_call(pool, DC_COSH, a);
    case DC_COSH:
        return dc_expr_call(pool, DC_SINH, a);
    case DC_STEP:
        break;
    }
    return dc_expr_si(pool, 0);
}

/* A product with the exponent of one factor lowered by 1. */
static const dc_expr *lowered(dc_pool *pool, const dc_expr *product, slong which)
{
    const dc_expr *result = dc_expr_si(pool, 1);
    for (slong i = 0; i < product->count; i++) {
        const dc_operand *factor = &product->operands[i];
        result = dc_expr_mul(pool, result,
                             dc_expr_pow(pool, factor->expr, dc_exponent(factor) - (i == which)));
    }
    return result;
}

const dc_expr *dc_expr_derivative(dc_pool *pool, const dc_expr *e)
{
    if (e->kind == DC_EXPR_UNDEFINED)
        return e;
    if (!(e->depends & DC_ON_TIME) || e->kind == DC_EXPR_TIME)
        return dc_expr_si(pool, e->kind == DC_EXPR_TIME);
    if (*dc_pool_derivative(pool, e) != NULL)
        return *dc_pool_derivative(pool, e);

    dc_sum sum = {0};
    for (slong i = 0; i < e->count; i++) {
        const dc_expr *term = dc_expr_derivative(pool, e->operands[i].expr);
        if (dc_expr_is_zero(term))
            continue;
        if (e->kind == DC_EXPR_PRODUCT)
            term = dc_expr_mul(pool, lowered(pool, e, i), term);
        else if (e->kind != DC_EXPR_SUM)
            term = dc_expr_mul(pool, outer_derivative(pool, e), term);
        dc_sum_add(&sum, term, &e->operands[i].weight);
    }
    const dc_expr *derivative = dc_sum_take(&sum, pool);
    *dc_pool_derivative(pool, e) = derivative;
    return derivative;
}

typedef struct {
    dc_pool *pool;
    unsigned bits;
    dc_rewrite_rule rule;
    void *data;
    dc_nodes seen;
    const dc_expr **results; /* by position in seen */
    slong result_count;
} rewriter;

static const dc_expr *rewrite(rewriter *r, const dc_expr *e);

static const dc_expr *rebuild(rewriter *r, const dc_expr *e)
{
    dc_pool *pool = r->pool;
    if (e->count == 0)
        return e;
    if (e->kind == DC_EXPR_SUM) {
        dc_sum sum = {0};
        dc_sum_add(&sum, dc_expr_number(pool, &e->number), NULL);
        for (slong i = 0; i < e->count; i++)
            dc_sum_add(&sum, rewrite(r, e->operands[i].expr), &e->operands[i].weight);
        return dc_sum_take(&sum, pool);
    }
    if (e->kind == DC_EXPR_PRODUCT) {
        const dc_expr *result = dc_expr_si(pool, 1);
        for (slong i = 0; i < e->count; i++) {
            const dc_expr *base = rewrite(r, e->operands[i].expr);
            result =
                dc_expr_mul(pool, result, dc_expr_pow(pool, base, dc_exponent(&e->operands[i])));
        }
        return result;
    }
    const dc_expr *argument = rewrite(r, dc_argument(e));
    if (e->kind == DC_EXPR_SYMBOL)
        return dc_expr_symbol(pool, e->symbol, e->order, argument);
    return e->function == DC_ROOT ? dc_expr_root(pool, argument, e->order)
                                  : dc_expr_call(pool, e->function, argument);
}

static const dc_expr *rewrite(rewriter *r, const dc_expr *e)
{
    if (!(e->depends & r->bits))
        return e;
    slong position = dc_nodes_find(&r->seen, e);
    if (position >= 0 && position < r->result_count)
        return r->results[position];
    const dc_expr *result = r->rule(r->data, e);
    if (result == NULL)
        result = rebuild(r, e);
    dc_nodes_add(&r->seen, e);
    *dc_append(r->results, r->result_count) = result;
    return result;
}

const dc_expr *dc_expr_rewrite(dc_pool *pool, const dc_expr *e, unsigned bits, dc_rewrite_rule rule,
                               void *data)
{
    rewriter r = {.pool = pool, .bits = bits, .rule = rule, .data = data};
    const dc_expr *result = rewrite(&r, e);
    dc_nodes_clear(&r.seen);
    flint_free(r.results);
    return result;
}

static const dc_expr *replace_time(void *time, const dc_expr *node)
{
    return node->kind == DC_EXPR_TIME ? *(const dc_expr **)time : NULL;
}

const dc_expr *dc_expr_shift(dc_pool *pool, const dc_expr *e, const dc_expr *time)
{
    return dc_expr_rewrite(pool, e, DC_ON_TIME, replace_time, &time);
}
