#include "linalg/denominator.h"

#include "base/memory.h"

enum {
    SIEVE_PRIME = 1000003,
    SPARE_BITS = 16
};

static void multiply_out(dc_denominator *d)
{
    fmpz_poly_one(d->removed);
    fmpz_poly_one(d->kept);
    for (slong k = 0; k < d->factors->num; k++)
        for (slong power = 0; power < d->factors->exp[k]; power++) {
            fmpz_poly_struct *side = power < d->lost[k] ? d->removed : d->kept;
            fmpz_poly_mul(side, side, d->factors->p + k);
        }
}

void dc_denominator_init(dc_denominator *denominator, const fmpz_poly_t value)
{
    fmpz_poly_factor_struct *factors = denominator->factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, value);
    denominator->images = dc_new(nmod_poly_struct, factors->num);
    denominator->lost = dc_new(slong, factors->num);
    for (slong k = 0; k < factors->num; k++) {
        nmod_poly_init(denominator->images + k, SIEVE_PRIME);
        fmpz_poly_get_nmod_poly(denominator->images + k, factors->p + k);
    }
    fmpz_poly_init(denominator->removed);
    fmpz_poly_init(denominator->kept);
    multiply_out(denominator);
}

void dc_denominator_clear(dc_denominator *denominator)
{
    for (slong k = 0; k < denominator->factors->num; k++)
        nmod_poly_clear(denominator->images + k);
    flint_free(denominator->images);
    flint_free(denominator->lost);
    fmpz_poly_factor_clear(denominator->factors);
    fmpz_poly_clear(denominator->removed);
    fmpz_poly_clear(denominator->kept);
}

/* Sets lost to the powers of the factors that divide the numerator modulo the prime, one after the
   other. If their product divides it over Z too, no factor that is kept divides the quotient. */
static void sieve(dc_denominator *d, const fmpz_poly_t numerator)
{
    nmod_poly_t image, quotient, remainder;
    nmod_poly_init(image, SIEVE_PRIME);
    nmod_poly_init_mod(quotient, image->mod);
    nmod_poly_init_mod(remainder, image->mod);
    fmpz_poly_get_nmod_poly(image, numerator);
    bool changed = false;
    for (slong k = 0; k < d->factors->num; k++) {
        slong power = 0;
        for (; power < d->factors->exp[k]; power++) {
            nmod_poly_divrem(quotient, remainder, image, d->images + k);
            if (!nmod_poly_is_zero(remainder))
                break;
            nmod_poly_swap(image, quotient);
        }
        changed = changed || power != d->lost[k];
        d->lost[k] = power;
    }
    if (changed)
        multiply_out(d);
    nmod_poly_clear(image);
    nmod_poly_clear(quotient);
    nmod_poly_clear(remainder);
}

/* Divides the values at t = 2^bits. If the coefficients of quotient times b are too small to
   overlap there, that is the quotient of the polynomials. False proves nothing. */
static bool divide_packed(fmpz_poly_t quotient, const fmpz_poly_t a, const fmpz_poly_t b)
{
    slong growth = FLINT_ABS(fmpz_poly_max_bits(b)) + (slong)FLINT_BIT_COUNT((ulong)b->length) + 1;
    slong room = FLINT_ABS(fmpz_poly_max_bits(a)) + SPARE_BITS;
    fmpz_t x, y;
    fmpz_init(x);
    fmpz_init(y);
    fmpz_poly_bit_pack(x, a, (flint_bitcnt_t)(room + growth));
    fmpz_poly_bit_pack(y, b, (flint_bitcnt_t)(room + growth));
    fmpz_tdiv_qr(x, y, x, y);
    fmpz_poly_bit_unpack(quotient, x, (flint_bitcnt_t)(room + growth));
    bool exact = fmpz_is_zero(y) && FLINT_ABS(fmpz_poly_max_bits(quotient)) <= room;
    fmpz_clear(x);
    fmpz_clear(y);
    return exact;
}

void dc_denominator_cancel(fmpz_poly_t top, fmpz_poly_t bottom, const fmpz_poly_t numerator,
                           dc_denominator *denominator)
{
    if (denominator->factors->num > 0)
        sieve(denominator, numerator);
    fmpz_poly_set(bottom, denominator->kept);
    if (fmpz_poly_is_one(denominator->removed)) {
        fmpz_poly_set(top, numerator);
    } else if (!divide_packed(top, numerator, denominator->removed)) {
        fmpz_poly_mul(bottom, bottom, denominator->removed);
        fmpz_poly_gcd(top, numerator, bottom);
        fmpz_poly_primitive_part(top, top);
        fmpz_poly_div(bottom, bottom, top);
        fmpz_poly_div(top, numerator, top);
    }
    const fmpz *content = &denominator->factors->c;
    fmpz_t common;
    fmpz_init(common);
    fmpz_abs(common, content);
    for (slong k = 0; k < top->length && !fmpz_is_one(common); k++)
        fmpz_gcd(common, common, top->coeffs + k);
    fmpz_mul_si(common, common, fmpz_sgn(content));
    fmpz_poly_scalar_divexact_fmpz(top, top, common);
    fmpz_divexact(common, content, common);
    fmpz_poly_scalar_mul_fmpz(bottom, bottom, common);
    fmpz_clear(common);
}
