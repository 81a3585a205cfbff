#include "pencil/form_chains.h"

#include "base/limits.h"
#include "base/memory.h"
#include "linalg/lattice.h"

/* The work on one kind and size of block. */
typedef struct {
    dc_chain_search *search;
    slong n, length;  /* a chain has length columns of n entries */
    dc_sparse system; /* whose kernel they are */
    dc_band factored;
    fmpz_mat_struct *chains;
    slong found;
} chain_work;

void dc_chain_search_init(dc_chain_search *search, const fmpq_mat_t e, const fmpq_mat_t a,
                          ulong prime)
{
    slong m = fmpq_mat_nrows(e), n = fmpq_mat_ncols(e);
    fmpq_mat_t both;
    fmpq_mat_init(both, m, 2 * n);
    fmpq_mat_concat_horizontal(both, e, a);
    fmpz *row = _fmpz_vec_init(2 * n);
    fmpz_mat_init(search->e, m, n);
    fmpz_mat_init(search->a, m, n);
    search->scales = _fmpz_vec_init(n);
    for (slong i = 0; i < m; i++) {
        dc_make_primitive(row, fmpq_mat_entry(both, i, 0), 2 * n);
        _fmpz_vec_set(fmpz_mat_entry(search->e, i, 0), row, n);
        _fmpz_vec_set(fmpz_mat_entry(search->a, i, 0), row + n, n);
        for (slong j = 0; j < 2 * n; j++)
            fmpz_gcd(search->scales + j % n, search->scales + j % n, row + j);
    }
    for (slong j = 0; j < n; j++) {
        fmpz *scale = search->scales + j;
        if (fmpz_is_zero(scale))
            fmpz_one(scale);
        for (slong i = 0; i < m; i++) {
            fmpz_divexact(fmpz_mat_entry(search->e, i, j), fmpz_mat_entry(search->e, i, j), scale);
            fmpz_divexact(fmpz_mat_entry(search->a, i, j), fmpz_mat_entry(search->a, i, j), scale);
        }
    }
    dc_band_init(&search->taken, n, prime);
    _fmpz_vec_clear(row, 2 * n);
    fmpq_mat_clear(both);
}

void dc_chain_search_clear(dc_chain_search *search)
{
    _fmpz_vec_clear(search->scales, fmpz_mat_ncols(search->e));
    fmpz_mat_clear(search->e);
    fmpz_mat_clear(search->a);
    dc_band_clear(&search->taken);
}

static bool is_unit_column(const fmpq_mat_t m, slong row, slong column)
{
    bool unit = fmpq_is_one(fmpq_mat_entry(m, row, column));
    for (slong i = 0; unit && i < fmpq_mat_nrows(m); i++)
        unit = i == row || fmpq_is_zero(fmpq_mat_entry(m, i, column));
    return unit;
}

slong dc_chain_source(bool *by_a, const fmpq_mat_t block_e, const fmpq_mat_t block_a, slong row)
{
    slong columns = fmpq_mat_ncols(block_e), j = 0;
    while (j < columns && !is_unit_column(block_e, row, j))
        j++;
    *by_a = j == columns;
    if (*by_a)
        for (j = 0; !is_unit_column(block_a, row, j);)
            j++;
    return j;
}

/* Appends the equations: the sum of (weights[2j] E + weights[2j + 1] A) x_j is 0. */
static void add_equations(chain_work *w, slong first_row, const fmpz *weights)
{
    const dc_chain_search *s = w->search;
    fmpq_t entry;
    fmpq_init(entry);
    for (slong j = 0; j < w->length; j++) {
        if (_fmpz_vec_is_zero(weights + 2 * j, 2))
            continue;
        for (slong i = 0; i < fmpz_mat_nrows(s->e); i++) {
            for (slong k = 0; k < w->n; k++) {
                fmpz_fmma(fmpq_numref(entry), weights + 2 * j, fmpz_mat_entry(s->e, i, k),
                          weights + 2 * j + 1, fmpz_mat_entry(s->a, i, k));
                dc_sparse_append(&w->system, first_row + i, j * w->n + k, entry);
            }
        }
    }
    fmpq_clear(entry);
}

