/* The Wong sequence W_1 = ker E, W_(k+1) = {x : E x in A W_k} of a pencil modulo a prime.

   Its basis grows in strands, one from each basis vector of ker E, by one vector a level. A strand
   stops at level k in one of two ways. Either A x leaves the span of E and of the earlier strands:
   that is an infinite block of size k. Or its next vector would lie in W_k: that is a right
   minimal index k - 1. The same on the transposed pencil gives the left minimal indices. */
#ifndef DC_PENCIL_STAIRCASE_H
#define DC_PENCIL_STAIRCASE_H

#include "base/context.h"
#include "linalg/modular.h"

/* A pencil modulo a prime, by columns. */
typedef struct {
    nmod_t mod;
    slong rows;
    dc_modvecs e, a;
} dc_modular_pencil;

/* Initialises the transpose of (e, a) modulo the prime, whose chains are the left ones. Returns
   false if that divides a denominator; the pencil must be cleared all the same. */
bool dc_modular_pencil_init_left(dc_modular_pencil *pencil, const dc_sparse *e, const dc_sparse *a,
                                 ulong prime);
void dc_modular_pencil_init_transpose(dc_modular_pencil *transpose,
                                      const dc_modular_pencil *pencil);
void dc_modular_pencil_clear(dc_modular_pencil *pencil);

typedef struct {
    slong *nodes; /* its basis vectors, level by level */
    slong length;
    dc_modvec
        null; /* for a minimal index, the weights of a vector of W_length in ker A; else empty */
} dc_strand;

typedef struct {
    dc_modvecs basis;
    dc_modvecs images; /* A times each basis vector */
    dc_modvecs below;  /* for each basis vector w, the weights of an x with E w = A x */
    dc_strand *strands;
    slong strand_count;
    ulong signature; /* of the choices made */
    dc_accumulator sum;
} dc_staircase;

/* Initialises stairs, also on failure. */
dc_status dc_staircase_init(dc_staircase *stairs, const dc_modular_pencil *pencil,
                            dc_context *context);
void dc_staircase_clear(dc_staircase *stairs);

/* A chain is x_1, .., x_k with E x_1 = 0 and E x_(i+1) = A x_i. Appends the first `kept` vectors
   of the chain that ends in the strand's basis vector at a level. One level past the end of a
   minimal index's strand stands for its chain with A x_k = 0, where k is the strand's length.
   The first vectors of chains from different strands are independent, and so are all the vectors
   of the chains with A x_k = 0. */
void dc_staircase_chain(dc_modvecs *vectors, dc_staircase *stairs, const dc_strand *strand,
                        slong level, slong kept);

#endif
