/* Constructors, derivatives, substitution, evaluation, linear forms and decimals. */
#include "base/decimal.h"
#include "expr/linear.h"
#include "expr/range.h"
#include "formulas.h"

START_TEST(equal_formulas_share_a_node)
{
    static const char *const cases[][2] = {{"t + pi - t", "pi"},
                                           {"2*(t + 1) - 2", "t + t"},
                                           {"t*sin(t)*t/sin(t)", "t^2"},
                                           {"(2*t)^3/t", "8*t^2"},
                                           {"sqrt(2)^3", "2*sqrt(2)"},
                                           {"sqrt(9/4)", "1.5"},
                                           {"sin(-pi/2) + cos(7*pi)", "-2"},
                                           {"exp(0) + log(1) + step(0) + step(-1)", "2"}};
    for (slong i = 0; i < DC_COUNT(cases); i++)
        ck_assert_msg(formula(cases[i][0]) == formula(cases[i][1]), "%s", cases[i][0]);
    ck_assert_ptr_ne(formula("sqrt(t^2)"), formula("t"));
}
END_TEST

START_TEST(undefined_absorbs_everything)
{
    const dc_expr *zero = formula("0"), *bad = dc_expr_undefined(pool);
    const dc_expr *results[] = {dc_expr_div(pool, formula("t"), zero),
                                dc_expr_mul(pool, zero, bad),
                                dc_expr_sub(pool, bad, bad),
                                dc_expr_pow(pool, bad, 0),
                                dc_expr_call(pool, DC_LOG, zero),
                                dc_expr_call(pool, DC_TAN, formula("3*pi/2")),
                                dc_expr_root(pool, formula("-8"), 3),
                                dc_expr_derivative(pool, bad),
                                dc_expr_shift(pool, formula("sin(1/t)"), zero)};
    for (slong i = 0; i < DC_COUNT(results); i++)
        ck_assert_msg(results[i] == bad, "result %ld is %s", i, show(results[i]));
}
END_TEST

START_TEST(derivatives_match_difference_quotients)
{
    flint_rand_t state;
    flint_rand_init(state);
    const dc_expr *ahead = formula("t + 1e-200"), *behind = formula("t - 1e-200");
    arb_t t, error;
    arb_init(t);
    arb_init(error);
    arb_set_d(t, 0.75);
    for (int round = 0; round < 100; round++) {
        const dc_expr *e = round == 0 ? formula("tan(t)*sinh(t^2)") : random_formula(state, 3);
        const dc_expr *rise =
            dc_expr_sub(pool, dc_expr_shift(pool, e, ahead), dc_expr_shift(pool, e, behind));
        const dc_expr *slope = dc_expr_mul(pool, rise, formula("5e199"));
        dc_expr_evaluate(error, dc_expr_sub(pool, slope, dc_expr_derivative(pool, e)), t, 2048);
        arb_mul_2exp_si(error, error, 1000);
        ck_assert_msg(arb_is_finite(error) && arb_rel_one_accuracy_bits(error) > 1 &&
                          arf_cmpabs_2exp_si(arb_midref(error), 0) < 0,
                      "%s", show(e));
    }
    arb_clear(t);
    arb_clear(error);
    flint_rand_clear(state);
}
END_TEST

START_TEST(printed_formulas_read_back)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (int round = 0; round < 100; round++) {
        const dc_expr *e = random_formula(state, 3);
        assert_agree(formula(show(e)), e, "0.7");
    }
    flint_rand_clear(state);
}
END_TEST

START_TEST(polynomials_print_by_degree)
{
    static const char *const cases[][2] = {
        {"t^3 + t + t^2 - 1", "t^3 + t^2 + t - 1"},
        {"t - t^5 + 1 + t^4", "1 + t + t^4 - t^5"},
        {"-t^2 + t", "t - t^2"},
        {"1/t + t^2 + t", "t^2 + t + 1/t"},
        {"t*exp(t) + t^6 + t^2*exp(t) + exp(t)", "t^6 + t^2*exp(t) + t*exp(t) + exp(t)"}};
    for (slong i = 0; i < DC_COUNT(cases); i++)
        ck_assert_str_eq(show(formula(cases[i][0])), cases[i][1]);
}
END_TEST

START_TEST(balls_are_finite_only_where_defined)
{
    static const char *const undefined[] = {"t*log(t)", "sin(1/t)", "t*sqrt(t - 1)", "exp(-1/t^2)"};
    arb_t t, y;
    arb_init(t);
    arb_init(y);
    for (slong i = 0; i < DC_COUNT(undefined); i++) {
        dc_expr_evaluate(y, formula(undefined[i]), t, 64);
        ck_assert_msg(!arb_is_finite(y), "%s", undefined[i]);
    }
    arb_unit_interval(t);
    dc_expr_evaluate(y, formula("sqrt(t)"), t, 64);
    ck_assert(arb_is_finite(y) && arb_contains(y, t) && !arb_contains_si(y, 2));
    dc_expr_evaluate(y, formula("step(t - 1/2)"), t, 64);
    ck_assert(arb_equal(y, t));
    arb_clear(t);
    arb_clear(y);
}
END_TEST

