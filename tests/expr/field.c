/* The field of functions, and the proofs that rest on it. */
#include "expr/field.h"
#include "expr/decide.h"
#include "formulas.h"

static const char *const identities[] = {
    "sin(t)^2 + cos(t)^2 - 1",
    "sin(2*t) - 2*sin(t)*cos(t)",
    "sin(t - 1) - sin(t)*cos(1) + cos(t)*sin(1)",
    "tan(t)*cos(t) - sin(t)",
    "cosh(t)^2 - sinh(t)^2 - 1",
    "exp(t - 1)*exp(1) - exp(t)",
    "exp(t/2)^2 - exp(t)",
    "sin(2*pi*(t - 1)) - sin(2*pi*t)",
    "sin(100*pi*t) + sin(100*pi*t + 2*pi/3) + sin(100*pi*t - 2*pi/3)",
    "sin(t) + sin(t + 2*pi/5) + sin(t + 4*pi/5) + sin(t + 6*pi/5) + sin(t + 8*pi/5)",
    "exp(log(t)) - t",
    "log(exp(t)*t) - t - log(t)",
    "2^t*3^t - 6^t",
    "log(6) - log(2) - log(3)",
    "log(t^2) - 2*log(t)",
    "log((t - 3)^2) - 2*log(3 - t)",
    "sqrt(t)^2 - t",
    "sqrt(t^2) - t",
    "t^(1/2)*t^(1/3) - t^(5/6)",
    "sqrt(1 + t^2)^2 - 1 - t^2",
    "sqrt(2)*sqrt(3) - sqrt(6)",
    "sqrt(8)*t - sqrt(2*t)*sqrt(4*t)",
    "1/(1 + sqrt(2)) - sqrt(2) + 1",
    "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
    "4*cos(pi/5) - 1 - sqrt(5)",
    "tan(pi/12) - 2 + sqrt(3)",
    "sin(1000*t)^2 + cos(1000*t)^2 + sin(t)^2 + cos(t)^2 - 2",
    "sin(1.001*t)*cos(1.001*t)*2 - sin(2.002*t) + sin(t)^2 + cos(t)^2 - 1",
    "exp(-1e8*t)*exp(-t)*exp(1e8*t) - exp(-t)",
    "exp(-(10000*(t - 0.3))^2) - exp(-1e8*t^2)*exp(6e7*t - 9e6)",
    "(1 + t)^100000*(sin(t)^2 + cos(t)^2 - 1)",
    "sin(t*(t + 1)) - sin(t^2 + t)"};

START_TEST(identity_is_proved_and_its_neighbour_refuted)
{
    const dc_expr *e = formula(identities[_i]);
    dc_span span = span_of("0", "1");
    ck_assert_msg(dc_expr_vanishes(pool, e, span) == DC_YES, "%s", identities[_i]);
    if (strstr(identities[_i], "^100000") == NULL) {
        e = dc_expr_add(pool, e, formula("1e-300"));
        ck_assert_msg(dc_expr_vanishes(pool, e, span) == DC_NO, "%s", identities[_i]);
    }
}
END_TEST

START_TEST(span_decides_the_sign_of_a_root)
{
    const dc_expr *e = formula("sqrt(t^2) - t");
    ck_assert_int_eq(dc_expr_vanishes(pool, e, span_of("0", NULL)), DC_YES);
    ck_assert_int_eq(dc_expr_vanishes(pool, e, span_of("-1", "1")), DC_NO);
    ck_assert_int_ne(dc_expr_vanishes(pool, e, span_of("-1e-9", NULL)), DC_YES);
    ck_assert_ptr_eq(dc_expr_simplify(pool, e), e);
    e = formula("sqrt((t - 1/3)^2) - t + 1/3");
    ck_assert_int_eq(dc_expr_vanishes(pool, e, span_of("1/3", "pi")), DC_YES);
    e = formula("log((t - 2)*(t - 3)) - log(2 - t) - log(3 - t)");
    ck_assert_int_eq(dc_expr_vanishes(pool, e, span_of("0", "1")), DC_YES);
    ck_assert_int_ne(dc_expr_vanishes(pool, formula("log(t - 5)"), span_of("0", "1")), DC_NO);
    e = formula("exp(-(10000*(t - 7.3))^2) + sin(t)^2 + cos(t)^2 - 1");
    ck_assert_int_eq(dc_expr_vanishes(pool, e, span_of("0", "10")), DC_NO);
}
END_TEST

/* The sine's argument is exp(t) in another spelling, which has no exponent to be read off. */
START_TEST(disguised_exponential_keeps_its_value)
{
    const dc_expr *first = formula("sin(exp(t)*(exp(-t) + 1) - exp(t)*exp(-t))");
    const dc_expr *calls[] = {formula("sqrt(exp(t))"), formula("log(exp(t))")};
    for (slong i = 0; i < DC_COUNT(calls); i++) {
        const dc_expr *e = dc_expr_add(pool, first, calls[i]);
        assert_agree(dc_expr_normal(pool, e, span_of("0", "1")), e, "0.7");
    }
}
END_TEST

