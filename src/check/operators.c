/* Products of differential operators. */
#include "base/memory.h"
#include "check/scope.h"

/* The product of the sizes of two factors, in machine words. */
#define MOST_WORK (WORD(1) << 30)

/* Whether a multiple of the row is small enough to be formed. */
static bool affordable(dc_scope *s, const dc_scalar *factor, const dc_row *row)
{
    slong size = dc_scalar_size(factor, s->field);
    for (slong k = 0; k < row->count && s->c->status == DC_OK; k++)
        if (dc_scalar_size(&row->cells[k].value, s->field) > MOST_WORK / size)
            s->c->status =
                dc_fail(s->c->context, DC_LIMIT, "a product in the certificate is too large");
    return dc_proceed(s->c);
}

/* (g y)' = g' y + g y' */
static void extend(dc_tower *tower, const dc_field *field)
{
    const dc_row *row = &tower->rows.items[tower->rows.count - tower->count];
    dc_row derivative = {0}, moved = dc_row_copy(row, field);
    dc_scalar rate;
    dc_scalar_init(&rate);
    for (slong k = 0; k < moved.count; k++) {
        dc_scalar_derivative(&rate, &moved.cells[k].value, field);
        dc_row_append(&derivative, moved.cells[k].column, &rate, field);
        moved.cells[k].column += tower->width;
    }
    dc_row_addmul(&derivative, NULL, &moved, field);
    dc_rows_push(&tower->rows, &derivative);
    dc_row_clear(&moved, field);
    dc_scalar_clear(&rate, field);
}

/* Sets factor to what the cells have in common, or to 1. */
static void common_factor(dc_scalar *factor, dc_scope *s, const dc_row *row)
{
    const dc_field *field = s->field;
    const dc_scalar **values = dc_new(const dc_scalar *, row->count);
    for (slong k = 0; k < row->count; k++)
        values[k] = &row->cells[k].value;
    dc_scalars_content(factor, values, row->count, field);
    if (!dc_is_generic(s, factor))
        dc_scalar_set_si(factor, 1, field);
    flint_free(values);
}

/* Taking out the common denominator first saves a greatest common divisor in every sum. */
dc_row dc_compose(dc_scope *s, const dc_row *outer, dc_tower *inner)
{
    dc_row sum = {0}, product = {0};
    if (!dc_proceed(s->c))
        return product;
    dc_scalar factor, weight;
    dc_scalar_init(&factor);
    dc_scalar_init(&weight);
    common_factor(&factor, s, outer);
    for (slong k = 0; k < outer->count && s->c->status == DC_OK; k++) {
        const dc_cell *cell = &outer->cells[k];
        while (inner->rows.count <= cell->column && dc_proceed(s->c))
            extend(inner, s->field);
        dc_scalar_div(&weight, &cell->value, &factor, s->field);
        if (s->c->status == DC_OK && affordable(s, &weight, &inner->rows.items[cell->column]))
            dc_row_addmul(&sum, &weight, &inner->rows.items[cell->column], s->field);
    }
    if (affordable(s, &factor, &sum))
        dc_row_addmul(&product, &factor, &sum, s->field);
    dc_row_clear(&sum, s->field);
    dc_scalar_clear(&factor, s->field);
    dc_scalar_clear(&weight, s->field);
    return product;
}

bool dc_cells_vanish(const dc_row *row, slong first, slong last, const dc_field *field)
{
    for (slong k = dc_row_seek(row, first); k < row->count && row->cells[k].column < last; k++)
        if (dc_scalar_vanishes(&row->cells[k].value, field) != DC_YES)
            return false;
    return true;
}

void dc_subtract_unit(dc_row *row, slong column, const dc_field *field)
{
    dc_row_addmul(row, NULL, &(dc_row){&(dc_cell){column, {.number = {-1, 1}}}, 1}, field);
}

dc_row dc_slice(const dc_row *row, slong first, slong last, const dc_field *field)
{
    dc_row part = {0};
    for (slong k = dc_row_seek(row, first); k < row->count && row->cells[k].column < last; k++)
        dc_row_append(&part, row->cells[k].column - first, &row->cells[k].value, field);
    return part;
}

void dc_list_cells(dc_row *list, const dc_row *row, slong first, slong last, const dc_field *field)
{
    for (slong k = dc_row_seek(row, first); k < row->count && row->cells[k].column < last; k++)
        if (row->cells[k].value.function != NULL)
            dc_row_append(list, list->count, &row->cells[k].value, field);
}
