/* The split form, checked from its printed formulas. */
#include "base/memory.h"
#include "support/formulas.h"

static matrix derivative(matrix a)
{
    for (slong i = 0; i < a.rows; i++)
        for (slong j = 0; j < a.columns; j++)
            a.at[i][j] = dc_expr_derivative(model->pool, a.at[i][j]);
    return a;
}

static matrix apply(const json_t *coefficients, slong rows, matrix x)
{
    matrix sum = zero(rows, x.columns);
    for (size_t j = 0; j < json_array_size(coefficients); j++) {
        x = j == 0 ? x : derivative(x);
        sum = add_product(sum, 1, from_json(json_array_get(coefficients, j)), x);
    }
    return sum;
}

/* E x' - A x */
static matrix residual(matrix e, matrix a, matrix x)
{
    return add_product(mul(e, derivative(x)), -1, a, x);
}

/* A column that vanishes now, with unrelated derivatives of every order. */
static matrix probe(slong rows)
{
    dc_pool *pool = model->pool;
    matrix x = zero(rows, 1);
    const dc_expr *since = dc_expr_sub(pool, dc_expr_time(pool), now);
    for (slong i = 0; i < rows; i++) {
        const dc_expr *pole = dc_expr_add(pool, since, dc_expr_si(pool, 7 + i * i));
        x.at[i][0] = dc_expr_div(pool, since, pole);
    }
    return x;
}

static void check_block(const json_t *form, slong kind, slong row, slong column)
{
    const json_t *size = json_array_get(json_object_get(form, "blocks"), kind);
    slong m = number(size, "rows"), n = number(size, "columns");
    matrix whole_e = get(form, "E"), whole_a = get(form, "A");
    matrix e = block(whole_e, row, column, m, n), a = block(whole_a, row, column, m, n);
    slong empty = kind == 4 ? column + n : column;
    assert_equal(block(whole_e, row, 0, m, empty), zero(m, empty), "E below the diagonal");
    assert_equal(block(whole_a, row, 0, m, empty), zero(m, empty), "A below the diagonal");
    if (kind < 2) {
        slong after = number(json_array_get(json_object_get(form, "blocks"), 1), "rows");
        after = kind == 0 ? after : 0;
        assert_equal(kind == 0 ? e : a, identity(m), "an identity block");
        assert_equal(block(whole_e, row, column + n, m, after), zero(m, after), "E12");
        assert_equal(block(whole_a, row, column + n, m, after), zero(m, after), "A12");
    }
    for (slong i = 0; kind == 1 && i < m; i++)
        assert_equal(block(e, i, 0, 1, i + 1), zero(1, i + 1), "the triangle of N");
    if (kind == 1) {
        const json_t *solution = json_object_get(form, "nilpotent_solution");
        ck_assert_int_eq(json_array_size(solution), number(form, "index"));
        assert_equal(residual(e, a, apply(solution, m, probe(m))), probe(m), "z2");
    }
    if ((kind == 2 || kind == 3) && m > 0) {
        const json_t *part =
            json_object_get(form, kind == 2 ? "underdetermined" : "overdetermined");
        matrix x = get(part, "semi_inverse"), first = kind == 2 ? e : x, second = kind == 2 ? x : e;
        assert_equal(mul(first, second), identity(FLINT_MIN(m, n)), "a semi-inverse");
        assert_equal(get(part, "projector"),
                     add_product(identity(FLINT_MAX(m, n)), -1, second, first), "a projector");
    }
}

static void check_operators(const json_t *form)
{
    matrix e = given(true), a = given(false), x = probe(e.columns);
    slong v = number(form, "redundant");
    assert_equal(apply(json_object_get(form, "condition_operator"), v, residual(e, a, x)),
                 zero(v, 1), "the conditions");
    const json_t *left = json_object_get(form, "left_regulariser");
    const json_t *right = json_object_get(form, "right_regulariser");
    ck_assert(json_is_null(left) == (v > 0 && number(form, "free") > 0));
    ck_assert(json_is_null(left) == json_is_null(right));
    if (json_is_null(left))
        return;
    assert_equal(apply(json_object_get(left, "coefficients"), e.rows, residual(e, a, x)),
                 mul(get(left, "leading"), derivative(x)), "the left regulariser");
    assert_equal(residual(e, a, apply(json_object_get(right, "coefficients"), e.columns, x)),
                 mul(get(right, "leading"), derivative(x)), "the right regulariser");
    assert_full_rank(get(left, "leading"), "the left leading matrix");
    assert_full_rank(get(right, "leading"), "the right leading matrix");
}

