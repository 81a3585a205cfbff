/* A basis in which a matrix is nearly diagonal. Eigenvalues that are too close to be told apart
   stay together in a triangular cluster, so defective matrices have one too. */
#ifndef DC_SOLVE_BASIS_H
#define DC_SOLVE_BASIS_H

#include "base/context.h"
#include "solve/bounds.h"

/* The vectors V are exact. The other two enclose V^-1 and V^-1 M V. That is all that is proved: a
   poor basis makes error bounds large, never wrong. */
typedef struct {
    acb_mat_t vectors, inverse, form;
    mag_ptr vector_sizes, inverse_sizes;
} dc_basis;

typedef struct {
    const arb_struct *duration; /* for how long the basis is to serve */
    slong accuracy;             /* an entry below 2^-accuracy / duration is negligible */
    bool frozen;                /* M is one value of a varying matrix */
    slong precision;
} dc_basis_request;

/* The matrix is finite and has at least one row. Clear the basis after any status. */
dc_status dc_basis_init(dc_basis *basis, const arb_mat_t matrix, const dc_basis_request *request,
                        dc_context *context);
void dc_basis_clear(dc_basis *basis);

/* Encloses left a right, for square matrices. */
void dc_transform(acb_mat_t result, const acb_mat_t left, const arb_mat_t a, const acb_mat_t right,
                  slong precision);

#endif
