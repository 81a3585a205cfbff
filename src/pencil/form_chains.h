/* The columns of Q, block by block.

   A chain for a canonical block (E0, A0) is a matrix X with E X = W E0 and A X = W A0 for some W.
   The chains of a block form a vector space. Take the right blocks from the shortest on, then the
   others from the longest on, the left ones last. Then the earlier columns span a deflating
   subspace, and modulo that, a chain is independent and splits off iff its first column is not
   zero. So any chain with a new first column will do, and a short one is taken. */
#ifndef DC_PENCIL_FORM_CHAINS_H
#define DC_PENCIL_FORM_CHAINS_H

#include "linalg/band.h"

typedef struct {
    fmpz_mat_t e, a; /* the pencil, its rows and columns scaled to coprime integers */
    fmpz *scales;    /* what its columns were divided by */
    dc_band taken;   /* the columns so far, in the scaled coordinates */
} dc_chain_search;

/* The pencil has at least one column. */
void dc_chain_search_init(dc_chain_search *search, const fmpq_mat_t e, const fmpq_mat_t a,
                          ulong prime);
void dc_chain_search_clear(dc_chain_search *search);

/* Sets each row of chains to a chain for the block, column after column, in coprime integers.
   DC_UNDECIDED means that the prime was unlucky. */
dc_status dc_block_chains(fmpz_mat_t chains, dc_chain_search *search, const fmpq_mat_t block_e,
                          const fmpq_mat_t block_a, dc_context *context);

/* Column `row` of W is E times column j of X, or A times it. Returns j and sets by_a. */
slong dc_chain_source(bool *by_a, const fmpq_mat_t block_e, const fmpq_mat_t block_a, slong row);

#endif
