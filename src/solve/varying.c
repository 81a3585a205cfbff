/* Steps for a varying M. The polynomials are real. Each step bounds their errors in a basis adapted
   to M at its middle, and encloses its own transition matrix, which carries the earlier errors. */
#include <math.h>

#include "base/memory.h"
#include "solve/collocate.h"
#include "solve/step.h"

enum {
    BASIS_ACCURACY = 8, /* bits; M varies by more than that anyway */
    SMALL_TERM_BITS = 20,
    GROWTH_PIECES = 4
};

/* The transition matrices may inflate the errors by exp(LEAK_PER_RUN) steps^LEAK_PER_STEP. */
static const double LEAK_PER_RUN = 12, LEAK_PER_STEP = 2, LEAK_ORDER = 3;

typedef struct {
    dc_stepper base;
    dc_state *state;
    const dc_radau *radau;
    dc_context *context;
    dc_taylor *taylor;
    dc_local_field field;
    double log_duration;
    slong steps;
    bool adapted;     /* the step has a basis and a growth */
    acb_mat_t frame;  /* the basis in which the state's errors are */
    arb_mat_t starts; /* the centre's midpoints, then the identity */
    arb_mat_t slopes; /* for those columns */
    acb_mat_t flow;   /* the transition matrix, in the step's basis */
    mag_ptr spread;   /* its error */
} varying_stepper;

static void set_field(dc_stepper *base, const dc_affine *field)
{
    varying_stepper *self = (varying_stepper *)base;
    slong n = field->rows;
    const dc_expr **entries = dc_new(const dc_expr *, (n + 1) * n);
    for (slong k = 0; k < (n + 1) * n; k++)
        entries[k] = k < n * n ? field->matrix[k] : field->offset[k - n * n];
    dc_taylor_free(self->taylor);
    self->taylor = dc_taylor_new(entries, (n + 1) * n, self->radau->precision);
    self->field = (dc_local_field){self->taylor, base->step.radius, self->radau, n};
    flint_free(entries);
}

static void get_coefficient(arb_mat_t matrix, const dc_local_field *field, slong power)
{
    for (slong i = 0; i < field->size; i++)
        for (slong j = 0; j < field->size; j++)
            arb_poly_get_coeff_arb(arb_mat_entry(matrix, i, j),
                                   &dc_local_entry(field, i, j)->polynomial, power);
}

/* Sets result to V^-1 a V. */
static void into_basis(acb_mat_t result, const arb_mat_t a, const dc_basis *basis, slong precision)
{
    acb_mat_set_arb_mat(result, a);
    acb_mat_mul(result, result, basis->vectors, precision);
    acb_mat_mul(result, basis->inverse, result, precision);
}

/* sum += |V^-1| bounds |V|. */
static void add_into_basis(mag_ptr sum, mag_srcptr bounds, const dc_basis *basis, slong n)
{
    mag_ptr product = dc_bounds_new(n * n);
    dc_bounds_addmul(product, bounds, basis->vector_sizes, n, n, n);
    dc_bounds_addmul(sum, basis->inverse_sizes, product, n, n, n);
    dc_bounds_free(product, n * n);
}

static void add_sizes(mag_ptr sum, const arb_mat_t a)
{
    mag_t size;
    mag_init(size);
    for (slong k = 0, n = arb_mat_nrows(a); k < n * n; k++) {
        arb_get_mag(size, arb_mat_entry(a, k / n, k % n));
        mag_add(sum + k, sum + k, size);
    }
    mag_clear(size);
}

/* Whether factor a is so small that bounding it before the change of basis loses nothing. */
static bool is_small(const arb_mat_t a, const arb_t factor, slong bits)
{
    mag_t norm, size;
    mag_init(norm);
    mag_init(size);
    arb_mat_bound_inf_norm(norm, a);
    arb_get_mag(size, factor);
    mag_mul(norm, norm, size);
    bool small = mag_cmp_2exp_si(norm, -bits) < 0;
    mag_clear(norm);
    mag_clear(size);
    return small;
}

/* Adds term tau^power to the bounds on V^-1 M V: on the diagonal, those of its real part. */
static void add_term(arb_ptr rates, mag_ptr sizes, const acb_mat_t term, slong power)
{
    slong n = acb_mat_nrows(term);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            acb_srcptr x = acb_mat_entry(term, i, j);
            if (i != j)
                dc_bound_add_acb(sizes + i * n + j, x);
            else if (power == 0)
                arb_set(rates + i, acb_realref(x));
            else if (power % 2 == 1 || !arb_is_negative(acb_realref(x)))
                arb_add_error(rates + i, acb_realref(x));
        }
}

