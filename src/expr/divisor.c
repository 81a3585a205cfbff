/* The factors of a field's elements. An angle's atom u is infinite at real times, so 1/u counts as
   a prime; 1 + u^2 never vanishes, so it does not. */
#include "base/memory.h"
#include "expr/atoms.h"
#include "expr/place.h"

/* Sets x to the polynomial p. */
static void set_polynomial(dc_scalar *x, const fmpz_mpoly_t p, const dc_field *field)
{
    fmpz_mpoly_q_t f;
    fmpz_mpoly_q_init(f, field->ring);
    fmpz_mpoly_set(&f->num, p, field->ring);
    dc_scalar_take(x, f, field);
    fmpz_mpoly_q_clear(f, field->ring);
}

slong dc_scalar_degree(const dc_scalar *x, slong atom, const dc_field *field)
{
    if (x->function == NULL)
        return 0;
    return fmpz_mpoly_degree_si(&x->function->num, atom, field->ring) -
           fmpz_mpoly_degree_si(&x->function->den, atom, field->ring);
}

/* Takes over the prime, unless it is known already. */
static void add_prime(dc_divisor *divisor, dc_scalar *prime, const dc_field *field)
{
    bool known = prime->function == NULL;
    for (slong k = 0; k < divisor->count && !known; k++)
        known = fmpz_mpoly_q_equal(divisor->primes[k].function, prime->function, field->ring);
    if (known)
        dc_scalar_clear(prime, field);
    else
        *dc_append(divisor->primes, divisor->count) = *prime;
}

static void add_factors(dc_divisor *divisor, const fmpz_mpoly_t p, const dc_field *field)
{
    /* Most denominators are products of the few primes that are known already. */
    fmpz_mpoly_t rest, quotient;
    fmpz_mpoly_init(rest, field->ring);
    fmpz_mpoly_init(quotient, field->ring);
    fmpz_mpoly_set(rest, p, field->ring);
    for (slong k = 0; k < divisor->count; k++) {
        const fmpz_mpoly_struct *known = &divisor->primes[k].function->num;
        while (!fmpz_mpoly_is_fmpz(known, field->ring) &&
               fmpz_mpoly_divides(quotient, rest, known, field->ring))
            fmpz_mpoly_swap(rest, quotient, field->ring);
    }
    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_factor_init(factors, field->ring);
    if (!fmpz_mpoly_is_fmpz(rest, field->ring)) {
        bool factored = fmpz_mpoly_factor(factors, rest, field->ring);
        for (slong k = 0; k < (factored ? factors->num : 1); k++) {
            dc_scalar prime;
            dc_scalar_init(&prime);
            set_polynomial(&prime, factored ? factors->poly + k : rest, field);
            add_prime(divisor, &prime, field);
        }
    }
    fmpz_mpoly_factor_clear(factors, field->ring);
    fmpz_mpoly_clear(rest, field->ring);
    fmpz_mpoly_clear(quotient, field->ring);
}

/* Adds the primes of the numerator (side 1) or the denominator (side -1). */
static void add_side(dc_divisor *divisor, const dc_scalar *x, int side, const dc_field *field)
{
    if (x->function == NULL || field->is_constant)
        return;
    add_factors(divisor, side > 0 ? &x->function->num : &x->function->den, field);
    for (slong i = 0; i < field->atom_count; i++) {
        if (field->atoms[i].kind != DC_ATOM_ANGLE || side * dc_scalar_degree(x, i, field) >= 0)
            continue;
        dc_scalar prime;
        dc_scalar_init(&prime);
        dc_scalar_set_atom(&prime, i, field);
        fmpz_mpoly_q_inv(prime.function, prime.function, field->ring);
        add_prime(divisor, &prime, field);
    }
}

void dc_divisor_add_poles(dc_divisor *divisor, const dc_scalar *x, const dc_field *field)
{
    add_side(divisor, x, -1, field);
}

void dc_divisor_add_zeros(dc_divisor *divisor, const dc_scalar *x, const dc_field *field)
{
    add_side(divisor, x, 1, field);
}

void dc_divisor_clear(dc_divisor *divisor, const dc_field *field)
{
    for (slong k = 0; k < divisor->count; k++)
        dc_scalar_clear(&divisor->primes[k], field);
    flint_free(divisor->primes);
    *divisor = (dc_divisor){0};
}

/* The gcd of the numerators over the lcm of the denominators. */
static void plain_content(dc_scalar *content, const dc_scalar *const *x, slong count,
                          const dc_field *field)
{
    fmpz_mpoly_q_t all, one;
    fmpz_mpoly_t common;
    fmpz_mpoly_q_init(all, field->ring);
    fmpz_mpoly_q_init(one, field->ring);
    fmpz_mpoly_init(common, field->ring);
    for (slong k = 0; k < count; k++) {
        if (x[k]->function == NULL)
            fmpz_mpoly_q_set_fmpq(one, &x[k]->number, field->ring);
        else
            fmpz_mpoly_q_set(one, x[k]->function, field->ring);
        /* If FLINT finds no gcd, 1 will do. */
        if (!fmpz_mpoly_gcd(&all->num, &all->num, &one->num, field->ring))
            fmpz_mpoly_one(&all->num, field->ring);
        if (fmpz_mpoly_gcd(common, &all->den, &one->den, field->ring))
            fmpz_mpoly_divides(&one->den, &one->den, common, field->ring);
        fmpz_mpoly_mul(&all->den, &all->den, &one->den, field->ring);
    }
    fmpz_mpoly_q_canonicalise(all, field->ring);
    dc_scalar_take(content, all, field);
    fmpz_mpoly_q_clear(all, field->ring);
    fmpz_mpoly_q_clear(one, field->ring);
    fmpz_mpoly_clear(common, field->ring);
}

/* Multiplies the content by the power of 1 + u^2 that leaves the quotients finite at
   infinite u, and not all zero there if that can be. */
static void balance_angle(dc_scalar *content, const dc_scalar *const *x, slong count, slong atom,
                          const dc_field *field)
{
    slong wanted = WORD_MIN;
    for (slong k = 0; k < count; k++)
        wanted = FLINT_MAX(wanted, dc_scalar_degree(x[k], atom, field));
    dc_scalar square, number;
    dc_scalar_init(&square);
    dc_scalar_init(&number);
    dc_scalar_set_atom(&square, atom, field);
    dc_scalar_mul(&square, &square, &square, field);
    dc_scalar_set_si(&number, 1, field);
    dc_scalar_add(&square, &square, &number, field);
    for (slong degree = dc_scalar_degree(content, atom, field); degree < wanted; degree += 2)
        dc_scalar_mul(content, content, &square, field);
    dc_scalar_clear(&square, field);
    dc_scalar_clear(&number, field);
}

void dc_scalars_content(dc_scalar *content, const dc_scalar *const *x, slong count,
                        const dc_field *field)
{
    bool numbers = true;
    for (slong k = 0; k < count; k++)
        numbers = numbers && x[k]->function == NULL;
    dc_scalar_set_si(content, 0, field);
    if (numbers) {
        for (slong k = 0; k < count; k++)
            fmpq_gcd(&content->number, &content->number, &x[k]->number);
        return;
    }
    plain_content(content, x, count, field);
    for (slong i = 0; i < field->atom_count; i++)
        if (field->atoms[i].kind == DC_ATOM_ANGLE)
            balance_angle(content, x, count, i, field);
}
