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
static bool proved_invertible(const fmpq_mat_t m, ulong prime)
{
    slong n = fmpq_mat_nrows(m);
    fmpz_mat_t integers;
    nmod_mat_t residues;
    fmpz_mat_init(integers, n, n);
    nmod_mat_init(residues, n, n, prime);
    fmpq_mat_get_fmpz_mat_rowwise(integers, NULL, m);
    fmpz_mat_get_nmod_mat(residues, integers);
    bool invertible = nmod_mat_rank(residues) == n;
    nmod_mat_clear(residues);
    fmpz_mat_clear(integers);
    return invertible;
}

static bool transforms(const dc_form *form, const fmpq_mat_t given, const fmpq_mat_t canonical)
{
    fmpq_mat_t half, whole;
    fmpq_mat_init(half, fmpq_mat_nrows(given), fmpq_mat_ncols(given));
    fmpq_mat_init(whole, fmpq_mat_nrows(given), fmpq_mat_ncols(given));
    fmpq_mat_mul(half, given, form->q);
    fmpq_mat_mul(whole, form->p, half);
    bool equal = fmpq_mat_equal(whole, canonical);
    fmpq_mat_clear(half);
    fmpq_mat_clear(whole);
    return equal;
}

static dc_status confirm(const dc_form *form, ulong prime, dc_context *context)
{
    if (!proved_invertible(form->p, prime) || !proved_invertible(form->q, prime) ||
        !transforms(form, form->given_e, form->e) || !transforms(form, form->given_a, form->a))
        return dc_fail(context, DC_UNDECIDED, "the transformations were not confirmed");
    return DC_OK;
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
            status = confirm(form, prime, context);
    }
    flint_rand_clear(random);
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
