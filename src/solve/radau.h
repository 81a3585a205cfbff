/* Radau IIA collocation in the Legendre basis, on a step scaled to tau in [-1, 1].

   The s nodes are the zeros of P_s - P_(s-1). A polynomial vanishes at all of them exactly if it is
   zero modulo that one, so collocation is arithmetic in which P_s stands for P_(s-1), and the nodes
   themselves are never needed. Since |P_k| <= 1, the sum of a polynomial's absolute coefficients
   bounds it on the whole step.

   The collocation polynomial is p = start + the integral from -1 of the sum of (2k+1) b_k P_k, for
   k < s. The b_k are called its slopes. Its coefficients are p_0 = start + b_0 - b_1 and
   p_k = b_(k-1) - b_(k+1), and it ends at start + 2 b_0. */
#ifndef DC_SOLVE_RADAU_H
#define DC_SOLVE_RADAU_H

#include "base/flint.h"

typedef struct {
    slong stages;
    slong degree;    /* of the Taylor enclosures of the coefficients */
    slong capacity;  /* the most coefficients that a defect has */
    slong goal;      /* a step's error should be 2^-goal of the state */
    slong precision; /* bits */
    arb_ptr weights; /* coefficient k of tau p is weights[2k] p_(k-1) + weights[2k+1] p_(k+1) */
} dc_radau;

void dc_radau_init(dc_radau *radau, slong stages, slong goal, slong precision);
void dc_radau_clear(dc_radau *radau);

/* The same method with a goal and precision that suffice for carrying errors. It borrows the
   weights, and is not cleared. */
dc_radau dc_radau_rough(const dc_radau *radau);

/* Sets y to coefficient k of tau p, where p has the given length. With at_nodes, P_s is replaced by
   P_(s-1), and the length is at most s. */
void dc_legendre_shifted(arb_t y, const dc_radau *radau, arb_srcptr p, slong length, slong k,
                         bool at_nodes);

/* Sets p to factor times the polynomial with the given coefficients of powers of tau or, with
   at_nodes, to the interpolant of that. Returns the length of p. */
slong dc_legendre_from_powers(arb_ptr p, const dc_radau *radau, const arb_poly_t powers,
                              const arb_t factor, bool at_nodes);

/* Encloses P_0 .. P_(count-1) at the points of the ball tau that lie in [-1, 1]. */
void dc_legendre_values(arb_ptr values, slong count, const arb_t tau, slong precision);

/* Encloses the s + 1 coefficients of the polynomial with this start and these slopes. The elements
   of p, and those of the slopes, lie stride apart. */
void dc_radau_integrate(arb_ptr p, const dc_radau *radau, const arb_t start, arb_srcptr slopes,
                        slong stride);

#endif
