/* From a fraction of polynomials back to an expression.

   An angle's atom is u = s/c, for the sine s and cosine c of half the angle, and 1 + u^2 = 1/c^2.
   Numerator and denominator become coprime forms in s and c, whose degrees have the same parity.
   A form of even degree is a polynomial in the sine and cosine of the whole angle. */
#include "base/memory.h"
#include "expr/atoms.h"

enum {
    FACTORED_TERMS = 300 /* the longest polynomial in several atoms that is factored */
};

/* For n atoms, variable i is atom i or the sine of its angle, and variable n + i the cosine. */
typedef struct {
    const dc_field *field;
    slong n;
    fmpz_mpoly_ctx_t ring;
    bool *halved; /* by atom: whether these are of half the angle */
} display;

static void display_init(display *d, const dc_field *field)
{
    d->field = field;
    d->n = field->atom_count;
    d->halved = dc_new(bool, d->n);
    fmpz_mpoly_ctx_init(d->ring, 2 * d->n, ORD_LEX);
}

static void display_clear(display *d)
{
    flint_free(d->halved);
    fmpz_mpoly_ctx_clear(d->ring);
}

static bool is_angle(const display *d, slong i)
{
    return d->field->atoms[i].kind == DC_ATOM_ANGLE;
}

static void import(fmpz_mpoly_t result, const fmpz_mpoly_t p, const display *d)
{
    ulong *exponents = dc_new(ulong, 2 * d->n);
    fmpz_mpoly_zero(result, d->ring);
    for (slong k = 0; k < p->length; k++) {
        fmpz_mpoly_get_term_exp_ui(exponents, p, k, d->field->ring);
        fmpz_mpoly_push_term_fmpz_ui(result, p->coeffs + k, exponents, d->ring);
    }
    flint_free(exponents);
}

/* p = p (constant + scale * variable^power)^exponent */
static void multiply_binomial(fmpz_mpoly_t p, slong constant, slong scale, slong variable,
                              slong power, slong exponent, const display *d)
{
    fmpz_mpoly_t factor;
    fmpz_mpoly_init(factor, d->ring);
    fmpz_mpoly_gen(factor, variable, d->ring);
    fmpz_mpoly_pow_ui(factor, factor, power, d->ring);
    fmpz_mpoly_scalar_mul_si(factor, factor, scale, d->ring);
    fmpz_mpoly_add_si(factor, factor, constant, d->ring);
    fmpz_mpoly_pow_ui(factor, factor, exponent, d->ring);
    fmpz_mpoly_mul(p, p, factor, d->ring);
    fmpz_mpoly_clear(factor, d->ring);
}

/* Divides p by 1 + sign * variable^2 as often as possible, and returns how often. */
static slong remove_quadratic(fmpz_mpoly_t p, slong variable, int sign, const display *d)
{
    fmpz_mpoly_t factor, quotient;
    fmpz_mpoly_init(factor, d->ring);
    fmpz_mpoly_init(quotient, d->ring);
    fmpz_mpoly_one(factor, d->ring);
    multiply_binomial(factor, 1, sign, variable, 2, 1, d);
    slong count = 0;
    for (; p->length > 1 && fmpz_mpoly_divides(quotient, p, factor, d->ring); count++)
        fmpz_mpoly_swap(p, quotient, d->ring);
    fmpz_mpoly_clear(factor, d->ring);
    fmpz_mpoly_clear(quotient, d->ring);
    return count;
}

/* Replaces p(u) by c^degree p(s/c), times 2^(degree/2) if the degree is even. Then
   2 s^2 = 1 - cos, 2 c^2 = 1 + cos and 2 s c = sin. */
