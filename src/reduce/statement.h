/* Rows of a system as equations in the model language. */
#ifndef DC_REDUCE_STATEMENT_H
#define DC_REDUCE_STATEMENT_H

#include "reduce/system.h"

/* What a row's columns stand for. */
typedef struct {
    const dc_system *system;
    const dc_column *columns; /* their names */
    const dc_expr *const *f;
} dc_wording;

/* "x' = y + 1" for a row with x', "x - y = sin(t)" for a constraint, "u' + v = 0" for a condition.
   With as_residual, the one expression that the row states to be zero. */
void dc_text_statement(dc_text *text, const dc_row *row, dc_wording wording, bool as_residual);

/* A condition for any right-hand side, with f[i] for that of equation i: "f[2] + f[3]' = 0". */
void dc_text_general_condition(dc_text *text, const dc_row *row, const dc_system *system);

/* "equations 2 (line 4) and 3 (line 5)": those that a row was derived from, or the first few. */
void dc_text_sources(dc_text *text, const dc_row *row, const dc_system *system,
                     const dc_model *model);

#endif
