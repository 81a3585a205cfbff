/* A basis for one step of a varying M, which turns with the eigenvectors of stiff modes.

   Take V, adapted to M at the step's middle. Elsewhere in the step V^-1 M V couples the modes by
   their rates times the angle through which they have turned, and no bound can bear that if they
   are stiff. So errors are measured in V T(tau), where the polynomial T is near the identity. */
#ifndef DC_SOLVE_FRAME_H
#define DC_SOLVE_FRAME_H

#include "solve/basis.h"
#include "solve/collocate.h"
#include "solve/growth.h"

enum {
    DC_AT_START,
    DC_AT_END
};

typedef struct {
    dc_basis frozen;                  /* V */
    acb_mat_t vectors[2], inverse[2]; /* enclose V T and its inverse at the step's two ends */
    mag_ptr reach;                    /* |V T| throughout */
    mag_ptr untwist;                  /* |T^-1| throughout */
    dc_growth growth;                 /* of the coordinates of an error */
} dc_frame;

/* Clear the frame after any status. */
dc_status dc_frame_init(dc_frame *frame, const dc_local_field *field, dc_context *context);
void dc_frame_clear(dc_frame *frame);

#endif