static void homogenise(fmpz_mpoly_t p, slong i, slong degree, display *d)
{
    slong cosine = d->n + i;
    fmpz_mpoly_univar_t by_power;
    fmpz_mpoly_univar_init(by_power, d->ring);
    fmpz_mpoly_to_univar(by_power, p, i, d->ring);
    fmpz_mpoly_zero(p, d->ring);
    d->halved[i] = degree % 2 != 0;
    for (slong k = 0; k < by_power->length; k++) {
        fmpz_mpoly_struct *term = by_power->coeffs + k;
        slong j = fmpz_get_si(by_power->exps + k);
        if (d->halved[i]) {
            multiply_binomial(term, 0, 1, i, 1, j, d);
            multiply_binomial(term, 0, 1, cosine, 1, degree - j, d);
        } else {
            multiply_binomial(term, 0, 1, i, 1, j % 2, d);
            multiply_binomial(term, 1, -1, cosine, 1, j / 2, d);
            multiply_binomial(term, 1, 1, cosine, 1, (degree - j) / 2, d);
        }
        fmpz_mpoly_add(p, p, term, d->ring);
    }
    fmpz_mpoly_univar_clear(by_power, d->ring);
}

/* Rewrites p with sin^2 in place of 1 - cos^2, where that is shorter. */
static void prefer_sines(fmpz_mpoly_t p, slong i, const display *d)
{
    slong cosine = d->n + i, squares = remove_quadratic(p, cosine, -1, d);
    fmpz_mpoly_univar_t by_power;
    fmpz_mpoly_t other;
    fmpz_mpoly_univar_init(by_power, d->ring);
    fmpz_mpoly_init(other, d->ring);
    fmpz_mpoly_to_univar(by_power, p, cosine, d->ring);
    slong lowest = fmpz_get_si(by_power->exps + by_power->length - 1);
    for (slong k = 0; k < by_power->length; k++) {
        slong j = fmpz_get_si(by_power->exps + k) - lowest;
        multiply_binomial(by_power->coeffs + k, 0, 1, cosine, 1, lowest + j % 2, d);
        multiply_binomial(by_power->coeffs + k, 1, -1, i, 2, j / 2, d);
        fmpz_mpoly_add(other, other, by_power->coeffs + k, d->ring);
    }
    if (other->length < p->length ||
        (other->length == p->length &&
         FLINT_ABS(fmpz_mpoly_max_bits(other)) < FLINT_ABS(fmpz_mpoly_max_bits(p))))
        fmpz_mpoly_swap(p, other, d->ring);
    multiply_binomial(p, 0, 1, i, 1, 2 * squares, d);
    fmpz_mpoly_univar_clear(by_power, d->ring);
    fmpz_mpoly_clear(other, d->ring);
}

/* Sets degrees to those of the forms that above and below become in angle i. */
static void balance(slong degrees[2], fmpz_mpoly_t above, fmpz_mpoly_t below, slong i,
                    const display *d)
{
    slong degree =
        FLINT_MAX(fmpz_mpoly_degree_si(above, i, d->ring), fmpz_mpoly_degree_si(below, i, d->ring));
    degrees[0] = degree - 2 * remove_quadratic(above, i, 1, d);
    degrees[1] = degree - 2 * remove_quadratic(below, i, 1, d);
}

/* The exponents may be negative. Exponentials are gathered into one, and so are square roots of
   numbers. */
static const dc_expr *monomial(const slong *exponents, const display *d)
{
    dc_pool *pool = d->field->pool;
    const dc_expr *result = dc_expr_si(pool, 1);
    const dc_expr *surd = result;
    dc_sum growth = {0};
    for (slong v = 0; v < 2 * d->n; v++) {
        slong i = v % d->n, exponent = exponents[v];
        const dc_atom *atom = &d->field->atoms[i];
        const dc_expr *base = atom->base;
        if (exponent == 0)
            continue;
        if (atom->kind == DC_ATOM_EXP) {
            dc_sum_add(&growth, dc_atom_argument(atom, exponent, 1, pool), NULL);
            continue;
        }
        if (dc_atom_is_surd(atom) && exponent == 1) {
            surd = dc_expr_mul(pool, surd, base);
            continue;
        }
        if (atom->kind == DC_ATOM_ANGLE) {
            base = dc_expr_call(pool, v == i ? DC_SIN : DC_COS,
                                dc_atom_argument(atom, 1, 1 + d->halved[i], pool));
        } else if (atom->kind == DC_ATOM_ROOT) {
            slong common = (slong)n_gcd(atom->divisor, FLINT_ABS(exponent));
            base = dc_expr_root(pool, base, atom->divisor / common);
            exponent /= common;
        }
        result =
            dc_expr_mul(pool, result, exponent == 1 ? base : dc_expr_pow(pool, base, exponent));
    }
    if (!fmpq_is_one(&surd->number))
        result = dc_expr_mul(pool, result, dc_expr_root(pool, surd, 2));
    if (growth.count == 0)
        return result;
    return dc_expr_mul(pool, result, dc_expr_call(pool, DC_EXP, dc_sum_take(&growth, pool)));
}

