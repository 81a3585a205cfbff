/* Polynomials and eigenvalues, as text and JSON. */
#ifndef DC_WRITE_SPECTRUM_H
#define DC_WRITE_SPECTRUM_H

#include "pencil/spectrum.h"
#include "write/json.h"

/* One object per factor, with "factor", "blocks" and "roots"; a root has "re" and "im". */
json_t *dc_spectrum_json(const dc_spectrum *spectrum);

/* "s^2 - 3/2*s + 1", in the model language. */
void dc_text_polynomial(dc_text *text, const fmpq_poly_t p, const char *variable);

/* Whether dc_text_root writes the factor's roots exactly. */
bool dc_roots_are_exact(const dc_eigenfactor *factor);

/* A root: exactly if it is rational ("-3/2") or a short radical ("-1/2 + sqrt(3)/2*i"), else in at
   most the given number of proved digits ("0.6624 - 0.5623*i"). */
void dc_text_root(dc_text *text, const dc_eigenfactor *factor, slong root, slong digits);

#endif
