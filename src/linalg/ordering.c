/* A trial elimination picks the pivots: an index that only one vector holds if there is one, else
   the rarest index of the shortest vector. It stops when what remains is dense. */
#include "linalg/ordering.h"

#include "base/heap.h"
#include "base/memory.h"

typedef struct {
    slong index;
    slong count;    /* of the waiting vectors that hold the index */
    slong *holders; /* these, and some that no longer do */
    slong holder_count;
} place;

typedef struct {
    dc_modvecs vectors;
    bool *chosen;
    place *places;
    slong place_count, occupied;
    slong *place_of;  /* by index, counted from 1 */
    dc_heap shortest; /* entries * vectors.count + vector; stale keys are skipped */
    dc_heap lonely;   /* indices whose count fell to 1 */
    dc_accumulator *sum;
} trial;

static place *place_at(trial *t, slong index)
{
    if (t->place_of[index] == 0) {
        dc_append(t->places, t->place_count)->index = index;
        t->place_of[index] = t->place_count;
    }
    return &t->places[t->place_of[index] - 1];
}

static void hold(trial *t, slong index, slong vector)
{
    place *at = place_at(t, index);
    t->occupied += at->count++ == 0;
    *dc_append(at->holders, at->holder_count) = vector;
}

static void release(trial *t, slong index)
{
    place *at = place_at(t, index);
    t->occupied -= --at->count == 0;
    if (at->count == 1)
        dc_heap_push(&t->lonely, index);
}

static void enqueue(trial *t, slong vector)
{
    dc_heap_push(&t->shortest, t->vectors.items[vector].count * t->vectors.count + vector);
}

static ulong entry_at(const dc_modvec *vector, slong index)
{
    for (slong k = 0; k < vector->count; k++)
        if (vector->items[k].index == index)
            return vector->items[k].value;
    return 0;
}

static bool choose_lonely(dc_choice *choice, trial *t)
{
    while (t->lonely.count > 0) {
        const place *at = place_at(t, dc_heap_pop(&t->lonely));
        for (slong k = 0; at->count == 1 && k < at->holder_count; k++)
            if (entry_at(&t->vectors.items[at->holders[k]], at->index) != 0) {
                *choice = (dc_choice){at->holders[k], at->index};
                return true;
            }
    }
    return false;
}

static dc_choice choose_shortest(trial *t)
{
    slong key, total = t->vectors.count;
    do
        key = dc_heap_pop(&t->shortest);
    while (t->chosen[key % total] || t->vectors.items[key % total].count != key / total);
    dc_choice choice = {key % total, -1};
    const dc_modvec *vector = &t->vectors.items[choice.vector];
    for (slong k = 0, fewest = WORD_MAX; k < vector->count; k++) {
        const place *at = place_at(t, vector->items[k].index);
        if (at->count < fewest) {
            fewest = at->count;
            choice.index = at->index;
        }
    }
    return choice;
}

static void add_multiple(trial *t, slong target, const dc_modvec *pivot, ulong factor)
{
    dc_modvec *vector = &t->vectors.items[target];
    dc_accumulator *sum = t->sum;
    dc_accumulator_add(sum, vector, 1);
    dc_accumulator_add(sum, pivot, factor);
    for (slong k = vector->count; k < sum->count; k++)
        hold(t, sum->touched[k], target);
    for (slong k = 0; k < pivot->count; k++) {
        slong index = pivot->items[k].index;
        sum->sums[index] = dc_accumulator_extract(sum, index);
        if (sum->sums[index] == 0)
            release(t, index);
    }
    dc_modvec_clear(vector);
    *vector = dc_accumulator_take(sum);
    enqueue(t, target);
}

static void eliminate(trial *t, dc_choice choice)
{
    dc_modvec pivot = t->vectors.items[choice.vector];
    t->vectors.items[choice.vector] = (dc_modvec){0};
    t->chosen[choice.vector] = true;
    if (choice.index >= 0 && place_at(t, choice.index)->count > 1) {
        nmod_t mod = t->sum->mod;
        ulong scale = nmod_neg(n_invmod(entry_at(&pivot, choice.index), mod.n), mod);
        const place *at = place_at(t, choice.index);
        for (slong k = 0; k < at->holder_count; k++) {
            ulong entry = entry_at(&t->vectors.items[at->holders[k]], choice.index);
            if (entry != 0)
                add_multiple(t, at->holders[k], &pivot, nmod_mul(entry, scale, mod));
        }
    }
    for (slong k = 0; k < pivot.count; k++)
        release(t, pivot.items[k].index);
    dc_modvec_clear(&pivot);
}

static void trial_start(trial *t, const dc_modvecs *vectors)
{
    for (slong i = 0; i < vectors->count; i++)
        dc_modvecs_push(&t->vectors, dc_modvec_copy(&vectors->items[i]));
    for (slong i = 0; i < vectors->count; i++) {
        enqueue(t, i);
        for (slong k = 0; k < vectors->items[i].count; k++)
            hold(t, vectors->items[i].items[k].index, i);
    }
    for (slong k = 0; k < t->place_count; k++)
        if (t->places[k].count == 1)
            dc_heap_push(&t->lonely, t->places[k].index);
}

static void trial_clear(trial *t)
{
    for (slong k = 0; k < t->place_count; k++) {
        t->place_of[t->places[k].index] = 0;
        flint_free(t->places[k].holders);
    }
    flint_free(t->places);
    flint_free(t->chosen);
    dc_modvecs_clear(&t->vectors);
    dc_heap_clear(&t->shortest);
    dc_heap_clear(&t->lonely);
}

dc_status dc_order_pivots(dc_choice *order, const dc_modvecs *vectors, dc_accumulator *sum,
                          slong *scratch, dc_context *context)
{
    trial t = {.chosen = dc_new(bool, vectors->count), .place_of = scratch, .sum = sum};
    trial_start(&t, vectors);
    dc_status status = DC_OK;
    bool dense = false;
    for (slong i = 0; status == DC_OK && i < vectors->count; i++) {
        if (dense || !choose_lonely(&order[i], &t)) {
            order[i] = choose_shortest(&t);
            slong entries = t.vectors.items[order[i].vector].count;
            dense = dense || (entries > 8 && 5 * entries > t.occupied);
        }
        if (dense)
            t.chosen[order[i].vector] = true;
        else
            eliminate(&t, order[i]);
        if (i % 64 == 63)
            status = dc_progress(context, "ordering pivots", (double)i / (double)vectors->count);
    }
    trial_clear(&t);
    return status;
}
