/* The characteristic polynomial is guessed from its residues, since the a-priori bound on it is n
   times too long for a matrix such as inverse(E) A. Each factor is then proved on its own. */
#include "pencil/spectrum.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    ROOT_BITS = 80,
    PRIME_BITS = FLINT_BITS - 5
};

static const char task[] = "finding the eigenvalues";

/* The matrix is numerator / denominator. The guess holds its characteristic polynomial's
   coefficients modulo the product of the primes so far. */
typedef struct {
    fmpz_mat_t numerator;
    fmpz_t denominator;
    slong order;
    ulong prime;
    fmpz_poly_t residues;
    fmpz_t modulus;
    flint_rand_t random;
} search;

void dc_spectrum_clear(dc_spectrum *spectrum)
{
    for (slong i = 0; i < spectrum->count; i++) {
        dc_eigenfactor *item = &spectrum->items[i];
        _acb_vec_clear(item->roots, fmpq_poly_degree(item->factor));
        flint_free(item->blocks.items);
        fmpq_poly_clear(item->factor);
    }
    flint_free(spectrum->items);
    *spectrum = (dc_spectrum){0};
}

/* Initialises image to the matrix modulo the next prime that divides neither its denominator nor
   the given number. */
static void next_image(nmod_mat_t image, search *s, const fmpz_t avoided)
{
    do
        s->prime = n_nextprime(s->prime, 1);
    while (fmpz_fdiv_ui(s->denominator, s->prime) == 0 || fmpz_fdiv_ui(avoided, s->prime) == 0);
    nmod_mat_init(image, s->order, s->order, s->prime);
    fmpz_mat_get_nmod_mat(image, s->numerator);
    nmod_mat_scalar_mul(image, image, n_invmod(fmpz_fdiv_ui(s->denominator, s->prime), s->prime));
}

/* Takes one more prime into the residues, and tells whether the guess agrees with it. */
static bool add_prime(search *s, const fmpq_poly_t guess)
{
    nmod_mat_t image;
    nmod_poly_t found, expected;
    next_image(image, s, fmpq_poly_denref(guess));
    nmod_poly_init(found, s->prime);
    nmod_poly_init(expected, s->prime);
    nmod_mat_charpoly(found, image);
    fmpq_poly_get_nmod_poly(expected, guess);
    bool agrees = nmod_poly_equal(found, expected);
    fmpz_poly_CRT_ui(s->residues, s->residues, s->modulus, found, 0);
    fmpz_mul_ui(s->modulus, s->modulus, s->prime);
    nmod_poly_clear(found);
    nmod_poly_clear(expected);
    nmod_mat_clear(image);
    return agrees;
}

/* Leaves guess zero unless every coefficient has a fraction that is clearly short enough. */
static void reconstruct(fmpq_poly_t guess, const search *s)
{
    fmpq_t coefficient;
    fmpq_init(coefficient);
    fmpq_poly_zero(guess);
    for (slong i = 0; i <= s->order; i++) {
        if (!fmpq_reconstruct_fmpz(coefficient, s->residues->coeffs + i, s->modulus) ||
            2 * fmpq_height_bits(coefficient) + 16 > fmpz_bits(s->modulus)) {
            fmpq_poly_zero(guess);
            break;
        }
        fmpq_poly_set_coeff_fmpq(guess, i, coefficient);
    }
    fmpq_clear(coefficient);
}

static dc_status guess_polynomial(fmpq_poly_t guess, search *s, dc_context *context)
{
    fmpq_poly_zero(guess);
    for (ulong next = 0; !add_prime(s, guess);) {
        dc_status status = dc_progress(context, task, -1);
        if (status != DC_OK)
            return status;
        if (fmpz_bits(s->modulus) >= next) {
            reconstruct(guess, s);
            next = fmpz_bits(s->modulus) * 5 / 4;
        }
    }
    return DC_OK;
}

