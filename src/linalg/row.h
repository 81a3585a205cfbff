/* Sparse rows over a field of functions. */
#ifndef DC_LINALG_ROW_H
#define DC_LINALG_ROW_H

#include "expr/field.h"

typedef struct {
    slong column;
    dc_scalar value;
} dc_cell;

/* Cells in ascending columns, none of them a formal zero. Zero-initialise it. */
typedef struct {
    dc_cell *cells;
    slong count;
} dc_row;

/* A list that owns its rows and grows by dc_append. Zero-initialise it. */
typedef struct {
    dc_row *items;
    slong count;
} dc_rows;

void dc_row_clear(dc_row *row, const dc_field *field);
void dc_rows_clear(dc_rows *rows, const dc_field *field);

/* Moves a row to the end of a list, and leaves it empty. */
void dc_rows_push(dc_rows *rows, dc_row *row);

/* Sets a cell to the right of all others, unless its value is zero. The expression is a number or
   a generator of the field. */
void dc_row_append(dc_row *row, slong column, const dc_scalar *value, const dc_field *field);
void dc_row_append_expr(dc_row *row, slong column, const dc_expr *value, const dc_field *field);

/* A new row that equals the given one. */
dc_row dc_row_copy(const dc_row *row, const dc_field *field);

/* A new row with the derivative of each cell, in the same column. */
dc_row dc_row_rates(const dc_row *row, const dc_field *field);

/* The position of the first cell in or after a column. */
slong dc_row_seek(const dc_row *row, slong column);

/* The value in a column, or null for zero. */
const dc_scalar *dc_row_get(const dc_row *row, slong column);

void dc_row_remove(dc_row *row, slong position, const dc_field *field);

/* The scalar must not be one of the row's own cells. A null factor is 1. */
void dc_row_divide(dc_row *row, const dc_scalar *divisor, const dc_field *field);
void dc_row_addmul(dc_row *row, const dc_scalar *factor, const dc_row *other,
                   const dc_field *field);

#endif
