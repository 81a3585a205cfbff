/* CSV and plain-text matrices, as spreadsheets and numerical tools write them. */
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/matrices.h"
#include "read/number.h"

typedef struct {
    const char *start, *end;
} stretch;

typedef struct {
    const dc_source *source;
    dc_context *context;
    stretch *lines; /* those that are not empty, without their comments */
    slong count;
    slong titles;   /* lines before the first row */
    char separator; /* a space stands for any run of spaces and tabs */
    char point;
} table;

#define refuse(t, ...) dc_source_fail((t)->context, DC_BAD_INPUT, (t)->source, __VA_ARGS__)

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static stretch trimmed(stretch s)
{
    while (s.start < s.end && is_blank(*s.start))
        s.start++;
    while (s.start < s.end && is_blank(s.end[-1]))
        s.end--;
    return s;
}

static const char *find(stretch s, char c)
{
    return memchr(s.start, c, s.end - s.start);
}

/* A # or % starts a comment at the start of a line, or as a word of its own. So 5% and a
   spreadsheet's #N/A are entries, and are refused. */
static stretch without_comment(stretch line)
{
    stretch word = {line.start, line.start + strcspn(line.start, ",; \t\n")};
    for (const char *c = line.start; c < line.end; c++) {
        bool own = c == line.start ? !dc_is_not_finite(word.start, word.end)
                                   : is_blank(c[-1]) && c + 1 < line.end && is_blank(c[1]);
        if ((*c == '#' || *c == '%') && own)
            line.end = c;
    }
    return trimmed(line);
}

static void find_lines(table *t)
{
    for (const char *at = t->source->text; *at != '\0';) {
        const char *end = at + strcspn(at, "\n");
        stretch line = without_comment(trimmed((stretch){at, end}));
        if (line.start + strspn(line.start, " \t,;\"") < line.end &&
            strncmp(line.start, "```", 3) != 0)
            *dc_append(t->lines, t->count) = line;
        at = end + (*end == '\n');
    }
}

/* Takes the first field off a line, without its quotation marks. */
static stretch next_field(stretch *line, char separator)
{
    const char *c = line->start;
    for (bool quoted = false; c < line->end; c++) {
        quoted ^= *c == '"';
        if (!quoted && (separator == ' ' ? is_blank(*c) : *c == separator))
            break;
    }
    stretch field = trimmed((stretch){line->start, c});
    *line = trimmed((stretch){c + (c < line->end), line->end});
    if (field.end - field.start >= 2 && *field.start == '"' && field.end[-1] == '"')
        field = trimmed((stretch){field.start + 1, field.end - 1});
    return field;
}

/* Whether a field is meant as an entry, though perhaps not one that can be read. */
static bool is_entry(stretch field)
{
    const char *c = field.start + strspn(field.start, "+-.([");
    return (c < field.end && (dc_is_digit(*c) || strncmp(c, "pi", field.end - c) == 0)) ||
           dc_is_not_finite(field.start, field.end);
}

/* Passes over the leading lines that do not start with an entry. */
static void find_titles(table *t)
{
    for (; t->titles < t->count; t->titles++) {
        const char *start = t->lines[t->titles].start;
        start += strspn(start, " \t,;\"");
        if (is_entry((stretch){start, start + strcspn(start, " \t,;\"\n")}))
            return;
    }
}

/* A title must not be a row with a label or a mistyped first entry, nor head a column of labels. */
static dc_status check_title(const table *t, stretch line)
{
    stretch first = next_field(&line, t->separator);
    if (first.start == first.end)
        return refuse(t, first.start, "the first column seems to hold row labels; remove it");
    while (line.start < line.end)
        if (is_entry(next_field(&line, t->separator)))
            return refuse(t, first.start,
                          "this line mixes words and numbers; start a title with #, "
                          "and remove any row labels");
    return DC_OK;
}

/* Whether two fields of a line have only blanks between them. */
static bool has_gap(stretch line)
{
    for (const char *c = line.start + 1; c < line.end; c++)
        if (is_blank(*c) && dc_is_digit(c[-1]) && c[strspn(c, " \t")] != ',')
            return true;
    return false;
}

/* Whether a comma may be that of 1,000: it has three digits after it and one to three before. */
static bool may_group_thousands(const char *comma, const char *start)
{
    const char *first = comma;
    while (first > start && dc_is_digit(first[-1]))
        first--;
    return first < comma && comma - first <= 3 && *first != '0' &&
           strspn(comma + 1, "0123456789") == 3;
}

static void choose_separator(table *t)
{
    bool semicolon = false, gap = false, comma = false;
    for (stretch *line = t->lines + t->titles; line < t->lines + t->count; line++) {
        if (line->end[-1] == ';')
            *line = trimmed((stretch){line->start, line->end - 1});
        semicolon = semicolon || find(*line, ';') != NULL;
        comma = comma || find(*line, ',') != NULL;
        gap = gap || has_gap(*line);
    }
    t->separator = semicolon ? ';' : comma && !gap ? ',' : ' ';
}

