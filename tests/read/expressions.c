/* Scalar expressions: how they bind, and that printing and reading are inverse. */
#include "read/expressions.h"

#include "base/memory.h"
#include "expr/evaluate.h"
#include "support/suite.h"

/* Asserts that two expressions have finite, narrow and overlapping values at t = 5/8. */
static void assert_same_function(const dc_expr *a, const dc_expr *b, const char *text)
{
    arb_t t, x, y;
    arb_init(t);
    arb_init(x);
    arb_init(y);
    arb_set_d(t, 0.625);
    dc_expr_evaluate(x, a, t, 400);
    dc_expr_evaluate(y, b, t, 400);
    arb_sub(x, x, y, 400);
    ck_assert_msg(arb_contains_zero(x) && mag_cmp_2exp_si(arb_radref(x), -100) < 0, "%s", text);
    arb_clear(t);
    arb_clear(x);
    arb_clear(y);
}

static const char *const equal_pairs[] = {
    "-2^2, -4",
    "2^-1*4, 2",
    "12/2/3, 2",
    "1 - 2 - 3, -4",
    "2*-t, -5/4",
    "--+t, .625",
    "1.5d1, 15.",
    "25E-2, 1/4",
    "8^(2/3), 4",
    "t^1.5, t*sqrt(t)",
    "2^t, exp(log(2)*5/8)",
    "t^0.12345, exp(0.12345*log(t))",
    "(-2)^3, -8",
    "(-1)^(10^30 + 1), -1",
    "0^0, 1",
    "0^pi, 0",
    "step(t - 5/8), 1",
    "step(3 - pi), 0",
    "sin(2*t)'', -4*sin(2*t)",
    "tan(t), sin(t)/cos(t)",
    "cosh(t) + sinh(t), exp(t)",
    "[1 2]*[t; 1], 2 + t",
};

START_TEST(operators_bind_as_on_paper)
{
    dc_pool *pool = dc_pool_new();
    const dc_expr **values;
    slong count;
    assert_ok(dc_read_expressions(&values, &count, pool, equal_pairs[_i], "--at", context));
    ck_assert_int_eq(count, 2);
    assert_same_function(values[0], values[1], equal_pairs[_i]);
    flint_free(values);
    dc_pool_free(pool);
}
END_TEST

START_TEST(a_list_holds_only_scalars)
{
    static const char *const texts[] = {"", "1,", "1 2", "1; 2", "x", "[1 2]", "load(\"a.csv\")"};
    dc_pool *pool = dc_pool_new();
    for (slong k = 0; k < DC_COUNT(texts); k++) {
        const dc_expr **values;
        slong count;
        assert_status(dc_read_expressions(&values, &count, pool, texts[k], "--at", context),
                      DC_BAD_INPUT);
        assert_holds(dc_context_message(context), "--at:1:");
    }
    dc_pool_free(pool);
}
END_TEST

/* A random function that is defined for all t, and of moderate size. */
static const dc_expr *random_function(dc_pool *pool, flint_rand_t state, int depth)
{
    const dc_expr *number = dc_expr_div(pool, dc_expr_si(pool, (slong)n_randint(state, 13) - 6),
                                        dc_expr_si(pool, 1 + (slong)n_randint(state, 8)));
    const dc_expr *leaves[] = {
        number, dc_expr_pi(pool), dc_expr_time(pool),
        dc_expr_call(pool, DC_STEP, dc_expr_sub(pool, number, dc_expr_time(pool)))};
    if (depth == 0)
        return leaves[n_randint(state, 4)];
    const dc_expr *a = random_function(pool, state, depth - 1),
                  *b = random_function(pool, state, depth - 1);
    const dc_expr *positive = dc_expr_add(pool, dc_expr_pow(pool, b, 2), dc_expr_si(pool, 2));
    const dc_expr *root = dc_expr_root(pool, positive, 2 + (slong)n_randint(state, 3));
    const dc_expr *choices[] = {
        dc_expr_sub(pool, dc_expr_mul(pool, number, a), b),
        dc_expr_mul(pool, a, b),
        dc_expr_div(pool, a, positive),
        dc_expr_mul(pool, a, dc_expr_pow(pool, root, (slong)n_randint(state, 7) - 3)),
        dc_expr_sub(pool, a, dc_expr_call(pool, DC_LOG, positive)),
        dc_expr_call(pool, DC_EXP, dc_expr_call(pool, DC_SIN, a)),
    };
    return choices[n_randint(state, DC_COUNT(choices))];
}

START_TEST(what_is_printed_reads_back)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (int k = 0; k < 400; k++) {
        dc_pool *pool = dc_pool_new();
        const dc_expr *e = random_function(pool, state, 1 + k % 4), **values;
        dc_text text = {0};
        dc_text_expr(&text, pool, e);
        slong count;
        assert_ok(dc_read_expressions(&values, &count, pool, dc_text_view(&text), "text", context));
        assert_same_function(e, values[0], dc_text_view(&text));
        flint_free(values);
        dc_text_clear(&text);
        dc_pool_free(pool);
    }
    flint_rand_clear(state);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, operators_bind_as_on_paper, 0, DC_COUNT(equal_pairs));
    tcase_add_test(tests, a_list_holds_only_scalars);
    tcase_add_test(tests, what_is_printed_reads_back);
}
