/* In the Legendre basis, multiplying by a polynomial of degree d is a matrix with d diagonals on
   each side. So the collocation equations of polynomial coefficients are banded. */
#include "solve/collocate.h"

#include "solve/banded.h"

slong dc_local_length(const dc_local_field *field)
{
    slong length = 1;
    for (slong k = 0; k < field->size * field->size; k++)
        length = FLINT_MAX(length, dc_taylor_result(field->taylor, k)->polynomial.length);
    return length;
}

/* The interpolant of P_q m, for one entry m of M, from those for the two degrees before: Bonnet's
   recurrence, within the band where it is not zero. */
static void next_product(arb_ptr next, arb_srcptr last, arb_srcptr before, slong q, slong length,
                         const dc_radau *radau)
{
    slong s = radau->stages, precision = radau->precision;
    for (slong k = FLINT_MAX(q - length - 2, 0); k < FLINT_MIN(q + length, s); k++) {
        if (k <= q - length && q < s) {
            arb_zero(next + k);
        } else if (q == s) {
            arb_set(next + k, last + k);
        } else {
            dc_legendre_shifted(next + k, radau, last, s, k, true);
            arb_mul_si(next + k, next + k, 2 * q - 1, precision);
            arb_submul_si(next + k, before + k, q - 1, precision);
            arb_div_si(next + k, next + k, q, precision);
            mag_zero(arb_radref(next + k));
        }
    }
}

/* Enters entry (i, j) of M. Slope q adds P_(q+1) - P_(q-1) to p, where P_(-1) is -P_0. */
static void add_entry(dc_banded *a, arb_mat_t right, const arb_mat_t starts, slong i, slong j,
                      const dc_local_field *field)
{
    slong n = field->size, s = field->radau->stages, precision = field->radau->precision;
    arb_ptr space = _arb_vec_init(3 * s), last = space, before = space + s, next = space + 2 * s;
    slong length = dc_legendre_from_powers(
        last, field->radau, &dc_local_entry(field, i, j)->polynomial, field->radius, true);
    _arb_vec_neg(before, last, length);
    for (slong k = 0; k < length; k++)
        for (slong c = 0; c < arb_mat_ncols(starts); c++)
            arb_addmul(arb_mat_entry(right, k * n + i, c), last + k, arb_mat_entry(starts, j, c),
                       precision);
    for (slong q = 0; q < s && length > 0; q++) {
        next_product(next, last, before, q + 1, length, field->radau);
        for (slong k = FLINT_MAX(q - length, 0); k < FLINT_MIN(q + length + 1, s); k++) {
            arb_ptr entry = dc_banded_entry(a, k * n + i, q * n + j);
            arf_sub(arb_midref(entry), arb_midref(before + k), arb_midref(next + k), precision,
                    ARF_RND_DOWN);
        }
        arb_ptr oldest = before;
        before = last;
        last = next;
        next = oldest;
    }
    _arb_vec_clear(space, 3 * s);
}

bool dc_collocate(arb_mat_t slopes, const arb_mat_t starts, const dc_local_field *field)
{
    slong n = field->size, s = field->radau->stages, precision = field->radau->precision;
    dc_banded a;
    dc_banded_init(&a, n * s, n * (dc_local_length(field) + 1) - 1);
    arb_mat_zero(slopes);
    arb_ptr force = _arb_vec_init(s);
    for (slong i = 0; i < n; i++) {
        slong length = dc_legendre_from_powers(
            force, field->radau, &dc_local_force(field, i)->polynomial, field->radius, true);
        for (slong k = 0; k < length; k++)
            arb_swap(arb_mat_entry(slopes, k * n + i, 0), force + k);
        for (slong j = 0; j < n; j++)
            add_entry(&a, slopes, starts, i, j, field);
    }
    for (slong k = 0; k < a.size; k++)
        arb_add_si(dc_banded_entry(&a, k, k), dc_banded_entry(&a, k, k), k / n * 2 + 1, precision);
    bool solved = dc_banded_solve(slopes, &a, precision, n, dc_radau_rough(field->radau).precision);
    arb_mat_get_mid(slopes, slopes);
    _arb_vec_clear(force, s);
    dc_banded_clear(&a);
    return solved && arb_mat_is_finite(slopes);
}

