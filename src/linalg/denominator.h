/* Bringing many fractions over Z[t] with one denominator to lowest terms, without gcds. */
#ifndef DC_LINALG_DENOMINATOR_H
#define DC_LINALG_DENOMINATOR_H

#include "base/flint.h"

typedef struct {
    fmpz_poly_factor_t factors;
    nmod_poly_struct *images;  /* by factor: modulo a small prime */
    slong *lost;               /* by factor: the power that the last fraction lost */
    fmpz_poly_t removed, kept; /* the product of those powers, and of the others */
} dc_denominator;

/* The value is non-zero. */
void dc_denominator_init(dc_denominator *denominator, const fmpz_poly_t value);
void dc_denominator_clear(dc_denominator *denominator);

/* Sets top / bottom to a non-zero numerator over the denominator, in lowest terms and with a
   positive leading coefficient below. Top is not the numerator. */
void dc_denominator_cancel(fmpz_poly_t top, fmpz_poly_t bottom, const fmpz_poly_t numerator,
                           dc_denominator *denominator);

#endif
