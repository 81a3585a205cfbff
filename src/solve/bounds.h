/* Vectors and matrices of upper bounds on absolute values. Matrices are stored by rows. */
#ifndef DC_SOLVE_BOUNDS_H
#define DC_SOLVE_BOUNDS_H

#include "base/flint.h"

/* count zeros, which may be none. */
mag_ptr dc_bounds_new(slong count);
void dc_bounds_free(mag_ptr bounds, slong count);

void dc_bounds_zero(mag_ptr bounds, slong count);
void dc_bounds_set(mag_ptr to, mag_srcptr from, slong count);
void dc_bounds_add(mag_ptr sum, mag_srcptr terms, slong count);
void dc_bounds_max(mag_t largest, mag_srcptr bounds, slong count);

/* sum += a b, where a is rows x inner and b is inner x columns. */
void dc_bounds_addmul(mag_ptr sum, mag_srcptr a, mag_srcptr b, slong rows, slong inner,
                      slong columns);

/* sum += a b c, for square matrices. */
void dc_bounds_add_product(mag_ptr sum, mag_srcptr a, mag_srcptr b, mag_srcptr c, slong size);

/* sum += |a|. */
void dc_bounds_add_sizes(mag_ptr sum, const acb_mat_t a);

/* The same if all entries of the square a are below 2^exponent. Returns whether they are. */
bool dc_bounds_absorb(mag_ptr sum, const arb_mat_t a, slong exponent);

/* A new matrix with the absolute values of a's entries. */
mag_ptr dc_bounds_of(const acb_mat_t a);

/* sum += |x|. */
void dc_bound_add_acb(mag_t sum, const acb_t x);

/* sum += the distance from x's midpoint to its farthest point. */
void dc_bound_add_radius(mag_t sum, const acb_t x);

/* About log2 |x|, at any magnitude; infinite for 0 and for infinity. Not a bound. */
double dc_bound_log2(const mag_t x);
double dc_log_size(const acb_t x);

#endif
