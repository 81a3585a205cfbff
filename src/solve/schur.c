#include "solve/schur.h"

#include <complex.h>
#include <float.h>
#include <math.h>

#include "base/memory.h"

enum {
    MOST_ITERATIONS = 60, /* for one eigenvalue */
    ODD_SHIFT_EVERY = 10
};

typedef double complex number;

/* The matrix h = Q* A Q, by rows, and Q by columns. */
typedef struct {
    slong n;
    number *h, *q;
} similarity;

static double size_of(number x)
{
    return fabs(creal(x)) + fabs(cimag(x));
}

static void mix(number *x, number *y, slong count, slong stride, number c, number s)
{
    for (slong k = 0; k < count * stride; k += stride) {
        number first = x[k], second = y[k];
        x[k] = c * first + s * second;
        y[k] = conj(c) * second - conj(s) * first;
    }
}

/* Applies the Givens rotation of rows and columns i and i + 1 that turns (x, y) into (r, 0). Those
   rows are zero before the column `left`, and those columns from the row `bottom` on. */
static void rotate(similarity *m, slong i, number x, number y, slong left, slong bottom)
{
    if (y == 0)
        return;
    slong n = m->n;
    double r = hypot(cabs(x), cabs(y));
    number c = x / r, s = y / r;
    mix(m->h + i * n + left, m->h + (i + 1) * n + left, n - left, 1, conj(c), conj(s));
    mix(m->h + i, m->h + i + 1, bottom, n, c, s);
    mix(m->q + i * n, m->q + (i + 1) * n, n, 1, c, s);
}

static void reduce_to_hessenberg(similarity *m)
{
    slong n = m->n;
    for (slong j = 0; j < n - 2; j++)
        for (slong i = n - 2; i > j; i--) {
            rotate(m, i, m->h[i * n + j], m->h[(i + 1) * n + j], j, n);
            m->h[(i + 1) * n + j] = 0;
        }
}

/* Wilkinson's: the eigenvalue of the trailing 2 x 2 block that is nearer to its last entry. */
static number choose_shift(const similarity *m, slong last, int iteration)
{
    const number *upper = m->h + (last - 1) * m->n + last - 1, *lower = upper + m->n;
    if (iteration % ODD_SHIFT_EVERY == 0)
        return lower[1] + 0.75 * size_of(lower[0]);
    number half = (upper[0] - lower[1]) / 2, product = upper[1] * lower[0];
    number root = csqrt(half * half + product);
    number larger = size_of(half + root) > size_of(half - root) ? half + root : half - root;
    return larger == 0 ? lower[1] : lower[1] - product / larger;
}

/* The shifted QR iteration, on a Hessenberg matrix of norm about 1. */
static void iterate(similarity *m)
{
    slong n = m->n;
    number *h = m->h;
    int iteration = 0;
    for (slong last = n - 1; last > 0;) {
        slong first = last;
        while (first > 0 && size_of(h[first * n + first - 1]) > DBL_EPSILON / 4)
            first--;
        if (first > 0)
            h[first * n + first - 1] = 0;
        if (first == last || ++iteration > MOST_ITERATIONS) {
            last--;
            iteration = 0;
            continue;
        }
        rotate(m, first, h[first * n + first] - choose_shift(m, last, iteration),
               h[(first + 1) * n + first], first, FLINT_MIN(first + 2, last) + 1);
        for (slong i = first + 1; i < last; i++) {
            rotate(m, i, h[i * n + i - 1], h[(i + 1) * n + i - 1], i - 1,
                   FLINT_MIN(i + 2, last) + 1);
            h[(i + 1) * n + i - 1] = 0;
        }
    }
}

static slong norm_exponent(const acb_mat_t a)
{
    mag_t norm;
    mag_init(norm);
    acb_mat_bound_inf_norm(norm, a);
    slong exponent =
        mag_is_special(norm) || !fmpz_fits_si(MAG_EXPREF(norm)) ? 0 : fmpz_get_si(MAG_EXPREF(norm));
    mag_clear(norm);
    return exponent;
}

