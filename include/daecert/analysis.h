/* The proved structure of a model, and its strangeness-free reformulation. */
#ifndef DAECERT_ANALYSIS_H
#define DAECERT_ANALYSIS_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dc_analysis dc_analysis;

/* Zero-initialise this; a null pointer means the defaults. */
typedef struct {
    bool eigenvalues; /* find them even if there are more than 100 */
} dc_analysis_options;

typedef enum {
    DC_REGULAR,   /* no free function, and no condition on the right-hand side */
    DC_SOLVABLE,  /* a solution exists for this right-hand side */
    DC_UNIQUE,    /* consistent initial values determine the solution */
    DC_CONSISTENT /* the initial values meet all constraints */
} dc_property;

/* Counts refer to the first-order system. */
typedef enum {
    DC_EQUATIONS,
    DC_UNKNOWNS,
    DC_INDEX, /* the differentiation index */
    DC_STRANGENESS_INDEX,
    DC_DIFFERENTIAL,
    DC_ALGEBRAIC,
    DC_FREE,
    DC_REDUNDANT
} dc_quantity;

/* DC_OK proves every property and count that the analysis reports. A singular or unsolvable
   model is an answer like any other. */
dc_status dc_analyze(dc_analysis **analysis, dc_model *model, const dc_analysis_options *options,
                     dc_context *context);
void dc_analysis_free(dc_analysis *analysis);

dc_truth dc_analysis_property(const dc_analysis *analysis, dc_property property);

/* Returns -1 where the quantity does not apply, as the index of a singular model. */
long dc_analysis_quantity(const dc_analysis *analysis, dc_quantity quantity);

/* Writes the analysis as text or JSON. */
dc_status dc_analysis_write(char **text, const dc_analysis *analysis, dc_format format,
                            dc_context *context);

/* Writes a strangeness-free system with the same solutions: as a .dae file (DC_FORMAT_TEXT), or as
   JSON that holds one. With steps, comments show each pass of the reduction. */
dc_status dc_reduce(char **text, dc_model *model, dc_format format, bool steps,
                    dc_context *context);

#ifdef __cplusplus
}
#endif

#endif
