/* A linear model over a span, cut where it switches, and reduced on each part. */
#ifndef DC_REDUCE_TIMELINE_H
#define DC_REDUCE_TIMELINE_H

#include "expr/pieces.h"
#include "reduce/atlas.h"

/* The traits that the reduction handles. */
enum {
    DC_LINEAR_TRAITS = DC_IRRATIONAL | DC_VARYING
};

/* A span on which the coefficients do not switch. */
typedef struct {
    dc_span span;
    dc_model_row *rows; /* the model's, with the coefficients as they read here */
    dc_system system;
    dc_reduction reduction;
    dc_atlas atlas; /* empty until dc_regime_cover */
} dc_regime;

typedef struct {
    dc_model *model;
    const dc_expr **f; /* the model's, with its steps */
    dc_regime *regimes;
    slong regime_count;
    dc_pieces pieces; /* cut wherever a coefficient, an input or an output switches */
    slong *regime_of; /* by piece */
} dc_timeline;

typedef struct {

    bool every_source; /* as for dc_system_init; always so for variable coefficients */
    slong budget;      /* of each regime's system */
} dc_timeline_options;

/* Reduces every regime. Clear the timeline after any status. */
dc_status dc_timeline_init(dc_timeline *timeline, dc_model *model, dc_span span,
                           dc_timeline_options options, dc_context *context);
void dc_timeline_clear(dc_timeline *timeline);

dc_span dc_piece_span(const dc_timeline *timeline, slong piece);

/* The model's f as it reads on a piece, in an array for flint_free. */
const dc_expr **dc_timeline_forcing(const dc_timeline *timeline, slong piece);

/* Whether a condition on f holds throughout a piece. */
dc_truth dc_condition_holds(const dc_timeline *timeline, slong piece, const dc_row *condition);

/* Makes the regime's atlas over a part of its span: finds the poles of its coefficients and its
   singular points there. Strict is as for dc_atlas_cover. */
dc_status dc_regime_cover(dc_regime *regime, dc_span span, bool strict, dc_context *context);

/* Adds the harmless rank changes of a covered regime. */
dc_status dc_regime_rank_changes(dc_events *events, const dc_regime *regime, dc_context *context);

#endif