/* Initialises value to a non-zero multiple of p(matrix) v. If p is the characteristic polynomial,
   Horner's partial sums are coefficients of adj(sI - matrix) v, and so stay short. */
static void evaluate(fmpz_mat_t value, const search *s, const fmpz_poly_t p, const fmpz_mat_t v)
{
    fmpz_t scale, common;
    fmpz_init_set_ui(scale, 1);
    fmpz_init(common);
    fmpz_mat_init_set(value, v);
    fmpz_mat_scalar_mul_fmpz(value, value, fmpz_poly_lead(p));
    for (slong i = fmpz_poly_degree(p) - 1; i >= 0; i--) {
        fmpz_mat_mul(value, s->numerator, value);
        fmpz_mul(scale, scale, s->denominator);
        fmpz_mul(common, scale, p->coeffs + i);
        fmpz_mat_scalar_addmul_fmpz(value, v, common);
        fmpz_mat_content(common, value);
        fmpz_gcd(common, common, scale);
        fmpz_mat_scalar_divexact_fmpz(value, value, common);
        fmpz_divexact(scale, scale, common);
    }
    fmpz_clear(scale);
    fmpz_clear(common);
}

/* Initialises rows to v, matrix v, matrix^2 v, .. modulo a prime. */
static void krylov_rows(nmod_mat_t rows, search *s, const fmpz_mat_t v)
{
    slong n = s->order;
    nmod_mat_t image, power;
    next_image(image, s, s->denominator);
    nmod_mat_init(rows, n, n, s->prime);
    nmod_mat_init(power, n, 1, s->prime);
    fmpz_mat_get_nmod_mat(power, v);
    for (slong k = 0; k < n; k++) {
        for (slong j = 0; j < n; j++)
            nmod_mat_entry(rows, k, j) = nmod_mat_entry(power, j, 0);
        nmod_mat_mul(power, image, power);
    }
    nmod_mat_clear(image);
    nmod_mat_clear(power);
}

/* Whether a residue shows that (p / factor)(matrix) v is not zero. */
static bool cofactor_survives(const nmod_mat_t krylov, const fmpz_poly_t p,
                              const fmpz_poly_t factor)
{
    slong n = nmod_mat_ncols(krylov);
    fmpz_poly_t cofactor;
    fmpz_poly_init(cofactor);
    fmpz_poly_div(cofactor, p, factor);
    ulong *sum = dc_new(ulong, n);
    for (slong k = 0; k < fmpz_poly_length(cofactor); k++)
        _nmod_vec_scalar_addmul_nmod(sum, &nmod_mat_entry(krylov, k, 0), n,
                                     fmpz_fdiv_ui(cofactor->coeffs + k, krylov->mod.n),
                                     krylov->mod);
    bool survives = !_nmod_vec_is_zero(sum, n);
    flint_free(sum);
    fmpz_poly_clear(cofactor);
    return survives;
}

/* If p(matrix) v = 0 but (p / f)(matrix) v is not, the irreducible f divides the minimal
   polynomial. Tells whether a random v proves this for each simple factor. */
static bool prove_simple_factors(search *s, const fmpz_poly_t p, const fmpz_poly_factor_t factors)
{
    fmpz_mat_t v, value;
    nmod_mat_t krylov;
    fmpz_mat_init(v, s->order, 1);
    for (slong i = 0; i < s->order; i++)
        fmpz_set_ui(fmpz_mat_entry(v, i, 0), n_randint(s->random, 1 << 30));
    evaluate(value, s, p, v);
    krylov_rows(krylov, s, v);
    bool proved = fmpz_mat_is_zero(value);
    for (slong i = 0; proved && i < factors->num; i++)
        proved = factors->exp[i] > 1 || cofactor_survives(krylov, p, factors->p + i);
    nmod_mat_clear(krylov);
    fmpz_mat_clear(v);
    fmpz_mat_clear(value);
    return proved;
}

