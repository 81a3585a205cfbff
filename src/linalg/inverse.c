/* The solutions for a few random right-hand sides show the denominator of the inverse, up to small
   factors, and the length of its numerators. Those are then put together from their residues. */
#include "linalg/inverse.h"

#include "base/memory.h"
#include "linalg/band.h"

enum {
    PROBES = 2,
    PROBE_RANGE = 1 << 30,
    SMALL_FACTORS = 40 /* the factorial of this makes up for what all probes miss */
};

/* The matrix beside random columns, which differ from prime to prime. */
static void init_probed(dc_sparse *system, const fmpz_mat_t m, ulong prime)
{
    slong n = fmpz_mat_nrows(m);
    flint_rand_t random;
    flint_rand_init(random);
    fmpq_t entry;
    fmpq_init(entry);
    dc_sparse_init(system, n, n + PROBES);
    for (slong i = 0; i < n; i++) {
        for (slong j = 0; j < n + PROBES; j++) {
            if (j < n)
                fmpq_set_fmpz(entry, fmpz_mat_entry(m, i, j));
            else
                fmpq_set_ui(entry,
                            n_mulmod2(n_randlimb(random), n_randlimb(random), prime) % PROBE_RANGE,
                            1);
            dc_sparse_append(system, i, j, entry);
        }
    }
    fmpq_clear(entry);
    flint_rand_clear(random);
}

/* Finds a likely multiple of the denominator, and a likely bound on the bits of the entries. */
static dc_status probe(fmpz_t denominator, slong *size, const fmpz_mat_t m, ulong prime,
                       slong most_bits, dc_context *context)
{
    slong n = fmpz_mat_nrows(m);
    dc_sparse system;
    dc_band band;
    fmpq *solution = _fmpq_vec_init(n + PROBES);
    init_probed(&system, m, prime);
    dc_band_init(&band, n + PROBES, prime);
    fmpz_one(denominator);
    *size = 0;
    dc_status status = dc_band_factor(&band, &system, context);
    for (slong k = 0; status == DC_OK && k < PROBES; k++) {
        status = dc_band_kernel_vector(solution, &band, &system, n + k, most_bits, context);
        for (slong j = 0; status == DC_OK && j < n; j++) {
            const fmpq *x = solution + j;
            fmpz_lcm(denominator, denominator, fmpq_denref(x));
            *size = FLINT_MAX(*size,
                              (slong)fmpz_bits(fmpq_numref(x)) - (slong)fmpz_bits(fmpq_denref(x)));
        }
    }
    for (ulong k = 2; k <= SMALL_FACTORS; k++)
        fmpz_mul_ui(denominator, denominator, k);
    dc_band_clear(&band);
    dc_sparse_clear(&system);
    _fmpq_vec_clear(solution, n + PROBES);
    return status;
}

/* Sets numerators to denominator * inverse(m), supposing that these are integers below 2^bits. */
static dc_status find_numerators(fmpz_mat_t numerators, const fmpz_mat_t m,
                                 const fmpz_t denominator, slong bits, ulong prime,
                                 dc_context *context)
{
    slong n = fmpz_mat_nrows(m), wanted = bits / ((slong)FLINT_BIT_COUNT(prime) - 1) + 1, count = 0;
    nmod_mat_t *images = dc_new(nmod_mat_t, wanted);
    dc_status status = DC_OK;
    for (; status == DC_OK && count < wanted; prime = n_nextprime(prime, 1)) {
        nmod_mat_struct *image = images[count];
        nmod_mat_init(image, n, n, prime);
        fmpz_mat_get_nmod_mat(image, m);
        if (nmod_mat_inv(image, image))
            nmod_mat_scalar_mul(images[count++], image, fmpz_fdiv_ui(denominator, prime));
        else
            nmod_mat_clear(image);
        status = dc_progress(context, "inverting a matrix", (double)count / (double)wanted);
    }
    if (status == DC_OK)
        fmpz_mat_multi_CRT_ui(numerators, images, count, 1);
    for (slong k = 0; k < count; k++)
        nmod_mat_clear(images[k]);
    flint_free(images);
    return status;
}

/* Sets a row of fractions in lowest terms. One long gcd, with the product of the numerators, holds
   all that any of them shares with the denominator. */
static void set_fractions(fmpq *row, const fmpz *numerators, const fmpz_t denominator, slong n)
{
    fmpz_t shared, common;
    fmpz_init_set_ui(shared, 1);
    fmpz_init(common);
    for (slong j = 0; j < n; j++) {
        if (!fmpz_is_zero(numerators + j))
            fmpz_mul(shared, shared, numerators + j);
        fmpz_mod(shared, shared, denominator);
    }
    fmpz_gcd(shared, shared, denominator);
    for (slong j = 0; j < n; j++) {
        fmpz_gcd(common, numerators + j, fmpz_is_zero(numerators + j) ? denominator : shared);
        fmpz_divexact(fmpq_numref(row + j), numerators + j, common);
        fmpz_divexact(fmpq_denref(row + j), denominator, common);
    }
    fmpz_clear(shared);
    fmpz_clear(common);
}

dc_status dc_inverse_guess(fmpq_mat_t inverse, const fmpq_mat_t m, ulong prime, slong most_bits,
                           dc_context *context)
{
    slong n = fmpq_mat_nrows(m), size;
    fmpz_mat_t integers, numerators;
    fmpz_t denominator;
    fmpz *scales = _fmpz_vec_init(n);
    fmpz_mat_init(integers, n, n);
    fmpz_mat_init(numerators, n, n);
    fmpz_init(denominator);
    fmpq_mat_get_fmpz_mat_colwise(integers, scales, m);
    dc_status status = probe(denominator, &size, integers, prime, most_bits, context);
    if (status == DC_OK)
        status = find_numerators(numerators, integers, denominator,
                                 (slong)fmpz_bits(denominator) + size + FLINT_BITS, prime, context);
    for (slong i = 0; status == DC_OK && i < n; i++) {
        fmpz *row = fmpz_mat_entry(numerators, i, 0);
        _fmpz_vec_scalar_mul_fmpz(row, row, n, scales + i);
        set_fractions(fmpq_mat_entry(inverse, i, 0), row, denominator, n);
        status = dc_progress(context, "reducing fractions", (double)i / (double)n);
    }
    fmpz_clear(denominator);
    fmpz_mat_clear(integers);
    fmpz_mat_clear(numerators);
    _fmpz_vec_clear(scales, n);
    return status;
}
