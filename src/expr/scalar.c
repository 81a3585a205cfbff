/* Arithmetic in a field. The number of a scalar that has a function is 0. */
#include "base/memory.h"
#include "expr/atoms.h"
#include "expr/decide.h"
#include "expr/evaluate.h"

void dc_scalar_init(dc_scalar *x)
{
    fmpq_init(&x->number);
    x->function = NULL;
}

static void drop_function(dc_scalar *x, const dc_field *field)
{
    if (x->function == NULL)
        return;
    fmpz_mpoly_q_clear(x->function, field->ring);
    flint_free(x->function);
    x->function = NULL;
}

static fmpz_mpoly_q_struct *function_of(dc_scalar *x, const dc_field *field)
{
    if (x->function == NULL) {
        x->function = dc_new(fmpz_mpoly_q_struct, 1);
        fmpz_mpoly_q_init(x->function, field->ring);
        fmpq_zero(&x->number);
    }
    return x->function;
}

void dc_scalar_clear(dc_scalar *x, const dc_field *field)
{
    drop_function(x, field);
    fmpq_clear(&x->number);
}

void dc_scalar_take(dc_scalar *x, fmpz_mpoly_q_t f, const dc_field *field)
{
    if (field->has_roots)
        dc_settle_roots(f, field);
    if (fmpz_mpoly_q_is_fmpq(f, field->ring)) {
        drop_function(x, field);
        fmpz_mpoly_get_fmpz(fmpq_numref(&x->number), &f->num, field->ring);
        fmpz_mpoly_get_fmpz(fmpq_denref(&x->number), &f->den, field->ring);
    } else {
        fmpz_mpoly_q_swap(function_of(x, field), f, field->ring);
    }
}

void dc_scalar_set_atom(dc_scalar *x, slong atom, const dc_field *field)
{
    fmpz_mpoly_q_gen(function_of(x, field), atom, field->ring);
}

void dc_scalar_set(dc_scalar *x, const dc_scalar *a, const dc_field *field)
{
    if (a->function != NULL) {
        fmpz_mpoly_q_set(function_of(x, field), a->function, field->ring);
    } else {
        drop_function(x, field);
        fmpq_set(&x->number, &a->number);
    }
}

void dc_scalar_set_si(dc_scalar *x, slong a, const dc_field *field)
{
    drop_function(x, field);
    fmpq_set_si(&x->number, a, 1);
}

void dc_scalar_neg(dc_scalar *x, const dc_scalar *a, const dc_field *field)
{
    dc_scalar_set(x, a, field);
    if (x->function != NULL)
        fmpz_mpoly_q_neg(x->function, x->function, field->ring);
    else
        fmpq_neg(&x->number, &x->number);
}

typedef void on_functions(fmpz_mpoly_q_t, const fmpz_mpoly_q_t, const fmpz_mpoly_q_t,
                          const fmpz_mpoly_ctx_t);

static void combine_functions(dc_scalar *x, const dc_scalar *a, const dc_scalar *b,
                              on_functions *operation, const dc_field *field)
{
    fmpz_mpoly_q_t result, number;
    fmpz_mpoly_q_init(result, field->ring);
    if (a->function != NULL && b->function != NULL) {
        operation(result, a->function, b->function, field->ring);
    } else {
        fmpz_mpoly_q_init(number, field->ring);
        fmpz_mpoly_q_set_fmpq(number, a->function == NULL ? &a->number : &b->number, field->ring);
        operation(result, a->function == NULL ? number : a->function,
                  b->function == NULL ? number : b->function, field->ring);
        fmpz_mpoly_q_clear(number, field->ring);
    }
    dc_scalar_take(x, result, field);
    fmpz_mpoly_q_clear(result, field->ring);
}

static inline void combine(dc_scalar *x, const dc_scalar *a, const dc_scalar *b,
                           void (*on_numbers)(fmpq_t, const fmpq_t, const fmpq_t),
                           on_functions *operation, const dc_field *field)
{
    if (a->function == NULL && b->function == NULL) {
        drop_function(x, field);
        on_numbers(&x->number, &a->number, &b->number);
    } else {
        combine_functions(x, a, b, operation, field);
    }
}

void dc_scalar_add(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field)
{
    combine(x, a, b, fmpq_add, fmpz_mpoly_q_add, field);
}

void dc_scalar_sub(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field)
{
    combine(x, a, b, fmpq_sub, fmpz_mpoly_q_sub, field);
}

void dc_scalar_mul(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field)
{
    combine(x, a, b, fmpq_mul, fmpz_mpoly_q_mul, field);
}

void dc_scalar_div(dc_scalar *x, const dc_scalar *a, const dc_scalar *b, const dc_field *field)
{
    combine(x, a, b, fmpq_div, fmpz_mpoly_q_div, field);
}

