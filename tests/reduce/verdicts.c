/* Constant coefficients: the verdicts, the constraints, and the reduced system. */
#include "base/memory.h"
#include "base/text.h"
#include "support/certificate.h"
#include "support/plant.h"
#include "support/verdict.h"

#define LINK "var p, q, F\np'' = -4*p + F\n3*q'' = -F\n0 = q - p - 1\n"
#define FOLLOW "var x, y\nx' = y\n"
#define HALT FOLLOW "step(t - 1)*x + (1 - step(t - 1))*(y + x) = 0\n"

static const struct {
    const char *source, *expected;
} cases[] = {
    {LINK, "{`index`: 3, `strangeness_index`: 2, `differential`: 2, `consistent`: null, "
           "`constraints`: [`p - q = -1`, `p' - q' = 0`, `3*p - F = 0`], `conditions`: []}"},
    {"var x\n0 = 0", "{`regular`: false, `solvable`: true, `unique`: false, `index`: null}"},
    {"var x\nx' = x", "{`index`: 0, `constraints`: [], `singular_points`: []}"},
    {"var x\n(sin(t)^2 + cos(t)^2 - 1)*x' = x", "{`index`: 1, `kronecker`: {`infinite`: [1]}}"},

    /* Conditions on the right-hand side. */
    {"var x\nx' = 2*sin(t)*cos(t)\nx = sin(t)^2", "{`solvable`: true, `unique`: true, "
                                                  "`conditions`: [`f[1] - f[2]' = 0`]}"},
    {"var x\nx' = cos(t) + 1e-200\nx = sin(t)", "{`solvable`: false}"},
    {"var x\ninput u, v\nx' = u\nx = v",
     "{`solvable`: null, `conditions`: [`u - v' = 0`], `input_derivatives`: {`u`: 0, `v`: 1}}"},
    {"var x\ninput u\nx' = u'\nx = u", "{`solvable`: true, `input_derivatives`: {`u`: 0}}"},
    {"var x\nx = 0\nx = t*step(t - 2)\ntime 0, 1", "{`solvable`: true}"},
    {"var x\nx = 0\nx = t*step(t - 2)\ntime 0, 3", "{`solvable`: false}"},
    {"var x\nx' = 1/(t - 1)\ntime 0, 2", "{`regular`: true, `solvable`: null}"},
    {FOLLOW "x = sqrt(t)\ntime 0, 1", "{`solvable`: null}"},

    {"var x\ninput u\nx' = 1/u", "{`solvable`: null}"},
    {"var x\ninput u\nx' = exp(u)", "{`solvable`: true}"},

    /* A jump in a constraint is an impulse only where it meets a derivative. */
    {FOLLOW "x = step(t - 1)", "{`regular`: true, `solvable`: false}"},
    {FOLLOW "x = (t - 1)*step(t - 1)", "{`solvable`: true}"},
    {FOLLOW "x = sin(pi*t)*step(t - 3)", "{`solvable`: true}"},
    {FOLLOW "y = step(t - 1)", "{`solvable`: true}"},
    {FOLLOW "x = step(t - 1)\ntime 0, 1", "{`solvable`: false}"},

    /* Initial values. */
    {LINK "init p = 1, q = 2, F = 3", "{`consistent`: true}"},
    {LINK "init p = 1, q = 2, F = 3 + 1e-40", "{`consistent`: false}"},
    {LINK "init q = 2, F = 4", "{`consistent`: false}"},
    {LINK "init p = 1, p'' = -1", "{`consistent`: true}"},
    {LINK "init p = 1, p'' = 1", "{`consistent`: false}"},
    {LINK "init p in [0, 1], q in [1.5, 4]", "{`consistent`: true}"},
    {LINK "init p in [0, 1], q in [2.5, 4]", "{`consistent`: false}"},
    {LINK "init p in [0, 1], q in [1, 1.25], F in [2, 3]", "{`consistent`: false}"},
    {LINK "history p = cos(t), q = 1 + cos(t), F = 3*cos(t)", "{`consistent`: true}"},
    {LINK "history p = cos(t), q = 2 + t, F = 3", "{`consistent`: false}"},
    {FOLLOW "x = sin(t)\ninit y = sqrt(3)/2\ntime pi/6, 1", "{`consistent`: true}"},
    {FOLLOW "input u\nx = u\ninit x = 0", "{`consistent`: null}"},

    /* Irrational coefficients. */
    {"var x, y\nsqrt(2)*x' + y' = x\n2*x' + sqrt(2)*y' = y", "{`index`: 1, `differential`: 1}"},
    {"var x, y\npi*x' + y' = x\n2*x' + sqrt(2)*y' = y", "{`index`: 0}"},
};

