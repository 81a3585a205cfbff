/* With B = V^-1 M V, an error's coordinates obey y' = T^-1 (B T - T') y = (K + T^-1 R) y, where
   R = B T - T' - T K for any T and K. These two are guessed as power series that make R small, with
   K zero between modes that are far apart. R is then enclosed. */
#include "solve/frame.h"

#include <math.h>

#include "base/memory.h"

enum {
    BASIS_ACCURACY = 8,   /* bits; M varies by more than that anyway */
    SMALL_TERM_BITS = 20, /* a term that changes the solution by less is bounded crudely */
    APART_BITS = 5,       /* modes are apart if their gap times the radius has this many bits */
    HARMLESS_BITS = 4,    /* a coupling times the radius that is this small needs no twist */
    ROUNDS = 2,           /* the second one takes in T' */
    GROWTH_PIECES = 4
};

/* A matrix polynomial in tau. */
typedef struct {
    acb_mat_struct *terms;
    slong length;
} series;

typedef struct {
    const dc_local_field *field;
    slong n, precision;
    series b, t, k;
    mag_ptr rest; /* what the series lacks of B */
    bool *apart;
} twist;

static series series_new(slong length, slong n)
{
    series s = {dc_new(acb_mat_struct, length), length};
    for (slong j = 0; j < length; j++)
        acb_mat_init(s.terms + j, n, n);
    return s;
}

static void series_clear(series *s)
{
    for (slong j = 0; j < s->length; j++)
        acb_mat_clear(s->terms + j);
    flint_free(s->terms);
    *s = (series){0};
}

static void get_coefficient(arb_mat_t matrix, const dc_local_field *field, slong power)
{
    for (slong i = 0; i < field->size; i++)
        for (slong j = 0; j < field->size; j++)
            arb_poly_get_coeff_arb(arb_mat_entry(matrix, i, j),
                                   &dc_local_entry(field, i, j)->polynomial, power);
}

/* About log2 of |x| times the radius. */
static double log_effect(const acb_t x, const twist *w)
{
    return dc_log_size(x) + (double)arf_abs_bound_lt_2exp_si(arb_midref(w->field->radius));
}

static void transform_matrix(twist *w, const dc_basis *basis)
{
    slong n = w->n, length = dc_local_length(w->field);
    slong small = -SMALL_TERM_BITS - arf_abs_bound_lt_2exp_si(arb_midref(w->field->radius));
    arb_mat_t coefficient;
    arb_mat_init(coefficient, n, n);
    mag_ptr rest = dc_bounds_new(n * n);
    for (slong e = 0; e < n * n; e++)
        mag_set(rest + e, &dc_taylor_result(w->field->taylor, e)->remainder);
    for (; length > 1; length--) {
        get_coefficient(coefficient, w->field, length - 1);
        if (!dc_bounds_absorb(rest, coefficient, small))
            break;
    }
    dc_bounds_add_product(w->rest, basis->inverse_sizes, rest, basis->vector_sizes, n);
    w->b = series_new(length, n);
    acb_mat_set(w->b.terms, basis->form);
    for (slong j = 1; j < length; j++) {
        get_coefficient(coefficient, w->field, j);
        dc_transform(w->b.terms + j, basis->inverse, coefficient, basis->vectors, w->precision);
    }
    dc_bounds_free(rest, n * n);
    arb_mat_clear(coefficient);
}

static void get_gap(acb_t gap, const twist *w, slong row, slong column)
{
    acb_sub(gap, acb_mat_entry(w->b.terms, column, column), acb_mat_entry(w->b.terms, row, row),
            w->precision);
}

/* Marks the modes that are apart, and returns the degree of T that their couplings call for. */
static slong choose_degree(twist *w)
{
    acb_t gap;
    acb_init(gap);
    double strongest = -INFINITY;
    for (slong e = 0, n = w->n; e < n * n; e++) {
        get_gap(gap, w, e / n, e % n);
        w->apart[e] = e / n != e % n && log_effect(gap, w) > APART_BITS;
        for (slong j = 1; j < w->b.length && w->apart[e]; j++)
            strongest = fmax(strongest, log_effect(acb_mat_entry(w->b.terms + j, e / n, e % n), w));
    }
    acb_clear(gap);
    if (strongest < -HARMLESS_BITS)
        return 0;
    return (slong)fmin(strongest / 2 + HARMLESS_BITS, (double)w->field->radau->degree);
}

