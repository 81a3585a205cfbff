/* Each error term on its own, where it is nearly attained: a bound that lacked it, or had it too
   small, would miss the truth. */
#include <math.h>

#include "base/memory.h"
#include "expr/evaluate.h"
#include "expr/taylor.h"
#include "read/expressions.h"
#include "solve/banded.h"
#include "solve/forcing.h"
#include "solve/step.h"
#include "support/suite.h"

enum {
    PRECISION = 192,
    SAMPLES = 16
};

static const dc_expr **parse(dc_pool *pool, const char *text, slong *count)
{
    const dc_expr **values = NULL;
    assert_ok(dc_read_expressions(&values, count, pool, text, "test", context));
    return values;
}

/* Sets tau to the sample's place in [-1, 1], and time to middle + radius tau. */
static void sample(arb_t tau, arb_t time, slong k, const arb_t middle, const arb_t radius)
{
    arb_set_d(tau, 2.0 * (double)k / SAMPLES - 1);
    arb_set(time, middle);
    arb_addmul(time, radius, tau, PRECISION);
}

static double distance(const arb_t a, const arb_t b)
{
    arb_t difference;
    arb_init(difference);
    arb_sub(difference, a, b, PRECISION);
    ck_assert(arb_is_finite(difference));
    double result =
        arb_contains_zero(difference) ? 0 : fabs(arf_get_d(arb_midref(difference), ARF_RND_DOWN));
    arb_clear(difference);
    return result;
}

static const struct {
    const char *formula;
    double middle, radius;
    slong degree;
    double most; /* remainder */
} functions[] = {
    {"exp(t)", 0, 0.125, 2, 0.0011},
    {"sin(3*t)*cosh(t) - tan(t/2)", 1, 0.125, 12, 5e-13},
    {"log(1 + t^2)/(2 + cos(t)) + sinh(t)", 2, 0.125, 8, 5e-8},
    {"t^(1/3) + t^(-5/2)", 1, 0.125, 10, 5e-7},
    {"(t - 1)^7 + pi", 5, 4, 8, 1e-40},
    {"sqrt(t)", 0.125, 0.125, 10, 0.26},
    {"sqrt(t^2 - 2*t + 1)", 1, 0.0625, 10, 0.07},
    {"sqrt((3*cos(t))^2)", 2, 0.375, 10, 2e-11},
    {"sqrt((t - 1)^2)", 1.5, 0.375, 10, 1e-50},
    {"sqrt((t - 1)^2)", 1.5, 0.625, 10, 0.57},
    {"exp(-(100*t)^2)", 2, 1, 20, 1e-300},
    {"exp(-(100*t)^2)", 0.125, 0.5, 20, 1.01},
    {"1/(1/100 + t^2)", 0, 4, 5, 51},
    {"1/(1 + exp(1000*t))", 2, 1, 20, 1e-300},
    {"(t - 3)^3/(cosh(50*t) - t/2)", -1, 2, 20, 220},
};

START_TEST(taylor_models_hold_their_functions)
{
    dc_pool *pool = dc_pool_new();
    slong count;
    const dc_expr **f = parse(pool, functions[_i].formula, &count);
    dc_taylor *taylor = dc_taylor_new(f, 1, PRECISION);
    arb_ptr x = _arb_vec_init(5), middle = x, radius = x + 1, tau = x + 2, y = x + 3, z = x + 4;
    arb_set_d(middle, functions[_i].middle);
    arb_set_d(radius, functions[_i].radius);
    ck_assert(dc_taylor_expand(taylor, middle, radius, functions[_i].degree));
    const dc_taylor_model *model = dc_taylor_result(taylor, 0);
    ck_assert_int_le(model->polynomial.length, functions[_i].degree + 1);
    ck_assert_double_le(mag_get_d(&model->remainder), functions[_i].most);
    for (slong k = 0; k <= SAMPLES; k++) {
        sample(tau, y, k, middle, radius);
        dc_expr_evaluate(y, f[0], y, 2 * PRECISION);
        arb_poly_evaluate(z, &model->polynomial, tau, PRECISION);
        ck_assert_double_le(distance(y, z), mag_get_d(&model->remainder));
    }
    _arb_vec_clear(x, 5);
    dc_taylor_free(taylor);
    flint_free(f);
    dc_pool_free(pool);
}
END_TEST

