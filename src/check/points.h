/* Where the ranks hold: the points and the intervals that a certificate claims. */
#ifndef DC_CHECK_POINTS_H
#define DC_CHECK_POINTS_H

#include "check/scope.h"

typedef enum {
    DC_CLAIM_SINGULAR,
    DC_CLAIM_RANK_CHANGE,
    DC_CLAIM_UNDECIDED,
    DC_CLAIM_KINDS
} dc_claim_kind;

typedef struct {
    arb_struct lower, upper;
    arb_struct time; /* the first that was found in it, if it is occupied */
    dc_claim_kind kind;
    bool occupied;
    bool proved;    /* it holds a singular point */
    bool plausible; /* the witnesses neither prove nor refute it */
} dc_claimed_point;

/* Ascending and disjoint. Zero-initialise it. */
typedef struct {
    dc_claimed_point *items;
    slong count;
} dc_claimed_points;

void dc_get_points(dc_claimed_points *points, dc_checker *c, const json_t *claims);
void dc_claimed_points_clear(dc_claimed_points *points);

/* Requires that the points hold every time of a regime at which a rank may change or that may be
   singular, given its transformations' ranks and its charts. */
void dc_check_points(dc_claimed_points *points, dc_scope *s, const dc_ranks *ranks, slong count,
                     const json_t *charts);

/* These come after all regimes, of which number k runs from times[k] to times[k + 1]. */

/* Requires that no point is refuted, and adds what is proved to derived and verified. */
void dc_confirm_points(json_t *derived, dc_strings *verified, dc_checker *c,
                       const dc_claimed_points *points, const json_t *claims,
                       const dc_expr *const *times, slong regimes);

/* Requires that the intervals are those into which the points and the times cut the span, and that
   each has the values of its regime, which are given as an array of objects. */
void dc_check_intervals(dc_checker *c, const json_t *intervals, dc_claimed_points *points,
                        const dc_expr *const *times, const json_t *values);

#endif
