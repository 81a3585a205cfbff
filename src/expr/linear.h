/* Splitting an expression into a linear combination of symbols and a rest. */
#ifndef DC_EXPR_LINEAR_H
#define DC_EXPR_LINEAR_H

#include "expr/expr.h"

typedef struct {
    const dc_expr *symbol, *coefficient;
} dc_linear_term;

/* The sum of coefficient * symbol, and the rest. Each symbol node stands once, and no coefficient
   is the number 0. */
typedef struct {
    dc_linear_term *terms;
    slong count;
    const dc_expr *rest;
} dc_linear;

/* Splits e by the symbols of one role. The coefficients are free of them, and so is the rest if e
   is written as a linear function of them. */
void dc_linear_init(dc_linear *form, dc_pool *pool, const dc_expr *e, dc_dependence role);
void dc_linear_clear(dc_linear *form);

#endif
