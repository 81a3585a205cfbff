/* Ranges of expressions by their two ends. A ball cannot tell [1, 1e100] from one that holds 0, so
   it cannot bound 1/(1 + exp(1000 t)) over a long time. */
#ifndef DC_EXPR_INTERVAL_H
#define DC_EXPR_INTERVAL_H

#include "expr/expr.h"

/* Both ends are finite, or else the low one is NaN, which every operation passes on. */
typedef struct {
    arf_t low, high;
} dc_interval;

void dc_interval_init(dc_interval *x);
void dc_interval_clear(dc_interval *x);
void dc_interval_set_arb(dc_interval *x, const arb_t ball, slong precision);

static inline bool dc_interval_is_finite(const dc_interval *x)
{
    return arf_is_finite(x->low);
}

/* Intersects x with a ball that holds the same range. */
void dc_interval_narrow(dc_interval *x, const arb_t ball, slong precision);

/* The range of a sum, product or call, from those of its operands. The argument of a root is taken
   to be non-negative wherever that is possible. */
void dc_interval_apply(dc_interval *y, const dc_expr *e, const dc_interval *const *operands,
                       slong precision);

#endif
