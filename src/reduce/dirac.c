#include "reduce/dirac.h"

/* Replaces the coefficients w_l of a distribution, the sum of w_l delta^(l), by those of its
   derivative. Column l m + i holds w_l for equation i. As functions of the point, they obey
   a delta^(j+1) = (a delta^(j))' - a' delta^(j). */
static void raise_delta(dc_row *image, const dc_system *system)
{
    dc_row rates = dc_row_rates(image, system->field);
    for (slong k = 0; k < rates.count; k++)
        dc_scalar_neg(&rates.cells[k].value, &rates.cells[k].value, system->field);
    for (slong k = 0; k < image->count; k++)
        image->cells[k].column += system->m;
    dc_row_addmul(image, NULL, &rates, system->field);
    dc_row_clear(&rates, system->field);
}

static dc_row column_of(const dc_system *system, slong column)
{
    dc_row entries = {0};
    for (slong i = 0; i < system->m; i++) {
        const dc_scalar *value = dc_row_get(&system->equations.items[i], column);
        if (value != NULL)
            dc_row_append(&entries, i, value, system->field);
    }
    return entries;
}

/* Appends E x' - A x for x = delta, delta', .. in one unknown. */
static void add_images(dc_rows *images, const dc_system *system, slong unknown, slong terms)
{
    dc_row image = column_of(system, unknown), plain = column_of(system, system->n + unknown);
    raise_delta(&image, system);
    dc_row_addmul(&image, NULL, &plain, system->field);
    for (slong j = 0; j < terms; j++) {
        if (j > 0)
            raise_delta(&image, system);
        dc_row copy = dc_row_copy(&image, system->field);
        dc_rows_push(images, &copy);
    }
    dc_row_clear(&image, system->field);
    dc_row_clear(&plain, system->field);
}

/* Appends E x' - A x for the smooth solution that starts with 1 in one state: its jump, times E. */
static void add_jump(dc_rows *images, const dc_system *system, const dc_rowspace *algebraic,
                     slong state)
{
    dc_row image = column_of(system, state);
    dc_scalar weight;
    dc_scalar_init(&weight);
    for (slong i = 0; i < algebraic->rows.count; i++) {
        const dc_scalar *entry = dc_row_get(&algebraic->rows.items[i], system->n + state);
        if (entry == NULL)
            continue;
        dc_row column = column_of(system, algebraic->pivots[i] - system->n);
        dc_scalar_neg(&weight, entry, system->field);
        dc_row_addmul(&image, &weight, &column, system->field);
        dc_row_clear(&column, system->field);
    }
    dc_scalar_clear(&weight, system->field);
    dc_rows_push(images, &image);
}

dc_status dc_find_dirac_solution(bool *found, const dc_system *system, const dc_rowspace *algebraic,
                                 const dc_rowspace *differential, slong terms)
{
    dc_elimination *run = algebraic->run;
    dc_rows images = {0};
    for (slong j = 0; j < system->n; j++) {
        if (algebraic->row_of[j] >= 0 || differential->row_of[j] >= 0)
            add_images(&images, system, j, terms);
        if (differential->row_of[j] >= 0)
            add_jump(&images, system, algebraic, j);
    }
    dc_status status = DC_OK;
    if (dc_rows_have_pole(&images, 0, WORD_MAX, run->place, run->field) != DC_NO)
        status =
            dc_fail(run->context, DC_UNDECIDED, "a coefficient is not proved smooth at a point");

    /* A solution is a combination of the images that vanishes at the point. */
    dc_rowspace span;
    dc_rowspace_init(&span, run, 0, (terms + 1) * system->m);
    if (status == DC_OK)
        status = dc_rowspace_absorb(&span, &images, NULL);
    *found = status == DC_OK && (span.degenerate || span.rows.count < images.count);
    dc_rowspace_clear(&span);
    dc_rows_clear(&images, system->field);
    return status;
}
