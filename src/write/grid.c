#include "write/grid.h"

#include "base/memory.h"
#include "write/latex.h"

/* Widths are in digits. */
enum {
    PAGE_WIDTH = 96,
    FRAME_WIDTH = 8, /* the indent and the brackets */
    INDENT = 4,
    PAGE_ROWS = 40,
    MOST_ROWS = 80,
    MOST_PANELS = 6,
    SHRUNK_WIDTH = 160, /* what LaTeX may scale down to one page */
    SHRUNK_ROWS = 66
};

/* A rectangle of cells. The ends are exclusive. */
typedef struct {
    const dc_grid *grid;
    const slong *widths;
    slong top, bottom, left, right;
} panel;

void dc_grid_init(dc_grid *grid, dc_document *d, slong rows, slong columns)
{
    *grid = (dc_grid){dc_text_take(&d->line),
                      rows,
                      columns,
                      dc_new(char *, rows *columns),
                      dc_new(bool, rows + 1),
                      dc_new(bool, columns + 1)};
}

void dc_grid_set(dc_grid *grid, dc_document *d, slong row, slong column)
{
    char **cell = &grid->cells[row * grid->columns + column];
    dc_string_free(*cell);
    *cell = dc_text_take(&d->line);
}

void dc_grid_init_numbers(dc_grid *grid, dc_document *d, const fmpq_mat_t m)
{
    dc_grid_init(grid, d, fmpq_mat_nrows(m), fmpq_mat_ncols(m));
    for (slong i = 0; i < grid->rows; i++) {
        for (slong j = 0; j < grid->columns; j++) {
            dc_say_number(d, fmpq_mat_entry(m, i, j));
            dc_grid_set(grid, d, i, j);
        }
    }
}

static void clear_grid(dc_grid *grid)
{
    for (slong k = 0; k < grid->rows * grid->columns; k++)
        dc_string_free(grid->cells[k]);
    dc_string_free(grid->label);
    flint_free(grid->cells);
    flint_free(grid->rule_above);
    flint_free(grid->rule_before);
}

static const char *cell_at(const dc_grid *grid, slong i, slong j, const char *blank)
{
    const char *cell = grid->cells[i * grid->columns + j];
    return cell != NULL ? cell : blank;
}

static slong width_of(const dc_document *d, const char *formula)
{
    return d->latex ? dc_latex_width(formula) : dc_string_width(formula);
}

static slong *column_widths(const dc_document *d, const dc_grid *grid)
{
    slong *widths = dc_new(slong, grid->columns);
    for (slong i = 0; i < grid->rows; i++) {
        for (slong j = 0; j < grid->columns; j++) {
            slong width = width_of(d, cell_at(grid, i, j, "."));
            widths[j] = FLINT_MAX(widths[j], width);
        }
    }
    return widths;
}

/* The end of the columns from left on that fit the page; at least one does. */
static slong panel_end(const dc_document *d, const panel *p, slong left, slong page)
{
    slong room = page - FRAME_WIDTH - width_of(d, p->grid->label), right = left;
    while (right < p->grid->columns) {
        room -= p->widths[right] + (d->latex ? 1 : 2 + p->grid->rule_before[right]);
        if (room < 0 && right > left)
            break;
        right++;
    }
    return right;
}

static void draw_row(dc_text *line, const panel *p, slong i, bool rule)
{
    dc_text_add(line, rule ? "[-" : "[ ");
    for (slong j = p->left; j < p->right; j++) {
        const char *cell = rule ? "" : cell_at(p->grid, i, j, ".");
        if (j > p->left && p->grid->rule_before[j])
            dc_text_add(line, rule ? "-+-" : " | ");
        else if (j > p->left)
            dc_text_add(line, rule ? "--" : "  ");
        dc_text_repeat(line, rule ? "-" : " ", p->widths[j] - dc_string_width(cell));
        dc_text_add(line, cell);
    }
    dc_text_add(line, rule ? "-]" : " ]");
}

/* Lines of equal width, with the label beside the middle one. */
static dc_strings draw_lines(const panel *p, const char *label)
{
    dc_strings lines = {0};
    slong middle = (p->top + p->bottom - 1) / 2, indent = dc_string_width(label);
    for (slong i = p->top; i < p->bottom; i++) {
        for (int rule = i > p->top && p->grid->rule_above[i]; rule >= 0; rule--) {
            dc_text line = {0};
            if (i == middle && !rule)
                dc_text_add(&line, label);
            else
                dc_text_repeat(&line, " ", indent);
            dc_text_add(&line, indent > 0 ? " " : "");
            draw_row(&line, p, i, rule);
            *dc_append(lines.items, lines.count) = dc_text_take(&line);
        }
    }
    return lines;
}

/* Writes out the pending lines. */
static void flush(dc_document *d, dc_strings *pending)
{
    for (slong i = 0; i < pending->count; i++)
        dc_text_printf(&d->text, "%s%*s%s\n", i == 0 ? "\n" : "", INDENT, "", pending->items[i]);
    dc_strings_clear(pending);
    *pending = (dc_strings){0};
}