static void differentiate(dc_scalar *x, const fmpz_mpoly_t p, const dc_field *field)
{
    dc_scalar term;
    fmpz_mpoly_q_t partial;
    dc_scalar_init(&term);
    fmpz_mpoly_q_init(partial, field->ring);
    for (slong i = 0; i < field->atom_count; i++) {
        if (dc_scalar_is_zero(&field->atoms[i].derivative))
            continue;
        fmpz_mpoly_derivative(&partial->num, p, i, field->ring);
        fmpz_mpoly_one(&partial->den, field->ring);
        dc_scalar_take(&term, partial, field);
        dc_scalar_mul(&term, &term, &field->atoms[i].derivative, field);
        dc_scalar_add(x, x, &term, field);
    }
    dc_scalar_clear(&term, field);
    fmpz_mpoly_q_clear(partial, field->ring);
}

/* (n/d)' = (n' - (n/d) d') / d */
void dc_scalar_derivative(dc_scalar *x, const dc_scalar *a, const dc_field *field)
{
    if (a->function == NULL || field->is_constant) {
        dc_scalar_set_si(x, 0, field);
        return;
    }
    dc_scalar above, below;
    dc_scalar_init(&above);
    dc_scalar_init(&below);
    differentiate(&above, &a->function->num, field);
    differentiate(&below, &a->function->den, field);
    dc_scalar_mul(&below, &below, a, field);
    dc_scalar_sub(&above, &above, &below, field);
    fmpz_mpoly_set(&function_of(&below, field)->num, &a->function->den, field->ring);
    fmpz_mpoly_one(&below.function->den, field->ring);
    dc_scalar_div(x, &above, &below, field);
    dc_scalar_clear(&above, field);
    dc_scalar_clear(&below, field);
}

/* Whether the atoms are only t and pi, on a span of some length: then no relation is missed. */
static bool is_transcendental(const dc_field *field)
{
    bool plain = field->span.start == NULL || field->span.start != field->span.end;
    for (slong i = 0; plain && i < field->atom_count; i++) {
        const dc_atom *atom = &field->atoms[i];
        plain = atom->kind == DC_ATOM_PLAIN &&
                (atom->base->kind == DC_EXPR_TIME || atom->base->kind == DC_EXPR_PI);
    }
    return plain;
}

static void evaluate_atom(arb_t value, const dc_atom *atom, const arb_t t, slong precision)
{
    dc_expr_evaluate(value, atom->base, t, precision);
    if (atom->kind == DC_ATOM_ROOT) {
        dc_ball_call(value, &(dc_expr){.function = DC_ROOT, .order = atom->divisor}, value,
                     precision);
    } else if (atom->kind == DC_ATOM_EXP) {
        arb_div_si(value, value, atom->divisor, precision);
        arb_exp(value, value, precision);
    } else if (atom->kind == DC_ATOM_ANGLE) {
        arb_div_si(value, value, 2 * atom->divisor, precision);
        arb_tan(value, value, precision);
    }
}

/* One ball settles nearly every pivot, without the cost of an expression. */
static bool is_plainly_nonzero(const dc_scalar *x, const dc_field *field)
{
    enum {
        PRECISION = 256
    };
    acb_ptr atoms = _acb_vec_init(field->atom_count);
    acb_t value;
    acb_init(value);
    dc_span_sample(acb_realref(value), field->span, 0, PRECISION);
    for (slong i = 0; i < field->atom_count; i++)
        evaluate_atom(acb_realref(atoms + i), &field->atoms[i], acb_realref(value), PRECISION);
    fmpz_mpoly_q_evaluate_acb(value, x->function, atoms, PRECISION, field->ring);
    bool nonzero = acb_is_finite(value) && !acb_contains_zero(value);
    _acb_vec_clear(atoms, field->atom_count);
    acb_clear(value);
    return nonzero;
}

dc_truth dc_scalar_vanishes(const dc_scalar *x, const dc_field *field)
{
    if (x->function == NULL || is_transcendental(field))
        return dc_truth_of(dc_scalar_is_zero(x));
    if (is_plainly_nonzero(x, field))
        return DC_NO;
    return dc_expr_vanishes(field->pool, dc_scalar_expr(x, field), field->span);
}

static slong polynomial_size(const fmpz_mpoly_t p)
{
    slong size = p->length;
    for (slong i = 0; i < p->length; i++)
        size += (slong)fmpz_size(p->coeffs + i);
    return size;
}

slong dc_scalar_size(const dc_scalar *x, const dc_field *field)
{
    (void)field;
    if (x->function != NULL)
        return polynomial_size(&x->function->num) + polynomial_size(&x->function->den);
    return FLINT_MAX(
        (slong)(fmpz_size(fmpq_numref(&x->number)) + fmpz_size(fmpq_denref(&x->number))) - 1, 1);
}
