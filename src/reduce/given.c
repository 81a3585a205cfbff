#include "reduce/given.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "expr/decide.h"
#include "reduce/statement.h"

enum {
    MOST_SHOWN = 12,
    SHOWN_DIGITS = 10,
    LONGEST_EXACT = 40
};

static const dc_expr *item_symbol(const dc_given *given, slong item)
{
    return dc_expr_symbol(given->pool, given->items[item].symbol, given->items[item].order, NULL);
}

static bool add_history(dc_given *given, const dc_model *model)
{
    for (slong i = 0; i < model->history_count; i++) {
        const dc_expr *function = model->history[i].value;
        slong symbol = model->history[i].symbol;
        for (slong order = 0; dc_model_column(model, symbol, order) >= 0; order++) {
            const dc_expr *value = dc_expr_value(model->pool, function, model->span.start);
            if (value == NULL)
                return false;
            *dc_append(given->items, given->count) = (dc_range){symbol, order, value, value};
            function = dc_expr_derivative(model->pool, function);
        }
    }
    return true;
}

dc_status dc_given_init(dc_given *given, const dc_motion *motion, dc_context *context)
{
    const dc_model *model = motion->timeline->model;
    *given = (dc_given){.pool = model->pool};
    for (int points = 1; points >= 0; points--)
        for (slong i = 0; i < model->initial_count; i++)
            if (dc_range_is_point(&model->initial[i]) == points)
                *dc_append(given->items, given->count) = model->initial[i];
    if (!add_history(given, model))
        return dc_fail(context, DC_UNDECIDED, "the history has no value at the start");
    given->binding = model->initial_count > 0 ? model->initial_count : given->count;

    const dc_expr **symbols = dc_new(const dc_expr *, given->count);
    for (slong i = 0; i < given->count; i++)
        symbols[i] = item_symbol(given, i);
    dc_map quantities;
    dc_status status = DC_OK;
    if (!dc_motion_quantities(&quantities, motion, symbols, given->count))
        status = dc_fail(context, DC_UNDECIDED,
                         "an initial value of a highest derivative cannot be judged while some "
                         "unknowns are free");
    else if (!dc_map_at(&given->at_start, &quantities, model->span.start, model->pool))
        status = dc_fail(context, DC_UNDECIDED, "the constraints have no value at the start");
    dc_map_clear(&quantities);
    flint_free(symbols);
    if (status != DC_OK)
        return status;
    return dc_inverse_init(&given->inverse, &given->at_start, model->pool, context);
}

void dc_given_clear(dc_given *given)
{
    flint_free(given->items);
    dc_map_clear(&given->at_start);
    dc_inverse_clear(&given->inverse);
}

void dc_given_values(dc_map *values, const dc_given *given)
{
    dc_pool *pool = given->pool;
    const dc_expr *two = dc_expr_si(pool, 2);
    dc_map_init(values, given->count, 0, pool);
    for (slong i = 0; i < given->count; i++) {
        const dc_range *range = &given->items[i];
        const dc_expr *radius =
            dc_expr_div(pool, dc_expr_sub(pool, range->upper, range->lower), two);
        values->row[i].offset = dc_expr_add(pool, range->lower, radius);
        if (!dc_range_is_point(range))
            dc_map_put(values, i, values->columns++, radius);
    }
}

/* A constant, exactly if that is short. */
static void add_constant(dc_text *text, dc_pool *pool, const dc_expr *value)
{
    dc_text exact = {0};
    dc_text_expr(&exact, pool, dc_expr_simplify(pool, value));
    if (exact.size <= LONGEST_EXACT || value->depends != 0) {
        dc_text_add(text, dc_text_view(&exact));
    } else {
        arb_t ball;
        arb_init(ball);
        dc_time_ball(ball, value);
        dc_text_ball(text, ball, SHOWN_DIGITS);
        dc_text_add(text, "..");
        arb_clear(ball);
    }
    dc_text_clear(&exact);
}

static void add_item(dc_text *text, const dc_given *given, slong item, const dc_expr *lower,
                     const dc_expr *upper)
{
    dc_text_expr(text, given->pool, item_symbol(given, item));
    dc_text_add(text, lower == upper ? " = " : " in [");
    add_constant(text, given->pool, lower);
    if (lower != upper) {
        dc_text_add(text, ", ");
        add_constant(text, given->pool, upper);
        dc_text_add(text, "]");
    }
}

