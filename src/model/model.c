/* The life of a model, and questions about it. */
#include "model/model.h"

#include "base/memory.h"

dc_model *dc_model_new(const char *name)
{
    dc_model *model = dc_new(dc_model, 1);
    model->name = dc_string_copy(name);
    model->pool = dc_pool_new();
    model->span.start = dc_expr_si(model->pool, 0);
    return model;
}

void dc_model_rows_free(dc_model_row *rows, slong count)
{
    for (slong i = 0; i < count; i++) {
        flint_free(rows[i].e.items);
        flint_free(rows[i].a.items);
    }
    flint_free(rows);
}

void dc_model_free(dc_model *model)
{
    if (model == NULL)
        return;
    for (slong i = 0; i < model->output_count; i++)
        dc_string_free(model->outputs[i].name);
    for (slong j = 0; j < model->column_count; j++)
        dc_string_free(model->columns[j].name);
    flint_free(model->equations);
    flint_free(model->outputs);
    flint_free(model->initial);
    flint_free(model->intervals);
    flint_free(model->history);
    flint_free(model->columns);
    dc_model_rows_free(model->rows, model->row_count);
    flint_free(model->first_column);
    flint_free(model->first_derivative);
    dc_pool_free(model->pool);
    dc_string_free(model->name);
    flint_free(model);
}

slong dc_model_column(const dc_model *model, slong symbol, slong order)
{
    if (order == 0)
        return model->first_column[symbol];
    slong column = model->first_derivative[symbol] + order - 1;
    return column < model->column_count && model->columns[column].symbol == symbol ? column : -1;
}

void dc_text_row_name(dc_text *text, const dc_model *model, slong row)
{
    if (row >= model->equation_count) {
        slong column = model->column_count - (model->row_count - row);
        dc_text_printf(text, "the definition of %s", model->columns[column].name);
        return;
    }
    dc_text_printf(text, "equation %ld", row + 1);
    if (model->equations[row].line > 0)
        dc_text_printf(text, " (line %ld)", model->equations[row].line);
}

dc_status dc_model_require(const dc_model *model, unsigned allowed, const char *task,
                           dc_context *context)
{
    static const struct {
        dc_trait trait;
        const char *fault, *mend;
    } traits[] = {
        {DC_NONLINEAR, "is nonlinear in the unknowns", ""},
        {DC_DELAYED, "holds a delay", ""},
        {DC_MODULATED, "has a coefficient that is an unspecified input", "; define the input"},
        {DC_PARAMETRIC, "holds a symbolic or interval parameter", "; give it a value with --set"},
        {DC_VARYING, "has a coefficient that depends on t", ""},
        {DC_IRRATIONAL, "has a coefficient that is not a rational number", ""},
    };
    for (slong k = 0; k < DC_COUNT(traits); k++) {
        for (slong i = 0; (model->traits & ~allowed & traits[k].trait) && i < model->row_count;
             i++) {
            if (!(model->rows[i].traits & traits[k].trait))
                continue;
            dc_text name = {0};
            dc_text_row_name(&name, model, i);
            dc_explain(context, "%s: %s %s, which is not supported for %s%s", model->name,
                       dc_text_view(&name), traits[k].fault, task, traits[k].mend);
            dc_text_clear(&name);
            return DC_UNSUPPORTED;
        }
    }
    return DC_OK;
}

static void set_row(dc_sparse *matrix, slong row, const dc_terms *terms)
{
    for (slong k = 0; k < terms->count; k++)
        dc_sparse_append(matrix, row, terms->items[k].column, &terms->items[k].coefficient->number);
}

void dc_model_pencil(dc_sparse *e, dc_sparse *a, const dc_model *model)
{
    dc_sparse_init(e, model->row_count, model->column_count);
    dc_sparse_init(a, model->row_count, model->column_count);
    for (slong i = 0; i < model->row_count; i++) {
        set_row(e, i, &model->rows[i].e);
        set_row(a, i, &model->rows[i].a);
    }
}