START_TEST(taylor_models_refuse_poles)
{
    dc_pool *pool = dc_pool_new();
    slong count;
    const dc_expr **f =
        parse(pool, "1/(t - 1.3), log(t - 1), tan(t), sqrt(t - 3), sin(1/(t - 1.3))", &count);
    arb_ptr x = _arb_vec_init(2);
    arb_set_d(x, 1.5);
    arb_set_d(x + 1, 0.5);
    for (slong k = 0; k < count; k++) {
        dc_taylor *taylor = dc_taylor_new(f + k, 1, PRECISION);
        ck_assert_msg(!dc_taylor_expand(taylor, x, x + 1, 10), "function %ld", k);
        dc_taylor_free(taylor);
    }
    _arb_vec_clear(x, 2);
    flint_free(f);
    dc_pool_free(pool);
}
END_TEST

START_TEST(legendre_values_hold_a_whole_ball)
{
    arb_ptr values = _arb_vec_init(9), tau = values + 8;
    arb_set_d(tau, 1 - 0x1p-10);
    mag_set_d(arb_radref(tau), 0x1p-10);
    dc_legendre_values(values, 8, tau, PRECISION);
    for (slong k = 0; k < 8; k++) {
        ck_assert(arb_contains_si(values + k, 1));
        ck_assert_double_le(mag_get_d(arb_radref(values + k)), 0.03);
    }
    _arb_vec_clear(values, 9);
}
END_TEST

/* 35 t^4 = 7 + 20 P_2 + 8 P_4, and two stages keep the terms up to P_2. */
START_TEST(forcing_bounds_the_terms_that_it_drops)
{
    dc_pool *pool = dc_pool_new();
    slong count;
    const dc_expr **g = parse(pool, "35*t^4", &count);
    dc_radau radau;
    dc_radau_init(&radau, 2, PRECISION / 2, PRECISION);
    acb_mat_t one;
    acb_mat_init(one, 1, 1);
    acb_mat_one(one);
    acb_ptr series = _acb_vec_init(5);
    mag_ptr tail = dc_bounds_new(1);
    dc_forcing *forcing = dc_forcing_new(g, one, &radau, pool);
    acb_srcptr radius = acb_mat_entry(one, 0, 0);
    ck_assert(dc_forcing_expand(forcing, acb_imagref(radius), acb_realref(radius)));
    dc_forcing_add(series, series + 3, tail, forcing, 0);
    ck_assert(arb_contains_si(acb_realref(series), 7));
    ck_assert(arb_contains_si(acb_realref(series + 2), 20));
    ck_assert_double_ge(mag_get_d(tail), 8);
    ck_assert_double_le(mag_get_d(tail), 8.001);
    dc_forcing_free(forcing);
    dc_bounds_free(tail, 1);
    _acb_vec_clear(series, 5);
    acb_mat_clear(one);
    dc_radau_clear(&radau);
    flint_free(g);
    dc_pool_free(pool);
}
END_TEST

/* e0' = a e0 + coupling e1 + slack max(e) + defect and e1' = 0, from (start, 1), for a time of 1.
 */
START_TEST(growth_is_close_above_the_worst_error)
{
    static const struct {
        double rate, coupling, slack, defect, start;
    } cases[] = {{2, 0, 0, 0, 1},    {-2, 0, 0, 0, 1},    {2, 0, 0, 3, 0},   {0, 0, 0, 3, 0},
                 {-1e9, 0, 0, 3, 1}, {0.5, 3, 0, 0, 0.5}, {-100, 0, 7, 0, 0}};
    double a = cases[_i].rate, push = cases[_i].coupling + cases[_i].slack + cases[_i].defect;
    double truth = exp(a) * cases[_i].start + push * (a == 0 ? 1 : expm1(a) / a);
    dc_growth growth;
    dc_growth_init(&growth, 2, 2);
    mag_ptr error = dc_bounds_new(4), defect = error + 2;
    arb_set_d(growth.rates, a);
    mag_set_d(growth.slack, cases[_i].slack);
    mag_set_d(defect, cases[_i].coupling);
    dc_growth_couple(&growth, 0, 1, defect);
    mag_set_d(defect, cases[_i].defect);
    mag_set_d(error, cases[_i].start);
    mag_one(error + 1);
    arb_t duration;
    arb_init(duration);
    arb_one(duration);
    ck_assert(dc_growth_advance(error, &growth, defect, duration));
    ck_assert_double_ge(mag_get_d(error), truth);
    ck_assert_double_le(mag_get_d(error), 1.01 * truth);
    arb_clear(duration);
    dc_bounds_free(error, 4);
    dc_growth_clear(&growth);
}
END_TEST

