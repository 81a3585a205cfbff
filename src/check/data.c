/* The right-hand side, the initial values, the history and the span. No proof rests on them, but
   the claims that are not covered do, so a certificate names them to guard against mix-ups. */
#include "check/checker.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "model/model.h"
#include "read/expressions.h"

typedef struct {
    dc_strings keys;
    const dc_expr **values;
    slong count;
} model_data;

static void list_data(model_data *data, const dc_model *model)
{
    for (slong i = 0; i < model->row_count; i++)
        if (!dc_expr_is_zero(model->rows[i].f)) {
            dc_strings_printf(&data->keys, "f[%ld]", i + 1);
            *dc_append(data->values, data->count) = model->rows[i].f;
        }
    for (slong i = 0; i < model->initial_count; i++) {
        const dc_range *range = &model->initial[i];
        for (slong end = 0; end < (range->lower == range->upper ? 1 : 2); end++) {
            dc_text name = {0};
            dc_text_add(&name, dc_symbol_name(model->pool, range->symbol));
            dc_text_repeat(&name, "'", range->order);
            dc_strings_printf(&data->keys, "init %s%s", dc_text_view(&name), end ? " upper" : "");
            *dc_append(data->values, data->count) = end ? range->upper : range->lower;
            dc_text_clear(&name);
        }
    }
    for (slong i = 0; i < model->history_count; i++) {
        dc_strings_printf(&data->keys, "history %s",
                          dc_symbol_name(model->pool, model->history[i].symbol));
        *dc_append(data->values, data->count) = model->history[i].value;
    }
    for (slong end = 0; end < (model->span.end == NULL ? 1 : 2); end++) {
        dc_strings_printf(&data->keys, "%s", end ? "end" : "start");
        *dc_append(data->values, data->count) = end ? model->span.end : model->span.start;
    }
}

json_t *dc_data_json(const dc_model *model)
{
    model_data data = {0};
    list_data(&data, model);
    json_t *json = json_object();
    for (slong k = 0; k < data.count; k++) {
        dc_text text = {0};
        dc_text_expr(&text, model->pool, data.values[k]);
        json_object_set_new(json, data.keys.items[k], json_string(dc_text_view(&text)));
        dc_text_clear(&text);
    }
    dc_strings_clear(&data.keys);
    flint_free(data.values);
    return json;
}

/* Another writer may spell the function differently. */
static bool spells(dc_checker *c, const json_t *stated, const json_t *own, const dc_expr *value,
                   dc_pool *pool)
{
    if (json_equal(stated, own))
        return true;
    const dc_expr *e = NULL;
    if (json_is_string(stated) &&
        dc_read_forcing(&e, pool, json_string_value(stated), c->context) == DC_INTERRUPTED)
        c->status = DC_INTERRUPTED;
    return e != NULL && dc_expr_is_zero(dc_expr_simplify(pool, dc_expr_sub(pool, e, value)));
}

void dc_check_data(dc_checker *c, const json_t *certificate, const dc_model *model)
{
    if (json_object_get(certificate, "data") == NULL)
        return;
    const json_t *stated = dc_get_member(c, certificate, "data", JSON_OBJECT);
    json_t *own = dc_data_json(model);
    model_data data = {0};
    list_data(&data, model);
    for (slong k = 0; k < data.count && c->status == DC_OK; k++) {
        const char *key = data.keys.items[k];
        dc_require(c,
                   spells(c, json_object_get(stated, key), json_object_get(own, key),
                          data.values[k], model->pool),
                   "it is for another model: its '%s' differs", key);
    }
    dc_require(c, json_object_size(stated) == json_object_size(own),
               "it is for another model, with more forcing terms, initial values or times");
    dc_strings_clear(&data.keys);
    flint_free(data.values);
    json_decref(own);
}
