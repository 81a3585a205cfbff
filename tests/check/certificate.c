#include "support/suite.h"

#include <stdlib.h>

#include "base/memory.h"
#include "linalg/fingerprint.h"
#include "linalg/modular.h"
#include "model/model.h"
#include "support/certificate.h"
#include "support/command.h"
#include "support/plant.h"

static dc_model *parse(const char *text)
{
    dc_model *model = NULL;
    assert_ok(dc_model_parse(&model, "model", text, strlen(text), NULL, context));
    return model;
}

/* The planted pencil, which is cleared, with shift added to one entry of E or of A. */
static dc_model *model_of(planted *pencil, slong entry, ulong shift)
{
    dc_text text = {0};
    slong m = pencil->e.rows, n = pencil->e.columns;
    for (slong which = 0; which < 2; which++) {
        fmpq_mat_t dense;
        dc_dense_init_sparse(dense, which ? &pencil->a : &pencil->e);
        dc_text_add(&text, which ? "A = [" : "E = [");
        for (slong k = 0; k < m * n; k++) {
            dc_text_fmpq(&text, fmpq_mat_entry(dense, k / n, k % n));
            if (2 * k + which == entry % (2 * m * n))
                dc_text_printf(&text, "+%lu", shift);
            dc_text_add(&text, k + 1 == m * n ? "]\n" : (k + 1) % n ? ", " : "; ");
        }
        fmpq_mat_clear(dense);
    }
    dc_model *model = parse(dc_text_view(&text));
    dc_text_clear(&text);
    planted_clear(pencil);
    return model;
}

static dc_model *random_model(ulong seed, slong entry, ulong shift)
{
    planted pencil;
    plant_random(&pencil, 6 + (slong)seed % 12,
                 (plant_options){seed, seed % 3 > 0, seed % 4 ? 0 : 8, seed % 5 == 0});
    return model_of(&pencil, entry, shift);
}

/* Makes the certificate pass for one of this model. */
static void rebind(json_t *certificate, const dc_model *model)
{
    dc_sparse e, a;
    dc_model_pencil(&e, &a, model);
    json_object_set_new(certificate, "fingerprint", json_sprintf("%lu", dc_fingerprint(&e, &a)));
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
}

/* Another number, or the other truth. */
static json_t *nudged(json_t *json)
{
    if (json_is_string(json)) {
        const char *text = json_string_value(json);
        return json_sprintf("%s1000%s", text[0] == '-' ? "" : "-", text + (text[0] == '-'));
    }
    if (json_is_integer(json))
        return json_integer(json_integer_value(json) + 1);
    return json_is_boolean(json) ? json_boolean(json_is_false(json)) : json_incref(json);
}

static json_t *nudged_string(json_t *json)
{
    return json_is_string(json) ? nudged(json) : json_incref(json);
}

START_TEST(certificates_of_planted_pencils_are_accepted)
{
    for (ulong seed = 0; seed < 60; seed++) {
        dc_model *model = random_model(seed, (slong)seed, seed % 4 == 1 ? dc_next_prime(0) : 0);
        json_t *certificate = certify(model);
        assert_ok(verdict(certificate, model));
        json_decref(certificate);
        dc_model_free(model);
    }
}
END_TEST

/* Dense, with every kind of block, or with two generic minimal indices and no finite part. */
static dc_model *showcase(bool generic)
{
    static const plant_block blocks[] = {
        {PLANT_FINITE, 2, 3},   {PLANT_FINITE, 1, 3}, {PLANT_FINITE, 1, -2},
        {PLANT_INFINITE, 3, 0}, {PLANT_LEFT, 1, 0},   {PLANT_INFINITE, 1, 0},
        {PLANT_RIGHT, 1, 0},    {PLANT_RIGHT, 3, 0},  {PLANT_RIGHT, 4, 0}};
    planted pencil;
    plant_blocks(&pencil, blocks + (generic ? 4 : 0), generic ? 5 : 7, (plant_options){.seed = 2});
    return model_of(&pencil, 0, 0);
}

