/* The model language: what a text means, and how a faulty one is refused. */
#include "base/limits.h"
#include "base/memory.h"
#include "model/model.h"
#include "support/suite.h"

static dc_status try_parse(dc_model **model, const char *text, const char *setting)
{
    const char *settings[] = {setting, NULL};
    return dc_model_parse(model, "m.dae", text, strlen(text), settings, context);
}

static dc_model *parse(const char *text)
{
    dc_model *model;
    assert_ok(try_parse(&model, text, NULL));
    return model;
}

static void add_terms(dc_text *text, const dc_model *model, const dc_terms *terms,
                      const char *prime)
{
    for (slong k = 0; k < terms->count; k++) {
        char *name = dc_string_printf("%s%s", model->columns[terms->items[k].column].name, prime);
        dc_text_term(text, model->pool, terms->items[k].coefficient, name, k == 0);
        dc_string_free(name);
    }
}

static void add_ranges(dc_text *text, const dc_model *model, const dc_range *ranges, slong count)
{
    for (const dc_range *range = ranges; count-- > 0; range++) {
        dc_text_add(text, dc_symbol_name(model->pool, range->symbol));
        dc_text_repeat(text, "'", range->order);
        dc_text_add(text, ": ");
        dc_text_expr(text, model->pool, range->lower);
        if (range->upper != range->lower) {
            dc_text_add(text, " .. ");
            dc_text_expr(text, model->pool, range->upper);
        }
        dc_text_add(text, "; ");
    }
}

static void add_named(dc_text *text, const dc_model *model, const char *name, const dc_expr *value)
{
    dc_text_printf(text, "%s = ", name);
    dc_text_expr(text, model->pool, value);
    dc_text_add(text, "; ");
}

/* Asserts the rows, each as E x' | A x | f, and then the other statements. Frees the model. */
static void assert_model(dc_model *model, const char *expected)
{
    dc_text text = {0};
    for (const dc_model_row *row = model->rows; row < model->rows + model->row_count; row++) {
        add_terms(&text, model, &row->e, "'");
        dc_text_add(&text, "|");
        add_terms(&text, model, &row->a, "");
        dc_text_add(&text, "|");
        dc_text_expr(&text, model->pool, row->f);
        dc_text_add(&text, "; ");
    }
    for (slong k = 0; k < model->output_count; k++)
        add_named(&text, model, model->outputs[k].name, model->outputs[k].value);
    add_ranges(&text, model, model->intervals, model->interval_count);
    add_ranges(&text, model, model->initial, model->initial_count);
    for (slong k = 0; k < model->history_count; k++)
        add_named(&text, model, dc_symbol_name(model->pool, model->history[k].symbol),
                  model->history[k].value);
    if (model->span.end != NULL) {
        add_named(&text, model, "start", model->span.start);
        add_named(&text, model, "end", model->span.end);
    }
    ck_assert_str_eq(dc_text_view(&text), expected);
    dc_text_clear(&text);
    dc_model_free(model);
}

