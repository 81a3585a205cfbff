/* The eigenvalues and Jordan structure of a rational matrix. */
#ifndef DC_PENCIL_SPECTRUM_H
#define DC_PENCIL_SPECTRUM_H

#include "pencil/structure.h"

typedef struct {
    fmpq_poly_t factor; /* monic and irreducible over Q */
    dc_sizes blocks;    /* the Jordan blocks of each one of its roots */
    acb_ptr roots;      /* disjoint; the real ones first, ascending, with exactly zero imaginary
                           parts; then conjugate pairs. Each is accurate to 64 bits or more */
} dc_eigenfactor;

/* Sorted by degree, then by coefficients from the constant term on. Zero-initialise it. */
typedef struct {
    dc_eigenfactor *items;
    slong count;
} dc_spectrum;

void dc_spectrum_clear(dc_spectrum *spectrum);

/* DC_OK proves the factors, the blocks and the enclosures. */
dc_status dc_spectrum_find(dc_spectrum *spectrum, const fmpq_mat_t matrix, dc_context *context);

#endif
