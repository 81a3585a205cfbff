/* The first half of the normal form: the identities of logarithms, roots and multiples of pi,
   which need no look at the other calls in an expression. */
#ifndef DC_EXPR_PREPARE_H
#define DC_EXPR_PREPARE_H

#include "expr/expr.h"

/* A map from nodes to nodes. Zero-initialise it. */
typedef struct {
    dc_nodes keys;
    const dc_expr **values;
    slong count;
} dc_node_map;

/* Remembers its results. Zero-initialise all but the pool and the span. */
typedef struct {
    dc_pool *pool;
    dc_span span;
    dc_node_map prepared, expanded;
    dc_node_map spellings; /* from an expanded argument to the first way in which it was written */
} dc_preparer;

void dc_preparer_clear(dc_preparer *p);

/* Equals e wherever e is defined in the span. Logarithms and roots are split over primes and over
   factors of known sign, and rational multiples of pi leave the circular functions, but for
   cos(q pi) with 0 < q < 1/2. Arguments that expand alike are spelled alike. */
const dc_expr *dc_prepare(dc_preparer *p, const dc_expr *e);

/* What dc_prepare has made of e, or null if it has not seen e. */
const dc_expr *dc_prepared(const dc_preparer *p, const dc_expr *e);

/* e as a sum of monomials, but for products that would give too many. Calls are not entered. */
const dc_expr *dc_expand(dc_preparer *p, const dc_expr *e);

static inline bool dc_expr_is_call(const dc_expr *e, dc_function function)
{
    return e->kind == DC_EXPR_CALL && e->function == function;
}

/* Sets weight to the coefficient of a part in the sum e. The null part is 1. */
void dc_expr_weight(fmpq_t weight, const dc_expr *e, const dc_expr *part);

/* The parts of e as a sum, but for its number. */
static inline slong dc_part_count(const dc_expr *e)
{
    return e->kind == DC_EXPR_SUM || e->kind == DC_EXPR_NUMBER ? e->count : 1;
}

static inline const dc_expr *dc_part(const dc_expr *e, slong i)
{
    return e->kind == DC_EXPR_SUM ? e->operands[i].expr : e;
}

#endif
