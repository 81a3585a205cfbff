/* Whole runs, judged by what they print. */
#include <stdlib.h>

#include "base/memory.h"
#include "expr/evaluate.h"
#include "read/expressions.h"
#include "support/command.h"
#include "support/suite.h"

enum {
    PRECISION = 4000,
    LARGEST = 7 /* random system */
};

/* The solution is a list of formulas in t, for the first reported quantities. With interval data,
   each of them ranges over that formula plus or minus the one in `spreads`. */
typedef struct {
    const char *model, *times, *tolerance, *solution;
    int most_steps;
    const char *spreads;
} example;

static dc_status solve(dc_solution **solution, const char *text, const char *times,
                       const char *tolerance)
{
    dc_model *model = NULL;
    assert_ok(dc_model_parse(&model, "test", text, strlen(text), NULL, context));
    dc_solve_options options = {.times = times, .tolerance = tolerance};
    dc_status status = dc_solve(solution, model, &options, context);
    dc_model_free(model);
    return status;
}

static char *written(const dc_solution *solution, dc_format format)
{
    char *text = NULL;
    assert_ok(dc_solution_write(&text, solution, format, context));
    return text;
}

static json_t *take_json(dc_solution *solution)
{
    char *text = written(solution, DC_FORMAT_JSON);
    json_t *json = json_loads(text, 0, NULL);
    ck_assert_ptr_nonnull(json);
    dc_string_free(text);
    dc_solution_free(solution);
    return json;
}

static void evaluate(arb_t value, const char *list, slong position, const arb_struct *time)
{
    dc_pool *pool = dc_pool_new();
    const dc_expr **formulas = NULL;
    slong count = 0;
    assert_ok(dc_read_expressions(&formulas, &count, pool, list, "test", context));
    ck_assert_int_lt(position, count);
    dc_expr_evaluate(value, formulas[position], time, PRECISION);
    ck_assert_msg(arb_is_finite(value), "%s", list);
    flint_free(formulas);
    dc_pool_free(pool);
}

static void assert_enclosure(const json_t *bounds, const example *e, slong quantity,
                             const char *when)
{
    arb_ptr x = _arb_vec_init(6);
    arb_ptr time = x, truth = x + 1, spread = x + 2, allowed = x + 3, below = x + 4, above = x + 5;
    const char *lower = json_string_value(json_array_get(bounds, 0));
    const char *upper = json_string_value(json_array_get(bounds, 1));
    evaluate(time, when, 0, NULL);
    evaluate(truth, e->solution, quantity, time);
    if (e->spreads != NULL)
        evaluate(spread, e->spreads, quantity, time);
    ck_assert(arb_set_str(below, lower, PRECISION) == 0 &&
              arb_set_str(above, upper, PRECISION) == 0);
    arb_sub(below, truth, below, PRECISION);
    arb_sub(below, below, spread, PRECISION);
    arb_sub(above, above, truth, PRECISION);
    arb_sub(above, above, spread, PRECISION);
    ck_assert_msg(!arb_is_negative(below) && !arb_is_negative(above),
                  "quantity %ld at %s is outside [%.60s, %.60s] in\n%.1500s", quantity, when, lower,
                  upper, e->model);

    evaluate(allowed, e->tolerance, 0, NULL);
    arb_abs(truth, truth);
    if (arf_cmp_si(arb_midref(truth), 1) > 0)
        arb_mul(allowed, allowed, truth, PRECISION);
    arb_add(above, above, below, PRECISION);
    arb_mul_2exp_si(above, above, -1);
    ck_assert_msg(arb_le(above, allowed), "quantity %ld at %s is too wide in\n%.1500s", quantity,
                  when, e->model);
    _arb_vec_clear(x, 6);
}

static slong list_length(const char *list)
{
    slong count = 1;
    for (; *list != '\0'; list++)
        count += *list == ',';
    return count;
}