/* p times the monomial with the given exponents, if there are any, as a sum. */
static const dc_expr *expanded(const fmpz_mpoly_t p, const slong *shift, const display *d)
{
    slong *exponents = dc_new(slong, 2 * d->n);
    dc_sum sum = {0};
    for (slong k = p->length - 1; k >= 0; k--) {
        fmpz_mpoly_get_term_exp_si(exponents, p, k, d->ring);
        for (slong v = 0; shift != NULL && v < 2 * d->n; v++)
            exponents[v] += shift[v];
        dc_sum_add(&sum, monomial(exponents, d), &(fmpq){p->coeffs[k], 1});
    }
    flint_free(exponents);
    return dc_sum_take(&sum, d->field->pool);
}

/* Whether p was factored, and has a repeated factor other than a variable. */
static bool find_repeated_factors(fmpz_mpoly_factor_t factors, const fmpz_mpoly_t p,
                                  const display *d)
{
    if (p->length < 3 || p->length > FACTORED_TERMS ||
        !fmpz_mpoly_factor_squarefree(factors, p, d->ring))
        return false;
    bool repeated = false;
    for (slong k = 0; k < factors->num; k++)
        repeated = repeated || (factors->poly[k].length > 1 && !fmpz_is_one(factors->exp + k));
    return repeated;
}

/* As expanded, but with repeated factors as powers, which balls evaluate much more tightly. */
static const dc_expr *polynomial(const fmpz_mpoly_t p, const slong *shift, const display *d)
{
    dc_pool *pool = d->field->pool;
    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_factor_init(factors, d->ring);
    const dc_expr *result;
    if (find_repeated_factors(factors, p, d)) {
        result = shift == NULL ? dc_expr_si(pool, 1) : monomial(shift, d);
        result = dc_expr_scale(pool, result, &(fmpq){*factors->constant, 1});
        for (slong k = 0; k < factors->num; k++)
            result = dc_expr_mul(pool, result,
                                 dc_expr_pow(pool, expanded(factors->poly + k, NULL, d),
                                             fmpz_get_si(factors->exp + k)));
    } else {
        result = expanded(p, shift, d);
    }
    fmpz_mpoly_factor_clear(factors, d->ring);
    return result;
}

/* above / below. The exponentials that divide below move up, as exp(-t). */
static const dc_expr *quotient(fmpz_mpoly_t above, fmpz_mpoly_t below, const display *d)
{
    dc_pool *pool = d->field->pool;
    slong *shift = dc_new(slong, 2 * d->n);
    fmpz_mpoly_t common;
    fmpq_t scale;
    fmpz_mpoly_init(common, d->ring);
    fmpq_init(scale);
    fmpz_mpoly_term_content(common, below, d->ring);
    fmpz_mpoly_divides(below, below, common, d->ring);
    fmpz_mpoly_get_term_exp_si(shift, common, 0, d->ring);
    _fmpz_vec_content(fmpq_numref(scale), above->coeffs, above->length);
    fmpz_mpoly_scalar_divexact_fmpz(above, above, fmpq_numref(scale), d->ring);
    fmpq_div_fmpz(scale, scale, common->coeffs);
    for (slong v = 0; v < 2 * d->n; v++)
        shift[v] = -shift[v];

    slong *rest = dc_new(slong, 2 * d->n);
    for (slong v = 0; v < 2 * d->n; v++) {
        if (d->field->atoms[v % d->n].kind != DC_ATOM_EXP) {
            rest[v] = shift[v];
            shift[v] = 0;
        }
    }
    const dc_expr *result = dc_expr_mul(pool, polynomial(above, shift, d), monomial(rest, d));
    if (!fmpz_mpoly_is_one(below, d->ring))
        result = dc_expr_div(pool, result, polynomial(below, NULL, d));
    result = dc_expr_scale(pool, result, scale);
    flint_free(shift);
    flint_free(rest);
    fmpz_mpoly_clear(common, d->ring);
    fmpq_clear(scale);
    return result;
}

