/* In the Legendre basis, multiplying by a polynomial of degree d is a matrix with d diagonals on
   each side. So the collocation equations of polynomial coefficients are banded. */
#include "solve/collocate.h"

/* Entries lie at most `width` from the diagonal, and twice as far to the right after pivoting. */
typedef struct {
    arb_mat_t entries;
    slong size, width;
    bool dense; /* stored as it is; else each row is shifted to put the diagonal at `width` */
} band_matrix;

static arb_ptr band_entry(const band_matrix *a, slong row, slong column)
{
    return arb_mat_entry(a->entries, row, a->dense ? column : column - row + a->width);
}

static void subtract_multiple(arb_ptr y, arb_srcptr x, slong count, const arf_t factor,
                              slong precision)
{
    for (slong k = 0; k < count; k++)
        arf_submul(arb_midref(y + k), arb_midref(x + k), factor, precision, ARF_RND_DOWN);
}

/* Gaussian elimination of one column with partial pivoting, on midpoints. */
static bool eliminate(band_matrix *a, arb_mat_t right, slong j, slong precision)
{
    slong last = FLINT_MIN(j + a->width, a->size - 1), best = j, sides = arb_mat_ncols(right);
    slong count = FLINT_MIN(2 * a->width + 1, a->size - j);
    for (slong i = j + 1; i <= last; i++)
        if (arf_cmpabs(arb_midref(band_entry(a, i, j)), arb_midref(band_entry(a, best, j))) > 0)
            best = i;
    arb_ptr pivot = band_entry(a, j, j);
    _arb_vec_swap(pivot, band_entry(a, best, j), count);
    _arb_vec_swap(arb_mat_entry(right, j, 0), arb_mat_entry(right, best, 0), sides);
    if (arf_is_zero(arb_midref(pivot)))
        return false;
    while (arf_is_zero(arb_midref(pivot + count - 1)))
        count--;
    for (slong i = j + 1; i <= last; i++) {
        arb_ptr row = band_entry(a, i, j);
        if (arf_is_zero(arb_midref(row)))
            continue;
        arf_div(arb_midref(row), arb_midref(row), arb_midref(pivot), precision, ARF_RND_DOWN);
        subtract_multiple(row + 1, pivot + 1, count - 1, arb_midref(row), precision);
        subtract_multiple(arb_mat_entry(right, i, 0), arb_mat_entry(right, j, 0), sides,
                          arb_midref(row), precision);
    }
    return true;
}

/* Overwrites the right-hand sides with an approximate solution. */
static bool band_solve(band_matrix *a, arb_mat_t right, slong precision)
{
    if (a->dense)
        return arb_mat_approx_solve(right, a->entries, right, precision);
    for (slong j = 0; j < a->size; j++)
        if (!eliminate(a, right, j, precision))
            return false;
    slong sides = arb_mat_ncols(right);
    for (slong i = a->size - 1; i >= 0; i--) {
        arb_srcptr row = band_entry(a, i, i);
        for (slong c = 0; c < sides; c++) {
            arb_ptr x = arb_mat_entry(right, i, c);
            if (i + 1 < a->size)
                arb_approx_dot(x, x, 1, row + 1, 1, arb_mat_entry(right, i + 1, c), sides,
                               FLINT_MIN(2 * a->width, a->size - 1 - i), precision);
            arf_div(arb_midref(x), arb_midref(x), arb_midref(row), precision, ARF_RND_DOWN);
        }
    }
    return true;
}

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
static void add_entry(band_matrix *a, arb_mat_t right, const arb_mat_t starts, slong i, slong j,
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
            arb_ptr entry = band_entry(a, k * n + i, q * n + j);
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
    band_matrix a = {.size = n * s, .width = n * (dc_local_length(field) + 1) - 1};
    a.dense = 3 * a.width >= a.size;
    arb_mat_init(a.entries, a.size, a.dense ? a.size : 3 * a.width + 1);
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
        arb_add_si(band_entry(&a, k, k), band_entry(&a, k, k), k / n * 2 + 1, precision);
    bool solved = band_solve(&a, slopes, precision);
    arb_mat_get_mid(slopes, slopes);
    _arb_vec_clear(force, s);
    arb_mat_clear(a.entries);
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
