/* The structure is read off modulo a prime, where ranks can only be too low. Chains that are
   lifted to the rationals and verified there bound the ranks from above; docs/certificate.md has
   the lemmas. An infinite block of size k needs a right chain of min(k, split) vectors and a left
   chain of the remaining ones. With the split at half the index, the upper halves of the chains,
   whose numbers can be huge, are never lifted. */
#include "pencil/structure.h"

#include <stdlib.h>

#include "base/memory.h"
#include "linalg/lift.h"
#include "pencil/saddle.h"

enum {
    SPLITS = 2 /* half an odd index is rounded both ways, and the first to be lifted wins */
};

typedef struct {
    const dc_sparse *e, *a;
    dc_lift lifts[SPLITS][DC_SIDES];
    bool tries_saddle;

    /* Modulo the current prime. */
    dc_modular_pencil pencils[DC_SIDES];
    dc_staircase stairs[DC_SIDES];
    bool left_climbed;
} search;

void dc_structure_clear(dc_structure *structure)
{
    flint_free(structure->right.items);
    flint_free(structure->left.items);
    flint_free(structure->infinite.items);
    dc_chains_clear(&structure->chains[DC_RIGHT]);
    dc_chains_clear(&structure->chains[DC_LEFT]);
    *structure = (dc_structure){0};
}

static int descending(const void *first, const void *second)
{
    slong i = *(const slong *)first, j = *(const slong *)second;
    return (i < j) - (i > j);
}

/* Lists the minimal indices of a staircase, or its infinite blocks, and gives their sum. */
static slong list_sizes(dc_sizes *sizes, const dc_staircase *stairs, bool minimal)
{
    slong total = 0;
    for (slong i = 0; i < stairs->strand_count; i++)
        if ((stairs->strands[i].null.count > 0) == minimal) {
            *dc_append(sizes->items, sizes->count) = stairs->strands[i].length - minimal;
            total += stairs->strands[i].length - minimal;
        }
    if (sizes->count > 1)
        qsort(sizes->items, (size_t)sizes->count, sizeof(slong), descending);
    return total;
}

static slong largest(const dc_sizes *sizes)
{
    return sizes->count > 0 ? sizes->items[0] : 0;
}

static dc_status climb_left(search *s, dc_context *context)
{
    if (s->left_climbed)
        return DC_OK;
    s->left_climbed = true;
    return dc_staircase_init(&s->stairs[DC_LEFT], &s->pencils[DC_LEFT], context);
}

static dc_status read_sizes(dc_structure *found, search *s, dc_context *context)
{
    dc_status status = dc_staircase_init(&s->stairs[DC_RIGHT], &s->pencils[DC_RIGHT], context);
    slong taken = list_sizes(&found->right, &s->stairs[DC_RIGHT], true) +
                  list_sizes(&found->infinite, &s->stairs[DC_RIGHT], false);
    slong rank = s->e->columns - found->right.count;
    if (status == DC_OK && rank < s->e->rows) {
        status = climb_left(s, context);
        taken += list_sizes(&found->left, &s->stairs[DC_LEFT], true);
    }
    found->finite_size = rank - taken;

    /* Without a finite part, the two highest minimal indices of one side need no closed chains. */
    slong right = largest(&found->right), left = largest(&found->left);
    if (found->finite_size == 0)
        found->generic[right >= left ? DC_RIGHT : DC_LEFT] =
            FLINT_MAX(FLINT_MAX(right, left) - 1, largest(&found->infinite) + 1);
    return status;
}

/* Lays out the chains of one side, and appends their vectors modulo the prime. */
static void select_chains(dc_modvecs *vectors, dc_structure *found, dc_staircase *stairs,
                          dc_side side, slong split)
{
    dc_chains *chains = &found->chains[side];
    for (slong i = 0; i < stairs->strand_count; i++) {
        const dc_strand *strand = &stairs->strands[i];
        bool closed = strand->null.count > 0 && strand->length <= found->generic[side];
        slong level =
            FLINT_MIN(strand->length, side == DC_LEFT ? largest(&found->infinite) : split);
        slong kept = closed ? strand->length : side == DC_LEFT ? level - split : level;
        if (kept <= 0)
            continue;
        *dc_append(chains->items, chains->count) = (dc_chain){vectors->count, kept, closed};
        dc_staircase_chain(vectors, stairs, strand, closed ? kept + 1 : level, kept);
    }
}

static bool chains_prove(const dc_structure *found, const search *s)
{
    dc_sparse e, a, right_tips = {0}, left_tips = {0};
    dc_sparse_init_transpose(&e, s->e);
    dc_sparse_init_transpose(&a, s->a);
    bool proved = dc_chains_hold(&right_tips, &found->chains[DC_RIGHT], &e, &a) &&
                  dc_chains_hold(&left_tips, &found->chains[DC_LEFT], s->e, s->a) &&
                  dc_chains_orthogonal(&found->chains[DC_LEFT], &right_tips);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
    dc_sparse_clear(&right_tips);
    dc_sparse_clear(&left_tips);
    return proved;
}

