/* The Popov form of a matrix of polynomials. */
#ifndef DC_LINALG_POPOV_H
#define DC_LINALG_POPOV_H

#include "linalg/dense.h"

#include <flint/fmpz_poly_mat.h>

/* Roughly the products of machine words in p q. */
slong dc_product_work(const fmpz_poly_t p, const fmpz_poly_t q);

/* Brings the independent rows of m to Popov form by operations of constant determinant. Every term
   in the first `side` columns counts as greater than any other, so the rows that are not zero there
   are independent there. owner[j] becomes the row whose greatest term is in column j, or -1. */
void dc_popov_form(dc_algebra *k, fmpz_poly_mat_t m, slong *owner, slong side);

#endif
