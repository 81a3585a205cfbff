#include "solve/radau.h"

enum {
    ROUGH_GOAL = 64, /* and an eighth of the rest, so that each pass improves on the one before */
    LONG_PRODUCT_BITS = 768 /* from here on, a short division is quicker than two products */
};

void dc_radau_init(dc_radau *radau, slong stages, slong goal, slong precision)
{
    /* A Taylor polynomial needs a higher degree than an interpolant of the same accuracy. */
    slong degree = stages + stages / 3 + 2;
    *radau = (dc_radau){stages, degree, stages + degree + 1, goal, precision, NULL};
    radau->weights = _arb_vec_init(2 * radau->capacity);
    for (slong k = 0; k < radau->capacity; k++) {
        arb_ptr pair = radau->weights + 2 * k;
        arb_set_si(pair, k);
        arb_div_si(pair, pair, 2 * k - 1, precision);
        arb_set_si(pair + 1, k + 1);
        arb_div_si(pair + 1, pair + 1, 2 * k + 3, precision);
    }
}

void dc_radau_clear(dc_radau *radau)
{
    _arb_vec_clear(radau->weights, 2 * radau->capacity);
}

dc_radau dc_radau_rough(const dc_radau *radau)
{
    dc_radau rough = *radau;
    slong saved = FLINT_MAX(radau->goal - ROUGH_GOAL, 0) * 7 / 8;
    rough.goal -= saved;
    rough.precision -= saved;
    return rough;
}

void dc_legendre_shifted(arb_t y, const dc_radau *radau, arb_srcptr p, slong length, slong k,
                         bool at_nodes)
{
    slong first = k == 0, count = (k + 1 < length) - first + 1;
    arb_srcptr terms = p + k - 1 + 2 * first;
    if (radau->precision < LONG_PRODUCT_BITS) {
        arb_dot(y, NULL, 0, radau->weights + 2 * k + first, 1, terms, 2, count, radau->precision);
    } else {
        const slong numerators[] = {k * (2 * k + 3), (k + 1) * (2 * k - 1)};
        arb_dot_si(y, NULL, 0, terms, 2, numerators + first, 1, count, radau->precision);
        arb_div_si(y, y, (2 * k - 1) * (2 * k + 3), radau->precision);
    }
    if (at_nodes && k == radau->stages - 1 && k < length)
        arb_addmul(y, radau->weights + 2 * (k + 1), p + k, radau->precision);
}

slong dc_legendre_from_powers(arb_ptr p, const dc_radau *radau, const arb_poly_t powers,
                              const arb_t factor, bool at_nodes)
{
    arb_ptr next = _arb_vec_init(powers->length + 1);
    slong length = 0;
    for (slong j = powers->length - 1; j >= 0; j--) {
        slong longer = at_nodes ? FLINT_MIN(length + 1, radau->stages) : length + 1;
        for (slong k = 0; k < longer; k++)
            dc_legendre_shifted(next + k, radau, p, length, k, at_nodes);
        length = longer;
        _arb_vec_swap(p, next, length);
        arb_addmul(p, powers->coeffs + j, factor, radau->precision);
    }
    _arb_vec_clear(next, powers->length + 1);
    return length;
}

void dc_legendre_values(arb_ptr values, slong count, const arb_t tau, slong precision)
{
    /* The recurrence would multiply a radius by up to 1 + sqrt(2) at each degree. So it runs at a
       point, with bits to spare, and |P_k'| <= k (k + 1) / 2 covers the rest of the ball. */
    slong working = precision + 2 * count;
    arb_t point;
    mag_t change;
    arb_init(point);
    mag_init(change);
    arb_get_mid_arb(point, tau);
    if (arf_cmpabs_2exp_si(arb_midref(point), 0) > 0)
        arb_set_si(point, arf_sgn(arb_midref(tau)));
    arb_one(values);
    for (slong k = 1; k < count; k++) {
        arb_mul(values + k, values + k - 1, point, working);
        arb_mul_si(values + k, values + k, 2 * k - 1, working);
        if (k > 1)
            arb_submul_si(values + k, values + k - 2, k - 1, working);
        arb_div_si(values + k, values + k, k, working);
    }
    for (slong k = 1; k < count; k++) {
        mag_mul_ui(change, arb_radref(tau), k * (k + 1) / 2);
        arb_add_error_mag(values + k, change);
    }
    arb_clear(point);
    mag_clear(change);
}

void dc_radau_integrate(arb_ptr p, const dc_radau *radau, const arb_t start, arb_srcptr slopes,
                        slong stride)
{
    arb_add(p, start, slopes, radau->precision);
    for (slong k = 1; k <= radau->stages; k++)
        arb_set(p + k * stride, slopes + (k - 1) * stride);
    for (slong k = 0; k + 1 < radau->stages; k++)
        arb_sub(p + k * stride, p + k * stride, slopes + (k + 1) * stride, radau->precision);
}
