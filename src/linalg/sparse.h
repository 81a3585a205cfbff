/* Sparse rational matrices, stored by rows. */
#ifndef DC_LINALG_SPARSE_H
#define DC_LINALG_SPARSE_H

#include "base/flint.h"

typedef struct {
    slong column;
    fmpq value;
} dc_entry;

/* Non-zero entries in ascending columns. */
typedef struct {
    dc_entry *entries;
    slong count;
} dc_sparse_row;

typedef struct {
    slong rows, columns;
    dc_sparse_row *row;
} dc_sparse;

/* The zero matrix. */
void dc_sparse_init(dc_sparse *a, slong rows, slong columns);
void dc_sparse_clear(dc_sparse *a);

/* Sets an entry to the right of all others in its row. A zero is not stored. */
void dc_sparse_append(dc_sparse *a, slong row, slong column, const fmpq_t value);

/* Each of these initialises its output. */
void dc_sparse_init_transpose(dc_sparse *transpose, const dc_sparse *a);
void dc_dense_init_sparse(fmpq_mat_t dense, const dc_sparse *a);

#endif
