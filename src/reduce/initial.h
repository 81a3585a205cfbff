/* From the initial values that a model gives to the initial state. */
#ifndef DC_REDUCE_INITIAL_H
#define DC_REDUCE_INITIAL_H

#include "reduce/motion.h"

typedef struct {
    dc_truth consistent; /* of the values as given; DC_YES if there are none */
    bool usable; /* they are consistent, or projected, or intervals that may hold consistent values
                  */
    /* From a box [-1, 1]^k to the state. Its image holds every consistent state that the values
       allow, or their projection. */
    dc_map state;
    char *remark;       /* the violated constraint, or why consistency is undecided or partial */
    dc_strings missing; /* the unknowns that still need a value */
} dc_initial;

/* The motion is that at the model's start. With project, inconsistent values are moved to the
   nearest consistent ones. Clear the result after any status. */
dc_status dc_initial_init(dc_initial *initial, const dc_motion *motion, bool project,
                          dc_context *context);
void dc_initial_clear(dc_initial *initial);

#endif
