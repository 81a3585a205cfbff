/* An order and a scaling of the unknowns in which doubles can find a matrix's eigenvectors. */
#ifndef DC_SOLVE_BALANCE_H
#define DC_SOLVE_BALANCE_H

#include "base/flint.h"

/* Makes A block upper triangular with the smallest blocks. Its new unknown i is the old order[i].
 */
void dc_order_blocks(slong *order, acb_mat_t a);

/* Replaces A by D^-1 A D, exactly, where D has the diagonal 2^exponents. Entries below 2^slow are
   too small to matter, and are not raised to the level of the others. */
void dc_balance(slong *exponents, acb_mat_t a, double slow);

#endif
