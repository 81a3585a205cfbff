/* What follows from a split form: semi-inverses, regularising operators and conditions on f. */
#include "linalg/compress.h"
#include "linalg/operator.h"
#include "reduce/split.h"

/* E D - A */
static const dc_mat *operator_of(dc_algebra *k, const dc_mat *e, const dc_mat *a)
{
    return dc_mat_beside(k, dc_mat_neg(k, a), e);
}

static void find_projectors(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    const dc_mat *under = dc_split_diagonal(s, s->e, DC_SPLIT_UNDER);
    const dc_mat *over = dc_split_diagonal(s, s->e, DC_SPLIT_OVER);
    s->under_inverse = dc_mat_right_inverse(k, under);
    s->under_project =
        dc_mat_sub(k, dc_mat_identity(k, under->columns), dc_mat_mul(k, s->under_inverse, under));
    dc_mat_confirm(k, dc_mat_mul(k, s->over_inverse, over), dc_mat_identity(k, over->columns),
                   "the semi-inverse of the overdetermined block");
    s->over_project =
        dc_mat_sub(k, dc_mat_identity(k, over->rows), dc_mat_mul(k, over, s->over_inverse));
}

/* (N D - I)^-1 = -(I + N D + .. + (N D)^(l-1)), which is (2.5) in this sign. */
static void find_resolvent(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    const dc_mat *n = dc_split_diagonal(s, s->e, DC_SPLIT_NILPOTENT);
    const dc_mat *identity = dc_mat_identity(k, n->rows);
    const dc_mat *sum = dc_mat_neg(k, identity);
    for (slong j = 1; j < s->index; j++)
        sum = dc_mat_sub(k, dc_mat_mul(k, n, dc_operator_derive(k, sum, n->rows)), identity);
    dc_mat_confirm(k, dc_operator_compose(k, operator_of(k, n, identity), sum, n->rows), identity,
                   "the solution of the nilpotent block");
    s->resolvent = sum;
}

/* The identity of the given size, with an operator in place of its nilpotent block. */
static const dc_mat *embed(dc_split *s, const dc_mat *inner, slong size)
{
    dc_algebra *k = &s->stretch.algebra;
    slong first = s->row_at[DC_SPLIT_NILPOTENT], width = dc_split_rows(s, DC_SPLIT_NILPOTENT);
    dc_mat *whole = dc_mat_columns(k, dc_mat_identity(k, size), 0, (s->index + 1) * size);
    for (slong j = 0; j <= s->index; j++)
        dc_mat_place(k, whole, first, j * size + first, dc_mat_columns(k, inner, j * width, width));
    return whole;
}

/* The coefficients of D and beyond must be the leading matrix alone. */
static void confirm_leading(dc_algebra *k, const dc_mat *product, const dc_mat *leading,
                            const char *identity)
{
    slong n = leading->columns;
    dc_mat_confirm(k, dc_mat_columns(k, product, n, product->columns - n), leading, identity);
}

/* Lemma 1. Both operators turn N into I, which gives a leading matrix of full rank. */
static void find_regularisers(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    slong m = s->e->rows, n = s->e->columns;
    slong first = s->row_at[DC_SPLIT_NILPOTENT], width = dc_split_rows(s, DC_SPLIT_NILPOTENT);
    const dc_mat *system = operator_of(k, s->stretch.e, s->stretch.a);
    dc_mat *leading = dc_mat_rows(k, s->e, 0, m);
    dc_mat_place(k, leading, first, first, dc_mat_identity(k, width));

    const dc_mat *inner = dc_operator_derive(k, s->resolvent, width);
    s->left = dc_operator_compose(k, embed(s, inner, m), s->p, m);
    s->left_leading = dc_mat_mul(k, leading, s->q_inverse);
    confirm_leading(k, dc_operator_compose(k, s->left, system, n), s->left_leading,
                    "the left regularising operator");

    inner = dc_mat_columns(k, s->resolvent, -width, s->resolvent->columns + width);
    s->right = dc_mat_mul(k, s->q, embed(s, inner, n));
    s->right_leading = dc_mat_mul(k, s->p_inverse, leading);
    confirm_leading(k, dc_operator_compose(k, system, s->right, n), s->right_leading,
                    "the right regularising operator");
}

/* A row [C H] states that C z4 + H f4 = 0, for an operator H. The fourth block is z4' = [C H] for
   the rows `rate`, together with the constraints (2.12). Those that are new are differentiated;
   those that are redundant in z4 leave a condition on f4. */
static const dc_mat *conditions_of_block(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    const dc_mat *a = dc_split_diagonal(s, s->a, DC_SPLIT_OVER);
    slong m = a->rows, n = a->columns;
    const dc_mat *right_side = dc_mat_beside(k, a, dc_mat_identity(k, m));
    const dc_mat *rate = dc_mat_mul(k, s->over_inverse, right_side);
    const dc_mat *fresh = dc_mat_mul(
        k, dc_mat_compress(k, dc_split_diagonal(s, s->e, DC_SPLIT_OVER)).kernel, right_side);
    const dc_mat *known = dc_mat_zero(k, 0, n + m), *conditions = known;
    while (fresh->rows > 0 && k->status == DC_OK) {
        dc_redundancy r =
            dc_mat_redundancy(k, dc_mat_columns(k, fresh, 0, n), dc_mat_columns(k, known, 0, n));
        conditions = dc_mat_above(
            k, conditions, dc_mat_add(k, dc_mat_mul(k, r.z1, fresh), dc_mat_mul(k, r.z2, known)));
        fresh = dc_mat_mul(k, r.s, fresh);
        known = dc_mat_above(k, known, fresh);
        const dc_mat *c = dc_mat_columns(k, fresh, 0, n);
        const dc_mat *h = dc_mat_columns(k, fresh, n, fresh->columns - n);
        fresh = dc_mat_add(k, dc_mat_mul(k, c, rate),
                           dc_mat_beside(k, dc_mat_derivative(k, c), dc_operator_derive(k, h, m)));
    }
    if (known->rows != n)
        dc_algebra_fail(k, DC_UNDECIDED, "cannot confirm that f determines the fourth block");
    s->over_constraints = dc_mat_columns(k, known, 0, n);
    return dc_mat_columns(k, conditions, n, conditions->columns - n);
}

static void find_conditions(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    slong m = s->e->rows, n = s->e->columns;
    const dc_mat *over =
        dc_mat_rows(k, s->p, s->row_at[DC_SPLIT_OVER], dc_split_rows(s, DC_SPLIT_OVER));
    const dc_mat *zero =
        dc_mat_rows(k, s->p, s->row_at[DC_SPLIT_ZERO], dc_split_rows(s, DC_SPLIT_ZERO));
    s->conditions = dc_mat_primitive(
        k, dc_mat_above(k, dc_operator_compose(k, conditions_of_block(s), over, m), zero));
    const dc_mat *system = operator_of(k, s->stretch.e, s->stretch.a);
    dc_mat_confirm(k, dc_operator_compose(k, s->conditions, system, n), dc_mat_zero(k, 0, 0),
                   "the conditions on f");
}

void dc_split_operators(dc_split *split)
{
    find_projectors(split);
    find_resolvent(split);
    if (dc_split_free(split) == 0 || dc_split_redundant(split) == 0)
        find_regularisers(split);
    find_conditions(split);
}
