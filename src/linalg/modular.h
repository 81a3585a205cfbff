/* Sparse vectors and matrices modulo a prime. */
#ifndef DC_LINALG_MODULAR_H
#define DC_LINALG_MODULAR_H

#include "linalg/sparse.h"

/* The primes used, in turn: dc_next_prime(0) is the first. All lie just above 2^52, so that 2^23
   products of residues add up within 128 bits. */
ulong dc_next_prime(ulong previous);

typedef struct {
    slong index;
    ulong value;
} dc_residue;

/* Non-zero residues, in no particular order. */
typedef struct {
    dc_residue *items;
    slong count;
} dc_modvec;

/* A list of vectors, which grows by dc_append. Zero-initialise it. */
typedef struct {
    dc_modvec *items;
    slong count;
} dc_modvecs;

void dc_modvec_clear(dc_modvec *vector);
void dc_modvecs_clear(dc_modvecs *list);
dc_modvec dc_modvec_copy(const dc_modvec *vector);
void dc_modvec_sort(dc_modvec *vector);

/* The entries of first, and those of second with offset added to their indices. */
dc_modvec dc_modvec_join(const dc_modvec *first, const dc_modvec *second, slong offset);

/* Appends a vector, which the list then owns. */
void dc_modvecs_push(dc_modvecs *list, dc_modvec vector);

/* Appends the rows of a. Returns false if the prime divides a denominator. */
bool dc_modvecs_reduce(dc_modvecs *rows, const dc_sparse *a, nmod_t mod);

/* The columns of a matrix with the given rows, each of that length. This list cannot grow. */
dc_modvecs dc_modvecs_transpose(const dc_modvecs *rows, slong length);

__extension__ typedef unsigned __int128 dc_wide;

/* A sum of vectors, at a cost that depends on their entries and not on their length. */
typedef struct {
    nmod_t mod;
    dc_wide *sums; /* unreduced, so non-zero exactly at the touched indices */
    slong *touched;
    slong count;
} dc_accumulator;

void dc_accumulator_init(dc_accumulator *sum, slong length, nmod_t mod);
void dc_accumulator_clear(dc_accumulator *sum);

/* Adds factor times vector. The factor is a non-zero residue. */
void dc_accumulator_add(dc_accumulator *sum, const dc_modvec *vector, ulong factor);

/* Gives one entry and sets it to zero. Nothing may be added to it before the next take. */
ulong dc_accumulator_extract(dc_accumulator *sum, slong index);

/* Gives the sum, and starts the next. */
dc_modvec dc_accumulator_take(dc_accumulator *sum);

/* The combination of the vectors in a list with the given weights. */
dc_modvec dc_modvecs_combine(const dc_modvecs *list, const dc_modvec *weights, dc_accumulator *sum);

/* That combination, of the given length, for each vector of weights: a product of matrices. */
dc_modvecs dc_modvecs_product(const dc_modvecs *weights, const dc_modvecs *list, slong length,
                              nmod_t mod);

#endif
