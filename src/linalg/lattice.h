/* Short integer vectors in a rational subspace. */
#ifndef DC_LINALG_LATTICE_H
#define DC_LINALG_LATTICE_H

#include "base/flint.h"

/* Whether a lattice of this rank, in vectors of this length and with entries of about this many
   bits, is reduced within about a second. */
bool dc_lattice_is_small(slong rank, slong length, slong bits);

/* Initialises the rows of basis to a Z-basis of all integer vectors in the row space of span.
   Some columns of span must make up an identity matrix, as in a reduced echelon form. */
void dc_lattice_init(fmpz_mat_t basis, const fmpq_mat_t span);

/* LLL-reduces independent rows, and sorts them by length. */
void dc_lattice_reduce(fmpz_mat_t basis);

/* Scales a vector to coprime integers, the first non-zero one positive. A zero vector stays. */
void dc_make_primitive(fmpz *integers, const fmpq *vector, slong length);

#endif
