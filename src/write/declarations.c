#include "write/declarations.h"

#include <string.h>

#include "base/memory.h"

enum {
    LINE_WIDTH = 90
};

/* Whether one of the model's own names holds the given part. */
static bool is_in_use(const char *part, const dc_model *model)
{
    for (slong s = 0; s < dc_pool_symbols(model->pool); s++)
        if (strstr(dc_symbol_name(model->pool, s), part) != NULL)
            return true;
    for (slong i = 0; i < model->output_count; i++)
        if (strstr(model->outputs[i].name, part) != NULL)
            return true;
    return false;
}

void dc_declarations_init(dc_declarations *names, const dc_model *model)
{
    /* No name of the model holds the mark, so no new name can clash with one. */
    dc_text mark = {0};
    dc_text_add(&mark, "_dot");
    while (is_in_use(dc_text_view(&mark), model))
        dc_text_add(&mark, "_");

    *names = (dc_declarations){model, dc_new(dc_column, model->column_count)};
    for (slong j = 0; j < model->column_count; j++) {
        dc_column column = model->columns[j];
        dc_text name = {0};
        dc_text_printf(&name, "%s%s", dc_symbol_name(model->pool, column.symbol),
                       column.order > 0 ? dc_text_view(&mark) : "");
        if (column.order > 1)
            dc_text_printf(&name, "%ld", column.order);
        column.name = dc_text_take(&name);
        names->columns[j] = column;
    }
    dc_text_clear(&mark);
}

void dc_declarations_clear(dc_declarations *names)
{
    for (slong j = 0; j < names->model->column_count; j++)
        dc_string_free(names->columns[j].name);
    flint_free(names->columns);
}

static bool is_declared(const char *name, const dc_model *model)
{
    bool found = false;
    for (slong s = 0; s < dc_pool_symbols(model->pool); s++)
        found = found || strcmp(dc_symbol_name(model->pool, s), name) == 0;
    for (slong i = 0; i < model->output_count; i++)
        found = found || strcmp(model->outputs[i].name, name) == 0;
    return found;
}

dc_status dc_declarations_check(const char *text, const dc_declarations *names, dc_context *context)
{
    for (dc_function function = DC_EXP; function <= DC_STEP; function++) {
        const char *name = dc_function_name(function);
        char *call = dc_string_printf("%s(", name);
        bool clashes = is_declared(name, names->model) && strstr(text, call) != NULL;
        dc_string_free(call);
        if (clashes)
            return dc_fail(context, DC_UNSUPPORTED,
                           "%s: the result needs the function %s, whose name the model has taken; "
                           "rename that",
                           names->model->name, name);
    }
    return DC_OK;
}

/* A statement of items that are separated by commas, continued on further lines as needed. */
typedef struct {
    dc_text *text;
    const char *keyword;
    size_t line_start;
    bool open;
} statement;

static void next_item(statement *s)
{
    if (s->open && s->text->size - s->line_start < LINE_WIDTH) {
        dc_text_add(s->text, ", ");
        return;
    }
    dc_text_add(s->text, s->open ? ",\n" : "");
    s->line_start = s->text->size;
    dc_text_printf(s->text, "%s ", s->open ? "   " : s->keyword);
    s->open = true;
}

static void end_statement(const statement *s)
{
    dc_text_add(s->text, s->open ? "\n" : "");
}

static void add_range(dc_text *text, const dc_pool *pool, const dc_range *range)
{
    dc_text_add(text, range->lower == range->upper ? " = " : " in [");
    dc_text_expr(text, pool, range->lower);
    if (range->lower != range->upper) {
        dc_text_add(text, ", ");
        dc_text_expr(text, pool, range->upper);
        dc_text_add(text, "]");
    }
}

static void add_symbols(dc_text *text, const dc_model *model, dc_dependence role,
                        const char *keyword)
{
    statement s = {.text = text, .keyword = keyword};
    for (slong symbol = 0; symbol < dc_pool_symbols(model->pool); symbol++) {
        if (dc_symbol_role(model->pool, symbol) != role)
            continue;
        next_item(&s);
        dc_text_add(text, dc_symbol_name(model->pool, symbol));
        for (slong i = 0; i < model->interval_count; i++)
            if (model->intervals[i].symbol == symbol)
                add_range(text, model->pool, &model->intervals[i]);
    }
    end_statement(&s);
}

void dc_text_declarations(dc_text *text, const dc_declarations *names)
{
    statement s = {.text = text, .keyword = "var"};
    for (slong j = 0; j < names->model->column_count; j++) {
        next_item(&s);
        dc_text_add(text, names->columns[j].name);
    }
    end_statement(&s);
    add_symbols(text, names->model, DC_ON_PARAMETER, "param");
    add_symbols(text, names->model, DC_ON_INPUT, "input");
}

/* A derivative of an unknown, by the highest of its columns that does not pass it. */
static void add_derivative(dc_text *text, const dc_declarations *names, slong symbol, slong order)
{
    slong primes = 0, column;
    while ((column = dc_model_column(names->model, symbol, order - primes)) < 0)
        primes++;
    dc_text_add(text, names->columns[column].name);
    dc_text_repeat(text, "'", primes);
}

static void add_history(dc_text *text, const dc_declarations *names)
{
    const dc_model *model = names->model;
    statement s = {.text = text, .keyword = "history"};
    for (slong i = 0; i < model->history_count; i++) {
        const dc_expr *value = model->history[i].value;
        slong symbol = model->history[i].symbol;
        for (slong order = 0; dc_model_column(model, symbol, order) >= 0; order++) {
            next_item(&s);
            add_derivative(text, names, symbol, order);
            dc_text_add(text, " = ");
            dc_text_expr(text, model->pool, value);
            value = dc_expr_derivative(model->pool, value);
        }
    }
    end_statement(&s);
}

void dc_text_problem(dc_text *text, const dc_declarations *names)
{
    const dc_model *model = names->model;
    if (model->output_count + model->initial_count + model->history_count > 0 ||
        model->span.end != NULL)
        dc_text_add(text, "\n");
    /* An output may go on differentiating x, since x' is x_dot on every solution. */
    for (slong i = 0; i < model->output_count; i++) {
        dc_text_printf(text, "output %s = ", model->outputs[i].name);
        dc_text_expr(text, model->pool, model->outputs[i].value);
        dc_text_add(text, "\n");
    }
    statement s = {.text = text, .keyword = "init"};
    for (slong i = 0; i < model->initial_count; i++) {
        next_item(&s);
        add_derivative(text, names, model->initial[i].symbol, model->initial[i].order);
        add_range(text, model->pool, &model->initial[i]);
    }
    end_statement(&s);
    add_history(text, names);
    if (model->span.end != NULL) {
        dc_text_add(text, "time ");
        dc_text_expr(text, model->pool, model->span.start);
        dc_text_add(text, ", ");
        dc_text_expr(text, model->pool, model->span.end);
        dc_text_add(text, "\n");
    }
}