/* Replaces the independent rows of span by a basis of the row space of span * step. */
static void shrink_span(fmpz_mat_t span, const fmpz_mat_t step)
{
    slong n = fmpz_mat_ncols(span);
    fmpz_mat_t product;
    fmpz_t common;
    fmpz_init(common);
    fmpz_mat_init(product, fmpz_mat_nrows(span), n);
    fmpz_mat_mul(product, span, step);
    slong rank = fmpz_mat_rref(product, common, product);
    fmpz_mat_clear(span);
    fmpz_mat_init(span, rank, n);
    for (slong i = 0; i < rank; i++) {
        _fmpz_vec_content(common, fmpz_mat_entry(product, i, 0), n);
        _fmpz_vec_scalar_divexact_fmpz(fmpz_mat_entry(span, i, 0), fmpz_mat_entry(product, i, 0), n,
                                       common);
    }
    fmpz_mat_clear(product);
    fmpz_clear(common);
}

/* The rank of f(matrix)^k falls by deg f for each block of size k or more. Goes on until the
   blocks fill the multiplicity, or the rank stands still; total is what they fill. */
static dc_status find_blocks(dc_sizes *blocks, slong *total, const search *s, const fmpz_poly_t f,
                             slong multiplicity, dc_context *context)
{
    fmpz_mat_t span, step;
    fmpz_mat_init(span, s->order, s->order);
    fmpz_mat_one(span);
    evaluate(step, s, f, span);
    dc_status status = DC_OK;
    *total = 0;
    for (slong growing = 1; status == DC_OK && growing > 0 && *total < multiplicity;) {
        slong before = fmpz_mat_nrows(span);
        shrink_span(span, step);
        growing = (before - fmpz_mat_nrows(span)) / fmpz_poly_degree(f);
        while (blocks->count < growing)
            *dc_append(blocks->items, blocks->count) = 0;
        for (slong i = 0; i < growing; i++)
            blocks->items[i]++;
        *total += growing;
        status = dc_progress(context, task, -1);
    }
    fmpz_mat_clear(span);
    fmpz_mat_clear(step);
    return status;
}

/* Each factor is proved to have at least its guessed multiplicity. Their degrees add up to the
   order, so none has more. */
static dc_status prove_guess(dc_spectrum *spectrum, bool *proved, search *s,
                             const fmpq_poly_t guess, dc_context *context)
{
    fmpz_poly_t p;
    fmpz_poly_factor_t factors;
    fmpz_poly_init(p);
    fmpz_poly_factor_init(factors);
    fmpq_poly_get_numerator(p, guess);
    fmpz_poly_factor(factors, p);
    *proved = prove_simple_factors(s, p, factors);
    dc_status status = DC_OK;
    for (slong i = 0; status == DC_OK && *proved && i < factors->num; i++) {
        dc_eigenfactor *item = dc_append(spectrum->items, spectrum->count);
        fmpq_poly_init(item->factor);
        fmpq_poly_set_fmpz_poly(item->factor, factors->p + i);
        fmpq_poly_make_monic(item->factor, item->factor);
        item->roots = _acb_vec_init(fmpq_poly_degree(item->factor));
        slong total = 1;
        if (factors->exp[i] == 1)
            *dc_append(item->blocks.items, item->blocks.count) = 1;
        else
            status =
                find_blocks(&item->blocks, &total, s, factors->p + i, factors->exp[i], context);
        *proved = total == factors->exp[i];
    }
    fmpz_poly_factor_clear(factors);
    fmpz_poly_clear(p);
    return status;
}

/* The roots of an even polynomial are symmetric about the imaginary axis. So if the mirror image of
   a ball meets no other ball, the root in it is its own image. */
