/* The Kronecker form of a rational pencil, with its transformations. */
#ifndef DC_PENCIL_FORM_H
#define DC_PENCIL_FORM_H

#include "pencil/blocks.h"

typedef struct {
    fmpq_mat_t given_e, given_a;
    dc_structure structure;
    dc_spectrum spectrum;
    dc_blocks blocks;
    fmpq_mat_t p, q;
    fmpq_mat_t e, a; /* the canonical pair */
} dc_form;

/* DC_OK proves that P and Q are invertible, and that P E Q and P A Q are the canonical pair. If
   regular_only is set, a singular pencil is DC_REFUTED. */
dc_status dc_form_find(dc_form **form, const dc_sparse *e, const dc_sparse *a, bool regular_only,
                       dc_context *context);
void dc_form_free(dc_form *form);

/* That proof, by multiplication and by ranks modulo the prime. DC_UNDECIDED if it fails. */
dc_status dc_form_confirm(const dc_form *form, ulong prime, dc_context *context);

#endif
