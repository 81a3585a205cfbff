#include "reduce/map.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "linalg/rowspace.h"

void dc_map_init(dc_map *map, slong rows, slong columns, dc_pool *pool)
{
    *map = (dc_map){rows, columns, dc_new(dc_map_row, rows)};
    for (slong i = 0; i < rows; i++)
        map->row[i].offset = dc_expr_si(pool, 0);
}

void dc_map_clear(dc_map *map)
{
    for (slong i = 0; i < map->rows; i++)
        flint_free(map->row[i].terms.items);
    flint_free(map->row);
    *map = (dc_map){0};
}

void dc_map_put(dc_map *map, slong row, slong column, const dc_expr *coefficient)
{
    dc_terms_add(&map->row[row].terms, column, coefficient);
}

/* Adds factor * row to a row whose terms are not yet collected. A null factor is 1. */
static void accumulate(dc_terms *terms, dc_sum *offset, const dc_expr *factor,
                       const dc_map_row *row, dc_pool *pool)
{
    factor = factor != NULL ? factor : dc_expr_si(pool, 1);
    for (slong k = 0; k < row->terms.count; k++)
        dc_terms_add(terms, row->terms.items[k].column,
                     dc_expr_mul(pool, factor, row->terms.items[k].coefficient));
    dc_sum_add(offset, dc_expr_mul(pool, factor, row->offset), NULL);
}

/* Adds the combination of inner's rows that the weights give. */
static void accumulate_rows(dc_terms *terms, dc_sum *offset, const dc_terms *weights,
                            const dc_map *inner, dc_pool *pool)
{
    for (slong k = 0; k < weights->count; k++)
        accumulate(terms, offset, weights->items[k].coefficient,
                   &inner->row[weights->items[k].column], pool);
}

static void finish(dc_map_row *row, dc_sum *offset, dc_pool *pool)
{
    dc_terms_collect(&row->terms, pool);
    row->offset = dc_sum_take(offset, pool);
}

void dc_map_compose(dc_map *map, const dc_map *outer, const dc_map *inner, dc_pool *pool)
{
    dc_map_init(map, outer->rows, inner->columns, pool);
    for (slong i = 0; i < outer->rows; i++) {
        dc_sum offset = {0};
        dc_sum_add(&offset, outer->row[i].offset, NULL);
        accumulate_rows(&map->row[i].terms, &offset, &outer->row[i].terms, inner, pool);
        finish(&map->row[i], &offset, pool);
    }
}

void dc_map_subtract(dc_map *map, const dc_map *a, const dc_map *b, dc_pool *pool)
{
    dc_map_init(map, a->rows, a->columns, pool);
    for (slong i = 0; i < a->rows; i++) {
        dc_sum offset = {0};
        accumulate(&map->row[i].terms, &offset, NULL, &a->row[i], pool);
        accumulate(&map->row[i].terms, &offset, dc_expr_si(pool, -1), &b->row[i], pool);
        finish(&map->row[i], &offset, pool);
    }
}

void dc_map_transpose(dc_map *map, const dc_map *a, dc_pool *pool)
{
    dc_map_init(map, a->columns, a->rows, pool);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].terms.count; k++)
            dc_map_put(map, a->row[i].terms.items[k].column, i,
                       a->row[i].terms.items[k].coefficient);
}

void dc_map_rate(dc_map *map, const dc_map *a, const dc_map *field, dc_pool *pool)
{
    dc_map_init(map, a->rows, a->columns, pool);
    for (slong i = 0; i < a->rows; i++) {
        const dc_terms *terms = &a->row[i].terms;
        dc_sum offset = {0};
        dc_sum_add(&offset, dc_expr_derivative(pool, a->row[i].offset), NULL);
        for (slong k = 0; k < terms->count; k++)
            dc_map_put(map, i, terms->items[k].column,
                       dc_expr_derivative(pool, terms->items[k].coefficient));
        accumulate_rows(&map->row[i].terms, &offset, terms, field, pool);
        finish(&map->row[i], &offset, pool);
    }
}

bool dc_map_at(dc_map *map, const dc_map *a, const dc_expr *time, dc_pool *pool)
{
    dc_map_init(map, a->rows, a->columns, pool);
    bool defined = true;
    for (slong i = 0; i < a->rows && defined; i++) {
        const dc_terms *terms = &a->row[i].terms;
        map->row[i].offset = dc_expr_value(pool, a->row[i].offset, time);
        defined = map->row[i].offset != NULL;
        for (slong k = 0; k < terms->count && defined; k++) {
            const dc_expr *value = dc_expr_value(pool, terms->items[k].coefficient, time);
            defined = value != NULL;
            if (defined)
                dc_map_put(map, i, terms->items[k].column, value);
        }
    }
    if (!defined) {
        dc_map_clear(map);
        dc_map_init(map, a->rows, a->columns, pool);
    }
    return defined;
}