static const char *const meanings[][2] = {
    {"var x\nparam g = 9.81\nx' = -g*x", "x'|-9.81*x|0; "},
    {"x' = k*y\n0 = x - y\nparam k = 2*h, h = 3\nvar x\nvar y", "x'|6*y|0; |x - y|0; "},
    {"var x\n2*x''' + x' = x", "2*x'''|x - x'|0; x'|x'|0; x''|x''|0; "},
    {"var x, y\n0 = 0", "||0; "},
    {"var x\n(x + 1)^2 - x^2 = t", "|-2*x|t - 1; "},
    {"var x\n(sin(t)^2 + cos(t)^2)*x' = (0.1 + 0.2 - 0.3)*x''", "x'||0; "},
    {"var x\nx' = x''(t - 1)", "|-x'|x''(t - 1); x'|x'|0; "},
    {"var x, y\n(t*x + y)' = 0", "t*x' + y'|-x|0; "},
    {"var x\nx' = x(t/2)'", "x'||x'(t/2)/2; "},
    {"var x\ninput u = t^2\nx(t) = u'(t - 1)", "|-x|2*t - 2; "},
    {"var x\ninput u = (t - 1)*step(t - 1)\nx = u'", "|-x|step(t - 1); "},
    {"var x\ninput u = 3\nx = u' + u(0)", "|-x|3; "},
    {"var x[2]\ninput f[2]\nx' = [0 1; -1 0]*x + f", "x1'|x2|f1; x2'|-x1|f2; "},
    {"var x[n]\nparam n = 2\ninput u = [t; 0]\nx = u + [0; u1]", "|-x1|t; |-x2|t; "},
    {"var x[2]\noutput y = [1 1; 0 2]*x, z = y2\ny = 0",
     "|-x1 - x2|0; |-2*x2|0; y1 = x1 + x2; y2 = 2*x2; z = 2*x2; "},
    {"var x[2]\ninput u1, u2, u = [u1; u2]\nx = u", "|-x1|u1; |-x2|u2; "},
    {"var x[2]\ninit x = [1; pi], x' in [0, [0; 2]]", "x1: 1; x2: pi; x1': 0; x2': 0 .. 2; "},
    {"var x\ninit x(-1) = c\nparam c, R in [0.9,\n 1.1]\ntime -1, pi",
     "R: 0.9 .. 1.1; x: c; start = -1; end = pi; "},
    {"var x[2]\nhistory x(t) = exp(t)", "x1 = exp(t); x2 = exp(t); "},
    {"var time, input\nparam pi = 3\ninput = pi*time", "|3*time - input|0; "},
    {"A = [1 -1; 1 - 1 (2)];", "x1'|x1 - x2|0; x2'|2*x2|0; "},
    {"E = [t, 0;\n 0 0\n]; A = eye(2)\nf = transpose([1 t])", "t*x1'|x1|1; |x2|t; "},
    {"A = [zeros(1, 2) 1; -K [0; 5]]\nK = diag([2 3])",
     "x1'|x3|0; x2'|-2*x1|0; x3'|-3*x2 + 5*x3|0; "},
    {"A = diag([2], 1) + diag([3], -1)^3 + [1 1; 0 1]^5", "x1'|x1 + 7*x2|0; x2'|x2|0; "},
    {"E = ones(1, 2)\nA = [0 0]\nB = 2\ninput u\nf = B*u\noutput y = x2",
     "x1' + x2'||2*u; y = x2; "},
    {"A = -1\noutput E = x^2/2", "x1'|-x1|0; E = x1^2/2; "},
    {"var x # one\n%{\nx = 1\n%}\nx' = 1 + % two\n\n (2\n) ...\n + 3", "x'||6; "},
    {"\xEF\xBB\xBFvar x\r\n# \xE9\xFC\rx'\t= x\r\n", "x'|x|0; "},
    {"var \u03B8\nparam \u00B5 = 1.5D+00\n\u03B8\u2033\u00A0= \u2212\u03BC**2\u00B7\u03B8\u2019",
     "\u03B8''|-9*\u03B8'/4|0; \u03B8'|\u03B8'|0; "},
};

START_TEST(a_text_has_its_meaning)
{
    assert_model(parse(meanings[_i][0]), meanings[_i][1]);
}
END_TEST

START_TEST(utf16_is_read_in_either_order_with_or_without_a_mark)
{
    static const unsigned units[] = {0xFEFF, 'A',    '=',    0x2212, '2',
                                     '#',    0xD83D, 0xDE00, '\r',   '\n'};
    char bytes[2 * DC_COUNT(units)];
    size_t size = 0;
    for (slong k = _i / 2; k < DC_COUNT(units); k++, size += 2) {
        bytes[size + _i % 2] = (char)(units[k] & 0xFF);
        bytes[size + 1 - _i % 2] = (char)(units[k] >> 8);
    }
    dc_model *model;
    assert_ok(dc_model_parse(&model, "m.dae", bytes, size, NULL, context));
    assert_model(model, "x1'|-2*x1|0; ");
}
END_TEST

