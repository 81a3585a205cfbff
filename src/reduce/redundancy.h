/* Lemma 2.7 of Ha, Mehrmann and Steinbrecher over a span, with the points where it fails. */
#ifndef DC_REDUCE_REDUNDANCY_H
#define DC_REDUCE_REDUNDANCY_H

#include "linalg/compress.h"
#include "reduce/split_span.h"

/* What is proved of a cut. */
typedef struct {
    dc_truth pole;              /* an entry of P or Q has one, or its domain ends */
    dc_truth q_drops, all_drop; /* the rank of Q, and of [P; Q] */
} dc_rank_drop;

typedef struct {
    dc_stretch stretch; /* its matrix a is [P; Q] */
    dc_redundancy rows;
    slong q_rank;
    dc_rank_drop *drops; /* by cut */
} dc_overlap;

/* Applies the lemma on one piece to the first rows of the model's A, and the others. Clear the
   result after any status. */
dc_status dc_overlap_init(dc_overlap *overlap, const dc_model *model, slong p_rows,
                          const dc_pieces *pieces, slong piece, dc_context *context);
void dc_overlap_clear(dc_overlap *overlap);

#endif
