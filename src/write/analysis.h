/* An analysis as JSON and as text. */
#ifndef DC_WRITE_ANALYSIS_H
#define DC_WRITE_ANALYSIS_H

#include "reduce/analysis.h"
#include "write/json.h"

/* The object that `analyze --json` prints. */
json_t *dc_analysis_json(const dc_analysis *analysis);

/* The verdict in a sentence, and then the details, each list cut short so that all fit a screen. */
void dc_text_analysis(dc_text *text, const dc_analysis *analysis);

/* A constraint of a regime, with the model's own right-hand side. */
void dc_text_constraint(dc_text *text, const dc_analysis *analysis, slong regime, slong position);

/* A condition on f: in the model's unspecified inputs if it holds any, else for any f. */
void dc_text_condition(dc_text *text, const dc_analysis *analysis, const dc_condition *condition);

/* "1 <= t < 2", "t >= 2". */
void dc_text_span(dc_text *text, const dc_pool *pool, dc_span span);

#endif
