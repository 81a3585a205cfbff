/* The parts in which a Kronecker form is written. */
#ifndef DC_WRITE_FORM_H
#define DC_WRITE_FORM_H

#include <jansson.h>

#include "model/model.h"
#include "pencil/form.h"
#include "write/grid.h"

/* form_json.c */

json_t *dc_form_json(const dc_form *form, const dc_model *model, const char *name, bool steps);

/* form_result.c */

/* "L_2", "J_1(-3)", or "J_2(p_1)" for a factor of higher degree. */
void dc_say_block(dc_document *d, const dc_form *form, const dc_block *block);

/* "(s + 3)", "s" or "p_1(s)", in the given variable. */
void dc_say_factor(dc_document *d, const dc_form *form, const dc_eigenfactor *factor,
                   const char *variable);

/* The formula p_1(s) = .. of each factor of higher degree. */
void dc_write_factors(dc_document *d, const dc_form *form);

/* A column of the first-order system, by its name. */
void dc_say_unknown(dc_document *d, const dc_model *model, slong column);

/* The size of the system, and its unknowns in their order. */
void dc_write_form_system(dc_document *d, const dc_form *form, const dc_model *model);

/* The blocks, the canonical pair, P and Q, and the Jordan form over C where it differs. */
void dc_write_form_result(dc_document *d, const dc_form *form);

/* form_steps.c */

void dc_write_form_steps(dc_document *d, const dc_form *form);

/* form_meaning.c */

/* The decoupled equations, their solutions, and the consistent initial values. */
void dc_write_form_meaning(dc_document *d, const dc_form *form, dc_model *model,
                           dc_context *context);

#endif
