/* Derives the Kronecker structure from the witnesses. The lemmas are those of docs/certificate.md.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "check/side.h"
#include "linalg/fingerprint.h"
#include "linalg/product.h"
#include "model/model.h"

typedef struct {
    dc_checked_side left, right;
    slong rank, finite_size;
    slong *infinite;
    slong infinite_count;
} derivation;

static void check_model(dc_checker *c, const json_t *certificate, const dc_checked_side *left)
{
    const json_t *stated = dc_get_member(c, certificate, "fingerprint", JSON_STRING);
    char *actual = dc_string_printf("%lu", dc_fingerprint(&left->e, &left->a));
    dc_require(c, stated != NULL && strcmp(json_string_value(stated), actual) == 0,
               "it is for another model: its fingerprint is not that of this pencil");
    dc_string_free(actual);
}

/* y A x = 0 for each vector y of an open left chain and the last vector x of a right one. */
static void check_orthogonal(dc_checker *c, const derivation *d)
{
    dc_sparse tips = {0, d->left.e.rows, dc_new(dc_sparse_row, d->right.e.rows)}, columns, product;
    for (slong j = 0; j < d->right.e.rows; j++)
        if (d->right.orders[j] > 0)
            tips.row[tips.rows++] = d->right.leading.row[j];
    dc_sparse_init_transpose(&columns, &tips);
    dc_sparse_init_product(&product, &d->left.open, &columns);
    for (slong i = 0; i < product.rows; i++)
        dc_require(c, product.row[i].count == 0, "a left chain is not orthogonal to a right one");
    flint_free(tips.row);
    dc_sparse_clear(&columns);
    dc_sparse_clear(&product);
}

/* A row of order 0 is read from the right side's columns; any other is its left chain's, with
   zeros in the columns of the right chains. */
static void init_leading_matrix(dc_sparse *leading, const derivation *d)
{
    dc_sparse_init_transpose(leading, &d->right.leading);
    dc_sparse border;
    dc_sparse_init(&border, leading->rows, leading->columns);
    for (slong i = 0; i < leading->rows; i++) {
        if (d->left.orders[i] == 0)
            continue;
        const dc_sparse_row *tip = &d->left.leading.row[i];
        for (slong k = 0; k < tip->count; k++)
            if (d->right.orders[tip->entries[k].column] == 0)
                dc_sparse_append(&border, i, tip->entries[k].column, &tip->entries[k].value);
        dc_sparse_row replaced = leading->row[i];
        leading->row[i] = border.row[i];
        border.row[i] = replaced;
    }
    dc_sparse_clear(&border);
}

static int smaller_first(const void *first, const void *second)
{
    return FLINT_SGN(*(const slong *)first - *(const slong *)second);
}

static slong *sorted_orders(const dc_checked_side *side)
{
    slong *orders = dc_new(slong, side->e.rows);
    memcpy(orders, side->orders, (size_t)side->e.rows * sizeof *orders);
    qsort(orders, (size_t)side->e.rows, sizeof *orders, smaller_first);
    return orders;
}

/* Verifies the minors, and marks each k for which the first k pivots of one have the lowest orders
   that there are. The line of a closed chain is zero, so no order here is DC_CLOSED. */
static void find_tight(bool *tight, derivation *d, dc_checker *c, const json_t *minors,
                       const slong *rows, const slong *columns, nmod_t mod)
{
    dc_sparse leading;
    init_leading_matrix(&leading, d);
    for (size_t i = 0; c->status == DC_OK && i < json_array_size(minors); i++) {
        dc_pivots pivots =
            dc_get_pivots(c, json_array_get(minors, i), "pivots", leading.rows, leading.columns);
        dc_check_minor(c, &leading, &pivots, mod, "pivots");
        for (slong k = 0, excess = 0; c->status == DC_OK && k < pivots.size; k++) {
            excess += d->left.orders[pivots.rows[k]] - rows[k];
            excess += d->right.orders[pivots.columns[k]] - columns[k];
            tight[k + 1] = tight[k + 1] || excess == 0;
            d->rank = FLINT_MAX(d->rank, k + 1);
        }
        dc_pivots_clear(&pivots);
    }
    dc_sparse_clear(&leading);
}

