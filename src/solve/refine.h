/* Passes at rising order and precision, until the tolerance is met. */
#ifndef DC_SOLVE_REFINE_H
#define DC_SOLVE_REFINE_H

#include "solve/pass.h"

/* Fills in the rows of the targets, which ascend and are at least one, and the solution's steps. If
   a target is not reached or misses the tolerance, sets the solution's stop. */
void dc_refine(dc_solution *solution, const dc_plan *plan, const dc_target *targets, slong count,
               double log_tolerance, dc_pool *pool, dc_context *context);

#endif