START_TEST(gives_the_verdict)
{
    json_t *analysis = analysis_of(cases[_i].source);
    assert_keys(analysis, cases[_i].expected);
    json_decref(analysis);
}
END_TEST

static const struct {
    const char *source, *words;
} diagnoses[] = {
    {LINK, "model is regular, of index 3:"},
    {"var a, b, c\na' = b\nc = 1\nc = 2",
     "conflicts           equations 2 (line 3) and 3 (line 4)"},
    {"var a, b, c\na' = b\nc = 1\nc = 2", "left free           b\n"},
    {FOLLOW "x = sin(t)\ninit y = 0", "y = 0 violates the hidden constraint y = cos(t)"},
    {LINK "init q = 2, F = 4", "F = 4 violates the constraint F = 3*q - 3; the start needs F = 3"},
    {LINK "init F = 3", "still needed for"},
};

START_TEST(names_the_cause)
{
    char *text = analysis_text_of(diagnoses[_i].source);
    assert_holds(text, diagnoses[_i].words);
    dc_string_free(text);
}
END_TEST

static void add_matrix(dc_text *text, const char *name, const dc_sparse *matrix)
{
    fmpq_mat_t dense;
    dc_dense_init_sparse(dense, matrix);
    dc_text_printf(text, "%s[", name);
    for (slong i = 0; i < matrix->rows; i++) {
        for (slong j = 0; j < matrix->columns; j++) {
            dc_text_fmpq(text, fmpq_mat_entry(dense, i, j));
            dc_text_add(text, j + 1 < matrix->columns ? ", " : "\n");
        }
    }
    dc_text_add(text, "]\n");
    fmpq_mat_clear(dense);
}

static void assert_sizes(const json_t *kronecker, const char *key, const dc_sizes *sizes)
{
    const json_t *got = json_object_get(kronecker, key);
    ck_assert_int_eq((slong)json_array_size(got), sizes->count);
    for (slong k = 0; k < sizes->count; k++)
        ck_assert_int_eq(json_integer_value(json_array_get(got, k)), sizes->items[k]);
}

static void assert_same(const json_t *a, const json_t *b, const char *key)
{
    ck_assert_msg(json_equal(json_object_get(a, key), json_object_get(b, key)), "%s differs", key);
}

/* Multiplying E by pi keeps the block sizes and sends the pencil through the reduction, while the
   rational pencil's counts come from its blocks. The reduced system has the same eigenvalues. */
START_TEST(reduction_finds_the_planted_blocks)
{
    planted pencil;
    plant_random(&pencil, 8 + _i, (plant_options){.seed = 100 + _i, .singular = _i % 3 != 0});
    dc_text rational = {0}, irrational = {0};
    add_matrix(&rational, "E = ", &pencil.e);
    add_matrix(&rational, "A = ", &pencil.a);
    add_matrix(&irrational, "E = pi*", &pencil.e);
    add_matrix(&irrational, "A = ", &pencil.a);
    json_t *by_blocks = analysis_of(rational.bytes), *by_passes = analysis_of(irrational.bytes);
    assert_certified(irrational.bytes, "kronecker.right");

    const json_t *kronecker = json_object_get(by_passes, "kronecker");
    assert_sizes(kronecker, "right", &pencil.structure.right);
    assert_sizes(kronecker, "left", &pencil.structure.left);
    assert_sizes(kronecker, "infinite", &pencil.structure.infinite);
    assert_same(by_blocks, by_passes, "index");
    assert_same(by_blocks, by_passes, "strangeness_index");

    dc_model *model = model_of(rational.bytes);
    char *text = NULL;
    assert_ok(dc_reduce(&text, model, DC_FORMAT_TEXT, true, context));
    json_t *reduced = analysis_of(text);
    assert_keys(reduced, "{`strangeness_index`: 0, `solvable`: true}");
    static const char *const counts[] = {"differential", "algebraic", "free", "redundant"};
    for (slong k = 0; k < DC_COUNT(counts); k++) {
        assert_same(by_blocks, by_passes, counts[k]);
        assert_same(by_blocks, reduced, counts[k]);
    }
    assert_same(json_object_get(by_blocks, "kronecker"), json_object_get(reduced, "kronecker"),
                "finite");

    json_decref(reduced);
    json_decref(by_blocks);
    json_decref(by_passes);
    dc_string_free(text);
    dc_model_free(model);
    dc_text_clear(&rational);
    dc_text_clear(&irrational);
    planted_clear(&pencil);
}
END_TEST

