/* Expressions that come from outside a model file: options, and the entries of a certificate. */
#ifndef DC_READ_EXPRESSIONS_H
#define DC_READ_EXPRESSIONS_H

#include "expr/expr.h"

/* Reads scalar expressions in t, separated by commas, into a new array for flint_free. Messages
   call the text what, such as "--at". */
dc_status dc_read_expressions(const dc_expr ***values, slong *count, dc_pool *pool,
                              const char *text, const char *what, dc_context *context);

/* Reads one scalar expression in t and the pool's inputs. It is null on failure. */
dc_status dc_read_forcing(const dc_expr **value, dc_pool *pool, const char *text,
                          dc_context *context);

#endif
