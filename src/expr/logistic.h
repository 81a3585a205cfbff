/* Quotients of steep exponentials, such as sinh(1000 t) / cosh(1000 t). Their two parts can be
   enclosed only over a very short time, even where the quotient is all but constant. */
#ifndef DC_EXPR_LOGISTIC_H
#define DC_EXPR_LOGISTIC_H

#include "expr/expr.h"

/* The same function on the same domain, with each (p exp(a) + q exp(b)) / (v exp(a) + w exp(b))
   written as p / (v + w exp(b - a)) + q / (w + v exp(a - b)). */
const dc_expr *dc_expr_logistic(dc_pool *pool, const dc_expr *e);

#endif
