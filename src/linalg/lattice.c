#include "linalg/lattice.h"

bool dc_lattice_is_small(slong rank, slong length, slong bits)
{
    /* A fit to measured times, not a bound. */
    double size = (double)rank * (double)length * (double)(bits + 32);
    return size <= 3.2e6;
}

/* With span = N / d, the vector y span is integral iff y is dual to the lattice of the columns of
   N / d. If the rows of H generate those of N', the basis is inverse(H') N. That lattice holds d
   times the identity, so H can be found modulo d. */
void dc_lattice_init(fmpz_mat_t basis, const fmpq_mat_t span)
{
    slong rank = fmpq_mat_nrows(span), length = fmpq_mat_ncols(span);
    fmpz_mat_t h;
    fmpz_t denominator;
    fmpz_init(denominator);
    fmpz_mat_init(basis, rank, length);
    fmpz_mat_init(h, length, rank);
    fmpq_mat_get_fmpz_mat_matwise(basis, denominator, span);
    if (!fmpz_is_one(denominator)) {
        fmpz_mat_transpose(h, basis);
        fmpz_mat_hnf_modular_eldiv(h, denominator);
        for (slong i = 0; i < rank; i++) {
            fmpz *row = fmpz_mat_entry(basis, i, 0);
            for (slong k = 0; k < i; k++)
                _fmpz_vec_scalar_submul_fmpz(row, fmpz_mat_entry(basis, k, 0), length,
                                             fmpz_mat_entry(h, k, i));
            _fmpz_vec_scalar_divexact_fmpz(row, row, length, fmpz_mat_entry(h, i, i));
        }
    }
    fmpz_mat_clear(h);
    fmpz_clear(denominator);
}

static void sort_by_length(fmpz_mat_t basis)
{
    slong rank = fmpz_mat_nrows(basis), length = fmpz_mat_ncols(basis);
    fmpz *squares = _fmpz_vec_init(rank);
    for (slong i = 0; i < rank; i++) {
        const fmpz *row = fmpz_mat_entry(basis, i, 0);
        _fmpz_vec_dot(squares + i, row, row, length);
        for (slong k = i; k > 0 && fmpz_cmp(squares + k, squares + k - 1) < 0; k--) {
            fmpz_swap(squares + k, squares + k - 1);
            fmpz_mat_swap_rows(basis, NULL, k, k - 1);
        }
    }
    _fmpz_vec_clear(squares, rank);
}

/* Nothing rests on the basis being reduced, so FLINT's costly proof of that is skipped. */
void dc_lattice_reduce(fmpz_mat_t basis)
{
    if (fmpz_mat_nrows(basis) < 2)
        return;
    fmpz_lll_t parameters;
    fmpz_lll_context_init_default(parameters);
    if (fmpz_lll_d(basis, NULL, parameters) == -1)
        fmpz_lll(basis, NULL, parameters);
    sort_by_length(basis);
}

void dc_make_primitive(fmpz *integers, const fmpq *vector, slong length)
{
    slong first = 0;
    while (first < length && fmpq_is_zero(vector + first))
        first++;
    fmpz_t common;
    fmpz_init(common);
    _fmpq_vec_get_fmpz_vec_fmpz(integers, common, vector, length);
    if (first < length) {
        _fmpz_vec_content(common, integers, length);
        fmpz_mul_si(common, common, fmpz_sgn(integers + first));
        _fmpz_vec_scalar_divexact_fmpz(integers, integers, length, common);
    }
    fmpz_clear(common);
}
