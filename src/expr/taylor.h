/* Taylor enclosures of many expressions at once. Parts that they share are computed once. */
#ifndef DC_EXPR_TAYLOR_H
#define DC_EXPR_TAYLOR_H

#include "expr/expr.h"

/* |f(middle + radius tau) - polynomial(tau)| <= remainder for all tau in [-1, 1], for some choice
   of coefficients in the polynomial's balls. */
typedef struct {
    arb_poly_struct polynomial;
    mag_struct remainder;
} dc_taylor_model;

typedef struct dc_taylor dc_taylor;

/* The expressions hold no step and no symbol. */
dc_taylor *dc_taylor_new(const dc_expr *const *expressions, slong count, slong precision);
void dc_taylor_free(dc_taylor *taylor);

/* Encloses each expression on the interval by a polynomial of at most the given degree. Where one
   is not smooth, or is too steep, the degree is lower, down to a bound on its range. Returns false
   if some expression has no finite bound.

   The caller must know that the argument of each root is non-negative on the interval. Balls cannot
   show that where it touches zero. */
bool dc_taylor_expand(dc_taylor *taylor, const arb_t middle, const arb_t radius, slong degree);

/* The enclosure of the expression at a position, until the next expansion. */
const dc_taylor_model *dc_taylor_result(const dc_taylor *taylor, slong position);

#endif