START_TEST(rows_know_their_lines_and_traits)
{
    dc_model *model = parse("var x\nparam c\ninput u\n\nx = u\npi*x =\n 0\nt*x = 0\nx = c\n"
                            "u*x = 0\nx = x(t - 1)\nx^2 = 1");
    const slong lines[] = {5, 6, 8, 9, 10, 11, 12};
    const unsigned traits[] = {
        0,          DC_IRRATIONAL, DC_VARYING, DC_PARAMETRIC, DC_MODULATED | DC_VARYING,
        DC_DELAYED, DC_NONLINEAR};
    ck_assert_int_eq(model->row_count, DC_COUNT(lines));
    for (slong i = 0; i < DC_COUNT(lines); i++) {
        ck_assert_int_eq(model->equations[i].line, lines[i]);
        ck_assert_uint_eq(model->rows[i].traits, traits[i]);
    }
    dc_model_free(model);
    model = parse("A = 1");
    ck_assert_int_eq(model->equations[0].line, 0);
    dc_model_free(model);
}
END_TEST

START_TEST(a_setting_overrides_any_parameter)
{
    const char *text = "var x\nparam mass = 1, k = 2*mass, c, R in [1, 2]\nx' = k*x + c + R";
    const char *settings[] = {"mass=1/3", "c = k", "R=5", "R=1", NULL};
    dc_model *model;
    assert_ok(dc_model_parse(&model, "m.dae", text, strlen(text), settings, context));
    assert_model(model, "x'|2*x/3|5/3; ");

    static const char *const wrong[][2] = {
        {"mas=2", "did you mean 'mass'"}, {"x=2", "only a parameter"},
        {"mass", "name=value"},           {"mass=k", "itself"},
        {"mass=1,5", "decimal"},          {"c=1/0", "--set:1:4: division by zero"},
        {"c=1;R=2", "one name=value"},
    };
    for (slong k = 0; k < DC_COUNT(wrong); k++) {
        assert_status(try_parse(&model, text, wrong[k][0]), DC_BAD_INPUT);
        assert_holds(dc_context_message(context), wrong[k][1]);
    }
}
END_TEST

