#include "linalg/dense.h"

#include "base/memory.h"
#include "expr/place.h"
#include "linalg/univariate.h"

static const slong most_work = 15000000000, most_stored = 100000000;

enum {
    ENTRY_WORDS = sizeof(dc_scalar) / sizeof(slong),
    FRACTION_COST = 40 /* of a product with its gcds, against one of integers of that size */
};

void dc_algebra_clear(dc_algebra *k)
{
    for (slong i = 0; i < k->count; i++) {
        dc_mat *a = k->matrices[i];
        for (slong j = 0; j < a->rows * a->columns; j++)
            dc_scalar_clear(&a->entries[j], k->field);
        flint_free(a);
    }
    flint_free(k->matrices);
    dc_field_free(k->field);
    *k = (dc_algebra){0};
}

void dc_algebra_fail(dc_algebra *k, dc_status status, const char *reason)
{
    if (k->status == DC_OK)
        k->status = dc_fail(k->context, status, "%s", reason);
}

bool dc_algebra_spend(dc_algebra *k, slong work)
{
    if (k->status != DC_OK)
        return false;
    k->work += FLINT_MIN(work, most_work);
    if (k->work >= most_work || k->stored >= most_stored)
        dc_algebra_fail(k, DC_LIMIT, "the entries of the transformations grow too large");
    else
        k->status = dc_progress(k->context, "transforming matrices of functions", -1);
    return k->status == DC_OK;
}

static slong words_of(const dc_algebra *k, const dc_mat *a)
{
    slong words = 0;
    for (slong i = 0; i < a->rows * a->columns; i++)
        words += dc_scalar_size(&a->entries[i], k->field);
    return words;
}

dc_mat *dc_mat_zero(dc_algebra *k, slong rows, slong columns)
{
    /* A matrix is counted when the next is made, by which time it has its entries. */
    if (k->count > 0)
        k->stored += words_of(k, k->matrices[k->count - 1]);
    k->stored += ENTRY_WORDS * rows * columns;
    if (k->status != DC_OK)
        rows = columns = 0;
    dc_algebra_spend(k, rows * columns);
    dc_mat *a = dc_allocate(1, sizeof *a + (size_t)(rows * columns) * sizeof(dc_scalar));
    a->rows = rows;
    a->columns = columns;
    for (slong i = 0; i < rows * columns; i++)
        dc_scalar_init(&a->entries[i]);
    return *dc_append(k->matrices, k->count) = a;
}

dc_mat *dc_mat_identity(dc_algebra *k, slong size)
{
    dc_mat *a = dc_mat_zero(k, size, size);
    for (slong i = 0; i < a->rows; i++)
        dc_scalar_set_si(dc_mat_entry(a, i, i), 1, k->field);
    return a;
}

void dc_mat_place(dc_algebra *k, dc_mat *a, slong row, slong column, const dc_mat *block)
{
    slong bottom = FLINT_MIN(a->rows, row + block->rows);
    slong right = FLINT_MIN(a->columns, column + block->columns);
    for (slong i = FLINT_MAX(row, 0); i < bottom; i++)
        for (slong j = FLINT_MAX(column, 0); j < right; j++)
            dc_scalar_set(dc_mat_entry(a, i, j), dc_mat_get(block, i - row, j - column), k->field);
}

dc_mat *dc_mat_block(dc_algebra *k, const dc_mat *a, slong row, slong column, slong rows,
                     slong columns)
{
    dc_mat *block = dc_mat_zero(k, rows, columns);
    dc_mat_place(k, block, -row, -column, a);
    return block;
}

dc_mat *dc_mat_rows(dc_algebra *k, const dc_mat *a, slong first, slong count)
{
    return dc_mat_block(k, a, first, 0, count, a->columns);
}

dc_mat *dc_mat_columns(dc_algebra *k, const dc_mat *a, slong first, slong count)
{
    return dc_mat_block(k, a, 0, first, a->rows, count);
}

dc_mat *dc_mat_beside(dc_algebra *k, const dc_mat *a, const dc_mat *b)
{
    dc_mat *both = dc_mat_block(k, a, 0, 0, FLINT_MAX(a->rows, b->rows), a->columns + b->columns);
    dc_mat_place(k, both, 0, a->columns, b);
    return both;
}

dc_mat *dc_mat_above(dc_algebra *k, const dc_mat *a, const dc_mat *b)
{
    dc_mat *both = dc_mat_block(k, a, 0, 0, a->rows + b->rows, FLINT_MAX(a->columns, b->columns));
    dc_mat_place(k, both, a->rows, 0, b);
    return both;
}

/* The work of a sum with x, whose greatest common divisors grow faster than its size. */
static slong fraction_cost(const dc_algebra *k, const dc_scalar *x)
{
    slong size = dc_scalar_size(x, k->field);
    return FRACTION_COST * size * (1 + (slong)n_sqrt((ulong)size) / 16);
}

typedef void operation(dc_scalar *, const dc_scalar *, const dc_scalar *, const dc_field *);

static dc_mat *combine(dc_algebra *k, const dc_mat *a, const dc_mat *b, operation *op)
{
    dc_mat *c =
        dc_mat_block(k, a, 0, 0, FLINT_MAX(a->rows, b->rows), FLINT_MAX(a->columns, b->columns));
    for (slong i = 0; i < b->rows && k->status == DC_OK; i++) {
        for (slong j = 0; j < b->columns; j++) {
            const dc_scalar *term = dc_mat_get(b, i, j);
            if (!dc_scalar_is_zero(term) && dc_algebra_spend(k, fraction_cost(k, term)))
                op(dc_mat_entry(c, i, j), dc_mat_get(c, i, j), term, k->field);
        }
    }
    return c;
}

