#include "reduce/split.h"

#include "base/limits.h"
#include "base/memory.h"
#include "expr/atoms.h"
#include "linalg/operator.h"

slong dc_split_free(const dc_split *split)
{
    return dc_split_columns(split, DC_SPLIT_UNDER) - dc_split_rows(split, DC_SPLIT_UNDER) +
           dc_split_columns(split, DC_SPLIT_ZERO);
}

slong dc_split_redundant(const dc_split *split)
{
    return dc_split_rows(split, DC_SPLIT_OVER) - dc_split_columns(split, DC_SPLIT_OVER) +
           dc_split_rows(split, DC_SPLIT_ZERO);
}

const dc_mat *dc_split_diagonal(dc_split *split, const dc_mat *matrix, dc_split_block block)
{
    return dc_mat_block(&split->stretch.algebra, matrix, split->row_at[block],
                        split->column_at[block], dc_split_rows(split, block),
                        dc_split_columns(split, block));
}

static void free_split(dc_split *split)
{
    dc_stretch_clear(&split->stretch);
    flint_free(split->steps);
    flint_free(split);
}

/* One way to seek the form of a piece. */
typedef struct {
    const dc_model *model;
    const dc_pieces *pieces;
    slong piece;
    dc_nodes half_angles;
    bool merge, any_pivot;
} attempt;

/* z2' as an operator on f, which the left regulariser holds if there is one. */
static const dc_mat *nilpotent_response(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    const dc_mat *rows =
        dc_mat_rows(k, s->p, s->row_at[DC_SPLIT_NILPOTENT], dc_split_rows(s, DC_SPLIT_NILPOTENT));
    const dc_mat *response = dc_operator_compose(k, s->resolvent, rows, rows->columns);
    return dc_operator_derive(k, response, rows->columns);
}

/* The entries of the coefficient of D^(l-1) in z2, as one row. The index is lower where it is 0. */
static const dc_mat *highest_response(dc_split *s)
{
    dc_algebra *k = &s->stretch.algebra;
    slong size = s->resolvent->rows;
    dc_mat *row = dc_mat_zero(k, 1, size * size);
    for (slong i = 0; i < size; i++)
        dc_mat_place(k, row, 0, i * size,
                     dc_mat_block(k, s->resolvent, i, (s->index - 1) * size, 1, size));
    return row;
}

static dc_split *find_split(const attempt *how, dc_context *context)
{
    dc_split *s = dc_new(dc_split, 1);
    dc_stretch_init(&s->stretch, how->model, how->pieces, how->piece, &how->half_angles, context);
    s->stretch.algebra.any_pivot = how->any_pivot;
    dc_split_transform(s, how->merge);
    dc_split_operators(s);

    /* A root may be finite where its derivative is not, so the derivatives in use count too. */
    const dc_mat *rate = dc_mat_derivative(&s->stretch.algebra, s->q);
    const dc_mat *left = s->left != NULL ? s->left : nilpotent_response(s);
    const dc_mat *finite[] = {
        s->p, s->q,     s->p_inverse, s->q_inverse,     s->e,           s->a, rate,
        left, s->right, s->resolvent, s->under_inverse, s->over_inverse};
    dc_stretch_cut(&s->stretch, finite, DC_COUNT(finite));
    dc_stretch_confirm_rank(&s->stretch, highest_response(s), "the index");
    dc_stretch_confirm_rank(&s->stretch, s->over_constraints, "that f determines the fourth block");
    return s;
}

/* The cuts that another attempt might avoid. */
static slong flaws(const dc_split *split)
{
    const dc_stretch *stretch = &split->stretch;
    return stretch->located ? stretch->cuts.count - stretch->poles.count : WORD_MAX;
}

/* Replaces the form by the result of an attempt if that has fewer cuts, and says whether it did. */
static bool improve(dc_split **best, const attempt *how, dc_context *context)
{
    dc_split *other = find_split(how, context);
    dc_status status = other->stretch.algebra.status;
    bool better = status == DC_OK && flaws(other) < flaws(*best);
    if (status == DC_INTERRUPTED)
        (*best)->stretch.algebra.status = status;
    free_split(better ? *best : other);
    *best = better ? other : *best;
    return better;
}

static bool may_improve(const dc_split *split)
{
    return split->stretch.algebra.status == DC_OK && flaws(split) > 0;
}

/* A subspace may turn by half a revolution in one period of the coefficients. Its bases then take
   the sines and cosines of half the angles. */
static void add_half_angles(dc_nodes *sines, const dc_field *field)
{
    for (slong i = 0; i < field->atom_count; i++)
        if (field->atoms[i].kind == DC_ATOM_ANGLE)
            dc_nodes_add(sines,
                         dc_expr_call(field->pool, DC_SIN,
                                      dc_atom_argument(&field->atoms[i], 1, 2, field->pool)));
}

static dc_split *find_best_split(attempt how, dc_context *context)
{
    dc_split *best = find_split(&how, context);
    if (best->stretch.algebra.status == DC_LIMIT && best->stretch.algebra.rotated) {
        free_split(best);
        how.any_pivot = true;
        return find_split(&how, context);
    }
    if (may_improve(best) && dc_split_rows(best, DC_SPLIT_ODE) > 0 &&
        dc_split_rows(best, DC_SPLIT_UNDER) > 0) {
        how.merge = true;
        how.merge = improve(&best, &how, context);
    }
    if (may_improve(best))
        add_half_angles(&how.half_angles, best->stretch.algebra.field);
    if (how.half_angles.count > 0)
        improve(&best, &how, context);
    dc_nodes_clear(&how.half_angles);
    return best;
}

/* Parameters do no harm in the right-hand side. */
static unsigned allowed_traits(const dc_model *model)
{
    unsigned depends = 0;
    for (const dc_model_row *row = model->rows; row < model->rows + model->row_count; row++) {
        for (slong i = 0; i < row->e.count; i++)
            depends |= row->e.items[i].coefficient->depends;
        for (slong i = 0; i < row->a.count; i++)
            depends |= row->a.items[i].coefficient->depends;
    }
    return DC_IRRATIONAL | DC_VARYING | (depends & DC_ON_PARAMETER ? 0 : DC_PARAMETRIC);
}

dc_status dc_splits_init(dc_splits *splits, const dc_model *model, dc_context *context)
{
    *splits = (dc_splits){0};
    dc_status status = dc_model_require(model, allowed_traits(model), "the split form", context);
    if (status != DC_OK)
        return status;
    if (FLINT_MAX(model->row_count, model->column_count) > DC_MAX_FORM_SIZE)
        return dc_fail(context, DC_LIMIT,
                       "%s: the split form is limited to %d equations and unknowns", model->name,
                       DC_MAX_FORM_SIZE);
    dc_pieces pieces;
    slong count;
    status = dc_stretches_find(&pieces, &count, model, context);
    for (slong i = 0; i < count && status == DC_OK; i++) {
        dc_split *split =
            find_best_split((attempt){.model = model, .pieces = &pieces, .piece = i}, context);
        *dc_append(splits->items, splits->count) = split;
        status = split->stretch.algebra.status;
    }
    dc_pieces_clear(&pieces);
    if (status != DC_OK && status != DC_INTERRUPTED)
        dc_explain(context, "%s: %s", model->name, dc_context_message(context));
    return status;
}

void dc_splits_clear(dc_splits *splits)
{
    for (slong i = 0; i < splits->count; i++)
        free_split(splits->items[i]);
    flint_free(splits->items);
    *splits = (dc_splits){0};
}
