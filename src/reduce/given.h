/* The values that a model gives at its start, as the parts of reduce/initial.h share them. */
#ifndef DC_REDUCE_GIVEN_H
#define DC_REDUCE_GIVEN_H

#include "reduce/motion.h"

/* Points, then intervals; all these must be met. Then the history's values, which only fill in what
   is still free. */
typedef struct {
    dc_pool *pool;
    dc_range *items;
    slong count, binding;
    dc_map at_start; /* from the state to the quantities that the items give values for */
    dc_inverse inverse;
} dc_given;

/* DC_UNDECIDED if a quantity has no value at the start. Clear the result after any status. */
dc_status dc_given_init(dc_given *given, const dc_motion *motion, dc_context *context);
void dc_given_clear(dc_given *given);

static inline bool dc_range_is_point(const dc_range *range)
{
    return range->lower == range->upper;
}

/* Initialises the map from a box [-1, 1]^k, one side to each interval in turn, to the values. */
void dc_given_values(dc_map *values, const dc_given *given);

/* A new string that says which constraint a dependent item violates. */
char *dc_given_violation(const dc_given *given, slong item, const dc_motion *motion);

/* "x = 1, y in [0.9, 1.1]": the binding items, with the given values for them. */
void dc_text_given(dc_text *text, const dc_given *given, const dc_map *values);

#endif