/* A text, where it is refused, and a part of the message. */
static const char *const faults[][3] = {
    {"", "1:1", "empty"},
    {"var speed, angle\nspeed' = -angel", "2:11", "did you mean 'angle'"},
    {"var x\nparm k = 1", "2:1", "did you mean 'param'"},
    {"var x\nk = 2", "2:1", "param k"},
    {"var x\ninput u\nu = sin(t)", "3:1", "input u = "},
    {"x' = -x", "1:1", "var x"},
    {"var x, t", "1:8", "time"},
    {"var x\nparam x", "2:7", "already an unknown"},
    {"var x[2], x1", "1:11", "clashes"},
    {"var x[11], x1[2]", "1:12", "clashes"},
    {"var x\nparam a = b, b = a", "2:18", "itself"},
    {"var x\nparam a = x", "2:11", "cannot depend on an unknown"},
    {"var \u03B8\n\u03B8' = 2\u03B8", "2:7", "2*\u03B8"},
    {"var x\nparam a = 2\nx' = a(x + 1)", "3:7", "a*(..)"},
    {"var x\nx' = x(1 - x)", "2:7", "x*(..)"},
    {"var x\nx(0) = 1", "2:2", "init x = "},
    {"var x[2]\nx' = x(2)", "2:7", "write x2"},
    {"var x[2]\nx3 = 0", "2:1", "x1 to x2"},
    {"var x\ndx/dt = x", "2:1", "as x'"},
    {"var x\nx' = 2^3^x", "2:9", "brackets"},
    {"var x\nx' = 0,5*x", "2:7", "decimal"},
    {"var x\nx' = (x\ninit x = 1", "2:6", "never closed"},
    {"var x\nx' = x\n + 1", "3:2", "no ="},
    {"var x\nx = 1/(sin(t)^2 + cos(t)^2 - 1)", "2:6", "division by zero"},
    {"var x\nx = (sqrt(2)*sqrt(3) - sqrt(6))^-2", "2:32", "division by zero"},
    {"var x\nx = sqrt(3 - pi)", "2:5", "negative"},
    {"var x\nx = log(0)", "2:5", "zero"},
    {"var x\nx = tan(pi/2)", "2:5", "pole"},
    {"var x\nx = (-8)^(1/3)", "2:9", "negative"},
    {"var x\nx = step(t^2 - 1)", "2:5", "linear"},
    {"var x\ninput u = step(t)\nx = u(t^2)", "3:6", "linear"},
    {"var x\ninput u = t*step(t - 1)\nx = u'", "3:6", "continuous at t = 1"},
    {"var x\ninput u = t*step(t)\nx = u''", "3:7", "impulse"},
    {"var x[2]\ninput f\nx' = f", "3:4", "input f[2]"},
    {"var x[2]\nx'*x = 1", "2:3", "transpose"},
    {"var x\ninit x = 1; x' = 0", "2:11", "commas"},
    {"var x[2]\ninit x = 0, x2 = 1", "2:13", "x2 is given a value twice"},
    {"var x[2]\ninit x = [1 2 3]", "2:10", "length 2"},
    {"var x\ninit x in [pi, 3]", "2:11", "swap"},
    {"var x\ninit x = t", "2:10", "constant"},
    {"var x\ninit x(1) = 0", "2:7", "start"},
    {"var x\nhistory x' = 0", "2:10", "follows"},
    {"var x\ntime 1, 1", "2:6", "empty"},
    {"var x\ntime 0, 1\ntime 0, 2", "3:1", "second"},
    {"A = [1 0; 0]", "1:11", "length 1"},
    {"A = [eye(2) 0]", "1:13", "height"},
    {"A = [1,5 2,5; 3,5 4,5]", "1:7", "decimal comma"},
    {"A = [1 NaN]", "1:8", "finite"},
    {"A = [1 2+3i]", "1:10", "complex"},
    {"A = [1 t; 0 1]\nE = A'", "2:6", "transpose"},
    {"A = eye(2)\ninput u\nf = [u; 0]'", "3:11", "transpose"},
    {"A = eye(2) + 1", "1:12", "eye(n)"},
    {"A = exp(eye(2))", "1:5", "not a matrix"},
    {"A = eye(2)\nf = [A(1, 2); 0]", "2:7", "indexing"},
    {"A = eye(2)\nB = [1; 0]", "2:1", "B is never used"},
    {"A = eye(2)\nE = eye(3)", "2:1", "3 x 3"},
    {"A = eye(2)\nf = [1 2]", "2:1", "column"},
    {"A = [1 2]", "1:1", "assign E"},
    {"A = [x1]", "1:6", "unknowns"},
    {"A = load(\"absent.csv\")", "1:10", "cannot read absent.csv"},
};

START_TEST(a_fault_is_refused_at_its_place_with_its_mend)
{
    dc_model *model;
    assert_status(try_parse(&model, faults[_i][0], NULL), DC_BAD_INPUT);
    ck_assert_ptr_null(model);
    char *place = dc_string_printf("m.dae:%s: ", faults[_i][1]);
    assert_holds(dc_context_message(context), place);
    dc_string_free(place);
    const char *message = dc_context_message(context);
    assert_holds(message, faults[_i][2]);
    ck_assert(strstr(message, faults[_i][2]) < strchr(message, '\n'));
}
END_TEST

START_TEST(a_long_line_is_shown_around_the_caret)
{
    dc_text text = {0};
    dc_text_add(&text, "var x\nx = ");
    dc_text_repeat(&text, "1 + ", 1000);
    dc_text_add(&text, "?");
    dc_text_repeat(&text, " + 1", 1000);
    dc_model *model;
    assert_status(try_parse(&model, dc_text_view(&text), NULL), DC_BAD_INPUT);
    const char *line = strchr(dc_context_message(context), '\n'), *caret = strchr(line + 1, '\n');
    ck_assert_int_lt(caret - line, 120);
    ck_assert_int_eq(line[strchr(caret, '^') - caret], '?');
    dc_text_clear(&text);
}
END_TEST