static bool guess_proves(dc_structure *found, const search *s, dc_lift lifts[DC_SIDES])
{
    return dc_lift_guess(&found->chains[DC_LEFT].vectors, &lifts[DC_LEFT], s->e->rows) &&
           dc_lift_guess(&found->chains[DC_RIGHT].vectors, &lifts[DC_RIGHT], s->e->columns) &&
           chains_prove(found, s);
}

static bool lift_chains(dc_structure *found, search *s, dc_lift lifts[DC_SIDES], slong split)
{
    for (dc_side side = DC_RIGHT; side < DC_SIDES; side++) {
        dc_modvecs vectors = {0};
        dc_chains_clear(&found->chains[side]);
        select_chains(&vectors, found, &s->stairs[side], side, split);
        dc_lift_add(&lifts[side], &vectors, s->stairs[side].signature, s->pencils[side].mod);
    }
    return guess_proves(found, s, lifts);
}

/* The vectors of X and Z are the chains for a split at 1. */
static bool lift_saddle(dc_structure *found, search *s, dc_saddle *saddle)
{
    for (slong k = 0; k < saddle->x.count; k++)
        *dc_append(found->infinite.items, found->infinite.count) = k < saddle->z.count ? 2 : 1;
    found->finite_size = s->e->rows - saddle->x.count - saddle->z.count;
    for (dc_side side = DC_RIGHT; side < DC_SIDES; side++) {
        dc_modvecs *vectors = side == DC_RIGHT ? &saddle->x : &saddle->z;
        dc_chains *chains = &found->chains[side];
        for (slong k = 0; k < vectors->count; k++)
            *dc_append(chains->items, chains->count) = (dc_chain){k, 1, false};
        dc_lift_add(&s->lifts[0][side], vectors, saddle->signature, s->pencils[side].mod);
    }
    return guess_proves(found, s, s->lifts[0]);
}

static dc_status try_saddle(bool *proved, dc_structure *found, search *s, dc_context *context)
{
    dc_saddle saddle;
    dc_status status =
        dc_saddle_init(&saddle, &s->pencils[DC_RIGHT], &s->pencils[DC_LEFT], context);
    s->tries_saddle = saddle.applies;
    *proved = status == DC_OK && saddle.applies && lift_saddle(found, s, &saddle);
    dc_saddle_clear(&saddle);
    return status;
}

static dc_status try_splits(bool *proved, dc_structure *found, search *s, dc_context *context)
{
    dc_status status = read_sizes(found, s, context);
    slong index = largest(&found->infinite);
    for (slong k = 0; status == DC_OK && !*proved && k <= index % 2; k++) {
        slong split = (index + 1) / 2 - k;
        if (split < index)
            status = climb_left(s, context);
        *proved = status == DC_OK && lift_chains(found, s, s->lifts[k], split);
    }
    return status;
}

static dc_status try_prime(bool *proved, dc_structure *found, search *s, dc_context *context)
{
    dc_modular_pencil *left = &s->pencils[DC_LEFT], *right = &s->pencils[DC_RIGHT];
    dc_status status = dc_progress(context, "proving ranks", -1);
    if (dc_modular_pencil_init_left(left, s->e, s->a, found->prime) && status == DC_OK) {
        dc_modular_pencil_init_transpose(right, left);
        s->left_climbed = false;
        found->generic[DC_RIGHT] = found->generic[DC_LEFT] = WORD_MAX;
        if (s->tries_saddle)
            status = try_saddle(proved, found, s, context);
        if (status == DC_OK && !s->tries_saddle)
            status = try_splits(proved, found, s, context);
    }
    for (dc_side side = DC_RIGHT; side < DC_SIDES; side++) {
        dc_staircase_clear(&s->stairs[side]);
        dc_modular_pencil_clear(&s->pencils[side]);
    }
    return status;
}

/* Whether the pencil is square and E is sparse, yet with an inverse that may be dense. */
static bool suits_saddle(const dc_sparse *e)
{
    slong entries = 0, widest = 0;
    for (slong i = 0; i < e->rows; i++) {
        entries += e->row[i].count;
        widest = FLINT_MAX(widest, e->row[i].count);
    }
    return e->rows == e->columns && widest > 1 && 5 * entries < e->rows * e->columns;
}

dc_status dc_structure_find(dc_structure *structure, const dc_sparse *e, const dc_sparse *a,
                            dc_context *context)
{
    search s = {.e = e, .a = a, .tries_saddle = suits_saddle(e)};
    dc_status status = DC_OK;
    bool proved = false;
    for (ulong prime = 0; status == DC_OK && !proved;) {
        dc_structure_clear(structure);
        structure->prime = prime = dc_next_prime(prime);
        status = try_prime(&proved, structure, &s, context);
    }
    for (slong k = 0; k < SPLITS; k++) {
        dc_lift_clear(&s.lifts[k][DC_RIGHT]);
        dc_lift_clear(&s.lifts[k][DC_LEFT]);
    }
    if (status != DC_OK)
        dc_structure_clear(structure);
    return status;
}
