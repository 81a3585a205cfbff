/* A reduced system solved for some of its unknowns, and the points at which that breaks down.

   With the unknowns split into determined ones y and states z, a chart is
       y = C z + H f,    z' = M z + L f,
   for differential operators H and L. (With free functions, only some states have an equation, and
   it may hold the others' derivatives.) Where these coefficients are finite, the chart has the
   same solutions as the system, and gives a left regularising operator. */
#ifndef DC_REDUCE_CHART_H
#define DC_REDUCE_CHART_H

#include "reduce/reduction.h"

typedef struct {
    dc_rows algebraic, differential; /* each with a 1 at its own unknown, where the others have 0 */
    slong *determined, *driven;      /* by row of each: that unknown */
    bool *kept;      /* by equation: the d equations that the differential rows come from */
    dc_scalar minor; /* where it is finite and non-zero, these and the algebraic rows suffice */
    bool has_dirac;  /* a solution is born at the chart's place, so no condition removes its pole */
} dc_chart;

/* If place is not null, chooses the states so that C is finite there, and uses the conditions on f
   to remove poles there. Clear the chart after any status. */
dc_status dc_chart_init(dc_chart *chart, const dc_system *system, const dc_reduction *reduction,
                        const dc_place *place, dc_context *context);
void dc_chart_clear(dc_chart *chart, const dc_system *system);

/* Adds the denominators of all coefficients. */
void dc_chart_poles(dc_divisor *poles, const dc_chart *chart, const dc_system *system);

typedef enum {
    DC_CHART_FINITE,   /* the point is not singular */
    DC_CHART_SINGULAR, /* no chart is finite there */
    DC_CHART_UNFIT     /* this chart tells nothing */
} dc_chart_verdict;

/* What a chart proves of a place. It is local if it was made for that place. */
dc_chart_verdict dc_chart_judge(const dc_chart *chart, bool local, const dc_place *place,
                                const dc_system *system, const dc_reduction *reduction);

#endif
