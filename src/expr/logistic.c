#include "expr/logistic.h"

/* The sum of weight exp(argument), over at most two terms. */
typedef struct {
    const dc_expr *weights[2], *arguments[2];
    int count;
} exponentials;

static bool is_call(const dc_expr *e, dc_function function)
{
    return e->kind == DC_EXPR_CALL && e->function == function;
}

static void add_term(exponentials *x, const dc_expr *weight, const dc_expr *argument)
{
    x->weights[x->count] = weight;
    x->arguments[x->count++] = argument;
}

/* No terms, if e is not of this kind. */
static exponentials read_exponentials(dc_pool *pool, const dc_expr *e)
{
    exponentials x = {0};
    if (is_call(e, DC_EXP)) {
        add_term(&x, dc_expr_si(pool, 1), dc_argument(e));
    } else if (is_call(e, DC_SINH) || is_call(e, DC_COSH)) {
        const dc_expr *half = dc_expr_pow(pool, dc_expr_si(pool, 2), -1);
        add_term(&x, half, dc_argument(e));
        add_term(&x, e->function == DC_SINH ? dc_expr_neg(pool, half) : half,
                 dc_expr_neg(pool, dc_argument(e)));
    } else if (e->kind == DC_EXPR_SUM && e->count + !fmpq_is_zero(&e->number) == 2) {
        if (e->count == 1)
            add_term(&x, dc_expr_number(pool, &e->number), dc_expr_si(pool, 0));
        for (const dc_operand *term = e->operands; term < e->operands + e->count; term++) {
            if (!is_call(term->expr, DC_EXP))
                return (exponentials){0};
            add_term(&x, dc_expr_number(pool, &term->weight), dc_argument(term->expr));
        }
    }
    return x;
}

/* Null unless each exponential above is one of the two below. */
static const dc_expr *divide(dc_pool *pool, const exponentials *above, const exponentials *below)
{
    dc_sum sum = {0};
    int matched = 0;
    for (int i = 0; i < above->count; i++) {
        int same = above->arguments[i] == below->arguments[1], other = 1 - same;
        if (above->arguments[i] != below->arguments[same])
            break;
        const dc_expr *ratio = dc_expr_call(
            pool, DC_EXP, dc_expr_sub(pool, below->arguments[other], below->arguments[same]));
        const dc_expr *divisor = dc_expr_add(pool, below->weights[same],
                                             dc_expr_mul(pool, below->weights[other], ratio));
        dc_sum_add(&sum, dc_expr_div(pool, above->weights[i], divisor), NULL);
        matched++;
    }
    const dc_expr *quotient = dc_sum_take(&sum, pool);
    return matched > 0 && matched == above->count ? quotient : NULL;
}

/* The product, divided by a power of the quotient of two of its factors. */
static const dc_expr *without(dc_pool *pool, const dc_expr *e, slong upper, slong lower,
                              slong power)
{
    const dc_expr *rest = dc_expr_si(pool, 1);
    for (slong k = 0; k < e->count; k++) {
        slong exponent = dc_exponent(&e->operands[k]) + power * ((k == lower) - (k == upper));
        rest = dc_expr_mul(pool, rest, dc_expr_pow(pool, e->operands[k].expr, exponent));
    }
    return rest;
}

/* Rewrites the first such quotient in a product, and then what is left of the product. */
static const dc_expr *rewrite_product(void *pool, const dc_expr *e)
{
    for (slong j = 0; e->kind == DC_EXPR_PRODUCT && j < e->count; j++) {
        const dc_operand *lower = &e->operands[j];
        if (dc_exponent(lower) > 0)
            continue;
        exponentials below = read_exponentials(pool, lower->expr);
        for (slong i = 0; below.count == 2 && i < e->count; i++) {
            const dc_operand *upper = &e->operands[i];
            slong power = FLINT_MIN(dc_exponent(upper), -dc_exponent(lower));
            exponentials above = read_exponentials(pool, upper->expr);
            const dc_expr *quotient = power > 0 ? divide(pool, &above, &below) : NULL;
            if (quotient != NULL)
                return dc_expr_mul(pool, dc_expr_pow(pool, quotient, power),
                                   dc_expr_logistic(pool, without(pool, e, i, j, power)));
        }
    }
    return NULL;
}

const dc_expr *dc_expr_logistic(dc_pool *pool, const dc_expr *e)
{
    return dc_expr_rewrite(pool, e, DC_ON_TIME, rewrite_product, pool);
}
