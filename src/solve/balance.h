/* A scaling of the unknowns that brings a matrix nearer to a normal one, whose eigenvectors doubles
   can find. */
#ifndef DC_SOLVE_BALANCE_H
#define DC_SOLVE_BALANCE_H

#include "base/flint.h"

/* Replaces A by D^-1 A D, exactly, where D has the diagonal 2^exponents. Entries below 2^slow are
   too small to matter, and are not raised to the level of the others. */
void dc_balance(slong *exponents, acb_mat_t a, double slow);

#endif
