/* Guessing a sparse rational matrix from its images modulo primes. */
#ifndef DC_LINALG_LIFT_H
#define DC_LINALG_LIFT_H

#include "linalg/modular.h"

/* Zero-initialise it. */
typedef struct {
    dc_modvecs pattern; /* the first image */
    ulong signature;
    fmpz *residues; /* row after row */
    slong count;
    fmpz modulus;
    slong hardest; /* the residue at which the last guess failed */
} dc_lift;

void dc_lift_clear(dc_lift *lift);

/* Takes over the rows of one more image. The signature stands for the choices that were made in
   computing it. If that or the pattern is new, some prime was unlucky, and the earlier images are
   dropped; this ends, since only finitely many primes are unlucky. */
void dc_lift_add(dc_lift *lift, dc_modvecs *rows, ulong signature, nmod_t mod);

/* If fractions well below the size of the modulus fit, initialises guess with them. It agrees with
   the last image, and nothing more is proved of it. */
bool dc_lift_guess(dc_sparse *guess, dc_lift *lift, slong columns);

#endif
