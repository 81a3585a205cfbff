/* A sum of fractions costs a gcd for each term. So the rows of a and the columns of b are scaled
   to integers first, unless their denominators have so little in common that this would swell
   them. */
#include "linalg/product.h"

#include <stdlib.h>

#include "base/memory.h"

/* The factor by which a row or a column is scaled. */
typedef struct {
    fmpz factor;
    flint_bitcnt_t longest; /* denominator */
    bool swollen;
} scale;

static void scale_include(scale *s, const fmpz_t denominator)
{
    if (s->swollen || fmpz_is_one(denominator) || fmpz_divisible(&s->factor, denominator))
        return;
    s->longest = FLINT_MAX(s->longest, fmpz_bits(denominator));
    fmpz_lcm(&s->factor, &s->factor, denominator);
    s->swollen = fmpz_bits(&s->factor) > 4 * s->longest + 256;
    if (s->swollen)
        fmpz_one(&s->factor);
}

typedef struct {
    dc_sparse matrix;
    scale *scales;
    slong scale_count, entries;
    bool integral;
} scaled;

static void scaled_init(scaled *s, const dc_sparse *a, bool by_rows)
{
    *s = (scaled){.scale_count = by_rows ? a->rows : a->columns, .integral = true};
    s->scales = dc_new(scale, s->scale_count);
    for (slong i = 0; i < s->scale_count; i++)
        fmpz_one(&s->scales[i].factor);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++) {
            const dc_entry *entry = &a->row[i].entries[k];
            scale_include(&s->scales[by_rows ? i : entry->column], fmpq_denref(&entry->value));
        }
    dc_sparse_init(&s->matrix, a->rows, a->columns);
    fmpq_t value;
    fmpq_init(value);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++, s->entries++) {
            const dc_entry *entry = &a->row[i].entries[k];
            const scale *by = &s->scales[by_rows ? i : entry->column];
            s->integral = s->integral && !by->swollen;
            if (!by->swollen) {
                fmpz_divexact(fmpq_numref(value), &by->factor, fmpq_denref(&entry->value));
                fmpz_mul(fmpq_numref(value), fmpq_numref(value), fmpq_numref(&entry->value));
            }
            dc_sparse_append(&s->matrix, i, entry->column, by->swollen ? &entry->value : value);
        }
    fmpq_clear(value);
}

static void scaled_clear(scaled *s)
{
    for (slong i = 0; i < s->scale_count; i++)
        fmpz_clear(&s->scales[i].factor);
    flint_free(s->scales);
    dc_sparse_clear(&s->matrix);
}

/* Appends an entry of the scaled factors' product, unscaled, and sets it to zero. */
static void store(dc_sparse *product, slong i, slong j, fmpq_t sum, const scaled *a,
                  const scaled *b)
{
    if (fmpq_is_zero(sum))
        return;
    fmpz_mul(fmpq_denref(sum), fmpq_denref(sum), &a->scales[i].factor);
    fmpz_mul(fmpq_denref(sum), fmpq_denref(sum), &b->scales[j].factor);
    fmpq_canonicalise(sum);
    dc_sparse_append(product, i, j, sum);
    fmpq_zero(sum);
}

static void add_product(fmpq_t sum, const fmpq_t x, const fmpq_t y)
{
    if (fmpz_is_one(fmpq_denref(sum)) && fmpz_is_one(fmpq_denref(x)) && fmpz_is_one(fmpq_denref(y)))
        fmpz_addmul(fmpq_numref(sum), fmpq_numref(x), fmpq_numref(y));
    else
        fmpq_addmul(sum, x, y);
}

static int ascending(const void *first, const void *second)
{
    slong i = *(const slong *)first, j = *(const slong *)second;
    return (i > j) - (i < j);
}

static void multiply_sparse(dc_sparse *product, const scaled *a, const scaled *b)
{
    fmpq *sums = _fmpq_vec_init(product->columns + 1);
    slong *touched = dc_new(slong, product->columns), *last_row = dc_new(slong, product->columns);
    for (slong i = 0; i < product->rows; i++) {
        slong count = 0;
        for (slong k = 0; k < a->matrix.row[i].count; k++) {
            const dc_entry *weight = &a->matrix.row[i].entries[k];
            const dc_sparse_row *row = &b->matrix.row[weight->column];
            for (slong l = 0; l < row->count; l++) {
                slong j = row->entries[l].column;
                if (last_row[j] != i + 1)
                    touched[count++] = j;
                last_row[j] = i + 1;
                add_product(&sums[j], &weight->value, &row->entries[l].value);
            }
        }
        qsort(touched, (size_t)count, sizeof(slong), ascending);
        for (slong k = 0; k < count; k++)
            store(product, i, touched[k], &sums[touched[k]], a, b);
    }
    flint_free(touched);
    flint_free(last_row);
    _fmpq_vec_clear(sums, product->columns + 1);
}

static void init_numerators(fmpz_mat_t dense, const dc_sparse *a)
{
    fmpz_mat_init(dense, a->rows, a->columns);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++)
            fmpz_set(fmpz_mat_entry(dense, i, a->row[i].entries[k].column),
                     fmpq_numref(&a->row[i].entries[k].value));
}

static void multiply_dense(dc_sparse *product, const scaled *a, const scaled *b)
{
    fmpz_mat_t left, right, result;
    init_numerators(left, &a->matrix);
    init_numerators(right, &b->matrix);
    fmpz_mat_init(result, product->rows, product->columns);
    fmpz_mat_mul(result, left, right);
    fmpq_t sum;
    fmpq_init(sum);
    for (slong i = 0; i < product->rows; i++)
        for (slong j = 0; j < product->columns; j++) {
            fmpz_swap(fmpq_numref(sum), fmpz_mat_entry(result, i, j));
            store(product, i, j, sum, a, b);
        }
    fmpq_clear(sum);
    fmpz_mat_clear(left);
    fmpz_mat_clear(right);
    fmpz_mat_clear(result);
}

static bool is_dense(const scaled *s)
{
    return s->integral && s->entries > 1000 && 3 * s->entries > s->matrix.rows * s->matrix.columns;
}

void dc_sparse_init_product(dc_sparse *product, const dc_sparse *a, const dc_sparse *b)
{
    /* Rows of b that meet no entry of a are not worth scaling. */
    dc_sparse used = {b->rows, b->columns, dc_new(dc_sparse_row, b->rows)};
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++)
            used.row[a->row[i].entries[k].column] = b->row[a->row[i].entries[k].column];
    scaled left, right;
    scaled_init(&left, a, true);
    scaled_init(&right, &used, false);
    flint_free(used.row);
    dc_sparse_init(product, a->rows, b->columns);
    if (is_dense(&left) && is_dense(&right))
        multiply_dense(product, &left, &right);
    else
        multiply_sparse(product, &left, &right);
    scaled_clear(&left);
    scaled_clear(&right);
}

bool dc_sparse_rows_equal(const dc_sparse_row *first, const dc_sparse_row *second)
{
    if (first->count != second->count)
        return false;
    for (slong k = 0; k < first->count; k++)
        if (first->entries[k].column != second->entries[k].column ||
            !fmpq_equal(&first->entries[k].value, &second->entries[k].value))
            return false;
    return true;
}