static const struct {
    const char *source, *name, *values; /* at t = 0, 2 */
    bool project;
} problems[] = {
    {LINK "init p = 1, p' = 0", "F", "3, 3*cos(2)", false},
    {LINK "init F = 3, q' = 0\noutput e = p^2 + p'^2", "e", "1, 1", false},
    {LINK "init p = 1, p' = 0\noutput jerk = t*F'", "jerk", "0, -6*sin(2)", false},
    {LINK "init p = 1\nhistory p = 5 + t, q = 0, F = 0", "p", "1, cos(2) + sin(2)", false},
    {LINK "init p = 0, q = 3, p' = 0", "p", "1, cos(2)", true},
    {"var x, x_dot\nx'' = -x\nx_dot = 2*x\ninit x = 1, x' = 0", "x_dot", "2, 2*cos(2)", false},
    {"var x\nx' = 0\ninit x = 3\noutput b = step(2 - t)*x^2", "b", "9, 0", false},
    {"var x, y\nx' = 0\ny = step(t - 2)*x\ninit x = 1\ntime 0, 2", "y", "0, 1", false},
    {"var i, v\ni' = v\nstep(t - 1)*(v + i - 1) + (1 - step(t - 1))*i = 0", "i", "0, 1 - exp(-1)",
     false},
    {"var x\nx' = -x\ninit x' = 2", "x", "-2, -2*exp(-2)", false},
    {"var x\nx'' = -pi^2*x\ninit x = 0, x' = 1", "x", "0, 0", false},
    {"var x, y\nx' + y' = 0\ny = step(t - 2)\ninit x = 0", "x", "0, -1", false},
    {"var x, y\nx' = 1\ny = step(2 - t) + step(t)\ninit x = 0", "y", "2, 1", false},
    {"var x\nx' = step(t - sqrt(2)) - step(2*t - 3)\ninit x = 0", "x", "0, 1.5 - sqrt(2)", false},
};

START_TEST(model_and_reduced_system_have_the_known_solution)
{
    dc_model *model = model_of(problems[_i].source);
    char *reduced = NULL;
    assert_ok(dc_reduce(&reduced, model, DC_FORMAT_TEXT, false, context));
    const char *sources[] = {problems[_i].source, reduced};
    for (slong k = 0; k < DC_COUNT(sources); k++) {
        dc_solve_options options = {.times = "0, 2", .project = problems[_i].project};
        json_t *solution = solution_of(sources[k], options, DC_OK);
        assert_all_tight(json_object_get(json_object_get(solution, "x"), problems[_i].name),
                         problems[_i].values);
        json_decref(solution);
    }
    dc_string_free(reduced);
    dc_model_free(model);
}
END_TEST

static const struct {
    const char *source;
    dc_status status;
    const char *reason, *time;
    size_t reached; /* of t = 0, 2 */
} stops[] = {
    {FOLLOW "x = step(t - 1)", DC_REFUTED, "impulse", "1", 1},
    {FOLLOW "x = step(t - 2)", DC_REFUTED, "impulse", "2", 1},
    {FOLLOW "x = 1\ninit x = 0", DC_REFUTED, "inconsistent", "0", 0},
    {FOLLOW "", DC_REFUTED, "not_unique", "0", 0},
    {"var x\nx = 1\nx = 2", DC_REFUTED, "no_solution", "0", 0},
    {"var x\nx = 0\nx = step(t - 1.5)", DC_REFUTED, "no_solution", "1.5", 1},
    {HALT "init x = 1", DC_REFUTED, "impulse", "1", 1},
    {HALT "init x in [1, 2]", DC_REFUTED, "impulse", "1", 1},
    {HALT "init x in [-1, 2]", DC_UNDECIDED, "singular_point", "1", 1},
    {HALT "init x = 0", DC_UNDECIDED, "singular_point", "1", 1},
    {"var x\nx' = tan(t)\ninit x = 0", DC_UNDECIDED, "singular_point", "pi/2", 1},
    {"var x\nx' = log(t)\ninit x = 0", DC_UNDECIDED, "singular_point", "0", 0},
    {FOLLOW "x = sqrt((t - 1)^2)", DC_UNDECIDED, "singular_point", "1", 1},
};

