#include "linalg/band.h"

#include "base/memory.h"
#include "linalg/modular.h"

/* (source row - the sum of value * pivot row `index`, over lower) * inverse is 1 in its column, and
   upper to the right of that. */
struct dc_band_pivot {
    slong source, column;
    ulong inverse;
    dc_modvec lower, upper;
};

void dc_band_init(dc_band *band, slong columns, ulong prime)
{
    *band = (dc_band){.columns = columns};
    nmod_init(&band->mod, prime);
    band->pivots = dc_new(dc_band_pivot, columns);
    band->pivot_in = dc_new(slong, columns);
    for (slong j = 0; j < columns; j++)
        band->pivot_in[j] = -1;
}

void dc_band_truncate(dc_band *band, slong rank)
{
    while (band->rank > rank) {
        dc_band_pivot *pivot = &band->pivots[--band->rank];
        band->pivot_in[pivot->column] = -1;
        flint_free(pivot->lower.items);
        flint_free(pivot->upper.items);
    }
}

void dc_band_clear(dc_band *band)
{
    dc_band_truncate(band, 0);
    flint_free(band->pivots);
    flint_free(band->pivot_in);
}

static void subtract_multiple(ulong *row, const dc_modvec *other, ulong factor, nmod_t mod)
{
    ulong quotient = n_mulmod_precomp_shoup(factor, mod.n);
    for (slong k = 0; k < other->count; k++) {
        const dc_residue *r = &other->items[k];
        row[r->index] =
            nmod_sub(row[r->index], n_mulmod_shoup(factor, r->value, quotient, mod.n), mod);
    }
}

/* Overwrites the row. */
static bool eliminate(dc_band *band, ulong *row, slong source)
{
    dc_band_pivot pivot = {.source = source};
    slong j = 0;
    for (; j < band->columns && (row[j] == 0 || band->pivot_in[j] >= 0); j++) {
        if (row[j] == 0)
            continue;
        *dc_append(pivot.lower.items, pivot.lower.count) = (dc_residue){band->pivot_in[j], row[j]};
        subtract_multiple(row, &band->pivots[band->pivot_in[j]].upper, row[j], band->mod);
    }
    if (j == band->columns) {
        flint_free(pivot.lower.items);
        return false;
    }
    pivot.column = j;
    pivot.inverse = n_invmod(row[j], band->mod.n);
    while (++j < band->columns)
        if (row[j] != 0)
            *dc_append(pivot.upper.items, pivot.upper.count) =
                (dc_residue){j, nmod_mul(row[j], pivot.inverse, band->mod)};
    band->pivot_in[pivot.column] = band->rank;
    band->pivots[band->rank++] = pivot;
    return true;
}

bool dc_band_add(dc_band *band, const ulong *row)
{
    ulong *copy = dc_new(ulong, band->columns);
    _nmod_vec_set(copy, row, band->columns);
    bool added = eliminate(band, copy, band->rank);
    flint_free(copy);
    return added;
}

dc_status dc_band_factor(dc_band *band, const dc_sparse *matrix, dc_context *context)
{
    ulong *row = dc_new(ulong, band->columns);
    dc_status status = DC_OK;
    for (slong i = 0; status == DC_OK && i < matrix->rows; i++) {
        _nmod_vec_zero(row, band->columns);
        for (slong k = 0; k < matrix->row[i].count; k++) {
            const dc_entry *entry = &matrix->row[i].entries[k];
            row[entry->column] = fmpz_fdiv_ui(fmpq_numref(&entry->value), band->mod.n);
        }
        eliminate(band, row, i);
        status = dc_progress(context, "eliminating", (double)i / (double)matrix->rows);
    }
    flint_free(row);
    return status;
}

static ulong dot(const dc_modvec *row, const ulong *vector, nmod_t mod)
{
    ulong top = 0, middle = 0, bottom = 0, high, low, sum;
    for (slong k = 0; k < row->count; k++) {
        umul_ppmm(high, low, row->items[k].value, vector[row->items[k].index]);
        add_sssaaaaaa(top, middle, bottom, top, middle, bottom, UWORD(0), high, low);
    }
    NMOD_RED3(sum, top, middle, bottom, mod);
    return sum;
}

/* Fills in the pivot columns of the vector, so that the pivot rows times it give the sides. */
static void substitute_back(ulong *vector, const dc_band *band, const ulong *sides)
{
    for (slong j = band->columns - 1; j >= 0; j--) {
        slong k = band->pivot_in[j];
        if (k >= 0)
            vector[j] = nmod_sub(sides == NULL ? 0 : sides[k],
                                 dot(&band->pivots[k].upper, vector, band->mod), band->mod);
    }
}

void dc_band_kernel_residues(ulong *vector, const dc_band *band, slong free_column)
{
    _nmod_vec_zero(vector, band->columns);
    vector[free_column] = 1;
    substitute_back(vector, band, NULL);
}

/* The next p-adic digits: a solution of matrix * digits = residual that is 0 in the free columns.
 */
static void next_digits(ulong *digits, const dc_band *band, const fmpz *residual)
{
    ulong *sides = dc_new(ulong, band->rank);
    for (slong k = 0; k < band->rank; k++) {
        const dc_band_pivot *pivot = &band->pivots[k];
        ulong side = nmod_sub(fmpz_fdiv_ui(residual + pivot->source, band->mod.n),
                              dot(&pivot->lower, sides, band->mod), band->mod);
        sides[k] = nmod_mul(side, pivot->inverse, band->mod);
    }
    _nmod_vec_zero(digits, band->columns);
    substitute_back(digits, band, sides);
    flint_free(sides);
}

