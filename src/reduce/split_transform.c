/* P and Q, from Wong's sequences of subspaces with the operator L q = A q - E q' in place of A.

   The subspaces do not depend on any choice, and their bases keep their rank at every t. So for a
   regular system P and Q fail only at points near which no central canonical form exists. */
#include "base/memory.h"
#include "linalg/compress.h"
#include "reduce/split.h"

typedef struct {
    const dc_mat *e, *a;
} pair;

/* Columns in levels, and L of them. Level i ends before column ends[i]. */
typedef struct {
    const dc_mat *basis, *image;
    slong *ends, count;
} chain;

/* By block, the columns of Q, those of the inverse of P, and the rows of P. */
typedef struct {
    dc_split *split;
    dc_algebra *k;
    pair system;
    const dc_mat *q[DC_SPLIT_BLOCKS], *image[DC_SPLIT_BLOCKS], *p[DC_SPLIT_BLOCKS];
    chain driven;       /* the columns of the underdetermined block */
    slong *driven_rows; /* where each of its levels ends among its rows */
} builder;

static const dc_mat *apply(dc_algebra *k, pair system, const dc_mat *q)
{
    return dc_mat_sub(k, dc_mat_mul(k, system.a, q),
                      dc_mat_mul(k, system.e, dc_mat_derivative(k, q)));
}

/* Each level completes the excluded and the earlier columns to a basis of the vectors w that meet
   the constraints, and for which E w lies in the span of L of the earlier columns. */
static chain find_chain(dc_algebra *k, pair system, const dc_mat *constraints,
                        const dc_mat *excluded)
{
    chain c = {.basis = dc_mat_zero(k, system.e->columns, 0),
               .image = dc_mat_zero(k, system.e->rows, 0)};
    while (k->status == DC_OK) {
        const dc_mat *outside = dc_mat_mul(k, dc_mat_compress(k, c.image).kernel, system.e);
        const dc_mat *level = dc_mat_complete(k, dc_mat_beside(k, excluded, c.basis),
                                              dc_mat_above(k, outside, constraints));
        if (level->columns == 0)
            break;
        c.basis = dc_mat_beside(k, c.basis, level);
        c.image = dc_mat_beside(k, c.image, apply(k, system, level));
        *dc_append(c.ends, c.count) = c.basis->columns;
    }
    return c;
}

static slong level_start(const slong *ends, slong level)
{
    return level == 0 ? 0 : ends[level - 1];
}

static const dc_mat *record(builder *b, dc_split_step_kind kind, slong level, const dc_mat *matrix)
{
    if (matrix->rows > 0 && matrix->columns > 0)
        *dc_append(b->split->steps, b->split->step_count) =
            (dc_split_step){kind, level, dc_mat_transpose(b->k, matrix)};
    return matrix;
}

static void record_levels(builder *b, dc_split_step_kind kind, const chain *c)
{
    const dc_mat *columns = kind == DC_STEP_CONSTRAINTS ? c->image : c->basis;
    for (slong i = 0; i < c->count; i++) {
        slong first = level_start(c->ends, i);
        record(b, kind, i + 1, dc_mat_columns(b->k, columns, first, c->ends[i] - first));
    }
}

/* All constraints of the homogeneous system: the image of the chain of the adjoint system
   E^T y' = -(A + E')^T y. */
static const dc_mat *find_constraints(builder *b, const dc_mat *shifted)
{
    dc_algebra *k = b->k;
    pair adjoint = {dc_mat_transpose(k, b->system.e), dc_mat_neg(k, dc_mat_transpose(k, shifted))};
    slong m = b->system.e->rows;
    chain c = find_chain(k, adjoint, dc_mat_zero(k, 0, m), dc_mat_zero(k, m, 0));
    c.image = dc_mat_neg(k, c.image);
    record_levels(b, DC_STEP_CONSTRAINTS, &c);
    flint_free(c.ends);
    return dc_mat_transpose(k, c.image);
}