START_TEST(solving_stops_for_the_right_reason)
{
    json_t *solution =
        solution_of(stops[_i].source, (dc_solve_options){.times = "0, 2"}, stops[_i].status);
    const json_t *stopped = json_object_get(solution, "stopped");
    ck_assert_str_eq(json_string_value(json_object_get(stopped, "reason")), stops[_i].reason);
    assert_tight(json_object_get(stopped, "t"), stops[_i].time);
    ck_assert_uint_eq(json_array_size(json_object_get(solution, "t")), stops[_i].reached);
    json_decref(solution);
}
END_TEST

START_TEST(a_condition_on_an_input_reads_back)
{
    dc_model *model = model_of("var x\ninput u\nx = 0\nx = u");
    char *text = NULL;
    assert_ok(dc_reduce(&text, model, DC_FORMAT_TEXT, false, context));
    json_t *reduced = analysis_of(text);
    assert_keys(reduced, "{`solvable`: null, `conditions`: [`u = 0`]}");
    json_decref(reduced);
    dc_string_free(text);
    dc_model_free(model);
}
END_TEST

START_TEST(a_shadowed_function_is_not_printed)
{
    dc_model *model = model_of("var cos, y\ncos = sin(t)\ny = cos'");
    char *text = NULL;
    assert_status(dc_reduce(&text, model, DC_FORMAT_TEXT, false, context), DC_UNSUPPORTED);
    ck_assert_ptr_null(text);
    dc_model_free(model);
}
END_TEST

/* A tridiagonal mass matrix has a dense inverse, whose entries grow with its size. */
START_TEST(a_large_model_keeps_its_structure_if_the_reduction_is_too_long)
{
    json_t *analysis = analysis_of("var x[500], y\n"
                                   "param N = diag(ones(499, 1), 1)\n"
                                   "param E = (4 + 1e-300)*eye(500) + N + transpose(N)\n"
                                   "E*x' = -x\ny = x1\ninit x = 1, y = 2");
    assert_keys(analysis, "{`index`: 1, `differential`: 500, `solvable`: true, `consistent`: null, "
                          "`constraints`: null}");
    json_decref(analysis);
}
END_TEST

/* q = p + 1 cuts p in [0, 1] down to [1/2, 1]. */
START_TEST(coupled_intervals_narrow_each_other)
{
    dc_model *model = model_of(LINK "init p in [0, 1], q in [1.5, 4], p' = 0");
    dc_solution *solution = NULL;
    double lower = 0, upper = 0;
    assert_ok(dc_solve(&solution, model, &(dc_solve_options){.times = "0"}, context));
    ck_assert(dc_solution_bounds(&lower, &upper, solution, "F", 0));
    ck_assert(lower <= 1.5 && lower > 1.5 - 1e-9 && upper >= 3 && upper < 3 + 1e-9);
    dc_solution_free(solution);
    dc_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_the_verdict, 0, DC_COUNT(cases));
    tcase_add_loop_test(tests, names_the_cause, 0, DC_COUNT(diagnoses));
    tcase_add_loop_test(tests, reduction_finds_the_planted_blocks, 0, 15);
    tcase_add_loop_test(tests, model_and_reduced_system_have_the_known_solution, 0,
                        DC_COUNT(problems));
    tcase_add_loop_test(tests, solving_stops_for_the_right_reason, 0, DC_COUNT(stops));
    tcase_add_test(tests, a_condition_on_an_input_reads_back);
    tcase_add_test(tests, a_large_model_keeps_its_structure_if_the_reduction_is_too_long);
    tcase_add_test(tests, a_shadowed_function_is_not_printed);
    tcase_add_test(tests, coupled_intervals_narrow_each_other);
}
