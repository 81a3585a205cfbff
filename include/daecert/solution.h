/* Verified enclosures of a model's solution. */
#ifndef DAECERT_SOLUTION_H
#define DAECERT_SOLUTION_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dc_solution dc_solution;

/* Zero-initialise this; a null pointer means the defaults. Numbers are text, so they are exact. */
typedef struct {
    const char *times;     /* such as "0.5, 1, 2*pi"; by default 100 even intervals of the span */
    const char *tolerance; /* by default "1e-12" */
    bool project;          /* move inconsistent initial values to the nearest consistent ones */
} dc_solve_options;

/* Every enclosure in the result is proved, whatever the status. DC_OK also proves that all times
   were reached and, for point data, that each half-width is at most tolerance * max(1, |x|).
   A run that ends early returns the reason and still sets solution to what it verified. */
dc_status dc_solve(dc_solution **solution, dc_model *model, const dc_solve_options *options,
                   dc_context *context);
void dc_solution_free(dc_solution *solution);

/* The number of times that were reached. */
size_t dc_solution_times(const dc_solution *solution);

/* Sets lower and upper, rounded outward, round the named unknown or output at the time with the
   given position. Returns false if there is no such name or position. */
bool dc_solution_bounds(double *lower, double *upper, const dc_solution *solution, const char *name,
                        size_t position);

/* Writes the enclosures, in their full precision, as text, JSON or CSV. */
dc_status dc_solution_write(char **text, const dc_solution *solution, dc_format format,
                            dc_context *context);

#ifdef __cplusplus
}
#endif

#endif
