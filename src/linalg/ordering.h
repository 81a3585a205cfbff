/* Pivot orders that keep an elimination sparse. They affect its speed, never its result's truth. */
#ifndef DC_LINALG_ORDERING_H
#define DC_LINALG_ORDERING_H

#include "base/context.h"
#include "linalg/modular.h"

typedef struct {
    slong vector;
    slong index; /* of the entry to pivot on; -1 for no preference */
} dc_choice;

/* Fills order with one choice for each of the vectors. The accumulator has their length, and
   scratch is an array of that length which is zero before and after. */
dc_status dc_order_pivots(dc_choice *order, const dc_modvecs *vectors, dc_accumulator *sum,
                          slong *scratch, dc_context *context);

#endif