/* Boxes would grow by 1.4 at each of these rotations. */
START_TEST(errors_do_not_wrap)
{
    enum {
        TURNS = 1000
    };
    acb_mat_t rotation;
    acb_mat_init(rotation, 2, 2);
    for (slong k = 0; k < 4; k++) {
        acb_ptr entry = acb_mat_entry(rotation, k / 2, k % 2);
        acb_set_si(entry, k == 1 ? -4 : k == 2 ? 4 : 3);
        acb_div_si(entry, entry, 5, PRECISION);
    }
    dc_errors errors = {0};
    mag_ptr added = dc_bounds_new(4), bound = added + 2;
    mag_one(added);
    double worst = 0;
    for (int k = 0; k < TURNS; k++) {
        dc_errors_map(&errors, rotation, NULL, added, PRECISION);
        worst += fabs(cos(k * atan2(4, 3)));
    }
    dc_errors_bound(bound, &errors);
    ck_assert_double_ge(mag_get_d(bound), worst);
    ck_assert_double_le(mag_get_d(bound), 20 * worst);
    ck_assert_int_le(errors.count, 10);
    dc_bounds_free(added, 4);
    dc_errors_clear(&errors);
    acb_mat_clear(rotation);
}
END_TEST

/* Each map may be as large as 2 + 1, and adds 1. */
START_TEST(errors_take_in_the_spread_of_their_maps)
{
    acb_mat_t map;
    acb_mat_init(map, 1, 1);
    acb_set_si(acb_mat_entry(map, 0, 0), -2);
    dc_errors errors = {0};
    mag_ptr one = dc_bounds_new(2), bound = one + 1;
    mag_one(one);
    for (int k = 1; k <= 20; k++) {
        dc_errors_map(&errors, map, one, one, PRECISION);
        dc_errors_bound(bound, &errors);
        ck_assert_double_ge(mag_get_d(bound), (pow(3, k) - 1) / 2);
        ck_assert_double_le(mag_get_d(bound), 1.0001 * (pow(3, k) - 1) / 2);
    }
    dc_bounds_free(one, 2);
    dc_errors_clear(&errors);
    acb_mat_clear(map);
}
END_TEST

/* Narrow, wide and dense matrices, whose diagonal is 0 so that rows must be exchanged. The last has
   two rows that doubles cannot tell apart. */
START_TEST(linear_systems_are_solved_to_their_precision)
{
    enum {
        SIZE = 60,
        ROUGH = 100,
        LOST = 30
    };
    static const slong widths[] = {3, 15, 40, 40};
    flint_rand_t random;
    flint_rand_init(random);
    dc_banded a;
    dc_banded_init(&a, SIZE, widths[_i]);
    arb_mat_t right;
    arb_mat_init(right, SIZE, 2);
    for (slong i = 0; i < SIZE; i++)
        for (slong j = FLINT_MAX(i - a.width, 0); j <= FLINT_MIN(i + a.width, SIZE - 1); j++) {
            arb_ptr entry = dc_banded_entry(&a, i, j);
            arb_set_si(entry, i == j ? 0 : (slong)n_randint(random, 199) - 99);
            arb_mul_2exp_si(entry, entry, _i == 3 && i == 1 ? -70 : i == 7 ? 2000 : 0);
            if (_i == 3 && i == 1)
                arb_add(entry, entry, dc_banded_entry(&a, 0, j), PRECISION);
            for (slong c = 0; c < 2; c++)
                arb_addmul_si(arb_mat_entry(right, i, c), entry, j + c, PRECISION);
        }
    ck_assert(dc_banded_solve(right, &a, PRECISION, 1, ROUGH));
    for (slong k = 0; k < 2 * SIZE; k++) {
        arb_ptr x = arb_mat_entry(right, k / 2, k % 2);
        arb_sub_si(x, x, k / 2 + k % 2, PRECISION);
        slong bits = (k % 2 == 0 ? PRECISION : ROUGH) - LOST - (_i == 3 ? 70 : 0);
        ck_assert_int_lt(arf_cmpabs_2exp_si(arb_midref(x), -bits), 0);
    }
    arb_mat_clear(right);
    dc_banded_clear(&a);
    flint_rand_clear(random);
}
END_TEST