START_TEST(every_changed_claim_is_rejected)
{
    static const char *const keys[] = {"equations", "unknowns",         "regular",   "unique",
                                       "index",     "differential",     "algebraic", "free",
                                       "redundant", "strangeness_index"};
    dc_model *models[] = {showcase(false), showcase(true),
                          parse("var x, y, z, w\nx' = y\ny' = z\nz' = 2*x\n0 = w + x\n")};
    for (slong i = 0; i < DC_COUNT(models); i++) {
        json_t *certificate = certify(models[i]);
        slong verdicts[DC_INTERRUPTED + 1] = {0};
        for (slong k = 0; k < DC_COUNT(keys); k++)
            try_mutations(verdicts, certificate, models[i], "claims", keys[k], nudged, 1);
        /* Only an end of an enclosure can move and leave the claim true. */
        static const char *const sizes[] = {"right", "left", "infinite", "finite_size"};
        for (slong k = 0; k < DC_COUNT(sizes); k++)
            try_mutations(verdicts, certificate, models[i], "claims/kronecker", sizes[k], nudged,
                          1);
        try_mutations(verdicts, certificate, models[i], "claims/kronecker/finite/0", "factor",
                      nudged, 1);
        try_mutations(verdicts, certificate, models[i], "claims/kronecker/finite/0", "blocks",
                      nudged, 1);
        ck_assert_int_eq(verdicts[DC_OK] + verdicts[DC_BAD_INPUT], 0);
        try_mutations(verdicts, certificate, models[i], "claims", "kronecker", shortened, 1);
        ck_assert_int_eq(verdicts[DC_OK], 0);
        ck_assert_int_gt(verdicts[DC_REFUTED], 15);
        assert_ok(verdict(certificate, models[i]));
        json_decref(certificate);
        dc_model_free(models[i]);
    }
}
END_TEST

START_TEST(false_eigenvalue_claims_are_rejected)
{
#define BOX(re, im) "{\"re\":[\"" re "\",\"" re "\"],\"im\":[\"" im "\",\"" im "\"]}"
#define FACTOR(p, blocks, roots)                                                                   \
    "{\"factor\":[" p "],\"blocks\":[" blocks "],\"roots\":[" roots "]}"
#define LINEAR(c, root, blocks) FACTOR("\"" c "\",\"1\"", blocks, BOX(root, "0"))
#define QUADRATIC(c, roots) "[" FACTOR("\"" c "\",\"0\",\"1\"", "1", roots) "]"
    static const struct {
        const char *a, *claim, *reason;
    } cases[] = {
        {"1 0; 0 1", "[" LINEAR("-1", "1", "2") "]", "Jordan block"},
        {"1 1; 0 1", "[" LINEAR("-1", "1", "1,1") "]", "Jordan block"},
        {"1 0; 0 1", "[" LINEAR("-1", "1", "1") "," LINEAR("-1", "1", "1") "]", "distinct"},
        {"1 0; 0 1", "[" LINEAR("-2", "2", "1") "," LINEAR("-1", "1", "1") "]", "Jordan block"},
        {"1 0; 0 -1", QUADRATIC("-1", BOX("1", "0") "," BOX("-1", "0")), "irreducible"},
        {"0 1; -1 0", QUADRATIC("1", BOX("0", "1") "," BOX("0", "1")), "of its own"},
        {"0 1; -1 0", QUADRATIC("1", BOX("1e-400", "1") "," BOX("0", "-1")), "of its own"},
        {"0 1; -1 0", QUADRATIC("1", BOX("0", "1") "," BOX("0", "-1")), NULL},
        /* These two eigenvalues coincide modulo the prime of the checker's short cut. */
        {"0 0; 0 2^61-1",
         "[" LINEAR("-2305843009213693951", "2305843009213693951", "1") "," LINEAR("0", "0",
                                                                                   "1") "]",
         NULL},
    };
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        char *text = dc_string_printf("E = eye(2)\nA = [%s]\n", cases[k].a);
        dc_model *model = parse(text);
        json_t *certificate = certify(model);
        json_object_set_new(at(certificate, "claims/kronecker"), "finite",
                            json_loads(cases[k].claim, 0, NULL));
        assert_status(verdict(certificate, model), cases[k].reason ? DC_REFUTED : DC_OK);
        if (cases[k].reason != NULL)
            assert_holds(dc_context_message(context), cases[k].reason);
        json_decref(certificate);
        dc_model_free(model);
        dc_string_free(text);
    }
}
END_TEST

