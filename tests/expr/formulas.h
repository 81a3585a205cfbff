/* Expressions from text, in a pool that each test has to itself. */
#ifndef TESTS_FORMULAS_H
#define TESTS_FORMULAS_H

#include "base/memory.h"
#include "expr/evaluate.h"
#include "read/expressions.h"
#include "support/suite.h"

static dc_pool *pool;
static dc_text shown;

static inline void open_pool(void)
{
    pool = dc_pool_new();
}

static inline void close_pool(void)
{
    dc_pool_free(pool);
    dc_text_clear(&shown);
}

/* Null for a null text. */
static inline const dc_expr *formula(const char *text)
{
    if (text == NULL)
        return NULL;
    const dc_expr **values;
    slong count;
    assert_ok(dc_read_expressions(&values, &count, pool, text, "formula", context));
    const dc_expr *e = values[0];
    flint_free(values);
    return e;
}

static inline dc_span span_of(const char *start, const char *end)
{
    return (dc_span){formula(start), formula(end)};
}

/* Valid until the next call. */
static inline const char *show(const dc_expr *e)
{
    dc_text_clear(&shown);
    if (e == NULL)
        return "nothing";
    dc_text_expr(&shown, pool, e);
    return dc_text_view(&shown);
}

/* Asserts that a and b agree to 40 digits at the time. */
static inline void assert_agree(const dc_expr *a, const dc_expr *b, const char *time)
{
    arb_t t, x, y;
    arb_init(t);
    arb_init(x);
    arb_init(y);
    dc_expr_evaluate(t, formula(time), NULL, 1024);
    dc_expr_evaluate(x, a, t, 1024);
    dc_expr_evaluate(y, b, t, 1024);
    ck_assert_msg(arb_is_finite(x) && arb_is_finite(y), "not finite at %s: %.500s", time, show(a));
    ck_assert_msg(arb_overlaps(x, y), "wrong at %s: %.500s", time, show(a));
    ck_assert_int_gt(arb_rel_one_accuracy_bits(x), 133);
    ck_assert_int_gt(arb_rel_one_accuracy_bits(y), 133);
    arb_clear(t);
    arb_clear(x);
    arb_clear(y);
}

/* A random expression that is smooth for t > 0. */
static inline const dc_expr *random_formula(flint_rand_t state, int depth)
{
    static const char *const leaves[] = {
        "t",        "2",         "-1/3",      "pi",          "sqrt(2)",    "sqrt(6)",
        "sin(t)",   "cos(t)",    "sin(2*t)",  "cos(t/2)",    "sin(t - 1)", "cos(t + pi/3)",
        "exp(t)",   "exp(-t/2)", "cosh(t)",   "exp(t + 1)",  "sqrt(t)",    "t^(2/3)",
        "log(2*t)", "log(t^2)",  "cos(pi/5)", "sqrt(8*t^3)", "t - 1",      "sin(1)"};
    if (depth == 0)
        return formula(leaves[n_randint(state, DC_COUNT(leaves))]);
    const dc_expr *a = random_formula(state, depth - 1), *b = random_formula(state, depth - 1);
    const dc_expr *positive = dc_expr_add(pool, dc_expr_pow(pool, b, 2), dc_expr_si(pool, 1));
    switch (n_randint(state, 8)) {
    case 0:
        return dc_expr_div(pool, a, positive);
    case 1:
        return dc_expr_call(pool, n_randint(state, 2) ? DC_SIN : DC_EXP,
                            dc_expr_div(pool, b, positive));
    case 2:
        return dc_expr_call(pool, n_randint(state, 2) ? DC_LOG : DC_ROOT, positive);
    case 3:
    case 4:
        return dc_expr_mul(pool, a, b);
    default:
        return dc_expr_sub(pool, a, b);
    }
}

#endif
