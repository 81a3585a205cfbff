#include "linalg/polymul.h"

#include "base/memory.h"
#include "linalg/modular.h"

enum {
    SHORT_LENGTH = 12, /* up to which a factor is applied one coefficient at a time */
    LEAST_REUSE = 3    /* long products for each entry, from which evaluating the entries pays */
};

static ulong residue_of(dc_wide sum, nmod_t mod)
{
    return n_ll_mod_preinv((ulong)(sum >> FLINT_BITS), (ulong)sum, mod.n, mod.ninv);
}

ulong dc_dot(const ulong *x, const ulong *y, slong count, nmod_t mod)
{
    enum {
        MOST_TERMS = 1 << 22 /* whose sum fits */
    };
    ulong total = 0;
    for (slong k = 0; k < count;) {
        dc_wide sum = total;
        slong end = FLINT_MIN(count, k + MOST_TERMS);
#pragma GCC unroll 4
        for (; k < end; k++)
            sum += (dc_wide)x[k] * y[k];
        total = residue_of(sum, mod);
    }
    return total;
}

/* Lagrange's formula. */
void dc_interpolation_map(nmod_mat_t map, const ulong *points)
{
    nmod_poly_t all, others;
    nmod_poly_init_mod(all, map->mod);
    nmod_poly_init_mod(others, map->mod);
    nmod_poly_product_roots_nmod_vec(all, points, map->c);
    for (slong k = 0; k < map->c; k++) {
        nmod_poly_div_root(others, all, points[k]);
        ulong weight = nmod_inv(nmod_poly_evaluate_nmod(others, points[k]), map->mod);
        for (slong power = 0; power < map->r; power++)
            nmod_mat_entry(map, power, k) = nmod_mul(others->coeffs[power], weight, map->mod);
    }
    nmod_poly_clear(all);
    nmod_poly_clear(others);
}

/* Polynomials are multiplied as their values at t = 2^bits (Kronecker substitution). */
static void init_packed(fmpz_mat_t packed, const fmpz_poly_mat_t a, flint_bitcnt_t bits)
{
    fmpz_mat_init(packed, a->r, a->c);
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++)
            fmpz_poly_bit_pack(fmpz_mat_entry(packed, i, j), fmpz_poly_mat_entry(a, i, j), bits);
}

static void multiply_column(fmpz_poly_mat_t product, const fmpz_mat_t a, const fmpz_poly_mat_t b,
                            slong column, flint_bitcnt_t bits)
{
    fmpz_mat_t sums; /* by row and by power of t */
    fmpz_t packed;
    fmpz_mat_init(sums, a->r, SHORT_LENGTH);
    fmpz_init(packed);
    for (slong k = 0; k < b->r; k++) {
        const fmpz_poly_struct *entry = fmpz_poly_mat_entry(b, k, column);
        bool is_short = entry->length <= SHORT_LENGTH;
        if (!is_short)
            fmpz_poly_bit_pack(packed, entry, bits);
        for (slong power = 0; power < (is_short ? entry->length : 1); power++)
            for (slong i = 0; i < a->r; i++)
                fmpz_addmul(fmpz_mat_entry(sums, i, power), fmpz_mat_entry(a, i, k),
                            is_short ? entry->coeffs + power : packed);
    }
    for (slong i = 0; i < a->r; i++) {
        fmpz_zero(packed);
        for (slong power = SHORT_LENGTH - 1; power >= 0; power--) {
            fmpz_mul_2exp(packed, packed, bits);
            fmpz_add(packed, packed, fmpz_mat_entry(sums, i, power));
        }
        fmpz_poly_bit_unpack(fmpz_poly_mat_entry(product, i, column), packed, bits);
    }
    fmpz_mat_clear(sums);
    fmpz_clear(packed);
}

static dc_status multiply_packed(fmpz_poly_mat_t product, const fmpz_poly_mat_t a,
                                 const fmpz_poly_mat_t b, flint_bitcnt_t bits, dc_context *context)
{
    fmpz_mat_t packed;
    init_packed(packed, a, bits);
    dc_status status = DC_OK;
    for (slong j = 0; j < b->c && status == DC_OK; j++) {
        multiply_column(product, packed, b, j, bits);
        status = dc_progress(context, "eliminating", -1);
    }
    fmpz_mat_clear(packed);
    return status;
}

/* Initialises values with a row for each entry of a: its value for each row of powers. */
static void init_values(nmod_mat_t values, const fmpz_poly_mat_t a, const nmod_mat_t powers)
{
    nmod_t mod = powers->mod;
    ulong *residues = dc_new(ulong, powers->c);
    nmod_mat_init(values, a->r * a->c, powers->r, mod.n);
    for (slong e = 0; e < values->r; e++) {
        const fmpz_poly_struct *entry = fmpz_poly_mat_entry(a, e / a->c, e % a->c);
        _fmpz_vec_get_nmod_vec(residues, entry->coeffs, entry->length, mod);
        for (slong k = 0; k < powers->r && entry->length > 0; k++)
            nmod_mat_entry(values, e, k) =
                dc_dot(residues, &nmod_mat_entry(powers, k, 0), entry->length, mod);
    }
    flint_free(residues);
}