START_TEST(no_added_claim_passes_for_verified)
{
    static const char *const places[] = {"claims", "claims/kronecker", "claims/kronecker/finite/0",
                                         "claims/kronecker/finite/0/roots/0"};
    dc_model *model = parse("var x\nx' = x\n");
    for (slong k = 0; k < DC_COUNT(places); k++) {
        json_t *certificate = certify(model);
        json_object_set_new(at(certificate, places[k]), "notes", json_string("it is stable"));
        char *text = json_dumps(certificate, 0), *report = NULL;
        assert_status(dc_certificate_check(&report, "proof", text, strlen(text), model,
                                           DC_FORMAT_TEXT, context),
                      k < 2 ? DC_OK : DC_BAD_INPUT);
        if (k < 2)
            assert_holds(strstr(report, "not covered:"), k ? "kronecker.notes" : " notes");
        dc_string_free(report);
        free(text);
        json_decref(certificate);
    }
    dc_model_free(model);
}
END_TEST

START_TEST(damaged_witnesses_are_never_accepted)
{
    dc_model *model = showcase(_i);
    json_t *certificate = certify(model);
    ck_assert_uint_eq(json_array_size(at(certificate, "witnesses/right/modular")), _i ? 2 : 0);
    slong changed[DC_INTERRUPTED + 1] = {0}, cut[DC_INTERRUPTED + 1] = {0};
    static const char *const sides[] = {"right", "left"};
    for (slong k = 0; k < 2; k++)
        try_mutations(changed, certificate, model, "witnesses", sides[k], nudged_string, 1);
    try_mutations(changed, certificate, model, "witnesses/finite", "vectors", nudged_string, 1);
    ck_assert_int_eq(changed[DC_OK] + changed[DC_BAD_INPUT], 0);
    ck_assert_int_gt(changed[DC_REFUTED], 30);

    try_mutations(cut, certificate, model, "", "witnesses", shortened, 1);
    try_mutations(cut, certificate, model, "", "witnesses", garbled, 1);
    ck_assert_int_eq(cut[DC_OK], 0);
    ck_assert_int_gt(cut[DC_BAD_INPUT], 100);
    json_decref(certificate);
    dc_model_free(model);
}
END_TEST

/* A change by the prime leaves every minor as it was, so only the exact identities stand between
   the old claims and a pencil of which they are mostly false. */
START_TEST(a_certificate_passed_off_for_a_nearby_pencil_proves_nothing_false)
{
    slong false_ones = 0;
    for (ulong seed = 0; seed < 120; seed++) {
        dc_model *model = random_model(seed, 0, 0);
        dc_model *nearby = random_model(seed, (slong)seed * 7919, seed % 8 ? dc_next_prime(0) : 1);
        json_t *forged = certify(model), *truth = certify(nearby);
        assert_status(verdict(forged, nearby), DC_REFUTED);
        assert_holds(dc_context_message(context), "another model");
        rebind(forged, nearby);
        json_object_del(at(forged, "claims/kronecker"), "finite");
        json_object_del(at(truth, "claims/kronecker"), "finite");
        if (!json_equal(at(forged, "claims/kronecker"), at(truth, "claims/kronecker"))) {
            assert_status(verdict(forged, nearby), DC_REFUTED);
            false_ones++;
        }
        json_decref(forged);
        json_decref(truth);
        dc_model_free(model);
        dc_model_free(nearby);
    }
    ck_assert_int_gt(false_ones, 40);
}
END_TEST

