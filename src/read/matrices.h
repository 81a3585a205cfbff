/* Matrix files. Each reader gives a new matrix of numbers, or null with any status but DC_OK. */
#ifndef DC_READ_MATRICES_H
#define DC_READ_MATRICES_H

#include "read/source.h"
#include "read/value.h"

/* Reads a file of any format. variable is the name to take from a .mat file; see dc_read_matlab. */
dc_status dc_read_matrix(dc_value **matrix, const char *path, const char *variable, dc_pool *pool,
                         dc_context *context);

/* Whether a path ends in an extension such as ".mat", in either case. */
bool dc_has_extension(const char *path, const char *extension);

/* Whether a text starts with the banner of Matrix Market. */
bool dc_is_market(const dc_source *source);
dc_status dc_read_market(dc_value **matrix, const dc_source *source, dc_pool *pool,
                         dc_context *context);

/* Reads rows of numbers, separated by commas, semicolons or spaces. */
dc_status dc_read_table(dc_value **matrix, const dc_source *source, dc_pool *pool,
                        dc_context *context);

/* Sets the names of the variables in a .mat file. The list must be cleared whatever the status. */
dc_status dc_list_matlab(dc_strings *names, const char *path, dc_context *context);

/* Reads a variable of a .mat file. A null name stands for the only one. */
dc_status dc_read_matlab(dc_value **matrix, const char *path, const char *variable, dc_pool *pool,
                         dc_context *context);

#endif
