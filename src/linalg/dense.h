/* Dense matrices over a field of functions.

   Every matrix belongs to the algebra that made it, and lives as long, so formulas can be nested.
   The first failure stays in the algebra's status. After it every operation returns at once, with
   a matrix that may be passed on but whose shape and entries mean nothing. */
#ifndef DC_LINALG_DENSE_H
#define DC_LINALG_DENSE_H

#include "linalg/row.h"

typedef struct {
    slong rows, columns;
    dc_scalar entries[];
} dc_mat;

/* Set the first three members and zero the rest. */
typedef struct {
    dc_field *field;
    dc_span span;
    dc_context *context;
    dc_status status;
    bool any_pivot;     /* may be set, to accept pivots with zeros rather than rotate rows */
    bool rotated;       /* whether rows were rotated, which doubles their degrees */
    slong work, stored; /* machine words multiplied, and kept */
    dc_mat **matrices;
    slong count;
} dc_algebra;

/* Releases the matrices and the field. */
void dc_algebra_clear(dc_algebra *k);

/* Counts work against the limit and reports progress. Returns whether the status is still DC_OK. */
bool dc_algebra_spend(dc_algebra *k, slong work);

/* x += a b, as counted work. */
void dc_algebra_addmul(dc_algebra *k, dc_scalar *x, const dc_scalar *a, const dc_scalar *b);

/* Records a failure, unless there has been one. */
void dc_algebra_fail(dc_algebra *k, dc_status status, const char *reason);

static inline const dc_scalar *dc_mat_get(const dc_mat *a, slong row, slong column)
{
    return &a->entries[row * a->columns + column];
}

static inline dc_scalar *dc_mat_entry(dc_mat *a, slong row, slong column)
{
    return &a->entries[row * a->columns + column];
}

dc_mat *dc_mat_zero(dc_algebra *k, slong rows, slong columns);
dc_mat *dc_mat_identity(dc_algebra *k, slong size);

/* The block with the given corner and size. What lies outside a is zero. */
dc_mat *dc_mat_block(dc_algebra *k, const dc_mat *a, slong row, slong column, slong rows,
                     slong columns);
dc_mat *dc_mat_rows(dc_algebra *k, const dc_mat *a, slong first, slong count);
dc_mat *dc_mat_columns(dc_algebra *k, const dc_mat *a, slong first, slong count);

/* Copies a block into a, with its corner at the given entry. */
void dc_mat_place(dc_algebra *k, dc_mat *a, slong row, slong column, const dc_mat *block);

/* [a b] and [a; b]. In these and in sums, the smaller operand is padded with zeros. */
dc_mat *dc_mat_beside(dc_algebra *k, const dc_mat *a, const dc_mat *b);
dc_mat *dc_mat_above(dc_algebra *k, const dc_mat *a, const dc_mat *b);
dc_mat *dc_mat_add(dc_algebra *k, const dc_mat *a, const dc_mat *b);
dc_mat *dc_mat_sub(dc_algebra *k, const dc_mat *a, const dc_mat *b);

dc_mat *dc_mat_neg(dc_algebra *k, const dc_mat *a);
dc_mat *dc_mat_transpose(dc_algebra *k, const dc_mat *a);
dc_mat *dc_mat_derivative(dc_algebra *k, const dc_mat *a);
dc_mat *dc_mat_mul(dc_algebra *k, const dc_mat *a, const dc_mat *b);

/* a with each row scaled so that it has no denominator and no common factor. */
dc_mat *dc_mat_primitive(dc_algebra *k, const dc_mat *a);

/* Whether every entry is proved to be zero on the span. */
bool dc_mat_vanishes(const dc_algebra *k, const dc_mat *a);

/* Fails with DC_UNDECIDED, naming the identity, unless a = b is proved. */
void dc_mat_confirm(dc_algebra *k, const dc_mat *a, const dc_mat *b, const char *identity);

/* The rows of a as sparse rows, which the caller clears. */
dc_rows dc_mat_sparse(const dc_algebra *k, const dc_mat *a);

#endif
