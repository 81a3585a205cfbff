#include "reduce/statement.h"

#include "base/memory.h"
#include "expr/decide.h"

enum {
    MOST_SOURCES = 8
};

static const dc_expr *with_sign(dc_pool *pool, const dc_expr *e, bool negated)
{
    return negated ? dc_expr_neg(pool, e) : e;
}

/* Whether the row's first term would be written with a minus. */
static bool leads_with_minus(const dc_row *row, const dc_system *system)
{
    if (row->count == 0)
        return false;
    dc_text text = {0};
    dc_text_expr(&text, system->pool, dc_scalar_expr(&row->cells[0].value, system->field));
    bool minus = dc_text_view(&text)[0] == '-';
    dc_text_clear(&text);
    return minus;
}

/* Appends the cells from position first up to last, and then the rest, unless that is null. */
static void add_side(dc_text *text, const dc_row *row, slong first, slong last, const dc_expr *rest,
                     bool negated, dc_wording wording)
{
    const dc_system *system = wording.system;
    for (slong k = first; k < last; k++) {
        slong column = row->cells[k].column;
        char *name = dc_string_printf("%s%s", wording.columns[column % system->n].name,
                                      column < system->n ? "'" : "");
        const dc_expr *coefficient = dc_scalar_expr(&row->cells[k].value, system->field);
        dc_text_term(text, system->pool, with_sign(system->pool, coefficient, negated), name,
                     k == first);
        dc_string_free(name);
    }
    if (rest != NULL && (first == last || !dc_expr_is_zero(rest)))
        dc_text_term(text, system->pool, with_sign(system->pool, rest, negated), NULL,
                     first == last);
}

void dc_text_statement(dc_text *text, const dc_row *row, dc_wording wording, bool as_residual)
{
    const dc_system *system = wording.system;
    const dc_expr *rest = dc_expr_simplify(system->pool, dc_system_forcing(row, wording.f, system));
    slong derivatives = dc_row_seek(row, system->n), unknowns = dc_row_seek(row, 2 * system->n);
    bool negated = leads_with_minus(row, system);
    if (as_residual || unknowns == 0) {
        add_side(text, row, 0, unknowns, rest, negated, wording);
        dc_text_add(text, as_residual ? "" : " = 0");
        return;
    }
    slong left = derivatives > 0 ? derivatives : unknowns;
    add_side(text, row, 0, left, NULL, negated, wording);
    dc_text_add(text, " = ");
    add_side(text, row, left, unknowns, rest, !negated, wording);
}

void dc_text_general_condition(dc_text *text, const dc_row *row, const dc_system *system)
{
    bool negated = leads_with_minus(row, system);
    for (slong k = 0; k < row->count; k++) {
        slong offset = row->cells[k].column - dc_forcing_column(system);
        dc_text name = {0};
        dc_text_printf(&name, "f[%ld]", offset % system->m + 1);
        dc_text_repeat(&name, "'", offset / system->m);
        const dc_expr *coefficient = dc_scalar_expr(&row->cells[k].value, system->field);
        dc_text_term(text, system->pool, with_sign(system->pool, coefficient, negated),
                     dc_text_view(&name), k == 0);
        dc_text_clear(&name);
    }
    dc_text_add(text, row->count == 0 ? "0 = 0" : " = 0");
}

void dc_text_sources(dc_text *text, const dc_row *row, const dc_system *system,
                     const dc_model *model)
{
    bool *used = dc_new(bool, system->m);
    for (slong k = dc_row_seek(row, dc_forcing_column(system)); k < row->count; k++)
        used[(row->cells[k].column - dc_forcing_column(system)) % system->m] = true;
    slong count = 0, shown = 0;
    for (slong i = 0; i < model->equation_count; i++)
        count += used[i];

    dc_text_add(text, count == 1 ? "equation " : "equations ");
    slong items = FLINT_MIN(count, MOST_SOURCES + 1);
    for (slong i = 0; i < model->equation_count && shown < MOST_SOURCES; i++) {
        if (!used[i])
            continue;
        dc_text_separator(text, shown++, items);
        dc_text_printf(text, "%ld", i + 1);
        if (model->equations[i].line > 0)
            dc_text_printf(text, " (line %ld)", model->equations[i].line);
    }
    if (count > shown)
        dc_text_printf(text, " and %ld more", count - shown);
    flint_free(used);
}
