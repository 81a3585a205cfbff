/* Steps for a constant M, in coordinates w = V^-1 z. There w' = B w + V^-1 g, and B is diagonal
   but for a few couplings above the diagonal and a negligible rest, so the modes are collocated one
   by one, from the last to the first. */
#include <math.h>

#include "base/memory.h"

#include "solve/basis.h"
#include "solve/forcing.h"
#include "solve/step.h"

enum {
    SPARE_ACCURACY = 8 /* bits by which the basis is better than the goal */
};

typedef struct {
    dc_stepper base;
    dc_state *state;
    const dc_radau *radau;
    dc_pool *pool;
    dc_basis basis;
    dc_growth growth;
    dc_forcing *forcing;
    acb_mat_t start, end; /* the centre: exact at the step's start, enclosed at its end */
    mag_ptr error, fresh; /* at the next step's start: all of it, and what these steps caused */
    arb_t elapsed;
    acb_ptr pivots;        /* by mode, s reciprocals of pivots and then s multipliers */
    arb_t factored;        /* the radius that these are for */
    acb_ptr slopes, force; /* of one mode */
} constant_stepper;

static void set_field(dc_stepper *base, const dc_expr *const *entries)
{
    constant_stepper *self = (constant_stepper *)base;
    slong n = base->step.size;
    dc_forcing_free(self->forcing);
    self->forcing = dc_forcing_new(entries + n * n, self->basis.inverse, self->radau, self->pool);
}

/* Collocation of w' = mu w + f is tridiagonal in the slopes:
       -mu b_(k-1) + (2k + 1) b_k + mu b_(k+1) = f_k,
   with b_(-1) = start + b_0 and b_s = -b_(s-1). It is eliminated from the last row upwards. */
static void factor_mode(acb_ptr pivots, const acb_t mu, slong stages, slong precision)
{
    acb_ptr multipliers = pivots + stages;
    for (slong k = stages - 1; k >= 0; k--) {
        acb_ptr pivot = pivots + k;
        if (k == stages - 1)
            acb_neg(pivot, mu);
        else
            acb_mul(pivot, mu, multipliers + k + 1, precision);
        if (k == 0)
            acb_sub(pivot, pivot, mu, precision);
        acb_add_ui(pivot, pivot, 2 * k + 1, precision);
        acb_get_mid(pivot, pivot);
        acb_inv(pivot, pivot, precision);
        acb_mul(multipliers + k, mu, pivot, precision);
    }
}

/* Turns the coefficients of f into exact slopes. */
static void solve_mode(acb_ptr b, acb_srcptr pivots, const acb_t start, slong stages,
                       slong precision)
{
    acb_srcptr multipliers = pivots + stages;
    for (slong k = stages - 2; k >= 0; k--)
        acb_approx_dot(b + k, b + k, 1, multipliers + k + 1, 1, b + k + 1, 1, 1, precision);
    for (slong k = 0; k < stages; k++) {
        acb_mul(b + k, b + k, pivots + k, precision);
        acb_approx_dot(b + k, b + k, 0, multipliers + k, 1, k == 0 ? start : b + k - 1, 1, 1,
                       precision);
        acb_get_mid(b + k, b + k);
    }
}

/* What drives one mode: enclosed up to the degree s in `force`, and interpolated in `slopes`. */
static void gather_force(constant_stepper *self, slong mode, slong column,
                         const dc_coupling *couplings, slong count)
{
    const dc_step *step = &self->base.step;
    slong s = self->radau->stages, precision = self->radau->precision;
    _acb_vec_zero(self->force, s + 1);
    acb_t weight;
    acb_init(weight);
    for (slong k = 0; k < count; k++) {
        slong other = couplings[k].column;
        acb_mul_arb(weight, acb_mat_entry(self->basis.form, mode, other), step->radius, precision);
        _acb_vec_scalar_addmul(self->force, dc_step_polynomial(step, other, column), s + 1, weight,
                               precision);
    }
    acb_clear(weight);
    _acb_vec_set(self->slopes, self->force, s);
    acb_add(self->slopes + s - 1, self->slopes + s - 1, self->force + s, precision);
    if (column == 0)
        dc_forcing_add(self->force, self->slopes, step->defect + mode, self->forcing, mode);
}

