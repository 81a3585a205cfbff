/* Certificates of the kind "reduction", in the format of docs/certificate-reduction.md. */
#ifndef DC_WRITE_CERTIFICATE_REDUCTION_H
#define DC_WRITE_CERTIFICATE_REDUCTION_H

#include <jansson.h>

#include "reduce/analysis.h"

/* As dc_certificate_write, for a model with variable or irrational coefficients. DC_OK means that
   the checker has accepted the text. */
dc_status dc_certify_reduction(char **text, const dc_analysis *analysis, dc_context *context);

/* certificate_transformation.c */

/* The cells of a row from a column on, or their negatives, as a vector. */
json_t *dc_vector_json(const dc_row *row, slong first, bool negated, const dc_system *system);

/* Appends to a list the witnesses of a reduction's ranks, and to bounded the functions that must be
   finite for them to hold. If a place is given, the reduction was made for it. */
dc_status dc_add_transformation(json_t *list, dc_row *bounded, const dc_system *system,
                                const dc_reduction *reduction, const dc_place *place,
                                dc_context *context);

#endif