/* Sets f, in the display's ring, to x with the powers of its roots lowered. */
static void import_scalar(fmpz_mpoly_q_t f, const dc_scalar *x, const display *d)
{
    fmpz_mpoly_q_t reduced;
    fmpz_mpoly_q_init(reduced, d->field->ring);
    fmpz_mpoly_q_set(reduced, x->function, d->field->ring);
    dc_reduce_roots(reduced, d->field);
    import(&f->num, &reduced->num, d);
    import(&f->den, &reduced->den, d);
    fmpz_mpoly_q_clear(reduced, d->field->ring);
}

const dc_expr *dc_scalar_expr(const dc_scalar *x, const dc_field *field)
{
    if (x->function == NULL)
        return dc_expr_number(field->pool, &x->number);
    display d;
    display_init(&d, field);
    fmpz_mpoly_q_t f;
    fmpz_mpoly_q_init(f, d.ring);
    import_scalar(f, x, &d);
    fmpz_mpoly_struct *sides[] = {&f->num, &f->den};
    bool zero = fmpz_mpoly_q_is_zero(f, d.ring);
    for (slong i = 0; i < d.n && !zero; i++) {
        slong degrees[2];
        if (!is_angle(&d, i))
            continue;
        balance(degrees, &f->num, &f->den, i, &d);
        for (int k = 0; k < 2; k++) {
            homogenise(sides[k], i, degrees[k], &d);
            prefer_sines(sides[k], i, &d);
            if (!d.halved[i])
                multiply_binomial(sides[1 - k], 2, 0, i, 1, degrees[k] / 2, &d);
        }
    }
    const dc_expr *result = zero ? dc_expr_si(field->pool, 0) : quotient(&f->num, &f->den, &d);
    fmpz_mpoly_q_clear(f, d.ring);
    display_clear(&d);
    return result;
}

static void add_factor(dc_nodes *factors, fmpz_mpoly_t p, display *d)
{
    for (slong i = 0; i < d->n; i++)
        if (is_angle(d, i))
            homogenise(p, i, fmpz_mpoly_degree_si(p, i, d->ring), d);
    dc_nodes_add(factors, expanded(p, NULL, d));
}

void dc_scalar_factors(dc_nodes *factors, const dc_scalar *x, const dc_field *field)
{
    dc_pool *pool = field->pool;
    if (x->function == NULL) {
        dc_nodes_add(factors, dc_scalar_expr(x, field));
        return;
    }
    display d;
    display_init(&d, field);
    fmpz_mpoly_q_t f;
    fmpz_mpoly_factor_t found;
    fmpz_mpoly_q_init(f, d.ring);
    fmpz_mpoly_factor_init(found, d.ring);
    import_scalar(f, x, &d);
    for (slong i = 0; i < d.n; i++) {
        slong degrees[2];
        if (!is_angle(&d, i))
            continue;

        /* A form of higher degree than its polynomial vanishes where u is infinite. */
        balance(degrees, &f->num, &f->den, i, &d);
        if (degrees[0] > fmpz_mpoly_degree_si(&f->num, i, d.ring))
            dc_nodes_add(factors, dc_expr_call(pool, DC_COS,
                                               dc_atom_argument(&field->atoms[i], 1, 2, pool)));
    }
    bool is_short = f->num.length <= FACTORED_TERMS || d.n == 1;
    if (!fmpz_mpoly_is_fmpz(&f->num, d.ring) &&
        (is_short ? fmpz_mpoly_factor : fmpz_mpoly_factor_squarefree)(found, &f->num, d.ring)) {
        for (slong k = 0; k < found->num; k++)
            add_factor(factors, found->poly + k, &d);
    } else {
        add_factor(factors, &f->num, &d);
    }
    fmpz_mpoly_q_clear(f, d.ring);
    fmpz_mpoly_factor_clear(found, d.ring);
    display_clear(&d);
}
