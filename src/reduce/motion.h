/* What a chart says for one right-hand side, and how a solution passes from one to the next. */
#ifndef DC_REDUCE_MOTION_H
#define DC_REDUCE_MOTION_H

#include "reduce/map.h"
#include "reduce/timeline.h"

/* The states z are the unknowns that the chart does not determine, in their order. */
typedef struct {
    const dc_timeline *timeline;
    slong piece;
    const dc_regime *regime;
    const dc_chart *chart;
    const dc_expr **f; /* as it reads on the piece */
    slong *states;     /* by state: its unknown */
    dc_map values;     /* z -> x */
    dc_map field;      /* z -> z'; with free functions it has no rows */
} dc_motion;

void dc_motion_init(dc_motion *motion, const dc_timeline *timeline, slong piece,
                    const dc_chart *chart);
void dc_motion_clear(dc_motion *motion);

/* Initialises the map from z to the given nodes, each a derivative of an unknown at t. Returns
   false if one of them is beyond the first-order system and there are free functions. */
bool dc_motion_quantities(dc_map *map, const dc_motion *motion, const dc_expr *const *symbols,
                          slong count);

/* Adds the derivatives of f that the motion draws on. */
void dc_motion_inputs(dc_nodes *used, const dc_motion *motion);

typedef enum {
    DC_CROSSING_SMOOTH,   /* every solution goes on, in exactly one way but for free functions */
    DC_CROSSING_ONE_WAY,  /* so it does, but the counts change or solutions merge */
    DC_CROSSING_IMPULSE,  /* none goes on without an impulse */
    DC_CROSSING_SINGULAR, /* only those go on whose state meets a further condition */
    DC_CROSSING_UNDECIDED
} dc_crossing;

/* Decides how solutions pass a constant time at which one motion ends and the next begins. If they
   all go on, entry maps the one's state to the other's. If only some do, it maps that state to
   what must be zero for this. Clear entry after any status. */
dc_status dc_motion_cross(dc_crossing *crossing, dc_map *entry, const dc_motion *before,
                          const dc_motion *after, const dc_expr *time, dc_context *context);

#endif
