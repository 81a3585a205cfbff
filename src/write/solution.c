/* A solution as JSON and as CSV. */
#include <string.h>

#include "base/decimal.h"
#include "write/json.h"
#include "write/solution_table.h"

static void add_lower(dc_text *text, const dc_reading *row, slong k)
{
    dc_text_lower(text, row->lower + k, dc_ball_digits(row->lower + k));
}

static void add_upper(dc_text *text, const dc_reading *row, slong k)
{
    dc_text_upper(text, row->upper + k, dc_ball_digits(row->upper + k));
}

static json_t *enclosures_json(const dc_solution *solution, slong k)
{
    json_t *list = json_array();
    for (slong i = 0; i < solution->row_count; i++) {
        dc_text lower = {0}, upper = {0};
        add_lower(&lower, &solution->rows[i], k);
        add_upper(&upper, &solution->rows[i], k);
        json_array_append_new(list, json_pack("[oo]", dc_json_text(&lower), dc_json_text(&upper)));
    }
    return list;
}

static json_t *stop_json(const dc_stop *stop)
{
    static const char *const reasons[] = {
        [DC_STOP_NO_SOLUTION] = "no_solution",
        [DC_STOP_NOT_UNIQUE] = "not_unique",
        [DC_STOP_INCONSISTENT] = "inconsistent",
        [DC_STOP_IMPULSE] = "impulse",
        [DC_STOP_SINGULAR_POINT] = "singular_point",
        [DC_STOP_TOLERANCE] = "tolerance",
        [DC_STOP_LIMIT] = "limit",
        [DC_STOP_UNDECIDED] = "undecided",
        [DC_STOP_INTERRUPTED] = "interrupted",
    };
    json_t *time = arb_is_finite(stop->time) ? dc_json_enclosure(stop->time) : json_null();
    return json_pack("{so ss so}", "t", time, "reason", reasons[stop->reason], "message",
                     dc_json_string(stop->message));
}

static char *solution_json(const dc_solution *solution)
{
    json_t *result = dc_json_result(), *times = json_array(), *values = json_object();
    for (slong i = 0; i < solution->row_count; i++)
        json_array_append_new(times, dc_json_string(solution->rows[i].time));
    for (slong k = 0; k < solution->names.count; k++) {
        json_t *name = dc_json_string(solution->names.items[k]);
        json_object_set_new(values, json_string_value(name), enclosures_json(solution, k));
        json_decref(name);
    }
    json_object_set_new(result, "t", times);
    json_object_set_new(result, "x", values);
    json_object_set_new(result, "steps", json_integer(solution->steps));
    if (solution->stop.reason != DC_STOP_NONE)
        json_object_set_new(result, "stopped", stop_json(&solution->stop));
    json_object_set_new(result, "notes", dc_json_strings(&solution->notes));
    return dc_json_finish(result);
}

/* A field of RFC 4180. A spreadsheet would run text that starts like a formula, unless an
   apostrophe comes first. */
static void add_field(dc_text *text, const char *content, const char *suffix)
{
    bool formula = strspn(content, "=+-@\t\r") > 0;
    bool quoted = formula || strpbrk(content, ",\"\r\n") != NULL;
    dc_text_add(text, formula ? "\"'" : quoted ? "\"" : "");
    for (const char *c = content; *c != '\0'; c++) {
        dc_text_bytes(text, c, 1);
        dc_text_add(text, *c == '"' ? "\"" : "");
    }
    dc_text_printf(text, "%s%s", suffix, quoted ? "\"" : "");
}

static char *solution_csv(const dc_solution *solution)
{
    dc_text text = {0};
    dc_text_add(&text, "t");
    for (slong k = 0; k < 2 * solution->names.count; k++) {
        dc_text_add(&text, ",");
        add_field(&text, solution->names.items[k / 2], k % 2 == 0 ? "_lower" : "_upper");
    }
    for (slong i = 0; i < solution->row_count; i++) {
        dc_text_add(&text, "\n");
        dc_text_add(&text, solution->rows[i].decimal);
        for (slong k = 0; k < solution->names.count; k++) {
            dc_text_add(&text, ",");
            add_lower(&text, &solution->rows[i], k);
            dc_text_add(&text, ",");
            add_upper(&text, &solution->rows[i], k);
        }
    }
    dc_text_add(&text, "\n");
    return dc_text_take(&text);
}

dc_status dc_solution_write(char **text, const dc_solution *solution, dc_format format,
                            dc_context *context)
{
    *text = NULL;
    if (format == DC_FORMAT_TEXT)
        *text = dc_solution_table(solution);
    else if (format == DC_FORMAT_JSON)
        *text = solution_json(solution);
    else if (format == DC_FORMAT_CSV)
        *text = solution_csv(solution);
    else
        return dc_fail(context, DC_UNSUPPORTED, "a solution is written as text, JSON or CSV");
    return DC_OK;
}
