/* The transformations to a Kronecker form whose blocks are known. */
#ifndef DC_PENCIL_FORM_TRANSFORM_H
#define DC_PENCIL_FORM_TRANSFORM_H

#include "pencil/form.h"

/* Sets the form's P and Q, which the caller must confirm. DC_UNDECIDED means that the prime was
   unlucky. */
dc_status dc_form_transform(dc_form *form, ulong prime, dc_context *context);

#endif
