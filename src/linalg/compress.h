/* Kernels, complements and inverses of matrices of functions, without needless poles.

   Ranks are those over the field, and are proved. For rational functions of t, every
   transformation is a polynomial matrix of constant determinant, so a basis keeps its rank at
   every t. For other functions that is an aim only: callers find the poles of what they use. */
#ifndef DC_LINALG_COMPRESS_H
#define DC_LINALG_COMPRESS_H

#include "linalg/dense.h"

/* [image; kernel] is square and invertible, image a has full row rank, and kernel a = 0. */
typedef struct {
    const dc_mat *image, *kernel;
} dc_compression;

dc_compression dc_mat_compress(dc_algebra *k, const dc_mat *a);

/* Columns that are a basis of the right kernel. */
const dc_mat *dc_mat_kernel(dc_algebra *k, const dc_mat *a);

/* Columns that complete those of basis, which lie in the right kernel of a, to a basis of it. */
const dc_mat *dc_mat_complete(dc_algebra *k, const dc_mat *basis, const dc_mat *a);

/* X with X a = I, or a X = I, confirmed by multiplication. DC_UNDECIDED if none is found. */
const dc_mat *dc_mat_left_inverse(dc_algebra *k, const dc_mat *a);
const dc_mat *dc_mat_right_inverse(dc_algebra *k, const dc_mat *a);

/* X with a X a = a. Where a and X are finite, the rank of a is that over the field. */
const dc_mat *dc_mat_semi_inverse(dc_algebra *k, const dc_mat *a);

/* Lemma 2.7 of Ha, Mehrmann and Steinbrecher, "Analysis of linear variable coefficient delay
   differential-algebraic equations": [S; Z1] is invertible, Z1 P + Z2 Q = 0, and the rows of S P
   are independent modulo those of Q. */
typedef struct {
    const dc_mat *s, *z1, *z2;
} dc_redundancy;

dc_redundancy dc_mat_redundancy(dc_algebra *k, const dc_mat *p, const dc_mat *q);

#endif
