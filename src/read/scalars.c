/* Powers, calls, shifts and derivatives of scalars, with their domains checked. */
#include "base/limits.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "read/reader.h"

enum {
    LARGEST_ROOT = 1000 /* a^(p/q) with a larger q is taken through exp and log */
};

/* A cheap way to spare most divisors their normal form. */
static bool is_visibly_non_zero(const dc_expr *e)
{
    arb_t t, value;
    arb_init(t);
    arb_init(value);
    arb_set_d(t, 0.6875);
    dc_expr_evaluate(value, e, t, 64);
    bool non_zero = arb_is_finite(value) && !arb_contains_zero(value);
    arb_clear(t);
    arb_clear(value);
    return non_zero;
}

static bool is_proved_zero(dc_reader *r, const dc_expr *e)
{
    if (dc_expr_is_number(e))
        return dc_expr_is_zero(e);
    if (e->depends != 0)
        return !is_visibly_non_zero(e) && dc_expr_is_zero(dc_expr_simplify(r->pool, e));
    return dc_expr_vanishes(r->pool, e, (dc_span){dc_expr_si(r->pool, 0), NULL}) == DC_YES;
}

/* Sets the sign of e, if e is a constant and its sign can be decided. */
static bool find_sign(int *sign, dc_reader *r, const dc_expr *e)
{
    return e->depends == 0 && dc_expr_compare(sign, r->pool, e, dc_expr_si(r->pool, 0));
}

static const dc_expr *integer_power(dc_reader *r, const dc_token *at, const dc_expr *base,
                                    const fmpz_t exponent)
{
    if (fmpz_sgn(exponent) < 0 && is_proved_zero(r, base))
        return dc_refuse(r, at, "division by zero: the %s is exactly 0",
                         at->kind == '/' ? "divisor" : "base of this negative power");
    if (dc_expr_is_number(base) && fmpq_height_bits(&base->number) <= 1)
        return dc_expr_pow(r->pool, base, fmpz_sgn(exponent) * (2 - fmpz_is_odd(exponent)));
    if (fmpz_bits(exponent) <= 30)
        return dc_checked(r, at, dc_expr_pow(r->pool, base, fmpz_get_si(exponent)));
    if (dc_expr_is_number(base))
        return dc_stop(r, DC_LIMIT, at, "this power passes the limit of %d on the bits of a number",
                       DC_MAX_NUMBER_BITS);
    return dc_stop(r, DC_LIMIT, at, "this passes the limit of %d on an exponent", DC_MAX_DEGREE);
}

const dc_expr *dc_checked_power(dc_reader *r, const dc_token *at, const dc_expr *base,
                                const dc_expr *exponent)
{
    dc_pool *pool = r->pool;
    if (exponent->depends == 0 && !dc_expr_is_number(exponent))
        exponent = dc_expr_simplify(pool, exponent);
    const fmpz *above = fmpq_numref(&exponent->number), *below = fmpq_denref(&exponent->number);
    bool rational = dc_expr_is_number(exponent);
    if (rational && fmpz_is_one(below))
        return integer_power(r, at, base, above);

    int sign = 1, exponent_sign = 0;
    bool decided = find_sign(&sign, r, base);
    if (decided && sign < 0)
        return dc_refuse(r, at,
                         "a negative number has only whole powers here; for a real odd "
                         "root, take the sign out, as in -(8^(1/3))");
    if (decided && sign == 0) {
        if (find_sign(&exponent_sign, r, exponent) && exponent_sign > 0)
            return dc_expr_si(pool, 0);
        return dc_refuse(r, at, "a power of zero needs a positive constant exponent");
    }
    if (rational && fmpz_cmp_si(below, LARGEST_ROOT) <= 0)
        return integer_power(r, at, dc_expr_root(pool, base, fmpz_get_si(below)), above);
    return dc_expr_call(pool, DC_EXP,
                        dc_expr_mul(pool, exponent, dc_expr_call(pool, DC_LOG, base)));
}

/* Splits a = slope t + offset, if a is such a function with constant coefficients. */
static bool split_linear(const dc_expr **slope, const dc_expr **offset, dc_pool *pool,
                         const dc_expr *a)
{
    if (a->depends & ~(unsigned)DC_ON_TIME)
        return false;
    *slope = dc_expr_derivative(pool, a);
    *offset = dc_expr_sub(pool, a, dc_expr_mul(pool, *slope, dc_expr_time(pool)));
    if ((*slope)->depends != 0)
        *slope = dc_expr_simplify(pool, *slope);
    if ((*offset)->depends != 0)
        *offset = dc_expr_simplify(pool, *offset);
    return (*slope)->depends == 0 && (*offset)->depends == 0;
}

static const dc_expr *make_step(dc_reader *r, const dc_token *at, const dc_expr *a)
{
    dc_pool *pool = r->pool;
    if ((a->depends & ~(unsigned)DC_ON_TIME) == DC_ON_PARAMETER)
        return dc_stop(r, DC_UNSUPPORTED, at,
                       "a step cannot depend on a symbolic or interval parameter; give it a value "
                       "with --set");
    const dc_expr *slope, *offset;
    if (!split_linear(&slope, &offset, pool, a))
        return dc_refuse(r, at,
                         "the argument of step must be linear in t with constant "
                         "coefficients, as in step(2*t - 1)");
    int sign;
    if (is_proved_zero(r, slope) && find_sign(&sign, r, offset))
        return dc_expr_si(pool, sign >= 0);
    a = dc_expr_add(pool, dc_expr_mul(pool, slope, dc_expr_time(pool)), offset);
    return dc_expr_call(pool, DC_STEP, a);
}