/* Each forgery is sound in all respects but the one that its reason names. */
START_TEST(each_hypothesis_of_the_lemmas_is_enforced)
{
#define NONE "{\"rows\":[],\"columns\":[]}"
#define MINOR(rows, columns) "{\"rows\":[" rows "],\"columns\":[" columns "]}"
#define SIDE(chains, modular, starts, closed)                                                      \
    "{\"chains\":[" chains "],\"modular\":[" modular "],\"starts\":" starts ",\"closed\":" closed  \
    "}"
#define BARE SIDE("", "", NONE, NONE)
#define UNIT(k) "[" k ",\"1\"]"
    static const struct {
        const char *pencil, *right, *left, *pivots, *reason;
    } cases[] = {
        {"E = [0 1; 0 0]\nA = [1 0; 0 1]", BARE, BARE, MINOR("0", "1"), "do not add up"},
        {"E = [0 1; 0 0]\nA = [1 0; 0 1]", SIDE("[" UNIT("0") "]", "", MINOR("0", "0"), NONE), BARE,
         MINOR("0,1", "1,0"), "is zero"},
        {"E = [1 0; 0 0]\nA = [0 1; 1 1]", SIDE("[" UNIT("1") "]", "", MINOR("0", "1"), NONE),
         SIDE("[" UNIT("1") "]", "", MINOR("0", "1"), NONE), MINOR("0,1", "0,1"), "orthogonal"},
        {"E = [1 0; 0 0]\nA = [0 1; 1 0]", SIDE("[" UNIT("1") "]", "", MINOR("0", "1"), NONE),
         SIDE("[" UNIT("1") "]", "", MINOR("0", "1"), NONE), MINOR("1,0", "0,1"), "lowest orders"},
        {"E = [1 0]\nA = [1 1]", SIDE("[" UNIT("1") "]", "", MINOR("0", "1"), NONE), BARE,
         MINOR("0", "1"), "lowest orders"},
        {"E = [0 0]\nA = [0 0]",
         SIDE("[" UNIT("0") "],[" UNIT("0") "]", "", MINOR("0,1", "0,1"), NONE), BARE, NONE,
         "'starts' is zero"},
        {"E = [1 0]\nA = [0 0]",
         SIDE("[" UNIT("1") "," UNIT("1") "]", "", MINOR("0", "1"), MINOR("0", "1")), BARE,
         MINOR("0", "0"), "leaves out"},
        {"E = [1 0]\nA = [0 7]", SIDE("", "[" UNIT("1") "]", NONE, MINOR("0", "1")), BARE,
         MINOR("0", "0"), "only an exact one"},
        {"E = [7]\nA = [0]", SIDE("", "[" UNIT("0") "]", NONE, MINOR("0", "0")),
         SIDE("", "[" UNIT("0") "]", NONE, MINOR("0", "0")), NONE, "only an exact one"},
        {"E = [1 0 0 0; 0 1 0 0]\nA = [0 1 0 7; 0 0 1 0]",
         SIDE("", "[" UNIT("3") "],[" UNIT("2") "," UNIT("1") "," UNIT("0") "]", NONE,
              MINOR("0,1,2,3", "3,2,1,0")),
         BARE, MINOR("0,1", "0,1"), "only an exact one"},
        {"E = [0]\nA = [1]", SIDE("[[0,\"1/7\"]]", "", MINOR("0", "0"), NONE), BARE,
         MINOR("0", "0"), "divides a denominator"},
    };
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        dc_model *model = parse(cases[k].pencil);
        json_t *certificate = certify(model);
        json_object_set_new(certificate, "witnesses",
                            json_pack("{sssosos[o]}", "prime", "7", "right",
                                      json_loads(cases[k].right, 0, NULL), "left",
                                      json_loads(cases[k].left, 0, NULL), "pivots",
                                      json_loads(cases[k].pivots, 0, NULL)));
        assert_status(verdict(certificate, model), DC_REFUTED);
        assert_holds(dc_context_message(context), cases[k].reason);
        json_decref(certificate);
        dc_model_free(model);
    }
}
END_TEST