/* E X = W E0 and A X = W A0 column by column, with W's columns written in terms of X's. */
static void build_system(chain_work *w, const fmpq_mat_t block_e, const fmpq_mat_t block_a)
{
    slong m = fmpz_mat_nrows(w->search->e), rows = fmpq_mat_nrows(block_e), count = 2 * w->length;
    fmpq *weights = _fmpq_vec_init(count);
    fmpz *integers = _fmpz_vec_init(count);
    dc_sparse_init(&w->system, (count - rows) * m, w->length * w->n);
    for (slong k = 0, row = 0; k < count; k++) {
        for (slong j = 0; j < count; j++)
            fmpq_set_si(weights + j, j == k, 1);
        for (slong i = 0; i < rows; i++) {
            const fmpq *entry = fmpq_mat_entry(k % 2 == 0 ? block_e : block_a, i, k / 2);
            if (fmpq_is_zero(entry))
                continue;
            bool by_a;
            slong source = 2 * dc_chain_source(&by_a, block_e, block_a, i);
            fmpq_sub(weights + source + by_a, weights + source + by_a, entry);
        }
        dc_make_primitive(integers, weights, count);
        if (!_fmpz_vec_is_zero(integers, count))
            add_equations(w, m * row++, integers);
    }
    _fmpq_vec_clear(weights, count);
    _fmpz_vec_clear(integers, count);
}

static bool wants_more(const chain_work *w)
{
    return w->found < fmpz_mat_nrows(w->chains);
}

/* Takes the columns of a chain if all are new. */
static bool take_residues(chain_work *w, const ulong *chain)
{
    dc_band *taken = &w->search->taken;
    slong before = taken->rank;
    for (slong j = 0; j < w->length; j++) {
        if (!dc_band_add(taken, chain + j * w->n)) {
            dc_band_truncate(taken, before);
            return false;
        }
    }
    return true;
}

/* Keeps a chain of the scaled pencil if it is new, as a chain of the given one. */
static void offer(chain_work *w, const fmpz *chain)
{
    slong size = w->length * w->n;
    ulong *residues = dc_new(ulong, size);
    _fmpz_vec_get_nmod_vec(residues, chain, size, w->search->taken.mod);
    if (wants_more(w) && take_residues(w, residues)) {
        fmpq *unscaled = _fmpq_vec_init(size);
        for (slong k = 0; k < size; k++)
            fmpq_set_fmpz_frac(unscaled + k, chain + k, w->search->scales + k % w->n);
        dc_make_primitive(fmpz_mat_entry(w->chains, w->found++, 0), unscaled, size);
        _fmpq_vec_clear(unscaled, size);
    }
    flint_free(residues);
}

/* Consecutive columns of the identity are a chain where the pencil is canonical already. */
static void offer_unit_chains(chain_work *w)
{
    slong size = w->length * w->n;
    fmpz *chain = _fmpz_vec_init(size);
    for (slong start = 0; start + w->length <= w->n && wants_more(w); start++) {
        _fmpz_vec_zero(chain, size);
        for (slong j = 0; j < w->length; j++)
            fmpz_set(chain + j * w->n + start + j, w->search->scales + start + j);
        if (dc_band_annihilates(&w->system, chain))
            offer(w, chain);
    }
    _fmpz_vec_clear(chain, size);
}

/* Lists the free columns, first those whose kernel vectors make up the missing chains. Returns the
   number of those. */
