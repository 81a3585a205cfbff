/* Canonical forms, with their transformations. */
#ifndef DAECERT_FORM_H
#define DAECERT_FORM_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DC_FORM_KRONECKER,   /* of any pencil of rational numbers */
    DC_FORM_WEIERSTRASS, /* of a regular one; a singular one is DC_REFUTED */
    DC_FORM_SPLIT        /* of any linear system, also with coefficients that depend on t */
} dc_form_kind;

/* Writes the form as text, JSON or a LaTeX document; with steps, its derivation too. DC_OK proves
   that P and Q are invertible, and that P E Q and P A Q are the canonical pair. For the split form
   that is P E Q and P A Q - P E Q', on the intervals that the text gives. */
dc_status dc_form_write(char **text, dc_model *model, dc_form_kind kind, dc_format format,
                        bool steps, dc_context *context);

#ifdef __cplusplus
}
#endif

#endif
