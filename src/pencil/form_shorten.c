#include "pencil/form_shorten.h"

#include "linalg/lattice.h"

enum {
    WORTHWHILE_BITS = 16, /* a smaller saving is not worth fractions in Q */
    HOPELESS_BITS = 1000  /* entries that stay unreadable in any scale */
};

/* The integer vectors (y, d) with y in d * (row i of P) + the span of the spare rows; without
   such a row, those with d = 0. The columns of W's unit vectors, and d, make up an identity. */
static void init_coset(fmpz_mat_t basis, const fmpq_mat_t p, const bool *spare, slong spares,
                       slong i)
{
    slong m = fmpq_mat_nrows(p);
    fmpq_mat_t span;
    fmpq_mat_init(span, spares + (i >= 0), m + 1);
    for (slong row = 0, k = 0; row < m; row++) {
        if (row == i)
            fmpq_one(fmpq_mat_entry(span, spares, m));
        for (slong j = 0; (row == i || spare[row]) && j < m; j++)
            fmpq_set(fmpq_mat_entry(span, row == i ? spares : k, j), fmpq_mat_entry(p, row, j));
        k += spare[row];
    }
    dc_lattice_init(basis, span);
    fmpq_mat_clear(span);
}

/* With a heavy weight on d, all vectors of a reduced basis but the last have d = 0. That one has
   the least denominator d, and a short y. */
static void shorten_row(fmpq_mat_t p, const bool *spare, slong spares, slong i)
{
    slong m = fmpq_mat_nrows(p);
    fmpz_mat_t basis;
    init_coset(basis, p, spare, spares, i);
    ulong weight = (ulong)(FLINT_ABS(fmpz_mat_max_bits(basis)) + spares + 10);
    for (slong k = 0; k <= spares; k++)
        fmpz_mul_2exp(fmpz_mat_entry(basis, k, m), fmpz_mat_entry(basis, k, m), weight);
    dc_lattice_reduce(basis);
    fmpz *last = fmpz_mat_entry(basis, spares, 0);
    fmpz_tdiv_q_2exp(last + m, last + m, weight);
    for (slong j = 0; !fmpz_is_zero(last + m) && j < m; j++)
        fmpq_set_fmpz_frac(fmpq_mat_entry(p, i, j), last + j, last + m);
    fmpz_mat_clear(basis);
}

static slong height_bits(const fmpq_mat_t m)
{
    ulong bits = 0;
    for (slong i = 0; i < fmpq_mat_nrows(m); i++)
        for (slong j = 0; j < fmpq_mat_ncols(m); j++)
            bits = FLINT_MAX(bits, fmpq_height_bits(fmpq_mat_entry(m, i, j)));
    return (slong)bits;
}

void dc_shorten_by_spare_rows(fmpq_mat_t p, const bool *spare)
{
    slong m = fmpq_mat_nrows(p), spares = 0, bits = height_bits(p);
    for (slong i = 0; i < m; i++)
        spares += spare[i];
    if (spares == 0 || bits == 1 || !dc_lattice_is_small(spares + 1, m * m, bits))
        return;
    for (slong i = 0; i < m; i++)
        if (!spare[i])
            shorten_row(p, spare, spares, i);
    fmpz_mat_t basis;
    init_coset(basis, p, spare, spares, -1);
    dc_lattice_reduce(basis);
    for (slong i = 0, k = 0; i < m; k += spare[i++])
        for (slong j = 0; spare[i] && j < m; j++)
            fmpq_set_fmpz(fmpq_mat_entry(p, i, j), fmpz_mat_entry(basis, k, j));
    fmpz_mat_clear(basis);
}

/* Entry k of the block's rows of P, followed by its columns of Q. */
static fmpq *block_entry(bool *in_q, const dc_form *form, const dc_block *b, slong k)
{
    slong m = fmpq_mat_nrows(form->p), n = fmpq_mat_nrows(form->q);
    *in_q = k >= b->rows * m;
    if (!*in_q)
        return fmpq_mat_entry(form->p, b->row + k / m, k % m);
    k -= b->rows * m;
    return fmpq_mat_entry(form->q, k % n, b->column + k / n);
}

static void rescale_block(dc_form *form, const dc_block *b)
{
    slong count = b->rows * fmpq_mat_nrows(form->p) + b->columns * fmpq_mat_nrows(form->q);
    ulong before = 0, after = 0;
    bool in_q;
    fmpq_t largest, size;
    fmpq *scaled = _fmpq_vec_init(count);
    fmpq_init(largest);
    fmpq_init(size);
    fmpq_one(largest);
    for (slong k = 0; k < count; k++) {
        fmpq_abs(size, block_entry(&in_q, form, b, k));
        if (in_q && fmpq_cmp(size, largest) > 0)
            fmpq_set(largest, size);
    }
    for (slong k = 0; k < count; k++) {
        const fmpq *entry = block_entry(&in_q, form, b, k);
        (in_q ? fmpq_div : fmpq_mul)(scaled + k, entry, largest);
        before += fmpq_height_bits(entry) - 1;
        after += fmpq_height_bits(scaled + k) - 1;
    }
    for (slong k = 0; 2 * after + WORTHWHILE_BITS < before && k < count; k++)
        fmpq_swap(block_entry(&in_q, form, b, k), scaled + k);
    _fmpq_vec_clear(scaled, count);
    fmpq_clear(largest);
    fmpq_clear(size);
}

void dc_shorten_by_scaling(dc_form *form)
{
    if (height_bits(form->p) > HOPELESS_BITS || height_bits(form->q) > HOPELESS_BITS)
        return;
    for (slong i = 0; i < form->blocks.count; i++)
        rescale_block(form, &form->blocks.items[i]);
}
