#include "write/split_parts.h"

#include "base/decimal.h"
#include "linalg/operator.h"

/* Sizes are in the words of dc_scalar_size, and widths in characters. */
enum {
    LARGEST_SHOWN = 1500,
    WIDEST_CELL = 70,
    WIDEST_POINT = 30,
    POINT_DIGITS = 12
};

static const dc_expr *entry_of(const dc_stretch *stretch, const dc_mat *a, slong row, slong column)
{
    return column < a->columns ? dc_scalar_expr(dc_mat_get(a, row, column), stretch->algebra.field)
                               : dc_expr_si(stretch->pool, 0);
}

static slong printed_width(const dc_stretch *stretch, const dc_expr *e)
{
    dc_text text = {0};
    dc_text_expr(&text, stretch->pool, e);
    slong width = (slong)text.size;
    dc_text_clear(&text);
    return width;
}

static json_t *columns_json(const dc_stretch *stretch, const dc_mat *a, slong first, slong count)
{
    json_t *rows = json_array();
    dc_text text = {0};
    for (slong i = 0; i < a->rows; i++) {
        json_t *row = json_array();
        for (slong j = first; j < first + count; j++) {
            dc_text_expr(&text, stretch->pool, entry_of(stretch, a, i, j));
            json_array_append_new(row, dc_json_text(&text));
        }
        json_array_append_new(rows, row);
    }
    return rows;
}

json_t *dc_json_functions(const dc_stretch *stretch, const dc_mat *a)
{
    return columns_json(stretch, a, 0, a->columns);
}

json_t *dc_json_operator(const dc_stretch *stretch, const dc_mat *a, slong width)
{
    if (a == NULL)
        return json_null();
    json_t *coefficients = json_array();
    for (slong j = 0; j < dc_operator_length(a, width); j++)
        json_array_append_new(coefficients, columns_json(stretch, a, j * width, width));
    return coefficients;
}

static dc_interval whole_span(const dc_stretch *stretch)
{
    const dc_point *end = stretch->ends[1].exact == NULL ? NULL : &stretch->ends[1];
    return (dc_interval){&stretch->ends[0], end, true, end != NULL && stretch->holds_end};
}

static json_t *interval_json(dc_interval interval)
{
    return json_pack("{sosos[bb]}", "from", dc_json_enclosure(&interval.from->where), "to",
                     interval.to == NULL ? json_null() : dc_json_enclosure(&interval.to->where),
                     "closed", interval.holds_from, interval.holds_to);
}

json_t *dc_json_stretch(const dc_stretch *stretch)
{
    json_t *intervals = stretch->located ? json_array() : json_null(), *notes = json_array();
    for (slong i = 0; i < stretch->interval_count; i++)
        json_array_append_new(intervals, interval_json(stretch->intervals[i]));
    if (!stretch->located) {
        dc_text note = {0};
        dc_text_printf(&note, "the intervals are undecided (%s); give the span an end",
                       stretch->reason);
        json_array_append_new(notes, dc_json_text(&note));
    }
    return json_pack("{sososo}", "span", interval_json(whole_span(stretch)), "intervals", intervals,
                     "notes", notes);
}

void dc_json_add_pieces(json_t *json, json_t *pieces)
{
    if (json_array_size(pieces) == 1)
        json_object_update(json, json_array_get(pieces, 0));
    else
        json_object_set(json, "pieces", pieces);
    json_decref(pieces);
}

static void list_entries(dc_document *d, const dc_stretch *stretch, const dc_mat *a, slong first,
                         slong count, const char *label)
{
    dc_say(d, "The non-zero entries of the $%ld \\times %ld$ matrix $", a->rows, count);
    dc_text_add(&d->line, label);
    dc_paragraph(d, "$ are");
    for (slong i = 0; i < a->rows; i++) {
        for (slong j = 0; j < count; j++) {
            const dc_expr *e = entry_of(stretch, a, i, first + j);
            if (dc_expr_is_zero(e))
                continue;
            dc_say(d, "(%ld, %ld){:}\\ ", i + 1, j + 1);
            dc_say_expr(d, stretch->pool, e, true);
            dc_document_formula(d);
        }
    }
}

