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

mag_ptr dc_bounds_of(const acb_mat_t a)
{
    slong rows = acb_mat_nrows(a), columns = acb_mat_ncols(a);
    mag_ptr bounds = dc_bounds_new(rows * columns);
    for (slong i = 0; i < rows; i++)
        for (slong j = 0; j < columns; j++)
            dc_bound_add_acb(bounds + i * columns + j, acb_mat_entry(a, i, j));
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