static void assert_rows(json_t *result, const example *e)
{
    json_t *times = json_object_get(result, "t"), *values = json_object_get(result, "x");
    void *member = json_object_iter(values);
    for (slong k = 0; k < list_length(e->solution); k++) {
        json_t *column = json_object_iter_value(member);
        ck_assert_int_eq(json_array_size(column), json_array_size(times));
        for (size_t i = 0; i < json_array_size(times); i++)
            assert_enclosure(json_array_get(column, i), e, k,
                             json_string_value(json_array_get(times, i)));
        member = json_object_iter_next(values, member);
    }
}

static void assert_solves(const example *e)
{
    dc_solution *solution = NULL;
    dc_status status = solve(&solution, e->model, e->times, e->tolerance);
    ck_assert_msg(status == DC_OK, "%s in\n%.1500s", dc_context_message(context), e->model);
    ck_assert_int_eq(dc_solution_times(solution), e->times != NULL ? list_length(e->times) : 101);
    json_t *result = take_json(solution);
    ck_assert_ptr_null(json_object_get(result, "stopped"));
    ck_assert_int_le(json_integer_value(json_object_get(result, "steps")), e->most_steps);
    assert_rows(result, e);
    json_decref(result);
}

#define ROTATION "var x, y\nx' = y\ny' = -x\n"
#define SCALAR(field, start) "var x\nx' = " field "\ninit x = " start "\n"
#define ABS(x) "sqrt((" x ")^2)"