/* Commas within fields are decimal marks, unless they can be read in another way. */
static dc_status choose_point(table *t)
{
    const char *comma = NULL;
    bool thousands = true, spaced = false;
    for (slong i = t->titles; i < t->count; i++) {
        spaced = spaced || (t->separator == ' ' && find(t->lines[i], '\t') == NULL);
        for (stretch line = t->lines[i]; line.start < line.end;) {
            stretch field = next_field(&line, t->separator);
            const char *found = find(field, ',');
            spaced = spaced || (found != NULL && found + 1 == field.end);
            thousands = thousands && (found == NULL || may_group_thousands(found, field.start));
            comma = comma == NULL ? found : comma;
        }
    }
    t->point = comma == NULL ? '.' : ',';
    if (comma != NULL && (spaced || (t->separator == ';' && t->count == t->titles + 1)))
        return refuse(t, comma,
                      "this comma may be a decimal mark or a separator; write decimals "
                      "with a point, one kind of separator, and a row on each line");
    if (comma != NULL && thousands && t->separator != ';')
        return refuse(t, comma,
                      "this comma may be a decimal mark or group thousands; write "
                      "decimals with a point, and no commas within a number");
    return DC_OK;
}

static dc_status read_field(fmpq_t number, const table *t, stretch field)
{
    if (field.start == field.end)
        return refuse(t, field.start, "this entry is empty; write 0, or remove a column of labels");
    if (t->point == ',' && find(field, '.') != NULL)
        return refuse(t, field.start,
                      "the file has both decimal commas and points; write every "
                      "decimal with a point, and nothing between the thousands");
    if (t->separator == ';' && *field.start != '[' && has_gap(field))
        return refuse(t, field.start,
                      "this entry has a space in it; put nothing between the thousands, and a row "
                      "on each line");
    if (*field.start == '[')
        return refuse(t, field.start,
                      "write a row on each line, without brackets; a matrix typed as "
                      "in MATLAB goes into a .dae file, as A = [1 2; 3 4]");
    return dc_read_number(number, t->source, field.start, field.end, t->point, t->context);
}

static dc_status read_row(dc_value *matrix, const table *t, stretch line, dc_pool *pool)
{
    const char *start = line.start;
    slong width = 0;
    fmpq_t number;
    fmpq_init(number);
    dc_status status = DC_OK;
    for (; status == DC_OK && line.start < line.end && width <= DC_MAX_SIZE; width++) {
        status = read_field(number, t, next_field(&line, t->separator));
        if (status == DC_OK && !fmpq_is_zero(number))
            dc_value_put(matrix, matrix->rows, width, dc_expr_number(pool, number));
    }
    fmpq_clear(number);
    if (status != DC_OK)
        return status;
    if (width > DC_MAX_SIZE || matrix->rows == DC_MAX_SIZE || matrix->count > DC_MAX_ENTRIES)
        return dc_source_fail(
            t->context, DC_LIMIT, t->source, start,
            "the matrix passes the limit of %d rows or columns, or of %d non-zero "
            "entries",
            DC_MAX_SIZE, DC_MAX_ENTRIES);
    if (matrix->rows > 0 && width != matrix->columns)
        return refuse(t, start,
                      "this row has length %ld, but those above have length %ld; make them equal",
                      width, matrix->columns);
    matrix->rows++;
    matrix->columns = width;
    return dc_progress(t->context, "reading a matrix", (double)matrix->rows / (double)t->count);
}

/* pandas heads a square matrix with the numbers of its columns. */
static dc_status check_numbered_columns(const dc_value *matrix, const table *t, dc_pool *pool)
{
    bool numbered = t->titles == 0 && t->separator != ' ' && matrix->rows == matrix->columns + 1 &&
                    matrix->columns >= 2 && find(t->lines[0], t->point) == NULL &&
                    (matrix->columns > 2 || find(t->lines[1], t->point) != NULL);
    for (slong j = 0; numbered && j < matrix->columns; j++)
        numbered = dc_value_at(matrix, 0, j, pool) == dc_expr_si(pool, j);
    if (numbered)
        return refuse(t, t->lines[0].start,
                      "this row may be the numbers of the columns; remove it, "
                      "or put a line with a title above it if it is data");
    return DC_OK;
}

/* Octave's own text format is a plain table only if it holds one full matrix. */
static dc_status check_octave_types(const table *t)
{
    static const char mark[] = "\n# type: ";
    const char *first = strstr(t->source->text, mark);
    if (first == NULL || strstr(t->source->text, "# name: ") == NULL)
        return DC_OK;
    const char *type = first + strlen(mark);
    if (strstr(type, mark) == NULL &&
        (strncmp(type, "matrix\n", 7) == 0 || strncmp(type, "scalar\n", 7) == 0))
        return DC_OK;
    return refuse(t, type, "this is Octave's text format; write a .mat file with save -v7");
}

static dc_status read_rows(dc_value *matrix, table *t, dc_pool *pool)
{
    find_lines(t);
    find_titles(t);
    if (t->titles == t->count)
        return refuse(t, t->count > 0 ? t->lines[0].start : t->source->text,
                      "there is no row of numbers; write a row on each line, without labels");
    choose_separator(t);
    dc_status status = check_octave_types(t);
    if (status == DC_OK)
        status = choose_point(t);
    for (slong i = 0; i < t->count && status == DC_OK; i++)
        status =
            i < t->titles ? check_title(t, t->lines[i]) : read_row(matrix, t, t->lines[i], pool);
    return status == DC_OK ? check_numbered_columns(matrix, t, pool) : status;
}

dc_status dc_read_table(dc_value **matrix, const dc_source *source, dc_pool *pool,
                        dc_context *context)
{
    table t = {.source = source, .context = context};
    dc_value *result = dc_value_new(0, 0);
    dc_status status = read_rows(result, &t, pool);
    flint_free(t.lines);
    return dc_value_deliver(matrix, result, status, pool);
}
