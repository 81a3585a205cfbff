#include "linalg/fingerprint.h"

#define MODULUS UWORD(1000000000000000003)
#define BASE UWORD(314159265358979323)

static ulong absorb(ulong hash, ulong residue, nmod_t mod)
{
    return nmod_add(nmod_mul(hash, BASE, mod), residue, mod);
}

static ulong absorb_matrix(ulong hash, const dc_sparse *a, nmod_t mod)
{
    hash = absorb(absorb(hash, (ulong)a->rows, mod), (ulong)a->columns, mod);
    for (slong i = 0; i < a->rows; i++)
        for (slong k = 0; k < a->row[i].count; k++) {
            const dc_entry *entry = &a->row[i].entries[k];
            hash = absorb(absorb(hash, (ulong)i, mod), (ulong)entry->column, mod);
            hash = absorb(hash, fmpz_get_nmod(fmpq_numref(&entry->value), mod), mod);
            hash = absorb(hash, fmpz_get_nmod(fmpq_denref(&entry->value), mod), mod);
        }
    return hash;
}

ulong dc_fingerprint(const dc_sparse *e, const dc_sparse *a)
{
    nmod_t mod;
    nmod_init(&mod, MODULUS);
    return absorb_matrix(absorb_matrix(1, e, mod), a, mod);
}