/* Collocates one entry of the centre, and adds up its defect in tau, its noise and its size. */
static void advance_entry(constant_stepper *self, slong mode, slong column, const acb_t mu,
                          mag_t noise, mag_t size)
{
    const dc_step *step = &self->base.step;
    slong s = self->radau->stages, precision = self->radau->precision;
    acb_srcptr start = acb_mat_entry(self->start, mode, column);
    acb_ptr b = self->slopes, p = dc_step_polynomial(step, mode, column);
    solve_mode(b, self->pivots + 2 * s * mode, start, s, precision);
    dc_radau_integrate(acb_realref(p), self->radau, acb_realref(start), acb_realref(b), 2);
    dc_radau_integrate(acb_imagref(p), self->radau, acb_imagref(start), acb_imagref(b), 2);
    acb_ptr end = acb_mat_entry(self->end, mode, column);
    acb_mul_2exp_si(end, b, 1);
    acb_add(end, end, start, precision);
    for (slong k = 0; k <= s; k++) {
        acb_ptr defect = self->force + k;
        acb_addmul(defect, mu, p + k, precision);
        if (k < s)
            acb_submul_ui(defect, b + k, 2 * k + 1, precision);
        dc_bound_add_acb(step->defect + mode, defect);
        dc_bound_add_radius(noise, defect);
        dc_bound_add_acb(size, p + k);
    }
}

static void advance_modes(constant_stepper *self, mag_ptr noise, mag_ptr sizes)
{
    const dc_step *step = &self->base.step;
    const dc_coupling *couplings = self->growth.couplings;
    slong s = self->radau->stages, precision = self->radau->precision;
    bool factored = arb_equal(self->factored, step->radius);
    arb_set(self->factored, step->radius);
    acb_t mu;
    acb_init(mu);
    for (slong mode = step->size - 1, last = self->growth.coupling_count; mode >= 0; mode--) {
        slong first = last;
        while (first > 0 && couplings[first - 1].row == mode)
            first--;
        acb_mul_arb(mu, acb_mat_entry(self->basis.form, mode, mode), step->radius, precision);
        if (!factored)
            factor_mode(self->pivots + 2 * s * mode, mu, s, precision);
        for (slong column = 0; column < step->columns; column++) {
            gather_force(self, mode, column, last > first ? couplings + first : NULL, last - first);
            advance_entry(self, mode, column, mu, noise + mode, sizes + mode);
        }
        last = first;
    }
    acb_clear(mu);
}

static double attempt(dc_stepper *base)
{
    constant_stepper *self = (constant_stepper *)base;
    dc_step *step = &base->step;
    if (!dc_forcing_expand(self->forcing, step->middle, step->radius))
        return INFINITY;
    slong n = step->size;
    mag_ptr space = dc_bounds_new(2 * n + 2);
    mag_ptr noise = space, sizes = space + n, largest = space + 2 * n, radius = largest + 1;
    dc_bounds_set(step->error, self->error, n);
    dc_bounds_zero(step->defect, n);
    advance_modes(self, noise, sizes);

    /* From tau to t, and the part of B that the modes left out. */
    dc_bounds_max(largest, sizes, n);
    arb_get_mag_lower(radius, step->radius);
    for (slong i = 0; i < n; i++) {
        mag_div(step->defect + i, step->defect + i, radius);
        mag_addmul(step->defect + i, self->growth.slack + i, largest);
        mag_div(noise + i, noise + i, radius);
        mag_addmul(noise + i, self->growth.slack + i, largest);
    }
    double excess = dc_step_excess(step, noise, self->radau);
    dc_bounds_free(space, 2 * n + 2);
    return excess;
}

/* Starts the next step at the midpoints of `end`, and adds what that drops to a bound. */
static void restart(constant_stepper *self, mag_ptr dropped)
{
    for (slong i = 0; i < acb_mat_nrows(self->end); i++)
        for (slong c = 0; c < acb_mat_ncols(self->end); c++)
            dc_bound_add_radius(dropped + i, acb_mat_entry(self->end, i, c));
    acb_mat_get_mid(self->start, self->end);
}

static void accept(dc_stepper *base)
{
    constant_stepper *self = (constant_stepper *)base;
    const dc_step *step = &base->step;
    dc_step_cross(self->error, step, step->defect);
    dc_step_cross(self->fresh, step, step->defect);
    restart(self, self->error);
    restart(self, self->fresh);
    arb_addmul_si(self->elapsed, step->radius, 2, self->radau->precision);
}

/* Encloses exp(B T) for the time T that has elapsed. */
static void enclose_flow(acb_mat_t flow, mag_ptr spread, const constant_stepper *self)
{
    const dc_step *step = &self->base.step;
    slong n = step->size, precision = self->radau->precision;
    if (self->growth.coupling_count > 0) {
        acb_mat_scalar_mul_arb(flow, self->basis.form, self->elapsed, precision);
        acb_mat_exp(flow, flow, precision);
        return;
    }
    /* For D diagonal, |exp((D + S) T) - exp(D T)| <= |exp(D T)| (exp(|S| T) - 1) in the maximum
       norm, by the series of variation of constants. */
    mag_t size, largest;
    mag_init(size);
    mag_init(largest);
    for (slong i = 0; i < n; i++) {
        acb_ptr entry = acb_mat_entry(flow, i, i);
        acb_mul_arb(entry, acb_mat_entry(self->basis.form, i, i), self->elapsed, precision);
        acb_exp(entry, entry, precision);
        acb_get_mag(size, entry);
        mag_max(largest, largest, size);
    }
    dc_bounds_max(spread, self->growth.slack, n);
    arb_get_mag(size, self->elapsed);
    mag_mul(size, size, spread);
    mag_expm1(size, size);
    for (slong k = 0; k < n * n; k++)
        mag_mul(spread + k, size, largest);
    mag_clear(size);
    mag_clear(largest);
}

