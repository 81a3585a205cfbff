/* Exact arithmetic with functions of t: a field of rational functions in finitely many atoms (t,
   pi, parameters, inputs, exponentials, ..), closed under d/dt.

   A formal zero is a true zero. A formal non-zero may still vanish, if the atoms obey a relation
   that the normal form misses, so whatever is divided by must pass dc_scalar_vanishes first. */
#ifndef DC_EXPR_FIELD_H
#define DC_EXPR_FIELD_H

#include "expr/expr.h"

typedef struct dc_field dc_field;

/* An element. A rational number has no function, and costs no more than an fmpq. Scalars may be
   moved by assignment, and outputs may alias inputs. */
typedef struct {
    fmpq number;
    fmpz_mpoly_q_struct *function;
} dc_scalar;

/* The field that holds the generators and their derivatives, as functions on the span. The
   generators hold no step. DC_LIMIT if their normal forms would be too large. */
dc_status dc_field_new(dc_field **field, dc_pool *pool, const dc_expr *const *generators,
                       slong count, dc_span span, dc_context *context);
void dc_field_free(dc_field *field);

void dc_scalar_init(dc_scalar *x);
void dc_scalar_clear(dc_scalar *x, const dc_field *field);

/* e is a number or one of the generators. */
void dc_scalar_set_expr(dc_scalar *x, const dc_expr *e, const dc_field *field);

/* An expression for x, with sines and cosines where the generators had them. It is defined
   wherever the atoms are and x has a finite limit for algebraic reasons: the normal form's own
   auxiliary variables add no pole. */
const dc_expr *dc_scalar_expr(const dc_scalar *x, const dc_field *field);

void dc_scalar_set(dc_scalar *x, const dc_scalar *a, const dc_field *field);
void dc_scalar_set_si(dc_scalar *x, slong a, const dc_field *field);
void dc_scalar_neg(dc_scalar *x, const dc_scalar *a, const dc_field *field);
void dc_scalar_add(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field);
void dc_scalar_sub(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field);
void dc_scalar_mul(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field);
void dc_scalar_div(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field);

/* d/dt, in a field without unspecified inputs or unknowns. */
void dc_scalar_derivative(dc_scalar *x, const dc_scalar *a, const dc_field *field);

/* Whether x is a formal zero. */
static inline bool dc_scalar_is_zero(const dc_scalar *x)
{
    return x->function == NULL && fmpq_is_zero(&x->number);
}

/* DC_YES proves x zero on the whole span. DC_NO proves it non-zero at some time in the span. */
dc_truth dc_scalar_vanishes(const dc_scalar *x, const dc_field *field);

/* Roughly the machine words that x takes, at least 1: a measure for pivoting and for work. */
slong dc_scalar_size(const dc_scalar *x, const dc_field *field);

#endif