/* Only the upper ends of the rates are meaningful. */
static void bound_growth(dc_step *step, const dc_local_field *field)
{
    slong n = step->size;
    arb_mat_t coefficient;
    acb_mat_t term;
    arb_mat_init(coefficient, n, n);
    acb_mat_init(term, n, n);
    mag_ptr sizes = dc_bounds_new(n * n), rest = dc_bounds_new(n * n);
    dc_growth_init(&step->growth, n, GROWTH_PIECES);
    add_term(step->growth.rates, sizes, step->basis.form, 0);
    for (slong power = dc_local_length(field) - 1; power > 0; power--) {
        get_coefficient(coefficient, field, power);
        if (is_small(coefficient, step->radius, SMALL_TERM_BITS)) {
            add_sizes(rest, coefficient);
        } else {
            into_basis(term, coefficient, &step->basis, field->radau->precision);
            add_term(step->growth.rates, sizes, term, power);
        }
    }
    for (slong k = 0; k < n * n; k++)
        mag_add(rest + k, rest + k, &dc_taylor_result(field->taylor, k)->remainder);
    add_into_basis(sizes, rest, &step->basis, n);
    for (slong k = 0; k < n * n; k++)
        if (k / n == k % n)
            arb_add_error_mag(step->growth.rates + k / n, sizes + k);
        else if (!mag_is_zero(sizes + k))
            dc_growth_couple(&step->growth, k / n, k % n, sizes + k);
    dc_bounds_free(sizes, n * n);
    dc_bounds_free(rest, n * n);
    arb_mat_clear(coefficient);
    acb_mat_clear(term);
}

static void drop_basis(varying_stepper *self)
{
    if (self->adapted) {
        dc_basis_clear(&self->base.step.basis);
        dc_growth_clear(&self->base.step.growth);
    }
    self->adapted = false;
}

/* Finds the step's basis and growth. False if these can bound no error over the whole step. */
static bool adapt(varying_stepper *self)
{
    dc_step *step = &self->base.step;
    slong n = step->size;
    drop_basis(self);
    arb_mat_t frozen;
    arb_mat_init(frozen, n, n);
    get_coefficient(frozen, &self->field, 0);
    dc_basis_request request = {step->radius, BASIS_ACCURACY, true, self->radau->precision};
    dc_status status = dc_basis_init(&step->basis, frozen, &request, self->context);
    arb_mat_clear(frozen);
    bound_growth(step, &self->field);
    self->adapted = true;
    for (slong i = 0; i < n; i++)
        mag_one(step->error + i);
    return status == DC_OK && dc_step_cross(step->error, step, NULL);
}

static void divide_by_radius(mag_ptr bounds, slong count, const dc_step *step)
{
    mag_t radius;
    mag_init(radius);
    arb_get_mag_lower(radius, step->radius);
    for (slong k = 0; k < count; k++)
        mag_div(bounds + k, bounds + k, radius);
    mag_clear(radius);
}

/* Fills in the step's polynomials and its defect, and sets the noise in that. */
static void verify_centre(varying_stepper *self, mag_ptr noise)
{
    dc_step *step = &self->base.step;
    slong n = step->size, precision = self->radau->precision;
    arb_ptr p = _arb_vec_init(n * step->length);
    mag_ptr remainder = dc_bounds_new(n);
    arb_mat_t defect;
    acb_mat_t modal;
    arb_mat_init(defect, n, self->radau->capacity);
    acb_mat_init(modal, n, self->radau->capacity);
    dc_bounds_zero(step->defect, n);
    for (slong c = 0; c < step->columns; c++) {
        dc_collocation_polynomial(p, self->slopes, self->starts, c, &self->field);
        slong length = dc_collocation_defect(defect, remainder, p, self->slopes, c, &self->field);
        for (slong k = 0; k < n * step->length; k++)
            acb_set_arb(dc_step_polynomial(step, 0, c) + k, p + k);
        acb_mat_set_arb_mat(modal, defect);
        acb_mat_mul(modal, step->basis.inverse, modal, precision);
        for (slong i = 0; i < n; i++)
            for (slong k = 0; k < length; k++) {
                dc_bound_add_acb(step->defect + i, acb_mat_entry(modal, i, k));
                dc_bound_add_radius(noise + i, acb_mat_entry(modal, i, k));
            }
        dc_bounds_addmul(step->defect, step->basis.inverse_sizes, remainder, n, n, 1);
    }
    divide_by_radius(step->defect, n, step);
    divide_by_radius(noise, n, step);
    arb_mat_clear(defect);
    acb_mat_clear(modal);
    dc_bounds_free(remainder, n);
    _arb_vec_clear(p, n * step->length);
}

