#include "linalg/lift.h"

#include "base/memory.h"

/* A residue is mistaken for a fraction this many bits shorter than the modulus about once in
   2^MARGIN, and a wrong guess only costs time. */
enum {
    MARGIN = 20
};

void dc_lift_clear(dc_lift *lift)
{
    for (slong k = 0; k < lift->count; k++)
        fmpz_clear(&lift->residues[k]);
    flint_free(lift->residues);
    dc_modvecs_clear(&lift->pattern);
    fmpz_clear(&lift->modulus);
    *lift = (dc_lift){0};
}

static bool same_pattern(const dc_modvecs *first, const dc_modvecs *second)
{
    if (first->count != second->count)
        return false;
    for (slong i = 0; i < first->count; i++) {
        if (first->items[i].count != second->items[i].count)
            return false;
        for (slong k = 0; k < first->items[i].count; k++)
            if (first->items[i].items[k].index != second->items[i].items[k].index)
                return false;
    }
    return true;
}

void dc_lift_add(dc_lift *lift, dc_modvecs *rows, ulong signature, nmod_t mod)
{
    bool fresh = fmpz_is_zero(&lift->modulus) || signature != lift->signature ||
                 !same_pattern(&lift->pattern, rows);
    if (fresh) {
        dc_lift_clear(lift);
        *lift = (dc_lift){.pattern = *rows, .signature = signature, .modulus = 1};
        for (slong i = 0; i < rows->count; i++)
            lift->count += rows->items[i].count;
        lift->residues = dc_new(fmpz, lift->count);
    }
    /* r + M ((v - r) / M mod p) is r modulo M and v modulo p. */
    ulong inverse = n_invmod(fmpz_get_nmod(&lift->modulus, mod), mod.n);
    fmpz *residue = lift->residues;
    for (slong i = 0; i < rows->count; i++)
        for (slong k = 0; k < rows->items[i].count; k++, residue++) {
            ulong gap = nmod_sub(rows->items[i].items[k].value, fmpz_get_nmod(residue, mod), mod);
            fmpz_addmul_ui(residue, &lift->modulus, nmod_mul(gap, inverse, mod));
        }
    fmpz_mul_ui(&lift->modulus, &lift->modulus, mod.n);
    if (!fresh)
        dc_modvecs_clear(rows);
    *rows = (dc_modvecs){0};
}

/* Neighbouring entries tend to share a denominator, which spares the Euclidean algorithm. It stays
   coprime to the modulus, as the denominator of a reconstructed fraction is. */
static bool guess_entry(fmpq_t value, fmpz_t denominator, const fmpz_t residue,
                        const fmpz_t modulus)
{
    flint_bitcnt_t room = fmpz_bits(modulus) - MARGIN;
    fmpz_mul(fmpq_numref(value), residue, denominator);
    fmpz_smod(fmpq_numref(value), fmpq_numref(value), modulus);
    if (fmpz_bits(fmpq_numref(value)) <= room) {
        fmpz_set(fmpq_denref(value), denominator);
        fmpq_canonicalise(value);
        return true;
    }
    if (!fmpq_reconstruct_fmpz(value, residue, modulus) ||
        fmpz_bits(fmpq_numref(value)) + fmpz_bits(fmpq_denref(value)) > room)
        return false;
    fmpz_lcm(denominator, denominator, fmpq_denref(value));
    if (2 * fmpz_bits(denominator) > room)
        fmpz_set(denominator, fmpq_denref(value));
    return true;
}

static bool guess_row(dc_sparse *guess, dc_lift *lift, slong row, slong first)
{
    /* The entries' places among the residues, in ascending columns. */
    dc_modvec places = dc_modvec_copy(&lift->pattern.items[row]);
    for (slong k = 0; k < places.count; k++)
        places.items[k].value = (ulong)(first + k);
    dc_modvec_sort(&places);
    fmpq_t value;
    fmpz_t denominator;
    fmpq_init(value);
    fmpz_init_set_ui(denominator, 1);
    bool fits = true;
    for (slong k = 0; fits && k < places.count; k++) {
        slong place = (slong)places.items[k].value;
        fits = guess_entry(value, denominator, &lift->residues[place], &lift->modulus);
        if (fits)
            dc_sparse_append(guess, row, places.items[k].index, value);
        else
            lift->hardest = place;
    }
    fmpq_clear(value);
    fmpz_clear(denominator);
    dc_modvec_clear(&places);
    return fits;
}

static bool hardest_fits(const dc_lift *lift)
{
    fmpq_t value;
    fmpz_t denominator;
    fmpq_init(value);
    fmpz_init_set_ui(denominator, 1);
    bool fits = lift->count == 0 ||
                guess_entry(value, denominator, &lift->residues[lift->hardest], &lift->modulus);
    fmpq_clear(value);
    fmpz_clear(denominator);
    return fits;
}

bool dc_lift_guess(dc_sparse *guess, dc_lift *lift, slong columns)
{
    if (!hardest_fits(lift))
        return false;
    dc_sparse_init(guess, lift->pattern.count, columns);
    /* Later rows are mostly computed from earlier ones, so they fail first. */
    for (slong i = guess->rows - 1, first = lift->count; i >= 0; i--) {
        first -= lift->pattern.items[i].count;
        if (!guess_row(guess, lift, i, first)) {
            dc_sparse_clear(guess);
            return false;
        }
    }
    return true;
}
