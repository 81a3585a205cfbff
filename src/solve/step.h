/* One verified step, and the two ways of making it. */
#ifndef DC_SOLVE_STEP_H
#define DC_SOLVE_STEP_H

#include "expr/expr.h"
#include "solve/errors.h"
#include "solve/growth.h"
#include "solve/radau.h"

/* Every solution is centre (1, u) + e, where u in [-1, 1]^box gives its initial value and e is one
   of the errors. So the first column follows the middle of the box, and the others its edges. */
typedef struct {
    arb_mat_t centre;
    dc_errors errors;
} dc_state;

/* The same over the times middle + radius tau, for tau in [-1, 1]: the centre is a polynomial, and
   the error is V e for some basis V, where e obeys the growth. The stepper owns what describes V.
 */
typedef struct {
    arb_t middle, radius;
    slong size, columns, length;
    acb_ptr polynomials;         /* see dc_step_polynomial */
    const acb_mat_struct *modes; /* if not null, the centre is this times the polynomials */
    mag_srcptr reach;            /* |V| throughout */
    const dc_growth *growth;
    mag_ptr error;  /* |e| at the start */
    mag_ptr defect; /* in the basis, throughout, summed over the columns */
} dc_step;

/* Leaves the modes, the reach and the growth to the caller. */
void dc_step_init(dc_step *step, const dc_state *state, const dc_radau *radau);
void dc_step_clear(dc_step *step);

/* The Legendre coefficients of one entry of the centre. */
static inline acb_ptr dc_step_polynomial(const dc_step *step, slong row, slong column)
{
    return step->polynomials + (column * step->size + row) * step->length;
}

/* Encloses the centre and bounds the error's components, at the points of the ball tau that lie in
   [-1, 1]. */
void dc_step_evaluate(arb_mat_t centre, mag_ptr error, const dc_step *step, const arb_t tau,
                      slong precision);

/* Moves a bound on |e| from the step's start to its end, with or without the step's defect. */
bool dc_step_cross(mag_ptr error, const dc_step *step, mag_srcptr defect);

/* By how many bits the step's own error is above the goal; infinite if it has no bound. Noise is
   the part of the defect that is due to rounding. A shorter step would not mend that, so it does
   not count. */
double dc_step_excess(const dc_step *step, mag_srcptr noise, const dc_radau *radau);

/* Integrates z' = M(t) z + g(t) from a state with at least one component, which it takes over until
   it finishes. */
typedef struct dc_stepper dc_stepper;
struct dc_stepper {
    dc_step step;

    /* Sets the field of the steps to come: the entries of M by rows, and then those of g. */
    void (*set_field)(dc_stepper *self, const dc_expr *const *entries);

    /* Computes the step whose middle and radius are set, and which starts where the last accepted
       one ended. Returns its excess; any step with a finite one may be accepted. */
    double (*attempt)(dc_stepper *self);

    /* Moves on to the step's end. Until the next attempt, the step can be evaluated. */
    void (*accept)(dc_stepper *self);

    /* Releases the stepper. With `update`, the state becomes that at the last step's end. */
    void (*finish)(dc_stepper *self, bool update);
};

/* For a constant, finite M, which every field that is set must have, over about the duration. A
   step is linear in the dimension. Finish the stepper after any status. */
dc_status dc_constant_stepper(dc_stepper **stepper, dc_state *state, const arb_mat_t matrix,
                              const arb_t duration, const dc_radau *radau, dc_pool *pool,
                              dc_context *context);

/* For any M(t). */
dc_stepper *dc_varying_stepper(dc_state *state, const arb_t duration, const dc_radau *radau,
                               dc_context *context);

#endif
