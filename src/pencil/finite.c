/* The largest subspace V with A V in E V holds the right singular blocks and the finite ones. It
   is the annihilator of A' W, where W is the limit of the left Wong sequence. Its dimension is
   known from the structure, so any independent vectors of that number with A V in E V span it. */
#include "pencil/finite.h"

#include "base/memory.h"
#include "linalg/echelon.h"
#include "linalg/lift.h"
#include "linalg/product.h"
#include "pencil/staircase.h"

enum {
    COLUMN_COST = 8 /* the eliminations of one prime, for each column, counted in residues */
};

typedef struct {
    const dc_sparse *e, *a;
    dc_sparse e_columns, a_columns;
    dc_sparse singular; /* borrows the vectors of the closed right chains */
    slong size;
    dc_lift vectors, map;
} search;

/* The witness modulo one prime. */
typedef struct {
    nmod_t mod;
    dc_modvecs basis, map;
    ulong signature;
    bool lucky;
} image;

void dc_finite_witness_clear(dc_finite_witness *witness)
{
    dc_sparse_clear(&witness->basis);
    dc_sparse_clear(&witness->map);
}

/* Eliminates two batches in turn, and gives the relations of the second. */
static dc_status relate(dc_modvecs *relations, image *im, const dc_modvecs *first,
                        const dc_modvecs *second, slong length, dc_context *context)
{
    dc_echelon echelon;
    dc_echelon_init(&echelon, length, im->mod);
    dc_status status = dc_echelon_add(NULL, &echelon, first, context);
    if (status == DC_OK)
        status = dc_echelon_add(relations, &echelon, second, context);
    im->signature = 3 * im->signature + echelon.signature;
    dc_echelon_clear(&echelon);
    return status;
}

/* Appends a basis of the relations among the columns. The unknowns without a derivative are
   eliminated first, so that the states parametrise it where they can. Any other choice shoots from
   one end of a network to the other, and its numbers are as long as the way. */
static dc_status relate_columns(dc_modvecs *basis, image *im, const search *s,
                                const dc_modvecs *columns, slong length, dc_context *context)
{
    dc_modvecs relations = {0}, batch = {dc_new(dc_modvec, columns->count), 0};
    slong *offered = dc_new(slong, columns->count);
    dc_echelon echelon;
    dc_echelon_init(&echelon, length, im->mod);
    dc_status status = DC_OK;
    for (int states = 0; status == DC_OK && states < 2; states++) {
        batch.count = 0;
        for (slong j = 0; j < columns->count; j++)
            if ((s->e_columns.row[j].count > 0) == states) {
                offered[echelon.offered + batch.count] = j;
                batch.items[batch.count++] = columns->items[j];
            }
        status = dc_echelon_add(&relations, &echelon, &batch, context);
    }
    for (slong j = 0; j < relations.count; j++) {
        dc_modvec *relation = &relations.items[j];
        for (slong k = 0; k < relation->count; k++)
            relation->items[k].index = offered[relation->items[k].index];
        if (relation->count > 0)
            dc_modvecs_push(basis, *relation);
    }
    im->signature = echelon.signature;
    dc_echelon_clear(&echelon);
    flint_free(relations.items);
    flint_free(batch.items);
    flint_free(offered);
    return status;
}

static dc_status find_subspace(dc_modvecs *subspace, image *im, const search *s,
                               dc_context *context)
{
    dc_modular_pencil pencil;
    dc_status status = DC_OK;
    im->lucky = dc_modular_pencil_init_left(&pencil, s->e, s->a, im->mod.n);
    if (im->lucky) {
        dc_staircase stairs;
        status = dc_staircase_init(&stairs, &pencil, context);
        dc_modvecs columns = dc_modvecs_transpose(&stairs.images, s->e->columns);
        if (status == DC_OK)
            status = relate_columns(subspace, im, s, &columns, stairs.images.count, context);
        im->signature += stairs.signature;
        dc_modvecs_clear(&columns);
        dc_staircase_clear(&stairs);
    }
    dc_modular_pencil_clear(&pencil);
    return status;
}

static dc_status find_basis(image *im, const search *s, dc_context *context)
{
    dc_modvecs subspace = {0}, relations = {0};
    dc_status status = find_subspace(&subspace, im, s, context);
    im->lucky = im->lucky && dc_modvecs_reduce(&im->basis, &s->singular, im->mod);
    if (status == DC_OK && im->lucky)
        status = relate(&relations, im, &im->basis, &subspace, s->e->columns, context);
    slong dimension = subspace.count;
    for (slong j = 0; j < relations.count; j++)
        if (relations.items[j].count == 0)
            dc_modvecs_push(&im->basis, dc_modvec_copy(&subspace.items[j]));
    /* Then the singular vectors have rank at least dimension - size, so all are independent. */
    im->lucky =
        im->lucky && dimension == s->singular.rows + s->size && im->basis.count == dimension;
    dc_modvecs_clear(&subspace);
    dc_modvecs_clear(&relations);
    return status;
}

