#include "reduce/redundancy.h"

#include "base/memory.h"
#include "linalg/rowspace.h"

enum {
    RANK_BUDGET = 100000000 /* of the elimination at one place */
};

static dc_truth rank_drops(dc_algebra *k, const dc_mat *a, const dc_place *place)
{
    dc_elimination run = {k->field, place, RANK_BUDGET, k->context};
    dc_rows rows = dc_mat_sparse(k, a);
    dc_rowspace basis;
    dc_rowspace_init(&basis, &run, 0, a->columns);
    dc_status status = dc_rowspace_absorb(&basis, &rows, NULL);
    dc_truth drops = status == DC_OK ? dc_truth_of(basis.degenerate) : DC_UNKNOWN;
    if (status == DC_INTERRUPTED)
        k->status = status;
    dc_rowspace_clear(&basis);
    dc_rows_clear(&rows, k->field);
    return drops;
}

static dc_rank_drop examine(dc_stretch *stretch, const dc_mat *q, const dc_point *cut)
{
    dc_rank_drop drop = {.pole = DC_NO};
    for (slong i = 0; i < stretch->poles.count; i++)
        if (arb_overlaps(&stretch->poles.items[i].where, &cut->where))
            return (dc_rank_drop){.pole = stretch->poles.items[i].proved ? DC_YES : DC_UNKNOWN};
    for (slong i = 0; i < stretch->places.count && stretch->algebra.status == DC_OK; i++) {
        const dc_place *place = &stretch->places.items[i];
        if (cut->proved && place->point.proved && arb_overlaps(&place->point.where, &cut->where)) {
            drop.q_drops = rank_drops(&stretch->algebra, q, place);
            drop.all_drop = rank_drops(&stretch->algebra, stretch->a, place);
        }
    }
    return drop;
}

static dc_status apply_lemma(dc_overlap *overlap, slong p_rows)
{
    dc_stretch *stretch = &overlap->stretch;
    dc_algebra *k = &stretch->algebra;
    const dc_mat *p = dc_mat_rows(k, stretch->a, 0, p_rows);
    const dc_mat *q = dc_mat_rows(k, stretch->a, p_rows, stretch->a->rows - p_rows);
    dc_redundancy r = overlap->rows = dc_mat_redundancy(k, p, q);

    /* Where these witnesses are finite, [S; Z1] is invertible, Q has the rank of its rows T Q, and
       [S P; T Q] has full row rank. */
    const dc_mat *t = dc_mat_compress(k, q).image, *basis = dc_mat_mul(k, t, q);
    const dc_mat *inverse = dc_mat_right_inverse(k, dc_mat_above(k, dc_mat_mul(k, r.s, p), basis));
    dc_mat_confirm(
        k, dc_mat_mul(k, dc_mat_mul(k, q, dc_mat_columns(k, inverse, r.s->rows, t->rows)), basis),
        q, "the rank of Q");
    overlap->q_rank = t->rows;
    const dc_mat *finite[] = {r.s, r.z1,    r.z2,
                              t,   inverse, dc_mat_left_inverse(k, dc_mat_above(k, r.s, r.z1))};
    dc_stretch_cut(stretch, finite, DC_COUNT(finite));

    overlap->drops = dc_new(dc_rank_drop, stretch->cuts.count);
    for (slong i = 0; i < stretch->cuts.count; i++)
        overlap->drops[i] = examine(stretch, q, &stretch->cuts.items[i]);
    return k->status;
}

dc_status dc_overlap_init(dc_overlap *overlap, const dc_model *model, slong p_rows,
                          const dc_pieces *pieces, slong piece, dc_context *context)
{
    for (bool any_pivot = false;; any_pivot = true) {
        *overlap = (dc_overlap){0};
        dc_stretch_init(&overlap->stretch, model, pieces, piece, NULL, context);
        overlap->stretch.algebra.any_pivot = any_pivot;
        dc_status status = apply_lemma(overlap, p_rows);
        if (status != DC_LIMIT || !overlap->stretch.algebra.rotated)
            return status;
        dc_overlap_clear(overlap);
    }
}

void dc_overlap_clear(dc_overlap *overlap)
{
    flint_free(overlap->drops);
    dc_stretch_clear(&overlap->stretch);
}