static void find_columns(builder *b)
{
    dc_algebra *k = b->k;
    const dc_mat *e = b->system.e, *none = dc_mat_zero(k, 0, e->columns);

    /* Where E w = 0, L w = (A + E') w. */
    const dc_mat *shifted = dc_mat_add(k, b->system.a, dc_mat_derivative(k, e));
    const dc_mat *constraints = find_constraints(b, shifted);
    const dc_mat *absent = dc_mat_kernel(k, dc_mat_above(k, e, shifted));
    b->q[DC_SPLIT_ZERO] = record(b, DC_STEP_ABSENT, 1, absent);

    b->driven = find_chain(k, b->system, constraints, absent);
    record_levels(b, DC_STEP_DRIVEN, &b->driven);
    b->q[DC_SPLIT_UNDER] = b->driven.basis;
    const dc_mat *known = dc_mat_beside(k, absent, b->driven.basis);
    b->q[DC_SPLIT_ODE] = record(b, DC_STEP_STATES, 1, dc_mat_complete(k, known, constraints));
    b->image[DC_SPLIT_ODE] = dc_mat_mul(k, e, b->q[DC_SPLIT_ODE]);

    /* Without their first level, the chains of the underdetermined part do not start. */
    slong inputs = absent->columns + (b->driven.count > 0 ? b->driven.ends[0] : 0);
    chain nilpotent = find_chain(k, b->system, none, dc_mat_columns(k, known, 0, inputs));
    record_levels(b, DC_STEP_CHAINS, &nilpotent);
    b->q[DC_SPLIT_NILPOTENT] = nilpotent.basis;
    b->image[DC_SPLIT_NILPOTENT] = nilpotent.image;
    b->split->index = nilpotent.count;
    flint_free(nilpotent.ends);

    known = dc_mat_beside(k, known, dc_mat_beside(k, b->q[DC_SPLIT_ODE], nilpotent.basis));
    b->q[DC_SPLIT_OVER] = known->columns == e->columns
                              ? dc_mat_zero(k, e->columns, 0)
                              : record(b, DC_STEP_REST, 1, dc_mat_complete(k, known, none));
}

static const dc_mat *join_columns(dc_algebra *k, const dc_mat *const *parts, slong count)
{
    const dc_mat *all = parts[0];
    for (slong i = 1; i < count; i++)
        all = dc_mat_beside(k, all, parts[i]);
    return all;
}

/* The columns of the inverse of P that belong to the last three blocks. */
static void find_images(builder *b)
{
    dc_algebra *k = b->k;
    slong m = b->system.e->rows;
    const dc_mat *under = dc_mat_zero(k, m, 0);
    b->image[DC_SPLIT_OVER] = b->image[DC_SPLIT_ZERO] = under;
    b->driven_rows = dc_new(slong, b->driven.count);
    for (slong i = 0; i < b->driven.count; i++) {
        const dc_mat *reached = dc_mat_columns(k, b->driven.image, 0, b->driven.ends[i]);
        under =
            dc_mat_beside(k, under, dc_mat_complete(k, under, dc_mat_compress(k, reached).kernel));
        b->driven_rows[i] = under->columns;
    }
    b->image[DC_SPLIT_UNDER] = under;

    const dc_mat *known = join_columns(k, b->image, DC_SPLIT_OVER);
    if (known->columns == m)
        return;
    const dc_mat *void_rows = dc_mat_compress(k, dc_mat_beside(k, b->system.e, b->system.a)).kernel;
    b->image[DC_SPLIT_OVER] = dc_mat_complete(k, known, void_rows);
    known = dc_mat_beside(k, known, b->image[DC_SPLIT_OVER]);
    b->image[DC_SPLIT_ZERO] = dc_mat_complete(k, known, dc_mat_zero(k, 0, m));
}