START_TEST(symbols_may_be_anything)
{
    dc_span span = span_of("0", "1");
    const dc_expr *p = dc_expr_symbol(pool, dc_pool_declare(pool, "p", DC_ON_PARAMETER), 0, NULL);
    slong f = dc_pool_declare(pool, "f", DC_ON_INPUT);
    const dc_expr *now = dc_expr_symbol(pool, f, 0, NULL);
    const dc_expr *zero = formula("sin(t)^2 + cos(t)^2 - 1");
    ck_assert_int_eq(dc_expr_vanishes(pool, dc_expr_mul(pool, zero, now), span), DC_YES);
    ck_assert_int_eq(dc_expr_vanishes(pool, dc_expr_add(pool, p, formula("1")), span), DC_UNKNOWN);
    ck_assert_int_eq(dc_expr_vanishes(pool, dc_expr_call(pool, DC_COSH, p), span), DC_NO);
    const dc_expr *others[] = {dc_expr_symbol(pool, f, 1, NULL),
                               dc_expr_symbol(pool, f, 0, formula("t - 1"))};
    for (slong i = 0; i < DC_COUNT(others); i++)
        ck_assert_int_eq(dc_expr_vanishes(pool, dc_expr_sub(pool, now, others[i]), span),
                         DC_UNKNOWN);
    ck_assert_ptr_null(dc_expr_value(pool, dc_expr_pow(pool, p, -1), formula("0")));
    ck_assert_str_eq(show(dc_expr_value(pool, others[1], formula("3"))), "f(2)");
}
END_TEST

START_TEST(constants_are_compared)
{
    static const struct {
        const char *a, *b;
        int sign;
    } cases[] = {{"1/3", "1/2", -1},
                 {"pi", "355/113", -1},
                 {"sqrt(8)", "2*sqrt(2)", 0},
                 {"exp(1e-400)", "1", 1},
                 {"cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2", 0},
                 {"sin(1)^2 + 1e-2000", "1 - cos(1)^2", 1}};
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        int sign;
        ck_assert(dc_expr_compare(&sign, pool, formula(cases[i].a), formula(cases[i].b)));
        ck_assert_int_eq(sign, cases[i].sign);
    }
}
END_TEST

START_TEST(values_exist_only_where_defined)
{
    static const char *const cases[][3] = {{"sin(pi*t)/(t - 1)", "1", NULL},
                                           {"t*log(t)", "0", NULL},
                                           {"t*sqrt(t - pi)", "0", NULL},
                                           {"tan(t)", "pi/2", NULL},
                                           {"1/(2*sin(t) - 1)", "pi/6", NULL},
                                           {"sqrt(t)", "0", "0"},
                                           {"sqrt(t - 1/3)", "1/3", "0"},
                                           {"sqrt(2*sin(t) - 1)", "pi/6", "0"},
                                           {"step(t)", "0", "1"},
                                           {"step(t - pi)", "pi", "1"},
                                           {"step(t - pi)", "3.14159", "0"},
                                           {"exp(t)/t", "2", "exp(2)/2"}};
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        const dc_expr *value = dc_expr_value(pool, formula(cases[i][0]), formula(cases[i][1]));
        ck_assert_msg(value == formula(cases[i][2]), "%s gave %s", cases[i][0], show(value));
    }
}
END_TEST

START_TEST(simplifying_shortens)
{
    static const char *const cases[][2] = {{"(t + 1)^2 - t^2 - 2*t", "1"},
                                           {"4*cos(pi/5) - sqrt(5)", "1"},
                                           {"1 - cos(t)^2", "sin(t)^2"},
                                           {"exp(t - 1)*exp(1)", "exp(t)"},
                                           {"(t^2 - 1)/(t - 1)", "t + 1"},
                                           {"step(t)*(t + 1) - step(t)*t", "step(t)"},
                                           {"(t - 1)^9", "(t - 1)^9"},
                                           {"(1 + t)^100000", "(1 + t)^100000"},
                                           {"sin(t) + sin(1000*t)", "sin(t) + sin(1000*t)"}};
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        const dc_expr *e = dc_expr_simplify(pool, formula(cases[i][0]));
        ck_assert_msg(e == formula(cases[i][1]), "%s gave %s", cases[i][0], show(e));
    }
}
END_TEST

