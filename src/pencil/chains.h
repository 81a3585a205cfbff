/* Exact chains of a pencil: x_1, .., x_k with E x_1 = 0 and E x_(i+1) = A x_i. Left chains are
   those of the transposed pencil. docs/certificate.md shows what they prove. */
#ifndef DC_PENCIL_CHAINS_H
#define DC_PENCIL_CHAINS_H

#include "linalg/sparse.h"

typedef struct {
    slong first, length; /* among the vectors */
    bool closed;         /* A x_k = 0 too, so that k - 1 is a minimal index */
} dc_chain;

/* Zero-initialise it. */
typedef struct {
    dc_chain *items;
    slong count;
    dc_sparse vectors; /* as rows, chain after chain */
} dc_chains;

void dc_chains_clear(dc_chains *chains);

/* Whether these are left chains of (e, a). If so, initialises tips with a row x_k' A for each. */
bool dc_chains_hold(dc_sparse *tips, const dc_chains *chains, const dc_sparse *e,
                    const dc_sparse *a);

/* Whether every vector of the chains that are not closed is orthogonal to every tip. */
bool dc_chains_orthogonal(const dc_chains *chains, const dc_sparse *tips);

#endif
