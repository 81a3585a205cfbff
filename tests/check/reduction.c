/* Certificates for variable and irrational coefficients. */
#include "base/memory.h"
#include "base/text.h"
#include "support/certificate.h"
#include "support/command.h"
#include "support/verdict.h"

#define REGIME "witnesses/regimes/0"
#define FIRST REGIME "/transformations/0"

/* With a singular point and a rank change; with pivots that vanish; with a condition. */
#define POINTS "var x, y, z\nt*y' + x = 0\ny = 0\n(t - 1)*z' = x\ntime -1, 2"
#define PIVOTS "var x, y\n(t - 1)*x' - t*y' = 0\n0 = t*x + (t - 1)*y\nt*x' + y' = x\ntime -1, 3"
#define BLOCKS "var x, y, z\npi*x' = y\nsqrt(2)*z' = 0\nz = 0"

/* JSON with ` for ". */
static json_t *json_of(const char *quoted)
{
    char *text = dc_string_copy(quoted);
    for (char *c = text; (c = strchr(c, '`')) != NULL;)
        *c = '"';
    json_t *json = json_loads(text, JSON_DECODE_ANY, NULL);
    ck_assert_msg(json != NULL, "%s", text);
    dc_string_free(text);
    return json;
}

static const struct {
    const char *source, *verified, *not_covered;
} coverage[] = {
    {"var x, y\nsqrt(2)*x' + y' = x\n2*x' + sqrt(2)*y' = y", "kronecker.infinite", "solvable"},
    {"var x, y\npi*x' + y' = x\n2*x' + sqrt(2)*y' = y", "kronecker.finite_size", "solvable"},
    {BLOCKS, "kronecker.finite", "constraints"},
    {POINTS, "singular_points", "rank_changes"},
    {POINTS, "rank_changes.complete", "rank_changes"},
    {PIVOTS, "intervals", "conditions"},
    {"var x\nx' = tan(t)*x\ntime 0, 5", "singular_points", "solvable"},
    {"var x\n(t - cos(t))*x' = x\ntime 0, 2", "singular_points", "solvable"},
    {"var x\nsqrt(1 - t)*x' = x", "index", "constraints"},
    {"var x\ncos(t)*x' = x", "index", "solvable"},
    {"var x, y\ny = sqrt(t^2)*x\ny' + 2*x' = x\ntime -1, 1", "intervals", "undecided_points"},
    {"var x, y\nsin(5*t)*x' + y' = x\nsin(t)*y = (1 + cos(t))*x\ntime 0, 4", "intervals",
     "solvable"},
    {"var x, y\nexp(20*t)*x' + exp(t)*y = 0\nexp(20*t)*x = 0\ntime 0, 1", "intervals", "solvable"},
    {"var x\nt*x = t\nt*(t - 1)*x = 0\ntime -1, 2", "singular_points.complete", "singular_points"},
    {"var x\nstep(t - 1)*x' = -x", "singular_points.complete_between_switches", "singular_points"},
    {"var x\n(1 + step(t - 1))*x' = x\ntime 0, 1", "intervals", "singular_points"},
    {"var x, y\nstep(t - 1)*y' + x = 0\ny = 0", "rank_changes.complete_between_switches",
     "rank_changes"},
    {"var y, z\ny = sqrt(t)*z\ny' + z' = 0\ntime 0, 1",
     "singular_points.complete_outside_undecided", "singular_points"},
};

static bool lists(json_t *report, const char *key, const char *claim)
{
    for (size_t k = 0; k < json_array_size(at(report, key)); k++)
        if (strcmp(json_string_value(json_array_get(at(report, key), k)), claim) == 0)
            return true;
    return false;
}

START_TEST(says_what_it_covers)
{
    write_file("m.dae", coverage[_i].source);
    json_decref(run_json("analyze m.dae --certificate proof.json", 0));
    json_t *report = run_json("check proof.json m.dae", 0);
    ck_assert(lists(report, "verified", coverage[_i].verified));
    ck_assert(lists(report, "not_covered", coverage[_i].not_covered));
    json_decref(report);
}
END_TEST

/* Large enough to be eliminated modulo primes, with one constraint and then also one condition. */
START_TEST(dense_systems_are_certified)
{
    flint_rand_t random;
    flint_rand_init(random);
    dc_text text = {0};
    dc_text_add(&text, "var x[6]\n");
    for (slong i = 0; i < 6 + _i; i++)
        for (slong j = 1; j <= 6; j++) {
            if (i < 5)
                dc_text_printf(&text, "(t + %lu)*x%ld' + ", n_randint(random, 19), j);
            if (i < 6)
                dc_text_printf(&text, "(t - %lu)*x%ld", n_randint(random, 19), j);
            else
                dc_text_add(&text, j == 1 ? "t*x1" : "0");
            dc_text_add(&text, j < 6 ? " + " : " = 0\n");
        }
    dc_text_add(&text, "time 0, 9\n");
    assert_certified(text.bytes, "intervals");
    dc_text_clear(&text);
    flint_rand_clear(random);
}
END_TEST