dc_truth dc_constant_vanishes(dc_pool *pool, const dc_expr *e)
{
    return dc_expr_vanishes(pool, e, (dc_span){dc_expr_si(pool, 0), NULL});
}

dc_truth dc_map_is_flat(const dc_map *map, dc_pool *pool)
{
    dc_truth flat = DC_YES;
    for (slong i = 0; i < map->rows; i++)
        for (slong k = 0; k < map->row[i].terms.count && flat != DC_NO; k++)
            flat =
                dc_both(flat, dc_constant_vanishes(pool, map->row[i].terms.items[k].coefficient));
    return flat;
}

bool dc_map_row_range(const dc_expr **lower, const dc_expr **upper, const dc_map_row *row,
                      dc_pool *pool)
{
    dc_sum sizes = {0};
    bool decided = true;
    for (slong k = 0; k < row->terms.count && decided; k++) {
        const dc_expr *c = row->terms.items[k].coefficient;
        int sign = 0;
        decided = c->depends == 0 && dc_expr_compare(&sign, pool, c, dc_expr_si(pool, 0));
        dc_sum_add(&sizes, sign < 0 ? dc_expr_neg(pool, c) : c, NULL);
    }
    const dc_expr *radius = dc_sum_take(&sizes, pool);
    *lower = dc_expr_sub(pool, row->offset, radius);
    *upper = dc_expr_add(pool, row->offset, radius);
    return decided;
}

static dc_status coefficient_field(dc_field **field, const dc_map *a, dc_pool *pool,
                                   dc_context *context)
{
    dc_nodes generators = {0};
    for (slong i = 0; i < a->rows; i++)
        dc_terms_generators(&generators, &a->row[i].terms);
    dc_span anywhere = {dc_expr_si(pool, 0), NULL};
    dc_status status =
        dc_field_new(field, pool, generators.items, generators.count, anywhere, context);
    dc_nodes_clear(&generators);
    return status;
}

/* Row i holds the coefficients of z on the left of a(z) - a(0) = w, and of w on its right. Taking
   them one by one makes the earliest ones the independent ones. */
static dc_status eliminate(dc_rowspace *basis, bool *independent, const dc_map *a, dc_pool *pool)
{
    const dc_field *field = basis->run->field;
    dc_status status = DC_OK;
    for (slong i = 0; i < a->rows && status == DC_OK && basis->rows.count < a->columns; i++) {
        dc_row row = {0};
        for (slong k = 0; k < a->row[i].terms.count; k++)
            dc_row_append_expr(&row, a->row[i].terms.items[k].column,
                               a->row[i].terms.items[k].coefficient, field);
        dc_row_append_expr(&row, a->columns + i, dc_expr_si(pool, 1), field);
        status = dc_rowspace_absorb(basis, &(dc_rows){&row, 1}, &independent[i]);
        dc_row_clear(&row, field);
    }
    return status == DC_OK ? dc_rowspace_complete(basis) : status;
}

static void read_solution(dc_inverse *inverse, const dc_rowspace *basis, const dc_map *a,
                          dc_pool *pool)
{
    inverse->rank = basis->rows.count;
    for (slong r = 0; r < inverse->rank; r++) {
        const dc_row *row = &basis->rows.items[r];
        slong column = basis->pivots[r];
        dc_sum at_zero = {0};
        for (slong k = dc_row_seek(row, a->columns); k < row->count; k++) {
            slong i = row->cells[k].column - a->columns;
            const dc_expr *weight = dc_scalar_expr(&row->cells[k].value, basis->run->field);
            dc_map_put(&inverse->solution, column, i, weight);
            dc_sum_add(&at_zero, dc_expr_mul(pool, weight, a->row[i].offset), NULL);
        }
        inverse->solution.row[column].offset = dc_expr_neg(pool, dc_sum_take(&at_zero, pool));
        inverse->determined[column] = true;
    }
}

dc_status dc_inverse_init(dc_inverse *inverse, const dc_map *a, dc_pool *pool, dc_context *context)
{
    *inverse =
        (dc_inverse){.independent = dc_new(bool, a->rows), .determined = dc_new(bool, a->columns)};
    dc_map_init(&inverse->solution, a->columns, a->rows, pool);
    dc_field *field = NULL;
    dc_status status = coefficient_field(&field, a, pool, context);
    if (status != DC_OK)
        return status;

    dc_elimination run = {field, NULL, WORD_MAX, context};
    dc_rowspace basis;
    dc_rowspace_init(&basis, &run, 0, a->columns);
    status = eliminate(&basis, inverse->independent, a, pool);
    if (status == DC_OK)
        read_solution(inverse, &basis, a, pool);
    dc_rowspace_clear(&basis);
    dc_field_free(field);
    return status;
}

void dc_inverse_clear(dc_inverse *inverse)
{
    dc_map_clear(&inverse->solution);
    flint_free(inverse->independent);
    flint_free(inverse->determined);
}
