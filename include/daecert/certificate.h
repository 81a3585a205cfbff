/* Certificates: an analysis with witnesses, from which a separate checker derives it again. */
#ifndef DAECERT_CERTIFICATE_H
#define DAECERT_CERTIFICATE_H

#include "analysis.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes the certificate of an analysis, as JSON. */
dc_status dc_certificate_write(char **text, const dc_analysis *analysis, dc_context *context);

/* Verifies size bytes of a certificate, which messages call name, against a model. DC_OK proves
   the claims that the report lists as verified. DC_REFUTED rejects a certificate that is for
   another model, has a false claim, or has witnesses that prove too little; DC_BAD_INPUT one that
   is malformed. The report is text or JSON; as JSON it is also written with DC_REFUTED. */
dc_status dc_certificate_check(char **report, const char *name, const char *text, size_t size,
                               const dc_model *model, dc_format format, dc_context *context);

#ifdef __cplusplus
}
#endif

#endif