/* Puts the lines beside the pending ones if they match and fit, else below them. */
static void place_lines(dc_document *d, dc_strings *pending, dc_strings lines)
{
    if (pending->count != lines.count ||
        dc_string_width(pending->items[0]) + dc_string_width(lines.items[0]) + 2L * INDENT >
            PAGE_WIDTH) {
        flush(d, pending);
        *pending = lines;
        return;
    }
    for (slong i = 0; i < lines.count; i++) {
        char *joined = dc_string_printf("%s%*s%s", pending->items[i], INDENT, "", lines.items[i]);
        dc_string_free(pending->items[i]);
        pending->items[i] = joined;
    }
    dc_strings_clear(&lines);
}

static void draw_latex(dc_text *text, const panel *p, const char *label)
{
    dc_text_printf(text, "\\fitted{%s \\left[\\begin{array}{", label);
    for (slong j = p->left; j < p->right; j++)
        dc_text_add(text, j > p->left && p->grid->rule_before[j] ? "|r" : "r");
    dc_text_add(text, "}\n");
    for (slong i = p->top; i < p->bottom; i++) {
        dc_text_add(text, i > p->top && p->grid->rule_above[i] ? "\\hline\n" : "");
        for (slong j = p->left; j < p->right; j++)
            dc_text_printf(text, "%s{%s}", j > p->left ? " & " : "",
                           cell_at(p->grid, i, j, "\\cdot"));
        dc_text_add(text, i + 1 < p->bottom ? " \\\\\n" : "\n");
    }
    dc_text_add(text, "\\end{array}\\right]}\\hspace{2em}%\n");
}

static void draw(dc_document *d, dc_strings *pending, const panel *p, const char *label)
{
    if (d->latex)
        draw_latex(&d->text, p, label);
    else
        place_lines(d, pending, draw_lines(p, label));
}

static bool row_is_blank(const panel *p, slong i)
{
    for (slong j = p->left; j < p->right; j++)
        if (cell_at(p->grid, i, j, NULL) != NULL)
            return false;
    return true;
}

/* Draws a part under a caption, without the blank rows at its ends. */
static void draw_part(dc_document *d, dc_strings *pending, panel p, bool alone)
{
    while (p.top < p.bottom && row_is_blank(&p, p.top))
        p.top++;
    while (p.top < p.bottom && row_is_blank(&p, p.bottom - 1))
        p.bottom--;
    if (p.top == p.bottom && !alone)
        return;
    flush(d, pending);
    dc_say(d, "$");
    dc_text_add(&d->line, p.grid->label);
    dc_say(d, " [%ld \\times %ld]$, rows %ld to %ld, columns %ld to %ld", p.grid->rows,
           p.grid->columns, p.top + 1, p.bottom, p.left + 1, p.right);
    if (alone) {
        dc_say(d, " (");
        dc_say_plain(d, "--json");
        dc_say(d, " has the rest)");
    }
    dc_paragraph(d, ":");
    dc_text_add(&d->text, d->latex ? "\\nopagebreak\n" : "");
    if (p.top < p.bottom)
        draw(d, pending, &p, "");
    dc_text_add(&d->text, d->latex ? "\\par\n" : "");
}

static void draw_grid(dc_document *d, dc_strings *pending, const dc_grid *grid)
{
    slong *widths = column_widths(d, grid), panels = 0;
    panel p = {grid, widths, 0, grid->rows, 0, grid->columns};
    for (slong left = 0; left < grid->columns; left = panel_end(d, &p, left, PAGE_WIDTH))
        panels++;
    slong height = d->latex ? PAGE_ROWS : MOST_ROWS;
    bool shrinks =
        d->latex && grid->rows <= SHRUNK_ROWS && panel_end(d, &p, 0, SHRUNK_WIDTH) == grid->columns;
    if (shrinks || (panels == 1 && grid->rows <= height)) {
        draw(d, pending, &p, grid->label);
    } else if (panels > MOST_PANELS || grid->rows > MOST_ROWS) {
        p.bottom = FLINT_MIN(grid->rows, PAGE_ROWS / 2);
        p.right = panel_end(d, &p, 0, PAGE_WIDTH);
        draw_part(d, pending, p, true);
    } else {
        for (p.left = 0; p.left < grid->columns; p.left = p.right) {
            p.right = panel_end(d, &p, p.left, PAGE_WIDTH);
            for (p.top = 0; p.top < grid->rows; p.top = p.bottom) {
                p.bottom = FLINT_MIN(grid->rows, p.top + height);
                draw_part(d, pending, p, false);
            }
        }
    }
    flint_free(widths);
}

void dc_document_grids(dc_document *d, dc_grid *grids, slong count)
{
    dc_strings pending = {0};
    dc_text_add(&d->text, d->latex ? "\n{\\leftskip=2em\\advance\\linewidth-2em\n" : "");
    for (dc_grid *grid = grids; grid < grids + count; grid++) {
        if (grid->rows > 0 && grid->columns > 0) {
            draw_grid(d, &pending, grid);
        } else {
            flush(d, &pending);
            dc_say(d, "$");
            dc_text_add(&d->line, grid->label);
            dc_paragraph(d, " [\\ ]$, the empty $%ld \\times %ld$ matrix", grid->rows,
                         grid->columns);
        }
        clear_grid(grid);
    }
    flush(d, &pending);
    dc_text_add(&d->text, d->latex ? "\\par}\\smallskip\n" : "");
    d->indented = false;
}
