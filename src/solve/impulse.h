/* A switch that only some states pass without an impulse. */
#ifndef DC_SOLVE_IMPULSE_H
#define DC_SOLVE_IMPULSE_H

#include "reduce/plan.h"

/* Integrates a plan whose `impulse` has rows up to its stop. True proves that every solution holds
   an impulse there. False proves nothing, since a ball cannot show that a value is zero. */
bool dc_prove_impulse(const dc_plan *plan, double log_tolerance, dc_pool *pool,
                      dc_context *context);

#endif
