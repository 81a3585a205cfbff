/* Zeros and poles, against closed forms. */
#include "expr/zeros.h"
#include "expr/decide.h"
#include "formulas.h"

/* A point that starts with ~ has no closed form, and is given to 15 digits. */
typedef struct {
    const char *function, *start, *end, *points[6];
} example;

static const example zeros[] = {
    {"t*(t - 1)*(t - 3)", "0", "1", {"0", "1"}},
    {"t^4 - 4*t^2 + 4", "-2", NULL, {"-sqrt(2)", "sqrt(2)"}},
    {"t^2 - t - 1", "0", NULL, {"(1 + sqrt(5))/2"}},
    {"t^5 - t - 1", "-10", NULL, {"~1.167303978261419"}},
    {"t^3 - 3*t + 1", "-2", "1", {"~-1.879385241571817", "~0.347296355333861"}},
    {"t^3 - 2", "2^(1/3)", "2", {"2^(1/3)"}},
    {"(t - 1)*(t - 1 - 1e-300)", "0", "2", {"1", "1 + 1e-300"}},
    {"t^2 + 1e-300", "-1", "1", {NULL}},
    {"t^2 - 2*sqrt(2)*t + 2", "0", "2", {"sqrt(2)"}},
    {"(1 + t)^100000", "-2", "2", {"-1"}},
    {"1 - cos(t)^2", "0", "2*pi", {"0", "pi", "2*pi"}},
    {"1 + cos(t)", "0", "10", {"pi", "3*pi"}},
    {"1 - sin(t)", "0", "7", {"pi/2"}},
    {"1 - cos(t^2)", "0", "3", {"0", "~sqrt(2*pi)"}},
    {"2*sin(t) - 1", "0", "3", {"pi/6", "5*pi/6"}},
    {"3*sin(t) - 1", "0", "1", {"~0.339836909454122"}},
    {"sin(t - 1)", "0", "5", {"1", "1 + pi"}},
    {"1 - cos(2*pi*t + pi/3)", "0", "2", {"5/6", "11/6"}},
    {"t*sin(t) + t^2*sin(t)", "-1", "4", {"-1", "0", "pi"}},
    {"t - sin(t)", "-1", "1", {"0"}},
    {"exp(t) - 1 - t - t^2/2 - t^3/6", "0", NULL, {"0"}},
    {"t - cos(t)", "0", NULL, {"~0.739085133215161"}},
    {"t^2 - 2*t*cos(t) + cos(t)^2", "0", "1", {"~0.739085133215161"}},
    {"t - pi", "0", "pi", {"pi"}},
    {"exp(t) - 2", "0", NULL, {"log(2)"}},
    {"t*exp(-t) - 1/4", "0", NULL, {"~0.357402956181389", "~2.153292364110350"}},
    {"exp(-t)*(2 + sin(t))", "0", NULL, {NULL}},
    {"log(t) - 1", "0", "3", {"exp(1)"}},
    {"sqrt(1 - t) - 1/2", "0", "2", {"3/4"}},
    {"tan(t) - 1", "0", "4", {"pi/4", "5*pi/4"}},
    {"exp(-(10000*(t - 7.3))^2) - 1/2", "0", "10", {"~7.299916744538884", "~7.300083255461116"}}};

static const example poles[] = {{"exp(t)*sin(t)", "0", NULL, {NULL}},
                                {"sin(pi*t)/(t - 1)", "0", "2", {"1"}},
                                {"tan(t)", "0", "5", {"pi/2", "3*pi/2"}},
                                {"1/t + 1/sin(t)", "0", "4", {"0", "pi"}},
                                {"1/(2 + cos(t)) + exp(t)^(-1)", "0", NULL, {NULL}},
                                {"sqrt(t)", "0", "1", {NULL}},
                                {"sqrt(t - 1/3)", "1/3", NULL, {NULL}},
                                {"sqrt(t^2 - 2*t + 1)", "0", "2", {NULL}},
                                {"sqrt(t*(1 - t))", "0", "1", {NULL}},
                                {"sqrt(sin(t))", "0", "pi", {NULL}},
                                {"sqrt(1 - t)", "0", "2", {"1"}},
                                {"sqrt(-t)", "0", "2", {"0"}},
                                {"sqrt(t - 1)", "0", NULL, {"0", "1"}},
                                {"sqrt((t - 1)*(t - 1 - 1e-30))", "0", "2", {"1", "1 + 1e-30"}},
                                {"sqrt(1 - sqrt(t))", "0", "2", {"1"}},
                                {"log(t)", "0", "1", {"0"}},
                                {"log((t - 1)^2)", "0", "2", {"1"}},
                                {"t*sqrt(sin(t) - 2)", "1", "2", {"1"}},
                                {"1/(sqrt(t^2) - t)", "1", "2", {"1"}}};

