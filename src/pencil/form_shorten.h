/* Using what freedom is left in P and Q to shorten their entries. */
#ifndef DC_PENCIL_FORM_SHORTEN_H
#define DC_PENCIL_FORM_SHORTEN_H

#include "pencil/form.h"

/* The spare rows of P annihilate E and A. So any basis of their span serves, and they may be added
   to the other rows. P must be the inverse of a matrix W whose spare columns are unit vectors. */
void dc_shorten_by_spare_rows(fmpq_mat_t p, const bool *spare);

/* Integer chains are long where the model mixes units, as 1e-12 with 1. Scales the largest entry
   of a chain to 1, and P's rows the other way, where that halves their length. */
void dc_shorten_by_scaling(dc_form *form);

#endif
