/* One integration of a plan at a fixed order and precision. */
#ifndef DC_SOLVE_PASS_H
#define DC_SOLVE_PASS_H

#include "solve/radau.h"
#include "solve/solution.h"

/* A time at which values are wanted, and the segment that it is proved to lie in. */
typedef struct {
    const dc_expr *time;
    slong segment;
    dc_reading *row;
} dc_target;

typedef enum {
    DC_PASS_COMPLETE,
    DC_PASS_STUCK,     /* not even the shortest step could be verified */
    DC_PASS_UNDEFINED, /* a reported quantity has no finite enclosure at the next target */
    DC_PASS_TOO_LONG,
    DC_PASS_INTERRUPTED
} dc_pass_outcome;

typedef struct {
    const dc_plan *plan;
    dc_pool *pool;
    dc_context *context;
    const dc_target *targets; /* ascending; at least one */
    slong target_count;
    double log_tolerance; /* to base 2 */
    dc_radau radau;
    slong finest_bits; /* no step is shorter than its segment by more than this */
    slong most_steps;  /* failed ones included */
    const char *task;  /* for the monitor */

    /* The results. Zero-initialise them. */
    dc_pass_outcome outcome;
    slong reached; /* targets */
    slong steps, attempts;
    slong undefined; /* the reported quantity concerned */
    arb_t time;      /* how far it came */
} dc_solve_pass;

/* Fills in the row of each target that it reaches, unless the row is already better. */
void dc_pass_run(dc_solve_pass *pass);

/* report.c */

/* Reports the next target, from the centre of the state there and the bound on its error. */
void dc_pass_report(dc_solve_pass *pass, const arb_mat_t centre, mag_srcptr error);

#endif