static void check_form(const json_t *form)
{
    matrix p = get(form, "P"), q = get(form, "Q"), e = given(true), a = given(false);
    assert_equal(mul(p, get(form, "P_inverse")), identity(e.rows), "the inverse of P");
    assert_equal(mul(q, get(form, "Q_inverse")), identity(e.columns), "the inverse of Q");
    assert_equal(mul(p, mul(e, q)), get(form, "E"), "P E Q");
    assert_equal(add_product(get(form, "A"), 1, p, residual(e, a, q)), zero(e.rows, e.columns),
                 "P A Q - P E Q'");
    for (slong kind = 0, row = 0, column = 0; kind < 5; kind++) {
        check_block(form, kind, row, column);
        row += number(json_array_get(json_object_get(form, "blocks"), kind), "rows");
        column += number(json_array_get(json_object_get(form, "blocks"), kind), "columns");
    }
    check_operators(form);
}

static char *write_form(const char *text, dc_format format, dc_status expected)
{
    dc_model *source;
    char *result;
    assert_ok(dc_model_parse(&source, "test", text, strlen(text), NULL, context));
    assert_status(
        dc_form_write(&result, source, DC_FORM_SPLIT, format, format != DC_FORMAT_JSON, context),
        expected);
    dc_model_free(source);
    return result;
}

/* The summary has, for each piece, the sizes of the blocks, the index and the intervals. */
static void assert_split(const char *text, const char *expected)
{
    json_t *json = read_back(text, write_form(text, DC_FORMAT_JSON, DC_OK));
    const json_t *pieces = json_object_get(json, "pieces");
    dc_text summary = {0};
    for (size_t k = 0; k < FLINT_MAX(json_array_size(pieces), 1); k++) {
        const json_t *form = pieces == NULL ? json : json_array_get(pieces, k);
        dc_text_add(&summary, k == 0 ? "" : "; ");
        for (size_t i = 0; i < 5; i++) {
            const json_t *size = json_array_get(json_object_get(form, "blocks"), i);
            dc_text_printf(&summary, "%ldx%ld ", number(size, "rows"), number(size, "columns"));
        }
        dc_text_printf(&summary, "l=%ld", number(form, "index"));
        check_intervals(&summary, form, check_form);
    }
    ck_assert_str_eq(dc_text_view(&summary), expected);
    dc_text_clear(&summary);
    json_decref(json);
    dc_model_free(model);
}

#define SINES "var x, y\ninput s = sin(t)^2, c = cos(t)^2\n"