const dc_expr *dc_checked_call(dc_reader *r, const dc_token *at, dc_function function,
                               const dc_expr *argument)
{
    if (function == DC_STEP)
        return make_step(r, at, argument);
    int sign;
    if ((function == DC_LOG || function == DC_ROOT) && find_sign(&sign, r, argument)) {
        if (sign < 0)
            return dc_refuse(r, at,
                             "%s of a negative number is not real; check the argument's sign",
                             dc_function_name(function));
        if (sign == 0)
            return function == DC_LOG ? dc_refuse(r, at, "log of zero has no value")
                                      : dc_expr_si(r->pool, 0);
    }
    if (function == DC_TAN && argument->depends == 0 &&
        is_proved_zero(r, dc_expr_call(r->pool, DC_COS, argument)))
        return dc_refuse(r, at, "tan has a pole here, where the cosine is zero");
    return dc_expr_call(r->pool, function, argument);
}

static bool is_step(const dc_expr *e)
{
    return e->kind == DC_EXPR_CALL && e->function == DC_STEP;
}

typedef struct {
    dc_reader *reader;
    const dc_token *at;
    const dc_expr *time;
    int side; /* of a limit at that time: -1 from the left, 1 from the right */
    bool failed;
} substitution;

static const dc_expr *shift_rule(void *data, const dc_expr *node)
{
    substitution *s = data;
    if (!is_step(node) || s->failed)
        return node->kind == DC_EXPR_TIME ? s->time : NULL;
    const dc_expr *argument = dc_expr_shift(s->reader->pool, dc_argument(node), s->time);
    const dc_expr *step = make_step(s->reader, s->at, argument);
    s->failed = step == NULL;
    return s->failed ? node : step;
}

const dc_expr *dc_checked_shift(dc_reader *r, const dc_token *at, const dc_expr *e,
                                const dc_expr *time)
{
    substitution s = {.reader = r, .at = at, .time = time};
    e = dc_expr_rewrite(r->pool, e, DC_ON_TIME, shift_rule, &s);
    return s.failed ? NULL : e;
}

/* Replaces a step by its limit from one side. */
static const dc_expr *limit_rule(void *data, const dc_expr *node)
{
    if (!is_step(node))
        return NULL;
    substitution *s = data;
    dc_pool *pool = s->reader->pool;
    int sign = 0, slope = 0;
    if (!find_sign(&sign, s->reader, dc_expr_shift(pool, dc_argument(node), s->time)) ||
        (sign == 0 && !find_sign(&slope, s->reader, dc_expr_derivative(pool, dc_argument(node)))))
        s->failed = true;
    return dc_expr_si(pool, (sign != 0 ? sign : s->side * slope) >= 0);
}

static bool is_continuous_at(dc_reader *r, const dc_expr *e, const dc_expr *time)
{
    const dc_expr *limits[2];
    for (int k = 0; k < 2; k++) {
        substitution s = {.reader = r, .time = time, .side = 2 * k - 1};
        const dc_expr *piece = dc_expr_rewrite(r->pool, e, DC_ON_STEP, limit_rule, &s);
        limits[k] = s.failed ? NULL : dc_expr_value(r->pool, piece, time);
        if (limits[k] == NULL)
            return false;
    }
    return is_proved_zero(r, dc_expr_sub(r->pool, limits[1], limits[0]));
}

static void explain_jump(dc_reader *r, const dc_token *at, const dc_expr *time)
{
    dc_text when = {0};
    dc_text_expr(&when, r->pool, time);
    dc_reader_explain(r, DC_BAD_INPUT, at,
                      "this is not proved continuous at t = %s, and the derivative of a jump is an "
                      "impulse; use a ramp such as t*step(t), or give the derivative as an input",
                      dc_text_view(&when));
    dc_text_clear(&when);
}

const dc_expr *dc_checked_derivative(dc_reader *r, const dc_token *at, const dc_expr *e)
{
    dc_pool *pool = r->pool;
    dc_nodes parts = {0};
    if (e->depends & DC_ON_STEP)
        dc_nodes_collect(&parts, e);
    for (slong k = 0; k < parts.count && r->status == DC_OK; k++) {
        const dc_expr *part = parts.items[k], *slope, *offset;
        if (!is_step(part) || !(part->depends & DC_ON_TIME) ||
            !split_linear(&slope, &offset, pool, dc_argument(part)) || !dc_reader_progress(r))
            continue;
        const dc_expr *time = dc_expr_neg(pool, dc_expr_div(pool, offset, slope));
        if (!is_continuous_at(r, e, time))
            explain_jump(r, at, time);
    }
    dc_nodes_clear(&parts);
    return r->status == DC_OK ? dc_expr_derivative(pool, e) : NULL;
}
