#include "linalg/row.h"

#include <string.h>

#include "base/memory.h"

void dc_row_clear(dc_row *row, const dc_field *field)
{
    for (slong k = 0; k < row->count; k++)
        dc_scalar_clear(&row->cells[k].value, field);
    flint_free(row->cells);
    *row = (dc_row){0};
}

void dc_rows_clear(dc_rows *rows, const dc_field *field)
{
    for (slong i = 0; i < rows->count; i++)
        dc_row_clear(&rows->items[i], field);
    flint_free(rows->items);
    *rows = (dc_rows){0};
}

void dc_rows_push(dc_rows *rows, dc_row *row)
{
    *dc_append(rows->items, rows->count) = *row;
    *row = (dc_row){0};
}

void dc_row_append(dc_row *row, slong column, const dc_scalar *value, const dc_field *field)
{
    if (dc_scalar_is_zero(value))
        return;
    dc_cell *cell = dc_append(row->cells, row->count);
    cell->column = column;
    dc_scalar_init(&cell->value);
    dc_scalar_set(&cell->value, value, field);
}

void dc_row_append_expr(dc_row *row, slong column, const dc_expr *value, const dc_field *field)
{
    dc_scalar scalar;
    dc_scalar_init(&scalar);
    dc_scalar_set_expr(&scalar, value, field);
    dc_row_append(row, column, &scalar, field);
    dc_scalar_clear(&scalar, field);
}

dc_row dc_row_copy(const dc_row *row, const dc_field *field)
{
    dc_row copy = {0};
    for (slong k = 0; k < row->count; k++)
        dc_row_append(&copy, row->cells[k].column, &row->cells[k].value, field);
    return copy;
}

dc_row dc_row_rates(const dc_row *row, const dc_field *field)
{
    dc_row rates = {0};
    dc_scalar rate;
    dc_scalar_init(&rate);
    for (slong k = 0; k < row->count; k++) {
        dc_scalar_derivative(&rate, &row->cells[k].value, field);
        dc_row_append(&rates, row->cells[k].column, &rate, field);
    }
    dc_scalar_clear(&rate, field);
    return rates;
}

slong dc_row_seek(const dc_row *row, slong column)
{
    slong low = 0, high = row->count;
    while (low < high) {
        slong middle = (low + high) / 2;
        if (row->cells[middle].column < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const dc_scalar *dc_row_get(const dc_row *row, slong column)
{
    slong k = dc_row_seek(row, column);
    return k < row->count && row->cells[k].column == column ? &row->cells[k].value : NULL;
}

void dc_row_remove(dc_row *row, slong position, const dc_field *field)
{
    dc_scalar_clear(&row->cells[position].value, field);
    row->count--;
    memmove(&row->cells[position], &row->cells[position + 1],
            (size_t)(row->count - position) * sizeof *row->cells);
}

void dc_row_divide(dc_row *row, const dc_scalar *divisor, const dc_field *field)
{
    for (slong k = 0; k < row->count; k++)
        dc_scalar_div(&row->cells[k].value, &row->cells[k].value, divisor, field);
}

void dc_row_addmul(dc_row *row, const dc_scalar *factor, const dc_row *other, const dc_field *field)
{
    dc_row sum = {0};
    slong i = 0;
    for (slong k = 0; k < other->count; k++) {
        dc_cell cell = {.column = other->cells[k].column};
        for (; i < row->count && row->cells[i].column < cell.column; i++)
            *dc_append(sum.cells, sum.count) = row->cells[i];

        dc_scalar_init(&cell.value);
        if (factor == NULL)
            dc_scalar_set(&cell.value, &other->cells[k].value, field);
        else
            dc_scalar_mul(&cell.value, factor, &other->cells[k].value, field);
        if (i < row->count && row->cells[i].column == cell.column) {
            dc_scalar_add(&cell.value, &cell.value, &row->cells[i].value, field);
            dc_scalar_clear(&row->cells[i++].value, field);
        }
        if (dc_scalar_is_zero(&cell.value))
            dc_scalar_clear(&cell.value, field);
        else
            *dc_append(sum.cells, sum.count) = cell;
    }
    for (; i < row->count; i++)
        *dc_append(sum.cells, sum.count) = row->cells[i];
    flint_free(row->cells);
    *row = sum;
}
