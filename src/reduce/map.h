/* Sparse affine maps whose coefficients are expressions. Each function that takes a map as its
   first argument, but for dc_map_clear and dc_map_put, initialises it. */
#ifndef DC_REDUCE_MAP_H
#define DC_REDUCE_MAP_H

#include "model/model.h"

typedef struct {
    dc_terms terms;
    const dc_expr *offset;
} dc_map_row;

typedef struct {
    slong rows, columns;
    dc_map_row *row;
} dc_map;

/* The zero map. */
void dc_map_init(dc_map *map, slong rows, slong columns, dc_pool *pool);
void dc_map_clear(dc_map *map);

/* Sets a coefficient to the right of all others in its row. The number 0 is not stored. */
void dc_map_put(dc_map *map, slong row, slong column, const dc_expr *coefficient);

/* z -> outer(inner(z)). */
void dc_map_compose(dc_map *map, const dc_map *outer, const dc_map *inner, dc_pool *pool);

/* z -> a(z) - b(z). */
void dc_map_subtract(dc_map *map, const dc_map *a, const dc_map *b, dc_pool *pool);

/* The transpose of a's linear part. */
void dc_map_transpose(dc_map *map, const dc_map *a, dc_pool *pool);

/* The derivative of a(z) along the solutions of z' = field(z). */
void dc_map_rate(dc_map *map, const dc_map *a, const dc_map *field, dc_pool *pool);

/* a at a constant time. Returns false, and the zero map, unless a is proved to be defined there. */
bool dc_map_at(dc_map *map, const dc_map *a, const dc_expr *time, dc_pool *pool);

/* dc_expr_vanishes, for an expression that is free of t. */
dc_truth dc_constant_vanishes(dc_pool *pool, const dc_expr *e);

/* Whether every coefficient of a constant map's linear part is zero. */
dc_truth dc_map_is_flat(const dc_map *map, dc_pool *pool);

/* The least and greatest value of a constant row on the box [-1, 1]^k. Returns false if the sign of
   a coefficient cannot be decided. */
bool dc_map_row_range(const dc_expr **lower, const dc_expr **upper, const dc_map_row *row,
                      dc_pool *pool);

/* A solution of a(z) = v, for a constant map a. */
typedef struct {
    dc_map solution; /* v -> z: it meets the independent rows, and sets what they leave free to 0 */
    bool *independent; /* by row: its linear part is no combination of the earlier rows' */
    bool *determined;  /* by column; all are if the rank is the number of columns */
    slong rank;
} dc_inverse;

/* Clear the inverse after any status. */
dc_status dc_inverse_init(dc_inverse *inverse, const dc_map *a, dc_pool *pool, dc_context *context);
void dc_inverse_clear(dc_inverse *inverse);

#endif
