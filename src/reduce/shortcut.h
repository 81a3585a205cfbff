/* What arithmetic modulo primes saves on a dense system over Q or Q(t). */
#ifndef DC_REDUCE_SHORTCUT_H
#define DC_REDUCE_SHORTCUT_H

#include "reduce/reduction.h"

/* Whether the system is one for linalg/batch.h, and for the functions here. These keep no
   budget, so a system that has one is not. */
bool dc_system_is_dense(const dc_system *system);

/* True proves that no rank of the reduction changes at any root of the place's prime at which the
   coefficients are finite. False proves nothing. */
bool dc_ranks_persist(const dc_system *system, const dc_reduction *reduction,
                      const dc_place *place);

/* Fills the two empty bases of a chart, and sets kept; differential's minor is the chart's. The
   states are only likely to suit the place of the bases' elimination. If no states are found,
   leaves everything as it is and found false. */
dc_status dc_dense_chart(bool *found, dc_rowspace *algebraic, dc_rowspace *differential, bool *kept,
                         const dc_system *system, const dc_reduction *reduction);

#endif