static void find_imaginary_roots(acb_ptr roots, const fmpz_poly_t p)
{
    slong degree = fmpz_poly_degree(p);
    for (slong k = 1; k <= degree; k += 2)
        if (!fmpz_is_zero(p->coeffs + k))
            return;
    acb_t image;
    acb_init(image);
    for (slong i = 0; i < degree; i++) {
        acb_conj(image, roots + i);
        acb_neg(image, image);
        bool alone = true;
        for (slong j = 0; alone && j < degree; j++)
            alone = j == i || !acb_overlaps(image, roots + j);
        if (alone)
            arb_zero(acb_realref(roots + i));
    }
    acb_clear(image);
}

/* Arb's iteration starts near the unit circle, so the roots' geometric mean is moved there. */
static void enclose_roots(dc_eigenfactor *item)
{
    slong degree = fmpq_poly_degree(item->factor);
    fmpz_poly_t p;
    fmpz_poly_init(p);
    fmpq_poly_get_numerator(p, item->factor);
    slong shift = ((slong)fmpz_bits(p->coeffs) - (slong)fmpz_bits(p->coeffs + degree)) / degree;
    _fmpz_poly_scale_2exp(p->coeffs, degree + 1, shift);
    arb_fmpz_poly_complex_roots(item->roots, p, 0, ROOT_BITS);
    find_imaginary_roots(item->roots, p);
    for (slong i = 0; i < degree; i++)
        acb_mul_2exp_si(item->roots + i, item->roots + i, shift);
    fmpz_poly_clear(p);
}

static int compare_factors(const void *first, const void *second)
{
    const fmpq_poly_struct *p = ((const dc_eigenfactor *)first)->factor;
    const fmpq_poly_struct *q = ((const dc_eigenfactor *)second)->factor;
    int order = (p->length > q->length) - (p->length < q->length);
    fmpq_t x, y;
    fmpq_init(x);
    fmpq_init(y);
    for (slong i = 0; order == 0 && i < p->length; i++) {
        fmpq_poly_get_coeff_fmpq(x, p, i);
        fmpq_poly_get_coeff_fmpq(y, q, i);
        order = fmpq_cmp(x, y);
    }
    fmpq_clear(x);
    fmpq_clear(y);
    return order;
}

static dc_status find_factors(dc_spectrum *spectrum, const fmpq_mat_t matrix, dc_context *context)
{
    search s = {.order = fmpq_mat_nrows(matrix), .prime = UWORD(1) << PRIME_BITS};
    fmpq_poly_t guess;
    fmpq_poly_init(guess);
    fmpz_mat_init(s.numerator, s.order, s.order);
    fmpz_init(s.denominator);
    fmpz_poly_init(s.residues);
    fmpz_init_set_ui(s.modulus, 1);
    flint_rand_init(s.random);
    fmpq_mat_get_fmpz_mat_matwise(s.numerator, s.denominator, matrix);
    dc_status status = DC_OK;
    for (bool proved = false; status == DC_OK && !proved;) {
        dc_spectrum_clear(spectrum);
        status = guess_polynomial(guess, &s, context);
        if (status == DC_OK)
            status = prove_guess(spectrum, &proved, &s, guess, context);
    }
    flint_rand_clear(s.random);
    fmpz_clear(s.modulus);
    fmpz_poly_clear(s.residues);
    fmpz_clear(s.denominator);
    fmpz_mat_clear(s.numerator);
    fmpq_poly_clear(guess);
    return status;
}

dc_status dc_spectrum_find(dc_spectrum *spectrum, const fmpq_mat_t matrix, dc_context *context)
{
    dc_spectrum_clear(spectrum);
    if (fmpq_mat_nrows(matrix) == 0)
        return DC_OK;
    dc_status status = find_factors(spectrum, matrix, context);
    for (slong i = 0; status == DC_OK && i < spectrum->count; i++) {
        enclose_roots(&spectrum->items[i]);
        status = dc_progress(context, task, -1);
    }
    if (status == DC_OK)
        qsort(spectrum->items, (size_t)spectrum->count, sizeof *spectrum->items, compare_factors);
    else
        dc_spectrum_clear(spectrum);
    return status;
}
