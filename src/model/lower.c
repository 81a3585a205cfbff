/* From equations of any order to the first-order system E x' = A x + f. */
#include "base/limits.h"
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/linear.h"
#include "model/model.h"

static bool is_undelayed(const dc_expr *symbol)
{
    return dc_argument(symbol)->kind == DC_EXPR_TIME;
}

/* Splits a residual by its unknowns. A coefficient that is a number in disguise becomes one. */
static void split_equation(dc_linear *form, dc_pool *pool, const dc_expr *residual)
{
    dc_linear_init(form, pool, residual, DC_ON_UNKNOWN);
    if (form->rest->depends & DC_ON_UNKNOWN) {
        /* Nonlinear terms may cancel, as in (x + 1)^2 - x^2. */
        const dc_expr *rest = dc_expr_simplify(pool, form->rest);
        residual = dc_expr_add(pool, dc_expr_sub(pool, residual, form->rest), rest);
        dc_linear_clear(form);
        dc_linear_init(form, pool, residual, DC_ON_UNKNOWN);
    }
    slong kept = 0;
    for (slong k = 0; k < form->count; k++) {
        dc_linear_term term = form->terms[k];
        if (!dc_expr_is_number(term.coefficient)) {
            const dc_expr *simple = dc_expr_simplify(pool, term.coefficient);
            if (dc_expr_is_number(simple) || simple->depends != term.coefficient->depends)
                term.coefficient = simple;
        }
        if (!dc_expr_is_zero(term.coefficient))
            form->terms[kept++] = term;
    }
    form->count = kept;
}

/* Raises each symbol's order to the highest derivative of it in a split equation. */
static void note_orders(slong *orders, const dc_linear *form)
{
    dc_nodes symbols = {0};
    if (form->rest->depends & DC_ON_UNKNOWN)
        dc_nodes_collect(&symbols, form->rest);
    for (slong k = 0; k < form->count + symbols.count; k++) {
        const dc_expr *e = k < form->count ? form->terms[k].symbol : symbols.items[k - form->count];
        if (e->kind == DC_EXPR_SYMBOL)
            orders[e->symbol] = FLINT_MAX(orders[e->symbol], e->order);
    }
    dc_nodes_clear(&symbols);
}

static void add_column(dc_model *model, slong symbol, slong order)
{
    dc_text name = {0};
    dc_text_add(&name, dc_symbol_name(model->pool, symbol));
    dc_text_repeat(&name, "'", order);
    *dc_append(model->columns, model->column_count) =
        (dc_column){symbol, order, dc_text_take(&name)};
}

static void add_columns(dc_model *model, const slong *orders)
{
    slong symbols = dc_pool_symbols(model->pool);
    model->first_column = dc_new(slong, symbols);
    model->first_derivative = dc_new(slong, symbols);
    for (slong s = 0; s < symbols; s++) {
        bool unknown = dc_symbol_role(model->pool, s) == DC_ON_UNKNOWN;
        model->first_column[s] = unknown ? model->column_count : -1;
        if (unknown)
            add_column(model, s, 0);
    }
    for (slong s = 0; s < symbols; s++) {
        model->first_derivative[s] = model->column_count;
        for (slong order = 1; model->first_column[s] >= 0 && order < orders[s]; order++)
            add_column(model, s, order);
    }
}

static unsigned coefficient_traits(const dc_expr *c)
{
    if (dc_expr_is_number(c))
        return 0;
    return (c->depends == 0 ? DC_IRRATIONAL : 0) | (c->depends & DC_ON_TIME ? DC_VARYING : 0) |
           (c->depends & DC_ON_PARAMETER ? DC_PARAMETRIC : 0) |
           (c->depends & DC_ON_INPUT ? DC_MODULATED : 0);
}

/* The residual is E x' - A x - f. */
static void add_equation_row(dc_model *model, const dc_linear *form)
{
    dc_pool *pool = model->pool;
    dc_model_row *row = dc_append(model->rows, model->row_count);
    dc_sum rest = {0};
    dc_sum_add(&rest, form->rest, NULL);
    row->traits = (form->rest->depends & DC_ON_UNKNOWN ? DC_NONLINEAR : 0) |
                  (form->rest->depends & DC_ON_PARAMETER ? DC_PARAMETRIC : 0);
    for (slong k = 0; k < form->count; k++) {
        const dc_expr *x = form->terms[k].symbol, *c = form->terms[k].coefficient;
        slong column = dc_model_column(model, x->symbol, x->order);
        row->traits |= coefficient_traits(c);
        if (!is_undelayed(x)) {
            row->traits |= DC_DELAYED;
            dc_sum_add(&rest, dc_expr_mul(pool, c, x), NULL);
        } else if (column >= 0) {
            dc_terms_add(&row->a, column, dc_expr_neg(pool, c));
        } else {
            dc_terms_add(&row->e, dc_model_column(model, x->symbol, x->order - 1), c);
        }
    }
    dc_terms_collect(&row->e, pool);
    dc_terms_collect(&row->a, pool);
    row->f = dc_expr_neg(pool, dc_sum_take(&rest, pool));
    model->traits |= row->traits;
}

static void add_definition_rows(dc_model *model)
{
    const dc_expr *one = dc_expr_si(model->pool, 1);
    for (slong j = 0; j < model->column_count; j++) {
        const dc_column *column = &model->columns[j];
        if (column->order == 0)
            continue;
        dc_model_row *row = dc_append(model->rows, model->row_count);
        dc_terms_add(&row->e, dc_model_column(model, column->symbol, column->order - 1), one);
        dc_terms_add(&row->a, j, one);
        row->f = dc_expr_si(model->pool, 0);
    }
}

dc_status dc_model_lower(dc_model *model, dc_context *context)
{
    dc_linear *forms = dc_new(dc_linear, model->equation_count);
    slong *orders = dc_new(slong, dc_pool_symbols(model->pool));
    for (slong i = 0; i < model->equation_count; i++) {
        split_equation(&forms[i], model->pool, model->equations[i].residual);
        note_orders(orders, &forms[i]);
    }
    add_columns(model, orders);
    for (slong i = 0; i < model->equation_count; i++) {
        add_equation_row(model, &forms[i]);
        dc_linear_clear(&forms[i]);
    }
    add_definition_rows(model);
    flint_free(forms);
    flint_free(orders);

    if (FLINT_MAX(model->row_count, model->column_count) > DC_MAX_SIZE)
        return dc_fail(context, DC_LIMIT,
                       "%s: the first-order system passes the limit of %d equations or unknowns",
                       model->name, DC_MAX_SIZE);
    return DC_OK;
}