static slong order_free_columns(slong *columns, chain_work *w)
{
    slong before = w->search->taken.rank, missing = fmpz_mat_nrows(w->chains) - w->found;
    slong useful = 0, count = 0;
    ulong *residues = dc_new(ulong, w->system.columns);
    for (slong j = 0; j < w->system.columns; j++) {
        if (w->factored.pivot_in[j] >= 0)
            continue;
        columns[count++] = j;
        if (useful == missing)
            continue;
        dc_band_kernel_residues(residues, &w->factored, j);
        if (take_residues(w, residues)) {
            columns[count - 1] = columns[useful];
            columns[useful++] = j;
        }
    }
    dc_band_truncate(&w->search->taken, before);
    flint_free(residues);
    return useful;
}

/* Initialises span to the kernel vectors of the free columns. */
static dc_status lift(fmpq_mat_t span, const chain_work *w, const slong *columns, slong count,
                      dc_context *context)
{
    fmpq_mat_init(span, count, w->system.columns);
    dc_status status = DC_OK;
    for (slong i = 0; status == DC_OK && i < count; i++)
        status = dc_band_kernel_vector(fmpq_mat_entry(span, i, 0), &w->factored, &w->system,
                                       columns[i], DC_MAX_FORM_BITS / (w->n * w->n), context);
    return status;
}

static dc_status offer_short_chains(chain_work *w, const slong *columns, slong count,
                                    dc_context *context)
{
    fmpq_mat_t span;
    dc_status status = lift(span, w, columns, count, context);
    if (status == DC_OK) {
        fmpz_mat_t basis;
        dc_lattice_init(basis, span);
        dc_lattice_reduce(basis);
        for (slong i = 0; i < count; i++)
            offer(w, fmpz_mat_entry(basis, i, 0));
        fmpz_mat_clear(basis);
    }
    fmpq_mat_clear(span);
    return status;
}

/* Lifts the chains that are needed. If their length shows the lattice of all chains to be small,
   its short vectors take their place. */
static dc_status offer_kernel(chain_work *w, dc_context *context)
{
    slong size = w->system.columns, dimension = size - w->factored.rank;
    slong *columns = dc_new(slong, dimension);
    slong useful = order_free_columns(columns, w);
    fmpq_mat_t span;
    fmpz_mat_t plain;
    fmpz_mat_init(plain, useful, size);
    dc_status status = lift(span, w, columns, useful, context);
    for (slong i = 0; i < useful; i++)
        dc_make_primitive(fmpz_mat_entry(plain, i, 0), fmpq_mat_entry(span, i, 0), size);
    if (status == DC_OK && dimension > 1 &&
        dc_lattice_is_small(dimension, size, FLINT_ABS(fmpz_mat_max_bits(plain))))
        status = offer_short_chains(w, columns, dimension, context);
    for (slong i = 0; status == DC_OK && i < useful; i++)
        offer(w, fmpz_mat_entry(plain, i, 0));
    fmpz_mat_clear(plain);
    fmpq_mat_clear(span);
    flint_free(columns);
    return status;
}

dc_status dc_block_chains(fmpz_mat_t chains, dc_chain_search *search, const fmpq_mat_t block_e,
                          const fmpq_mat_t block_a, dc_context *context)
{
    chain_work w = {search, fmpz_mat_ncols(search->e), fmpq_mat_ncols(block_e), .chains = chains};
    if (w.length * w.n * fmpz_mat_nrows(search->e) > DC_MAX_CHAIN_WORK)
        return dc_fail(context, DC_LIMIT,
                       "a block of %ld columns is too long for a pencil of this size", w.length);
    build_system(&w, block_e, block_a);
    dc_band_init(&w.factored, w.system.columns, search->taken.mod.n);
    offer_unit_chains(&w);
    dc_status status = wants_more(&w) ? dc_band_factor(&w.factored, &w.system, context) : DC_OK;
    if (status == DC_OK && wants_more(&w))
        status = offer_kernel(&w, context);
    if (status == DC_OK && wants_more(&w))
        status = dc_fail(context, DC_UNDECIDED, "the chains of a block were not found");
    dc_band_clear(&w.factored);
    dc_sparse_clear(&w.system);
    return status;
}
