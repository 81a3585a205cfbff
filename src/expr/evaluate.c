#include "expr/evaluate.h"

typedef struct {
    dc_nodes nodes;
    arb_ptr values; /* by position in nodes */
    const arb_struct *t;
    dc_binding binding;
    void *data;
    slong precision;
} evaluation;

void dc_ball_power(arb_t y, const arb_t x, slong exponent, slong precision)
{
    if (exponent < 0) {
        arb_inv(y, x, precision);
        dc_ball_power(y, y, -exponent, precision);
    } else {
        arb_pow_ui(y, x, exponent, precision);
    }
}

static void ball_root(arb_t y, const arb_t x, slong degree, slong precision)
{
    if (arb_is_positive(x)) {
        arb_root_ui(y, x, degree, precision);
    } else if (arb_is_zero(x)) {
        arb_zero(y);
    } else if (arb_is_finite(x) && arb_is_nonnegative(x)) {
        /* The root increases, so it lies between 0 and its value at 2 mid >= mid + rad. */
        arb_get_mid_arb(y, x);
        arb_mul_2exp_si(y, y, 1);
        arb_root_ui(y, y, degree, precision);
        arb_get_mag(arb_radref(y), y);
        mag_mul_2exp_si(arb_radref(y), arb_radref(y), -1);
        arf_set_mag(arb_midref(y), arb_radref(y));
    } else {
        arb_indeterminate(y);
    }
}

static void ball_step(arb_t y, const arb_t x)
{
    if (arb_is_nonnegative(x))
        arb_one(y);
    else if (arb_is_negative(x))
        arb_zero(y);
    else
        arb_unit_interval(y);
}

void dc_ball_call(arb_t y, const dc_expr *call, const arb_t x, slong precision)
{
    static void (*const functions[])(arb_t, const arb_t, slong) = {
        [DC_EXP] = arb_exp, [DC_LOG] = arb_log,   [DC_SIN] = arb_sin,  [DC_COS] = arb_cos,
        [DC_TAN] = arb_tan, [DC_SINH] = arb_sinh, [DC_COSH] = arb_cosh};
    if (!arb_is_finite(x))
        arb_indeterminate(y);
    else if (call->function == DC_ROOT)
        ball_root(y, x, call->order, precision);
    else if (call->function == DC_STEP)
        ball_step(y, x);
    else
        functions[call->function](y, x, precision);
}

static arb_srcptr operand_value(const evaluation *run, const dc_expr *e, slong i)
{
    return run->values + dc_nodes_find(&run->nodes, e->operands[i].expr);
}

static void evaluate_node(arb_t y, const evaluation *run, const dc_expr *e)
{
    slong precision = run->precision;
    arb_t term;
    arb_init(term);
    switch (e->kind) {
    case DC_EXPR_NUMBER:
    case DC_EXPR_SUM:
        arb_set_fmpq(y, &e->number, precision);
        for (slong i = 0; i < e->count; i++) {
            arb_set_fmpq(term, &e->operands[i].weight, precision);
            arb_addmul(y, term, operand_value(run, e, i), precision);
        }
        break;
    case DC_EXPR_PRODUCT:
        arb_one(y);
        for (slong i = 0; i < e->count; i++) {
            dc_ball_power(term, operand_value(run, e, i), dc_exponent(&e->operands[i]), precision);
            arb_mul(y, y, term, precision);
        }
        break;
    case DC_EXPR_CALL:
        dc_ball_call(y, e, operand_value(run, e, 0), precision);
        break;
    case DC_EXPR_PI:
        arb_const_pi(y, precision);
        break;
    case DC_EXPR_TIME:
        if (run->t != NULL)
            arb_set(y, run->t);
        else
            arb_indeterminate(y);
        break;
    case DC_EXPR_SYMBOL:
        if (run->binding == NULL || !run->binding(y, e, run->data))
            arb_indeterminate(y);
        break;
    case DC_EXPR_UNDEFINED:
        arb_indeterminate(y);
        break;
    }
    /* Arb takes 0 times an unbounded ball as 0. A NaN instead survives every operation. */
    if (!arb_is_finite(y))
        arb_indeterminate(y);
    arb_clear(term);
}

void dc_expr_evaluate_with(arb_t value, const dc_expr *e, const arb_struct *t, dc_binding binding,
                           void *data, slong precision)
{
    if (dc_expr_is_number(e)) {
        arb_set_fmpq(value, &e->number, precision);
        return;
    }
    evaluation run = {.t = t, .binding = binding, .data = data, .precision = precision};
    slong last = dc_nodes_collect(&run.nodes, e);
    run.values = _arb_vec_init(run.nodes.count);
    for (slong i = 0; i < run.nodes.count; i++)
        evaluate_node(run.values + i, &run, run.nodes.items[i]);
    arb_swap(value, run.values + last);
    _arb_vec_clear(run.values, run.nodes.count);
    dc_nodes_clear(&run.nodes);
}

void dc_expr_evaluate(arb_t value, const dc_expr *e, const arb_struct *t, slong precision)
{
    dc_expr_evaluate_with(value, e, t, NULL, NULL, precision);
}

bool dc_ball_simplest(fmpq_t guess, const arb_t x)
{
    enum {
        PLACES = 160 /* bits before and after the point */
    };
    if (!arb_is_finite(x) || mag_cmp_2exp_si(arb_radref(x), 8) > 0 ||
        arf_cmpabs_2exp_si(arb_midref(x), PLACES) > 0)
        return false;
    fmpq ends[2];
    arf_t bound;
    arf_init(bound);
    for (int side = 0; side < 2; side++) {
        fmpq_init(&ends[side]);
        (side == 0 ? arb_get_lbound_arf : arb_get_ubound_arf)(bound, x, 2 * (slong)PLACES);
        arf_mul_2exp_si(bound, bound, PLACES);
        arf_get_fmpz(fmpq_numref(&ends[side]), bound, side == 0 ? ARF_RND_FLOOR : ARF_RND_CEIL);
        fmpq_div_2exp(&ends[side], &ends[side], PLACES);
    }
    fmpq_simplest_between(guess, &ends[0], &ends[1]);
    fmpq_clear(&ends[0]);
    fmpq_clear(&ends[1]);
    arf_clear(bound);
    return true;
}

/* Places in a span, in 1009ths: a prime, so that they miss the zeros that models tend to have. */
static const slong samples[DC_SAMPLES] = {383, 859, 61, 601, 997, 3, 0, 1009};

void dc_span_sample(arb_t t, dc_span span, slong k, slong precision)
{
    arb_t start, length;
    arb_init(start);
    arb_init(length);
    if (span.start != NULL)
        dc_expr_evaluate(start, span.start, NULL, precision);
    if (span.end != NULL) {
        dc_expr_evaluate(length, span.end, NULL, precision);
        arb_sub(length, length, start, precision);
    } else {
        arb_set_si(length, WORD(1) << (2 * k));
    }
    arb_mul_si(t, length, samples[k], precision);
    arb_div_si(t, t, 1009, precision);
    arb_add(t, t, start, precision);
    arb_clear(start);
    arb_clear(length);
}