/* The value at the step's end of the polynomial in one column. */
static void end_value(arb_t end, const varying_stepper *self, slong row, slong column)
{
    arb_mul_2exp_si(end, arb_mat_entry(self->slopes, row, column), 1);
    arb_add(end, end, arb_mat_entry(self->starts, row, column), self->radau->precision);
}

/* Bounds V^-1 D V over the step, for the defect D of the polynomials that start at the identity. */
static void bound_flow_defect(mag_ptr bounds, const varying_stepper *self)
{
    const dc_step *step = &self->base.step;
    slong n = step->size, capacity = self->radau->capacity, length = 0;
    arb_ptr p = _arb_vec_init(n * step->length), all = _arb_vec_init(n * n * capacity);
    mag_ptr remainder = dc_bounds_new(n), rest = dc_bounds_new(n * n);
    arb_mat_t defect, coefficient;
    acb_mat_t term;
    arb_mat_init(defect, n, capacity);
    arb_mat_init(coefficient, n, n);
    acb_mat_init(term, n, n);
    for (slong j = 0, c = step->columns; j < n; j++, c++) {
        dc_collocation_polynomial(p, self->slopes, self->starts, c, &self->field);
        slong terms = dc_collocation_defect(defect, remainder, p, self->slopes, c, &self->field);
        length = FLINT_MAX(length, terms);
        for (slong i = 0; i < n; i++) {
            _arb_vec_swap(all + (i * n + j) * capacity, arb_mat_entry(defect, i, 0), terms);
            mag_set(rest + i * n + j, remainder + i);
        }
    }
    arb_one(p);
    for (slong k = 0; k < length; k++) {
        for (slong e = 0; e < n * n; e++)
            arb_swap(arb_mat_entry(coefficient, e / n, e % n), all + e * capacity + k);
        if (is_small(coefficient, p, self->radau->goal + SMALL_TERM_BITS)) {
            add_sizes(rest, coefficient);
            continue;
        }
        into_basis(term, coefficient, &step->basis, self->radau->precision);
        for (slong e = 0; e < n * n; e++)
            dc_bound_add_acb(bounds + e, acb_mat_entry(term, e / n, e % n));
    }
    add_into_basis(bounds, rest, &step->basis, n);
    divide_by_radius(bounds, n * n, step);
    arb_mat_clear(defect);
    arb_mat_clear(coefficient);
    acb_mat_clear(term);
    dc_bounds_free(remainder, n);
    dc_bounds_free(rest, n * n);
    _arb_vec_clear(p, n * step->length);
    _arb_vec_clear(all, n * n * capacity);
}

/* An entry of the transition matrix is near that of the polynomials, and is also within the growth
   bound of 0. The latter is closer for a mode that is too fast for the step. */
static void enclose_flow(varying_stepper *self)
{
    const dc_step *step = &self->base.step;
    slong n = step->size;
    arb_mat_t ends;
    arb_mat_init(ends, n, n);
    for (slong k = 0; k < n * n; k++)
        end_value(arb_mat_entry(ends, k / n, k % n), self, k / n, step->columns + k % n);
    into_basis(self->flow, ends, &step->basis, self->radau->precision);
    arb_mat_clear(ends);

    mag_ptr defects = dc_bounds_new(n * n), space = dc_bounds_new(3 * n);
    mag_ptr defect = space, error = space + n, whole = space + 2 * n;
    bound_flow_defect(defects, self);
    for (slong j = 0; j < n; j++) {
        dc_bounds_zero(space, 3 * n);
        for (slong i = 0; i < n; i++)
            mag_set(defect + i, defects + i * n + j);
        mag_one(whole + j);
        dc_step_cross(error, step, defect);
        dc_step_cross(whole, step, NULL);
        for (slong i = 0; i < n; i++) {
            if (mag_cmp(whole + i, error + i) <= 0)
                acb_zero(acb_mat_entry(self->flow, i, j));
            mag_min(self->spread + i * n + j, whole + i, error + i);
        }
    }
    dc_bounds_free(defects, n * n);
    dc_bounds_free(space, 3 * n);
}

/* The spread inflates earlier errors, though the solution may be easy to follow. This gives the
   inflation beyond the step's allowance, scaled to answer to the step size as an error would. */