static void update_state(constant_stepper *self)
{
    const dc_step *step = &self->base.step;
    slong n = step->size, precision = self->radau->precision;
    acb_mat_t flow;
    acb_mat_init(flow, n, n);
    mag_ptr spread = dc_bounds_new(n * n), imaginary = dc_bounds_new(n);
    enclose_flow(flow, spread, self);
    dc_errors_map(&self->state->errors, flow, spread, self->fresh, precision);

    acb_mat_mul(self->end, self->basis.vectors, self->start, precision);
    for (slong i = 0; i < n; i++)
        for (slong c = 0; c < step->columns; c++) {
            acb_ptr z = acb_mat_entry(self->end, i, c);
            arb_swap(arb_mat_entry(self->state->centre, i, c), acb_realref(z));
            arb_zero(acb_realref(z));
            dc_bound_add_acb(imaginary + i, z);
        }
    dc_errors_map(&self->state->errors, self->basis.vectors, NULL, imaginary, precision);
    dc_bounds_free(spread, n * n);
    dc_bounds_free(imaginary, n);
    acb_mat_clear(flow);
}

static void finish(dc_stepper *base, bool update)
{
    constant_stepper *self = (constant_stepper *)base;
    slong n = base->step.size, s = self->radau->stages;
    if (update)
        update_state(self);
    dc_forcing_free(self->forcing);
    acb_mat_clear(self->start);
    acb_mat_clear(self->end);
    dc_bounds_free(self->error, n);
    dc_bounds_free(self->fresh, n);
    arb_clear(self->elapsed);
    arb_clear(self->factored);
    _acb_vec_clear(self->pivots, 2 * s * n);
    _acb_vec_clear(self->slopes, s);
    _acb_vec_clear(self->force, s + 1);
    dc_growth_clear(&self->growth);
    dc_basis_clear(&self->basis);
    dc_step_clear(&base->step);
    flint_free(self);
}

/* Entries above the diagonal that are not negligible become couplings; the rest is slack. */
static void read_growth(dc_growth *growth, const acb_mat_t form, const dc_basis_request *request)
{
    slong n = acb_mat_nrows(form);
    slong negligible = -arf_abs_bound_lt_2exp_si(arb_midref(request->duration)) - request->accuracy;
    dc_growth_init(growth, n, 1);
    mag_t size;
    mag_init(size);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            acb_get_mag(size, acb_mat_entry(form, i, j));
            if (j == i)
                arb_set(growth->rates + i, acb_realref(acb_mat_entry(form, i, i)));
            else if (j > i && mag_cmp_2exp_si(size, negligible + SPARE_ACCURACY / 2) > 0)
                dc_growth_couple(growth, i, j, size);
            else
                mag_add(growth->slack + i, growth->slack + i, size);
        }
    mag_clear(size);
}

dc_status dc_constant_stepper(dc_stepper **stepper, dc_state *state, const arb_mat_t matrix,
                              const arb_t duration, const dc_radau *radau, dc_pool *pool,
                              dc_context *context)
{
    constant_stepper *self = dc_new(constant_stepper, 1);
    *self = (constant_stepper){
        .base = {.set_field = set_field, .attempt = attempt, .accept = accept, .finish = finish},
        .state = state,
        .radau = radau,
        .pool = pool};
    *stepper = &self->base;
    dc_step *step = &self->base.step;
    dc_step_init(step, state, radau);
    step->modes = self->basis.vectors;
    step->growth = &self->growth;
    slong n = step->size, s = radau->stages, precision = radau->precision;
    acb_mat_init(self->start, n, step->columns);
    acb_mat_init(self->end, n, step->columns);
    self->error = dc_bounds_new(n);
    self->fresh = dc_bounds_new(n);
    arb_init(self->elapsed);
    arb_init(self->factored);
    self->pivots = _acb_vec_init(2 * s * n);
    self->slopes = _acb_vec_init(s);
    self->force = _acb_vec_init(s + 1);

    dc_basis_request request = {duration, radau->goal + SPARE_ACCURACY, false, precision};
    dc_status status = dc_basis_init(&self->basis, matrix, &request, context);
    read_growth(&self->growth, self->basis.form, &request);
    step->reach = self->basis.vector_sizes;
    acb_mat_set_arb_mat(self->end, state->centre);
    acb_mat_mul(self->end, self->basis.inverse, self->end, precision);
    restart(self, self->error);
    dc_errors_map(&state->errors, self->basis.inverse, NULL, self->error, precision);
    dc_errors_bound(self->error, &state->errors);
    return status;
}
