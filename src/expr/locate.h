/* The methods behind expr/zeros.h. */
#ifndef DC_EXPR_LOCATE_H
#define DC_EXPR_LOCATE_H

#include "expr/range.h"
#include "expr/zeros.h"

enum {
    DC_POINT_BITS = 150 /* the relative accuracy that a zero is refined to */
};

/* Where zeros are sought, and where they go. */
typedef struct {
    dc_points *points;
    dc_pool *pool;
    dc_span span;
    dc_context *context;
} dc_locator;

/* points.c */

/* Adds the constant, if it is in the span. */
void dc_locate_exact(const dc_locator *locator, const dc_expr *time);

/* Adds a zero of f, if it is in the span. It lies in the ball, and is the only one in home. */
void dc_locate_isolated(const dc_locator *locator, const dc_expr *f, const arb_t ball,
                        const dc_hull *home);

void dc_locate_unproved(const dc_locator *locator, const arb_t ball);

/* Whether f is proved to be defined and 0 at the constant time. */
bool dc_is_zero_at(dc_pool *pool, const dc_expr *f, const dc_expr *time);

/* Whether the constant is proved to lie in the interval. */
bool dc_hull_holds(const dc_hull *interval, const dc_expr *time);

/* roots.c */

/* Sets p to a multiple of e, if e is written as a sum of powers of t. */
bool dc_expr_polynomial(fmpz_poly_t p, const dc_expr *e);
dc_status dc_locate_roots(const dc_locator *locator, const fmpz_poly_t p);

/* search.c */

/* Finds the zeros of f by bisection. */
dc_status dc_locate_by_search(const dc_locator *locator, const dc_expr *f);

/* guess.c */

/* A simple constant near the interval at which f is proved to be 0, other than the known one; or
   null. */
const dc_expr *dc_guess_zero(const dc_locator *locator, const dc_expr *f, const dc_hull *interval,
                             const dc_expr *known, slong precision);

/* tail.c */

/* Sets end to a time after which f has no zero, if one is found. */
bool dc_bound_zeros(arf_t end, dc_pool *pool, const dc_expr *f, const arf_t start);

#endif