/* Small entries are summed in three words, which spares an allocation for each. */
static void subtract_product(fmpz_t total, const dc_sparse_row *row, const ulong *digits)
{
    ulong top = 0, middle = 0, bottom = 0, high, low;
    for (slong k = 0; k < row->count; k++) {
        const fmpz *value = fmpq_numref(&row->entries[k].value);
        ulong digit = digits[row->entries[k].column];
        if (COEFF_IS_MPZ(*value)) {
            fmpz_submul_ui(total, value, digit);
        } else {
            smul_ppmm(high, low, *value, digit);
            add_sssaaaaaa(top, middle, bottom, top, middle, bottom, FLINT_SIGN_EXT(high), high,
                          low);
        }
    }
    fmpz_t sum;
    fmpz_init(sum);
    fmpz_set_signed_uiuiui(sum, top, middle, bottom);
    fmpz_sub(total, total, sum);
    fmpz_clear(sum);
}

/* residual = (residual - matrix * digits) / prime, if that is exact. */
static bool update_residual(fmpz *residual, const dc_sparse *matrix, const ulong *digits,
                            ulong prime)
{
    for (slong i = 0; i < matrix->rows; i++) {
        subtract_product(residual + i, &matrix->row[i], digits);
        if (fmpz_fdiv_ui(residual + i, prime) != 0)
            return false;
        fmpz_divexact_ui(residual + i, residual + i, prime);
    }
    return true;
}

bool dc_band_annihilates(const dc_sparse *matrix, const fmpz *vector)
{
    fmpz_t sum;
    fmpz_init(sum);
    for (slong i = 0; i < matrix->rows && fmpz_is_zero(sum); i++)
        for (slong k = 0; k < matrix->row[i].count; k++)
            fmpz_addmul(sum, fmpq_numref(&matrix->row[i].entries[k].value),
                        vector + matrix->row[i].entries[k].column);
    bool zero = fmpz_is_zero(sum);
    fmpz_clear(sum);
    return zero;
}

/* Finds a short denominator that makes all numerators short, and confirms the fractions. */
static bool reconstruct(fmpq *vector, const dc_sparse *matrix, const fmpz *lifted,
                        const fmpz_t modulus)
{
    slong n = matrix->columns;
    ulong half = fmpz_bits(modulus) / 2;
    fmpz *numerators = _fmpz_vec_init(n);
    fmpz_t denominator;
    fmpq_t fraction;
    fmpz_init_set_ui(denominator, 1);
    fmpq_init(fraction);
    bool found = true;
    for (slong j = 0; found && j < n; j++) {
        fmpz_mul(numerators + j, lifted + j, denominator);
        fmpz_smod(numerators + j, numerators + j, modulus);
        if (fmpz_bits(numerators + j) <= half)
            continue;
        fmpz_mod(numerators + j, numerators + j, modulus);
        found = fmpq_reconstruct_fmpz(fraction, numerators + j, modulus) &&
                fmpz_bits(denominator) + fmpz_bits(fmpq_denref(fraction)) <= half;
        if (found) {
            _fmpz_vec_scalar_mul_fmpz(numerators, numerators, j, fmpq_denref(fraction));
            fmpz_set(numerators + j, fmpq_numref(fraction));
            fmpz_mul(denominator, denominator, fmpq_denref(fraction));
        }
    }
    found = found && dc_band_annihilates(matrix, numerators);
    for (slong j = 0; found && j < n; j++)
        fmpq_set_fmpz_frac(vector + j, numerators + j, denominator);
    fmpq_clear(fraction);
    fmpz_clear(denominator);
    _fmpz_vec_clear(numerators, n);
    return found;
}

/* Dixon's lifting, with an attempt at reconstruction whenever the length has grown by a quarter. */
dc_status dc_band_kernel_vector(fmpq *vector, const dc_band *band, const dc_sparse *matrix,
                                slong free_column, slong most_bits, dc_context *context)
{
    ulong *digits = dc_new(ulong, band->columns);
    fmpz *lifted = _fmpz_vec_init(band->columns), *residual = _fmpz_vec_init(matrix->rows + 1);
    fmpz_t modulus;
    fmpz_init_set_ui(modulus, 1);
    dc_band_kernel_residues(digits, band, free_column);
    dc_status status = DC_OK;
    for (slong length = 1, attempt = 1; status == DC_OK; length++) {
        for (slong j = 0; j < band->columns; j++)
            fmpz_addmul_ui(lifted + j, modulus, digits[j]);
        fmpz_mul_ui(modulus, modulus, band->mod.n);
        if (length == attempt && reconstruct(vector, matrix, lifted, modulus))
            break;
        attempt += length == attempt ? 1 + length / 4 : 0;
        if ((slong)fmpz_bits(modulus) > 3 * most_bits)
            status = dc_fail(context, DC_LIMIT, "the entries would have more than %ld digits each",
                             most_bits * 3 / 10);
        else if (update_residual(residual, matrix, digits, band->mod.n))
            status = dc_progress(context, "lifting a kernel vector", -1);
        else
            status = dc_fail(context, DC_UNDECIDED, "the prime %lu lowers a rank", band->mod.n);
        next_digits(digits, band, residual);
    }
    fmpz_clear(modulus);
    _fmpz_vec_clear(lifted, band->columns);
    _fmpz_vec_clear(residual, matrix->rows + 1);
    flint_free(digits);
    return status;
}
