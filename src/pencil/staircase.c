#include "pencil/staircase.h"

#include "base/memory.h"
#include "linalg/echelon.h"

bool dc_modular_pencil_init_left(dc_modular_pencil *pencil, const dc_sparse *e, const dc_sparse *a,
                                 ulong prime)
{
    *pencil = (dc_modular_pencil){.rows = e->columns};
    nmod_init(&pencil->mod, prime);
    return dc_modvecs_reduce(&pencil->e, e, pencil->mod) &&
           dc_modvecs_reduce(&pencil->a, a, pencil->mod);
}

void dc_modular_pencil_init_transpose(dc_modular_pencil *transpose, const dc_modular_pencil *pencil)
{
    *transpose = (dc_modular_pencil){pencil->mod, pencil->e.count,
                                     dc_modvecs_transpose(&pencil->e, pencil->rows),
                                     dc_modvecs_transpose(&pencil->a, pencil->rows)};
}

void dc_modular_pencil_clear(dc_modular_pencil *pencil)
{
    dc_modvecs_clear(&pencil->e);
    dc_modvecs_clear(&pencil->a);
}

typedef struct {
    dc_staircase *stairs;
    const dc_modular_pencil *pencil;
    dc_echelon range;  /* is offered the columns of E, then the images */
    dc_echelon domain; /* is offered the candidates for basis vectors above the first level */
    dc_modvecs belows; /* of those candidates */
    slong *strand_of;  /* by basis vector */
} climb;

/* Reads a relation E c + A W g = 0 as E (-c) = A W g. */
static void split(dc_modvecs *vectors, dc_modvecs *belows, const dc_modvec *relation,
                  const climb *c)
{
    slong columns = c->pencil->e.count;
    dc_modvec vector = {0}, below = {0};
    for (slong k = 0; k < relation->count; k++) {
        dc_residue term = relation->items[k];
        if (term.index < columns)
            *dc_append(vector.items, vector.count) =
                (dc_residue){term.index, nmod_neg(term.value, c->pencil->mod)};
        else
            *dc_append(below.items, below.count) = (dc_residue){term.index - columns, term.value};
    }
    dc_modvecs_push(vectors, vector);
    dc_modvecs_push(belows, below);
}

static void extend(climb *c, slong strand, const dc_modvec *vector, const dc_modvec *below)
{
    dc_staircase *stairs = c->stairs;
    slong node = stairs->basis.count;
    c->strand_of[node] = strand;
    *dc_append(stairs->strands[strand].nodes, stairs->strands[strand].length) = node;
    dc_modvecs_push(&stairs->basis, dc_modvec_copy(vector));
    dc_modvecs_push(&stairs->below, dc_modvec_copy(below));
    dc_modvecs_push(&stairs->images, dc_modvecs_combine(&c->pencil->a, vector, &stairs->sum));
}

static dc_status first_level(climb *c, dc_context *context)
{
    dc_modvecs relations = {0};
    dc_status status = dc_echelon_add(&relations, &c->range, &c->pencil->e, context);
    for (slong j = 0; status == DC_OK && j < relations.count; j++)
        if (relations.items[j].count > 0) {
            *dc_append(c->stairs->strands, c->stairs->strand_count) = (dc_strand){0};
            extend(c, c->stairs->strand_count - 1, &relations.items[j], &(dc_modvec){0});
        }
    dc_modvecs_clear(&relations);
    return status;
}

/* Continues the strands of the basis vectors from `first` on. A candidate is zero at the columns
   of E that are not pivots, where the first level is the identity, so it can depend only on other
   candidates. If a combination of these is zero, the same one of their belows lies in ker A. */
static dc_status next_level(climb *c, slong first, dc_context *context)
{
    dc_staircase *stairs = c->stairs;
    dc_modvecs level = {stairs->images.items + first, stairs->images.count - first};
    dc_modvecs relations = {0}, candidates = {0}, dependences = {0};
    slong earlier = c->belows.count;
    dc_status status = dc_echelon_add(&relations, &c->range, &level, context);
    for (slong i = 0; status == DC_OK && i < level.count; i++)
        if (relations.items[i].count > 0)
            split(&candidates, &c->belows, &relations.items[i], c);
    if (status == DC_OK)
        status = dc_echelon_add(&dependences, &c->domain, &candidates, context);
    for (slong i = 0, k = 0; status == DC_OK && i < level.count; i++) {
        if (relations.items[i].count == 0)
            continue;
        slong strand = c->strand_of[first + i];
        if (dependences.items[k].count == 0)
            extend(c, strand, &candidates.items[k], &c->belows.items[earlier + k]);
        else
            stairs->strands[strand].null =
                dc_modvecs_combine(&c->belows, &dependences.items[k], &stairs->sum);
        k++;
    }
    dc_modvecs_clear(&relations);
    dc_modvecs_clear(&candidates);
    dc_modvecs_clear(&dependences);
    return status;
}

dc_status dc_staircase_init(dc_staircase *stairs, const dc_modular_pencil *pencil,
                            dc_context *context)
{
    slong columns = pencil->e.count;
    *stairs = (dc_staircase){0};
    dc_accumulator_init(&stairs->sum, FLINT_MAX(pencil->rows, columns), pencil->mod);
    climb c = {.stairs = stairs, .pencil = pencil, .strand_of = dc_new(slong, columns)};
    dc_echelon_init(&c.range, pencil->rows, pencil->mod);
    dc_echelon_init(&c.domain, columns, pencil->mod);
    dc_status status = first_level(&c, context);
    for (slong first = 0; status == DC_OK && first < stairs->basis.count;) {
        slong end = stairs->basis.count;
        status = next_level(&c, first, context);
        first = end;
    }
    stairs->signature = 3 * c.range.signature + c.domain.signature;
    dc_echelon_clear(&c.range);
    dc_echelon_clear(&c.domain);
    dc_modvecs_clear(&c.belows);
    flint_free(c.strand_of);
    return status;
}

void dc_staircase_clear(dc_staircase *stairs)
{
    for (slong i = 0; i < stairs->strand_count; i++) {
        flint_free(stairs->strands[i].nodes);
        dc_modvec_clear(&stairs->strands[i].null);
    }
    flint_free(stairs->strands);
    dc_modvecs_clear(&stairs->basis);
    dc_modvecs_clear(&stairs->images);
    dc_modvecs_clear(&stairs->below);
    dc_accumulator_clear(&stairs->sum);
    *stairs = (dc_staircase){0};
}

void dc_staircase_chain(dc_modvecs *vectors, dc_staircase *stairs, const dc_strand *strand,
                        slong level, slong kept)
{
    slong top = FLINT_MIN(level, strand->length), first = vectors->count;
    dc_modvec node = {&(dc_residue){strand->nodes[top - 1], 1}, 1};
    dc_modvec weights = dc_modvec_copy(level > top ? &strand->null : &node);
    for (slong k = 0; k < kept; k++)
        dc_modvecs_push(vectors, (dc_modvec){0});
    for (slong k = top - 1; k >= 0; k--) {
        if (k < kept)
            vectors->items[first + k] = dc_modvecs_combine(&stairs->basis, &weights, &stairs->sum);
        dc_modvec lower = dc_modvecs_combine(&stairs->below, &weights, &stairs->sum);
        dc_modvec_clear(&weights);
        weights = lower;
    }
    dc_modvec_clear(&weights);
}
