/* What keeps a solution from going on, and how the user is told. */
#ifndef DC_REDUCE_OBSTACLE_H
#define DC_REDUCE_OBSTACLE_H

#include "reduce/motion.h"
#include "reduce/plan.h"

/* Adds the points of a closed span at which a motion, or the values that are reported of it, may
   not be defined. DC_OK proves that they are continuous before the first. */
dc_status dc_find_obstacles(dc_events *obstacles, const dc_motion *motion, const dc_map *values,
                            dc_span span, dc_context *context);

/* A time after start that is not after the event, or null if the event may be at start. */
const dc_expr *dc_time_before(dc_pool *pool, const dc_event *event, const dc_expr *start);

/* "x and y": a choice of unknowns that the equations leave free, or the first few. */
void dc_text_free_unknowns(dc_text *text, const dc_regime *regime, const dc_model *model);

/* Stops at the start of a piece on which there is no solution, or more than one. */
void dc_stop_if_ill_posed(dc_stop *stop, const dc_timeline *timeline, slong piece);

void dc_stop_at_start(dc_stop *stop, const dc_model *model, dc_truth consistent,
                      const char *remark);
void dc_stop_at_switch(dc_stop *stop, const dc_model *model, dc_crossing crossing,
                       const dc_expr *time);
void dc_stop_at_event(dc_stop *stop, const dc_model *model, const dc_event *event);

#endif
