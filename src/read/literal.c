/* What stands in square brackets: matrices, whose entries may be blocks, and intervals. */
#include "expr/decide.h"
#include "read/reader.h"

/* Puts a block into the matrix, right of the `width` columns that its row has so far. */
static bool put_block(dc_reader *r, const dc_token *at, dc_value *matrix, slong width,
                      const dc_value *block)
{
    if (!dc_has_room(r, at, matrix->rows + block->rows, width + block->columns,
                     matrix->count + block->count))
        return false;
    for (slong k = 0; k < block->count; k++) {
        const dc_element *entry = &block->entries[k];
        dc_value_put(matrix, matrix->rows + entry->row, width + entry->column, entry->expr);
    }
    return true;
}

/* Refuses [1,5 2,5], which has two entries where decimals are written with a comma. */
static bool check_separator(dc_reader *r, const dc_token **tight, bool *spaced)
{
    const dc_token *comma = r->at;
    if (comma->kind != ',')
        return true;
    *spaced = *spaced || comma->length == 0;
    if (comma[-1].kind == DC_TOKEN_NUMBER && comma[1].kind == DC_TOKEN_NUMBER &&
        comma->length == 1 && comma[-1].start + comma[-1].length + 1 == comma[1].start)
        *tight = comma;
    return *tight == NULL || !*spaced ||
           dc_reject(r, *tight,
                     "this may be a decimal comma, since spaces separate other entries; "
                     "write decimals with a point, or put a space after the comma");
}

static bool parse_row(dc_reader *r, dc_value *matrix)
{
    const dc_token *first = r->at, *tight = NULL;
    bool spaced = false;
    slong height = 0, width = 0;
    do {
        const dc_token *at = r->at;
        const dc_value *block = dc_parse_expression(r);
        if (block == NULL || !check_separator(r, &tight, &spaced))
            return false;
        if (block->rows + block->columns == 0)
            continue;
        if (height + width > 0 && block->rows != height)
            return dc_reject(r, at,
                             "this block has height %ld, but those before it have height "
                             "%ld; write a block of zeros as zeros(m, n)",
                             block->rows, height);
        if (!put_block(r, at, matrix, width, block))
            return false;
        height = block->rows;
        width += block->columns;
    } while (dc_accept(r, ',') && r->at->kind != ';' && r->at->kind != ']');

    if (r->at->kind != ';' && r->at->kind != ']')
        return dc_expect(r, ']', "a comma, a ; or ]");
    if (height + width == 0)
        return true;
    if (matrix->rows + matrix->columns > 0 && width != matrix->columns)
        return dc_reject(r, first,
                         "this row has length %ld, but those above have length %ld; make "
                         "them equal ([a -b] has two entries, [a - b] has one)",
                         width, matrix->columns);
    matrix->rows += height;
    matrix->columns = width;
    return true;
}

const dc_value *dc_parse_literal(dc_reader *r)
{
    const dc_token *open = r->at++;
    dc_value *matrix = dc_value_new(0, 0);
    bool read = true;
    while (read && !dc_accept(r, ']'))
        read = dc_accept(r, ';') || parse_row(r, matrix);
    dc_value_settle(matrix, r->pool);
    return dc_keep_value(r, open, matrix);
}

bool dc_require_free(dc_reader *r, const dc_token *at, const dc_value *value, unsigned allowed,
                     const char *what)
{
    unsigned excess = value == NULL ? 0 : dc_value_depends(value) & ~allowed;
    if (excess == 0)
        return value != NULL;
    return dc_reject(r, at, "%s cannot depend on %s", what,
                     excess & DC_ON_UNKNOWN ? "an unknown; write an equation or an output for that"
                     : excess & DC_ON_INPUT ? "an unspecified input; define the input"
                     : excess & DC_ON_PARAMETER
                         ? "a symbolic or interval parameter; give that a value"
                         : "t; write a constant");
}

static void skip_line_breaks(dc_reader *r)
{
    while (r->at->kind == ';' && *r->at->start == '\n')
        r->at++;
}

bool dc_parse_interval(dc_reader *r, const dc_value *ends[2], unsigned allowed)
{
    for (int k = 0; k < 2; k++) {
        if (!dc_expect(r, k == 0 ? '[' : ',', "an interval such as [0.9, 1.1]"))
            return false;
        skip_line_breaks(r);
        const dc_token *at = r->at;
        ends[k] = dc_parse_expression(r);
        if (!dc_require_free(r, at, ends[k], allowed, "the end of an interval"))
            return false;
    }
    skip_line_breaks(r);
    return dc_expect(r, ']', "] after the two ends of an interval");
}

bool dc_order_ends(dc_reader *r, const dc_token *at, const dc_expr *lower, const dc_expr **upper)
{
    int sign = -1;
    if ((lower->depends | (*upper)->depends) == 0 &&
        !dc_expr_compare(&sign, r->pool, lower, *upper)) {
        dc_reader_explain(
            r, DC_UNDECIDED, at,
            "the order of these two ends could not be decided; write them more simply");
        return false;
    }
    if (sign == 0)
        *upper = lower;
    return sign <= 0 || dc_reject(r, at, "the first end is above the second; swap them");
}
