/* Elimination modulo a prime in the natural order of the columns. It keeps a band narrow, and the
   free columns are the last possible ones, so the caller decides how a kernel is parametrised. */
#ifndef DC_LINALG_BAND_H
#define DC_LINALG_BAND_H

#include "base/context.h"
#include "linalg/sparse.h"

typedef struct dc_band_pivot dc_band_pivot;

typedef struct {
    nmod_t mod;
    slong columns, rank;
    dc_band_pivot *pivots; /* in order of arrival */
    slong *pivot_in;       /* by column; -1 for a free one */
} dc_band;

/* The prime is below 2^63. */
void dc_band_init(dc_band *band, slong columns, ulong prime);
void dc_band_clear(dc_band *band);

/* Adds a row of residues if it is independent of those so far, and tells whether it is. */
bool dc_band_add(dc_band *band, const ulong *row);

/* Forgets all but the first rows. */
void dc_band_truncate(dc_band *band, slong rank);

/* Adds all rows of a matrix of integers to an empty band. */
dc_status dc_band_factor(dc_band *band, const dc_sparse *matrix, dc_context *context);

/* Whether a matrix of integers times the vector is zero. */
bool dc_band_annihilates(const dc_sparse *matrix, const fmpz *vector);

/* The kernel vector that is 1 in one free column and 0 in the others, modulo the prime. */
void dc_band_kernel_residues(ulong *vector, const dc_band *band, slong free_column);

/* The same over Q, for the matrix that was factored. DC_OK proves that it is in the kernel.
   DC_UNDECIDED means that the prime has lowered the rank, and DC_LIMIT that numerators or
   denominators have more than most_bits bits. */
dc_status dc_band_kernel_vector(fmpq *vector, const dc_band *band, const dc_sparse *matrix,
                                slong free_column, slong most_bits, dc_context *context);

#endif
