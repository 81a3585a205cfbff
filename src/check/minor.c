/* Lower bounds on ranks: Gaussian elimination modulo a prime, on the pivots that are given. */
#include "check/checker.h"

#include "base/heap.h"
#include "base/limits.h"
#include "base/memory.h"

void dc_pivots_clear(dc_pivots *pivots)
{
    flint_free(pivots->rows);
    flint_free(pivots->columns);
}

static slong *read_indices(dc_checker *c, const json_t *array, slong bound, const char *key)
{
    slong *indices = dc_new(slong, (slong)json_array_size(array));
    bool *seen = dc_new(bool, bound);
    for (size_t k = 0; c->status == DC_OK && k < json_array_size(array); k++) {
        indices[k] = dc_get_integer(c, json_array_get(array, k), 0, WORD_MAX, "an index");
        if (dc_require(c, indices[k] < bound && !seen[indices[k]],
                       "the minor '%s' has the index %ld twice, or outside its matrix", key,
                       indices[k]))
            seen[indices[k]] = true;
    }
    flint_free(seen);
    return indices;
}

dc_pivots dc_get_pivots(dc_checker *c, const json_t *minor, const char *key, slong rows,
                        slong columns)
{
    dc_demand(c, json_is_object(minor), "the minor '%s' must be there, and be an object", key);
    const json_t *i = dc_get_member(c, minor, "rows", JSON_ARRAY);
    const json_t *j = dc_get_member(c, minor, "columns", JSON_ARRAY);
    dc_demand(c, json_array_size(i) == json_array_size(j), "the minor '%s' is not square", key);
    dc_pivots pivots = {0};
    pivots.rows = read_indices(c, i, rows, key);
    pivots.columns = read_indices(c, j, columns, key);
    pivots.size = c->status == DC_OK ? (slong)json_array_size(i) : 0;
    return pivots;
}

/* Keeps the entries in the minor's columns, and numbers them by their place in it. */
static void renumber(dc_modvec *row, const slong *places)
{
    slong kept = 0;
    for (slong k = 0; k < row->count; k++)
        if (places[row->items[k].index] > 0)
            row->items[kept++] = (dc_residue){places[row->items[k].index] - 1, row->items[k].value};
    row->count = kept;
}

/* Clears the row to the left of column k with the rows of an upper triangular matrix, stored
   without their pivots. Leaves the rest in the row, and gives pivot k. */
static ulong eliminate(dc_modvec *row, slong k, const dc_modvecs *upper, const ulong *inverses,
                       dc_accumulator *sum)
{
    dc_heap columns = {0};
    dc_accumulator_add(sum, row, 1);
    for (slong seen = 0;;) {
        for (; seen < sum->count; seen++)
            if (sum->touched[seen] < k)
                dc_heap_push(&columns, sum->touched[seen]);
        if (columns.count == 0)
            break;
        slong j = dc_heap_pop(&columns);
        ulong factor = nmod_mul(dc_accumulator_extract(sum, j), inverses[j], sum->mod);
        if (factor != 0)
            dc_accumulator_add(sum, &upper->items[j], nmod_neg(factor, sum->mod));
    }
    dc_heap_clear(&columns);
    ulong pivot = dc_accumulator_extract(sum, k);
    dc_modvec_clear(row);
    *row = dc_accumulator_take(sum);
    return pivot;
}

void dc_check_minor(dc_checker *c, const dc_sparse *matrix, const dc_pivots *pivots, nmod_t mod,
                    const char *what)
{
    if (c->status != DC_OK)
        return;
    slong *places = dc_new(slong, matrix->columns);
    dc_sparse chosen = {pivots->size, matrix->columns, dc_new(dc_sparse_row, pivots->size)};
    for (slong k = 0; k < pivots->size; k++) {
        chosen.row[k] = matrix->row[pivots->rows[k]];
        places[pivots->columns[k]] = k + 1;
    }
    dc_modvecs rows = {0};
    dc_require(c, dc_modvecs_reduce(&rows, &chosen, mod), "the prime divides a denominator");
    ulong *inverses = dc_new(ulong, pivots->size);
    dc_accumulator sum;
    dc_accumulator_init(&sum, pivots->size, mod);
    for (slong k = 0, fill = 0; k < pivots->size && (k % 64 ? c->status == DC_OK : dc_proceed(c));
         k++) {
        renumber(&rows.items[k], places);
        ulong pivot = eliminate(&rows.items[k], k, &rows, inverses, &sum);
        if (dc_require(c, pivot != 0, "pivot %ld of the minor '%s' is zero", k, what))
            inverses[k] = n_invmod(pivot, mod.n);
        fill += rows.items[k].count;
        if (fill > DC_MAX_FILL)
            c->status = dc_fail(c->context, DC_LIMIT, "the minor '%s' fills in too much", what);
    }
    dc_accumulator_clear(&sum);
    dc_modvecs_clear(&rows);
    flint_free(inverses);
    flint_free(chosen.row);
    flint_free(places);
}

void dc_check_independent(dc_checker *c, const dc_sparse *rows, const json_t *object,
                          const char *key, nmod_t mod)
{
    dc_pivots pivots =
        dc_get_pivots(c, json_object_get(object, key), key, rows->rows, rows->columns);
    dc_require(c, pivots.size == rows->rows, "the minor '%s' leaves out a vector", key);
    dc_check_minor(c, rows, &pivots, mod, key);
    dc_pivots_clear(&pivots);
}