static double leak_excess(const varying_stepper *self)
{
    const dc_step *step = &self->base.step;
    slong n = step->size;
    mag_t size, bound;
    mag_init(size);
    mag_init(bound);
    double leak = 0;
    for (slong k = 0; k < n * n; k++) {
        acb_get_mag(size, acb_mat_entry(self->flow, k / n, k % n));
        mag_add(bound, size, self->spread + k);
        if (!mag_is_finite(bound))
            leak = INFINITY;
        else if (k / n == k % n)
            leak = fmax(leak, dc_bound_log2(bound) - fmax(dc_bound_log2(size), 0));
    }
    arb_get_mag(size, step->radius);
    double share = exp2(dc_bound_log2(size) + 1 - self->log_duration);
    double allowance = LEAK_PER_RUN * share + LEAK_PER_STEP / (double)(self->steps + 4);
    mag_clear(size);
    mag_clear(bound);
    return log2(leak * M_LN2 / allowance) * (double)self->radau->stages / LEAK_ORDER;
}

static double attempt(dc_stepper *base)
{
    varying_stepper *self = (varying_stepper *)base;
    dc_step *step = &base->step;
    for (slong i = 0; i < step->size; i++)
        for (slong c = 0; c < step->columns; c++)
            arb_get_mid_arb(arb_mat_entry(self->starts, i, c),
                            arb_mat_entry(self->state->centre, i, c));
    if (!dc_taylor_expand(self->taylor, step->middle, step->radius, self->radau->degree) ||
        !adapt(self) || !dc_collocate(self->slopes, self->starts, &self->field))
        return INFINITY;
    mag_ptr noise = dc_bounds_new(step->size);
    verify_centre(self, noise);
    double excess = dc_step_excess(step, noise, self->radau);
    dc_bounds_free(noise, step->size);
    if (isinf(excess) && excess > 0)
        return excess;
    enclose_flow(self);
    return fmax(excess, leak_excess(self));
}

static void accept(dc_stepper *base)
{
    varying_stepper *self = (varying_stepper *)base;
    dc_step *step = &base->step;
    dc_state *state = self->state;
    slong n = step->size, precision = self->radau->precision;
    mag_ptr space = dc_bounds_new(3 * n);
    mag_ptr radii = space, dropped = space + n, caused = space + 2 * n;
    for (slong i = 0; i < n; i++)
        for (slong c = 0; c < step->columns; c++) {
            mag_add(radii + i, radii + i, arb_radref(arb_mat_entry(state->centre, i, c)));
            end_value(arb_mat_entry(state->centre, i, c), self, i, c);
        }
    dc_bounds_addmul(dropped, step->basis.inverse_sizes, radii, n, n, 1);
    acb_mat_mul(self->frame, step->basis.inverse, self->frame, precision);
    dc_errors_map(&state->errors, self->frame, NULL, dropped, precision);
    dc_errors_bound(step->error, &state->errors);

    dc_step_cross(caused, step, step->defect);
    dc_errors_map(&state->errors, self->flow, self->spread, caused, precision);
    acb_mat_set(self->frame, step->basis.vectors);
    self->steps++;
    dc_bounds_free(space, 3 * n);
}

static void finish(dc_stepper *base, bool update)
{
    varying_stepper *self = (varying_stepper *)base;
    if (update)
        dc_errors_map(&self->state->errors, self->frame, NULL, NULL, self->radau->precision);
    drop_basis(self);
    dc_taylor_free(self->taylor);
    acb_mat_clear(self->frame);
    arb_mat_clear(self->starts);
    arb_mat_clear(self->slopes);
    acb_mat_clear(self->flow);
    dc_bounds_free(self->spread, base->step.size * base->step.size);
    dc_step_clear(&base->step);
    flint_free(self);
}

dc_stepper *dc_varying_stepper(dc_state *state, const arb_t duration, const dc_radau *radau,
                               dc_context *context)
{
    varying_stepper *self = dc_new(varying_stepper, 1);
    *self = (varying_stepper){
        .base = {.set_field = set_field, .attempt = attempt, .accept = accept, .finish = finish},
        .state = state,
        .radau = radau,
        .context = context,
        .log_duration = (double)arf_abs_bound_lt_2exp_si(arb_midref(duration))};
    dc_step_init(&self->base.step, state, radau, false);
    slong n = self->base.step.size, columns = self->base.step.columns;
    acb_mat_init(self->frame, n, n);
    acb_mat_one(self->frame);
    arb_mat_init(self->starts, n, columns + n);
    for (slong i = 0; i < n; i++)
        arb_one(arb_mat_entry(self->starts, i, columns + i));
    arb_mat_init(self->slopes, n * radau->stages, columns + n);
    acb_mat_init(self->flow, n, n);
    self->spread = dc_bounds_new(n * n);
    return &self->base;
}