static const example examples[] = {
    {ROTATION "init x = 1, y = 0", "1000, pi, 0, 1/3, pi", "1e-12", "cos(t), -sin(t)", 250, NULL},
    {ROTATION "init x = 1, y = 0\ntime 0, 2*pi", NULL, "1e-3", "cos(t), -sin(t)", 5, NULL},
    {ROTATION "init x = 1, y = 0", "10", "1e-1000", "cos(t), -sin(t)", 5, NULL},
    {"var x\nx'' = -1e18*x\ninit x = 1, x' = 0", "1e-7", "1e-12", "cos(1e9*t)", 50, NULL},

    /* Stiff, non-normal and defective. */
    {SCALAR("-1e300*(x - sin(t)) + cos(t)", "1"), "1e-300, 10", "1e-12", "sin(t) + exp(-1e300*t)",
     60, NULL},
    {"var x, y\nx' = -x + 1e9*y\ny' = -1e8*y\ninit x = 0, y = 1", "1e-8, 1, 20", "1e-15",
     "1e9*(exp(-t) - exp(-1e8*t))/(1e8 - 1)", 40, NULL},
    {"var x, y, z\n(x + y)' = -(x + y)\n(y + z)' = -1e10*(y + z)\n(z + x)' = -1e20*(z + x)\n"
     "init x = 1, y = 1, z = 1",
     "1e-20, 1e-10, 1", "1e-20", "exp(-t) - exp(-1e10*t) + exp(-1e20*t)", 80, NULL},
    {"var x\nx'''' + 2*x'' + x = 0\ninit x = 0, x' = 0, x'' = 2, x''' = 0", "100", "1e-30",
     "t*sin(t)", 60, NULL},
    {"var x\nx''' + 3e6*x'' + 3e12*x' + 1e18*x = 0\ninit x = 0, x' = 0, x'' = 2e12", "1e-6, 5",
     "1e-12", "1e12*t^2*exp(-1e6*t)", 60, NULL},
    {"var x\nx'' = -1e12*(x - sin(t)) - sin(t)\ninit x = 0, x' = 1", "10", "1e-12", "sin(t)", 20,
     NULL},

    /* Growth, and cancellation that takes further passes. */
    {SCALAR("x", "1"), "1, 50, 100", "1e-12", "exp(t)", 50, NULL},
    {SCALAR("x - 2*exp(-t)", "1"), "60", "1e-12", "exp(-t)", 50, NULL},
    {SCALAR("(1e50 + sin(t))^2 - 1e100 - 2e50*sin(t)", "0"), "1", "1e-12", "t/2 - sin(2*t)/4", 10,
     NULL},
    {"var e, x, y\nx' = -x\ny' = -y + 1e-40\ne = 1e40*(y - x)\ninit x = 1, y = 1", "2", "1e-12",
     "1 - exp(-t)", 50, NULL},
    {SCALAR("1/((1e50 + t)^2 - 1e100 - 2e50*t + 1 - t^2 + t)", "0"), "1", "1e-12", "log(1 + t)", 50,
     NULL},

    /* Inputs that are narrow, not smooth, or switched. */
    {SCALAR("-2e8*(t - 7.3)*exp(-(1e4*(t - 7.3))^2) + 1e4*(1/cosh(1e4*(t - 3)))^2", "0"), "7.3, 10",
     "1e-12", "exp(-(1e4*(t - 7.3))^2) + sinh(1e4*(t - 3))/cosh(1e4*(t - 3)) + sinh(3e4)/cosh(3e4)",
     300, NULL},
    {SCALAR("sqrt(t - 1/3)", "0") "time 1/3, 1", "4/3", "1e-20", "2*(t - 1/3)^1.5/3", 150, NULL},
    {SCALAR("sqrt(t^2 - 2*t + 1)", "0"), "3", "1e-6", "1/2 + (t - 1)^2/2", 300, NULL},
    {SCALAR("sqrt((3*sin(t))^2)", "0"), "10", "1e-12", "3*(7 + cos(t))", 200, NULL},
    {SCALAR("x*sinh(1000*t)/cosh(1000*t)", "1") "time -5, 5", "0, 1e-3, 10", "1e-12",
     "exp((log(cosh(1000*t)) - log(cosh(5000)))/1000)", 150, NULL},
    {SCALAR("exp(1e4*t)/(3 + 2*exp(1e4*t))^2", "0") "time -1/100, 5", "0, 5", "1e-20",
     "(1/(3 + 2*exp(-100)) - 1/(3 + 2*exp(1e4*t)))/2e4", 250, NULL},
    {SCALAR("sqrt(t)*x", "1"), "1", "1e-12", "exp(2*t^1.5/3)", 100, NULL},
    {"var i, v\nv' = i\n0 = step(t - 1) - v - i\ninit v = 0", "1, 0.5, 3", "1e-20",
     "step(t - 1)*exp(1 - t), step(t - 1)*(1 - exp(1 - t))", 10, NULL},
    {"var y, x\nx' = step(t - 1)\ny = step(t - 1)\ninit x = 2", "1", "1e-12", "1, 2", 1, NULL},
    {"var x\nx = sqrt(t - 1/3)\ntime 1/3, 1", "1/3", "1e-12", "0", 0, NULL},

    /* Starts that are far, negative or irrational. */
    {SCALAR("cos(t)", "0") "time 1e40, 1e40 + 1", "1e40 + 3", "1e-12", "sin(t) - sin(1e40)", 5,
     NULL},
    {SCALAR("t*x", "1") "time -pi, 0", "-pi, -1, sqrt(2)", "1e-30", "exp((t^2 - pi^2)/2)", 20,
     NULL},

    /* Times that the precision cannot tell from the end of a step. */
    {SCALAR("50*cos(50*t)", "0"), "3/4 - 2e-99, 3/4 - 1e-99, 3/4, 3/4 + 1e-99, 3", "1e-12",
     "sin(50*t)", 60, NULL},

    /* Varying coefficients. */
    {"var x, y\nx' = cos(t)*y\ny' = -cos(t)*x\ninit x = 0, y = 1", "1", "1e-100",
     "sin(sin(t)), cos(sin(t))", 4, NULL},
    {"var x, y\nx' = t*y\ny' = -t*x\ninit x = 1, y = 0", "20", "1e-50", "cos(t^2/2)", 80, NULL},
    {SCALAR("-1e7*(1 + t^2)*(x - sin(t)) + cos(t)", "1"), "1e-7, 10", "1e-12",
     "sin(t) + exp(-1e7*(t + t^3/3))", 40, NULL},
    {SCALAR("-2*t*x/(t^2 - 2)", "1"), "1.414", "1e-12", "2/(2 - t^2)", 60, NULL},
    {"var x, y\nx' = -1e9*cos(t)*(cos(t)*x + sin(t)*y) - y\n"
     "y' = -1e9*sin(t)*(cos(t)*x + sin(t)*y) + x\ninit x = 1, y = 1",
     "1e-9, 3", "1e-12", "cos(t)*exp(-1e9*t) - sin(t), sin(t)*exp(-1e9*t) + cos(t)", 60, NULL},
    {"var x\nx'' = -1e8*(1 + t)*(x - sin(t)) - sin(t)\ninit x = 0, x' = 1", "10", "1e-12", "sin(t)",
     30, NULL},

    /* Outputs. */
    {SCALAR("-x", "1") "output a = t*x + x'\noutput b = step(t - 1/3)*x^2 + log(x)", "0, 1/3, 40",
     "1e-12", "exp(-t), (t - 1)*exp(-t), step(t - 0.3)*exp(-2*t) - t", 40, NULL},

    /* Boxes. */
    {ROTATION "init x in [0, 2], y in [-1, 1]", "1, 1000", "1e-20", "cos(t), -sin(t)", 300,
     ABS("cos(t)") "+" ABS("sin(t)") "," ABS("cos(t)") "+" ABS("sin(t)")},
    {"var x, y\nx' = 4*t*y\ny' = -t*x/4\ninit x in [0, 2], y in [-1, 1]", "25", "1e-12",
     "cos(t^2/2)", 150, ABS("cos(t^2/2)") "+ 4*" ABS("sin(t^2/2)")},
};