/* A relation E X c + A v = 0 gives the row -c. */
static dc_status find_map(image *im, const search *s, dc_context *context)
{
    dc_modular_pencil pencil;
    dc_modular_pencil_init_left(&pencil, &s->e_columns, &s->a_columns, im->mod.n);
    dc_modvecs vectors = {im->basis.items + s->singular.rows, s->size};
    dc_modvecs by_e = dc_modvecs_product(&im->basis, &pencil.e, s->e->rows, im->mod);
    dc_modvecs by_a = dc_modvecs_product(&vectors, &pencil.a, s->e->rows, im->mod);
    dc_status status = relate(&im->map, im, &by_e, &by_a, s->e->rows, context);
    for (slong i = 0; im->lucky && i < im->map.count; i++) {
        dc_modvec *row = &im->map.items[i];
        im->lucky = row->count > 0;
        row->count -= im->lucky;
        for (slong k = 0; k < row->count; k++)
            row->items[k].value = nmod_neg(row->items[k].value, im->mod);
    }
    dc_modvecs_clear(&by_e);
    dc_modvecs_clear(&by_a);
    dc_modular_pencil_clear(&pencil);
    return status;
}

static bool witness_holds(const dc_finite_witness *witness, const search *s)
{
    dc_sparse vectors = {s->size, s->e->columns, witness->basis.row + s->singular.rows};
    dc_sparse by_a, by_e, mapped;
    dc_sparse_init_product(&by_a, &vectors, &s->a_columns);
    dc_sparse_init_product(&by_e, &witness->basis, &s->e_columns);
    dc_sparse_init_product(&mapped, &witness->map, &by_e);
    bool holds = true;
    for (slong i = 0; holds && i < s->size; i++)
        holds = dc_sparse_rows_equal(&by_a.row[i], &mapped.row[i]);
    for (slong i = 0; holds && i < s->singular.rows; i++)
        holds = dc_sparse_rows_equal(&witness->basis.row[i], &s->singular.row[i]);
    dc_sparse_clear(&by_a);
    dc_sparse_clear(&by_e);
    dc_sparse_clear(&mapped);
    return holds;
}

static dc_status try_prime(bool *proved, dc_finite_witness *witness, search *s, dc_context *context)
{
    image im = {0};
    nmod_init(&im.mod, witness->prime);
    dc_status status = dc_progress(context, "separating the finite part", -1);
    if (status == DC_OK)
        status = find_basis(&im, s, context);
    if (status == DC_OK && im.lucky)
        status = find_map(&im, s, context);
    if (status == DC_OK && im.lucky) {
        dc_lift_add(&s->vectors, &im.basis, im.signature, im.mod);
        dc_lift_add(&s->map, &im.map, im.signature, im.mod);
        *proved = dc_lift_guess(&witness->map, &s->map, s->singular.rows + s->size) &&
                  dc_lift_guess(&witness->basis, &s->vectors, s->e->columns) &&
                  witness_holds(witness, s);
    }
    dc_modvecs_clear(&im.basis);
    dc_modvecs_clear(&im.map);
    return status;
}

dc_status dc_finite_witness_init(dc_finite_witness *witness, const dc_sparse *e, const dc_sparse *a,
                                 const dc_structure *structure, slong budget, dc_context *context)
{
    const dc_chains *chains = &structure->chains[DC_RIGHT];
    search s = {.e = e, .a = a, .size = structure->finite_size};
    s.singular = (dc_sparse){0, e->columns, dc_new(dc_sparse_row, chains->vectors.rows)};
    for (slong i = 0; i < chains->count; i++)
        for (slong k = 0; chains->items[i].closed && k < chains->items[i].length; k++)
            s.singular.row[s.singular.rows++] = chains->vectors.row[chains->items[i].first + k];
    dc_sparse_init_transpose(&s.e_columns, e);
    dc_sparse_init_transpose(&s.a_columns, a);
    *witness = (dc_finite_witness){0};
    dc_status status = DC_OK;
    bool proved = false;
    for (slong work = 0; status == DC_OK && !proved;) {
        dc_finite_witness_clear(witness);
        witness->prime = dc_next_prime(witness->prime);
        status = try_prime(&proved, witness, &s, context);
        work += s.vectors.count + s.map.count + COLUMN_COST * e->columns;
        if (status == DC_OK && !proved && work > budget)
            status = dc_fail(context, DC_LIMIT, "the exact finite part has very long numbers");
    }
    flint_free(s.singular.row);
    dc_sparse_clear(&s.e_columns);
    dc_sparse_clear(&s.a_columns);
    dc_lift_clear(&s.vectors);
    dc_lift_clear(&s.map);
    return status;
}

dc_status dc_finite_part_within(fmpq_mat_t finite, const dc_sparse *e, const dc_sparse *a,
                                const dc_structure *structure, slong budget, dc_context *context)
{
    if (structure->finite_size == 0)
        return DC_OK;
    dc_finite_witness witness;
    dc_status status = dc_finite_witness_init(&witness, e, a, structure, budget, context);
    fmpq_mat_zero(finite);
    slong skipped = witness.map.columns - structure->finite_size;
    for (slong i = 0; status == DC_OK && i < witness.map.rows; i++)
        for (slong k = 0; k < witness.map.row[i].count; k++) {
            const dc_entry *entry = &witness.map.row[i].entries[k];
            if (entry->column >= skipped)
                fmpq_set(fmpq_mat_entry(finite, entry->column - skipped, i), &entry->value);
        }
    dc_finite_witness_clear(&witness);
    return status;
}

dc_status dc_finite_part(fmpq_mat_t finite, const dc_sparse *e, const dc_sparse *a,
                         const dc_structure *structure, dc_context *context)
{
    return dc_finite_part_within(finite, e, a, structure, WORD_MAX, context);
}