/* Systems with their solutions: M by rows, then g, then z. */
static const struct {
    slong size;
    const char *formulas;
    slong stages, steps;
    double step;
    double doubt;     /* of the first component's initial value */
    double pessimism; /* the most that the largest bound may be of the largest error */
} systems[] = {
    {1, "0, exp(t), exp(t)", 1, 2, 0.125, 0, 3},
    {1, "1, 0, exp(t)", 1, 8, 0.125, 0, 3},
    {1, "1, 0, exp(t)", 8, 8, 0.25, 0.001, 1.01},
    {1, "-1e6, 1e6*sin(t) + cos(t), sin(t)", 3, 4, 1, 0, 3},
    {1, "-1e6, 1e6*t^9 + 9*t^8, t^9", 2, 2, 0.25, 0, 5},
    {1, "0, sqrt(t), 2*t^1.5/3", 4, 1, 0.25, 0, 4},
    {2, "0, 1, -1, 0, 0, 0, cos(t), -sin(t)", 2, 20, 0.25, 0, 300},
    {2, "1, 1, 0, 1, 0, 0, t*exp(t), exp(t)", 1, 8, 0.125, 0, 4},
    {2, "0, 0, 1, 0, 0, 0, 1, t", 2, 4, 1, 0.001, 1.02},
    {1, "t, 0, exp(t^2/2)", 1, 8, 0.125, 0, 4},
    {1, "cos(t), 0, exp(sin(t))", 8, 8, 0.25, 0.001, 1.2},
    {1, "sqrt(t), 0, exp(2*t^1.5/3)", 3, 1, 0.25, 0, 6},
    {1, "t/1000, sqrt(t) - t^2.5/1500, 2*t^1.5/3", 4, 1, 0.25, 0, 4},
    {1, "-1e6*(1 + t), 1e6*(1 + t)*sin(t) + cos(t), sin(t)", 3, 4, 0.5, 0, 4},
    {2, "0, t, -t, 0, 0, 0, cos(t^2/2), -sin(t^2/2)", 2, 12, 0.25, 0, 300},
    {2, "0, 0, t, 0, 0, 0, 1, t^2/2", 3, 8, 0.5, 0.001, 1.2},
    /* The stiff direction turns, and the solution stays across it. */
    {2,
     "-1e6*sin(t)^2, 1 - 1e6*sin(t)*cos(t), -1 - 1e6*sin(t)*cos(t), -1e6*cos(t)^2, 0, 0,"
     "cos(t), -sin(t)",
     12, 8, 0.25, 0.001, 1.5},
    /* The centre is 0, so the solution is all error. */
    {1, "sqrt(t), 0, exp(2*t^1.5/3)", 3, 1, 0.25, -1, 1.2},
    {1, "t, 0, exp(t^2/2)", 1, 4, 0.25, -1, 2},
    {1, "t^5, 0, exp(t^6/6)", 2, 2, 0.5, -1, 3},
    {2, "0, 0, 100*t*(t - 1)^9 + (10*t - 1)*(t - 1)^8, -100, 0, 0, 1, t*(t - 1)^9", 6, 1, 2, -1, 3},
    /* A coupling that the modes leave out. */
    {2, "0, 0, 1e-40, 0, 0, 0, 1, 1e-40*t", 2, 2, 1, 0, 1.1},
    {2, "0, 0, 1e-40, 0, 0, 0, 1, 1e-40*t", 2, 2, 1, -1, 1.1},
};