START_TEST(a_certificate_is_bound_to_the_forcing_and_the_initial_values)
{
    static const struct {
        const char *rest, *reason;
    } cases[] = {
        {"0 = x - u' - (t + 1)^2 * step(t - 1)\ninit y in [1, 2]\n", NULL},
        {"init y in [1, 4/2]\n0 = x - step(t - 1) * (1 + 2*t + t^2) - u'\n", NULL},
        {"0 = x - u - (t + 1)^2 * step(t - 1)\ninit y in [1, 2]\n", "f[2]"},
        {"0 = x - u' - (t + 1)^2 * step(t - 2)\ninit y in [1, 2]\n", "f[2]"},
        {"0 = x\ninit y in [1, 2]\n", "more forcing"},
        {"0 = x - u' - (t + 1)^2 * step(t - 1)\ninit y in [1, 3]\n", "init y upper"},
        {"0 = x - u' - (t + 1)^2 * step(t - 1)\ninit x in [1, 2]\n", "init x"},
        {"0 = x - u' - (t + 1)^2 * step(t - 1)\ninit y in [1, 2]\nhistory x = t\n", "history x"},
        {"0 = x - u' - (t + 1)^2 * step(t - 1)\ninit y in [1, 2]\ntime 0, 1\n", "model"},
    };
    json_t *certificate = NULL;
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        char *text =
            dc_string_printf("var x, y\ninput u\ny' = %s*x\n%s", _i ? "t" : "2", cases[k].rest);
        dc_model *model = parse(text);
        certificate = k == 0 ? certify(model) : certificate;
        assert_status(verdict(certificate, model), cases[k].reason ? DC_REFUTED : DC_OK);
        if (cases[k].reason != NULL)
            assert_holds(dc_context_message(context), cases[k].reason);
        dc_model_free(model);
        dc_string_free(text);
    }
    json_decref(certificate);
}
END_TEST

static void assert_run(const char *arguments, int exit_code, const char *words)
{
    run_result result = run_command(arguments);
    ck_assert_msg(result.exit_code == exit_code, "%s: %d: %s", arguments, result.exit_code,
                  result.err);
    assert_holds(exit_code == 0 ? result.out : result.err, words);
    run_clear(&result);
}

START_TEST(the_commands_write_and_check)
{
    write_file("m.dae", "var x, y\ninput f\nx' = y\n0 = x - f\n");
    write_file("other.dae", "var x, y\ninput f\nx' = 2*y\n0 = x - f\n");
    write_file("varying.dae", "var x\nx' = t*x\n");
    write_file("cut.json", "{\"format\": 1, \"kind\": ");
    write_file("future.json", "{\"format\": 2}");
    assert_run("analyze m.dae --certificate proof.json", 0, "index 2");
    assert_run("check proof.json m.dae", 0, "not covered:");
    assert_run("check - m.dae < proof.json", 0, "accepted");
    assert_run("analyze m.dae --certificate -", 0, "\"witnesses\"");
    assert_run("check proof.json other.dae", 1, "another model");
    assert_run("check proof.json varying.dae", 1, "another model");
    assert_run("check cut.json m.dae", 2, "malformed");
    assert_run("check future.json m.dae", 2, "format 2");
    assert_run("check absent.json m.dae", 2, "cannot read");
    assert_run("check - - < m.dae", 2, "both");
    assert_run("analyze m.dae --certificate absent/proof.json", 2, "cannot write");
    assert_run("analyze varying.dae --certificate -", 0, "\"reduction\"");
    assert_run("check '" PROJECT_ROOT "/tests/check/format1.json' '" PROJECT_ROOT
               "/tests/check/format1.dae'",
               0, "kronecker.finite");

    json_t *accepted = run_json("check proof.json m.dae", 0);
    json_t *rejected = run_json("check proof.json other.dae", 1);
    ck_assert(json_is_true(at(accepted, "accepted")) && json_is_false(at(rejected, "accepted")));
    ck_assert_str_eq(json_string_value(at(accepted, "not_covered/0")), "solvable");
    ck_assert_uint_eq(json_array_size(at(rejected, "verified")), 0);
    json_decref(accepted);
    json_decref(rejected);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, certificates_of_planted_pencils_are_accepted);
    tcase_add_test(tests, every_changed_claim_is_rejected);
    tcase_add_test(tests, false_eigenvalue_claims_are_rejected);
    tcase_add_test(tests, no_added_claim_passes_for_verified);
    tcase_add_loop_test(tests, damaged_witnesses_are_never_accepted, 0, 2);
    tcase_add_test(tests, a_certificate_passed_off_for_a_nearby_pencil_proves_nothing_false);
    tcase_add_test(tests, each_hypothesis_of_the_lemmas_is_enforced);
    tcase_add_loop_test(tests, a_certificate_is_bound_to_the_forcing_and_the_initial_values, 0, 2);
    tcase_add_test(tests, the_commands_write_and_check);
}
