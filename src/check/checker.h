/* What the parts of the checker share. */
#ifndef DC_CHECK_CHECKER_H
#define DC_CHECK_CHECKER_H

#include "check/check.h"
#include "linalg/modular.h"

/* The first fault is kept. A step that has a checker does nothing once there is one, but still
   initialises its outputs. */
typedef struct {
    dc_status status;
    dc_context *context;
} dc_checker;

/* Each of these records a fault unless the condition holds, and tells whether all is still well:
   DC_REFUTED for a proof that fails, DC_BAD_INPUT for a malformed certificate. */
bool dc_require(dc_checker *c, bool condition, const char *format, ...) DC_PRINTF(3, 4);
bool dc_demand(dc_checker *c, bool condition, const char *format, ...) DC_PRINTF(3, 4);

/* Lets the monitor interrupt, and tells whether all is still well. */
bool dc_proceed(dc_checker *c);

/* fields.c: each gives null, zero or nothing after a fault. */

const json_t *dc_get_member(dc_checker *c, const json_t *object, const char *key, json_type type);
slong dc_get_integer(dc_checker *c, const json_t *json, slong least, slong most, const char *what);
void dc_get_rational(fmpq_t value, dc_checker *c, const json_t *json);
void dc_get_decimal(fmpq_t value, dc_checker *c, const json_t *json);
nmod_t dc_get_prime(dc_checker *c, const json_t *object);

/* Initialises rows from an array of sparse vectors of the given length, at most that many. */
void dc_get_vectors(dc_sparse *rows, dc_checker *c, const json_t *array, slong length);

/* minor.c */

typedef struct {
    slong *rows, *columns;
    slong size;
} dc_pivots;

void dc_pivots_clear(dc_pivots *pivots);

/* Reads a minor, which messages call key, of a matrix with the given dimensions. */
dc_pivots dc_get_pivots(dc_checker *c, const json_t *minor, const char *key, slong rows,
                        slong columns);

/* Requires that the minor's leading minors are all defined and non-zero modulo the prime. */
void dc_check_minor(dc_checker *c, const dc_sparse *matrix, const dc_pivots *pivots, nmod_t mod,
                    const char *what);

/* Requires that the minor object[key] shows all rows to be independent. */
void dc_check_independent(dc_checker *c, const dc_sparse *rows, const json_t *object,
                          const char *key, nmod_t mod);

/* data.c: requires that the certificate's data, if it has any, are the model's. */
void dc_check_data(dc_checker *c, const json_t *certificate, const dc_model *model);

/* pencil.c: derives the claims about a rational pencil, as an object with their keys. */
json_t *dc_check_pencil(dc_checker *c, const json_t *certificate, const dc_model *model);

/* reduction.c: derives the claims about any other linear model, and adds to the verified ones
   those parts of claims that have no key. */
json_t *dc_check_reduction(dc_strings *verified, dc_checker *c, const json_t *certificate,
                           const dc_model *model);

/* eigenvalues.c: requires that the claim kronecker.finite is true of the square matrix that the
   last columns of map form. */
void dc_check_eigenvalues(dc_checker *c, const json_t *claim, const dc_sparse *map);

#endif
