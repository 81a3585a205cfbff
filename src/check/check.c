/* Reads a certificate, has its witnesses verified, and compares its claims with what they prove. */
#include "check/checker.h"

#include <stdlib.h>
#include <string.h>

/* The first of the limited number of characters in which a message shows a value. */
static char *excerpt(const json_t *value)
{
    char *whole = json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    char *start = dc_string_printf("%.200s%s", whole, strlen(whole) > 200 ? ".." : "");
    free(whole);
    return start;
}

static void compare_claim(dc_checker *c, const char *name, const json_t *claim,
                          const json_t *proved)
{
    if (json_equal(claim, proved))
        return;
    char *claimed = excerpt(claim), *derived = excerpt(proved);
    dc_require(c, false, "it claims that %s is %s, but the witnesses prove %s", name, claimed,
               derived);
    dc_string_free(claimed);
    dc_string_free(derived);
}

/* Whether a member of the claims says anything about the model. */
static bool is_claim(const char *name, const json_t *value)
{
    return !json_is_null(value) && !(strcmp(name, "format") == 0 && json_is_integer(value));
}

static void compare(dc_coverage *coverage, dc_checker *c, const char *prefix, const json_t *claims,
                    const json_t *derived)
{
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)derived, key, value)
    {
        const json_t *claim = json_object_get(claims, key);
        char *name = dc_string_printf("%s%s%s", prefix, key, json_is_object(value) ? "." : "");
        if (json_is_object(value) && json_is_object(claim)) {
            compare(coverage, c, name, claim, value);
        } else if (dc_demand(c, claim != NULL, "the claim '%s%s' is missing", prefix, key)) {
            dc_strings_printf(&coverage->verified, "%s%s", prefix, key);
            compare_claim(c, coverage->verified.items[coverage->verified.count - 1], claim, value);
        }
        dc_string_free(name);
    }
    json_object_foreach((json_t *)claims, key,
                        value) if (json_object_get(derived, key) == NULL && is_claim(key, value))
        dc_strings_printf(&coverage->not_covered, "%s%s", prefix, key);
}

dc_status dc_check(dc_coverage *coverage, const char *text, size_t size, const dc_model *model,
                   dc_context *context)
{
    dc_checker c = {DC_OK, context};
    json_error_t error;
    json_t *certificate = json_loadb(text, size, JSON_REJECT_DUPLICATES, &error);
    if (certificate == NULL)
        return dc_fail(context, DC_BAD_INPUT, "line %d, column %d: %s", error.line, error.column,
                       error.text);
    json_int_t format = json_integer_value(dc_get_member(&c, certificate, "format", JSON_INTEGER));
    dc_demand(&c, format == DC_CERTIFICATE_FORMAT,
              "it has format %lld; this release reads format %d", (long long)format,
              DC_CERTIFICATE_FORMAT);
    const char *kind = json_string_value(dc_get_member(&c, certificate, "kind", JSON_STRING));
    const json_t *claims = dc_get_member(&c, certificate, "claims", JSON_OBJECT);
    json_t *derived = NULL;
    if (kind != NULL && strcmp(kind, "reduction") == 0)
        derived = dc_check_reduction(&coverage->verified, &c, certificate, model);
    else if (dc_demand(
                 &c, kind != NULL && strcmp(kind, "pencil") == 0,
                 "its kind of proof is not known; this release reads \"pencil\" and \"reduction\""))
        derived = dc_check_pencil(&c, certificate, model);
    dc_check_data(&c, certificate, model);
    if (c.status == DC_OK)
        compare(coverage, &c, "", claims, derived);
    json_decref(derived);
    json_decref(certificate);
    return c.status;
}
