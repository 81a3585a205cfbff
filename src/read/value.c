#include "read/value.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"

dc_value *dc_value_new(slong rows, slong columns)
{
    dc_value *value = dc_new(dc_value, 1);
    value->rows = rows;
    value->columns = columns;
    return value;
}

void dc_value_free(dc_value *value)
{
    if (value != NULL)
        flint_free(value->entries);
    flint_free(value);
}

void dc_value_put(dc_value *value, slong row, slong column, const dc_expr *e)
{
    if (!dc_expr_is_zero(e))
        *dc_append(value->entries, value->count) = (dc_element){(int)row, (int)column, e};
}

static int by_position(const void *a, const void *b)
{
    const dc_element *x = a, *y = b;
    return x->row != y->row ? x->row - y->row : x->column - y->column;
}

void dc_value_settle(dc_value *value, dc_pool *pool)
{
    dc_element *entries = value->entries;
    slong count = value->count;
    slong sorted = 1;
    while (sorted < count && by_position(&entries[sorted - 1], &entries[sorted]) <= 0)
        sorted++;
    if (sorted < count)
        qsort(entries, count, sizeof *entries, by_position);
    value->count = 0;
    for (slong i = 0, end = 0; i < count; i = end) {
        dc_element entry = entries[i];
        while (end < count && by_position(&entry, &entries[end]) == 0)
            end++;
        if (end > i + 1) {
            dc_sum sum = {0};
            for (slong k = i; k < end; k++)
                dc_sum_add(&sum, entries[k].expr, NULL);
            entry.expr = dc_sum_take(&sum, pool);
        }
        if (!dc_expr_is_zero(entry.expr))
            entries[value->count++] = entry;
    }
}

dc_status dc_value_deliver(dc_value **result, dc_value *value, dc_status status, dc_pool *pool)
{
    *result = status == DC_OK ? value : NULL;
    if (status == DC_OK)
        dc_value_settle(value, pool);
    else
        dc_value_free(value);
    return status;
}

/* The first entry that is not before a position. */
static slong locate(const dc_value *value, slong row, slong column)
{
    dc_element key = {(int)row, (int)column, NULL};
    slong low = 0, high = value->count;
    while (low < high) {
        slong middle = (low + high) / 2;
        if (by_position(&value->entries[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const dc_expr *dc_value_at(const dc_value *value, slong row, slong column, dc_pool *pool)
{
    slong k = locate(value, row, column);
    bool stored =
        k < value->count && value->entries[k].row == row && value->entries[k].column == column;
    return stored ? value->entries[k].expr : dc_expr_si(pool, 0);
}

const dc_expr *dc_value_item(const dc_value *vector, slong k, dc_pool *pool)
{
    return dc_value_at(vector, vector->rows > 1 ? k : 0, vector->columns > 1 ? k : 0, pool);
}

unsigned dc_value_depends(const dc_value *value)
{
    unsigned depends = 0;
    for (slong k = 0; k < value->count; k++)
        depends |= value->entries[k].expr->depends;
    return depends;
}

dc_value *dc_value_identity(slong rows, slong columns, dc_pool *pool)
{
    dc_value *identity = dc_value_new(rows, columns);
    const dc_expr *one = dc_expr_si(pool, 1);
    for (slong i = 0; i < FLINT_MIN(rows, columns); i++)
        dc_value_put(identity, i, i, one);
    return identity;
}

dc_value *dc_value_declare(const char *name, slong count, dc_dependence role, dc_pool *pool)
{
    dc_value *vector = dc_value_new(count, 1);
    for (slong i = 0; i < count; i++) {
        char *component = dc_string_printf("%s%ld", name, i + 1);
        slong symbol = dc_pool_declare(pool, component, role);
        dc_value_put(vector, i, 0, dc_expr_symbol(pool, symbol, 0, NULL));
        dc_string_free(component);
    }
    return vector;
}

typedef struct {
    int column;
    const dc_expr *left, *right;
} factor_pair;

static int by_column(const void *a, const void *b)
{
    return ((const factor_pair *)a)->column - ((const factor_pair *)b)->column;
}

/* Puts the sums of the pairs' products into a row. A number goes in as a weight, to spare nodes. */
static void put_row(dc_value *product, slong row, factor_pair *pairs, slong count, dc_pool *pool)
{
    if (count > 1)
        qsort(pairs, count, sizeof *pairs, by_column);
    dc_sum sum = {0};
    for (slong k = 0; k < count; k++) {
        if (dc_expr_is_number(pairs[k].left))
            dc_sum_add(&sum, pairs[k].right, &pairs[k].left->number);
        else
            dc_sum_add(&sum, dc_expr_mul(pool, pairs[k].left, pairs[k].right), NULL);
        if (k + 1 == count || pairs[k + 1].column != pairs[k].column)
            dc_value_put(product, row, pairs[k].column, dc_sum_take(&sum, pool));
    }
}

dc_status dc_value_multiply(dc_value **product, const dc_value *a, const dc_value *b, dc_pool *pool,
                            dc_context *context)
{
    slong *starts = dc_new(slong, b->rows + 1), terms = 0;
    for (slong i = 0; i <= b->rows; i++)
        starts[i] = locate(b, i, 0);
    for (slong k = 0; k < a->count; k++)
        terms += starts[a->entries[k].column + 1] - starts[a->entries[k].column];
    dc_status status = terms > DC_MAX_ENTRIES ? DC_LIMIT : DC_OK;

    *product = dc_value_new(a->rows, b->columns);
    factor_pair *pairs = NULL;
    for (slong k = 0, count = 0; k < a->count && status == DC_OK; k++) {
        const dc_element *left = &a->entries[k];
        for (slong j = starts[left->column]; j < starts[left->column + 1]; j++)
            *dc_append(pairs, count) =
                (factor_pair){b->entries[j].column, left->expr, b->entries[j].expr};
        if (k + 1 == a->count || left[1].row != left->row) {
            put_row(*product, left->row, pairs, count, pool);
            count = 0;
            status = dc_progress(context, "reading the model", -1);
        }
    }
    flint_free(pairs);
    flint_free(starts);
    return dc_value_deliver(product, *product, status, pool);
}
