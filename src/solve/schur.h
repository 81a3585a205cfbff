/* Guesses at a unitary Q that makes Q* A Q upper triangular. Nothing here is verified. */
#ifndef DC_SOLVE_SCHUR_H
#define DC_SOLVE_SCHUR_H

#include "base/flint.h"

/* In double precision. Also sets the triangle. */
void dc_schur_quick(acb_mat_t q, acb_mat_t triangle, const acb_mat_t a);

/* To about the given number of bits, relative to the norm of A. */
void dc_schur_precise(acb_mat_t q, const acb_mat_t a, slong bits);

#endif
