/* Proofs about expressions: a zero by algebra, a non-zero by a ball. */
#ifndef DC_EXPR_DECIDE_H
#define DC_EXPR_DECIDE_H

#include "expr/expr.h"

/* DC_YES proves that e is zero wherever it is defined in the span, whatever its symbols are. DC_NO
   proves that it is defined and non-zero at some time in the span, whatever its symbols are. The
   span does not matter for a constant. e holds no step. */
dc_truth dc_expr_vanishes(dc_pool *pool, const dc_expr *e, dc_span span);

/* Sets sign to -1, 0 or 1, as the constant a is below, equal to or above the constant b. Returns
   false if that cannot be decided. */
bool dc_expr_compare(int *sign, dc_pool *pool, const dc_expr *a, const dc_expr *b);

/* The value of e at a constant time, or null unless e is proved to be defined there. Symbols stay,
   with their arguments at that time. */
const dc_expr *dc_expr_value(dc_pool *pool, const dc_expr *e, const dc_expr *time);

/* e in normal form if that is shorter, else e. A hidden rational number comes out as a number, and
   symbols that cancel are gone. Steps are kept as they are. */
const dc_expr *dc_expr_simplify(dc_pool *pool, const dc_expr *e);

/* e in normal form, which equals e wherever e is defined in the span; e itself if that is too
   large. */
const dc_expr *dc_expr_normal(dc_pool *pool, const dc_expr *e, dc_span span);

#endif