typedef struct {
    const dc_expr **solution;
    double error, bound; /* the largest of each */
} tally;

static void compare(tally *t, const arb_mat_t centre, mag_srcptr bound, const arb_t time)
{
    arb_t truth;
    arb_init(truth);
    for (slong i = 0; i < arb_mat_nrows(centre); i++) {
        dc_expr_evaluate(truth, t->solution[i], time, 2 * PRECISION);
        if (arb_mat_ncols(centre) > 1)
            arb_sub(truth, truth, arb_mat_entry(centre, i, 1), 2 * PRECISION);
        double error = distance(truth, arb_mat_entry(centre, i, 0));
        ck_assert_double_le(error, mag_get_d(bound + i));
        t->error = fmax(t->error, error);
        t->bound = fmax(t->bound, mag_get_d(bound + i));
    }
    arb_clear(truth);
}

static void take_step(tally *t, dc_stepper *stepper, slong k, double length)
{
    dc_step *step = &stepper->step;
    arb_set_d(step->radius, length / 2);
    arb_set_d(step->middle, length * ((double)k + 0.5));
    ck_assert_double_lt(stepper->attempt(stepper), INFINITY);
    stepper->accept(stepper);
    arb_ptr tau = _arb_vec_init(2), time = tau + 1;
    arb_mat_t centre;
    arb_mat_init(centre, step->size, step->columns);
    mag_ptr bound = dc_bounds_new(step->size);
    for (slong j = 0; j <= SAMPLES; j++) {
        sample(tau, time, j, step->middle, step->radius);
        dc_step_evaluate(centre, bound, step, tau, PRECISION);
        compare(t, centre, bound, time);
    }
    dc_bounds_free(bound, step->size);
    arb_mat_clear(centre);
    _arb_vec_clear(tau, 2);
}

typedef enum {
    DOUBT_AS_ERROR,
    DOUBT_AS_RADIUS,
    CORNER_OF_BOX, /* the middle of the box is 0, and its edge is the initial value */
    STARTS
} start_kind;

/* Starts off the solution by the doubt, and declares that. */
static void start_state(dc_state *state, const dc_expr **solution, slong n, double doubt,
                        start_kind kind)
{
    *state = (dc_state){0};
    slong column = kind == CORNER_OF_BOX;
    arb_mat_init(state->centre, n, column + 1);
    arb_t x;
    arb_init(x);
    for (slong i = 0; i < n; i++)
        dc_expr_evaluate(arb_mat_entry(state->centre, i, column), solution[i], x, PRECISION);
    mag_ptr added = dc_bounds_new(n);
    arb_set_d(x, doubt);
    mag_set_d(kind == DOUBT_AS_RADIUS ? arb_radref(x) : added, fabs(doubt));
    arb_ptr first = arb_mat_entry(state->centre, 0, column);
    arb_add(first, first, x, PRECISION);
    acb_mat_t nothing;
    acb_mat_init(nothing, n, 0);
    dc_errors_map(&state->errors, nothing, NULL, added, PRECISION);
    acb_mat_clear(nothing);
    dc_bounds_free(added, n);
    arb_clear(x);
}

static dc_stepper *start_stepper(dc_state *state, const dc_expr **field, const arb_t duration,
                                 const dc_radau *radau, dc_pool *pool)
{
    slong n = arb_mat_nrows(state->centre);
    arb_mat_t matrix;
    arb_mat_init(matrix, n, n);
    for (slong k = 0; k < n * n; k++)
        dc_expr_evaluate(arb_mat_entry(matrix, k / n, k % n), field[k], NULL, PRECISION);
    dc_stepper *stepper;
    if (arb_mat_is_finite(matrix))
        assert_ok(dc_constant_stepper(&stepper, state, matrix, duration, radau, pool, context));
    else
        stepper = dc_varying_stepper(state, duration, radau, context);
    stepper->set_field(stepper, field);
    arb_mat_clear(matrix);
    return stepper;
}