static void assert_point(const dc_point *point, const char *expected, const char *function)
{
    bool rounded = expected[0] == '~';
    const dc_expr *e = formula(expected + rounded);
    arb_t truth;
    arb_init(truth);
    dc_expr_evaluate(truth, e, NULL, 4096);
    if (rounded)
        arb_add_error_2exp_si(truth, -49);
    ck_assert_msg(point->proved, "%s: %s is not proved", function, expected);
    ck_assert_msg(arb_overlaps(truth, &point->where), "%s: %s is missed", function, expected);
    ck_assert_int_gt(arb_rel_one_accuracy_bits(&point->where), 70);
    int order = 1;
    if (!rounded)
        ck_assert_msg(point->exact != NULL && dc_expr_compare(&order, pool, point->exact, e) &&
                          order == 0,
                      "%s: %s came out as %s", function, expected, show(point->exact));
    arb_clear(truth);
}

static void assert_points(dc_points *points, const example *x)
{
    slong count = 0;
    while (x->points[count] != NULL)
        count++;
    ck_assert_msg(points->count == count, "%s has %ld points", x->function, points->count);
    for (slong i = 0; i < count; i++) {
        assert_point(&points->items[i], x->points[i], x->function);
        ck_assert(i == 0 || arb_lt(&points->items[i - 1].where, &points->items[i].where));
    }
    dc_points_clear(points);
}

START_TEST(zeros_are_found)
{
    const example *x = &zeros[_i];
    dc_points points = {0};
    assert_ok(
        dc_expr_zeros(&points, pool, formula(x->function), span_of(x->start, x->end), context));
    assert_points(&points, x);
}
END_TEST

START_TEST(poles_are_found)
{
    const example *x = &poles[_i];
    dc_points points = {0};
    assert_ok(
        dc_expr_poles(&points, pool, formula(x->function), span_of(x->start, x->end), context));
    assert_points(&points, x);
}
END_TEST

/* Each pole is a character: ( if it opens a stretch, else a dot. */
START_TEST(undefined_stretches_are_marked)
{
    static const char *const cases[][4] = {{"sqrt(1 - t)", "0", "2", "("},
                                           {"sqrt(1 - t)", "0", NULL, "("},
                                           {"sqrt(t - 1)", "0", NULL, "(."},
                                           {"log(1 - t)", "0", "1", "."},
                                           {"log((t - 1)^2) + tan(t)", "0", "5", "..."},
                                           {"log(sin(t))", "0", "10", ".(.("},
                                           {"sqrt(1/(t - 1)) + 1/(t - 3)", "0", "4", "(.."},
                                           {"sqrt(cos(t) - t)", "0", "2", "("},
                                           {"1/(sqrt(t^2) - t)", "1", "2", "("},
                                           {"log(log(t) - 1e12)", "1", NULL, "(("}};
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        dc_points points = {0};
        dc_span span = span_of(cases[i][1], cases[i][2]);
        assert_ok(dc_expr_poles(&points, pool, formula(cases[i][0]), span, context));
        dc_text_clear(&shown);
        for (slong k = 0; k < points.count; k++) {
            ck_assert_msg(points.items[k].proved, "%s", cases[i][0]);
            dc_text_add(&shown, points.items[k].opens_stretch ? "(" : ".");
        }
        ck_assert_str_eq(dc_text_view(&shown), cases[i][3]);
        dc_points_clear(&points);
    }
}
END_TEST

