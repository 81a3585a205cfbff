#include "write/json.h"

#include <string.h>

#include "base/decimal.h"

enum {
    JSON_FORMAT = 1,
    LINE_WIDTH = 80
};

json_t *dc_json_result(void)
{
    return json_pack("{si}", "format", JSON_FORMAT);
}

json_t *dc_json_string(const char *string)
{
    json_t *json = json_string(string);
    if (json != NULL)
        return json;
    char *plain = dc_string_copy(string);
    for (char *c = plain; *c != '\0'; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    json = json_string(plain);
    dc_string_free(plain);
    return json;
}

json_t *dc_json_text(dc_text *text)
{
    json_t *json = dc_json_string(dc_text_view(text));
    dc_text_clear(text);
    return json;
}

json_t *dc_json_strings(const dc_strings *list)
{
    json_t *array = json_array();
    for (slong i = 0; i < list->count; i++)
        json_array_append_new(array, dc_json_string(list->items[i]));
    return array;
}

json_t *dc_json_truth(dc_truth truth)
{
    return truth == DC_UNKNOWN ? json_null() : json_boolean(truth == DC_YES);
}

json_t *dc_json_rational(const fmpq_t value)
{
    dc_text text = {0};
    dc_text_fmpq(&text, value);
    return dc_json_text(&text);
}

json_t *dc_json_integers(const slong *values, slong count)
{
    json_t *array = json_array();
    for (slong i = 0; i < count; i++)
        json_array_append_new(array, json_integer(values[i]));
    return array;
}

json_t *dc_json_enclosure(const arb_t value)
{
    dc_text lower = {0}, upper = {0};
    dc_text_lower(&lower, value, dc_ball_digits(value));
    dc_text_upper(&upper, value, dc_ball_digits(value));
    return json_pack("[oo]", dc_json_text(&lower), dc_json_text(&upper));
}

static int add_bytes(const char *bytes, size_t size, void *text)
{
    dc_text_bytes(text, bytes, size);
    return 0;
}

static void add_flat(dc_text *text, const json_t *json)
{
    json_dump_callback(json, add_bytes, text, JSON_ENCODE_ANY);
}

/* Whether a value stays on one line: it is short, or a row of numbers. */
static bool is_flat(const json_t *json)
{
    if (!json_is_array(json) && !json_is_object(json))
        return true;
    const json_t *first = json_array_get(json, 0);
    bool numbers = json_is_number(first) ||
                   (json_is_string(first) && strchr(json_string_value(first), ' ') == NULL);
    return numbers || json_dumpb(json, NULL, 0, 0) <= LINE_WIDTH;
}

static void add_value(dc_text *text, json_t *json, slong depth)
{
    if (depth > 0 && is_flat(json)) {
        add_flat(text, json);
        return;
    }
    bool object = json_is_object(json);
    void *member = json_object_iter(json);
    size_t count = object ? json_object_size(json) : json_array_size(json);
    dc_text_add(text, object ? "{" : "[");
    for (size_t i = 0; i < count; i++) {
        dc_text_add(text, i == 0 ? "\n" : ",\n");
        dc_text_repeat(text, "  ", depth + 1);
        if (object) {
            json_t *key = json_string(json_object_iter_key(member));
            add_flat(text, key);
            json_decref(key);
            dc_text_add(text, ": ");
            add_value(text, json_object_iter_value(member), depth + 1);
            member = json_object_iter_next(json, member);
        } else {
            add_value(text, json_array_get(json, i), depth + 1);
        }
    }
    dc_text_add(text, "\n");
    dc_text_repeat(text, "  ", depth);
    dc_text_add(text, object ? "}" : "]");
}

char *dc_json_finish(json_t *json)
{
    dc_text text = {0};
    add_value(&text, json, 0);
    dc_text_add(&text, "\n");
    json_decref(json);
    return dc_text_take(&text);
}
