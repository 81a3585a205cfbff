#include "linalg/modular.h"

#include <stdlib.h>

#include "base/memory.h"

ulong dc_next_prime(ulong previous)
{
    return n_nextprime(FLINT_MAX(previous, UWORD(1) << 52), 1);
}

void dc_modvec_clear(dc_modvec *vector)
{
    flint_free(vector->items);
    *vector = (dc_modvec){0};
}

void dc_modvecs_clear(dc_modvecs *list)
{
    for (slong i = 0; i < list->count; i++)
        dc_modvec_clear(&list->items[i]);
    flint_free(list->items);
    *list = (dc_modvecs){0};
}

/* An empty vector with room for that many entries. */
static dc_modvec with_room(slong count)
{
    return (dc_modvec){count > 0 ? flint_malloc((size_t)count * sizeof(dc_residue)) : NULL, 0};
}

dc_modvec dc_modvec_join(const dc_modvec *first, const dc_modvec *second, slong offset)
{
    dc_modvec joined = with_room(first->count + second->count);
    for (slong k = 0; k < first->count; k++)
        joined.items[joined.count++] = first->items[k];
    for (slong k = 0; k < second->count; k++)
        joined.items[joined.count++] =
            (dc_residue){second->items[k].index + offset, second->items[k].value};
    return joined;
}

dc_modvec dc_modvec_copy(const dc_modvec *vector)
{
    return dc_modvec_join(vector, &(dc_modvec){0}, 0);
}

static int by_index(const void *first, const void *second)
{
    slong i = ((const dc_residue *)first)->index, j = ((const dc_residue *)second)->index;
    return (i > j) - (i < j);
}

void dc_modvec_sort(dc_modvec *vector)
{
    if (vector->count > 1)
        qsort(vector->items, (size_t)vector->count, sizeof(dc_residue), by_index);
}

void dc_modvecs_push(dc_modvecs *list, dc_modvec vector)
{
    *dc_append(list->items, list->count) = vector;
}

/* One inversion serves the row: 1 / d_k = (d_1 .. d_(k-1)) / (d_1 .. d_k). */
static bool reduce_row(dc_modvec *vector, const dc_sparse_row *row, ulong *denominators, nmod_t mod)
{
    ulong product = 1;
    for (slong k = 0; k < row->count; k++) {
        const fmpq *value = &row->entries[k].value;
        ulong residue = fmpz_get_nmod(fmpq_numref(value), mod);
        if (residue == 0)
            continue;
        denominators[vector->count] = fmpz_get_nmod(fmpq_denref(value), mod);
        vector->items[vector->count] =
            (dc_residue){row->entries[k].column, nmod_mul(residue, product, mod)};
        product = nmod_mul(product, denominators[vector->count++], mod);
    }
    if (product == 0)
        return false;
    ulong inverse = product == 1 ? 1 : n_invmod(product, mod.n);
    for (slong k = vector->count - 1; k >= 0; k--) {
        vector->items[k].value = nmod_mul(vector->items[k].value, inverse, mod);
        inverse = nmod_mul(inverse, denominators[k], mod);
    }
    return true;
}

bool dc_modvecs_reduce(dc_modvecs *rows, const dc_sparse *a, nmod_t mod)
{
    ulong *denominators = dc_new(ulong, a->columns);
    bool defined = true;
    for (slong i = 0; defined && i < a->rows; i++) {
        dc_modvec vector = with_room(a->row[i].count);
        defined = reduce_row(&vector, &a->row[i], denominators, mod);
        dc_modvecs_push(rows, vector);
    }
    flint_free(denominators);
    return defined;
}

dc_modvecs dc_modvecs_transpose(const dc_modvecs *rows, slong length)
{
    slong *counts = dc_new(slong, length);
    for (slong i = 0; i < rows->count; i++)
        for (slong k = 0; k < rows->items[i].count; k++)
            counts[rows->items[i].items[k].index]++;
    dc_modvecs columns = {dc_new(dc_modvec, length), length};
    for (slong j = 0; j < length; j++)
        columns.items[j] = with_room(counts[j]);
    flint_free(counts);
    for (slong i = 0; i < rows->count; i++)
        for (slong k = 0; k < rows->items[i].count; k++) {
            dc_residue entry = rows->items[i].items[k];
            dc_modvec *column = &columns.items[entry.index];
            column->items[column->count++] = (dc_residue){i, entry.value};
        }
    return columns;
}

void dc_accumulator_init(dc_accumulator *sum, slong length, nmod_t mod)
{
    *sum = (dc_accumulator){mod, dc_new(dc_wide, length), dc_new(slong, length), 0};
}

void dc_accumulator_clear(dc_accumulator *sum)
{
    flint_free(sum->sums);
    flint_free(sum->touched);
}

void dc_accumulator_add(dc_accumulator *sum, const dc_modvec *vector, ulong factor)
{
    dc_wide *sums = sum->sums;
    const dc_residue *items = vector->items;
    for (slong k = 0, count = vector->count; k < count; k++) {
        slong index = items[k].index;
        dc_wide old = sums[index];
        sums[index] = old + (dc_wide)items[k].value * factor;
        if (__builtin_expect(old == 0, 0))
            sum->touched[sum->count++] = index;
    }
}

ulong dc_accumulator_extract(dc_accumulator *sum, slong index)
{
    dc_wide value = sum->sums[index];
    sum->sums[index] = 0;
    if (value < sum->mod.n)
        return (ulong)value;
    return n_ll_mod_preinv((ulong)(value >> 64), (ulong)value, sum->mod.n, sum->mod.ninv);
}

dc_modvec dc_accumulator_take(dc_accumulator *sum)
{
    slong count = 0;
    for (slong k = 0; k < sum->count; k++) {
        slong index = sum->touched[k];
        sum->sums[index] = dc_accumulator_extract(sum, index);
        if (sum->sums[index] != 0)
            sum->touched[count++] = index;
    }
    dc_modvec vector = with_room(count);
    for (; vector.count < count; vector.count++) {
        slong index = sum->touched[vector.count];
        vector.items[vector.count] = (dc_residue){index, dc_accumulator_extract(sum, index)};
    }
    sum->count = 0;
    return vector;
}

dc_modvec dc_modvecs_combine(const dc_modvecs *list, const dc_modvec *weights, dc_accumulator *sum)
{
    for (slong k = 0; k < weights->count; k++)
        dc_accumulator_add(sum, &list->items[weights->items[k].index], weights->items[k].value);
    return dc_accumulator_take(sum);
}

dc_modvecs dc_modvecs_product(const dc_modvecs *weights, const dc_modvecs *list, slong length,
                              nmod_t mod)
{
    dc_modvecs product = {0};
    dc_accumulator sum;
    dc_accumulator_init(&sum, length, mod);
    for (slong i = 0; i < weights->count; i++)
        dc_modvecs_push(&product, dc_modvecs_combine(list, &weights->items[i], &sum));
    dc_accumulator_clear(&sum);
    return product;
}
