/* The blocks of the Kronecker form, in the shapes and order of Hossain and Rahman, "Linear
   differential algebraic equations with constant coefficients", Theorem 4.A. */
#ifndef DC_PENCIL_BLOCKS_H
#define DC_PENCIL_BLOCKS_H

#include "pencil/spectrum.h"

/* In diagonal order, with the block's E and A. */
typedef enum {
    DC_RIGHT_BLOCK,   /* [0 I], [I 0] */
    DC_LEFT_BLOCK,    /* [I; 0], [0; I] */
    DC_FINITE_BLOCK,  /* I, and ones above the diagonal with -(factor - s^d) in each d-th row */
    DC_INFINITE_BLOCK /* ones above the diagonal, I */
} dc_block_kind;

typedef struct {
    dc_block_kind kind;
    slong size;                   /* the minimal index, or the size of the Jordan block over C */
    const dc_eigenfactor *factor; /* of a finite block */
    slong row, column;            /* where it starts */
    slong rows, columns;
} dc_block;

/* Release the items with flint_free. */
typedef struct {
    dc_block *items;
    slong count;
} dc_blocks;

/* Within a kind or a factor, the sizes descend. The blocks borrow from the spectrum. */
dc_blocks dc_blocks_list(const dc_structure *structure, const dc_spectrum *spectrum);

/* Initialises the block's own E and A. */
void dc_block_pair(fmpq_mat_t e, fmpq_mat_t a, const dc_block *block);

#endif
