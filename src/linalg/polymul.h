/* Products of matrices over Z[t], and the evaluation modulo primes behind them. */
#ifndef DC_LINALG_POLYMUL_H
#define DC_LINALG_POLYMUL_H

#include "base/context.h"
#include "base/flint.h"

#include <flint/fmpz_poly_mat.h>

/* Sets product, which is neither factor, to a b. Zeros and short entries of b cost little. */
dc_status dc_polymat_mul(fmpz_poly_mat_t product, const fmpz_poly_mat_t a, const fmpz_poly_mat_t b,
                         dc_context *context);

/* The dot product of residues modulo one of the primes of dc_next_prime. */
ulong dc_dot(const ulong *x, const ulong *y, slong count, nmod_t mod);

/* Sets a square matrix to the map from a polynomial's values at as many distinct points to its
   coefficients. */
void dc_interpolation_map(nmod_mat_t map, const ulong *points);

#endif
