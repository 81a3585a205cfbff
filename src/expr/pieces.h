/* Cutting a span where steps switch. At a switch, a function takes its limit from the right. */
#ifndef DC_EXPR_PIECES_H
#define DC_EXPR_PIECES_H

#include "expr/expr.h"

typedef struct {
    dc_pool *pool;
    const dc_expr **times; /* piece k runs from times[k] to times[k + 1] */
    slong count;           /* of pieces; at least 1 */
    dc_nodes steps;
    struct dc_switch *switches; /* by position in steps */
} dc_pieces;

/* Cuts the span at every step in the expressions. A switch at the very end starts a
   last piece of no length. Clear the pieces after any status. */
dc_status dc_pieces_init(dc_pieces *pieces, dc_pool *pool, const dc_nodes *expressions,
                         dc_span span, dc_context *context);
void dc_pieces_clear(dc_pieces *pieces);

/* One of the expressions, or a part of one, as it reads on a piece: without steps. */
const dc_expr *dc_pieces_resolve(const dc_pieces *pieces, slong piece, const dc_expr *e);

#endif