static json_t *other_count(json_t *json)
{
    if (json_is_integer(json) || json_is_null(json))
        return json_integer(json_integer_value(json) + 1);
    return json_is_boolean(json) ? json_boolean(json_is_false(json)) : json_incref(json);
}

static json_t *other_function(json_t *json)
{
    return json_is_string(json) ? json_sprintf("%s + t^2/7", json_string_value(json))
                                : json_incref(json);
}

static json_t *malformed(json_t *json)
{
    return json_is_string(json) ? json_string("t +") : garbled(json);
}

static const char *const sources[] = {POINTS, PIVOTS, BLOCKS};

START_TEST(changed_claims_are_rejected)
{
    static const char *const keys[] = {
        "equations",         "unknowns",     "regular",   "unique", "index",
        "strangeness_index", "differential", "algebraic", "free",   "redundant"};
    dc_model *model = model_of(sources[_i]);
    json_t *certificate = certify(model);
    slong verdicts[DC_INTERRUPTED + 1] = {0};
    for (slong k = 0; k < DC_COUNT(keys); k++)
        try_mutations(verdicts, certificate, model, "claims", keys[k], other_count, 1);
    ck_assert_int_eq(verdicts[DC_REFUTED], DC_COUNT(keys));
    const char *key = json_is_null(at(certificate, "claims/kronecker")) ? "intervals" : "kronecker";
    try_mutations(verdicts, certificate, model, "claims", key, other_count, 1);
    try_mutations(verdicts, certificate, model, "claims", key, shortened, 1);
    ck_assert_int_eq(verdicts[DC_OK], 0);
    ck_assert_int_gt(verdicts[DC_REFUTED], DC_COUNT(keys) + 3);
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

START_TEST(changed_witnesses_are_rejected)
{
    dc_model *model = model_of(sources[_i]);
    json_t *certificate = certify(model);
    slong verdicts[DC_INTERRUPTED + 1] = {0};
    try_mutations(verdicts, certificate, model, FIRST, "inverse", other_function, 1);
    try_mutations(verdicts, certificate, model, FIRST, "conditions", other_function, 1);
    try_mutations(verdicts, certificate, model, REGIME, "charts", other_function, 1);
    try_mutations(verdicts, certificate, model, REGIME, "equations", other_function, 1);
    try_mutations(verdicts, certificate, model, REGIME, "transformations", shortened, 2);
    ck_assert_int_gt(verdicts[DC_REFUTED], 15);
    try_mutations(verdicts, certificate, model, "", "witnesses", malformed, 3);
    ck_assert_int_gt(verdicts[DC_BAD_INPUT], 15);
    ck_assert_int_eq(verdicts[DC_OK], 0);
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

static const struct {
    const char *source, *parent, *changes, *reason;
} forgeries[] = {
    {POINTS, "claims", "{`singular_points`: []}", "at t = 1, the ranks"},
    {POINTS, "claims", "{`rank_changes`: []}", "at t = 0, the ranks"},
    {POINTS, "claims", "{`singular_points`: [[`1.0000001`, `1.1`]]}", "at t = 1"},
    {POINTS, "claims", "{`singular_points`: [[`0.5`, `0.5`], [`1`, `1`]]}", "bear out"},
    {POINTS, "claims", "{`singular_points`: [[`0`, `0`], [`1`, `1`]], `rank_changes`: []}",
     "bear out"},
    {POINTS, "claims", "{`singular_points`: [], `rank_changes`: [[`0`, `0`], [`1`, `1`]]}",
     "harmless"},
    {POINTS, "claims/intervals/0", "{`to`: [`0`, `0`], `from`: [`-0.5`, `-0.5`]}", "wrong time"},
    {POINTS, "claims/intervals/2", "{`to`: null}", "interval 3"},
    {POINTS, "claims", "{`singular_points`: [[`-0.5`, `1`]], `rank_changes`: []}", "holds both"},
    {POINTS, "claims", "{`undecided_points`: [[`1`, `1.5`]]}", "overlap"},
    {POINTS, "claims", "{`undecided_points`: [[`5`, `6`]]}", "every point"},
    {POINTS, "claims/intervals/0", "{`from`: [`-1`, `2`]}", "holds both"},
    {POINTS, "claims/intervals/2", "{`to`: [`-9`, `9`]}", "empty"},
    {"var x\nx' = t*x\ntime 0, 2", "claims/intervals/0", "{`to`: [`1`, `1`]}", "wrong time"},
    {"var x\nx' = t*x\ntime 0, 2", "claims", "{`intervals`: []}", "every point"},

    /* A second regime, lost in a wide end of the first. */
    {"var x\n(1 + step(t - 1))*x' = x\ntime 0, 2", "claims/intervals/0", "{`to`: [`1`, `2`]}",
     "holds both"},

    {POINTS, REGIME, "{`charts`: []}", "harmless"},
    {"var x\nx' = x/(t - 1)", "claims", "{`singular_points`: []}", "pole"},
    {"var x\n(t^3 - 2)*x' = x", "claims", "{`singular_points`: [[`1.25`, `1.2599`]]}",
     "at t = 1.2599"},

    /* All witnesses are finite at 0, but (1 + sqrt(t)) z' = -z / (2 sqrt(t)). */
    {"var y, z\ny = sqrt(t)*z\ny' + z' = 0\ntime 0, 1", "claims", "{`undecided_points`: []}",
     "at t = 0, the ranks"},

    /* The last of three constraints, passed off as the only one. */
    {"var x, y, z\nt*y' + x = 0\nz' + y = 0\nz = 0", FIRST,
     "{`kept`: [0, 1], `constraints`: [[0, `1`, 4, `-t`, 8, `t`]], `inverse`: [[0, `1`]], "
     "`minor`: {`columns`: [0, 1, 2], `weights`: [[0, `1`], [1, `1`], [2, `1`]]}, "
     "`passes`: [{`columns`: [], `weights`: []}, {`columns`: [], `weights`: []}, "
     "{`columns`: [2], `weights`: [[0, `1`]]}]}",
     "inverse"},

    /* A singular matrix, passed off as an ODE's. */
    {"var x, y\nt*x' + y' = x\nt^2*x' + t*y' = y", FIRST,
     "{`kept`: [0, 1], `constraints`: [], `conditions`: [], `inverse`: [], "
     "`minor`: {`columns`: [0, 1], `weights`: [[0, `1`], [1, `1`]]}, "
     "`passes`: [{`columns`: [], `weights`: []}]}",
     "minor"},

    /* A weight that is zero on half of the span. */
    {"var x\n(2 + sqrt(t^2))*x' = x\ntime -1, 1", FIRST "/minor",
     "{`weights`: [[0, `t + sqrt(t^2)`]]}", "minor"},
    {"var x\n(2 + sqrt(t^2))*x' = x\ntime -1, 1", FIRST "/minor",
     "{`weights`: [[0, `1/(t + sqrt(t^2))`]]}", "denominator"},
};

START_TEST(forgeries_are_rejected)
{
    dc_model *model = model_of(forgeries[_i].source);
    json_t *certificate = certify(model), *changes = json_of(forgeries[_i].changes);
    ck_assert_int_eq(json_object_update(at(certificate, forgeries[_i].parent), changes), 0);
    assert_status(verdict(certificate, model), DC_REFUTED);
    assert_holds(dc_context_message(context), forgeries[_i].reason);
    json_decref(changes);
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

/* The reciprocal of the coefficient would pass for a constraint, though the index is 1 only for
   t > 0. */
START_TEST(a_coefficient_that_vanishes_on_a_stretch_is_not_certified)
{
    write_file("m.dae", "var x\n(t + sqrt(t^2))*x = 1\ntime -1, 1");
    json_decref(run_json("analyze m.dae --certificate proof.json", 3));
}
END_TEST

/* The kept equation's minor vanishes at a point where the other one's does not. */
START_TEST(a_vanishing_pivot_needs_a_second_transformation)
{
    dc_model *model = model_of("var x\nt*x' = 0\n(t - 1)*x' = 0\ntime -1, 2");
    json_t *certificate = certify(model);
    assert_ok(verdict(certificate, model));
    ck_assert_int_eq(json_array_remove(at(certificate, REGIME "/transformations"), 1), 0);
    assert_status(verdict(certificate, model), DC_REFUTED);
    assert_holds(dc_context_message(context), "the ranks are not shown to hold");
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

START_TEST(other_models_are_rejected)
{
    static const char *const others[] = {"var x\nx' = 2*sin(t)*x\ntime 0, 1",
                                         "var x\nx' = t*x\ntime 0, 1",
                                         "var x\nx' = sin(t)*x\ntime 0, 2",
                                         "var x\nx' = sin(t)*x",
                                         "var x\nx' = x\ntime 0, 1",
                                         "var x, y\nx' = sin(t)*x\ntime 0, 1",
                                         "var x\nx' = sin(t)*x\n0 = 0\ntime 0, 1",
                                         "var x\nx' = sin(t)*x(t - 1)\ntime 0, 1",
                                         "var x\nx' = sin(t)*step(t - 0.5)*x\ntime 0, 1"};
    dc_model *model = model_of("var x\nx' = sin(t)*x\ntime 0, 1");
    json_t *certificate = certify(model);
    for (slong k = 0; k < DC_COUNT(others); k++) {
        dc_model *other = model_of(others[k]);
        assert_status(verdict(certificate, other), DC_REFUTED);
        assert_holds(dc_context_message(context), "another model");
        dc_model_free(other);
    }
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

START_TEST(a_model_of_far_lower_degree_is_rejected)
{
    dc_model *model = model_of("var x\nx' = t^100*x"), *other = model_of("var x\nx' = t*x");
    json_t *certificate = certify(model);
    assert_status(verdict(certificate, other), DC_REFUTED);
    assert_holds(dc_context_message(context), "another model");
    json_decref(certificate);
    dc_model_free(model);
    dc_model_free(other);
}
END_TEST

START_TEST(bad_entries_end_in_an_error)
{
    static const struct {
        const char *entry;
        dc_status status;
    } cases[] = {
        {"", DC_BAD_INPUT},
        {"x", DC_BAD_INPUT},
        {"1, 2", DC_BAD_INPUT},
        {"step(t)", DC_BAD_INPUT},
        {"eye(99999)", DC_BAD_INPUT},
        {"1/0", DC_BAD_INPUT},
        {"0", DC_REFUTED},
        {"log(-t)", DC_REFUTED},
        {"exp(1/t)", DC_REFUTED},
        {"t^4000 + t + 1", DC_LIMIT},
        {"1/((t + 1)^2 - t^2 - 2*t - 1)", DC_BAD_INPUT},
    };
    dc_model *model = model_of(POINTS);
    json_t *certificate = certify(model);
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        json_array_set_new(at(certificate, FIRST "/minor/weights/0"), 1,
                           json_string(cases[k].entry));
        dc_status status = verdict(certificate, model);
        ck_assert_msg(status == cases[k].status, "%s gave status %d", cases[k].entry, (int)status);
    }
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

static bool stop(void *data, const char *task, double fraction)
{
    (void)task, (void)fraction;
    return --*(slong *)data > 0;
}

START_TEST(an_interruption_is_no_rejection)
{
    dc_model *model = model_of("var x\n(t^3 - 2 + sqrt(t^2))*x' = x\ntime -1, 2");
    json_t *certificate = certify(model);
    slong calls = 0, allowed = 0;
    dc_context_set_monitor(context, stop, &calls);
    while (calls <= 0) {
        calls = ++allowed;
        dc_status status = verdict(certificate, model);
        assert_status(status, calls > 0 ? DC_OK : DC_INTERRUPTED);
    }
    ck_assert_int_gt(allowed, 10);
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

START_TEST(format_1_stays_readable)
{
    json_t *report = run_json("check '" PROJECT_ROOT "/tests/check/reduction.json' '" PROJECT_ROOT
                              "/tests/check/reduction.dae'",
                              0);
    assert_keys(report, "{`not_covered`: [`solvable`, `constraints`, `conditions`, "
                        "`input_derivatives`, `rank_changes`, `notes`]}");
    json_decref(report);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, says_what_it_covers, 0, DC_COUNT(coverage));
    tcase_add_loop_test(tests, dense_systems_are_certified, 0, 2);
    tcase_add_loop_test(tests, changed_claims_are_rejected, 0, DC_COUNT(sources));
    tcase_add_loop_test(tests, changed_witnesses_are_rejected, 0, DC_COUNT(sources));
    tcase_add_loop_test(tests, forgeries_are_rejected, 0, DC_COUNT(forgeries));
    tcase_add_test(tests, a_coefficient_that_vanishes_on_a_stretch_is_not_certified);
    tcase_add_test(tests, a_vanishing_pivot_needs_a_second_transformation);
    tcase_add_test(tests, other_models_are_rejected);
    tcase_add_test(tests, a_model_of_far_lower_degree_is_rejected);
    tcase_add_test(tests, bad_entries_end_in_an_error);
    tcase_add_test(tests, an_interruption_is_no_rejection);
    tcase_add_test(tests, format_1_stays_readable);
}
