/* Matrix Market files: a banner, comments, a line of sizes, and an entry on each line. */
#include <string.h>
#include <strings.h>

#include "base/limits.h"
#include "read/matrices.h"
#include "read/number.h"

typedef struct {
    const dc_source *source;
    dc_context *context;
    dc_pool *pool;
    const char *word, *at; /* the start and the end of the last word read */
    bool coordinate, pattern;
    int mirror;   /* a(j, i) = mirror * a(i, j), or 0 for a general matrix */
    int triangle; /* the sign of i - j in the entries off the diagonal so far */
    slong promised;
    dc_value *matrix;
} market;

#define refuse(m, ...)                                                                             \
    dc_source_fail((m)->context, DC_BAD_INPUT, (m)->source, (m)->word, __VA_ARGS__)

/* Reads the next word of this line, if it has one before any comment. */
static bool next_word(market *m)
{
    m->word = m->at + strspn(m->at, " \t");
    m->at = m->word + strcspn(m->word, " \t\n%");
    return m->at > m->word;
}

static bool word_is(const market *m, const char *text)
{
    return strlen(text) == (size_t)(m->at - m->word) &&
           strncasecmp(m->word, text, strlen(text)) == 0;
}

/* Moves to the next word, past comments and empty lines. Returns false at the end of the file. */
static bool find_line(market *m)
{
    for (m->at += strspn(m->at, " \t\n"); *m->at == '%'; m->at += strspn(m->at, " \t\n"))
        m->at += strcspn(m->at, "\n");
    return *m->at != '\0';
}

static dc_status end_line(market *m)
{
    return next_word(m) ? refuse(m, "this line has more fields than the banner allows for") : DC_OK;
}

bool dc_is_market(const dc_source *source)
{
    return strncasecmp(source->text + strspn(source->text, "% \t\n"), "MatrixMarket", 12) == 0;
}

static dc_status read_banner(market *m)
{
    if (!dc_is_market(m->source))
        return refuse(m, "a Matrix Market file starts with a line such as: %%%%MatrixMarket matrix "
                         "coordinate real general");
    m->at += strspn(m->at, "% \t\n");
    next_word(m);
    if (!next_word(m) || !word_is(m, "matrix"))
        return refuse(m, "expected the word matrix");
    next_word(m);
    m->coordinate = word_is(m, "coordinate");
    if (!m->coordinate && !word_is(m, "array"))
        return refuse(m, "expected coordinate or array");
    next_word(m);
    m->pattern = m->coordinate && word_is(m, "pattern");
    if (word_is(m, "complex"))
        return refuse(m, "the matrix is complex; only real entries are supported");
    if (!m->pattern && !word_is(m, "real") && !word_is(m, "double") && !word_is(m, "integer"))
        return refuse(m, "expected %s",
                      m->coordinate ? "real, integer or pattern" : "real or integer");
    next_word(m);
    m->mirror = (word_is(m, "symmetric") || word_is(m, "hermitian")) - word_is(m, "skew-symmetric");
    if (m->mirror == 0 && !word_is(m, "general"))
        return refuse(m, "expected general, symmetric or skew-symmetric");
    return end_line(m);
}

/* Reads a whole number, and cuts it off above every limit. */
static dc_status read_count(slong *count, market *m, const char *what)
{
    if (!next_word(m) || m->word + strspn(m->word, "0123456789") != m->at)
        return refuse(m, "expected %s, as a whole number", what);
    *count = 0;
    for (const char *c = m->word; c < m->at; c++)
        *count = FLINT_MIN(10 * *count + (*c - '0'), (slong)DC_MAX_ENTRIES + 1);
    return DC_OK;
}