static void draw_entries(dc_document *d, const dc_stretch *stretch, const dc_mat *a, slong first,
                         slong count, dc_rules rules)
{
    dc_grid grid;
    dc_grid_init(&grid, d, a->rows, count);
    for (slong i = 0; i < a->rows; i++) {
        for (slong j = 0; j < count; j++) {
            dc_say_expr(d, stretch->pool, entry_of(stretch, a, i, first + j), true);
            dc_grid_set(&grid, d, i, j);
        }
    }
    for (slong i = 0; i < rules.count; i++) {
        grid.rule_above[rules.rows == NULL ? 0 : rules.rows[i]] = true;
        grid.rule_before[rules.columns == NULL ? 0 : rules.columns[i]] = true;
    }
    dc_document_grids(d, &grid, 1);
}

static void write_columns(dc_document *d, const dc_stretch *stretch, const dc_mat *a, slong first,
                          slong count, dc_rules rules)
{
    slong size = 0, widest = 0, end = FLINT_MIN(first + count, a->columns);
    for (slong i = 0; i < a->rows; i++) {
        for (slong j = first; j < end && size <= LARGEST_SHOWN; j++) {
            slong width = printed_width(stretch, entry_of(stretch, a, i, j));
            size += dc_scalar_size(dc_mat_get(a, i, j), stretch->algebra.field) - 1;
            widest = FLINT_MAX(widest, width);
        }
    }
    if (size <= LARGEST_SHOWN && widest <= WIDEST_CELL) {
        dc_say(d, " =");
        draw_entries(d, stretch, a, first, count, rules);
        return;
    }
    char *label = dc_text_take(&d->line);
    if (size <= LARGEST_SHOWN) {
        list_entries(d, stretch, a, first, count, label);
    } else {
        dc_say(d, "The $%ld \\times %ld$ matrix $", a->rows, count);
        dc_text_add(&d->line, label);
        dc_say(d, "$ is too long to be shown; ");
        dc_say_plain(d, "--json");
        dc_paragraph(d, " has it.");
    }
    dc_string_free(label);
}

void dc_write_functions(dc_document *d, const dc_stretch *stretch, const dc_mat *a, dc_rules rules)
{
    write_columns(d, stretch, a, 0, a->columns, rules);
}

void dc_write_operator(dc_document *d, const dc_stretch *stretch, const char *name, const dc_mat *a,
                       slong width)
{
    for (slong j = 0; j < dc_operator_length(a, width); j++) {
        dc_say(d, "%s_{%ld}", name, j);
        write_columns(d, stretch, a, j * width, width, (dc_rules){0});
    }
}

void dc_say_point(dc_document *d, const dc_stretch *stretch, const dc_point *point)
{
    if (point->exact != NULL && printed_width(stretch, point->exact) <= WIDEST_POINT) {
        dc_say_expr(d, stretch->pool, point->exact, true);
        return;
    }
    dc_text digits = {0};
    dc_text_ball(&digits, &point->where, POINT_DIGITS);
    dc_say_numerals(d, dc_text_view(&digits));
    dc_text_clear(&digits);
}

static void say_interval(dc_document *d, const dc_stretch *stretch, dc_interval interval)
{
    const char *at_most = d->latex ? "\\le" : "<=";
    dc_say_point(d, stretch, interval.from);
    dc_say(d, " %s t", interval.holds_from ? at_most : "<");
    if (interval.to != NULL) {
        dc_say(d, " %s ", interval.holds_to ? at_most : "<");
        dc_say_point(d, stretch, interval.to);
    }
}

void dc_write_piece_heading(dc_document *d, const dc_stretch *stretch)
{
    dc_say(d, "The piece $");
    say_interval(d, stretch, whole_span(stretch));
    dc_heading(d, "$");
}

void dc_write_intervals(dc_document *d, const dc_stretch *stretch, const char *subject)
{
    if (!stretch->located) {
        dc_say(d,
               "%s wherever the coefficients, the matrices below and the inverses are finite. "
               "Those times are undecided (",
               subject);
        dc_say_plain(d, stretch->reason);
        dc_paragraph(d, "); give the span an end.");
        return;
    }
    if (stretch->interval_count == 0)
        dc_paragraph(d, "No interval was found on which all entries are proved to be defined.");
    else
        dc_paragraph(d, "%s %s", subject, stretch->cuts.count == 0 ? "throughout:" : "for");
    for (slong i = 0; i < stretch->interval_count; i++) {
        say_interval(d, stretch, stretch->intervals[i]);
        dc_document_formula(d);
    }
}
