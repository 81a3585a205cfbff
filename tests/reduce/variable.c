/* Variable coefficients: singular points, harmless rank changes, and solutions across them. */
#include "base/memory.h"
#include "base/text.h"
#include "support/certificate.h"
#include "support/verdict.h"

static const struct {
    const char *source, *expected, *singular, *harmless;
} cases[] = {
    /* Bulatov and Chistyakov, Examples 1 and 2. */
    {"var x, y\n-sin(t)^2*x' - cos(t)^2*y' + x = 0\nsin(t)^2*x' + cos(t)^2*y' + y = 0\ntime 0, 3",
     "{`index`: 1, `differential`: 1}", "pi/4, 3*pi/4", ""},
    {"var x, y\nsin(t)^2*(y' - x') + x = 0\nsin(t)^2*(y' - x') + y = 0\ntime -1, 4",
     "{`index`: 2, `differential`: 0}", "", "0, pi"},
    {"var x, y\nsin(t)^2*(y' - x') + x = 0\nsin(t)^2*(y' - x') + x + cos(t)^2*y = 0\ntime 1, 4",
     "{`index`: 1}", "pi/2, pi", ""},
    {"var x, y\nt^4*(1 - step(t))*y' + x = 1\nt^4*step(t)*x' + y = 1\ntime -1, 1", "{`index`: 2}",
     "", "0"},

    /* The frozen pencil misleads, either way. */
    {"var x, y\nx - t*y = 1\nx' - t*y' = 0", "{`regular`: true, `index`: 2}", "", ""},
    {"var x, y\n-t*x' + t^2*y' = -x\n-x' + t*y' = -y", "{`free`: 1, `redundant`: 1}", "", ""},

    /* Pivots that vanish. */
    {"var x, y\n(t - 1)*x' - t*y' = 0\n0 = t*x + (t - 1)*y\ntime -1, 3", "{`index`: 1}", "", ""},
    {"var x, y\ncos(t)*x' + sin(t)*y' = 0\ncos(t)*y = sin(t)*x\ntime 0, 20", "{`index`: 1}", "",
     ""},

    /* Singular points. */
    {"var x\nt*x = 1\ntime -1, 1", "{`index`: 1}", "0", ""},
    {"var x\nt*x' = t*x\ntime 0, 1", "{`index`: 0}", "0", ""},
    {"var x\n(t^3 - 2)*x' = x", "{`index`: 0}", "2^(1/3)", ""},
    {"var x\nx' = x/(t - 1)\ntime 0, 1", "{}", "1", ""},
    {"var x\nx' = tan(t)*x\ntime 0, 5", "{}", "pi/2, 3*pi/2", ""},
    {"var x\n(exp(t) - 2)*x' = x\ntime 0, 1", "{}", "log(2)", ""},
    {"var x\n(1 + cos(t))*x' = x\ntime 0, 4", "{}", "pi", ""},
    {"var x\n(t - sin(t))*x' = x\ntime -1, 1", "{}", "0", ""},
    {"var x, y\nt*x' = y\nsin(t)*y = x\ntime -1, 4", "{}", "0, pi", ""},
    {"var x\n(t - 1)*(t - 1 - 1e-30)*x' = x", "{}", "1, 1 + 1e-30", ""},
    {"var x\n(t^2 - 2)*(t^2 - 2 - 1e-40)*x' = x", "{}", "sqrt(2), sqrt(2 + 1e-40)", ""},
    {"var x, y\nt*x' = y\ntime -1, 1", "{`free`: 1}", "0", ""},
    {"var x, y\nt*x' + y' = y\ntime -1, 1", "{`free`: 1}", "", ""},

    /* One equation may make up for another. */
    {"var x\nt*x = t\n(t - 1)*x = t - 1\ntime -1, 2", "{`redundant`: 1, `solvable`: true}", "", ""},
    {"var x\nt*x = t\nt*(t - 1)*x = t^2 - t\ntime -1, 2", "{`redundant`: 1}", "0", ""},
    {"var x\nt*x = t\nx' = 0\ntime -1, 2", "{`redundant`: 1}", "", "0"},
    {"var x\nt^7*x = t^7\nx' = 0\ntime -1, 2", "{`redundant`: 1}", "", "0"},
    {"var x\nt*x = t\nt*x' + x = 1\ntime -1, 2", "{`redundant`: 1}", "0", ""},
    {"var x\nt^2*x = 0\nt*x' + 2*x = 0\ntime -1, 2", "{`redundant`: 1}", "0", ""},
    {"var x\nt^2*x = 0\nt*x' + 3*x = 0\ntime -1, 2", "{`redundant`: 1}", "", "0"},
    {"var x, y\ny' = x\nt*x = 0\n0 = 0\ntime -1, 2", "{`redundant`: 1}", "0", ""},

    /* Switching coefficients. */
    {"var v, i\nv' = i\nv + (1 + step(t - 1))*i = 0", "{`index`: 1, `solvable`: true}", "", ""},
    {"var x\nstep(t - 1)*x' = -x", "{`index`: 1, `differential`: null}", "1", ""},
    {"var x, y\nstep(t - 1)*x' = -x\n(1 - step(t - 1))*y' = -y", "{`differential`: 1}", "1", ""},
};

