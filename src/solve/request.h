/* What the user asks of a solution: its times and its tolerance. */
#ifndef DC_SOLVE_REQUEST_H
#define DC_SOLVE_REQUEST_H

#include <daecert/solution.h>

#include "model/model.h"

typedef struct {
    const dc_expr **times; /* as given; none if neither the options nor the model has any */
    slong count;
    slong *order;         /* their positions, proved ascending; none is before the start */
    double log_tolerance; /* log2 of it, to about 1e-8 */
} dc_request;

/* Clear the request after any status. */
dc_status dc_request_init(dc_request *request, dc_model *model, const dc_solve_options *options,
                          dc_context *context);
void dc_request_clear(dc_request *request);

#endif
