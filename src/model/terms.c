/* Sparse rows of expressions. */
#include <stdlib.h>

#include "base/memory.h"
#include "model/model.h"

void dc_terms_add(dc_terms *terms, slong column, const dc_expr *coefficient)
{
    if (!dc_expr_is_zero(coefficient))
        *dc_append(terms->items, terms->count) = (dc_term){column, coefficient};
}

static int by_column(const void *a, const void *b)
{
    slong x = ((const dc_term *)a)->column, y = ((const dc_term *)b)->column;
    return (x > y) - (x < y);
}

void dc_terms_collect(dc_terms *terms, dc_pool *pool)
{
    if (terms->count > 1)
        qsort(terms->items, terms->count, sizeof *terms->items, by_column);
    slong kept = 0;
    for (slong first = 0, next; first < terms->count; first = next) {
        dc_term term = terms->items[first];
        for (next = first + 1; next < terms->count && terms->items[next].column == term.column;)
            next++;
        if (next > first + 1) {
            dc_sum sum = {0};
            for (slong k = first; k < next; k++)
                dc_sum_add(&sum, terms->items[k].coefficient, NULL);
            term.coefficient = dc_sum_take(&sum, pool);
        }
        if (!dc_expr_is_zero(term.coefficient))
            terms->items[kept++] = term;
    }
    terms->count = kept;
}

void dc_terms_generators(dc_nodes *generators, const dc_terms *terms)
{
    for (slong k = 0; k < terms->count; k++)
        if (!dc_expr_is_number(terms->items[k].coefficient))
            dc_nodes_add(generators, terms->items[k].coefficient);
}

void dc_model_rows_generators(dc_nodes *generators, const dc_model_row *rows, slong count)
{
    for (slong i = 0; i < count; i++) {
        dc_terms_generators(generators, &rows[i].e);
        dc_terms_generators(generators, &rows[i].a);
    }
}