static void merge_states(builder *b)
{
    b->split->merged = b->q[DC_SPLIT_ODE]->columns;
    for (int side = 0; side < 2; side++) {
        const dc_mat **parts = side == 0 ? b->q : b->image;
        parts[DC_SPLIT_UNDER] = dc_mat_beside(b->k, parts[DC_SPLIT_UNDER], parts[DC_SPLIT_ODE]);
        parts[DC_SPLIT_ODE] = dc_mat_columns(b->k, parts[DC_SPLIT_ODE], 0, 0);
    }
}

static const dc_mat *e_block(builder *b, dc_split_block row, dc_split_block column)
{
    return dc_mat_mul(b->k, b->p[row], dc_mat_mul(b->k, b->system.e, b->q[column]));
}

static const dc_mat *a_block(builder *b, dc_split_block row, dc_split_block column)
{
    return dc_mat_mul(b->k, b->p[row], apply(b->k, b->system, b->q[column]));
}

/* Clears a block of E with the rows of its column's diagonal block, given a left inverse of that.
 */
static void clear_e(builder *b, dc_split_block row, dc_split_block column, const dc_mat *inverse)
{
    dc_algebra *k = b->k;
    const dc_mat *factor = dc_mat_mul(k, e_block(b, row, column), inverse);
    b->p[row] = dc_mat_sub(k, b->p[row], dc_mat_mul(k, factor, b->p[column]));
}

/* Takes a right inverse of a row's diagonal block of A times another of its blocks from the columns
   of that one. */
static void lower_a(builder *b, dc_split_block row, dc_split_block column, const dc_mat *inverse)
{
    dc_algebra *k = b->k;
    const dc_mat *factor = dc_mat_mul(k, inverse, a_block(b, row, column));
    b->q[column] = dc_mat_sub(k, b->q[column], dc_mat_mul(k, b->q[row], factor));
}

/* By levels, E3 is strictly upper triangular, and A3 upper triangular with diagonal blocks of full
   row rank. So each round clears the coupling to z1 in one more level, from the last. */
static void split_off_states(builder *b)
{
    dc_algebra *k = b->k;
    const dc_mat *a = a_block(b, DC_SPLIT_UNDER, DC_SPLIT_UNDER);
    dc_mat *inverse = dc_mat_zero(k, a->columns, a->rows);
    for (slong i = 0; i < b->driven.count; i++) {
        slong row = level_start(b->driven_rows, i), column = level_start(b->driven.ends, i);
        const dc_mat *diagonal =
            dc_mat_block(k, a, row, column, b->driven_rows[i] - row, b->driven.ends[i] - column);
        dc_mat_place(k, inverse, column, row, dc_mat_right_inverse(k, diagonal));
    }
    for (slong i = 0; i < b->driven.count; i++) {
        lower_a(b, DC_SPLIT_UNDER, DC_SPLIT_ODE, inverse);
        clear_e(b, DC_SPLIT_UNDER, DC_SPLIT_ODE, dc_mat_identity(k, b->p[DC_SPLIT_ODE]->rows));
    }
}

/* Each round multiplies the coupling of z4 into the nilpotent block by N. */
static void split_off_overdetermined(builder *b)
{
    dc_algebra *k = b->k;
    const dc_mat *inverse = b->split->over_inverse;
    const dc_mat *identity = dc_mat_identity(k, b->p[DC_SPLIT_NILPOTENT]->rows);
    for (slong i = 0; i < b->split->index; i++) {
        clear_e(b, DC_SPLIT_NILPOTENT, DC_SPLIT_OVER, inverse);
        lower_a(b, DC_SPLIT_NILPOTENT, DC_SPLIT_OVER, identity);
    }
    clear_e(b, DC_SPLIT_ODE, DC_SPLIT_OVER, inverse);
    clear_e(b, DC_SPLIT_UNDER, DC_SPLIT_OVER, inverse);
}

