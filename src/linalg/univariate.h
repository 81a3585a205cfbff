/* Matrices of rational functions in one atom of their field, handled as polynomial matrices. */
#ifndef DC_LINALG_UNIVARIATE_H
#define DC_LINALG_UNIVARIATE_H

#include "linalg/dense.h"

/* Whether a holds no atom but the given one. If that is -1, it becomes the first that is met. */
bool dc_mat_is_univariate(slong *atom, const dc_mat *a, const dc_field *field);

/* Sets the zero matrix c to a b. */
void dc_univariate_mul(dc_algebra *k, dc_mat *c, const dc_mat *a, const dc_mat *b, slong atom);

/* The inverse of a square matrix, or zero if it has none. */
dc_mat *dc_univariate_inverse(dc_algebra *k, const dc_mat *a, slong atom);

/* A polynomial matrix U of constant determinant, such that the first `rank` rows of U a are
   independent and the others are zero. The last rows of U are a basis of least degree of the left
   kernel, whose leading coefficients are independent too. */
dc_mat *dc_univariate_compress(dc_algebra *k, slong *rank, const dc_mat *a, slong atom);

#endif