dc_mat *dc_mat_add(dc_algebra *k, const dc_mat *a, const dc_mat *b)
{
    return combine(k, a, b, dc_scalar_add);
}

dc_mat *dc_mat_sub(dc_algebra *k, const dc_mat *a, const dc_mat *b)
{
    return combine(k, a, b, dc_scalar_sub);
}

dc_mat *dc_mat_neg(dc_algebra *k, const dc_mat *a)
{
    return dc_mat_sub(k, dc_mat_zero(k, 0, 0), a);
}

dc_mat *dc_mat_transpose(dc_algebra *k, const dc_mat *a)
{
    dc_mat *b = dc_mat_zero(k, a->columns, a->rows);
    for (slong i = 0; i < b->rows; i++)
        for (slong j = 0; j < b->columns; j++)
            dc_scalar_set(dc_mat_entry(b, i, j), dc_mat_get(a, j, i), k->field);
    return b;
}

dc_mat *dc_mat_derivative(dc_algebra *k, const dc_mat *a)
{
    dc_mat *b = dc_mat_zero(k, a->rows, a->columns);
    for (slong i = 0; i < b->rows * b->columns; i++)
        if (a->entries[i].function != NULL &&
            dc_algebra_spend(k, 4 * fraction_cost(k, &a->entries[i])))
            dc_scalar_derivative(&b->entries[i], &a->entries[i], k->field);
    return b;
}

void dc_algebra_addmul(dc_algebra *k, dc_scalar *x, const dc_scalar *a, const dc_scalar *b)
{
    if (dc_scalar_is_zero(a) || dc_scalar_is_zero(b))
        return;
    slong size = dc_scalar_size(a, k->field) * dc_scalar_size(b, k->field);
    if (!dc_algebra_spend(k, FRACTION_COST * (size / 4 + dc_scalar_size(x, k->field))))
        return;
    dc_scalar term;
    dc_scalar_init(&term);
    dc_scalar_mul(&term, a, b, k->field);
    dc_scalar_add(x, x, &term, k->field);
    dc_scalar_clear(&term, k->field);
}

dc_mat *dc_mat_mul(dc_algebra *k, const dc_mat *a, const dc_mat *b)
{
    dc_mat *c = dc_mat_zero(k, a->rows, b->columns);
    slong atom = -1;
    if (k->status != DC_OK || a->columns == 0 || c->rows == 0 || c->columns == 0)
        return c;
    if (dc_mat_is_univariate(&atom, a, k->field) && dc_mat_is_univariate(&atom, b, k->field)) {
        dc_univariate_mul(k, c, a, b, atom);
        return c;
    }
    for (slong i = 0; i < c->rows; i++) {
        for (slong j = 0; j < c->columns && k->status == DC_OK; j++) {
            dc_scalar *x = dc_mat_entry(c, i, j);
            for (slong s = 0; s < a->columns; s++)
                dc_algebra_addmul(k, x, dc_mat_get(a, i, s), dc_mat_get(b, s, j));
            if (dc_scalar_vanishes(x, k->field) == DC_YES)
                dc_scalar_set_si(x, 0, k->field);
        }
    }
    return c;
}

dc_mat *dc_mat_primitive(dc_algebra *k, const dc_mat *a)
{
    dc_mat *b = dc_mat_rows(k, a, 0, a->rows);
    const dc_scalar **cells = dc_new(const dc_scalar *, b->columns);
    dc_scalar content;
    dc_scalar_init(&content);
    for (slong i = 0; i < b->rows; i++) {
        slong count = 0, words = 0;
        for (slong j = 0; j < b->columns; j++) {
            words += dc_scalar_size(dc_mat_get(b, i, j), k->field);
            if (!dc_scalar_is_zero(dc_mat_get(b, i, j)))
                cells[count++] = dc_mat_get(b, i, j);
        }
        if (!dc_algebra_spend(k, words * FRACTION_COST * FRACTION_COST))
            break;
        dc_scalars_content(&content, cells, count, k->field);
        if (dc_scalar_vanishes(&content, k->field) == DC_NO)
            for (slong j = 0; j < b->columns; j++)
                dc_scalar_div(dc_mat_entry(b, i, j), dc_mat_get(b, i, j), &content, k->field);
    }
    dc_scalar_clear(&content, k->field);
    flint_free(cells);
    return b;
}

bool dc_mat_vanishes(const dc_algebra *k, const dc_mat *a)
{
    for (slong i = 0; i < a->rows * a->columns; i++)
        if (dc_scalar_vanishes(&a->entries[i], k->field) != DC_YES)
            return false;
    return true;
}

void dc_mat_confirm(dc_algebra *k, const dc_mat *a, const dc_mat *b, const char *identity)
{
    const dc_mat *difference = dc_mat_sub(k, a, b);
    if (k->status == DC_OK && !dc_mat_vanishes(k, difference))
        k->status = dc_fail(k->context, DC_UNDECIDED, "cannot confirm %s", identity);
}

dc_rows dc_mat_sparse(const dc_algebra *k, const dc_mat *a)
{
    dc_rows rows = {0};
    for (slong i = 0; i < a->rows; i++) {
        dc_row *row = dc_append(rows.items, rows.count);
        for (slong j = 0; j < a->columns; j++)
            dc_row_append(row, j, dc_mat_get(a, i, j), k->field);
    }
    return rows;
}
