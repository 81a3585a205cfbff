#include "expr/linear.h"

#include <stdlib.h>

#include "base/memory.h"

typedef struct {
    dc_linear *form;
    dc_sum rest;
    dc_pool *pool;
    dc_dependence role;
} splitter;

/* The one factor of a product that holds a symbol, if its exponent is 1; else null. */
static const dc_expr *linear_factor(const dc_expr *product, dc_dependence role)
{
    const dc_expr *found = NULL;
    for (slong i = 0; i < product->count; i++) {
        if (!(product->operands[i].expr->depends & role))
            continue;
        if (found != NULL || dc_exponent(&product->operands[i]) != 1)
            return NULL;
        found = product->operands[i].expr;
    }
    return found;
}

/* Adds scale * e. */
static void split(splitter *s, const dc_expr *e, const dc_expr *scale)
{
    dc_pool *pool = s->pool;
    const dc_expr *factor = e->kind == DC_EXPR_PRODUCT ? linear_factor(e, s->role) : NULL;
    if (e->kind == DC_EXPR_SYMBOL && dc_symbol_role(pool, e->symbol) == s->role) {
        *dc_append(s->form->terms, s->form->count) = (dc_linear_term){e, scale};
    } else if (e->kind == DC_EXPR_SUM && (e->depends & s->role)) {
        dc_sum_add(&s->rest, scale, &e->number);
        for (slong i = 0; i < e->count; i++)
            split(s, e->operands[i].expr, dc_expr_scale(pool, scale, &e->operands[i].weight));
    } else if (factor != NULL) {
        split(s, factor, dc_expr_mul(pool, scale, dc_expr_div(pool, e, factor)));
    } else {
        dc_sum_add(&s->rest, dc_expr_mul(pool, scale, e), NULL);
    }
}

static int by_symbol(const void *a, const void *b)
{
    slong x = ((const dc_linear_term *)a)->symbol->id, y = ((const dc_linear_term *)b)->symbol->id;
    return (x > y) - (x < y);
}

void dc_linear_init(dc_linear *form, dc_pool *pool, const dc_expr *e, dc_dependence role)
{
    *form = (dc_linear){0};
    splitter s = {.form = form, .pool = pool, .role = role};
    split(&s, e, dc_expr_si(pool, 1));
    form->rest = dc_sum_take(&s.rest, pool);

    if (form->count > 1)
        qsort(form->terms, form->count, sizeof *form->terms, by_symbol);
    slong kept = 0;
    for (slong i = 0; i < form->count;) {
        dc_linear_term term = form->terms[i];
        for (i++; i < form->count && form->terms[i].symbol == term.symbol; i++)
            term.coefficient = dc_expr_add(pool, term.coefficient, form->terms[i].coefficient);
        if (!dc_expr_is_zero(term.coefficient))
            form->terms[kept++] = term;
    }
    form->count = kept;
}

void dc_linear_clear(dc_linear *form)
{
    flint_free(form->terms);
    *form = (dc_linear){0};
}
