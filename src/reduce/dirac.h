/* Solutions of the homogeneous system that are born at one point: zero before it, a sum of Dirac's
   delta and its derivatives at it, and smooth after it. A regularising operator turns the system
   into z' = M z, y = C z with finite coefficients, which has none. So one such solution proves the
   point singular. */
#ifndef DC_REDUCE_DIRAC_H
#define DC_REDUCE_DIRAC_H

#include "linalg/rowspace.h"
#include "reduce/system.h"

/* Sets found if there is one whose free functions are zero, with derivatives of order below terms.
   The bases are a chart's, with C and M finite at the place of their elimination. DC_UNDECIDED if
   the coefficients are not proved smooth enough there. */
dc_status dc_find_dirac_solution(bool *found, const dc_system *system, const dc_rowspace *algebraic,
                                 const dc_rowspace *differential, slong terms);

#endif