static const char *const examples[][2] = {
    /* Bulatov and Chistyakov's Examples 1 and 2. */
    {SINES "-s*x' - c*y' + x = 0\ns*x' + c*y' + y = 0\ntime 0, 3",
     "1x1 1x1 0x0 0x0 0x0 l=1 [0,0.78539816) (0.78539816,2.3561945) (2.3561945,3]"},
    {SINES "-s*x' + s*y' + x = t\n-s*x' + s*y' + y = 1\ntime -4, 4",
     "0x0 2x2 0x0 0x0 0x0 l=2 [-4,4]"},
    {SINES "-s*x' + s*y' + x = 0\n-s*x' + s*y' + x + c*y = 0\ntime 1, 4",
     "1x1 1x1 0x0 0x0 0x0 l=1 [1,1.5707963) (1.5707963,3.1415927) (3.1415927,4]"},
    {"var x, y\nt^4*(1 - step(t))*y' + x = 1\nt^4*step(t)*x' + y = t\ntime -1, 1",
     "0x0 2x2 0x0 0x0 0x0 l=2 [-1,0); 0x0 2x2 0x0 0x0 0x0 l=2 [0,1]"},

    /* Rank changes, pivots and frozen pencils that mislead. */
    {"var x, y, z\nt*y' + x = 0\n0 = y - sin(t)\nz' = x\ntime -1, 1",
     "1x1 2x2 0x0 0x0 0x0 l=2 [-1,1]"},
    {"var x, y\n(t - 1)*x' - t*y' = 0\n0 = t*x + (t - 1)*y\ntime -1, 3",
     "1x1 1x1 0x0 0x0 0x0 l=1 [-1,3]"},
    {"var x, y\nx - t*y = 1\nx' - t*y' = 0\ntime -3, 3", "0x0 2x2 0x0 0x0 0x0 l=2 [-3,3]"},
    {"var x, y\n-t*x' + t^2*y' = -x\n-x' + t*y' = -y\ntime -1, 1",
     "0x0 0x0 0x0 2x1 0x1 l=0 [-1,1]"},
    {"var x\nx' = 1\n0 = t*x - t^2\n0 = 0\ntime -1, 1", "0x0 0x0 0x0 2x1 1x0 l=0 [-1,1]"},
    {"var x, y, z\nx' = t*y + z\nz' = 0\ntime -1, 1", "0x0 0x0 2x3 0x0 0x0 l=0 [-1,1]"},
    {"var x, y, z\nx' = t*y + z\nz' = 0\ntime 1, 2", "1x1 0x0 1x2 0x0 0x0 l=0 [1,2]"},

    /* Points and stretches at which the form must end. */
    {"var x, y\n(t^2 - 2)*x' = y\n0 = y + 2*t*x\ntime 0, 2",
     "1x1 1x1 0x0 0x0 0x0 l=1 [0,1.4142136) (1.4142136,2]"},
    {"var x, y\nlog(1 - t)*x' = y\n0 = x + y/(t + 1)\ntime -2, 3",
     "1x1 1x1 0x0 0x0 0x0 l=1 [-2,-1) (-1,0) (0,1)"},
    {"var x, y\nsqrt(t^2)*x + y = 0\nx' = 0\ntime -1, 1", "1x1 1x1 0x0 0x0 0x0 l=1 [-1,0) (0,1]"},
    {"var x, y, z\nsqrt(t)*y' = x\n0 = y\nz' = 0\n0 = log(t)*z\ntime 0, 2",
     "0x0 2x2 0x0 2x1 0x0 l=2 (0,2]"},
    {"var x, y\n0 = x/(1 + sqrt(t))\n0 = 0\ntime 0, 1", "0x0 1x1 0x0 0x0 1x1 l=1 (0,1]"},
    {"var x\nstep(t - 1)*x' = x\ntime 0, 1", "0x0 1x1 0x0 0x0 0x0 l=1 [0,1)"},

    /* Rotations, a kernel that turns at half the speed, and other functions. */
    {"var x[3]\nparam R = [cos(t) -sin(t) 0; sin(t) cos(t) 0; 0 0 1]\n"
     "param P = [1 t 0; 0 1 exp(t); 0 0 1]*[1 0 0; 0 cos(t) sin(t); 0 -sin(t) cos(t)]\n"
     "P*[1 0 0; 0 0 1; 0 0 0]*(R*x)' = P*R*x\ntime -5, 5",
     "1x1 2x2 0x0 0x0 0x0 l=2 [-5,5]"},
    {"var x, y\n(1 + cos(t))*x' + sin(t)*y' = 2*x\nsin(t)*x' + (1 - cos(t))*y' = 2*y\ntime -7, 7",
     "1x1 1x1 0x0 0x0 0x0 l=1 [-7,7]"},
    {"var x, y\nt*x' + cos(t)*y' = 0\n0 = cos(t)*x - t*y\ntime -2, 2",
     "1x1 1x1 0x0 0x0 0x0 l=1 [-2,2]"},
    {"var x, y\nsqrt(2)*t*x' + pi*(t - 1)*y' = y\n0 = (t - 1)*pi*x - sqrt(2)*t*y\ntime -3, 3",
     "1x1 1x1 0x0 0x0 0x0 l=1 [-3,3]"},
    {"E = [t -2; t 0; sin(t) t]\nA = [0 -2; sin(t) 0; 0 0]\ntime -1, 1/2",
     "0x0 0x0 0x0 3x2 0x0 l=0 [-1,0) (0,0.5]"},
    {"var x, y\n0 = 0\ntime 0, 1", "0x0 0x0 0x0 0x0 1x2 l=0 [0,1]"},
};

