/* Linear systems over Q(t), at a cost that depends on the size of the solution and not on that of
   the determinant. */
#ifndef DC_LINALG_QUOTIENT_H
#define DC_LINALG_QUOTIENT_H

#include "linalg/polymat.h"

/* Sets x and a non-zero d so that x b = d a, for a square b that is known to be non-singular.
   DC_OK proves the identity. */
dc_status dc_polymat_quotient(fmpz_poly_mat_t x, fmpz_poly_t d, const fmpz_poly_mat_t a,
                              const fmpz_poly_mat_t b, dc_context *context);

#endif