START_TEST(many_zeros_are_counted)
{
    dc_points points = {0};
    assert_ok(dc_expr_zeros(&points, pool, formula("sin(100*t)"), span_of("0", "10"), context));
    ck_assert_int_eq(points.count, 319);
    assert_point(&points.items[318], "318*pi/100", "sin(100*t)");
    dc_points_clear(&points);

    /* The Chebyshev polynomial of degree 64, which is irreducible. */
    const dc_expr *e = formula("t");
    for (int k = 0; k < 6; k++)
        e = dc_expr_shift(pool, formula("2*t^2 - 1"), e);
    assert_ok(dc_expr_zeros(&points, pool, e, span_of("-1", "1"), context));
    ck_assert_int_eq(points.count, 64);
    assert_point(&points.items[63], "~cos(pi/128)", "T64");
    dc_points_clear(&points);
}
END_TEST

START_TEST(what_is_not_proved_is_not_claimed)
{
    dc_points points = {0};
    assert_status(dc_expr_zeros(&points, pool, formula("sin(t)"), span_of("0", NULL), context),
                  DC_UNDECIDED);
    assert_holds(dc_context_message(context), "sin(t)");
    dc_span span = span_of("-1", "1");
    assert_status(dc_expr_zeros(&points, pool, formula("sin(t)^2 + cos(t)^2 - 1"), span, context),
                  DC_UNDECIDED);

    /* Zero on the whole right half. */
    assert_ok(dc_expr_zeros(&points, pool, formula("sqrt(t^2) - t"), span, context));
    ck_assert_int_eq(points.count, 1);
    ck_assert(!points.items[0].proved);
    ck_assert(arb_contains_si(&points.items[0].where, 0) &&
              arb_contains_si(&points.items[0].where, 1));
    ck_assert(!arb_contains_si(&points.items[0].where, -1));
    dc_points_clear(&points);
}
END_TEST

/* Each change of sign on a grid must have a point, and each proved point a value near 0. */
START_TEST(no_change_of_sign_is_missed)
{
    flint_rand_t state;
    arb_t cell, value;
    flint_rand_init(state);
    arb_init(cell);
    arb_init(value);
    slong changes = 0;
    for (int round = 0; round < 30; round++) {
        const dc_expr *e = dc_expr_sub(pool, random_formula(state, 2), formula("sin(3*t)"));
        dc_points points = {0};
        assert_ok(dc_expr_zeros(&points, pool, e, span_of("1/4", "2"), context));
        for (slong i = 0; i < points.count; i++) {
            dc_expr_evaluate(value, e, &points.items[i].where, 256);
            ck_assert(points.items[i].proved && arb_is_finite(value) && arb_contains_zero(value));
        }
        for (int k = 8, last = 0; k <= 64; k++) {
            arb_set_d(cell, k / 32.0);
            dc_expr_evaluate(value, e, cell, 128);
            arb_set_d(cell, (k - 0.5) / 32);
            arb_add_error_2exp_si(cell, -6);
            bool found = last * arb_sgn_nonzero(value) >= 0;
            changes += !found;
            for (slong i = 0; i < points.count; i++)
                found = found || arb_overlaps(cell, &points.items[i].where);
            ck_assert_msg(found, "%s", show(e));
            last = arb_sgn_nonzero(value);
        }
        dc_points_clear(&points);
    }
    ck_assert_int_gt(changes, 15);
    flint_rand_clear(state);
    arb_clear(cell);
    arb_clear(value);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, open_pool, close_pool);
    tcase_add_loop_test(tests, zeros_are_found, 0, DC_COUNT(zeros));
    tcase_add_loop_test(tests, poles_are_found, 0, DC_COUNT(poles));
    tcase_add_test(tests, undefined_stretches_are_marked);
    tcase_add_test(tests, many_zeros_are_counted);
    tcase_add_test(tests, what_is_not_proved_is_not_claimed);
    tcase_add_test(tests, no_change_of_sign_is_missed);
}