START_TEST(splits_examples)
{
    assert_split(examples[_i][0], examples[_i][1]);
}
END_TEST

static void add_unimodular(dc_text *text, slong size, bool varying, flint_rand_t state)
{
    for (int factor = 0; factor < 3; factor++) {
        dc_text_add(text, factor == 0 ? "[" : "*[");
        for (slong i = 0; i < size * size; i++) {
            slong row = i / size, column = i % size;
            bool filled = row != column && (row > column) == (factor == 1);
            dc_text_printf(text, "%ld", filled ? (slong)n_randint(state, 3) - 1 : row == column);
            if (filled && factor == 1 && varying)
                dc_text_printf(text, "+%lu*t", n_randint(state, 2));
            dc_text_add(text, column + 1 < size ? ", " : row + 1 < size ? "; " : "]");
        }
    }
}

/* Kronecker blocks: finite, nilpotent, right or left, each with its size or minimal index. */
static void add_pencil(dc_text *text, slong *m, slong *n, const char *blocks)
{
    int entries[2][MOST][MOST] = {0};
    *m = *n = 0;
    for (const char *b = blocks; *b != '\0'; b += 2) {
        slong size = b[1] - '0';
        for (slong i = 0; i < size; i++) {
            entries[*b == 'n'][*m + i][*n + i] = 1;
            if (*b == 'r' || *b == 'l' || i + 1 < size)
                entries[*b != 'n'][*m + i + (*b == 'l')][*n + i + (*b != 'l')] = 1;
        }
        *m += size + (*b == 'l');
        *n += size + (*b == 'r');
    }
    for (int side = 0; side < 2; side++) {
        dc_text_add(text, side == 0 ? "param E = [" : "param A = [");
        for (slong i = 0; i < *m * *n; i++)
            dc_text_printf(text, "%d%s", entries[side][i / *n][i % *n],
                           (i + 1) % *n != 0 ? " "
                           : i + 1 < *m * *n ? "; "
                                             : "]\n");
    }
}

static const char *const plants[][2] = {
    {"f2n3n1", "2x2 4x4 0x0 0x0 0x0 l=3 [-2,2]"},
    {"f1n2r1r0", "1x1 2x2 1x2 0x0 0x1 l=2 [-2,2]"},
    {"f1n2l1l0", "1x1 2x2 0x0 2x1 1x0 l=2 [-2,2]"},
    {"f2r2r1", "2x2 0x0 3x5 0x0 0x0 l=0 [-2,2]"},
    {"n1l2l1", "0x0 1x1 0x0 5x3 0x0 l=1 [-2,2]"},
    {"f1n2r1l1r0l0", "1x1 2x2 1x2 2x1 1x1 l=2 [-2,2]"},
};

START_TEST(recovers_planted_blocks)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (int i = 0; i < _i; i++)
        n_randlimb(state);
    dc_text text = {0};
    slong m, n;
    add_pencil(&text, &m, &n, plants[_i / 2][0]);
    dc_text_printf(&text, "var x[%ld]\ntime -2, 2\nparam P = ", n);
    add_unimodular(&text, m, _i % 2, state);
    dc_text_add(&text, "\nparam Q = ");
    add_unimodular(&text, n, _i % 2, state);
    dc_text_add(&text, "\nP*E*(Q*x)' = P*A*Q*x");
    assert_split(dc_text_view(&text), plants[_i / 2][1]);
    dc_text_clear(&text);
    flint_rand_clear(state);
}
END_TEST

