#include "write/form.h"

#include <daecert/form.h>

#include "write/json.h"
#include "write/split.h"

static bool are_numbers(const dc_terms *terms)
{
    for (slong k = 0; k < terms->count; k++)
        if (!dc_expr_is_number(terms->items[k].coefficient))
            return false;
    return true;
}

/* Parameters do no harm in the right-hand side. */
static dc_status find_form(dc_form **form, const dc_model *model, bool weierstrass,
                           dc_context *context)
{
    unsigned allowed = DC_PARAMETRIC;
    for (slong i = 0; i < model->row_count; i++)
        if (!are_numbers(&model->rows[i].e) || !are_numbers(&model->rows[i].a))
            allowed = 0;
    dc_status status = dc_model_require(
        model, allowed, weierstrass ? "the Weierstrass form" : "the Kronecker form", context);
    if (status != DC_OK)
        return status;
    dc_sparse e, a;
    dc_model_pencil(&e, &a, model);
    status = dc_form_find(form, &e, &a, weierstrass, context);
    if (status != DC_OK && status != DC_INTERRUPTED)
        dc_explain(context, "%s: %s", model->name, dc_context_message(context));
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
    return status;
}

static char *write_document(const dc_form *form, dc_model *model, const char *title,
                            dc_format format, bool steps, dc_context *context)
{
    dc_document d;
    dc_document_begin(&d, format, title, model->name);
    dc_write_form_system(&d, form, model);
    if (steps)
        dc_write_form_steps(&d, form);
    dc_write_form_result(&d, form);
    dc_write_form_meaning(&d, form, model, context);
    return dc_document_finish(&d);
}

dc_status dc_form_write(char **text, dc_model *model, dc_form_kind kind, dc_format format,
                        bool steps, dc_context *context)
{
    *text = NULL;
    if (format == DC_FORMAT_CSV)
        return dc_fail(context, DC_UNSUPPORTED, "a canonical form cannot be written as CSV");
    if (kind == DC_FORM_SPLIT)
        return dc_split_write(text, model, format, steps, context);
    bool weierstrass = kind == DC_FORM_WEIERSTRASS;
    dc_form *form;
    dc_status status = find_form(&form, model, weierstrass, context);
    if (status != DC_OK)
        return status;
    if (format == DC_FORMAT_JSON)
        *text = dc_json_finish(
            dc_form_json(form, model, weierstrass ? "weierstrass" : "kronecker", steps));
    else
        *text = write_document(form, model, weierstrass ? "Weierstrass form" : "Kronecker form",
                               format, steps, context);
    dc_form_free(form);
    return DC_OK;
}
