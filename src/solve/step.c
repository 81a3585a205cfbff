#include "solve/step.h"

#include <math.h>

enum {
    NOISE_FACTOR_BITS = 4,
    SWING_BITS = 20 /* the scale of a step is at most this far below the state's peak in it */
};

void dc_step_init(dc_step *step, const dc_state *state, const dc_radau *radau)
{
    arb_init(step->middle);
    arb_init(step->radius);
    step->size = arb_mat_nrows(state->centre);
    step->columns = arb_mat_ncols(state->centre);
    step->length = radau->stages + 1;
    step->polynomials = _acb_vec_init(step->size * step->columns * step->length);

    step->error = dc_bounds_new(step->size);
    step->defect = dc_bounds_new(step->size);
}

void dc_step_clear(dc_step *step)
{
    arb_clear(step->middle);
    arb_clear(step->radius);
    _acb_vec_clear(step->polynomials, step->size * step->columns * step->length);
    dc_bounds_free(step->error, step->size);
    dc_bounds_free(step->defect, step->size);
}

static void evaluate_centre(arb_mat_t centre, const dc_step *step, const arb_t tau, slong precision)
{
    arb_ptr legendre = _arb_vec_init(step->length);
    dc_legendre_values(legendre, step->length, tau, precision);
    acb_mat_t values;
    acb_mat_init(values, step->size, step->columns);
    for (slong i = 0; i < step->size; i++)
        for (slong c = 0; c < step->columns; c++) {
            acb_srcptr p = dc_step_polynomial(step, i, c);
            acb_ptr y = acb_mat_entry(values, i, c);
            arb_dot(acb_realref(y), NULL, 0, acb_realref(p), 2, legendre, 1, step->length,
                    precision);
            arb_dot(acb_imagref(y), NULL, 0, acb_imagref(p), 2, legendre, 1, step->length,
                    precision);
        }
    if (step->modes != NULL)
        acb_mat_mul(values, step->modes, values, precision);
    /* The solutions are real, so they are no farther from the real part. */
    for (slong i = 0; i < step->size; i++)
        for (slong c = 0; c < step->columns; c++)
            arb_swap(arb_mat_entry(centre, i, c), acb_realref(acb_mat_entry(values, i, c)));
    acb_mat_clear(values);
    _arb_vec_clear(legendre, step->length);
}

void dc_step_evaluate(arb_mat_t centre, mag_ptr error, const dc_step *step, const arb_t tau,
                      slong precision)
{
    slong n = step->size;
    evaluate_centre(centre, step, tau, precision);
    arb_t elapsed;
    arb_init(elapsed);
    arb_add_si(elapsed, tau, 1, precision);
    arb_mul(elapsed, elapsed, step->radius, precision);
    mag_ptr modal = dc_bounds_new(n);
    dc_bounds_set(modal, step->error, n);
    bool bounded = dc_growth_advance(modal, step->growth, step->defect, elapsed);
    dc_bounds_zero(error, n);
    dc_bounds_addmul(error, step->reach, modal, n, n, 1);
    for (slong i = 0; i < n && !bounded; i++)
        mag_inf(error + i);
    dc_bounds_free(modal, n);
    arb_clear(elapsed);
}

bool dc_step_cross(mag_ptr error, const dc_step *step, mag_srcptr defect)
{
    arb_t duration;
    arb_init(duration);
    arb_mul_2exp_si(duration, step->radius, 1);
    bool bounded = dc_growth_advance(error, step->growth, defect, duration);
    for (slong i = 0; i < step->size && !bounded; i++)
        mag_inf(error + i);
    arb_clear(duration);
    return bounded;
}

/* About log2 of the state's size at the smaller end of the step, and at least 0. */
static double log_scale(const dc_step *step)
{
    enum {
        START,
        END,
        PEAK,
        PLACES
    };
    double largest[PLACES] = {0, 0, 0};
    for (slong j = 0; j < 2 * step->size * step->columns; j++) {
        acb_srcptr p = step->polynomials + j / 2 * step->length;
        arb_srcptr part = j % 2 == 0 ? acb_realref(p) : acb_imagref(p);
        slong exponent = 0;
        for (slong k = 0; k < step->length; k++)
            exponent = FLINT_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref(part + 2 * k)));
        double sums[PLACES] = {0, 0, 1};
        arf_t scaled;
        arf_init(scaled);
        for (slong k = 0; k < step->length && exponent > 0; k++) {
            arf_mul_2exp_si(scaled, arb_midref(part + 2 * k), -exponent);
            double x = arf_get_d(scaled, ARF_RND_DOWN);
            sums[START] += k % 2 == 0 ? x : -x;
            sums[END] += x;
        }
        arf_clear(scaled);
        for (int place = 0; place < PLACES; place++)
            largest[place] = fmax(largest[place], (double)exponent + log2(fabs(sums[place])));
    }
    return fmax(fmin(largest[START], largest[END]), largest[PEAK] - SWING_BITS);
}

double dc_step_excess(const dc_step *step, mag_srcptr noise, const dc_radau *radau)
{
    slong n = step->size;
    mag_ptr space = dc_bounds_new(2 * n + 1);
    mag_ptr truncation = space, error = space + n, largest = space + 2 * n;
    double excess = INFINITY;
    dc_bounds_max(largest, step->defect, n);
    if (mag_is_finite(largest) && dc_step_cross(error, step, step->defect)) {
        for (slong i = 0; i < n; i++) {
            mag_mul_2exp_si(truncation + i, noise + i, NOISE_FACTOR_BITS);
            mag_sub_lower(truncation + i, step->defect + i, truncation + i);
        }
        dc_bounds_zero(error, n);
        dc_step_cross(error, step, truncation);
        dc_bounds_max(largest, error, n);
        excess = dc_bound_log2(largest) - log_scale(step) + (double)radau->goal;
    }
    dc_bounds_free(space, 2 * n + 1);
    return excess;
}
