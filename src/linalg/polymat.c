#include "linalg/polymat.h"

#include "base/memory.h"
#include "expr/atoms.h"

bool dc_field_is_rational(const dc_field *field)
{
    return field->atom_count == 0 ||
           (field->atom_count == 1 && field->atoms[0].kind == DC_ATOM_PLAIN &&
            field->atoms[0].base->kind == DC_EXPR_TIME && !field->is_constant &&
            (field->span.start == NULL || field->span.start != field->span.end));
}

void dc_scalar_numerator(fmpz_poly_t numerator, const dc_scalar *x, slong atom,
                         const dc_field *field)
{
    if (x->function == NULL)
        fmpz_poly_set_fmpz(numerator, fmpq_numref(&x->number));
    else
        fmpz_mpoly_get_fmpz_poly(numerator, &x->function->num, atom, field->ring);
}

static void get_denominator(fmpz_poly_t denominator, const dc_scalar *x, slong atom,
                            const dc_field *field)
{
    if (x->function == NULL)
        fmpz_poly_set_fmpz(denominator, fmpq_denref(&x->number));
    else
        fmpz_mpoly_get_fmpz_poly(denominator, &x->function->den, atom, field->ring);
}

void dc_scalar_set_fraction(dc_scalar *x, const fmpz_poly_t numerator,
                            const fmpz_poly_t denominator, slong atom, const dc_field *field)
{
    if (numerator->length <= 1 && (denominator == NULL || denominator->length == 1)) {
        dc_scalar_set_si(x, 0, field);
        fmpz_poly_get_coeff_fmpz(fmpq_numref(&x->number), numerator, 0);
        if (denominator != NULL)
            fmpz_set(fmpq_denref(&x->number), denominator->coeffs);
        return;
    }
    fmpz_mpoly_q_t f;
    fmpz_mpoly_q_init(f, field->ring);
    fmpz_mpoly_set_fmpz_poly(&f->num, numerator, atom, field->ring);
    if (denominator != NULL)
        fmpz_mpoly_set_fmpz_poly(&f->den, denominator, atom, field->ring);
    dc_scalar_take(x, f, field);
    fmpz_mpoly_q_clear(f, field->ring);
}

dc_row dc_polymat_row(const fmpz_poly_mat_t a, slong row, dc_denominator *denominator,
                      const dc_field *field)
{
    dc_row result = {0};
    fmpz_poly_t top, bottom;
    fmpz_poly_init(top);
    fmpz_poly_init(bottom);
    for (slong j = 0; j < a->c; j++) {
        const fmpz_poly_struct *entry = fmpz_poly_mat_entry(a, row, j);
        if (fmpz_poly_is_zero(entry))
            continue;
        dc_cell *cell = dc_append(result.cells, result.count);
        cell->column = j;
        dc_scalar_init(&cell->value);
        if (denominator == NULL) {
            dc_scalar_set_fraction(&cell->value, entry, NULL, 0, field);
        } else {
            dc_denominator_cancel(top, bottom, entry, denominator);
            dc_scalar_set_fraction(&cell->value, top, bottom, 0, field);
        }
    }
    fmpz_poly_clear(top);
    fmpz_poly_clear(bottom);
    return result;
}

void dc_polymat_set_row(fmpz_poly_mat_t a, fmpz_poly_t common, slong i, const dc_row *row,
                        slong atom, const dc_field *field)
{
    fmpz_poly_t factor, quotient;
    fmpz_poly_init(factor);
    fmpz_poly_init(quotient);
    fmpz_poly_one(common);
    for (slong k = 0; k < row->count; k++) {
        get_denominator(factor, &row->cells[k].value, atom, field);
        if (!fmpz_poly_is_one(factor) && !fmpz_poly_divides(quotient, common, factor))
            fmpz_poly_lcm(common, common, factor);
    }
    for (slong k = 0; k < row->count; k++) {
        fmpz_poly_struct *entry = fmpz_poly_mat_entry(a, i, row->cells[k].column);
        dc_scalar_numerator(entry, &row->cells[k].value, atom, field);
        if (fmpz_poly_is_one(common))
            continue;
        get_denominator(factor, &row->cells[k].value, atom, field);
        fmpz_poly_div(quotient, common, factor);
        fmpz_poly_mul(entry, entry, quotient);
    }
    fmpz_poly_clear(factor);
    fmpz_poly_clear(quotient);
}

void dc_polymat_init_rows(fmpz_poly_mat_t a, const dc_rows *lists, slong list_count, slong columns,
                          const dc_field *field)
{
    slong count = 0;
    for (slong l = 0; l < list_count; l++)
        for (slong i = 0; i < lists[l].count; i++, count++) {
            const dc_row *row = &lists[l].items[i];
            if (row->count > 0)
                columns = FLINT_MAX(columns, row->cells[row->count - 1].column + 1);
        }
    fmpz_poly_mat_init(a, count, columns);
    fmpz_poly_t common;
    fmpz_poly_init(common);
    for (slong l = 0, at = 0; l < list_count; l++)
        for (slong i = 0; i < lists[l].count; i++)
            dc_polymat_set_row(a, common, at++, &lists[l].items[i], 0, field);
    fmpz_poly_clear(common);
}

void dc_polymat_init_part(fmpz_poly_mat_t part, const fmpz_poly_mat_t a, const slong *rows,
                          slong row_count, const slong *columns, slong column_count)
{
    fmpz_poly_mat_init(part, row_count, column_count);
    for (slong i = 0; i < row_count; i++)
        for (slong j = 0; j < column_count; j++)
            fmpz_poly_set(fmpz_poly_mat_entry(part, i, j),
                          fmpz_poly_mat_entry(a, rows == NULL ? i : rows[i],
                                              columns == NULL ? j : columns[j]));
}

void dc_polymat_row_gcd(fmpz_poly_t divisor, const fmpz_poly_mat_t a, slong row, slong first)
{
    fmpz_poly_t quotient;
    fmpz_poly_init(quotient);
    for (slong j = first; j < a->c && !fmpz_poly_is_one(divisor); j++) {
        const fmpz_poly_struct *entry = fmpz_poly_mat_entry(a, row, j);
        if (fmpz_poly_is_zero(divisor) || !fmpz_poly_divides(quotient, entry, divisor))
            fmpz_poly_gcd(divisor, divisor, entry);
    }
    fmpz_poly_clear(quotient);
}