/* Lemma 1. */
static void derive_infinite(derivation *d, dc_checker *c, const json_t *witnesses, nmod_t mod)
{
    slong *rows = sorted_orders(&d->left), *columns = sorted_orders(&d->right);
    bool *tight = dc_new(bool, d->left.e.rows + 1);
    check_orthogonal(c, d);
    find_tight(tight, d, c, dc_get_member(c, witnesses, "pivots", JSON_ARRAY), rows, columns, mod);
    for (slong k = 0, first = 0; k < d->rank; k++) {
        slong size = rows[k] + columns[k];
        first = tight[k] ? k : first;
        dc_require(c, tight[d->rank] && size <= rows[first] + columns[first] + 1,
                   "the pivots do not take the lowest orders first");
        if (size > 0)
            *dc_append(d->infinite, d->infinite_count) = size;
    }
    flint_free(tight);
    flint_free(rows);
    flint_free(columns);
}

static slong sum(const slong *sizes, slong count)
{
    slong total = 0;
    for (slong k = 0; k < count; k++)
        total += sizes[k];
    return total;
}

static slong maximum(const slong *sizes, slong count)
{
    slong most = 0;
    for (slong k = 0; k < count; k++)
        most = FLINT_MAX(most, sizes[k]);
    return most;
}

/* Lemmas 2 and 3. */
static void check_minimal(dc_checker *c, const derivation *d, const dc_checked_side *side,
                          const dc_checked_side *other)
{
    dc_require(c, side->index_count == side->e.rows - d->rank,
               "%ld pivots and %ld closed %s chains do not add up to %ld", d->rank,
               side->index_count, side->name, side->e.rows);
    slong highest = maximum(side->indices, side->index_count);
    for (slong k = side->exact_count; k < side->index_count; k++)
        dc_require(
            c, other->modular.rows == 0 && d->finite_size == 0 && side->indices[k] >= highest - 1,
            "a %s modular chain stands where only an exact one is a proof", side->name);
}

/* Lemma 4: the closed right chains and the given vectors are a basis, and v A = map basis E. */
static void check_finite(dc_checker *c, const derivation *d, const json_t *witness,
                         const json_t *claim)
{
    const dc_checked_side *right = &d->right;
    slong skipped = right->closed.rows, size = d->finite_size;
    nmod_t mod = dc_get_prime(c, witness);
    dc_sparse vectors, map, by_a = {0}, by_e = {0}, mapped = {0};
    dc_get_vectors(&vectors, c, dc_get_member(c, witness, "vectors", JSON_ARRAY), right->e.rows);
    dc_get_vectors(&map, c, dc_get_member(c, witness, "map", JSON_ARRAY), skipped + size);
    dc_sparse basis = {skipped + size, right->e.rows, dc_new(dc_sparse_row, skipped + size)};
    if (dc_require(c, vectors.rows == size && map.rows == size,
                   "the finite part needs %ld vectors, and as many rows in its map", size))
        for (slong k = 0; k < basis.rows; k++)
            basis.row[k] = k < skipped ? right->closed.row[k] : vectors.row[k - skipped];
    dc_check_independent(c, &basis, witness, "basis", mod);
    if (dc_proceed(c)) {
        dc_sparse_init_product(&by_a, &vectors, &right->a);
        dc_sparse_init_product(&by_e, &basis, &right->e);
        dc_sparse_init_product(&mapped, &map, &by_e);
    }
    for (slong i = 0; i < mapped.rows; i++)
        dc_require(c, dc_sparse_rows_equal(&by_a.row[i], &mapped.row[i]),
                   "vector %ld of the finite part does not fit the pencil", i);
    dc_check_eigenvalues(c, claim, &map);
    flint_free(basis.row);
    dc_sparse *owned[] = {&vectors, &map, &by_a, &by_e, &mapped};
    for (slong k = 0; k < DC_COUNT(owned); k++)
        dc_sparse_clear(owned[k]);
}

