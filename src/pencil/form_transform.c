/* Q is made of chains. Their images make up W, with E Q = W E0 and A Q = W A0, and P inverts W.

   A generic left block of index k has a short P, but a Q that is k times as long. So if a long left
   block dominates, all is done on the transposed pencil, where that block is a right one. Each
   block is then mirrored in its antidiagonal, which keeps first columns first. */
#include "pencil/form_transform.h"

#include "base/limits.h"
#include "base/memory.h"
#include "linalg/inverse.h"
#include "pencil/form_chains.h"
#include "pencil/form_shorten.h"

enum {
    LONG_BLOCK = 12
};

/* Vectors are kept as rows: those of q and w are the columns of Q and W. */
typedef struct {
    bool mirrored;
    slong m, n;
    fmpq_mat_t e, a, q, w;
    bool *spare; /* by column of W: it belongs to a zero row of the canonical pair */
    dc_chain_search search;
} frame;

static bool left_block_dominates(const dc_blocks *blocks)
{
    slong left = 0, other = LONG_BLOCK;
    for (slong i = 0; i < blocks->count; i++) {
        const dc_block *block = &blocks->items[i];
        if (block->kind == DC_LEFT_BLOCK)
            left = FLINT_MAX(left, block->columns);
        else
            other = FLINT_MAX(other, block->columns);
    }
    return left > other;
}

static void mirror(fmpq_mat_t m)
{
    fmpq_mat_t image;
    fmpq_mat_init(image, fmpq_mat_ncols(m), fmpq_mat_nrows(m));
    fmpq_mat_transpose(image, m);
    fmpq_mat_invert_rows(image, NULL);
    fmpq_mat_invert_cols(image, NULL);
    fmpq_mat_swap(m, image);
    fmpq_mat_clear(image);
}

/* Where a block's column j and its row i stand among the columns of Q and of W. */
static slong place_in_q(const frame *f, const dc_block *block, slong j)
{
    return f->mirrored ? block->row + block->rows - 1 - j : block->column + j;
}

static slong place_in_w(const frame *f, const dc_block *block, slong i)
{
    return f->mirrored ? block->column + block->columns - 1 - i : block->row + i;
}

static void store_chain(frame *f, const dc_block *block, const fmpz *chain, const fmpq_mat_t e,
                        const fmpq_mat_t a)
{
    for (slong j = 0; j < fmpq_mat_ncols(e); j++)
        for (slong k = 0; k < f->n; k++)
            fmpq_set_fmpz(fmpq_mat_entry(f->q, place_in_q(f, block, j), k), chain + j * f->n + k);
    for (slong i = 0; i < fmpq_mat_nrows(e); i++) {
        bool by_a;
        const fmpz *column = chain + f->n * dc_chain_source(&by_a, e, a, i);
        fmpq_mat_mul_fmpz_vec(fmpq_mat_entry(f->w, place_in_w(f, block, i), 0), by_a ? f->a : f->e,
                              column, f->n);
    }
}

/* Finds the chains of count equal blocks. */
static dc_status add_chains(frame *f, const dc_block *blocks, slong count, dc_context *context)
{
    fmpq_mat_t e, a;
    dc_block_pair(e, a, blocks);
    if (f->mirrored) {
        mirror(e);
        mirror(a);
    }
    slong length = fmpq_mat_ncols(e);
    fmpz_mat_t chains;
    fmpz_mat_init(chains, count, length * f->n);
    dc_status status = length > 0 ? dc_block_chains(chains, &f->search, e, a, context) : DC_OK;
    for (slong k = 0; status == DC_OK && k < count; k++) {
        if (length > 0)
            store_chain(f, blocks + k, fmpz_mat_entry(chains, k, 0), e, a);
        else
            f->spare[place_in_w(f, blocks + k, 0)] = true;
    }
    fmpz_mat_clear(chains);
    fmpq_mat_clear(e);
    fmpq_mat_clear(a);
    return status;
}

static bool same_block(const dc_block *x, const dc_block *y)
{
    return x->kind == y->kind && x->size == y->size && x->factor == y->factor;
}