START_TEST(ranges_hold_every_value)
{
    flint_rand_t state;
    dc_hull times, values;
    arb_t y, bounds;
    flint_rand_init(state);
    dc_hull_init(&times);
    dc_hull_init(&values);
    arb_init(y);
    arb_init(bounds);
    dc_hull_set_span(&times, span_of("1", "1 + 1/1024"), 128);
    for (int round = 0; round < 200; round++) {
        const dc_expr *e = random_formula(state, 2);
        dc_expr_range(&values, e, &times, 128);
        dc_hull_get_ball(bounds, &values, 256);
        arb_set_d(y, 1 + (double)n_randint(state, 5) / 4096);
        dc_expr_evaluate(y, e, y, 256);
        ck_assert_msg(!values.partial && arb_overlaps(bounds, y), "%s", show(e));
        ck_assert_int_ge(arb_rel_one_accuracy_bits(bounds), 2);
    }
    dc_hull_set_span(&times, span_of("2", NULL), 128);
    dc_expr_range(&values, formula("1/t"), &times, 128);
    ck_assert(arf_is_zero(values.low) && arf_cmp_d(values.high, 0.5) == 0);
    dc_expr_range(&values, formula("sqrt(1 - t)"), &times, 128);
    ck_assert(values.empty);
    dc_hull_clear(&times);
    dc_hull_clear(&values);
    arb_clear(y);
    arb_clear(bounds);
    flint_rand_clear(state);
}
END_TEST

START_TEST(linear_forms_collect_their_symbols)
{
    slong symbol = dc_pool_declare(pool, "x", DC_ON_UNKNOWN);
    const dc_expr *x = dc_expr_symbol(pool, symbol, 0, NULL), *t = formula("t");
    const dc_expr *square = dc_expr_pow(pool, x, 2);
    const dc_expr *inner = dc_expr_add(pool, dc_expr_mul(pool, t, x), formula("2"));
    const dc_expr *e = dc_expr_mul(pool, formula("sin(t)"), inner);
    e = dc_expr_add(pool, dc_expr_add(pool, e, square), dc_expr_derivative(pool, inner));
    dc_linear form;
    dc_linear_init(&form, pool, e, DC_ON_UNKNOWN);
    ck_assert_int_eq(form.count, 2);
    ck_assert_ptr_eq(form.terms[0].symbol, x);
    ck_assert_ptr_eq(form.terms[0].coefficient, formula("t*sin(t) + 1"));
    ck_assert_str_eq(show(form.terms[1].symbol), "x'");
    ck_assert_ptr_eq(form.terms[1].coefficient, t);
    ck_assert_ptr_eq(form.rest, dc_expr_add(pool, square, formula("2*sin(t)")));
    dc_linear_clear(&form);
}
END_TEST

START_TEST(decimals_show_only_proved_digits)
{
    static const char *const balls[][2] = {{"3.14159 +/- 0.002", "3.14"},
                                           {"-0.25", "-0.25"},
                                           {"0.99999 +/- 0.0001", "1.000"},
                                           {"1.5e-30 +/- 1e-33", "1.50e-30"},
                                           {"0 +/- 0.124", "[-0.13, 0.13]"},
                                           {"0 +/- inf", "[-inf, inf]"},
                                           {"nan", "[-inf, inf]"}};
    static const char *const numbers[] = {"9.81", "1e-30", "1/3", "-1200", "0"};
    arb_t x;
    arb_init(x);
    for (slong i = 0; i < DC_COUNT(balls); i++) {
        ck_assert_int_eq(arb_set_str(x, balls[i][0], 128), 0);
        dc_text_clear(&shown);
        dc_text_ball(&shown, x, 10);
        ck_assert_str_eq(dc_text_view(&shown), balls[i][1]);
    }
    for (slong i = 0; i < DC_COUNT(numbers); i++)
        ck_assert_str_eq(show(formula(numbers[i])), numbers[i]);
    arb_clear(x);
}
END_TEST

START_TEST(decimal_bounds_round_outward)
{
    flint_rand_t state;
    arb_t x, bound;
    flint_rand_init(state);
    arb_init(x);
    arb_init(bound);
    for (int round = 0; round < 1000; round++) {
        arb_randtest_precise(x, state, 60, round % 10 == 0 ? 30 : 8);
        slong digits = 1 + (slong)n_randint(state, 20);
        for (int side = -1; side <= 1; side += 2) {
            dc_text_clear(&shown);
            (side < 0 ? dc_text_lower : dc_text_upper)(&shown, x, digits);
            ck_assert_int_eq(arb_set_str(bound, dc_text_view(&shown), 2048), 0);
            ck_assert_msg(side < 0 ? arb_le(bound, x) : arb_ge(bound, x), "%s",
                          dc_text_view(&shown));
            arb_div(bound, bound, x, 128);
            if (digits > 3 && round % 10 != 0 && !arb_is_zero(x) && arb_rel_accuracy_bits(x) > 20)
                ck_assert_double_eq_tol(arf_get_d(arb_midref(bound), ARF_RND_NEAR), 1, 0.002);
        }
    }
    arb_clear(x);
    arb_clear(bound);
    flint_rand_clear(state);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, open_pool, close_pool);
    tcase_add_test(tests, equal_formulas_share_a_node);
    tcase_add_test(tests, undefined_absorbs_everything);
    tcase_add_test(tests, derivatives_match_difference_quotients);
    tcase_add_test(tests, printed_formulas_read_back);
    tcase_add_test(tests, polynomials_print_by_degree);
    tcase_add_test(tests, balls_are_finite_only_where_defined);
    tcase_add_test(tests, ranges_hold_every_value);
    tcase_add_test(tests, linear_forms_collect_their_symbols);
    tcase_add_test(tests, decimals_show_only_proved_digits);
    tcase_add_test(tests, decimal_bounds_round_outward);
}
