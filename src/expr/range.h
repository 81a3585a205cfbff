/* Bounds on an expression over an interval that may be wide or unbounded, and on which the
   expression need not be defined throughout. A ball can express neither. */
#ifndef DC_EXPR_RANGE_H
#define DC_EXPR_RANGE_H

#include "expr/expr.h"

typedef struct {
    arf_t low, high; /* may be infinite */
    bool partial;    /* if false, the function is proved to be defined on the whole interval */
    bool empty;      /* if true, it is proved to be defined nowhere on it */
} dc_hull;

void dc_hull_init(dc_hull *x);
void dc_hull_clear(dc_hull *x);
void dc_hull_set_ball(dc_hull *x, const arb_t ball, slong precision);

void dc_hull_get_ball(arb_t ball, const dc_hull *x, slong precision);

/* An interval that holds the span. A null start is minus infinity. */
void dc_hull_set_span(dc_hull *x, dc_span span, slong precision);

/* Bounds e wherever it is defined for t in times, whatever its symbols are. */
void dc_expr_range(dc_hull *y, const dc_expr *e, const dc_hull *times, slong precision);

/* 1 or -1 if all of x has that sign, else 0. */
int dc_hull_sign(const dc_hull *x);

/* 1 if e is proved >= 0 wherever it is defined in the span, -1 if it is proved <= 0, else 0. */
int dc_expr_weak_sign(dc_pool *pool, const dc_expr *e, dc_span span);

#endif