START_TEST(closed_forms_are_enclosed)
{
    assert_solves(&examples[_i]);
}
END_TEST

/* A box rotates at speeds that alternate 200 times. Either M switches, or only g does. */
START_TEST(segments_do_not_wrap)
{
    dc_text model = {0};
    dc_text_add(&model, "var x, y, z\ninput u = 0");
    for (int k = 1; k <= 200; k++)
        dc_text_printf(&model, " %c step(t - %d)", k % 2 == 1 ? '+' : '-', k);
    dc_text_printf(&model, "\nx' = %s*y\ny' = -%s*x\nz' = u\n", _i ? "(1 + u)" : "1.5",
                   _i ? "(1 + u)" : "1.5");
    dc_text_add(&model, "init x in [0, 2], y in [-1, 1], z = 0");
    assert_solves(&(example){
        dc_text_view(&model), "100, 200", "1e-12", "cos(1.5*t), -sin(1.5*t), t/2", 200,
        ABS("cos(1.5*t)") "+" ABS("sin(1.5*t)") "," ABS("cos(1.5*t)") "+" ABS("sin(1.5*t)") ", 0"});
    dc_text_clear(&model);
}
END_TEST

/* Convection with diffusion, started in its slowest mode. The eigenvectors have a condition number
   of 3^40. */
START_TEST(a_chain_with_a_drift_is_enclosed)
{
    enum {
        CELLS = 40
    };
    dc_text model = {0};
    dc_text_printf(&model, "var x[%d]\n", CELLS);
    for (int i = 1; i <= CELLS; i++)
        dc_text_printf(&model, "x%d' = %d*x%d - 10*x%d + %d*x%d\ninit x%d = 3^%d*sin(%d*pi/41)\n",
                       i, i > 1 ? 9 : 0, FLINT_MAX(i - 1, 1), i, i < CELLS, FLINT_MIN(i + 1, CELLS),
                       i, i - 1, i);
    assert_solves(&(example){dc_text_view(&model), "0.5, 2", "1e-12",
                             "sin(pi/41)*exp((6*cos(pi/41) - 10)*t)", 20, NULL});
    dc_text_clear(&model);
}
END_TEST

/* Each pair feeds the next, which has the same two eigenvalues; or each unknown does, with nearly
   the same one. */
START_TEST(a_cascade_is_enclosed)
{
    dc_text model = {0};
    dc_text_add(&model, "var z, x[30], y[30]\nz = x30 + y30\ninit x = 0\nx1' = ");
    dc_text_add(&model, _i ? "y1 - 2*x1\ny1' = x1 - 2*y1\n" : "0\ny1' = 0\n");
    for (int i = 2; i <= 30; i++)
        if (_i)
            dc_text_printf(&model, "x%d' = %d*x%d + y%d - 2*x%d\ny%d' = %d*y%d + x%d - 2*y%d\n", i,
                           i - 1, i - 1, i, i, i, i - 1, i - 1, i, i);
        else
            dc_text_printf(&model, "x%d' = 0\ny%d' = %d*(y%d - y%d)\n", i, i, i - 1, i - 1, i);
    for (int i = 1; i <= 30; i++)
        dc_text_printf(&model, "init y%d = %d\n", i, i == 1);
    assert_solves(&(example){dc_text_view(&model), "1, 5", "1e-12",
                             _i ? "t^29*exp(-t)" : "(1 - exp(-t))^29", 60, NULL});
    dc_text_clear(&model);
}
END_TEST