START_TEST(coarse_steps_are_bounded_closely)
{
    slong which = _i / STARTS;
    dc_pool *pool = dc_pool_new();
    slong n = systems[which].size, count;
    const dc_expr **formulas = parse(pool, systems[which].formulas, &count);
    ck_assert_int_eq(count, n * (n + 2));
    tally t = {formulas + n * (n + 1), 0, 0};
    dc_radau radau;
    dc_radau_init(&radau, systems[which].stages, PRECISION / 2, PRECISION);
    dc_state state;
    /* With a force, both columns of a box would have an initial layer. */
    bool forced = !dc_expr_is_zero(formulas[n * n]);
    start_state(&state, t.solution, n, systems[which].doubt, forced ? DOUBT_AS_ERROR : _i % STARTS);
    arb_t end;
    arb_init(end);
    arb_set_d(end, systems[which].step * (double)systems[which].steps);

    dc_stepper *stepper = start_stepper(&state, formulas, end, &radau, pool);
    for (slong k = 0; k < systems[which].steps; k++)
        take_step(&t, stepper, k, systems[which].step);
    stepper->finish(stepper, true);
    mag_ptr bound = dc_bounds_new(n);
    dc_errors_bound(bound, &state.errors);
    compare(&t, state.centre, bound, end);
    ck_assert_double_le(t.bound, systems[which].pessimism * t.error);

    dc_bounds_free(bound, n);
    arb_clear(end);
    arb_mat_clear(state.centre);
    dc_errors_clear(&state.errors);
    dc_radau_clear(&radau);
    flint_free(formulas);
    dc_pool_free(pool);
}
END_TEST

/* One step of length 1 from z = 1, by hand from the Butcher tableaux of Radau IIA: the Pade
   approximant 39/106 of exp(-1); the quadrature (3 (1/3)^3 + 1) / 4; and Y2, where
   Y1 = 1 + 5 Y1 / 36 - Y2 / 12 and Y2 = 1 + Y1 / 4 + Y2 / 4. */
START_TEST(the_polynomial_is_that_of_radau)
{
    static const struct {
        const char *formulas;
        slong stages;
    } cases[] = {{"-1, 0, 1, 39/106", 3}, {"0, t^3, 1, 23/18", 2}, {"t, 0, 1, 5/3", 2}};
    dc_pool *pool = dc_pool_new();
    slong count;
    const dc_expr **formulas = parse(pool, cases[_i].formulas, &count);
    dc_radau radau;
    dc_radau_init(&radau, cases[_i].stages, PRECISION / 2, PRECISION);
    dc_state state;
    start_state(&state, formulas + 2, 1, 0, DOUBT_AS_ERROR);
    arb_t x;
    arb_init(x);
    arb_one(x);
    dc_stepper *stepper = start_stepper(&state, formulas, x, &radau, pool);
    arb_set_d(stepper->step.middle, 0.5);
    arb_set_d(stepper->step.radius, 0.5);
    ck_assert_double_lt(stepper->attempt(stepper), INFINITY);
    stepper->accept(stepper);
    stepper->finish(stepper, true);
    dc_expr_evaluate(x, formulas[3], NULL, PRECISION);
    ck_assert_double_le(distance(x, arb_mat_entry(state.centre, 0, 0)), 1e-50);
    arb_clear(x);
    arb_mat_clear(state.centre);
    dc_errors_clear(&state.errors);
    dc_radau_clear(&radau);
    flint_free(formulas);
    dc_pool_free(pool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, taylor_models_hold_their_functions, 0, DC_COUNT(functions));
    tcase_add_test(tests, taylor_models_refuse_poles);
    tcase_add_test(tests, legendre_values_hold_a_whole_ball);
    tcase_add_test(tests, forcing_bounds_the_terms_that_it_drops);
    tcase_add_loop_test(tests, growth_is_close_above_the_worst_error, 0, 7);
    tcase_add_test(tests, errors_do_not_wrap);
    tcase_add_test(tests, errors_take_in_the_spread_of_their_maps);
    tcase_add_loop_test(tests, linear_systems_are_solved_to_their_precision, 0, 4);
    tcase_add_loop_test(tests, coarse_steps_are_bounded_closely, 0, STARTS * DC_COUNT(systems));
    tcase_add_loop_test(tests, the_polynomial_is_that_of_radau, 0, 3);
}
