/* The accumulated error, carried through a long chain of linear maps without wrapping.

   Bounding the error by a box after each of N maps can overestimate it exponentially in N. Here the
   maps are multiplied first, in a balanced tree, so that each contribution is boxed only about
   log N times. The maps may be singular or rectangular. Memory grows as log N. */
#ifndef DC_SOLVE_ERRORS_H
#define DC_SOLVE_ERRORS_H

#include "solve/bounds.h"

typedef struct dc_link dc_link;

/* Zero-initialise it: that is the error of a state with no components. */
typedef struct {
    dc_link *links;
    slong count;
} dc_errors;

void dc_errors_clear(dc_errors *errors);

/* The error e becomes A e + d, where |A - map| <= spread and |d| <= added, entry by entry. A null
   spread or added is 0. */
void dc_errors_map(dc_errors *errors, const acb_mat_t map, mag_srcptr spread, mag_srcptr added,
                   slong precision);

/* Bounds the components of the error, which has as many as the last map has rows. */
void dc_errors_bound(mag_ptr bound, const dc_errors *errors);

#endif
