/* A solution in memory. It does not refer to its model. */
#ifndef DC_SOLVE_SOLUTION_H
#define DC_SOLVE_SOLUTION_H

#include <daecert/solution.h>

#include "reduce/plan.h"

/* What is known at one time. Each quantity lies between the lower end of its ball in `lower` and
   the upper end of that in `upper`. For point data the two are the same. For a box they are narrow
   balls round the ends of the range, which a single ball could give to 30 bits only. */
typedef struct {
    char *time;    /* exact: a fraction, or a constant in the model language */
    char *label;   /* the same, as a decimal if it has a short one */
    char *decimal; /* for programs that read only numbers; rounded far below the tolerance */
    arb_ptr lower; /* null until the time is reached */
    arb_ptr upper;
    double excess; /* bits by which the worst quantity misses the tolerance */
} dc_reading;

struct dc_solution {
    dc_strings names;
    dc_reading *rows; /* in the order given; in the end, only those that were reached */
    slong row_count;
    slong steps;
    slong digits; /* decimal places that the tolerance asks for */
    bool box;
    dc_stop stop;
    dc_strings notes;
};

void dc_reading_clear(dc_reading *row, slong count);

/* Replaces the stop. The arguments may point into the old message. */
void dc_stop_set(dc_stop *stop, dc_stop_reason reason, const arb_t time, const char *format, ...)
    DC_PRINTF(4, 5);

#endif