static json_t *sorted(slong *sizes, slong count)
{
    json_t *array = json_array();
    if (count > 0)
        qsort(sizes, (size_t)count, sizeof *sizes, smaller_first);
    for (slong k = count - 1; k >= 0; k--)
        json_array_append_new(array, json_integer(sizes[k]));
    return array;
}

static json_t *derive_claims(derivation *d)
{
    dc_checked_side *left = &d->left, *right = &d->right;
    bool regular = left->index_count == 0 && right->index_count == 0;
    slong index = maximum(d->infinite, d->infinite_count);
    slong differential = d->finite_size + sum(right->indices, right->index_count);
    const struct {
        const char *key;
        json_t *value;
    } claims[] = {
        {"equations", json_integer(left->e.rows)},
        {"unknowns", json_integer(right->e.rows)},
        {"regular", json_boolean(regular)},
        {"unique", json_boolean(right->index_count == 0)},
        {"index", regular ? json_integer(index) : json_null()},
        {"strangeness_index",
         json_integer(FLINT_MAX(index - 1, maximum(left->indices, left->index_count)))},
        {"differential", json_integer(differential)},
        {"algebraic", json_integer(d->rank - differential)},
        {"free", json_integer(right->index_count)},
        {"redundant", json_integer(left->index_count)},
        {"kronecker", json_pack("{sosososI}", "right", sorted(right->indices, right->index_count),
                                "left", sorted(left->indices, left->index_count), "infinite",
                                sorted(d->infinite, d->infinite_count), "finite_size",
                                (json_int_t)d->finite_size)},
    };
    json_t *derived = json_object();
    for (slong k = 0; k < DC_COUNT(claims); k++)
        json_object_set_new(derived, claims[k].key, claims[k].value);
    return derived;
}

/* Copies the claim kronecker.finite, if there is one, to those derived, once it is verified. */
static void confirm_finite(json_t *derived, dc_checker *c, const derivation *d,
                           const json_t *certificate)
{
    const json_t *kronecker = json_object_get(json_object_get(certificate, "claims"), "kronecker");
    json_t *claim = json_object_get(kronecker, "finite");
    if (claim == NULL || json_is_null(claim))
        return;
    const json_t *witnesses = json_object_get(certificate, "witnesses");
    const json_t *witness = json_object_get(witnesses, "finite");
    if (d->finite_size == 0)
        dc_check_eigenvalues(c, claim, &(dc_sparse){0});
    else if (dc_require(c, witness != NULL, "it claims eigenvalues without a witness"))
        check_finite(c, d, witness, claim);
    json_object_set(json_object_get(derived, "kronecker"), "finite", claim);
}

json_t *dc_check_pencil(dc_checker *c, const json_t *certificate, const dc_model *model)
{
    const json_t *witnesses = dc_get_member(c, certificate, "witnesses", JSON_OBJECT);
    if (!dc_require(c, model->traits == 0,
                    "it is for another model: this one is not a pencil of rational numbers"))
        return NULL;
    derivation d = {.left.name = "left", .right.name = "right"};
    dc_model_pencil(&d.left.e, &d.left.a, model);
    dc_sparse_init_transpose(&d.right.e, &d.left.e);
    dc_sparse_init_transpose(&d.right.a, &d.left.a);
    check_model(c, certificate, &d.left);
    nmod_t mod = dc_get_prime(c, witnesses);
    dc_check_side(&d.right, c, witnesses, mod);
    dc_check_side(&d.left, c, witnesses, mod);
    if (dc_proceed(c))
        derive_infinite(&d, c, witnesses, mod);
    d.finite_size = d.rank - sum(d.infinite, d.infinite_count) -
                    sum(d.left.indices, d.left.index_count) -
                    sum(d.right.indices, d.right.index_count);
    check_minimal(c, &d, &d.right, &d.left);
    check_minimal(c, &d, &d.left, &d.right);
    json_t *derived = derive_claims(&d);
    if (dc_proceed(c))
        confirm_finite(derived, c, &d, certificate);
    dc_checked_side_clear(&d.left);
    dc_checked_side_clear(&d.right);
    flint_free(d.infinite);
    return derived;
}
