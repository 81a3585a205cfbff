/* Everything that `analyze` proves about a model. */
#ifndef DC_REDUCE_ANALYSIS_H
#define DC_REDUCE_ANALYSIS_H

#include <daecert/analysis.h>

#include "pencil/spectrum.h"
#include "reduce/timeline.h"

enum {
    DC_PROPERTIES = DC_CONSISTENT + 1,
    DC_QUANTITIES = DC_REDUNDANT + 1
};

/* Where a condition on f stands, in the order of the regimes and of their conditions. */
typedef struct {
    slong regime;
    const dc_row *row;
    dc_truth holds;
    slong piece; /* one on which it fails, if it does */
} dc_condition;

struct dc_analysis {
    dc_model *model;
    dc_truth properties[DC_PROPERTIES];
    slong quantities[DC_QUANTITIES]; /* -1 where one does not apply */

    /* Constant coefficients. The structure has witnesses only for a model without traits. */
    bool has_structure, has_spectrum;
    dc_structure structure;
    dc_spectrum spectrum;

    /* The reduction. A large rational pencil's model may go without. */
    bool has_timeline;
    dc_timeline timeline;
    dc_condition *conditions;
    slong condition_count;
    slong *input_orders; /* by symbol: the highest derivative in the reformulation, or -1 */

    bool has_events; /* false if the span could not be searched */
    dc_events events;
    const dc_expr *impulse; /* the first time at which every solution would hold one, or null */
    char *violation;        /* why the initial values are inconsistent */
    dc_strings missing;     /* unknowns without an initial value, if some have one */
    dc_strings notes;
};

/* Sets the quantities of a regime, as they hold away from its singular points. */
void dc_regime_quantities(slong quantities[DC_QUANTITIES], const dc_regime *regime);

/* Initialises the system with the transposes of E and A. Clear it after any status. */
dc_status dc_regime_transpose(dc_system *system, const dc_regime *regime, dc_context *context);

/* verdicts.c: decides solvability and consistency from the timeline, and finds the events. */
dc_status dc_analysis_judge(dc_analysis *analysis, dc_context *context);

#endif
