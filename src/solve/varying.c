/* Steps for a varying M. The polynomials are real. Each step bounds their errors in a frame of its
 * own, and encloses its own transition matrix, which carries the earlier errors. */
#include <math.h>

#include "base/memory.h"
#include "solve/frame.h"
#include "solve/step.h"

enum {
    SMALL_TERM_BITS = 20 /* a term of a defect this far below the goal is bounded crudely */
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
    dc_frame frame;
    bool adapted;      /* the frame exists */
    acb_mat_t carried; /* the basis in which the state's errors are */
    arb_mat_t starts;  /* the centre's midpoints, then the identity */
    arb_mat_t slopes;  /* for those columns */
    acb_mat_t flow;    /* the transition matrix, in the step's frame */
    mag_ptr spread;    /* its error */
} varying_stepper;

static void set_field(dc_stepper *base, const dc_expr *const *entries)
{
    varying_stepper *self = (varying_stepper *)base;
    slong n = base->step.size;
    dc_taylor_free(self->taylor);
    self->taylor = dc_taylor_new(entries, (n + 1) * n, self->radau->precision);
    self->field = (dc_local_field){self->taylor, base->step.radius, self->radau, n};
}

static void drop_frame(varying_stepper *self)
{
    if (self->adapted)
        dc_frame_clear(&self->frame);
    self->adapted = false;
}

/* Finds the step's frame. False if that can bound no error over the whole step. */
static bool adapt(varying_stepper *self)
{
    dc_step *step = &self->base.step;
    drop_frame(self);
    dc_status status = dc_frame_init(&self->frame, &self->field, self->context);
    self->adapted = true;
    step->reach = self->frame.reach;
    step->growth = &self->frame.growth;
    for (slong i = 0; i < step->size; i++)
        mag_one(step->error + i);
    return status == DC_OK && dc_step_cross(step->error, step, NULL);
}

/* Takes bounds on a defect from tau and the frozen basis to t and the frame. */
static void into_frame(mag_ptr bounds, slong columns, const varying_stepper *self)
{
    slong n = self->base.step.size;
    mag_ptr product = dc_bounds_new(n * columns + 1), radius = product + n * columns;
    dc_bounds_addmul(product, self->frame.untwist, bounds, n, n, columns);
    arb_get_mag_lower(radius, self->base.step.radius);
    for (slong k = 0; k < n * columns; k++)
        mag_div(bounds + k, product + k, radius);
    dc_bounds_free(product, n * columns + 1);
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
        acb_mat_mul(modal, self->frame.frozen.inverse, modal, precision);
        for (slong i = 0; i < n; i++)
            for (slong k = 0; k < length; k++) {
                dc_bound_add_acb(step->defect + i, acb_mat_entry(modal, i, k));
                dc_bound_add_radius(noise + i, acb_mat_entry(modal, i, k));
            }
        dc_bounds_addmul(step->defect, self->frame.frozen.inverse_sizes, remainder, n, n, 1);
    }
    into_frame(step->defect, 1, self);
    into_frame(noise, 1, self);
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

/* Bounds the defects of the polynomials that start at the frame's vectors. They are combinations of
 * those that start at the identity. */
static void bound_flow_defect(mag_ptr bounds, const varying_stepper *self)
{
    const dc_step *step = &self->base.step;
    const dc_radau rough = dc_radau_rough(self->radau);
    slong n = step->size, capacity = rough.capacity, length = 0;
    const dc_local_field field = {self->taylor, step->radius, &rough, n};
    arb_ptr p = _arb_vec_init(n * step->length), all = _arb_vec_init(n * n * capacity);
    mag_ptr remainder = dc_bounds_new(n), rest = dc_bounds_new(n * n);
    arb_mat_t defect, coefficient;
    acb_mat_t term;
    arb_mat_init(defect, n, capacity);
    arb_mat_init(coefficient, n, n);
    acb_mat_init(term, n, n);
    for (slong j = 0, c = step->columns; j < n; j++, c++) {
        dc_collocation_polynomial(p, self->slopes, self->starts, c, &field);
        slong terms = dc_collocation_defect(defect, remainder, p, self->slopes, c, &field);
        length = FLINT_MAX(length, terms);
        for (slong i = 0; i < n; i++) {
            _arb_vec_swap(all + (i * n + j) * capacity, arb_mat_entry(defect, i, 0), terms);
            mag_set(rest + i * n + j, remainder + i);
        }
    }
    const dc_frame *frame = &self->frame;
    for (slong k = 0; k < length; k++) {
        for (slong e = 0; e < n * n; e++)
            arb_swap(arb_mat_entry(coefficient, e / n, e % n), all + e * capacity + k);
        if (dc_bounds_absorb(rest, coefficient, -rough.goal - SMALL_TERM_BITS))
            continue;
        dc_transform(term, frame->frozen.inverse, coefficient, frame->vectors[DC_AT_START],
                     rough.precision);
        dc_bounds_add_sizes(bounds, term);
    }
    dc_bounds_add_product(bounds, frame->frozen.inverse_sizes, rest, frame->reach, n);
    into_frame(bounds, n, self);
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
    dc_transform(self->flow, self->frame.inverse[DC_AT_END], ends, self->frame.vectors[DC_AT_START],
                 self->radau->precision);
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
    mag_ptr sizes = dc_bounds_of(self->frame.inverse[DC_AT_START]);
    dc_bounds_addmul(dropped, sizes, radii, n, n, 1);
    dc_bounds_free(sizes, n * n);
    acb_mat_mul(self->carried, self->frame.inverse[DC_AT_START], self->carried, precision);
    dc_errors_map(&state->errors, self->carried, NULL, dropped, precision);
    dc_errors_bound(step->error, &state->errors);

    dc_step_cross(caused, step, step->defect);
    dc_errors_map(&state->errors, self->flow, self->spread, caused, precision);
    acb_mat_set(self->carried, self->frame.vectors[DC_AT_END]);
    self->steps++;
    dc_bounds_free(space, 3 * n);
}

static void finish(dc_stepper *base, bool update)
{
    varying_stepper *self = (varying_stepper *)base;
    if (update)
        dc_errors_map(&self->state->errors, self->carried, NULL, NULL, self->radau->precision);
    drop_frame(self);
    dc_taylor_free(self->taylor);
    acb_mat_clear(self->carried);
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
    dc_step_init(&self->base.step, state, radau);
    slong n = self->base.step.size, columns = self->base.step.columns;
    acb_mat_init(self->carried, n, n);
    acb_mat_one(self->carried);
    arb_mat_init(self->starts, n, columns + n);
    for (slong i = 0; i < n; i++)
        arb_one(arb_mat_entry(self->starts, i, columns + i));
    arb_mat_init(self->slopes, n * radau->stages, columns + n);
    acb_mat_init(self->flow, n, n);
    self->spread = dc_bounds_new(n * n);
    return &self->base;
}
