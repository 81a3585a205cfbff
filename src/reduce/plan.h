/* The exact reformulation of an initial value problem, as the integrator takes it: explicit
   differential equations on consecutive segments of time, joined by affine maps. */
#ifndef DC_REDUCE_PLAN_H
#define DC_REDUCE_PLAN_H

#include "model/model.h"

/* The map z -> matrix z + offset. The matrix is stored by rows. No entry holds a step or symbol. */
typedef struct {
    slong rows, columns;
    const dc_expr **matrix, **offset;
} dc_affine;

/* The segment holds from span.start up to the next segment's start; the last one includes its end.
   The span may be a single point, and the state z may have no components. */
typedef struct {
    dc_span span;
    dc_affine entry;  /* constant: z(start), from the previous segment's z at this time or, in the
                         first segment, from the plan's box */
    dc_affine field;  /* z' = M(t) z + g(t) */
    dc_affine values; /* C(t) z + h(t), the plan's values */
    const dc_expr *
        *formulas; /* by reported quantity that is no value: in t and the plan's leaves */
} dc_segment;

typedef enum {
    DC_STOP_NONE,
    DC_STOP_NO_SOLUTION,
    DC_STOP_NOT_UNIQUE,
    DC_STOP_INCONSISTENT,
    DC_STOP_IMPULSE,
    DC_STOP_SINGULAR_POINT,
    DC_STOP_TOLERANCE,
    DC_STOP_LIMIT,
    DC_STOP_UNDECIDED,
    DC_STOP_INTERRUPTED
} dc_stop_reason;

/* Why and where a run ends early. Only times proved to lie before `time` are reported. */
typedef struct {
    dc_stop_reason reason;
    arb_t time;
    char *message; /* one sentence for the user, with the time in it where that matters */
} dc_stop;

/* A reported quantity: one of the values, or a nonlinear formula in some of them. */
typedef struct {
    const char *name;
    slong value; /* its position among the values, or -1 */
} dc_reported;

typedef struct {
    slong box; /* the initial values depend on this many parameters, each anywhere in [-1, 1] */
    dc_segment *segments; /* with a stop, they end at or before it; there may be none */
    slong segment_count;
    dc_reported *reported; /* the unknowns, then the outputs */
    slong reported_count;
    dc_nodes
        leaves; /* value k, for k below their count, is that of the symbol node at position k */
    dc_stop stop;
    dc_affine impulse; /* constant; if it has rows, the stop is at the end of the last segment, and
                          there is an impulse unless this is zero at the state there */
    dc_strings notes;  /* for the user, such as where --project moved the initial values */
} dc_plan;

/* Plans the solution from the model's start to the constant end. DC_OK proves that the segments
   describe every solution, and that one exists, for as long as their entries are continuous. A
   model that has no solution, or many, gives DC_OK and a stop. Clear the plan after any status. */
dc_status dc_plan_init(dc_plan *plan, dc_model *model, const dc_expr *end, bool project,
                       dc_context *context);
void dc_plan_clear(dc_plan *plan);

#endif