static dc_status read_sizes(market *m)
{
    static const char *const names[] = {"the number of rows", "the number of columns",
                                        "the number of entries"};
    slong sizes[3] = {0};
    find_line(m);
    for (int k = 0; k < 2 + m->coordinate; k++) {
        int limit = k < 2 ? DC_MAX_SIZE : DC_MAX_ENTRIES;
        if (read_count(&sizes[k], m, names[k]) != DC_OK)
            return DC_BAD_INPUT;
        if (sizes[k] > limit)
            return dc_source_fail(m->context, DC_LIMIT, m->source, m->word,
                                  "%s passes the limit of %d", names[k], limit);
    }
    if (m->mirror != 0 && sizes[0] != sizes[1])
        return refuse(m, "a symmetric or skew-symmetric matrix must be square");
    m->matrix->rows = sizes[0];
    m->matrix->columns = sizes[1];
    m->promised = m->coordinate    ? sizes[2]
                  : m->mirror == 0 ? sizes[0] * sizes[1]
                                   : sizes[0] * (sizes[0] + m->mirror) / 2;
    return end_line(m);
}

static dc_status read_position(slong position[2], market *m)
{
    for (int k = 0; k < 2; k++) {
        const char *what = k == 0 ? "row" : "column";
        slong size = k == 0 ? m->matrix->rows : m->matrix->columns;
        if (read_count(&position[k], m, k == 0 ? "a row" : "a column") != DC_OK)
            return DC_BAD_INPUT;
        if (position[k] < 1 || position[k] > size)
            return refuse(m, "this %s is outside the matrix, whose %ss count from 1 to %ld", what,
                          what, size);
        position[k]--;
    }
    int triangle = (position[0] > position[1]) - (position[0] < position[1]);
    if (m->mirror != 0 && triangle * m->triangle < 0)
        return refuse(m, "there are entries on both sides of the diagonal; keep one triangle, or "
                         "write general in the banner");
    m->triangle = triangle != 0 ? triangle : m->triangle;
    return DC_OK;
}

static dc_status read_entry(market *m, slong row, slong column, fmpq_t number)
{
    dc_status status = DC_OK;
    if (m->pattern)
        fmpq_one(number);
    else if (!next_word(m))
        status = refuse(m, "the value of this entry is missing");
    else
        status = dc_read_number(number, m->source, m->word, m->at, '.', m->context);
    if (status != DC_OK)
        return status;
    if (m->mirror < 0 && row == column && !fmpq_is_zero(number))
        return refuse(m, "the diagonal of a skew-symmetric matrix is zero; remove this entry");
    const dc_expr *e = dc_expr_number(m->pool, number);
    dc_value_put(m->matrix, row, column, e);
    if (m->mirror != 0 && row != column)
        dc_value_put(m->matrix, column, row, m->mirror < 0 ? dc_expr_neg(m->pool, e) : e);
    return end_line(m);
}

/* An array runs down its columns, from the diagonal if it is symmetric and from below it if skew.
 */
static void advance(slong position[2], const market *m)
{
    if (++position[0] < m->matrix->rows)
        return;
    position[1]++;
    position[0] = m->mirror == 0 ? 0 : position[1] + (m->mirror < 0);
}

static dc_status read_entries(market *m)
{
    const char *sizes = m->word;
    slong position[2] = {m->mirror < 0, 0}, count = 0;
    fmpq_t number;
    fmpq_init(number);
    dc_status status = DC_OK;
    for (; status == DC_OK && count < m->promised && find_line(m); count++) {
        if (m->coordinate)
            status = read_position(position, m);
        if (status == DC_OK)
            status = read_entry(m, position[0], position[1], number);
        advance(position, m);
        if (status == DC_OK && count % 4096 == 0)
            status =
                dc_progress(m->context, "reading a matrix", (double)count / (double)m->promised);
    }
    fmpq_clear(number);
    if (status != DC_OK)
        return status;
    if (find_line(m) && next_word(m))
        return refuse(m,
                      "the line of sizes promises only %ld entries; correct it, or remove the rest",
                      m->promised);
    m->word = sizes;
    if (count < m->promised)
        return refuse(m,
                      "this line promises %ld entries, but the file ends after %ld; it may have "
                      "been cut short",
                      m->promised, count);
    return DC_OK;
}

dc_status dc_read_market(dc_value **matrix, const dc_source *source, dc_pool *pool,
                         dc_context *context)
{
    market m = {source, context, pool, source->text, source->text, .matrix = dc_value_new(0, 0)};
    dc_status status = read_banner(&m);
    if (status == DC_OK)
        status = read_sizes(&m);
    if (status == DC_OK)
        status = read_entries(&m);
    return dc_value_deliver(matrix, m.matrix, status, pool);
}
