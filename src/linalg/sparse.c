#include "linalg/sparse.h"

#include "base/memory.h"

void dc_sparse_init(dc_sparse *a, slong rows, slong columns)
{
    *a = (dc_sparse){rows, columns, dc_new(dc_sparse_row, rows)};
}

void dc_sparse_clear(dc_sparse *a)
{
    for (slong i = 0; i < a->rows; i++) {
        for (slong k = 0; k < a->row[i].count; k++)
            fmpq_clear(&a->row[i].entries[k].value);
        flint_free(a->row[i].entries);
    }
    flint_free(a->row);
    *a = (dc_sparse){0};
}

void dc_sparse_append(dc_sparse *a, slong row, slong column, const fmpq_t value)
{
    if (fmpq_is_zero(value))
        return;
    dc_entry *entry = dc_append(a->row[row].entries, a->row[row].count);
    entry->column = column;
    fmpq_init(&entry->value);
    fmpq_set(&entry->value, value);
}

void dc_sparse_init_transpose(dc_sparse *transpose, const dc_sparse *a)
{
    dc_sparse_init(transpose, a->columns, a->rows);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++)
            dc_sparse_append(transpose, a->row[i].entries[k].column, i,
                             &a->row[i].entries[k].value);
}

void dc_dense_init_sparse(fmpq_mat_t dense, const dc_sparse *a)
{
    fmpq_mat_init(dense, a->rows, a->columns);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++)
            fmpq_set(fmpq_mat_entry(dense, i, a->row[i].entries[k].column),
                     &a->row[i].entries[k].value);
}
