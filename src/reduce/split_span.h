/* A model's coefficients between two switches, and the intervals on which formulas in them hold. */
#ifndef DC_REDUCE_SPLIT_SPAN_H
#define DC_REDUCE_SPLIT_SPAN_H

#include "expr/pieces.h"
#include "expr/place.h"
#include "linalg/dense.h"
#include "model/model.h"

/* The times between two points. The points borrow their balls from the stretch. */
typedef struct {
    const dc_point *from, *to; /* a null `to` is infinity */
    bool holds_from, holds_to;
} dc_interval;

typedef struct {
    dc_pool *pool;
    dc_algebra algebra; /* over this stretch's span */
    bool holds_end;     /* no switch lies there */
    dc_point ends[2];
    dc_nodes coefficients;
    const dc_mat *e, *a;

    /* Set by dc_stretch_cut. */
    bool located; /* if not, the rest is empty, and the reason says why */
    char *reason;
    dc_points poles; /* of the coefficients, as they are written */
    dc_places places;
    dc_points cuts; /* both of these */
    dc_interval *intervals;
    slong interval_count;
} dc_stretch;

/* Cuts the model's span where a coefficient switches, and sets count to the number of pieces that
   have a length. Clear the pieces after any status. */
dc_status dc_stretches_find(dc_pieces *pieces, slong *count, const dc_model *model,
                            dc_context *context);

/* The field also holds the extra functions, which may be null. Clear it after any status, which is
   also that of its algebra. */
dc_status dc_stretch_init(dc_stretch *stretch, const dc_model *model, const dc_pieces *pieces,
                          slong piece, const dc_nodes *extra, dc_context *context);
void dc_stretch_clear(dc_stretch *stretch);

/* Finds the intervals on which the coefficients and the matrices, of which some may be null, are
   proved to be finite. */
void dc_stretch_cut(dc_stretch *stretch, const dc_mat *const *matrices, slong count);

/* For a row or a square matrix of full rank over the field: fails with DC_UNDECIDED unless it has
   full rank at some time of each interval. sqrt(t^2) - t has not, for t > 0. */
void dc_stretch_confirm_rank(dc_stretch *stretch, const dc_mat *a, const char *claim);

#endif