/* Encloses coefficient j of R. */
static void residual_term(acb_mat_t r, const twist *w, slong j)
{
    acb_mat_t product;
    acb_mat_init(product, w->n, w->n);
    acb_mat_zero(r);
    if (j + 1 < w->t.length) {
        acb_mat_scalar_mul_si(r, w->t.terms + j + 1, -(j + 1), w->precision);
        acb_mat_scalar_div_arb(r, r, w->field->radius, w->precision);
    }
    for (slong i = 0; i <= j && i < w->t.length; i++) {
        if (j - i < w->b.length) {
            acb_mat_mul(product, w->b.terms + j - i, w->t.terms + i, w->precision);
            acb_mat_add(r, r, product, w->precision);
        }
        if (j - i < w->k.length) {
            acb_mat_mul(product, w->t.terms + i, w->k.terms + j - i, w->precision);
            acb_mat_sub(r, r, product, w->precision);
        }
    }
    acb_mat_clear(product);
}

/* Removes each term of R in turn: by T between modes that are apart, else by K. */
static void guess_twist(twist *w, slong degree)
{
    slong n = w->n;
    w->t = series_new(degree + 1, n);
    w->k = series_new(degree + 1, n);
    acb_mat_one(w->t.terms);
    acb_mat_t r;
    acb_t gap;
    acb_mat_init(r, n, n);
    acb_init(gap);
    for (slong turn = 0; turn < ROUNDS * (degree + 1); turn++) {
        slong j = turn % (degree + 1);
        residual_term(r, w, j);
        for (slong e = 0; e < n * n; e++) {
            acb_ptr change = acb_mat_entry(r, e / n, e % n);
            acb_ptr x = acb_mat_entry((w->apart[e] ? w->t : w->k).terms + j, e / n, e % n);
            get_gap(gap, w, e / n, e % n);
            if (w->apart[e])
                acb_div(change, change, gap, w->precision);
            acb_add(x, x, change, w->precision);
            acb_get_mid(x, x);
        }
    }
    acb_clear(gap);
    acb_mat_clear(r);
}

/* If |T - I| <= X and (I - X) v > 0 for some v > 0, then X has a spectral radius below 1, and
   |T^-1| <= (I - X)^-1 by Neumann's series. The row sums of that inverse serve as v. */
static bool bound_inverse(mag_ptr inverse, mag_srcptr x, slong n)
{
    arb_mat_t a;
    arb_t sum;
    arb_mat_init(a, n, n);
    arb_init(sum);
    for (slong e = 0; e < n * n; e++) {
        arb_ptr entry = arb_mat_entry(a, e / n, e % n);
        arf_set_mag(arb_midref(entry), x + e);
        arb_neg(entry, entry);
        arb_add_si(entry, entry, e / n == e % n, FLINT_BITS);
    }
    bool bounded = arb_mat_is_finite(a) && arb_mat_inv(a, a, 2 * FLINT_BITS);
    for (slong i = 0; i < n && bounded; i++) {
        arb_zero(sum);
        for (slong j = 0; j < n; j++) {
            arb_add(sum, sum, arb_mat_entry(a, i, j), FLINT_BITS);
            arb_get_mag(inverse + i * n + j, arb_mat_entry(a, i, j));
        }
        bounded = arb_is_positive(sum);
    }
    arb_clear(sum);
    arb_mat_clear(a);
    return bounded;
}

static bool enclose_end(dc_frame *frame, const twist *w, int end)
{
    acb_mat_struct *vectors = frame->vectors[end], *inverse = frame->inverse[end];
    acb_mat_zero(vectors);
    for (slong j = 0; j < w->t.length; j++)
        (end == DC_AT_START && j % 2 == 1 ? acb_mat_sub : acb_mat_add)(
            vectors, vectors, w->t.terms + j, w->precision);
    if (!acb_mat_inv(inverse, vectors, w->precision))
        return false;
    acb_mat_mul(vectors, frame->frozen.vectors, vectors, w->precision);
    acb_mat_mul(inverse, inverse, frame->frozen.inverse, w->precision);
    return true;
}

/* Fills in the frame but for its growth, and bounds T^-1 R. False if T may be singular. */
static bool verify_twist(dc_frame *frame, mag_ptr deviation, const twist *w)
{
    slong n = w->n;
    mag_ptr sizes = dc_bounds_new(2 * n * n), residual = sizes + n * n;
    acb_mat_t term;
    acb_mat_init(term, n, n);
    acb_mat_one(term);
    acb_mat_sub(term, w->t.terms, term, w->precision);
    for (slong j = 0; j < w->t.length; j++)
        dc_bounds_add_sizes(sizes, j == 0 ? term : w->t.terms + j);
    bool regular = bound_inverse(frame->untwist, sizes, n) && enclose_end(frame, w, DC_AT_START) &&
                   enclose_end(frame, w, DC_AT_END);
    if (regular) {
        for (slong i = 0; i < n; i++)
            mag_add_ui(sizes + i * n + i, sizes + i * n + i, 1);
        dc_bounds_addmul(frame->reach, frame->frozen.vector_sizes, sizes, n, n, n);
        dc_bounds_addmul(residual, w->rest, sizes, n, n, n);
        for (slong j = FLINT_MAX(w->b.length, w->k.length) + w->t.length - 2; j >= 0; j--) {
            residual_term(term, w, j);
            dc_bounds_add_sizes(residual, term);
        }
        dc_bounds_addmul(deviation, frame->untwist, residual, n, n, n);
    }
    acb_mat_clear(term);
    dc_bounds_free(sizes, 2 * n * n);
    return regular;
}

