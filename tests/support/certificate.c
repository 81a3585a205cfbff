#include "support/certificate.h"

#include <stdlib.h>

#include "base/text.h"
#include "support/verdict.h"

json_t *certify(dc_model *model)
{
    dc_analysis *analysis = NULL;
    char *text = NULL;
    assert_ok(dc_analyze(&analysis, model, NULL, context));
    assert_ok(dc_certificate_write(&text, analysis, context));
    json_t *certificate = json_loads(text, 0, NULL);
    ck_assert_ptr_nonnull(certificate);
    dc_string_free(text);
    dc_analysis_free(analysis);
    return certificate;
}

dc_status verdict(const json_t *certificate, const dc_model *model)
{
    char *text = json_dumps(certificate, JSON_ENCODE_ANY), *report = NULL;
    dc_status status =
        dc_certificate_check(&report, "proof", text, strlen(text), model, DC_FORMAT_TEXT, context);
    ck_assert((report != NULL) == (status == DC_OK));
    dc_string_free(report);
    free(text);
    return status;
}

json_t *at(json_t *json, const char *path)
{
    for (size_t size; *path != '\0'; path += size + (path[size] == '/')) {
        size = strcspn(path, "/");
        char *key = dc_string_printf("%.*s", (int)size, path);
        json = json_is_array(json) ? json_array_get(json, strtoul(key, NULL, 10))
                                   : json_object_get(json, key);
        dc_string_free(key);
    }
    return json;
}

/* Copies a value, with its node number *countdown, in preorder, replaced by what change makes of
   it. The countdown ends negative if there was such a node. */
static json_t *mutate(json_t *json, slong *countdown, json_t *(*change)(json_t *))
{
    if ((*countdown)-- == 0)
        return change(json);
    json_t *copy = json_copy(json), *value;
    const char *key;
    json_object_foreach(json, key, value)
        json_object_set_new(copy, key, mutate(value, countdown, change));
    for (size_t k = 0; k < json_array_size(json); k++)
        json_array_set_new(copy, k, mutate(json_array_get(json, k), countdown, change));
    return copy;
}

void try_mutations(slong *verdicts, json_t *certificate, const dc_model *model, const char *parent,
                   const char *key, json_t *(*change)(json_t *), slong stride)
{
    json_t *holder = at(certificate, parent), *original = json_incref(json_object_get(holder, key));
    for (slong node = 0, countdown = -1; original != NULL && countdown < 0; node += stride) {
        countdown = node;
        json_object_set_new(holder, key, mutate(original, &countdown, change));
        if (!json_equal(json_object_get(holder, key), original))
            verdicts[verdict(certificate, model)]++;
    }
    json_object_set_new(holder, key, original);
}

json_t *shortened(json_t *json)
{
    json_t *copy = json_copy(json);
    json_array_remove(copy, 0);
    return copy;
}

json_t *garbled(json_t *json)
{
    if (json_is_string(json))
        return json_string(json_string_length(json) % 2 ? "1/0" : "1e999999");
    if (json_is_integer(json))
        return json_integer(json_integer_value(json) % 2 ? -1 : WORD_MAX);
    return json_is_array(json) ? json_object() : json_array();
}

void assert_certified(const char *source, const char *claim)
{
    dc_model *model = model_of(source);
    json_t *certificate = certify(model);
    char *text = json_dumps(certificate, 0), *report = NULL;
    assert_ok(
        dc_certificate_check(&report, "proof", text, strlen(text), model, DC_FORMAT_JSON, context));
    json_t *result = json_loads(report, 0, NULL), *verified = json_object_get(result, "verified");
    bool found = false;
    for (size_t k = 0; k < json_array_size(verified); k++)
        found = found || strcmp(json_string_value(json_array_get(verified, k)), claim) == 0;
    ck_assert_msg(found, "%s is not verified in %s", claim, report);
    json_decref(result);
    dc_string_free(report);
    free(text);
    json_decref(certificate);
    dc_model_free(model);
}
