/* A chart: operators that take R to y - C z and to z' - M z (Lemma 3). */
#include "base/memory.h"
#include "check/scope.h"
#include "expr/evaluate.h"

enum {
    PRECISION = 512
};

void dc_check_chart(dc_checked_chart *chart, dc_scope *s, const dc_ranks *ranks, const json_t *json)
{
    dc_checker *c = s->c;
    const dc_field *field = s->field;
    slong m = ranks->m, n = ranks->n, last = ranks->pass_count - 1, a = 0, d = 0;
    bool *used = dc_new(bool, n);
    slong *determined = dc_get_indices(&a, used, c, json, "determined", n);
    slong *driven = dc_get_indices(&d, used, c, json, "driven", n);
    dc_rows rows = {0};
    dc_get_rows(&rows, s, json, "rows", m, m * (2 * m + 8));
    dc_require(c,
               a == ranks->constraints[last] && a + d + ranks->conditions[last] == m &&
                   rows.count == a + d,
               "a chart has a wrong size");
    *chart = (dc_checked_chart){0};
    for (slong i = 0; i < rows.count && c->status == DC_OK; i++) {
        dc_row rest = dc_compose(s, &rows.items[i], &s->equations);
        dc_subtract_unit(&rest, i < a ? determined[i] : n + driven[i - a], field);
        bool solved = dc_cells_vanish(&rest, i < a ? n : 2 * n, WORD_MAX, field);
        for (slong j = 0; j < a + d && solved; j++) {
            slong column = j < a ? determined[j] : driven[j - a];
            solved = dc_cells_vanish(&rest, n + column, n + column + 1, field) &&
                     (j >= a || dc_cells_vanish(&rest, column, column + 1, field));
        }
        dc_require(c, solved, "a chart is not solved for the unknowns that it names");
        dc_list_cells(i < a ? &chart->frame : &chart->motion, &rest, 0, n, field);
        dc_list_cells(&chart->frame, &rest, n, 2 * n, field);
        dc_list_cells(&chart->forcing, &rows.items[i], 0, WORD_MAX, field);
        dc_row_clear(&rest, field);
    }
    dc_rows_clear(&rows, field);
    flint_free(determined);
    flint_free(driven);
    flint_free(used);
}

void dc_checked_chart_clear(dc_checked_chart *chart, const dc_field *field)
{
    dc_row_clear(&chart->frame, field);
    dc_row_clear(&chart->motion, field);
    dc_row_clear(&chart->forcing, field);
}

static dc_truth is_finite(const dc_scalar *x, const dc_place *place, const dc_field *field)
{
    if (place->point.proved) {
        dc_truth pole = dc_scalar_has_pole(x, place, field);
        return pole == DC_UNKNOWN ? pole : dc_truth_of(pole == DC_NO);
    }
    arb_t value;
    arb_init(value);
    dc_expr_evaluate(value, dc_scalar_expr(x, field), &place->point.where, PRECISION);
    dc_truth finite = arb_is_finite(value) ? DC_YES : DC_UNKNOWN;
    arb_clear(value);
    return finite;
}

dc_truth dc_list_is_finite(const dc_row *list, const dc_place *place, const dc_field *field)
{
    dc_truth all = DC_YES;
    for (slong k = 0; k < list->count && all != DC_NO; k++)
        all = dc_both(all, is_finite(&list->cells[k].value, place, field));
    return all;
}