static slong draw(flint_rand_t random, slong low, slong high)
{
    return low + (slong)n_randint(random, high - low + 1);
}

/* Coordinate i of w, which is a unit triangular combination of the errors x - solution. */
static void add_coordinate(dc_text *text, slong mix[LARGEST][LARGEST], slong i, slong n,
                           const dc_strings *solution, bool varying)
{
    dc_text_printf(text, "(x%ld - (%s)", i + 1, solution->items[i]);
    for (slong j = i + 1; j < n; j++)
        dc_text_printf(text, " + (%ld)*%s*(x%ld - (%s))", mix[i][j],
                       varying && j == i + 1 ? "t" : "1", j + 1, solution->items[j]);
    dc_text_add(text, ")");
}

/* In the coordinates w, a chain of the index, which makes its part zero, and a random, perhaps
   stiff differential equation for the rest, which starts at zero. */
static void make_equations(dc_strings *equations, const dc_strings *solution, slong index,
                           bool varying, flint_rand_t random)
{
    slong n = solution->count, mix[LARGEST][LARGEST];
    dc_strings w = {0};
    for (slong i = 0; i < n; i++) {
        dc_text text = {0};
        for (slong j = 0; j < n; j++)
            mix[i][j] = draw(random, -2, 2);
        add_coordinate(&text, mix, i, n, solution, varying);
        dc_strings_printf(&w, "%s", dc_text_view(&text));
        dc_text_clear(&text);
    }
    for (slong i = 0; i < n; i++) {
        dc_text text = {0};
        if (i < index)
            dc_text_printf(&text, "%s - %s'", w.items[i], w.items[FLINT_MIN(i + 1, n - 1)]);
        if (i == index - 1)
            dc_text_printf(&text, " + %s'", w.items[FLINT_MIN(i + 1, n - 1)]);
        if (i >= index)
            dc_text_printf(&text, "%s' + %s*%s", w.items[i], draw(random, 0, 3) ? "0" : "1e7",
                           w.items[i]);
        for (slong j = index; j < n && i >= index; j++)
            dc_text_printf(&text, " + (%ld)*%s*%s", draw(random, -2, 2),
                           varying && draw(random, 0, 2) == 0 ? "cos(t)" : "1", w.items[j]);
        dc_strings_printf(equations, "%s", dc_text_view(&text));
        dc_text_clear(&text);
    }
    dc_strings_clear(&w);
}

START_TEST(random_systems_are_enclosed)
{
    static const char *const shapes[] = {"sin(2*t)", "exp(-t)", "t^3", "cos(t)", "t*exp(t/2)"};
    static const char *const tolerances[] = {"1e-6", "1e-12", "1e-25"};
    flint_rand_t random;
    flint_rand_init(random);
    for (int k = 0; k < 97 * _i; k++)
        n_randlimb(random);
    bool varying = _i >= 20, overdetermined = _i % 3 == 0;
    slong index = _i % 5, n = index + draw(random, 1, varying ? 2 : LARGEST - 4);
    dc_strings solution = {0}, equations = {0};
    dc_text model = {0}, formulas = {0};
    dc_text_printf(&model, "var x[%ld]\n", n);
    for (slong i = 0; i < n; i++) {
        slong start = draw(random, -3, 3), shape = draw(random, 0, DC_COUNT(shapes) - 1);
        dc_strings_printf(&solution, "%ld + (%ld)*t*%s", start, draw(random, -3, 3), shapes[shape]);
        dc_text_printf(&formulas, "%s%s", i > 0 ? ", " : "", solution.items[i]);
        dc_text_printf(&model, "init x%ld = %ld\n", i + 1, start);
    }
    make_equations(&equations, &solution, index, varying, random);
    ck_assert_ptr_nonnull(equations.items);
    for (slong i = 0; i < n; i++)
        dc_text_printf(&model, "%s + (%ld)*(%s) = 0\n", equations.items[i],
                       i > 0 ? draw(random, -2, 2) : 0,
                       equations.items[draw(random, 0, FLINT_MAX(i - 1, 0))]);
    if (overdetermined)
        dc_text_printf(&model, "%s = 2*(%s)\n", equations.items[0], equations.items[n - 1]);
    assert_solves(&(example){dc_text_view(&model), "0, 0.3, 2", tolerances[draw(random, 0, 2)],
                             dc_text_view(&formulas), 100, NULL});
    dc_text_clear(&model);
    dc_text_clear(&formulas);
    dc_strings_clear(&solution);
    dc_strings_clear(&equations);
    flint_rand_clear(random);
}
END_TEST

