/* The pool's inner workings, for the constructors and for differentiation. */
#ifndef DC_EXPR_POOL_H
#define DC_EXPR_POOL_H

#include "expr/expr.h"

/* A node under construction, with count operands of weight 1 and the number 0. */
dc_expr *dc_node_new(dc_expr_kind kind, slong count);

/* Takes over a finished node, and returns the pool's one node that equals it. */
const dc_expr *dc_pool_intern(dc_pool *pool, dc_expr *node);

/* Where the derivative of e is remembered. The address holds until the pool next grows. */
const dc_expr **dc_pool_derivative(dc_pool *pool, const dc_expr *e);

#endif
