/* Reading a model. Every number is read exactly. */
#ifndef DAECERT_MODEL_H
#define DAECERT_MODEL_H

#include "context.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dc_model dc_model;

/* In each reader, settings is null or a null-terminated list of "name=value" that override the
   model's parameters. DC_BAD_INPUT comes with a message "file:line:column: what, and the mend". */

/* Reads a .dae file, or a MATLAB .mat file that holds A and optionally E. */
dc_status dc_model_read(dc_model **model, const char *path, const char *const *settings,
                        dc_context *context);

/* Reads size bytes of .dae text. Messages call it name, and load(..) starts from name's folder. */
dc_status dc_model_parse(dc_model **model, const char *name, const char *text, size_t size,
                         const char *const *settings, dc_context *context);

/* Reads E x' = A x from Matrix Market, CSV or plain-text files. A null e_path means E = I. */
dc_status dc_model_read_matrices(dc_model **model, const char *e_path, const char *a_path,
                                 dc_context *context);

void dc_model_free(dc_model *model);

#ifdef __cplusplus
}
#endif

#endif