START_TEST(finds_the_points)
{
    json_t *analysis = analysis_of(cases[_i].source);
    assert_keys(analysis, cases[_i].expected);
    assert_keys(analysis, "{`undecided_points`: []}");
    assert_all_tight(json_object_get(analysis, "singular_points"), cases[_i].singular);
    assert_all_tight(json_object_get(analysis, "rank_changes"), cases[_i].harmless);
    assert_certified(cases[_i].source, "intervals");
    json_decref(analysis);
}
END_TEST

static const struct {
    const char *source, *expected;
} doubtful[] = {
    {"var x\nt*x = sqrt(t)\n2*t*x' + x = 0\ntime 0, 1", "{`solvable`: null}"},
    {"var x\n(sqrt(t^2) - t)*x = 1\ntime -1, 1", "{`regular`: null, `solvable`: null}"},
    {"var x\nx' = sqrt(sin(t))*x", "{`regular`: null, `solvable`: null}"},
    {"var x\nx' = sqrt(1 - t)*x\ntime 0, 2", "{`regular`: null, `solvable`: null}"},
};

START_TEST(claims_nothing_where_the_model_may_fail)
{
    json_t *analysis = analysis_of(doubtful[_i].source);
    assert_keys(analysis, doubtful[_i].expected);
    json_decref(analysis);
}
END_TEST

START_TEST(does_not_guess_on_an_endless_span)
{
    json_t *analysis = analysis_of("var x\ncos(t)*x' = x\ninit x = 1");
    assert_keys(analysis, "{`index`: 0, `singular_points`: null, `consistent`: true}");
    json_decref(analysis);
}
END_TEST

START_TEST(does_not_take_an_undefined_stretch_for_a_point)
{
    const char *source = "var x\nx' = log(1 - t)*x\ninit x = 1\ntime 0, 2";
    json_t *analysis = analysis_of(source);
    assert_keys(analysis, "{`regular`: null, `solvable`: null, `consistent`: true}");
    assert_all_tight(json_object_get(analysis, "singular_points"), "1");
    json_decref(analysis);

    json_t *solution = solution_of(source, (dc_solve_options){.times = "0, 2"}, DC_UNDECIDED);
    assert_tight(json_object_get(json_object_get(solution, "stopped"), "t"), "1");
    json_decref(solution);
}
END_TEST

START_TEST(lists_the_intervals_and_their_passes)
{
    json_t *analysis = analysis_of("var x, y\nt*y' = x\ny = 1\ntime -1, 2");
    const json_t *intervals = json_object_get(analysis, "intervals");
    ck_assert_uint_eq(json_array_size(intervals), 2);
    assert_keys(json_array_get(intervals, 1),
                "{`from`: [`0`, `0`], `to`: [`2`, `2`], `index`: 2, `passes`: "
                "[{`r`: 1, `a`: 1, `s`: 1, `v`: 0}, {`r`: 0, `a`: 2, `s`: 0, `v`: 0}]}");
    json_decref(analysis);
}
END_TEST

/* Both the model and its reduced system must give the values, and have no singular point. */
static void assert_solves(const char *source, const char *times, const char *name,
                          const char *values)
{
    dc_model *model = model_of(source);
    char *reduced = NULL;
    assert_ok(dc_reduce(&reduced, model, DC_FORMAT_TEXT, true, context));
    json_t *analysis = analysis_of(reduced);
    assert_keys(analysis, "{`strangeness_index`: 0, `singular_points`: [], `solvable`: true}");
    const char *sources[] = {source, reduced};
    for (slong k = 0; k < DC_COUNT(sources); k++) {
        dc_solve_options options = {.times = times, .tolerance = "1e-16"};
        json_t *solution = solution_of(sources[k], options, DC_OK);
        assert_all_tight(json_object_get(json_object_get(solution, "x"), name), values);
        json_decref(solution);
    }
    json_decref(analysis);
    dc_string_free(reduced);
    dc_model_free(model);
}

