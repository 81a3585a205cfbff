/* Where functions of t vanish, and where they are not defined. */
#ifndef DC_EXPR_ZEROS_H
#define DC_EXPR_ZEROS_H

#include "expr/expr.h"

typedef struct {
    arb_struct where;     /* narrower than 1e-20 * max(1, |t|) if the point is proved */
    const dc_expr *exact; /* the point as a constant, where one is known; else null */
    bool proved;          /* if false, the ball is only a place that could not be cleared */
    bool opens_stretch;   /* of a pole: the function is not proved to be defined just after it */
} dc_point;

/* Ascending and disjoint. Zero-initialise it. */
typedef struct {
    dc_point *items;
    slong count;
} dc_points;

void dc_points_clear(dc_points *points);

/* Adds a copy of the point. Points that cannot be told apart become one, which is exact only if
   both are, and proved if it is narrow and one of them was. */
void dc_points_add(dc_points *points, dc_pool *pool, const dc_point *point);

/* Merges into points the zeros of e in the closed span. DC_OK proves that e has no others there.
   A time at which e is not defined may count, as 0 does for sin(t)/t. e holds no step or symbol.
   DC_UNDECIDED if e vanishes throughout, or its zeros in an unbounded span cannot be bounded. */
dc_status dc_expr_zeros(dc_points *points, dc_pool *pool, const dc_expr *e, dc_span span,
                        dc_context *context);

/* Merges into points the times in the closed span at which e, as written, stops being defined: a
   zero of a divisor or of a logarithm's argument, a pole of tan, the edge of a stretch where the
   argument of a root or logarithm is negative (the start of the span, if it is negative there).
   DC_OK proves that e is defined and continuous before the first of them, and from each that opens
   no stretch up to its next. e holds no step; parts of it that hold symbols are passed over. */
dc_status dc_expr_poles(dc_points *points, dc_pool *pool, const dc_expr *e, dc_span span,
                        dc_context *context);

#endif
