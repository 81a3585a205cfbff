#include "write/solution_table.h"

#include <math.h>
#include <string.h>

#include "base/decimal.h"
#include "base/memory.h"
#include "solve/bounds.h"

enum {
    PAGE_WIDTH = 100,
    GAP = 2,
    LEAST_DIGITS = 3,
    RANGE_DIGITS = 4 /* shown of a range's width */
};

/* Cells by rows, with the headings in row 0 and column 0. */
typedef struct {
    char **cells;
    slong rows, columns;
} table;

static char **cell(const table *t, slong row, slong column)
{
    return &t->cells[row * t->columns + column];
}

/* The place of the leading decimal digit, or the next above, within bounds that suit a slong. */
static slong decimal_place(const arb_t x)
{
    mag_t size;
    mag_init(size);
    arb_get_mag(size, x);
    double place = floor(dc_bound_log2(size) * M_LN2 / M_LN10 + 1e-6);
    mag_clear(size);
    return (slong)fmax(-1e9, fmin(place, 1e9));
}

/* The tolerance is absolute below 1 and relative above it. A small number still gets as many
   significant digits as a large one, if they are proved. */
static void add_point(dc_text *text, const arb_t x, slong digits)
{
    slong place = decimal_place(x);
    if (arb_contains_zero(x) && !arb_is_zero(x) && place < -digits)
        dc_text_printf(text, "0 +/- 1e%ld", FLINT_MAX(place + 1, -3 * digits - LEAST_DIGITS));
    else
        dc_text_ball(text, x, FLINT_MAX(digits + (place >= 0), LEAST_DIGITS));
}

static void add_range(dc_text *text, const arb_t lower, const arb_t upper, slong digits)
{
    arb_t width;
    arb_init(width);
    arb_sub(width, upper, lower, MAG_BITS);
    slong last = decimal_place(width) - RANGE_DIGITS, most = FLINT_MAX(digits + 1, LEAST_DIGITS);
    dc_text_add(text, "[");
    dc_text_lower(text, lower, FLINT_MAX(FLINT_MIN(decimal_place(lower) - last + 1, most), 2));
    dc_text_add(text, ", ");
    dc_text_upper(text, upper, FLINT_MAX(FLINT_MIN(decimal_place(upper) - last + 1, most), 2));
    dc_text_add(text, "]");
    arb_clear(width);
}

static char *format_value(const dc_solution *solution, const dc_reading *row, slong k)
{
    dc_text text = {0};
    if (arb_equal(row->lower + k, row->upper + k) &&
        (!solution->box || arb_is_exact(row->lower + k) ||
         arb_rel_one_accuracy_bits(row->lower + k) > 3 * solution->digits))
        add_point(&text, row->lower + k, solution->digits);
    else
        add_range(&text, row->lower + k, row->upper + k, solution->digits);
    return dc_text_take(&text);
}

static table fill_table(const dc_solution *solution, bool transposed)
{
    slong times = solution->row_count + 1, names = solution->names.count + 1;
    table t = {dc_new(char *, times *names), transposed ? names : times,
               transposed ? times : names};
    for (slong i = 0; i < times; i++)
        for (slong k = 0; k < names; k++) {
            char **content = transposed ? cell(&t, k, i) : cell(&t, i, k);
            if (i == 0)
                *content = dc_string_copy(k == 0 ? "t" : solution->names.items[k - 1]);
            else if (k == 0)
                *content = dc_string_copy(solution->rows[i - 1].label);
            else
                *content = format_value(solution, &solution->rows[i - 1], k - 1);
        }
    return t;
}

static void clear_table(table *t)
{
    for (slong k = 0; k < t->rows * t->columns; k++)
        dc_string_free(t->cells[k]);
    flint_free(t->cells);
}

/* The characters that hang to the left of a column's axis: a number's sign and whole part. */
static slong overhang(const char *content)
{
    return (slong)strspn(content, "-0123456789");
}

/* Pads the cells of a column so that their decimal points line up, and returns its width. */
static slong align_column(table *t, slong column)
{
    slong left = 0, width = 0;
    for (slong i = 1; i < t->rows; i++)
        left = FLINT_MAX(left, overhang(*cell(t, i, column)));
    for (slong i = 0; i < t->rows; i++) {
        char **content = cell(t, i, column);
        slong pad = FLINT_MAX(left - FLINT_MAX(overhang(*content), 1), 0);
        char *padded = dc_string_printf("%*s%s", (int)pad, "", *content);
        dc_string_free(*content);
        *content = padded;
        width = FLINT_MAX(width, dc_string_width(padded));
    }
    return width;
}

static void add_block(dc_text *text, const table *t, const slong *widths, slong first, slong end)
{
    for (slong i = 0; i < t->rows; i++) {
        dc_text_add(text, *cell(t, i, 0));
        for (slong j = first, previous = 0; j < end; previous = j++) {
            slong used = dc_string_width(*cell(t, i, previous));
            dc_text_repeat(text, " ", widths[previous] - used + GAP);
            dc_text_add(text, *cell(t, i, j));
        }
        dc_text_add(text, "\n");
    }
    dc_text_add(text, "\n");
}

/* Columns that do not fit the page go into further blocks. Returns the number of blocks. */
static slong add_table(dc_text *text, const dc_solution *solution, bool transposed)
{
    table t = fill_table(solution, transposed);
    slong *widths = dc_new(slong, t.columns), blocks = 0;
    for (slong j = 0; j < t.columns; j++)
        widths[j] = align_column(&t, j);
    for (slong first = 1, end; first < t.columns; first = end, blocks++) {
        slong width = widths[0] + GAP + widths[first];
        for (end = first + 1; end < t.columns && width + GAP + widths[end] <= PAGE_WIDTH; end++)
            width += GAP + widths[end];
        add_block(text, &t, widths, first, end);
    }
    flint_free(widths);
    clear_table(&t);
    return blocks;
}

char *dc_solution_table(const dc_solution *solution)
{
    dc_text text = {0};
    if (solution->row_count > 0) {
        /* Many unknowns at few times read better with a line to each unknown. */
        if (add_table(&text, solution, false) > 1 && solution->names.count > solution->row_count) {
            dc_text_clear(&text);
            add_table(&text, solution, true);
        }
        dc_text_add(&text, solution->box ? "Each range holds the values of every solution ("
                                         : "Each value is proved to one unit in its last digit (");
        dc_text_count(&text, solution->steps, "step");
        dc_text_add(&text, ").\n");
    }
    for (slong k = 0; k < solution->notes.count; k++)
        dc_text_printf(&text, "Note: %s\n", solution->notes.items[k]);
    return dc_text_take(&text);
}
