/* Finding all constraints of a linear system: Procedure 3.5 of Ha, Mehrmann and Steinbrecher,
   "Analysis of linear variable coefficient delay differential-algebraic equations".

   The ranks are those over the field, which hold everywhere but at isolated points. */
#ifndef DC_REDUCE_REDUCTION_H
#define DC_REDUCE_REDUCTION_H

#include "linalg/rowspace.h"
#include "reduce/system.h"

/* The characteristic values of one pass. */
typedef struct {
    slong r; /* the rank of E */
    slong a; /* constraints found so far */
    slong s; /* the hidden redundancy between the two */
    slong v; /* conditions on f found so far */
} dc_pass;

typedef struct {
    dc_rows constraints; /* free of x', and independent in x; in the order of their passes */
    dc_rows conditions;  /* free of x' and x */
    dc_pass *passes;     /* the last one has s = 0; its r is the number d */
    slong pass_count;    /* the strangeness index + 1 */
    bool *is_free;       /* by unknown: a choice of u of them that nothing determines */
    dc_divisor minors;   /* no rank of any pass changes where none of these vanishes */
} dc_reduction;

/* DC_OK proves the ranks. Clear it after any status. */
dc_status dc_reduction_init(dc_reduction *reduction, const dc_system *system, dc_context *context);
void dc_reduction_clear(dc_reduction *reduction, const dc_system *system);

static inline const dc_pass *dc_last_pass(const dc_reduction *reduction)
{
    return &reduction->passes[reduction->pass_count - 1];
}

/* Sets changes to whether a rank that the procedure assumes constant changes at a proved place,
   where the coefficients are finite. */
dc_status dc_rank_changes(bool *changes, const dc_system *system, const dc_place *place,
                          dc_context *context);

/* The same. If no rank changes, the reduction's rows are finite and independent at the place. Clear
   it after any status. */
dc_status dc_reduction_init_at(dc_reduction *reduction, bool *changes, const dc_system *system,
                               const dc_place *place, dc_context *context);

#endif