/* T = I and K = B. */
static void keep_still(dc_frame *frame, mag_ptr deviation, const twist *w)
{
    slong n = w->n;
    for (int end = DC_AT_START; end <= DC_AT_END; end++) {
        acb_mat_set(frame->vectors[end], frame->frozen.vectors);
        acb_mat_set(frame->inverse[end], frame->frozen.inverse);
    }
    dc_bounds_set(frame->reach, frame->frozen.vector_sizes, n * n);
    for (slong e = 0; e < n * n; e++)
        mag_set_ui(frame->untwist + e, e / n == e % n);
    dc_bounds_set(deviation, w->rest, n * n);
}

/* The growth for a matrix within `sizes` of K, which this overwrites. Only the upper end of a rate
   matters, so a negative multiple of an even power of tau adds nothing to it. */
static void bound_growth(dc_growth *growth, mag_ptr sizes, const series *k, slong n)
{
    dc_growth_init(growth, n, GROWTH_PIECES);
    for (slong e = 0; e < n * n; e++) {
        slong row = e / n, column = e % n;
        if (row == column)
            arb_set(growth->rates + row, acb_realref(acb_mat_entry(k->terms, row, row)));
        for (slong j = 0; j < k->length; j++) {
            acb_srcptr x = acb_mat_entry(k->terms + j, row, column);
            if (row != column)
                dc_bound_add_acb(sizes + e, x);
            else if (j % 2 == 1 || (j > 0 && !arb_is_negative(acb_realref(x))))
                arb_add_error(growth->rates + row, acb_realref(x));
        }
        if (row == column)
            arb_add_error_mag(growth->rates + row, sizes + e);
        else if (!mag_is_zero(sizes + e))
            dc_growth_couple(growth, row, column, sizes + e);
    }
}

static void follow_modes(dc_frame *frame, const dc_local_field *field)
{
    slong n = field->size;
    twist w = {.field = field, .n = n, .precision = field->radau->precision};
    w.rest = dc_bounds_new(n * n);
    w.apart = dc_new(bool, n *n);
    mag_ptr deviation = dc_bounds_new(n * n);
    transform_matrix(&w, &frame->frozen);
    slong degree = choose_degree(&w);
    if (degree > 0)
        guess_twist(&w, degree);
    bool twisted = degree > 0 && verify_twist(frame, deviation, &w);
    if (!twisted)
        keep_still(frame, deviation, &w);
    bound_growth(&frame->growth, deviation, twisted ? &w.k : &w.b, n);
    series_clear(&w.b);
    series_clear(&w.t);
    series_clear(&w.k);
    flint_free(w.apart);
    dc_bounds_free(w.rest, n * n);
    dc_bounds_free(deviation, n * n);
}

dc_status dc_frame_init(dc_frame *frame, const dc_local_field *field, dc_context *context)
{
    slong n = field->size;
    for (int end = DC_AT_START; end <= DC_AT_END; end++) {
        acb_mat_init(frame->vectors[end], n, n);
        acb_mat_init(frame->inverse[end], n, n);
    }
    frame->reach = dc_bounds_new(n * n);
    frame->untwist = dc_bounds_new(n * n);
    arb_mat_t middle;
    arb_mat_init(middle, n, n);
    get_coefficient(middle, field, 0);
    dc_basis_request request = {field->radius, BASIS_ACCURACY, true, field->radau->precision};
    dc_status status = dc_basis_init(&frame->frozen, middle, &request, context);
    arb_mat_clear(middle);
    follow_modes(frame, field);
    return status;
}

void dc_frame_clear(dc_frame *frame)
{
    slong n = frame->growth.size;
    for (int end = DC_AT_START; end <= DC_AT_END; end++) {
        acb_mat_clear(frame->vectors[end]);
        acb_mat_clear(frame->inverse[end]);
    }
    dc_bounds_free(frame->reach, n * n);
    dc_bounds_free(frame->untwist, n * n);
    dc_growth_clear(&frame->growth);
    dc_basis_clear(&frame->frozen);
}
