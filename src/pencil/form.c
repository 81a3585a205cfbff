#include "pencil/form.h"

#include "base/limits.h"
#include "base/memory.h"
#include "pencil/form_transform.h"

enum {
    PRIMES_TRIED = 8
};

void dc_form_free(dc_form *form)
{
    if (form == NULL)
        return;
    fmpq_mat_struct *matrices[] = {form->given_e, form->given_a, form->p,
                                   form->q,       form->e,       form->a};
    for (slong i = 0; i < DC_COUNT(matrices); i++)
        fmpq_mat_clear(matrices[i]);
    flint_free(form->blocks.items);
    dc_spectrum_clear(&form->spectrum);
    dc_structure_clear(&form->structure);
    flint_free(form);
}

static void set_canonical_pair(dc_form *form)
{
    for (slong k = 0; k < form->blocks.count; k++) {
        const dc_block *b = &form->blocks.items[k];
        fmpq_mat_t e, a;
        dc_block_pair(e, a, b);
        for (slong i = 0; i < b->rows; i++) {
            for (slong j = 0; j < b->columns; j++) {
                slong row = b->row + i, column = b->column + j;
                fmpq_swap(fmpq_mat_entry(form->e, row, column), fmpq_mat_entry(e, i, j));
                fmpq_swap(fmpq_mat_entry(form->a, row, column), fmpq_mat_entry(a, i, j));
            }
        }
        fmpq_mat_clear(e);
        fmpq_mat_clear(a);
    }
}

static dc_status find_blocks(dc_form *form, const dc_sparse *e, const dc_sparse *a,
                             dc_context *context)
{
    fmpq_mat_t finite;
    fmpq_mat_init(finite, form->structure.finite_size, form->structure.finite_size);
    dc_status status = dc_finite_part(finite, e, a, &form->structure, context);
    if (status == DC_OK)
        status = dc_spectrum_find(&form->spectrum, finite, context);
    if (status == DC_OK) {
        form->blocks = dc_blocks_list(&form->structure, &form->spectrum);
        set_canonical_pair(form);
    }
    fmpq_mat_clear(finite);
    return status;
}

/* Rows that are independent modulo a prime are independent. */
static bool proved_invertible(const fmpz_mat_t m, ulong prime)
{
    slong n = fmpz_mat_nrows(m);
    nmod_mat_t residues;
    nmod_mat_init(residues, n, n, prime);
    fmpz_mat_get_nmod_mat(residues, m);
    bool invertible = nmod_mat_rank(residues) == n;
    nmod_mat_clear(residues);
    return invertible;
}

/* P with its rows, and Q with its columns, multiplied by these denominators. */
typedef struct {
    fmpz_mat_t p, q;
    fmpz *row_scales, *column_scales;
} cleared;

/* The products are taken in integers, the short factors first, so that no long gcd is needed. */
static bool transforms(const cleared *c, const fmpq_mat_t given, const fmpq_mat_t canonical)
{
    slong m = fmpq_mat_nrows(given), n = fmpq_mat_ncols(given);
    fmpz_mat_t product;
    fmpz_t denominator, expected;
    fmpz_mat_init(product, m, n);
    fmpz_init(denominator);
    fmpz_init(expected);
    fmpq_mat_get_fmpz_mat_matwise(product, denominator, given);
    if (FLINT_ABS(fmpz_mat_max_bits(c->p)) < FLINT_ABS(fmpz_mat_max_bits(c->q))) {
        fmpz_mat_mul(product, c->p, product);
        fmpz_mat_mul(product, product, c->q);
    } else {
        fmpz_mat_mul(product, product, c->q);
        fmpz_mat_mul(product, c->p, product);
    }
    bool equal = true;
    for (slong k = 0; equal && k < m * n; k++) {
        const fmpq *wanted = fmpq_mat_entry(canonical, k / n, k % n);
        fmpz *found = fmpz_mat_entry(product, k / n, k % n);
        fmpz_mul(found, found, fmpq_denref(wanted));
        fmpz_mul(expected, fmpq_numref(wanted), denominator);
        fmpz_mul(expected, expected, c->row_scales + k / n);
        fmpz_mul(expected, expected, c->column_scales + k % n);
        equal = fmpz_equal(found, expected);
    }
    fmpz_mat_clear(product);
    fmpz_clear(denominator);
    fmpz_clear(expected);
    return equal;
}

