/* Sparse Gaussian elimination modulo a prime, on vectors that arrive in batches. Rational vectors
   that are independent modulo a prime are independent. */
#ifndef DC_LINALG_ECHELON_H
#define DC_LINALG_ECHELON_H

#include "base/context.h"
#include "base/heap.h"
#include "linalg/modular.h"

/* Vectors are numbered from 0 in the order in which they are offered. */
typedef struct {
    slong vector, index;
    ulong inverse;         /* of the entry at index, once the earlier pivots are eliminated */
    dc_modvec tail;        /* the other entries then */
    dc_modvec multipliers; /* by pivot: the multiples of reduced vectors that were added to it */
} dc_pivot;

typedef struct {
    dc_pivot *pivots;
    slong rank, offered;
    slong stored;    /* entries in all */
    ulong signature; /* a hash of the vectors that became pivots */
    slong *pivot_at; /* by index, counted from 1 */
    slong *scratch;
    dc_accumulator sum;
    dc_heap pending;
} dc_echelon;

void dc_echelon_init(dc_echelon *echelon, slong length, nmod_t mod);
void dc_echelon_clear(dc_echelon *echelon);

/* Offers the vectors of a batch. As many as can be become pivots; which ones is its own choice.
   Unless relations is null, one relation is appended to it for each vector: empty for a pivot,
   else weights, by vector number, of a combination that is zero. These are 1 for the vector
   itself, which comes last, and otherwise involve only pivots. */
dc_status dc_echelon_add(dc_modvecs *relations, dc_echelon *echelon, const dc_modvecs *batch,
                         dc_context *context);

#endif
