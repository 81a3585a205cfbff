#include "linalg/echelon.h"

#include "base/limits.h"
#include "base/memory.h"
#include "linalg/ordering.h"

void dc_echelon_init(dc_echelon *echelon, slong length, nmod_t mod)
{
    *echelon = (dc_echelon){.pivot_at = dc_new(slong, length), .scratch = dc_new(slong, length)};
    dc_accumulator_init(&echelon->sum, length, mod);
}

void dc_echelon_clear(dc_echelon *echelon)
{
    for (slong k = 0; k < echelon->rank; k++) {
        dc_modvec_clear(&echelon->pivots[k].tail);
        dc_modvec_clear(&echelon->pivots[k].multipliers);
    }
    flint_free(echelon->pivots);
    flint_free(echelon->pivot_at);
    flint_free(echelon->scratch);
    dc_accumulator_clear(&echelon->sum);
    dc_heap_clear(&echelon->pending);
}

/* Gives what is left of a vector without the pivots' indices, and appends the multipliers used.
   A tail holds indices of later pivots only, so each pivot is met once. */
static dc_modvec reduce(dc_modvec *multipliers, dc_echelon *echelon, const dc_modvec *vector)
{
    dc_accumulator *sum = &echelon->sum;
    dc_accumulator_add(sum, vector, 1);
    for (slong seen = 0;;) {
        for (; seen < sum->count; seen++)
            if (echelon->pivot_at[sum->touched[seen]] != 0)
                dc_heap_push(&echelon->pending, echelon->pivot_at[sum->touched[seen]] - 1);
        if (echelon->pending.count == 0)
            return dc_accumulator_take(sum);
        slong k = dc_heap_pop(&echelon->pending);
        const dc_pivot *pivot = &echelon->pivots[k];
        ulong entry = dc_accumulator_extract(sum, pivot->index);
        if (entry == 0)
            continue;
        ulong factor = nmod_neg(nmod_mul(entry, pivot->inverse, sum->mod), sum->mod);
        *dc_append(multipliers->items, multipliers->count) = (dc_residue){k, factor};
        dc_accumulator_add(sum, &pivot->tail, factor);
    }
}

/* Rewrites a combination of reduced vectors in terms of those offered, from the last pivot back. */
static dc_modvec substitute(dc_echelon *echelon, const dc_modvec *multipliers, slong own)
{
    dc_accumulator *sum = &echelon->sum;
    dc_modvec relation = {0};
    dc_accumulator_add(sum, multipliers, 1);
    for (slong seen = 0;;) {
        for (; seen < sum->count; seen++)
            dc_heap_push(&echelon->pending, -sum->touched[seen]);
        if (echelon->pending.count == 0)
            break;
        slong k = -dc_heap_pop(&echelon->pending);
        const dc_pivot *pivot = &echelon->pivots[k];
        ulong weight = dc_accumulator_extract(sum, k);
        if (weight == 0)
            continue;
        *dc_append(relation.items, relation.count) = (dc_residue){pivot->vector, weight};
        dc_accumulator_add(sum, &pivot->multipliers, weight);
    }
    sum->count = 0;
    *dc_append(relation.items, relation.count) = (dc_residue){own, 1};
    return relation;
}

/* Takes over a reduced vector and its multipliers. */
static void add_pivot(dc_echelon *echelon, dc_modvec reduced, dc_modvec *multipliers,
                      dc_choice choice)
{
    slong at = reduced.count - 1;
    while (at > 0 && reduced.items[at].index != choice.index)
        at--;
    dc_residue entry = reduced.items[at];
    reduced.items[at] = reduced.items[--reduced.count];
    slong number = echelon->offered + choice.vector;
    *dc_append(echelon->pivots, echelon->rank) = (dc_pivot){
        number, entry.index, n_invmod(entry.value, echelon->sum.mod.n), reduced, *multipliers};
    *multipliers = (dc_modvec){0};
    echelon->pivot_at[entry.index] = echelon->rank;
    echelon->signature = echelon->signature * UWORD(0x9e3779b97f4a7c15) + (ulong)number + 1;
}

/* Counts stored entries against the limit, and reports now and then. */
static dc_status account(dc_echelon *echelon, slong entries, dc_context *context)
{
    slong before = echelon->stored;
    echelon->stored += entries;
    if (echelon->stored > DC_MAX_FILL)
        return dc_fail(context, DC_LIMIT, "an exact elimination fills in more than %d entries",
                       DC_MAX_FILL);
    return before >> 14 == echelon->stored >> 14 ? DC_OK : dc_progress(context, "eliminating", -1);
}

/* Eliminates within a batch whose vectors are free of the earlier pivots. */
static dc_status eliminate(dc_modvec *relations, dc_modvec *multipliers, dc_echelon *echelon,
                           const dc_modvecs *batch, dc_context *context)
{
    dc_choice *order = dc_new(dc_choice, batch->count);
    dc_status status = dc_order_pivots(order, batch, &echelon->sum, echelon->scratch, context);
    for (slong k = 0; status == DC_OK && k < batch->count; k++) {
        slong i = order[k].vector, known = multipliers[i].count;
        dc_modvec reduced = reduce(&multipliers[i], echelon, &batch->items[i]);
        slong entries = reduced.count + multipliers[i].count - known;
        if (reduced.count > 0) {
            add_pivot(echelon, reduced, &multipliers[i], order[k]);
        } else if (relations != NULL) {
            relations[i] = substitute(echelon, &multipliers[i], echelon->offered + i);
            entries += relations[i].count;
        }
        status = account(echelon, entries, context);
    }
    flint_free(order);
    return status;
}

dc_status dc_echelon_add(dc_modvecs *relations, dc_echelon *echelon, const dc_modvecs *batch,
                         dc_context *context)
{
    if (batch->count == 0)
        return DC_OK;
    dc_modvecs reduced = {0}, multipliers = {dc_new(dc_modvec, batch->count), batch->count};
    dc_status status = DC_OK;
    for (slong i = 0; status == DC_OK && i < batch->count; i++) {
        dc_modvecs_push(&reduced, reduce(&multipliers.items[i], echelon, &batch->items[i]));
        status = account(echelon, multipliers.items[i].count, context);
        if (relations != NULL)
            dc_modvecs_push(relations, (dc_modvec){0});
    }
    if (status == DC_OK)
        status = eliminate(relations ? relations->items + relations->count - batch->count : NULL,
                           multipliers.items, echelon, &reduced, context);
    echelon->offered += batch->count;
    dc_modvecs_clear(&reduced);
    dc_modvecs_clear(&multipliers);
    return status;
}