static void assert_limit(const char *text)
{
    dc_model *model;
    assert_status(try_parse(&model, text, NULL), DC_LIMIT);
    assert_holds(dc_context_message(context), "limit");
}

START_TEST(huge_values_meet_a_limit)
{
    static const char *const texts[] = {
        "A = 1e999999999",
        "A = 1e-99999999999999999999999",
        "A = 10^(10^10)",
        "A = 10^(10^8)",
        "A = (t^1000)^1000",
        "A = zeros(10^9, 10^9)",
        "A = ones(10^6)",
        "A = ones(10^4, 1)*ones(1, 10^4)",
        "A = eye(2)^(10^9)",
        "var x[10^7]",
        "A = (exp(sin(t))*tan(t)*log(t)*cos(3*t)/(1 + t^2))''''''''''''''''''''''''''''''",
    };
    for (slong k = 0; k < DC_COUNT(texts); k++)
        assert_limit(texts[k]);
}
END_TEST

START_TEST(deep_texts_meet_a_limit)
{
    dc_text texts[6] = {0};
    dc_text_repeat(&texts[0], "(", 100000);
    dc_text_add(&texts[1], "var x\n0 = x");
    dc_text_repeat(&texts[1], "'", DC_MAX_DERIVATIVE + 1);
    for (int k = 0; k < 2000; k++) {
        dc_text_printf(&texts[2], "var\nparam a%d = a%d\n", k, k + 1);
        dc_text_printf(&texts[3], "param a%d = sin(a%d)\n", k + 1, k);
        dc_text_printf(&texts[4], "param a%d = sin(a%d) + cos(a%d)\n", k + 1, k, k);
        dc_text_printf(&texts[5], "param a%d = (a%d - t + 2)^2 + t\n", k + 1, k);
    }
    for (slong k = 0; k < DC_COUNT(texts); k++) {
        dc_text_add(&texts[k], k > 2 ? "var\nparam a0 = t" : "");
        assert_limit(dc_text_view(&texts[k]));
        dc_text_clear(&texts[k]);
    }
}
END_TEST

START_TEST(a_large_model_stays_sparse)
{
    dc_model *model =
        parse("param n = 20000\nvar x[n]\nx' = (diag(ones(n - 1, 1), 1) - 2*eye(n))*x");
    ck_assert_int_eq(model->row_count, 20000);
    ck_assert_int_eq(model->rows[777].a.count, 2);
    ck_assert_int_eq(model->rows[777].a.items[1].column, 778);
    dc_model_free(model);
}
END_TEST

static bool stop_at_once(void *data, const char *task, double fraction)
{
    (void)data, (void)task, (void)fraction;
    return false;
}

START_TEST(reading_can_be_interrupted)
{
    dc_model *model;
    dc_context_set_monitor(context, stop_at_once, NULL);
    assert_status(try_parse(&model, "var x[1000]\nx' = x", NULL), DC_INTERRUPTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_text_has_its_meaning, 0, DC_COUNT(meanings));
    tcase_add_loop_test(tests, utf16_is_read_in_either_order_with_or_without_a_mark, 0, 4);
    tcase_add_test(tests, rows_know_their_lines_and_traits);
    tcase_add_test(tests, a_setting_overrides_any_parameter);
    tcase_add_loop_test(tests, a_fault_is_refused_at_its_place_with_its_mend, 0, DC_COUNT(faults));
    tcase_add_test(tests, a_long_line_is_shown_around_the_caret);
    tcase_add_test(tests, huge_values_meet_a_limit);
    tcase_add_test(tests, deep_texts_meet_a_limit);
    tcase_add_test(tests, a_large_model_stays_sparse);
    tcase_add_test(tests, reading_can_be_interrupted);
}
