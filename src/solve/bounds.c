#include "solve/bounds.h"

#include <math.h>

mag_ptr dc_bounds_new(slong count)
{
    return _mag_vec_init(FLINT_MAX(count, 1));
}

void dc_bounds_free(mag_ptr bounds, slong count)
{
    if (bounds != NULL)
        _mag_vec_clear(bounds, count);
}

void dc_bounds_zero(mag_ptr bounds, slong count)
{
    for (slong i = 0; i < count; i++)
        mag_zero(bounds + i);
}

void dc_bounds_set(mag_ptr to, mag_srcptr from, slong count)
{
    for (slong i = 0; i < count; i++)
        mag_set(to + i, from + i);
}

void dc_bounds_add(mag_ptr sum, mag_srcptr terms, slong count)
{
    for (slong i = 0; i < count; i++)
        mag_add(sum + i, sum + i, terms + i);
}

void dc_bounds_max(mag_t largest, mag_srcptr bounds, slong count)
{
    mag_zero(largest);
    for (slong i = 0; i < count; i++)
        mag_max(largest, largest, bounds + i);
}

void dc_bounds_addmul(mag_ptr sum, mag_srcptr a, mag_srcptr b, slong rows, slong inner,
                      slong columns)
{
    for (slong i = 0; i < rows; i++)
        for (slong k = 0; k < inner; k++)
            for (slong j = 0; j < columns && !mag_is_zero(a + i * inner + k); j++)
                mag_addmul(sum + i * columns + j, a + i * inner + k, b + k * columns + j);
}

void dc_bounds_add_product(mag_ptr sum, mag_srcptr a, mag_srcptr b, mag_srcptr c, slong size)
{
    mag_ptr product = dc_bounds_new(size * size);
    dc_bounds_addmul(product, b, c, size, size, size);
    dc_bounds_addmul(sum, a, product, size, size, size);
    dc_bounds_free(product, size * size);
}

void dc_bounds_add_sizes(mag_ptr sum, const acb_mat_t a)
{
    for (slong i = 0; i < acb_mat_nrows(a); i++)
        for (slong j = 0; j < acb_mat_ncols(a); j++)
            dc_bound_add_acb(sum++, acb_mat_entry(a, i, j));
}

bool dc_bounds_absorb(mag_ptr sum, const arb_mat_t a, slong exponent)
{
    slong n = arb_mat_nrows(a);
    mag_ptr sizes = dc_bounds_new(n * n);
    bool small = true;
    for (slong k = 0; k < n * n && small; k++) {
        arb_get_mag(sizes + k, arb_mat_entry(a, k / n, k % n));
        small = mag_cmp_2exp_si(sizes + k, exponent) < 0;
    }
    if (small)
        dc_bounds_add(sum, sizes, n * n);
    dc_bounds_free(sizes, n * n);
    return small;
}

mag_ptr dc_bounds_of(const acb_mat_t a)
{
    mag_ptr bounds = dc_bounds_new(acb_mat_nrows(a) * acb_mat_ncols(a));
    dc_bounds_add_sizes(bounds, a);
    return bounds;
}

void dc_bound_add_acb(mag_t sum, const acb_t x)
{
    mag_t size;
    mag_init(size);
    if (acb_is_finite(x))
        acb_get_mag(size, x);
    else
        mag_inf(size);
    mag_add(sum, sum, size);
    mag_clear(size);
}

void dc_bound_add_radius(mag_t sum, const acb_t x)
{
    mag_add(sum, sum, arb_radref(acb_realref(x)));
    mag_add(sum, sum, arb_radref(acb_imagref(x)));
}

double dc_bound_log2(const mag_t x)
{
    if (mag_is_special(x))
        return mag_is_zero(x) ? -INFINITY : INFINITY;
    return fmpz_get_d(MAG_EXPREF(x)) + log2((double)MAG_MAN(x)) - MAG_BITS;
}

double dc_log_size(const acb_t x)
{
    mag_t size;
    mag_init(size);
    dc_bound_add_acb(size, x);
    double result = dc_bound_log2(size);
    mag_clear(size);
    return result;
}
