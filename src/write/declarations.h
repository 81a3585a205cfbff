/* The lines of a model file other than its equations, for the model's first-order system. */
#ifndef DC_WRITE_DECLARATIONS_H
#define DC_WRITE_DECLARATIONS_H

#include "model/model.h"

/* A derivative that is an unknown gets a name of its own, such as x_dot. */
typedef struct {
    const dc_model *model;
    dc_column *columns;
} dc_declarations;

void dc_declarations_init(dc_declarations *names, const dc_model *model);
void dc_declarations_clear(dc_declarations *names);

/* DC_UNSUPPORTED if a text calls a built-in function that a declared name would shadow. */
dc_status dc_declarations_check(const char *text, const dc_declarations *names,
                                dc_context *context);

/* The var, param and input lines. */
void dc_text_declarations(dc_text *text, const dc_declarations *names);

/* The output, init, history and time lines. */
void dc_text_problem(dc_text *text, const dc_declarations *names);

#endif
