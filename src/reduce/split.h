/* The generalised split form (2.3) of Bulatov and Chistyakov, "The index and split forms of linear
   differential-algebraic equations", for E x' = A x + f. With x = Q z, the pair becomes

       P E Q = diag(I, N, E3, E4, 0),    P (A Q - E Q') = diag(J, I, A3, A4, 0) + couplings,

   where N is strictly upper triangular, E3 has full row rank and E4 full column rank. The only
   couplings are those of z4 into the first and third block rows. For a closed regular system the
   last three blocks are empty, which is the central canonical form (2.2). */
#ifndef DC_REDUCE_SPLIT_H
#define DC_REDUCE_SPLIT_H

#include "reduce/split_span.h"

typedef enum {
    DC_SPLIT_ODE,
    DC_SPLIT_NILPOTENT,
    DC_SPLIT_UNDER,
    DC_SPLIT_OVER,
    DC_SPLIT_ZERO,
    DC_SPLIT_BLOCKS
} dc_split_block;

/* What the derivation finds, in its order. */
typedef enum {
    DC_STEP_CONSTRAINTS, /* by level */
    DC_STEP_ABSENT,      /* the rest are columns of Q */
    DC_STEP_DRIVEN,      /* by level */
    DC_STEP_STATES,
    DC_STEP_CHAINS, /* by level */
    DC_STEP_REST
} dc_split_step_kind;

typedef struct {
    dc_split_step_kind kind;
    slong level;          /* from 1 */
    const dc_mat *matrix; /* with a row for each constraint or column */
} dc_split_step;

/* The form on one stretch, which owns the matrices. Operators are those of linalg/operator.h. */
typedef struct {
    dc_stretch stretch;
    slong row_at[DC_SPLIT_BLOCKS + 1], column_at[DC_SPLIT_BLOCKS + 1]; /* where each block starts */
    slong index;
    slong merged; /* states left in the third block, since splitting them off takes poles */
    const dc_mat *p, *q, *p_inverse, *q_inverse;
    const dc_mat *e, *a;                        /* the transformed pair */
    const dc_mat *under_inverse, *over_inverse; /* E3 X = I, and X E4 = I */
    const dc_mat *under_project, *over_project; /* I - X E3, and I - E4 X */
    const dc_mat *resolvent;                    /* the inverse of the operator N D - I */
    const dc_mat *left, *right;                 /* regularising operators, or null if none exist */
    const dc_mat *left_leading, *right_leading; /* the coefficients of D that they give */
    const dc_mat *conditions;                   /* an operator K with K (E D - A) = 0 */
    const dc_mat *over_constraints;             /* C of full rank, with C z4 = 0 for f = 0 */
    dc_split_step *steps;
    slong step_count;
} dc_split;

typedef struct {
    dc_split **items; /* in order of time */
    slong count;
} dc_splits;

/* DC_OK proves every identity, on the intervals of each stretch. Clear it after any status. */
dc_status dc_splits_init(dc_splits *splits, const dc_model *model, dc_context *context);
void dc_splits_clear(dc_splits *splits);

static inline slong dc_split_rows(const dc_split *split, dc_split_block block)
{
    return split->row_at[block + 1] - split->row_at[block];
}

static inline slong dc_split_columns(const dc_split *split, dc_split_block block)
{
    return split->column_at[block + 1] - split->column_at[block];
}

/* The numbers of free functions, and of conditions on f. */
slong dc_split_free(const dc_split *split);
slong dc_split_redundant(const dc_split *split);

/* A diagonal block of e or a. */
const dc_mat *dc_split_diagonal(dc_split *split, const dc_mat *matrix, dc_split_block block);

/* split_transform.c */

/* Finds the blocks, P, Q, their inverses and the transformed pair, whose shape it confirms. With
   merge, the ordinary part stays in the underdetermined block. */
void dc_split_transform(dc_split *split, bool merge);

/* split_operators.c */

/* Finds and confirms the remaining matrices and the operators. */
void dc_split_operators(dc_split *split);

#endif