void dc_text_given(dc_text *text, const dc_given *given, const dc_map *values)
{
    for (slong i = 0; i < FLINT_MIN(given->binding, MOST_SHOWN); i++) {
        const dc_expr *lower, *upper;
        dc_text_add(text, i > 0 ? ", " : "");
        if (dc_map_row_range(&lower, &upper, &values->row[i], given->pool))
            add_item(text, given, i, lower, upper);
    }
    dc_text_add(text, given->binding > MOST_SHOWN ? ", .." : "");
}

/* Whether the given points alone are proved to violate a constraint. */
static bool violates(const dc_row *row, const dc_expr *const *known, const dc_motion *motion)
{
    const dc_system *system = &motion->regime->system;
    dc_sum sum = {0};
    dc_sum_add(&sum, dc_system_forcing(row, motion->f, system), NULL);
    bool complete = true;
    for (slong k = 0; k < dc_row_seek(row, dc_forcing_column(system)) && complete; k++) {
        const dc_expr *value = known[row->cells[k].column - system->n];
        const dc_expr *weight = dc_scalar_expr(&row->cells[k].value, system->field);
        complete = value != NULL;
        if (complete)
            dc_sum_add(&sum, dc_expr_mul(system->pool, weight, value), NULL);
    }
    const dc_expr *residual = dc_sum_take(&sum, system->pool);
    if (complete)
        residual = dc_expr_value(system->pool, residual, motion->timeline->model->span.start);
    return complete && residual != NULL && dc_constant_vanishes(system->pool, residual) == DC_NO;
}

/* Names a constraint of the reduction that holds the item and is violated outright, if one is. */
static bool add_violated_constraint(dc_text *text, const dc_given *given, slong item,
                                    const dc_motion *motion)
{
    const dc_model *model = motion->timeline->model;
    const dc_reduction *reduction = &motion->regime->reduction;
    const dc_expr **known = dc_new(const dc_expr *, model->column_count);
    slong column = -1;
    for (slong i = 0; i <= item; i++) {
        column = dc_model_column(model, given->items[i].symbol, given->items[i].order);
        if (column >= 0 && dc_range_is_point(&given->items[i]))
            known[column] = given->items[i].lower;
    }
    bool found = false;
    for (slong k = 0; column >= 0 && k < reduction->constraints.count && !found; k++) {
        const dc_row *row = &reduction->constraints.items[k];
        found =
            dc_row_get(row, model->column_count + column) != NULL && violates(row, known, motion);
        if (found) {
            dc_text_add(text, k < reduction->passes[0].a ? "constraint " : "hidden constraint ");
            dc_text_statement(
                text, row, (dc_wording){&motion->regime->system, model->columns, motion->f}, false);
        }
    }
    flint_free(known);
    return found;
}

/* The item in terms of the independent ones: what the constraints come to at the start. */
static void add_relation(dc_text *text, const dc_given *given, slong item, const dc_map_row *row)
{
    dc_sum sum = {0};
    dc_sum_add(&sum, row->offset, NULL);
    for (slong k = 0; k < row->terms.count; k++)
        dc_sum_add(&sum,
                   dc_expr_mul(given->pool, row->terms.items[k].coefficient,
                               item_symbol(given, row->terms.items[k].column)),
                   NULL);
    dc_text_add(text, "constraint ");
    dc_text_expr(text, given->pool, item_symbol(given, item));
    dc_text_add(text, " = ");
    add_constant(text, given->pool, dc_sum_take(&sum, given->pool));
}

char *dc_given_violation(const dc_given *given, slong item, const dc_motion *motion)
{
    dc_map row = {1, given->at_start.columns, &given->at_start.row[item]}, relation, values,
           implied;
    dc_map_compose(&relation, &row, &given->inverse.solution, given->pool);
    dc_given_values(&values, given);
    dc_map_compose(&implied, &relation, &values, given->pool);

    dc_text text = {0};
    add_item(&text, given, item, given->items[item].lower, given->items[item].upper);
    dc_text_add(&text, " violates the ");
    if (!add_violated_constraint(&text, given, item, motion))
        add_relation(&text, given, item, &relation.row[0]);
    const dc_expr *lower, *upper;
    if (dc_map_row_range(&lower, &upper, &implied.row[0], given->pool)) {
        dc_text_add(&text, "; the start needs ");
        add_item(&text, given, item, lower, upper);
    }
    dc_map_clear(&relation);
    dc_map_clear(&values);
    dc_map_clear(&implied);
    return dc_text_take(&text);
}
