/* Row compression for functions among which there is no division with remainder. */
#ifndef DC_LINALG_ROTATE_H
#define DC_LINALG_ROTATE_H

#include "linalg/dense.h"

/* An invertible U such that the first `rank` rows of U a are independent and the others are zero.
   Its pivots have no zero on the span, common factors of their columns aside. Where there is no
   such pivot, two rows are rotated into each other; if that is not allowed, the result is null. */
dc_mat *dc_compress_by_pivots(dc_algebra *k, slong *rank, const dc_mat *a, bool may_rotate);

#endif
