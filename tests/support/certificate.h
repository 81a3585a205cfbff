/* Writing, altering and checking certificates. */
#ifndef TESTS_CERTIFICATE_H
#define TESTS_CERTIFICATE_H

#include <jansson.h>

#include "base/flint.h"
#include "support/suite.h"

json_t *certify(dc_model *model);
dc_status verdict(const json_t *certificate, const dc_model *model);

/* Asserts that a model's certificate is accepted, with the claim among the verified ones. */
void assert_certified(const char *source, const char *claim);

/* The value at a path of keys and array positions, such as "claims/kronecker/right/0". */
json_t *at(json_t *json, const char *path);

/* Checks every stride-th mutation under parent[key], and counts the verdicts. */
void try_mutations(slong *verdicts, json_t *certificate, const dc_model *model, const char *parent,
                   const char *key, json_t *(*change)(json_t *), slong stride);

/* Changes for it: an array loses its first item; a value becomes malformed. */
json_t *shortened(json_t *json);
json_t *garbled(json_t *json);

#endif