static const struct {
    const char *source, *times, *name, *values;
} problems[] = {
    {"var x, y\ncos(t)*x' + sin(t)*y' = 0\ncos(t)*y = sin(t)*x\ninit x = 1\ntime 0, 10",
     "pi/2, pi, 10", "y", "1, 0, sin(10)"},
    {"var x, y, z\nt*y' + x = 0\ny = sin(t)\nz' = x\ninit z = 0\ntime 0, 1", "0, 1", "z",
     "0, 1 - sin(1) - cos(1)"},
    {"var x\nt*x' = t*x\n(t - 1)*x' = (t - 1)*x\ninit x = 1\ntime 0, 2", "1, 2", "x",
     "exp(1), exp(2)"},
    {"var x\nt*x = t*cos(t)\n(t - 1)*x = (t - 1)*cos(t)\ntime -1, 2", "0, 1", "x", "1, cos(1)"},
    {"var v, i\nv' = i\nv + (1 + step(t - 1))*i = 0\ninit v = 1\ntime 0, 3", "1, 3", "i",
     "-exp(-1)/2, -exp(-2)/2"},
    {"var x\n(1 + step(t - 1))*x' = x\ninit x = 1\ntime 0, 3", "3", "x", "exp(2)"},
    {"var x\nx' = sqrt(t)*x\ninit x = 1\ntime 0, 1", "1", "x", "exp(2/3)"},
};

START_TEST(solves_across_charts_and_switches)
{
    assert_solves(problems[_i].source, problems[_i].times, problems[_i].name, problems[_i].values);
}
END_TEST

/* A product of shears whose multipliers are linear in t: its determinant is 1. Its derivative
   follows by the product rule, which the model language applies. */
static void add_unimodular(dc_text *text, const char *name, slong n, flint_rand_t random)
{
    dc_text_printf(text, "param %s = eye(%ld)", name, n);
    for (slong k = 0; k < n + 1; k++) {
        slong row = k % n, column = (row + 1 + (slong)n_randint(random, n - 1)) % n;
        dc_text_add(text, "*[");
        for (slong entry = 0; entry < n * n; entry++) {
            if (entry == row * n + column)
                dc_text_printf(text, "(%ld*t + %ld)", (slong)n_randint(random, 3) - 1,
                               (slong)n_randint(random, 5) - 2);
            else
                dc_text_printf(text, "%d", entry / n == entry % n);
            dc_text_add(text, entry + 1 == n * n ? "]" : (entry + 1) % n == 0 ? "; " : ", ");
        }
    }
    dc_text_add(text, "\n");
}

/* An oscillator and a nilpotent block of size `index` in y = Q x, mixed by P, with the solution
   x_k = cos(k t). */
START_TEST(sees_through_unimodular_transformations)
{
    slong index = 1 + _i % 4, n = 2 + index;
    flint_rand_t random;
    flint_rand_init(random);
    for (slong k = 0; k < 100 * (slong)_i; k++)
        n_randlimb(random);
    dc_text text = {0};
    dc_text_printf(&text, "var x[%ld]\n", n);
    add_unimodular(&text, "P", n, random);
    add_unimodular(&text, "Q", n, random);
    dc_text_printf(&text,
                   "param E = [eye(2), zeros(2, %ld); zeros(%ld, 3), eye(%ld); zeros(1, %ld)]\n"
                   "param A = [[0 1; -1 0], zeros(2, %ld); zeros(%ld, 2), eye(%ld)]\ninput s = [",
                   index, index - 1, index - 1, n, index, index, index);
    for (slong k = 1; k <= n; k++)
        dc_text_printf(&text, "cos(%ld*t)%s", k, k < n ? "; " : "]\n");
    dc_text_add(&text, "P*E*(Q*(x - s))' = P*A*Q*(x - s)\ninit x = 1\ntime 0, 2\n");

    json_t *analysis = analysis_of(text.bytes);
    assert_keys(analysis, "{`differential`: 2, `consistent`: true, `singular_points`: [], "
                          "`rank_changes`: [], `undecided_points`: []}");
    ck_assert_int_eq(json_integer_value(json_object_get(analysis, "index")), index);
    assert_certified(text.bytes, "singular_points");
    assert_solves(text.bytes, "0.5, 1, 2", "x3", "cos(1.5), cos(3), cos(6)");
    json_decref(analysis);
    dc_text_clear(&text);
    flint_rand_clear(random);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, finds_the_points, 0, DC_COUNT(cases));
    tcase_add_loop_test(tests, claims_nothing_where_the_model_may_fail, 0, DC_COUNT(doubtful));
    tcase_add_test(tests, does_not_guess_on_an_endless_span);
    tcase_add_test(tests, does_not_take_an_undefined_stretch_for_a_point);
    tcase_add_test(tests, lists_the_intervals_and_their_passes);
    tcase_add_loop_test(tests, solves_across_charts_and_switches, 0, DC_COUNT(problems));
    tcase_add_loop_test(tests, sees_through_unimodular_transformations, 0, 12);
}
