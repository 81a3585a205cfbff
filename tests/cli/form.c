#include <stdlib.h>

#include "base/text.h"
#include "support/command.h"
#include "support/suite.h"

/* Hossain and Rahman's examples after Theorems 4.C and 4.D. */
static const char index_two[] = "var x1, x2, x3\nx2' = x1\n0 = x2 - t^3\n0 = x3 - t\ntime 1, 2\n";
static const char singular[] = "var x1, x2, x3\nparam c = 1\nx2' = x1 + exp(t)\n"
                               "x3' = -c*cos(t)\n0 = x3 + sin(t)\n";

static const char odd[] = "var phi, x_1, x1, a_long_name, omega_dot, u, v, w\nparam k\ninput F_e\n"
                          "phi'' = -2*phi + 1e-30*x1 + F_e/(1 + t^2) + k\nx_1' = x1\n"
                          "0 = x_1 - sqrt(2 + t)*exp(-t/3) + pi*7^200\n"
                          "a_long_name' = omega_dot + u/3 + step(t - 1)\n"
                          "u' = v\nv' = w\nw' = u + v\n";

static void assert_output(const char *model, const char *arguments, int exit_code,
                          const char *const *parts)
{
    write_file("m.dae", model);
    run_result result = run_command(arguments);
    ck_assert_msg(result.exit_code == exit_code, "exit %d: %s", result.exit_code, result.err);
    for (; *parts != NULL; parts++)
        assert_holds(exit_code == 0 ? result.out : result.err, *parts);
    run_clear(&result);
}

#define assert_says(model, arguments, exit_code, ...)                                              \
    assert_output(model, arguments, exit_code, (const char *[]){__VA_ARGS__, NULL})

static void assert_json(const json_t *json, const char *key, const char *expected)
{
    char *text = json_dumps(json_object_get(json, key), JSON_COMPACT);
    for (char *c = text; *c != '\0'; c++)
        *c = *c == '"' ? '`' : *c;
    ck_assert_str_eq(text, expected);
    free(text);
}

START_TEST(a_textbook_matrix_gets_its_textbook_eigenvectors)
{
    write_file("m.dae", "E = eye(2)\nA = [2 1; 1 2]\n");
    json_t *json = run_json("form weierstrass m.dae", 0);
    assert_json(json, "Q", "[[`1`,`1`],[`1`,`-1`]]");
    assert_json(json, "P", "[[`1/2`,`1/2`],[`1/2`,`-1/2`]]");
    assert_json(json, "A", "[[`3`,`0`],[`0`,`1`]]");
    json_decref(json);
}
END_TEST

START_TEST(the_blocks_have_the_papers_shapes_and_order)
{
    write_file("m.dae", "var a, b, c, d, e, f\na' = 5*a\nc' = b\n0 = c\ne' = d\nf' = 0\n0 = f\n");
    json_t *json = run_json("form kronecker m.dae --steps", 0);
    assert_json(json, "blocks",
                "[{`kind`:`right`,`rows`:1,`columns`:2},{`kind`:`left`,`rows`:2,`columns`:1},"
                "{`kind`:`finite`,`rows`:1,`columns`:1,`factor`:[`-5`,`1`]},"
                "{`kind`:`infinite`,`rows`:2,`columns`:2}]");
    assert_json(json, "steps", "{`V`:[[0,1,2,3,4,5],[0,1,3,4],[0,1,3]],`W`:[[],[0,4],[0,1,4,5]]}");
    json_decref(json);
    assert_says(singular, "form kronecker m.dae", 0,
                "            [ 0  1 | . ]            [ 1  0 | . ]\n"
                "            [------+---]            [------+---]\n"
                "    P E Q = [ .  . | 1 ]    P A Q = [ .  . | 0 ]\n"
                "            [ .  . | 0 ]            [ .  . | 1 ]\n");
}
END_TEST

START_TEST(the_meaning_is_the_papers_solution)
{
    assert_says(index_two, "form weierstrass m.dae", 0, "diag(N_2, N_1)",
                "x1 = 3*t^2\n    x2 = t^3\n    x3 = t\n", "x1 = 3\n    x2 = 1\n    x3 = 1\n");
    assert_says(singular, "form kronecker m.dae", 0, "free function y1",
                "and it does:", "x3 = -sin(t)");
    assert_says(singular, "form kronecker m.dae --set c=2", 0, "does not:", "g2 + g3' = -cos(t)",
                "no solution");
    assert_says("E = [1; 0]\nA = [0; 1]\n", "form kronecker m.dae", 0, "g1 + g2' = f1 + f2'",
                "if and only if", "x1 = -f2");
}
END_TEST