void dc_schur_quick(acb_mat_t q, acb_mat_t triangle, const acb_mat_t a)
{
    slong n = acb_mat_nrows(a), exponent = norm_exponent(a);
    similarity m = {n, dc_new(number, n * n), dc_new(number, n * n)};
    acb_mat_scalar_mul_2exp_si(triangle, a, -exponent);
    for (slong i = 0; i < n; i++) {
        m.q[i * n + i] = 1;
        for (slong j = 0; j < n; j++) {
            acb_srcptr x = acb_mat_entry(triangle, i, j);
            m.h[i * n + j] = arf_get_d(arb_midref(acb_realref(x)), ARF_RND_NEAR) +
                             arf_get_d(arb_midref(acb_imagref(x)), ARF_RND_NEAR) * (number)I;
        }
    }
    reduce_to_hessenberg(&m);
    iterate(&m);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            acb_set_d_d(acb_mat_entry(q, i, j), creal(m.q[j * n + i]), cimag(m.q[j * n + i]));
            acb_set_d_d(acb_mat_entry(triangle, i, j), creal(m.h[i * n + j]),
                        cimag(m.h[i * n + j]));
        }
    acb_mat_scalar_mul_2exp_si(triangle, triangle, exponent);
    flint_free(m.h);
    flint_free(m.q);
}

/* Modified Gram-Schmidt on the rows. */
static void orthonormalise(acb_mat_t rows, slong precision)
{
    slong n = acb_mat_nrows(rows);
    acb_ptr conjugate = _acb_vec_init(n);
    acb_t product;
    acb_init(product);
    for (slong i = 0; i < n; i++) {
        acb_ptr row = acb_mat_entry(rows, i, 0);
        for (slong k = 0; k < n; k++) {
            acb_get_mid(row + k, row + k);
            acb_conj(conjugate + k, row + k);
        }
        acb_approx_dot(product, NULL, 0, conjugate, 1, row, 1, n, precision);
        acb_get_mid(product, product);
        acb_rsqrt(product, product, precision);
        _acb_vec_scalar_mul_arb(row, row, n, acb_realref(product), precision);
        _acb_vec_scalar_mul_arb(conjugate, conjugate, n, acb_realref(product), precision);
        for (slong j = i + 1; j < n; j++) {
            acb_approx_dot(product, NULL, 0, conjugate, 1, acb_mat_entry(rows, j, 0), 1, n,
                           precision);
            _acb_vec_scalar_submul(acb_mat_entry(rows, j, 0), row, n, product, precision);
        }
    }
    acb_clear(product);
    _acb_vec_clear(conjugate, n);
}

/* Orthonormalised eigenvectors are a Schur basis. A random change in the last bits gives even a
   defective matrix a full set of them, and twice the precision tells them apart. */
void dc_schur_precise(acb_mat_t q, const acb_mat_t a, slong bits)
{
    slong n = acb_mat_nrows(a), precision = 2 * bits + FLINT_BITS;
    acb_mat_t nearby;
    acb_mat_init(nearby, n, n);
    flint_rand_t random;
    flint_rand_init(random);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            acb_set_ui(acb_mat_entry(nearby, i, j), n_randlimb(random));
    acb_mat_scalar_mul_2exp_si(nearby, nearby, norm_exponent(a) - bits - FLINT_BITS);
    acb_mat_add(nearby, nearby, a, precision);
    acb_mat_get_mid(nearby, nearby);

    acb_ptr eigenvalues = _acb_vec_init(n);
    acb_mat_approx_eig_qr(eigenvalues, NULL, q, nearby, NULL, 0, precision);
    acb_mat_transpose(q, q);
    orthonormalise(q, precision);
    acb_mat_transpose(q, q);
    acb_mat_get_mid(q, q);
    _acb_vec_clear(eigenvalues, n);
    flint_rand_clear(random);
    acb_mat_clear(nearby);
}