dc_status dc_form_confirm(const dc_form *form, ulong prime, dc_context *context)
{
    slong m = fmpq_mat_nrows(form->p), n = fmpq_mat_nrows(form->q);
    cleared c = {.row_scales = _fmpz_vec_init(m + 1), .column_scales = _fmpz_vec_init(n + 1)};
    fmpz_mat_init(c.p, m, m);
    fmpz_mat_init(c.q, n, n);
    fmpq_mat_get_fmpz_mat_rowwise(c.p, c.row_scales, form->p);
    fmpq_mat_get_fmpz_mat_colwise(c.q, c.column_scales, form->q);
    bool confirmed = proved_invertible(c.p, prime) && proved_invertible(c.q, prime) &&
                     transforms(&c, form->given_e, form->e) &&
                     transforms(&c, form->given_a, form->a);
    fmpz_mat_clear(c.p);
    fmpz_mat_clear(c.q);
    _fmpz_vec_clear(c.row_scales, m + 1);
    _fmpz_vec_clear(c.column_scales, n + 1);
    return confirmed ? DC_OK : dc_fail(context, DC_UNDECIDED, "P and Q were not confirmed");
}

static dc_status find_transformations(dc_form *form, dc_context *context)
{
    flint_rand_t random;
    flint_rand_init(random);
    dc_status status = DC_UNDECIDED;
    for (int i = 0; status == DC_UNDECIDED && i < PRIMES_TRIED; i++) {
        ulong prime = n_randprime(random, FLINT_BITS - 2, 1);
        status = dc_form_transform(form, prime, context);
        if (status == DC_OK)
            status = dc_progress(context, "confirming the form", -1);
        if (status == DC_OK)
            status = dc_form_confirm(form, prime, context);
    }
    flint_rand_clear(random);
    if (status == DC_LIMIT)
        dc_explain(context,
                   "P and Q are beyond the limit for canonical forms: %s; 'analyze' gives the "
                   "structure without them",
                   dc_context_message(context));
    return status;
}

dc_status dc_form_find(dc_form **form, const dc_sparse *e, const dc_sparse *a, bool regular_only,
                       dc_context *context)
{
    slong m = e->rows, n = e->columns;
    *form = NULL;
    if (FLINT_MAX(m, n) > DC_MAX_FORM_SIZE)
        return dc_fail(context, DC_LIMIT,
                       "the pencil is %ld x %ld, and canonical forms are limited to %d rows and "
                       "columns; 'analyze' gives the structure without P and Q",
                       m, n, DC_MAX_FORM_SIZE);
    dc_form *f = dc_new(dc_form, 1);
    dc_dense_init_sparse(f->given_e, e);
    dc_dense_init_sparse(f->given_a, a);
    fmpq_mat_init(f->p, m, m);
    fmpq_mat_init(f->q, n, n);
    fmpq_mat_init(f->e, m, n);
    fmpq_mat_init(f->a, m, n);
    dc_status status = dc_structure_find(&f->structure, e, a, context);
    if (status == DC_OK && regular_only && f->structure.right.count + f->structure.left.count > 0)
        status = dc_fail(context, DC_REFUTED,
                         "the pencil is singular (%s), so it has no Weierstrass form; "
                         "'form kronecker' gives its canonical form",
                         m == n ? "det(sE - A) is 0 for all s" : "it is not square");
    if (status == DC_OK)
        status = find_blocks(f, e, a, context);
    if (status == DC_OK)
        status = find_transformations(f, context);
    if (status == DC_OK)
        *form = f;
    else
        dc_form_free(f);
    return status;
}