static dc_status add_kind(frame *f, const dc_blocks *blocks, dc_block_kind kind, bool ascending,
                          dc_context *context)
{
    dc_status status = DC_OK;
    for (slong k = 0; status == DC_OK && k < blocks->count; k++) {
        slong i = ascending ? blocks->count - 1 - k : k, count = 1;
        const dc_block *block = &blocks->items[i];
        if (block->kind != kind || (i > 0 && same_block(block, block - 1)))
            continue;
        while (i + count < blocks->count && same_block(block, block + count))
            count++;
        status = add_chains(f, block, count, context);
    }
    return status;
}

/* Fills the spare columns of W with unit vectors, so that it is invertible modulo the prime. */
static dc_status complete_images(frame *f, ulong prime, dc_context *context)
{
    dc_band span;
    dc_band_init(&span, f->m, prime);
    fmpz *integers = _fmpz_vec_init(f->m);
    fmpz_t denominator;
    fmpz_init(denominator);
    ulong *residues = dc_new(ulong, f->m);
    bool independent = true;
    for (slong i = 0; i < f->m; i++) {
        _fmpq_vec_get_fmpz_vec_fmpz(integers, denominator, fmpq_mat_entry(f->w, i, 0), f->m);
        _fmpz_vec_get_nmod_vec(residues, integers, f->m, span.mod);
        independent = independent && (f->spare[i] || dc_band_add(&span, residues));
    }
    for (slong i = 0, j = 0; independent && i < f->m; i++) {
        while (f->spare[i] && span.pivot_in[j] >= 0)
            j++;
        if (f->spare[i])
            fmpq_one(fmpq_mat_entry(f->w, i, j++));
    }
    flint_free(residues);
    fmpz_clear(denominator);
    _fmpz_vec_clear(integers, f->m);
    dc_band_clear(&span);
    if (!independent)
        return dc_fail(context, DC_UNDECIDED, "the chains were not proved independent");
    return DC_OK;
}

static dc_status find_chains(frame *f, const dc_blocks *blocks, ulong prime, dc_context *context)
{
    const dc_block_kind order[] = {f->mirrored ? DC_LEFT_BLOCK : DC_RIGHT_BLOCK, DC_INFINITE_BLOCK,
                                   DC_FINITE_BLOCK, f->mirrored ? DC_RIGHT_BLOCK : DC_LEFT_BLOCK};
    dc_chain_search_init(&f->search, f->e, f->a, prime);
    dc_status status = DC_OK;
    for (slong k = 0; status == DC_OK && k < DC_COUNT(order); k++)
        status = add_kind(f, blocks, order[k], k == 0, context);
    dc_chain_search_clear(&f->search);
    return status == DC_OK ? complete_images(f, prime, context) : status;
}

static void init_oriented(fmpq_mat_t copy, const fmpq_mat_t m, const frame *f)
{
    fmpq_mat_init(copy, f->m, f->n);
    if (f->mirrored)
        fmpq_mat_transpose(copy, m);
    else
        fmpq_mat_set(copy, m);
}

dc_status dc_form_transform(dc_form *form, ulong prime, dc_context *context)
{
    frame f = {.mirrored = left_block_dominates(&form->blocks)};
    fmpq_mat_struct *p = f.mirrored ? form->q : form->p, *q = f.mirrored ? form->p : form->q;
    f.m = fmpq_mat_nrows(p);
    f.n = fmpq_mat_nrows(q);
    if (f.m == 0 || f.n == 0) {
        fmpq_mat_one(p);
        fmpq_mat_one(q);
        return DC_OK;
    }
    init_oriented(f.e, form->given_e, &f);
    init_oriented(f.a, form->given_a, &f);
    fmpq_mat_init(f.q, f.n, f.n);
    fmpq_mat_init(f.w, f.m, f.m);
    f.spare = dc_new(bool, f.m);
    dc_status status = find_chains(&f, &form->blocks, prime, context);
    if (status == DC_OK) {
        fmpq_mat_transpose(f.w, f.w);
        status = dc_inverse_guess(p, f.w, prime, DC_MAX_FORM_BITS / (f.m * f.m), context);
    }
    if (status == DC_OK) {
        dc_shorten_by_spare_rows(p, f.spare);
        fmpq_mat_set(q, f.q);
        fmpq_mat_transpose(form->q, form->q);
        dc_shorten_by_scaling(form);
    }
    flint_free(f.spare);
    fmpq_mat_clear(f.e);
    fmpq_mat_clear(f.a);
    fmpq_mat_clear(f.q);
    fmpq_mat_clear(f.w);
    return status;
}
