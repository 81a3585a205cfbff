/* The certificate checker. docs/certificate.md specifies what it reads and why that is a proof.

   It uses the model, and sums, products and residues of sparse matrices. It never chooses a pivot
   of the pencil, and calls nothing of the analysis; tests/check/separation.c sees to that. */
#ifndef DC_CHECK_CHECK_H
#define DC_CHECK_CHECK_H

#include <jansson.h>

#include <daecert/model.h>

#include "base/context.h"

enum {
    DC_CERTIFICATE_FORMAT = 1
};

/* The keys of the claims. Zero-initialise it. */
typedef struct {
    dc_strings verified, not_covered;
} dc_coverage;

/* As dc_certificate_check, but the message does not name the certificate. */
dc_status dc_check(dc_coverage *coverage, const char *text, size_t size, const dc_model *model,
                   dc_context *context);

/* The member "data" of a certificate for this model. */
json_t *dc_data_json(const dc_model *model);

#endif