START_TEST(explains_the_result)
{
    static const char *const cases[][2] = {
        {"var x\ninput f, g\nt*x' + x = f\nt*x = g\ntime 1, 2", "g' = 0"},
        {"var x\nx' = 1\nx = t", "They are met there."},
        {"var x\nx' = 1\nx = 2*t", "They are not met"},
        {"var x, y\nx' = t*y", "infinite dimension, with 1 free"},
        {"var x, y\nx' = t*y", "hold 2 arbitrary constants"},
        {"var x, y\nx' = y\n0 = 0", "None exists"},
        {"var x\nparam c\nx'' = t*x + c", "has dimension 2"},
        {"var x\ncos(t)*x' = x", "span an end"},
        {"var x\nt*x' = 2*x\ntime -1, 1", "On each interval of the form, the index"},
    };
    for (slong i = 0; i < DC_COUNT(cases); i++) {
        assert_says(write_form(cases[i][0], DC_FORMAT_TEXT, DC_OK), cases[i][1]);
        assert_says(write_form(cases[i][0], DC_FORMAT_LATEX, DC_OK), "\\end{document}");
    }
    write_file("m.dae", cases[2][0]);
    json_t *json = run_json("form split m.dae --steps", 0);
    ck_assert(json_is_false(json_object_get(json, "conditions_met")));
    ck_assert_int_eq(number(json, "solution_dimension"), 0);
    ck_assert_int_eq(json_array_size(json_object_get(json, "steps")), 3);
    json_decref(json);
}
END_TEST

START_TEST(sees_a_jump_in_a_condition)
{
    write_file("m.dae", "var x\nx' = 0\nx = step(t - 1)\ntime 0, 2");
    json_t *json = run_json("form split m.dae", 0);
    ck_assert(json_is_null(json_object_get(json, "conditions_met")));
    json_decref(json);
}
END_TEST

static bool stop_after(void *data, const char *task, double fraction)
{
    (void)task;
    (void)fraction;
    return --*(slong *)data > 0;
}

START_TEST(refuses_and_stops)
{
    ck_assert_ptr_null(write_form("var x\nx' = x^2", DC_FORMAT_TEXT, DC_UNSUPPORTED));
    ck_assert_ptr_null(write_form("var x\nparam c\nx' = c*x", DC_FORMAT_TEXT, DC_UNSUPPORTED));

    /* For t > 0 the first has a solution other than 0, and the second has index 1. */
    ck_assert_ptr_null(write_form("var x\nt*x' = 0\n0 = (sqrt(t^2) - t)*x\ntime -1, 1",
                                  DC_FORMAT_TEXT, DC_UNDECIDED));
    ck_assert_ptr_null(write_form("var x, y\n(sqrt(t^2) - t)*y' = x\n0 = y\ntime -1, 1",
                                  DC_FORMAT_TEXT, DC_UNDECIDED));
    ck_assert_ptr_null(write_form("A = eye(301)", DC_FORMAT_TEXT, DC_LIMIT));

    /* A failure may come at any stage, and the later ones must pass it on. */
    const char *text = "var a, b, c, d, e\na' = cos(t)*b + sin(t)*c + d\nt*d' = d + e\ne' = 0\n"
                       "t*e = 0\n0 = exp(t)*c + t*b + e\ntime 1, 2";
    assert_ok(dc_model_parse(&model, "test", text, strlen(text), NULL, context));
    dc_status status = DC_INTERRUPTED;
    char *result = NULL;
    for (slong calls = 1; status == DC_INTERRUPTED; calls += 1 + calls / 8) {
        slong left = calls;
        ck_assert_ptr_null(result);
        dc_context_set_monitor(context, stop_after, &left);
        status = dc_form_write(&result, model, DC_FORM_SPLIT, DC_FORMAT_TEXT, false, context);
        ck_assert(left > 0 ? status == DC_OK : status == DC_INTERRUPTED);
    }
    assert_says(result, "Generalised split form");
    dc_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, splits_examples, 0, DC_COUNT(examples));
    tcase_add_loop_test(tests, recovers_planted_blocks, 0, 2 * DC_COUNT(plants));
    tcase_add_test(tests, explains_the_result);
    tcase_add_test(tests, sees_a_jump_in_a_condition);
    tcase_add_test(tests, refuses_and_stops);
}
