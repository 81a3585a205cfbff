/* Writing the split form. */
#ifndef DC_WRITE_SPLIT_H
#define DC_WRITE_SPLIT_H

#include "reduce/split.h"
#include "write/split_parts.h"

/* split.c */

/* dc_form_write for DC_FORM_SPLIT. */
dc_status dc_split_write(char **text, dc_model *model, dc_format format, bool steps,
                         dc_context *context);

/* A row of an operator on the model's f, valid away from the steps in f. */
const dc_expr *dc_split_forcing(const dc_split *split, const dc_mat *a, slong row,
                                const dc_model *model);

/* Whether that expression for a row of the conditions is zero wherever f is smooth in the split's
   span. Never DC_YES if the row acts on a step. */
dc_truth dc_split_meets(const dc_split *split, slong row, const dc_expr *condition,
                        const dc_model *model);

/* The number of constants in the general solution: Theorem 1's nu. */
slong dc_split_constants(const dc_split *split);

/* split_json.c */

json_t *dc_splits_json(const dc_splits *splits, const dc_model *model, bool steps);

/* split_solution.c */

/* The conditions on f, the general solution and the regularising operators. */
void dc_write_split_solution(dc_document *d, const dc_split *split, const dc_model *model);

#endif