/* Sets values to those of one entry of the product. False if its column of b is zero. */
static bool multiply_values(ulong *values, const nmod_mat_t left, const nmod_mat_t right,
                            const fmpz_poly_mat_t b, slong entry)
{
    dc_wide *sums = dc_new(dc_wide, left->c);
    bool any = false;
    for (slong k = 0; k < b->r; k++) {
        if (fmpz_poly_is_zero(fmpz_poly_mat_entry(b, k, entry % b->c)))
            continue;
        const ulong *x = &nmod_mat_entry(left, entry / b->c * b->r + k, 0);
        const ulong *y = &nmod_mat_entry(right, k * b->c + entry % b->c, 0);
        for (slong point = 0; point < left->c; point++)
            sums[point] += (dc_wide)x[point] * y[point];
        any = true;
    }
    for (slong point = 0; point < left->c && any; point++)
        values[point] = residue_of(sums[point], left->mod);
    flint_free(sums);
    return any;
}

/* Initialises image with a b modulo a prime: a row for each entry, and a column for each power of
   t. The product has at most so many terms, so its values at 0, 1, 2, .. determine it. */
static void init_image(nmod_mat_t image, const fmpz_poly_mat_t a, const fmpz_poly_mat_t b,
                       slong length, ulong prime)
{
    nmod_mat_t map, left, right;
    nmod_mat_init(map, length, length, prime);
    ulong *values = dc_new(ulong, length);
    for (slong k = 0; k < length; k++) {
        values[k] = (ulong)k;
        for (slong j = 0; j < length; j++)
            nmod_mat_entry(map, k, j) =
                j == 0 ? 1 : nmod_mul(nmod_mat_entry(map, k, j - 1), (ulong)k, map->mod);
    }
    init_values(left, a, map);
    init_values(right, b, map);
    dc_interpolation_map(map, values);
    nmod_mat_init(image, a->r * b->c, length, prime);
    for (slong e = 0; e < image->r; e++) {
        if (!multiply_values(values, left, right, b, e))
            continue;
        for (slong power = 0; power < length; power++)
            nmod_mat_entry(image, e, power) =
                dc_dot(&nmod_mat_entry(map, power, 0), values, length, map->mod);
    }
    flint_free(values);
    nmod_mat_clear(map);
    nmod_mat_clear(left);
    nmod_mat_clear(right);
}

static void combine_images(fmpz_poly_mat_t product, const nmod_mat_struct *images, slong count)
{
    ulong *words = dc_new(ulong, count);
    for (slong k = 0; k < count; k++)
        words[k] = images[k].mod.n;
    ulong *residues = dc_new(ulong, count);
    fmpz_comb_t comb;
    fmpz_comb_temp_t scratch;
    fmpz_t value;
    fmpz_comb_init(comb, words, count);
    fmpz_comb_temp_init(scratch, comb);
    fmpz_init(value);
    fmpz_poly_mat_zero(product);
    for (slong e = 0; e < images->r; e++)
        for (slong power = images->c - 1; power >= 0; power--) {
            for (slong k = 0; k < count; k++)
                residues[k] = nmod_mat_entry(images + k, e, power);
            if (_nmod_vec_is_zero(residues, count))
                continue;
            fmpz_multi_CRT_ui(value, residues, comb, scratch, 1);
            fmpz_poly_set_coeff_fmpz(fmpz_poly_mat_entry(product, e / product->c, e % product->c),
                                     power, value);
        }
    fmpz_clear(value);
    fmpz_comb_temp_clear(scratch);
    fmpz_comb_clear(comb);
    flint_free(residues);
    flint_free(words);
}

/* The product of the primes exceeds 2^bits. */
static dc_status multiply_modular(fmpz_poly_mat_t product, const fmpz_poly_mat_t a,
                                  const fmpz_poly_mat_t b, flint_bitcnt_t bits, dc_context *context)
{
    slong length = fmpz_poly_mat_max_length(a) + fmpz_poly_mat_max_length(b) - 1, count = 0;
    nmod_mat_struct *images = NULL;
    dc_status status = DC_OK;
    for (ulong prime = 0, reached = 0; reached < bits && status == DC_OK;) {
        prime = dc_next_prime(prime);
        reached += FLINT_BIT_COUNT(prime) - 1;
        init_image(dc_append(images, count), a, b, length, prime);
        status = dc_progress(context, "eliminating", -1);
    }
    if (status == DC_OK)
        combine_images(product, images, count);
    for (slong k = 0; k < count; k++)
        nmod_mat_clear(images + k);
    flint_free(images);
    return status;
}

static slong count_long(const fmpz_poly_mat_t a)
{
    slong count = 0;
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++)
            count += fmpz_poly_mat_entry(a, i, j)->length > SHORT_LENGTH;
    return count;
}

dc_status dc_polymat_mul(fmpz_poly_mat_t product, const fmpz_poly_mat_t a, const fmpz_poly_mat_t b,
                         dc_context *context)
{
    /* Room for a sum of this many products of coefficients, and for its sign. */
    slong terms = b->r * FLINT_MIN(fmpz_poly_mat_max_length(a), fmpz_poly_mat_max_length(b));
    flint_bitcnt_t bits = (flint_bitcnt_t)(FLINT_ABS(fmpz_poly_mat_max_bits(a)) +
                                           FLINT_ABS(fmpz_poly_mat_max_bits(b))) +
                          FLINT_BIT_COUNT((ulong)terms) + 2;
    slong in_a = count_long(a), in_b = count_long(b);
    bool modular = in_a * in_b > LEAST_REUSE * b->r * (in_a + in_b + a->r * b->c);
    return (modular ? multiply_modular : multiply_packed)(product, a, b, bits, context);
}