static void assemble(builder *b)
{
    dc_algebra *k = b->k;
    dc_split *s = b->split;
    s->p_inverse = join_columns(k, b->image, DC_SPLIT_BLOCKS);
    s->p = dc_mat_left_inverse(k, s->p_inverse);
    for (slong i = 0; i < DC_SPLIT_BLOCKS; i++) {
        b->p[i] = dc_mat_rows(k, s->p, s->row_at[i], b->image[i]->columns);
        s->row_at[i + 1] = s->row_at[i] + b->image[i]->columns;
        s->column_at[i + 1] = s->column_at[i] + b->q[i]->columns;
    }
    if (s->row_at[DC_SPLIT_BLOCKS] != b->system.e->rows ||
        s->column_at[DC_SPLIT_BLOCKS] != b->system.e->columns)
        dc_algebra_fail(k, DC_UNDECIDED, "cannot confirm the sizes of the blocks");
    s->over_inverse = dc_mat_left_inverse(k, e_block(b, DC_SPLIT_OVER, DC_SPLIT_OVER));

    bool states = dc_split_rows(s, DC_SPLIT_ODE) > 0 && b->driven.count > 0;
    bool over = dc_split_columns(s, DC_SPLIT_OVER) > 0;
    if (states)
        split_off_states(b);
    if (over)
        split_off_overdetermined(b);
    if (states || over) {
        s->p = b->p[0];
        for (slong i = 1; i < DC_SPLIT_BLOCKS; i++)
            s->p = dc_mat_above(k, s->p, b->p[i]);
        s->p_inverse = dc_mat_left_inverse(k, s->p);
    }
    s->q = join_columns(k, b->q, DC_SPLIT_BLOCKS);
    s->q_inverse = dc_mat_left_inverse(k, s->q);
}

/* Copies from a product what the form leaves open, and sets its identity block. */
static const dc_mat *shaped(dc_split *s, const dc_mat *product, bool leading)
{
    dc_algebra *k = &s->stretch.algebra;
    dc_mat *form = dc_mat_zero(k, product->rows, product->columns);
    dc_split_block unit = leading ? DC_SPLIT_ODE : DC_SPLIT_NILPOTENT;
    slong over = s->column_at[DC_SPLIT_OVER];
    for (dc_split_block i = 0; i < DC_SPLIT_ZERO; i++) {
        slong row = s->row_at[i], rows = dc_split_rows(s, i);
        dc_mat_place(k, form, row, s->column_at[i],
                     i == unit ? dc_mat_identity(k, rows) : dc_split_diagonal(s, product, i));
        if (!leading && i != DC_SPLIT_NILPOTENT)
            dc_mat_place(
                k, form, row, over,
                dc_mat_block(k, product, row, over, rows, dc_split_columns(s, DC_SPLIT_OVER)));
    }
    slong first = s->row_at[DC_SPLIT_NILPOTENT];
    for (slong i = first; leading && k->status == DC_OK && i < s->row_at[DC_SPLIT_UNDER]; i++)
        for (slong j = first; j <= i; j++)
            dc_scalar_set_si(dc_mat_entry(form, i, j), 0, k->field);
    return form;
}

void dc_split_transform(dc_split *split, bool merge)
{
    dc_algebra *k = &split->stretch.algebra;
    builder b = {.split = split, .k = k, .system = {split->stretch.e, split->stretch.a}};
    find_columns(&b);
    find_images(&b);
    if (merge)
        merge_states(&b);
    assemble(&b);
    flint_free(b.driven.ends);
    flint_free(b.driven_rows);

    const dc_mat *e = dc_mat_mul(k, split->p, dc_mat_mul(k, b.system.e, split->q));
    const dc_mat *a = dc_mat_mul(k, split->p, apply(k, b.system, split->q));
    split->e = shaped(split, e, true);
    split->a = shaped(split, a, false);
    dc_mat_confirm(k, e, split->e, "the form of P E Q");
    dc_mat_confirm(k, a, split->a, "the form of P A Q - P E Q'");
}
