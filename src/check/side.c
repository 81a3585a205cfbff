#include "check/side.h"

#include "base/memory.h"
#include "linalg/product.h"

/* Initialises vectors with those of a list of chains, one after the other. */
static void read_chains(dc_sparse *vectors, dc_checker *c, const json_t *chains, slong length)
{
    json_t *all = json_array();
    for (size_t i = 0; i < json_array_size(chains); i++) {
        json_t *chain = json_array_get(chains, i);
        if (dc_demand(c, json_array_size(chain) > 0, "a chain must be an array of vectors"))
            json_array_extend(all, chain);
    }
    dc_get_vectors(vectors, c, all, length);
    json_decref(all);
}

static slong chain_length(const json_t *chains, slong i)
{
    return (slong)json_array_size(json_array_get(chains, (size_t)i));
}

static dc_sparse borrowing(slong capacity, slong columns)
{
    return (dc_sparse){0, columns, dc_new(dc_sparse_row, capacity)};
}

static void borrow(dc_sparse *borrower, const dc_sparse *owner, slong first, slong count)
{
    for (slong k = first; k < first + count; k++)
        borrower->row[borrower->rows++] = owner->row[k];
}

/* x_1 E = 0 and x_(k+1) E = x_k A. */
static void check_recurrences(dc_checked_side *side, dc_checker *c, const json_t *chains)
{
    dc_sparse by_e;
    dc_sparse_init_product(&by_e, &side->vectors, &side->e);
    dc_sparse_init_product(&side->images, &side->vectors, &side->a);
    for (slong i = 0, at = 0; at < by_e.rows; i++)
        for (slong k = 0; k < chain_length(chains, i); k++, at++)
            dc_require(c,
                       k == 0 ? by_e.row[at].count == 0
                              : dc_sparse_rows_equal(&by_e.row[at], &side->images.row[at - 1]),
                       "vector %ld of %s chain %ld does not fit the pencil", k, side->name, i);
    dc_sparse_clear(&by_e);
}

/* Sorts the chains into open and closed, and gives each the place of its start's pivot. */
static void place_chains(dc_checked_side *side, dc_checker *c, const json_t *witness, nmod_t mod)
{
    const json_t *chains = json_object_get(witness, "chains");
    slong count = (slong)json_array_size(chains);
    dc_sparse starts = borrowing(count, side->e.rows), tips = borrowing(count, side->e.columns);
    for (slong i = 0, first = 0; i < count; first += chain_length(chains, i++)) {
        slong length = chain_length(chains, i);
        borrow(&starts, &side->vectors, first, 1);
        borrow(&tips, &side->images, first + length - 1, 1);
        borrow(tips.row[i].count > 0 ? &side->open : &side->closed, &side->vectors, first, length);
        if (tips.row[i].count == 0)
            *dc_append(side->indices, side->index_count) = length - 1;
    }
    side->exact_count = side->index_count;
    dc_check_independent(c, &starts, witness, "starts", mod);
    dc_pivots places =
        dc_get_pivots(c, json_object_get(witness, "starts"), "starts", count, side->e.rows);
    for (slong k = 0; k < places.size; k++) {
        slong i = places.rows[k], place = places.columns[k];
        side->leading.row[place] = tips.row[i];
        side->orders[place] = tips.row[i].count > 0 ? chain_length(chains, i) : DC_CLOSED;
    }
    dc_pivots_clear(&places);
    flint_free(starts.row);
    flint_free(tips.row);
}

/* x_k E - x_(k-1) A = 0 modulo the prime for k = 1, .., length + 1, with no x_0 or x_(length+1). */
static bool closes(const dc_modvec *x, slong length, const dc_modvecs *e, const dc_modvecs *a,
                   dc_accumulator *sum)
{
    bool closed = true;
    for (slong k = 0; closed && k <= length; k++) {
        for (slong j = 0; k < length && j < x[k].count; j++)
            dc_accumulator_add(sum, &e->items[x[k].items[j].index], x[k].items[j].value);
        for (slong j = 0; k > 0 && j < x[k - 1].count; j++)
            dc_accumulator_add(sum, &a->items[x[k - 1].items[j].index],
                               nmod_neg(x[k - 1].items[j].value, sum->mod));
        dc_modvec defect = dc_accumulator_take(sum);
        closed = defect.count == 0;
        dc_modvec_clear(&defect);
    }
    return closed;
}

static void check_modular(dc_checked_side *side, dc_checker *c, const json_t *chains, nmod_t mod)
{
    dc_modvecs x = {0}, e = {0}, a = {0};
    dc_require(c,
               dc_modvecs_reduce(&x, &side->modular, mod) && dc_modvecs_reduce(&e, &side->e, mod) &&
                   dc_modvecs_reduce(&a, &side->a, mod),
               "the prime divides a denominator");
    dc_accumulator sum;
    dc_accumulator_init(&sum, side->e.columns, mod);
    for (slong i = 0, first = 0; first < x.count && dc_proceed(c);
         first += chain_length(chains, i++)) {
        dc_require(c, closes(x.items + first, chain_length(chains, i), &e, &a, &sum),
                   "%s modular chain %ld does not fit the pencil", side->name, i);
        *dc_append(side->indices, side->index_count) = chain_length(chains, i) - 1;
    }
    borrow(&side->closed, &side->modular, 0, side->modular.rows);
    dc_accumulator_clear(&sum);
    dc_modvecs_clear(&x);
    dc_modvecs_clear(&e);
    dc_modvecs_clear(&a);
}

void dc_check_side(dc_checked_side *side, dc_checker *c, const json_t *witnesses, nmod_t mod)
{
    slong length = side->e.rows;
    const json_t *witness = dc_get_member(c, witnesses, side->name, JSON_OBJECT);
    const json_t *chains = dc_get_member(c, witness, "chains", JSON_ARRAY);
    const json_t *modular = dc_get_member(c, witness, "modular", JSON_ARRAY);
    read_chains(&side->vectors, c, chains, length);
    read_chains(&side->modular, c, modular, length);
    side->open = borrowing(side->vectors.rows, length);
    side->closed = borrowing(side->vectors.rows + side->modular.rows, length);
    side->leading = borrowing(length, side->e.columns);
    side->orders = dc_new(slong, length);
    borrow(&side->leading, &side->e, 0, length);
    for (slong i = 0; i < side->vectors.rows; i++)
        for (slong k = 0; k < side->vectors.row[i].count; k++) {
            const fmpz *denominator = fmpq_denref(&side->vectors.row[i].entries[k].value);
            dc_require(c, fmpz_get_nmod(denominator, mod) != 0, "the prime divides a denominator");
        }
    if (dc_proceed(c))
        check_recurrences(side, c, chains);
    if (dc_proceed(c))
        place_chains(side, c, witness, mod);
    if (dc_proceed(c) && side->modular.rows > 0)
        check_modular(side, c, modular, mod);
    dc_check_independent(c, &side->closed, witness, "closed", mod);
}

void dc_checked_side_clear(dc_checked_side *side)
{
    dc_sparse *owned[] = {&side->e, &side->a, &side->vectors, &side->images, &side->modular};
    for (slong k = 0; k < DC_COUNT(owned); k++)
        dc_sparse_clear(owned[k]);
    flint_free(side->open.row);
    flint_free(side->closed.row);
    flint_free(side->leading.row);
    flint_free(side->orders);
    flint_free(side->indices);
}
