/* Pencils with known Kronecker blocks, hidden by an exact change of basis. */
#ifndef TESTS_PLANT_H
#define TESTS_PLANT_H

#include "pencil/structure.h"

typedef enum {
    PLANT_FINITE,
    PLANT_INFINITE,
    PLANT_RIGHT,
    PLANT_LEFT
} plant_kind;

typedef struct {
    plant_kind kind;
    slong size;       /* of a Jordan block, or a minimal index */
    slong eigenvalue; /* of a finite block */
} plant_block;

typedef struct {
    ulong seed;
    bool singular;    /* plant_random draws right and left blocks too */
    slong scale_bits; /* rows, columns and drawn eigenvalues are scaled by up to 2^scale_bits */
    bool fractions;   /* rows and columns are divided by small numbers */
} plant_options;

typedef struct {
    dc_sparse e, a;
    dc_structure structure; /* the sizes only */
    fmpq_mat_t finite;      /* the Jordan matrix of the finite blocks */
} planted;

/* Each of these initialises its output. plant_random draws blocks of up to 5 rows and columns
   until the pencil has at least size rows or columns. */
void plant_blocks(planted *pencil, const plant_block *blocks, slong count, plant_options options);
void plant_random(planted *pencil, slong size, plant_options options);
void planted_clear(planted *pencil);

/* Initialises a sparse copy of a dense matrix. */
void sparse_from_dense(dc_sparse *a, const fmpq_mat_t dense);

#endif
