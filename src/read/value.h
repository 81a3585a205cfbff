/* Sparse matrices of expressions: the values of the model language. A scalar is 1 x 1. */
#ifndef DC_READ_VALUE_H
#define DC_READ_VALUE_H

#include "expr/expr.h"

typedef struct {
    int row, column;
    const dc_expr *expr;
} dc_element;

/* The entries other than the number 0, by rows and then by columns. */
typedef struct {
    slong rows, columns;
    dc_element *entries;
    slong count;
} dc_value;

/* A matrix of zeros, of at most DC_MAX_SIZE rows and columns. */
dc_value *dc_value_new(slong rows, slong columns);
void dc_value_free(dc_value *value);

/* Adds to an entry. Unless the entries come in order and once each, dc_value_settle must follow. */
void dc_value_put(dc_value *value, slong row, slong column, const dc_expr *e);
void dc_value_settle(dc_value *value, dc_pool *pool);

/* Ends a reading: with DC_OK, settles the value and hands it over; else frees it and gives null. */
dc_status dc_value_deliver(dc_value **result, dc_value *value, dc_status status, dc_pool *pool);

const dc_expr *dc_value_at(const dc_value *value, slong row, slong column, dc_pool *pool);

/* Entry k of a row or a column. A scalar is its own entry for every k. */
const dc_expr *dc_value_item(const dc_value *vector, slong k, dc_pool *pool);

/* The dc_dependence bits of all entries. */
unsigned dc_value_depends(const dc_value *value);

dc_value *dc_value_identity(slong rows, slong columns, dc_pool *pool);

/* Declares name1, name2, .. and returns their column. */
dc_value *dc_value_declare(const char *name, slong count, dc_dependence role, dc_pool *pool);

/* a b, for matching sizes. DC_LIMIT, without a message, if that takes over DC_MAX_ENTRIES terms. */
dc_status dc_value_multiply(dc_value **product, const dc_value *a, const dc_value *b, dc_pool *pool,
                            dc_context *context);

static inline bool dc_value_is_scalar(const dc_value *value)
{
    return value->rows == 1 && value->columns == 1;
}

static inline bool dc_value_is_vector(const dc_value *value)
{
    return value->rows == 1 || value->columns == 1;
}

static inline slong dc_value_size(const dc_value *value)
{
    return value->rows * value->columns;
}

#endif
