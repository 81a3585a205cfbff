/* The pieces that every JSON result is made of. Each function returns a new reference. */
#ifndef DC_WRITE_JSON_H
#define DC_WRITE_JSON_H

#include <jansson.h>

#include "base/text.h"

/* An object that holds "format". */
json_t *dc_json_result(void);

/* A string, in which bytes that are not UTF-8 become question marks. */
json_t *dc_json_string(const char *string);

/* The same for a text, which is emptied. */
json_t *dc_json_text(dc_text *text);
json_t *dc_json_strings(const dc_strings *list);
json_t *dc_json_truth(dc_truth truth);
json_t *dc_json_rational(const fmpq_t value);
json_t *dc_json_integers(const slong *values, slong count);

/* ["lower", "upper"], rounded outward, for a finite ball. */
json_t *dc_json_enclosure(const arb_t value);

/* Releases json and returns its text, with one line to each key or long item. */
char *dc_json_finish(json_t *json);

#endif
