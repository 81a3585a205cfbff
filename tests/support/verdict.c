#include "support/verdict.h"

#include "expr/evaluate.h"
#include "read/expressions.h"

enum {
    PRECISION = 4096
};

dc_model *model_of(const char *source)
{
    dc_model *model = NULL;
    assert_ok(dc_model_parse(&model, "model", source, strlen(source), NULL, context));
    return model;
}

static json_t *parsed(char *text)
{
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    ck_assert_msg(json != NULL, "not JSON: %.1000s", text);
    dc_string_free(text);
    return json;
}

static char *written_analysis(const char *source, dc_format format)
{
    dc_model *model = model_of(source);
    dc_analysis *analysis = NULL;
    char *text = NULL;
    assert_ok(dc_analyze(&analysis, model, NULL, context));
    assert_ok(dc_analysis_write(&text, analysis, format, context));
    dc_analysis_free(analysis);
    dc_model_free(model);
    return text;
}

json_t *analysis_of(const char *source)
{
    return parsed(written_analysis(source, DC_FORMAT_JSON));
}

char *analysis_text_of(const char *source)
{
    return written_analysis(source, DC_FORMAT_TEXT);
}

static void assert_within(const json_t *got, json_t *expected, const char *key)
{
    if (json_is_object(expected)) {
        json_t *value;
        json_object_foreach(expected, key, value)
            assert_within(json_object_get(got, key), value, key);
    } else if (!json_equal(got, expected)) {
        ck_abort_msg("%s: expected %.500s, got %.500s", key, json_dumps(expected, JSON_ENCODE_ANY),
                     got == NULL ? "nothing" : json_dumps(got, JSON_ENCODE_ANY));
    }
}

void assert_keys(const json_t *got, const char *expected)
{
    char *text = dc_string_copy(expected);
    for (char *quote = text; (quote = strchr(quote, '`')) != NULL;)
        *quote = '"';
    json_t *wanted = parsed(text);
    assert_within(got, wanted, "result");
    json_decref(wanted);
}

static void assert_encloses(const json_t *enclosure, const dc_expr *constant)
{
    arb_ptr balls = _arb_vec_init(4);
    arb_ptr lower = balls, upper = balls + 1, value = balls + 2, widest = balls + 3;
    const char *ends[] = {json_string_value(json_array_get(enclosure, 0)),
                          json_string_value(json_array_get(enclosure, 1))};
    ck_assert(ends[0] != NULL && ends[1] != NULL);
    ck_assert(arb_set_str(lower, ends[0], PRECISION) == 0 &&
              arb_set_str(upper, ends[1], PRECISION) == 0);
    dc_expr_evaluate(value, constant, NULL, PRECISION);
    ck_assert_msg(arb_is_finite(value) && !arb_gt(lower, value) && !arb_lt(upper, value),
                  "[%.60s, %.60s] misses %s", ends[0], ends[1], arb_get_str(value, 30, 0));
    arb_set_str(widest, "1e-10", PRECISION);
    arb_sub(upper, upper, lower, PRECISION);
    ck_assert_msg(arb_lt(upper, widest), "[%.60s, %.60s] is too wide", ends[0], ends[1]);
    _arb_vec_clear(balls, 4);
}

void assert_all_tight(const json_t *enclosures, const char *constants)
{
    dc_pool *pool = dc_pool_new();
    const dc_expr **values = NULL;
    slong count = 0;
    if (constants[0] != '\0')
        assert_ok(dc_read_expressions(&values, &count, pool, constants, "expected", context));
    ck_assert_msg(json_is_array(enclosures) && (slong)json_array_size(enclosures) == count,
                  "expected %s, got %.1000s", constants, json_dumps(enclosures, JSON_ENCODE_ANY));
    for (slong k = 0; k < count; k++)
        assert_encloses(json_array_get(enclosures, k), values[k]);
    flint_free(values);
    dc_pool_free(pool);
}

void assert_tight(const json_t *enclosure, const char *constant)
{
    json_t *list = json_pack("[O]", enclosure);
    assert_all_tight(list, constant);
    json_decref(list);
}

json_t *solution_of(const char *source, dc_solve_options options, dc_status status)
{
    dc_model *model = model_of(source);
    dc_solution *solution = NULL;
    char *text = NULL;
    assert_status(dc_solve(&solution, model, &options, context), status);
    ck_assert_ptr_nonnull(solution);
    assert_ok(dc_solution_write(&text, solution, DC_FORMAT_JSON, context));
    dc_solution_free(solution);
    dc_model_free(model);
    return parsed(text);
}