START_TEST(a_step_at_the_start_counts_with_its_limit_from_the_right)
{
    assert_says("var x, y\n0 = x - 5*step(-t) - 2\n0 = y - 3*step(t)\n", "form kronecker m.dae", 0,
                "satisfy\n\n    x = 2\n    y = 3\n");
}
END_TEST

START_TEST(irrational_eigenvalues_are_shown_over_both_fields)
{
    assert_says("var x, y\nx'' + x = y\ny'' + y = 0\n", "form weierstrass m.dae --steps", 0,
                "diag(J_2(p_1))", "p_1(s) = s^2 + 1", "rank p_1(T) = 2", "lambda_2 = -i",
                "[ lambda_1         1 |", "z2' = -z1 + z3 + f1");
}
END_TEST

START_TEST(what_has_no_form_is_refused_with_the_reason)
{
    assert_says(singular, "form weierstrass m.dae", 1, "singular", "'form kronecker'");
    assert_says("var x\nx' = t*x\n", "form kronecker m.dae", 3, "depends on t");
    assert_says("var x\nparam c\nx' = c*x\n", "form kronecker m.dae", 3, "--set");
    assert_says("E = eye(5000)\nA = E\n", "form kronecker m.dae", 3, "limited to");
    assert_says(singular, "form jordan m.dae", 2, "kronecker, weierstrass or split");
    assert_says(singular, "form kronecker m.dae --latex --json", 2, "not both");
}
END_TEST

/* To be released with dc_string_free. */
static char *dense_model(int rows, int columns, const char *factor)
{
    dc_text text = {0};
    unsigned state = 1;
    for (int k = 0; k < 2 * rows * columns; k++) {
        state = state * 1103515245 + 12345;
        if (k % (rows * columns) == 0)
            dc_text_printf(&text, k == 0 ? "E = %s*[" : "]\nA = [", factor);
        else
            dc_text_add(&text, k % columns == 0 ? "; " : ", ");
        dc_text_printf(&text, "%d", (int)(state >> 16) % 19 - 9);
    }
    dc_text_add(&text, "]\n");
    return dc_text_take(&text);
}

START_TEST(wide_matrices_are_cut_and_long_numbers_marked)
{
    char *model = dense_model(12, 12, "1");
    assert_says(model, "form kronecker m.dae", 0, "P = [12 x 12], rows 1 to 12, columns 1 to",
                "marked with ~ is rounded");
    dc_string_free(model);
    assert_says("E = eye(90)\nA = E\n", "form kronecker m.dae", 0, "(--json has the rest)");
}
END_TEST

START_TEST(latex_keeps_text_as_text_and_compiles)
{
    char *dense = dense_model(14, 14, "3^90");
    const char *models[] = {odd, dense, "E = eye(90)\nA = E\n", "var x, y\n0 = 0\n"};
    write_file("50% & \\input{x}_#$~^\xC3\xA9\xCE\xBB\xE4\xB8\xAD\xFF.dae", models[_i]);
    run_result result = run_command("form kronecker 50*.dae --latex --steps");
    ck_assert_msg(result.exit_code == 0, "%s", result.err);
    assert_holds(result.out, "50{\\char37}\\ {}{\\char38}\\ {}{\\char92}input{\\char123}");
    if (_i == 0)
        assert_holds(result.out, "$\\phi$, $\\texttt{x{\\char95}1}$, $x_{1}$");
    write_file("form.tex", result.out);
    if (system("command -v pdflatex >/dev/null") == 0) {
        int failed = system("pdflatex -interaction=batchmode -halt-on-error form.tex >/dev/null");
        char *log = read_file("form.log");
        ck_assert_msg(!failed && strstr(log, "Overfull") == NULL, "%s",
                      log + FLINT_MAX(0, (slong)strlen(log) - 1500));
        free(log);
    }
    run_clear(&result);
    dc_string_free(dense);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_textbook_matrix_gets_its_textbook_eigenvectors);
    tcase_add_test(tests, the_blocks_have_the_papers_shapes_and_order);
    tcase_add_test(tests, the_meaning_is_the_papers_solution);
    tcase_add_test(tests, a_step_at_the_start_counts_with_its_limit_from_the_right);
    tcase_add_test(tests, irrational_eigenvalues_are_shown_over_both_fields);
    tcase_add_test(tests, what_has_no_form_is_refused_with_the_reason);
    tcase_add_test(tests, wide_matrices_are_cut_and_long_numbers_marked);
    tcase_add_loop_test(tests, latex_keeps_text_as_text_and_compiles, 0, 4);
}
