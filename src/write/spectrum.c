#include "write/spectrum.h"

#include "base/decimal.h"

enum {
    SHORT_RADICAL_BITS = 30 /* of the coefficients, so that the discriminant fits a word */
};

static json_t *factor_json(const dc_eigenfactor *item)
{
    json_t *coefficients = json_array(), *roots = json_array();
    slong degree = fmpq_poly_degree(item->factor);
    fmpq_t c;
    fmpq_init(c);
    for (slong i = 0; i <= degree; i++) {
        fmpq_poly_get_coeff_fmpq(c, item->factor, i);
        json_array_append_new(coefficients, dc_json_rational(c));
    }
    fmpq_clear(c);
    for (slong i = 0; i < degree; i++)
        json_array_append_new(
            roots, json_pack("{soso}", "re", dc_json_enclosure(acb_realref(item->roots + i)), "im",
                             dc_json_enclosure(acb_imagref(item->roots + i))));
    return json_pack("{sososo}", "factor", coefficients, "blocks",
                     dc_json_integers(item->blocks.items, item->blocks.count), "roots", roots);
}

json_t *dc_spectrum_json(const dc_spectrum *spectrum)
{
    json_t *array = json_array();
    for (slong i = 0; i < spectrum->count; i++)
        json_array_append_new(array, factor_json(&spectrum->items[i]));
    return array;
}

static void add_sign(dc_text *text, bool negative, bool first)
{
    if (first)
        dc_text_add(text, negative ? "-" : "");
    else
        dc_text_add(text, negative ? " - " : " + ");
}

void dc_text_polynomial(dc_text *text, const fmpq_poly_t p, const char *variable)
{
    slong degree = fmpq_poly_degree(p);
    fmpq_t c;
    fmpq_init(c);
    dc_text_add(text, degree < 0 ? "0" : "");
    for (slong i = degree; i >= 0; i--) {
        fmpq_poly_get_coeff_fmpq(c, p, i);
        if (fmpq_is_zero(c))
            continue;
        add_sign(text, fmpq_sgn(c) < 0, i == degree);
        fmpq_abs(c, c);
        if (i == 0 || !fmpq_is_one(c)) {
            dc_text_number(text, c);
            dc_text_add(text, i > 0 ? "*" : "");
        }
        dc_text_add(text, i > 0 ? variable : "");
        if (i > 1)
            dc_text_printf(text, "^%ld", i);
    }
    fmpq_clear(c);
}

bool dc_roots_are_exact(const dc_eigenfactor *factor)
{
    slong degree = fmpq_poly_degree(factor->factor);
    return degree == 1 || (degree == 2 && FLINT_ABS(_fmpz_vec_max_bits(factor->factor->coeffs,
                                                                       3)) <= SHORT_RADICAL_BITS);
}

/* Divides n by its largest square factor, and returns that factor's root. */
static ulong extract_square(ulong *n)
{
    n_factor_t primes;
    n_factor_init(&primes);
    n_factor(&primes, *n, 1);
    ulong root = 1;
    for (int i = 0; i < primes.num; i++)
        root *= n_pow(primes.p[i], (ulong)primes.exp[i] / 2);
    *n /= root * root;
    return root;
}

/* The roots of a s^2 + b s + c, with a > 0, are (-b +- sqrt(b^2 - 4ac)) / 2a. */
static void add_radical(dc_text *text, const dc_eigenfactor *factor, slong root)
{
    const fmpz *p = factor->factor->coeffs;
    slong a = fmpz_get_si(p + 2), b = fmpz_get_si(p + 1), c = fmpz_get_si(p);
    slong discriminant = b * b - 4 * a * c;
    ulong radicand = (ulong)FLINT_ABS(discriminant);
    bool complex_pair = discriminant < 0;
    fmpq_t x;
    fmpq_init(x);
    fmpq_set_si(x, -b, (ulong)(2 * a));
    if (b != 0)
        dc_text_fmpq(text, x);
    add_sign(text, complex_pair ? arb_is_negative(acb_imagref(factor->roots + root)) : root == 0,
             b == 0);
    fmpq_set_si(x, (slong)extract_square(&radicand), (ulong)(2 * a));
    if (radicand > 1) {
        if (!fmpz_is_one(fmpq_numref(x)))
            dc_text_printf(text, "%ld*", fmpz_get_si(fmpq_numref(x)));
        dc_text_printf(text, "sqrt(%lu)", radicand);
        if (!fmpz_is_one(fmpq_denref(x)))
            dc_text_printf(text, "/%ld", fmpz_get_si(fmpq_denref(x)));
    } else if (!fmpq_is_one(x)) {
        dc_text_fmpq(text, x);
    }
    if (complex_pair)
        dc_text_add(text, radicand > 1 || !fmpq_is_one(x) ? "*i" : "i");
    fmpq_clear(x);
}

static void add_digits(dc_text *text, const acb_t z, slong digits)
{
    bool real = arb_is_zero(acb_imagref(z)), imaginary = !real && arb_is_zero(acb_realref(z));
    if (!imaginary)
        dc_text_ball(text, acb_realref(z), digits);
    if (real)
        return;
    bool negative = arb_is_negative(acb_imagref(z));
    arb_t size;
    arb_init(size);
    arb_set(size, acb_imagref(z));
    if (negative)
        arb_neg(size, size);
    add_sign(text, negative, imaginary);
    dc_text_ball(text, size, digits);
    dc_text_add(text, "*i");
    arb_clear(size);
}

void dc_text_root(dc_text *text, const dc_eigenfactor *factor, slong root, slong digits)
{
    if (fmpq_poly_degree(factor->factor) == 1) {
        fmpq_t value;
        fmpq_init(value);
        fmpq_poly_get_coeff_fmpq(value, factor->factor, 0);
        fmpq_neg(value, value);
        dc_text_number(text, value);
        fmpq_clear(value);
    } else if (dc_roots_are_exact(factor)) {
        add_radical(text, factor, root);
    } else {
        add_digits(text, factor->roots + root, digits);
    }
}