static const struct {
    example run;
    dc_status status;
    const char *reason;
    size_t rows;
} stops[] = {
    {{SCALAR("1/(t - 0.5)", "0"), "1, 0.25, 0.5", "1e-12", "log(1 - 2*t)", 0, NULL},
     DC_UNDECIDED,
     "singular_point",
     1},
    {{SCALAR("sqrt(1 - t)*x", "1"), "0.75, 1.001", "1e-12", "exp(2*(1 - (1 - t)^1.5)/3)", 0, NULL},
     DC_UNDECIDED,
     "singular_point",
     1},
    {{"var x, y\nx = step(t - 1)\ny = x'", "0, 1, 2", "1e-12", "0, 0", 0, NULL},
     DC_REFUTED,
     "impulse",
     1},
    {{"var x\nx = 1\ninit x = 2", NULL, "1e-12", "", 0, NULL}, DC_REFUTED, "inconsistent", 0},
    {{"var x, y\nx' = y", NULL, "1e-12", "", 0, NULL}, DC_REFUTED, "not_unique", 0},
    {{"var x\nx = 1\nx = 2", "1", "1e-12", "", 0, NULL}, DC_REFUTED, "no_solution", 0},
    {{SCALAR("-1", "1") "output y = log(x)", "0.5, 2, 3", "1e-12", "1 - t, log(1 - t)", 0, NULL},
     DC_UNDECIDED,
     "undecided",
     1},
};

START_TEST(early_ends_keep_what_was_verified)
{
    const example *e = &stops[_i].run;
    dc_solution *solution = NULL;
    assert_status(solve(&solution, e->model, e->times, e->tolerance), stops[_i].status);
    ck_assert_int_eq(dc_solution_times(solution), stops[_i].rows);
    json_t *result = take_json(solution), *stop = json_object_get(result, "stopped");
    ck_assert_str_eq(json_string_value(json_object_get(stop, "reason")), stops[_i].reason);
    ck_assert_str_eq(json_string_value(json_object_get(stop, "message")),
                     dc_context_message(context));
    if (stops[_i].rows > 0)
        assert_rows(result, e);
    json_decref(result);
}
END_TEST

/* The solution decays, while any error grows by 100,000 bits. */
START_TEST(a_tolerance_out_of_reach_is_admitted)
{
    example e = {"var x\nx'' = x\ninit x = 1, x' = -1", "1, 7e4", "1e-12", "exp(-t)", 0, NULL};
    dc_solution *solution = NULL;
    assert_status(solve(&solution, e.model, e.times, e.tolerance), DC_UNDECIDED);
    assert_holds(dc_context_message(context), "tolerance was not reached at t = 70000");
    ck_assert_int_eq(dc_solution_times(solution), 2);
    json_t *result = take_json(solution);
    e.tolerance = "1e40000";
    assert_rows(result, &e);
    json_decref(result);
}
END_TEST

static bool stop_half_way(void *data, const char *task, double fraction)
{
    return strcmp(task, data) != 0 || fraction < 0.5;
}

