/* The checker's verdict, as text or JSON. */
#include <daecert/certificate.h>

#include "check/check.h"
#include "write/json.h"

enum {
    LINE_WIDTH = 80,
    INDENT = 14
};

static void add_keys(dc_text *text, const char *heading, const dc_strings *keys)
{
    if (keys->count == 0)
        return;
    dc_text_printf(text, "%-*s", INDENT - 1, heading);
    for (slong k = 0, column = INDENT - 1; k < keys->count; k++) {
        slong width = dc_string_width(keys->items[k]) + 2;
        if (k > 0 && column + width > LINE_WIDTH) {
            column = INDENT - 1;
            dc_text_printf(text, "\n%*s", INDENT - 1, "");
        }
        /* A key from the file must not drive the terminal. */
        dc_text_add(text, " ");
        for (const char *c = keys->items[k]; *c != '\0'; c++)
            dc_text_bytes(text, *c >= ' ' && *c <= '~' ? c : "?", 1);
        dc_text_add(text, k + 1 < keys->count ? "," : "\n");
        column += width;
    }
}

static char *report_text(const dc_coverage *coverage)
{
    dc_text text = {0};
    dc_text_add(&text,
                "The certificate is accepted: its witnesses prove the model's structure.\n\n");
    add_keys(&text, "verified:", &coverage->verified);
    add_keys(&text, "not covered:", &coverage->not_covered);
    return dc_text_take(&text);
}

/* The reason is null for a certificate that is accepted. */
static char *report_json(const dc_coverage *coverage, const char *reason)
{
    json_t *json = dc_json_result();
    json_object_set_new(json, "accepted", json_boolean(reason == NULL));
    json_object_set_new(json, "reason", reason ? dc_json_string(reason) : json_null());
    json_object_set_new(json, "verified", dc_json_strings(&coverage->verified));
    json_object_set_new(json, "not_covered", dc_json_strings(&coverage->not_covered));
    return dc_json_finish(json);
}

dc_status dc_certificate_check(char **report, const char *name, const char *text, size_t size,
                               const dc_model *model, dc_format format, dc_context *context)
{
    *report = NULL;
    if (format != DC_FORMAT_TEXT && format != DC_FORMAT_JSON)
        return dc_fail(context, DC_UNSUPPORTED, "a check is reported as text or JSON only");
    dc_coverage coverage = {0};
    dc_status status = dc_check(&coverage, text, size, model, context);
    if (status == DC_OK)
        *report = format == DC_FORMAT_JSON ? report_json(&coverage, NULL) : report_text(&coverage);
    if (status == DC_REFUTED && format == DC_FORMAT_JSON)
        *report = report_json(&(dc_coverage){0}, dc_context_message(context));
    if (status == DC_REFUTED || status == DC_BAD_INPUT)
        dc_explain(context, "%s: the certificate is %s: %s", name,
                   status == DC_REFUTED ? "rejected" : "malformed", dc_context_message(context));
    dc_strings_clear(&coverage.verified);
    dc_strings_clear(&coverage.not_covered);
    return status;
}
