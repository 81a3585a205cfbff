/* Row compression for functions among which there is no division with remainder. */
#ifndef DC_LINALG_ROTATE_H
#define DC_LINALG_ROTATE_H

#include "expr/place.h"
#include "linalg/dense.h"

/* An invertible U such that the first `rank` rows of U a are independent and the others are zero.
   It prefers pivots without a zero on the span, common factors of their columns aside. Where there
   is none, it rotates two rows into each other; if that is not allowed, the result is null. */
dc_mat *dc_compress_by_pivots(dc_algebra *k, slong *rank, const dc_mat *a, bool may_rotate);

/* dc_places_find on the algebra's span, given up if it takes long. Returns whether it succeeded. */
bool dc_places_find_briefly(dc_places *places, dc_algebra *k, const dc_divisor *divisor);

#endif