void dc_collocation_polynomial(arb_ptr p, const arb_mat_t slopes, const arb_mat_t starts,
                               slong column, const dc_local_field *field)
{
    slong n = field->size, s = field->radau->stages;
    arb_ptr b = _arb_vec_init(s);
    for (slong i = 0; i < n; i++) {
        for (slong k = 0; k < s; k++)
            arb_set(b + k, arb_mat_entry(slopes, k * n + i, column));
        dc_radau_integrate(p + i * (s + 1), field->radau, arb_mat_entry(starts, i, column), b, 1);
    }
    _arb_vec_clear(b, s);
}

/* Row i of M p + g, without the remainders, by Horner's rule. Returns the length. */
static slong multiply_row(arb_ptr y, arb_srcptr p, slong i, bool forced,
                          const dc_local_field *field)
{
    const dc_radau *radau = field->radau;
    const arb_poly_struct *g = &dc_local_force(field, i)->polynomial;
    slong n = field->size, s = radau->stages, length = 0, powers = forced ? g->length : 0;
    for (slong j = 0; j < n; j++)
        powers = FLINT_MAX(powers, dc_local_entry(field, i, j)->polynomial.length);
    arb_ptr next = _arb_vec_init(radau->capacity), row = _arb_vec_init(n);
    for (slong power = powers - 1; power >= 0; power--) {
        for (slong j = 0; j < n; j++)
            arb_poly_get_coeff_arb(row + j, &dc_local_entry(field, i, j)->polynomial, power);
        slong terms = _arb_vec_is_zero(row, n) ? 0 : s + 1, longer = FLINT_MAX(length + 1, terms);
        for (slong k = 0; k < longer; k++)
            dc_legendre_shifted(next + k, radau, y, length, k, false);
        for (slong k = 0; k < terms; k++)
            arb_dot(next + k, next + k, 0, row, 1, p + k, s + 1, n, radau->precision);
        if (forced && power < g->length)
            arb_add(next, next, g->coeffs + power, radau->precision);
        length = longer;
        _arb_vec_swap(y, next, length);
    }
    _arb_vec_clear(next, radau->capacity);
    _arb_vec_clear(row, n);
    return length;
}

static void bound_remainders(mag_ptr remainder, arb_srcptr p, bool forced,
                             const dc_local_field *field)
{
    slong n = field->size, length = field->radau->stages + 1;
    mag_ptr sizes = dc_bounds_new(n + 1), size = sizes + n;
    for (slong k = 0; k < n * length; k++) {
        arb_get_mag(size, p + k);
        mag_add(sizes + k / length, sizes + k / length, size);
    }
    arb_get_mag(size, field->radius);
    dc_bounds_zero(remainder, n);
    for (slong i = 0; i < n; i++) {
        if (forced)
            mag_set(remainder + i, &dc_local_force(field, i)->remainder);
        for (slong j = 0; j < n; j++)
            mag_addmul(remainder + i, &dc_local_entry(field, i, j)->remainder, sizes + j);
        mag_mul(remainder + i, remainder + i, size);
    }
    dc_bounds_free(sizes, n + 1);
}

slong dc_collocation_defect(arb_mat_t defect, mag_ptr remainder, arb_srcptr p,
                            const arb_mat_t slopes, slong column, const dc_local_field *field)
{
    slong n = field->size, s = field->radau->stages, precision = field->radau->precision;
    slong longest = s;
    arb_mat_zero(defect);
    for (slong i = 0; i < n; i++) {
        arb_ptr row = arb_mat_entry(defect, i, 0);
        slong length = multiply_row(row, p, i, column == 0, field);
        _arb_vec_scalar_mul(row, row, length, field->radius, precision);
        _arb_vec_neg(row, row, length);
        for (slong k = 0; k < s; k++)
            arb_addmul_si(row + k, arb_mat_entry(slopes, k * n + i, column), 2 * k + 1, precision);
        longest = FLINT_MAX(longest, length);
    }
    bound_remainders(remainder, p, column == 0, field);
    return longest;
}
