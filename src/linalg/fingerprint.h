/* A number that tells pencils apart. It guards against mix-ups; no proof rests on it. */
#ifndef DC_LINALG_FINGERPRINT_H
#define DC_LINALG_FINGERPRINT_H

#include "linalg/sparse.h"

/* As docs/certificate.md defines it. */
ulong dc_fingerprint(const dc_sparse *e, const dc_sparse *a);

#endif
