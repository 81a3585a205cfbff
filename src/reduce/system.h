/* A linear system E(t) x' = A(t) x + f, as rows of operators over a field of functions.

   A row states that a combination of x', x, f, f', f'', .. is zero, so it holds for every f. With n
   unknowns and m equations, x'_j has the column j, x_j has n + j, and derivative k of f_i has
   2 n + k m + i. Every step of a reduction scales rows, adds them, or differentiates them. */
#ifndef DC_REDUCE_SYSTEM_H
#define DC_REDUCE_SYSTEM_H

#include "linalg/row.h"
#include "model/model.h"

typedef struct {
    dc_pool *pool;
    dc_field *field;
    slong m, n;
    dc_rows equations; /* E x' - A x - f */
    slong budget; /* of the reduction, and of each chart, as for a dc_elimination; at first none */
} dc_system;

/* The coefficients of the m rows hold no step. An f_i that is the number 0 is left out of the rows,
   which is cheaper, unless every_source is set. Clear the system after any status. */
dc_status dc_system_init(dc_system *system, dc_pool *pool, const dc_model_row *rows, slong m,
                         slong n, dc_span span, bool every_source, dc_context *context);
void dc_system_clear(dc_system *system);

/* The column at which the part of a row in f begins. */
static inline slong dc_forcing_column(const dc_system *system)
{
    return 2 * system->n;
}

/* The derivative of a row that is free of x'. */
dc_row dc_system_derivative(const dc_row *row, const dc_system *system);

/* The row's part in f, for the m given functions. */
const dc_expr *dc_system_forcing(const dc_row *row, const dc_expr *const *f,
                                 const dc_system *system);

/* Adds to used the derivatives of the given functions that the rows' parts in f draw on. */
void dc_system_inputs(dc_nodes *used, const dc_rows *rows, const dc_expr *const *f,
                      const dc_system *system);

/* Scales a row so that its cells before the given column have no denominator and no common factor.
   The divisor is multiplied into product, unless that is null. */
void dc_system_make_primitive(dc_row *row, slong end, dc_scalar *product, const dc_system *system);

#endif
