#include "reduce/system.h"

#include "base/memory.h"
#include "expr/place.h"

static dc_row equation_row(const dc_model_row *given, slong source, const dc_system *system)
{
    const dc_field *field = system->field;
    dc_row row = {0};
    for (slong k = 0; k < given->e.count; k++)
        dc_row_append_expr(&row, given->e.items[k].column, given->e.items[k].coefficient, field);
    slong leading = row.count;
    for (slong k = 0; k < given->a.count; k++)
        dc_row_append_expr(&row, system->n + given->a.items[k].column,
                           given->a.items[k].coefficient, field);
    if (source >= 0)
        dc_row_append_expr(&row, dc_forcing_column(system) + source, dc_expr_si(system->pool, 1),
                           field);
    for (slong k = leading; k < row.count; k++)
        dc_scalar_neg(&row.cells[k].value, &row.cells[k].value, field);
    return row;
}

dc_status dc_system_init(dc_system *system, dc_pool *pool, const dc_model_row *rows, slong m,
                         slong n, dc_span span, bool every_source, dc_context *context)
{
    *system = (dc_system){.pool = pool, .m = m, .n = n, .budget = WORD_MAX};
    dc_nodes generators = {0};
    dc_model_rows_generators(&generators, rows, m);
    dc_status status =
        dc_field_new(&system->field, pool, generators.items, generators.count, span, context);
    dc_nodes_clear(&generators);
    for (slong i = 0; i < m && status == DC_OK; i++) {
        bool tracked = every_source || !dc_expr_is_zero(rows[i].f);
        dc_row row = equation_row(&rows[i], tracked ? i : -1, system);
        dc_rows_push(&system->equations, &row);
    }
    return status;
}

void dc_system_clear(dc_system *system)
{
    dc_rows_clear(&system->equations, system->field);
    dc_field_free(system->field);
    *system = (dc_system){0};
}

dc_row dc_system_derivative(const dc_row *row, const dc_system *system)
{
    const dc_field *field = system->field;
    dc_row raised = {0}, rates = dc_row_rates(row, field);
    for (slong k = 0; k < row->count; k++) {
        const dc_cell *cell = &row->cells[k];
        slong move = cell->column < dc_forcing_column(system) ? -system->n : system->m;
        dc_row_append(&raised, cell->column + move, &cell->value, field);
    }
    dc_row_addmul(&raised, NULL, &rates, field);
    dc_row_clear(&rates, field);
    return raised;
}

/* The derivative of an f_i that a column stands for. */
static const dc_expr *input_at(slong column, const dc_expr *const *f, const dc_system *system)
{
    slong offset = column - dc_forcing_column(system);
    const dc_expr *input = f[offset % system->m];
    for (slong order = offset / system->m; order > 0; order--)
        input = dc_expr_derivative(system->pool, input);
    return input;
}

const dc_expr *dc_system_forcing(const dc_row *row, const dc_expr *const *f,
                                 const dc_system *system)
{
    dc_sum sum = {0};
    for (slong k = dc_row_seek(row, dc_forcing_column(system)); k < row->count; k++) {
        const dc_expr *input = input_at(row->cells[k].column, f, system);
        if (dc_expr_is_zero(input))
            continue;
        const dc_expr *weight = dc_scalar_expr(&row->cells[k].value, system->field);
        dc_sum_add(&sum, dc_expr_mul(system->pool, weight, input), NULL);
    }
    return dc_sum_take(&sum, system->pool);
}

void dc_system_inputs(dc_nodes *used, const dc_rows *rows, const dc_expr *const *f,
                      const dc_system *system)
{
    for (slong i = 0; i < rows->count; i++) {
        const dc_row *row = &rows->items[i];
        for (slong k = dc_row_seek(row, dc_forcing_column(system)); k < row->count; k++)
            dc_nodes_add(used, input_at(row->cells[k].column, f, system));
    }
}

void dc_system_make_primitive(dc_row *row, slong end, dc_scalar *product, const dc_system *system)
{
    dc_scalar content;
    dc_scalar_init(&content);
    slong count = dc_row_seek(row, end);
    const dc_scalar **cells = dc_new(const dc_scalar *, count);
    for (slong k = 0; k < count; k++)
        cells[k] = &row->cells[k].value;
    dc_scalars_content(&content, cells, count, system->field);
    flint_free(cells);
    if (dc_scalar_vanishes(&content, system->field) == DC_NO) {
        dc_row_divide(row, &content, system->field);
        if (product != NULL && content.function != NULL)
            dc_scalar_mul(product, product, &content, system->field);
    }
    dc_scalar_clear(&content, system->field);
}