START_TEST(cancelled_symbols_leave_a_long_sum)
{
    dc_sum all = {0}, kept = {0};
    const dc_expr *coefficients[] = {formula("sin(t)^2 + cos(t)^2 - 1"), formula("t")};
    for (slong i = 0; i < 2000; i++) {
        const dc_expr *f = dc_expr_symbol(pool, dc_pool_declare(pool, "f", DC_ON_INPUT), 0, NULL);
        dc_sum_add(&all, dc_expr_mul(pool, coefficients[i % 2], f), NULL);
        if (i % 2 == 1)
            dc_sum_add(&kept, dc_expr_mul(pool, coefficients[1], f), NULL);
    }
    ck_assert_ptr_eq(dc_expr_simplify(pool, dc_sum_take(&all, pool)), dc_sum_take(&kept, pool));
}
END_TEST

/* e after a trip through its field, in which it is differentiated a number of times. */
static const dc_expr *through_field(const dc_expr *e, int order)
{
    dc_field *field;
    dc_scalar x;
    assert_ok(dc_field_new(&field, pool, &e, 1, span_of("0", "4"), context));
    dc_scalar_init(&x);
    dc_scalar_set_expr(&x, e, field);
    for (int k = 0; k < order; k++)
        dc_scalar_derivative(&x, &x, field);
    e = dc_scalar_expr(&x, field);
    dc_scalar_clear(&x, field);
    dc_field_free(field);
    return e;
}

START_TEST(elements_read_as_they_were_written)
{
    static const char *const cases[] = {
        "cos(t)^2",          "sin(t)^2",      "sin(t)*cos(t)",
        "1/sin(t)",          "sin(t)/cos(t)", "1 + sin(t)^2",
        "sin(t + 0.001)",    "exp(-t)",       "(t - 1)^7",
        "sin(t)^2*cos(t)^2", "t^(3/2)",       "1/(2 + cos(t))",
        "t/(t^2 + 1)",       "log(t + 1)",    "exp(-(100*(t - 7.3))^2)",
        "sin(t/2)/cos(t/2)"};
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        const dc_expr *e = formula(cases[i]), *back = through_field(e, 0);
        if (strstr(cases[i], "3/2") != NULL)
            e = formula("t*sqrt(t)");
        ck_assert_msg(back == e, "%s gave %s", cases[i], show(back));
    }
    const dc_expr *e = formula("sin(2*t)/(2 + cos(t)) + sin(t)");
    assert_agree(through_field(e, 1), dc_expr_derivative(pool, e), "pi");
}
END_TEST

START_TEST(huge_generators_are_refused)
{
    dc_field *field;
    const dc_expr *e = formula("(1 + t)^100000");
    assert_status(dc_field_new(&field, pool, &e, 1, span_of("0", "1"), context), DC_LIMIT);
    e = formula("(sin(t) + sin(t^2) + sin(t^3) + exp(t) + log(t) + t + pi)^200");
    assert_status(dc_field_new(&field, pool, &e, 1, span_of("0", "1"), context), DC_LIMIT);
}
END_TEST

START_TEST(arithmetic_agrees_with_balls)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (int round = 0; round < 150; round++) {
        const dc_expr *e[] = {random_formula(state, 2), random_formula(state, 1)};
        dc_field *field;
        dc_scalar x, y;
        assert_ok(dc_field_new(&field, pool, e, 2, span_of("1/4", "4"), context));
        dc_scalar_init(&x);
        dc_scalar_init(&y);
        dc_scalar_set_expr(&x, e[0], field);
        dc_scalar_set_expr(&y, e[1], field);
        assert_agree(dc_scalar_expr(&x, field), e[0], "pi");
        assert_agree(dc_expr_simplify(pool, e[0]), e[0], "0.7");
        const dc_expr *expected = dc_expr_sub(pool, dc_expr_derivative(pool, e[0]), e[1]);
        dc_scalar_derivative(&x, &x, field);
        dc_scalar_sub(&x, &x, &y, field);
        if (dc_scalar_vanishes(&y, field) == DC_NO) {
            dc_scalar_div(&x, &x, &y, field);
            expected = dc_expr_div(pool, expected, e[1]);
        }
        assert_agree(dc_scalar_expr(&x, field), expected, "1.3");
        dc_scalar_clear(&x, field);
        dc_scalar_clear(&y, field);
        dc_field_free(field);
    }
    flint_rand_clear(state);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, open_pool, close_pool);
    tcase_add_loop_test(tests, identity_is_proved_and_its_neighbour_refuted, 0,
                        DC_COUNT(identities));
    tcase_add_test(tests, span_decides_the_sign_of_a_root);
    tcase_add_test(tests, disguised_exponential_keeps_its_value);
    tcase_add_test(tests, symbols_may_be_anything);
    tcase_add_test(tests, constants_are_compared);
    tcase_add_test(tests, values_exist_only_where_defined);
    tcase_add_test(tests, simplifying_shortens);
    tcase_add_test(tests, cancelled_symbols_leave_a_long_sum);
    tcase_add_test(tests, elements_read_as_they_were_written);
    tcase_add_test(tests, huge_generators_are_refused);
    tcase_add_test(tests, arithmetic_agrees_with_balls);
}