/* The second pass is cut short, so the first one's rows stay. */
START_TEST(interruption_keeps_the_best_rows)
{
    static char tasks[][20] = {"solving", "solving, pass 2"};
    example e = {SCALAR("x - 2*exp(-t)", "1"), "1, 60", "1e-12", "exp(-t)", 0, NULL};
    dc_context_set_monitor(context, stop_half_way, tasks[_i]);
    dc_solution *solution = NULL;
    assert_status(solve(&solution, e.model, e.times, e.tolerance), DC_INTERRUPTED);
    ck_assert_int_eq(dc_solution_times(solution), 1 + _i);
    json_t *result = take_json(solution);
    e.tolerance = _i == 0 ? "1e-12" : "1e20";
    assert_rows(result, &e);
    json_decref(result);
}
END_TEST

START_TEST(bad_requests_are_refused)
{
    static const char *const cases[][3] = {
        {"-1", NULL, "before the model's start"},
        {"t", NULL, "not a real constant"},
        {"1, x", NULL, "--at"},
        {NULL, NULL, "no times"},
        {"1", "0", "positive"},
        {"1", "1e-3, 1e-4", "one positive"},
    };
    dc_solution *solution = NULL;
    assert_status(solve(&solution, SCALAR("-x", "1"), cases[_i][0], cases[_i][1]), DC_BAD_INPUT);
    assert_holds(dc_context_message(context), cases[_i][2]);
    ck_assert_ptr_null(solution);
}
END_TEST

START_TEST(doubles_are_rounded_outward)
{
    dc_solution *solution = NULL;
    assert_ok(solve(&solution, SCALAR("1/10", "0"), "3, 1", "1e-30"));
    double lower, upper;
    ck_assert(dc_solution_bounds(&lower, &upper, solution, "x", 1));
    ck_assert(lower == 0x1.9999999999999p-4 && upper == 0x1.999999999999ap-4);
    ck_assert(!dc_solution_bounds(&lower, &upper, solution, "x", 2));
    ck_assert(!dc_solution_bounds(&lower, &upper, solution, "y", 0));
    dc_solution_free(solution);
}
END_TEST

START_TEST(the_command_prints_a_table_and_saves_csv)
{
    write_file("m.dae", ROTATION "init x = 1, y = 0");
    run_result run = run_command("solve m.dae --at 0,2.5,pi,10 --tol 1e-6 --csv out.csv");
    ck_assert_int_eq(run.exit_code, 0);
    assert_holds(run.out, " t     x          y\n"
                          " 0     1          0\n"
                          " 2.5  -0.801144  -0.598472\n"
                          " pi   -1.000000   0 +/- 1e-");
    assert_holds(run.out, "\n10    -0.839072   0.544021\n");
    char *csv = read_file("out.csv");
    assert_holds(csv, "t,x_lower,x_upper,y_lower,y_upper\n0,1,1,0,0\n2.5,-0.8011436");
    assert_holds(csv, "\n3.14159265358979323846");
    free(csv);
    run_clear(&run);

    write_file("box.dae", SCALAR("-x", "0") "var y\ny' = -y\ninit y in [1, 2]");
    run = run_command("solve box.dae --at 1");
    assert_holds(run.out, "[0.36787, 0.73576]");
    run_clear(&run);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, closed_forms_are_enclosed, 0, DC_COUNT(examples));
    tcase_add_loop_test(tests, segments_do_not_wrap, 0, 2);
    tcase_add_test(tests, a_chain_with_a_drift_is_enclosed);
    tcase_add_loop_test(tests, a_cascade_is_enclosed, 0, 2);
    tcase_add_loop_test(tests, random_systems_are_enclosed, 0, 30);
    tcase_add_loop_test(tests, early_ends_keep_what_was_verified, 0, DC_COUNT(stops));
    tcase_add_loop_test(tests, interruption_keeps_the_best_rows, 0, 2);
    tcase_add_loop_test(tests, bad_requests_are_refused, 0, 6);
    tcase_add_test(tests, a_tolerance_out_of_reach_is_admitted);
    tcase_add_test(tests, doubles_are_rounded_outward);
    tcase_add_test(tests, the_command_prints_a_table_and_saves_csv);
}
