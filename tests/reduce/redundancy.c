/* Lemma 2.7 of Ha, Mehrmann and Steinbrecher, checked from its printed formulas. */
#include "base/memory.h"
#include "support/formulas.h"

static matrix above(matrix a, matrix b)
{
    matrix both = block(a, 0, 0, a.rows + b.rows, FLINT_MAX(a.columns, b.columns));
    for (slong i = 0; i < b.rows; i++)
        memcpy(both.at[a.rows + i], b.at[i], sizeof b.at[i]);
    return both;
}

/* The model is 0 = [P; Q] x, and the first rows of Q are a basis. */
static void check_redundancy(const json_t *json)
{
    matrix s = get(json, "S"), z1 = get(json, "Z1"), both = given(false);
    slong rows = s.rows + z1.rows, n = both.columns, rank = number(json, "rank_Q");
    matrix p = block(both, 0, 0, rows, n), q = block(both, rows, 0, both.rows - rows, n);
    assert_full_rank(above(s, z1), "[S; Z1]");
    assert_equal(add_product(mul(z1, p), 1, get(json, "Z2"), q), zero(z1.rows, n), "Z1 P + Z2 Q");
    ck_assert_int_le(s.rows + rank, n);
    assert_full_rank(above(mul(s, p), block(q, 0, 0, rank, n)), "[S P; Q]");
}

START_TEST(removes_hidden_redundancy)
{
    static const char *const cases[][3] = {
        {"[t 1 0; 1+t^2 t t]", "[1 0 t]", "1 2 [-2,2]"},
        {"[1 t; t 1]", "[1 t; 2 2*t]", "1 2 [-2,-1) (-1,1) (1,2] PQ PQ"},
        {"[1 0; 0 1]", "[t^2-2 0]", "1 2 [-2,-1.4142136) (-1.4142136,1.4142136) (1.4142136,2] Q Q"},
        {"[1 0; 0 1]", "[cos(t) sin(t)]", "1 2 [-2,2]"},
        {"[1/t 1]", "[0 0]", "0 1 [-2,0) (0,2] pole"},
    };
    char *result;
    char *text = dc_string_printf("param P = %s\nparam Q = %s\nvar x[%d]\n0 = P*x\n0 = Q*x",
                                  cases[_i][0], cases[_i][1], _i == 0 ? 3 : 2);
    assert_ok(
        dc_redundancy_write(&result, cases[_i][0], cases[_i][1], "-2, 2", DC_FORMAT_JSON, context));
    json_t *json = read_back(text, result);
    dc_text summary = {0};
    dc_text_printf(&summary, "%ld %ld", number(json, "rank_Q"), number(json, "rank_PQ"));
    check_intervals(&summary, json, check_redundancy);
    const json_t *points = json_object_get(json, "points");
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        dc_text_add(&summary, json_is_true(json_object_get(point, "pole")) ? " pole" : "");
        dc_text_add(&summary, json_is_true(json_object_get(point, "rank_Q_drops")) ? " Q" : "");
        dc_text_add(&summary, json_is_true(json_object_get(point, "rank_PQ_drops")) ? " PQ" : "");
    }
    ck_assert_str_eq(dc_text_view(&summary), cases[_i][2]);
    dc_text_clear(&summary);
    dc_string_free(text);
    json_decref(json);
    dc_model_free(model);
}
END_TEST

START_TEST(reads_the_pair)
{
    char *text;
    assert_ok(dc_redundancy_write(&text, "t", "step(t - 1)", NULL, DC_FORMAT_TEXT, context));
    assert_holds(text, "The piece 1 <= t");
    assert_says(text, "At t = 0, the rank of [P; Q] drops.");
    assert_ok(dc_redundancy_write(&text, "1", "1 + sqrt(t)", "-1, 1", DC_FORMAT_TEXT, context));
    assert_says(text, "or its domain ends");
    assert_ok(dc_redundancy_write(&text, "1/(exp(t^3 - 2) - t^3 + 1)", "1", "0, 2", DC_FORMAT_JSON,
                                  context));
    assert_says(text, "\"pole\": null");
    static const char *const faults[][4] = {
        {"[1 2]", "[1 2 3]", NULL, "P has 2 columns, but Q has 3"},
        {"[1 2]", "[1 y]", NULL, "Q:1:"},
        {"[1 2]", NULL, NULL, "Q is missing"},
        {"[1 2]", "[1 2]", "1, 0", "span:1:"},
    };
    for (slong i = 0; i < DC_COUNT(faults); i++) {
        assert_status(dc_redundancy_write(&text, faults[i][0], faults[i][1], faults[i][2],
                                          DC_FORMAT_TEXT, context),
                      DC_BAD_INPUT);
        assert_holds(dc_context_message(context), faults[i][3]);
        ck_assert_ptr_null(text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, removes_hidden_redundancy, 0, 5);
    tcase_add_test(tests, reads_the_pair);
}
