/* V^-1 g(t) for a constant basis V, as constant vectors times the distinct functions in g. A
   function is then expanded once, and its remainder reaches only the modes that it drives. */
#ifndef DC_SOLVE_FORCING_H
#define DC_SOLVE_FORCING_H

#include "expr/expr.h"
#include "solve/bounds.h"
#include "solve/radau.h"

typedef struct dc_forcing dc_forcing;

dc_forcing *dc_forcing_new(const dc_expr *const *g, const acb_mat_t inverse, const dc_radau *radau,
                           dc_pool *pool);
void dc_forcing_free(dc_forcing *forcing);

/* Encloses the forcing on a step, times the radius. Returns false if it finds no finite bound. */
bool dc_forcing_expand(dc_forcing *forcing, const arb_t middle, const arb_t radius);

/* For one mode, adds the Legendre coefficients up to the degree s to the series, a bound on the
   rest to the tail, and the s coefficients of the interpolant at the nodes to that. */
void dc_forcing_add(acb_ptr series, acb_ptr interpolant, mag_t tail, const dc_forcing *forcing,
                    slong mode);

#endif
