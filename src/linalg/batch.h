/* Elimination of dense rows over Q or Q(t). Pivots are chosen modulo a prime, and each result is
   one exact combination of the given rows, so nothing larger than the result is ever formed. */
#ifndef DC_LINALG_BATCH_H
#define DC_LINALG_BATCH_H

#include "linalg/polymat.h"
#include "linalg/rowspace.h"

/* As dc_rowspace_absorb, without a place or a budget, for a basis that only this function fills.
   Taken must not be null.

   The basis's rows are not in echelon form: they are polynomial multiples of the rows taken, in
   their order, or with shorten of their reduced forms if those are shorter. The rows not taken are
   scaled as well. Where all rows were finite and the basis's minor is non-zero, the block has its
   generic rank, and every scaling is by a unit. */
dc_status dc_batch_absorb(dc_rowspace *basis, dc_rows *rows, bool *taken, bool shorten);

/* The rows of a are independent in the given pivot columns, one for each row. Appends the last
   count rows of the reduced echelon form for these pivots to an empty basis.

   If the earlier rows are independent in their own pivots, they leave a Schur complement in the
   last ones. Where it is finite and the basis's minor is non-zero, it is invertible. */
dc_status dc_batch_solve(dc_rowspace *basis, const fmpz_poly_mat_t a, const slong *pivots,
                         slong count);

#endif
