/* Asserting what the library says of a model that is given as text. */
#ifndef TESTS_VERDICT_H
#define TESTS_VERDICT_H

#include <jansson.h>

#include "support/suite.h"

/* The model must be read without error. */
dc_model *model_of(const char *source);

/* What `analyze --json` and `analyze` print. */
json_t *analysis_of(const char *source);
char *analysis_text_of(const char *source);

/* Asserts that every key of the expected object, which is JSON with ` for ", has that value. */
void assert_keys(const json_t *got, const char *expected);

/* Asserts that the enclosure holds the constant, and is at most 1e-10 wide. */
void assert_tight(const json_t *enclosure, const char *constant);

/* The same for a list of enclosures, and constants that are separated by commas. */
void assert_all_tight(const json_t *enclosures, const char *constants);

/* What `solve --json` prints, given the status that it must end with. */
json_t *solution_of(const char *source, dc_solve_options options, dc_status status);

#endif
