/* Linear differential operators C_0 + C_1 D + C_2 D^2 + .., with D = d/dt, each kept as the matrix
   [C_0 C_1 C_2 ..]. The width is the number of columns of one coefficient. Sums, and products with
   a matrix on the left, are those of dense.h. */
#ifndef DC_LINALG_OPERATOR_H
#define DC_LINALG_OPERATOR_H

#include "linalg/dense.h"

/* D b */
const dc_mat *dc_operator_derive(dc_algebra *k, const dc_mat *b, slong width);

/* a b, which has the width of b. That of a is the number of rows of b. */
const dc_mat *dc_operator_compose(dc_algebra *k, const dc_mat *a, const dc_mat *b, slong width);

/* The number of coefficients, up to the last that is not zero. */
slong dc_operator_length(const dc_mat *a, slong width);

#endif
