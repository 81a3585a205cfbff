/* The finite part of a pencil, with its witness. */
#ifndef DC_PENCIL_FINITE_H
#define DC_PENCIL_FINITE_H

#include "pencil/structure.h"

/* The rows of basis are the vectors of the closed right chains and then finite_size more, v_i;
   they are independent modulo the prime. A v_i is E times their combination with row i of map.
   The last finite_size columns of map are then similar to the finite part. */
typedef struct {
    dc_sparse basis, map;
    ulong prime;
} dc_finite_witness;

void dc_finite_witness_clear(dc_finite_witness *witness);

/* Initialises witness, also on failure. The structure has a finite part. DC_LIMIT once about
   `budget` residues, over all primes, have not been enough. */
dc_status dc_finite_witness_init(dc_finite_witness *witness, const dc_sparse *e, const dc_sparse *a,
                                 const dc_structure *structure, slong budget, dc_context *context);

/* dc_finite_part with such a budget. A small finite part of a large model is a Schur complement,
   whose numbers can be as long as the model. */
dc_status dc_finite_part_within(fmpq_mat_t finite, const dc_sparse *e, const dc_sparse *a,
                                const dc_structure *structure, slong budget, dc_context *context);

#endif
