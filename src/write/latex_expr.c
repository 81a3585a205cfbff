/* Expressions in LaTeX. Whatever is long can break into lines. */
#include <string.h>

#include "base/decimal.h"
#include "write/latex.h"

enum {
    UNBROKEN_WIDTH = 50 /* of what is put into a fraction, a root or an exponent */
};

static bool is_short(const dc_text *formula)
{
    return dc_latex_width(dc_text_view(formula)) <= UNBROKEN_WIDTH;
}

static void add_bracketed(dc_text *text, const dc_text *inner)
{
    const char *view = dc_text_view(inner);
    dc_text_printf(text, strstr(view, "\\frac") != NULL ? "\\bigl(%s\\bigr)" : "(%s)", view);
}

static void add_call(dc_text *text, const dc_pool *pool, const dc_expr *e)
{
    dc_text argument = {0};
    dc_latex_expr(&argument, pool, dc_argument(e), true);
    if (e->function == DC_ROOT && is_short(&argument)) {
        dc_text_printf(text, e->order == 2 ? "\\sqrt" : "\\sqrt[%ld]", e->order);
        dc_text_printf(text, "{%s}", dc_text_view(&argument));
    } else if (e->function == DC_ROOT) {
        add_bracketed(text, &argument);
        dc_text_printf(text, "^{1/%ld}", e->order);
    } else {
        dc_text_printf(text, e->function == DC_STEP ? "\\operatorname{%s}" : "\\%s",
                       dc_function_name(e->function));
        add_bracketed(text, &argument);
    }
    dc_text_clear(&argument);
}

static void add_atom(dc_text *text, const dc_pool *pool, const dc_expr *e)
{
    dc_text inner = {0};
    switch (e->kind) {
    case DC_EXPR_TIME:
        dc_text_add(text, "t");
        break;
    case DC_EXPR_PI:
        dc_text_add(text, "\\pi");
        break;
    case DC_EXPR_UNDEFINED:
        dc_text_add(text, "(1/0)");
        break;
    case DC_EXPR_CALL:
        add_call(text, pool, e);
        break;
    case DC_EXPR_SYMBOL:
        dc_latex_name(text, dc_symbol_name(pool, e->symbol), e->order);
        if (e->count > 0 && dc_argument(e)->kind != DC_EXPR_TIME)
            dc_latex_expr(&inner, pool, dc_argument(e), true);
        break;
    default:
        dc_latex_expr(&inner, pool, e, true);
    }
    if (inner.size > 0)
        add_bracketed(text, &inner);
    dc_text_clear(&inner);
}

static void add_power(dc_text *text, const dc_pool *pool, const dc_expr *base, slong exponent)
{
    bool raised = base->kind == DC_EXPR_SYMBOL
                      ? base->order > 0
                      : base->kind == DC_EXPR_CALL && base->function == DC_ROOT;
    bool bracketed = raised && exponent != 1;
    dc_text_add(text, text->size > 0 ? "\\,\\allowbreak " : "");
    dc_text_add(text, bracketed ? "(" : "");
    add_atom(text, pool, base);
    dc_text_add(text, bracketed ? ")" : "");
    if (exponent != 1)
        dc_text_printf(text, "^{%ld}", exponent);
}

static void add_size(dc_text *text, const fmpq_t weight)
{
    dc_text plain = {0};
    dc_text_number(&plain, weight);
    dc_latex_numerals(text, dc_text_view(&plain) + (fmpq_sgn(weight) < 0));
    dc_text_clear(&plain);
}

/* weight * e, where e may be null. */
static void add_monomial(dc_text *text, const dc_pool *pool, const fmpq_t weight, const dc_expr *e,
                         bool first)
{
    dc_text above = {0}, below = {0};
    if (e != NULL && e->kind != DC_EXPR_PRODUCT)
        add_atom(&above, pool, e);
    for (slong i = 0; e != NULL && e->kind == DC_EXPR_PRODUCT && i < e->count; i++) {
        slong exponent = dc_exponent(&e->operands[i]);
        add_power(exponent > 0 ? &above : &below, pool, e->operands[i].expr, FLINT_ABS(exponent));
    }
    if (fmpq_sgn(weight) < 0 || !first)
        dc_text_add(text, fmpq_sgn(weight) < 0 ? " - " : " + ");
    if (above.size == 0) {
        add_size(&above, weight);
    } else if (!fmpq_is_pm1((fmpq *)weight)) {
        add_size(text, weight);
        dc_text_add(text, "\\,");
    }
    if (below.size > 0 && is_short(&above) && is_short(&below)) {
        dc_text_printf(text, "\\frac{%s}{%s}", dc_text_view(&above), dc_text_view(&below));
    } else {
        dc_text_printf(text, below.size > 0 ? "%s/" : "%s", dc_text_view(&above));
        if (below.size > 0)
            add_bracketed(text, &below);
    }
    dc_text_clear(&above);
    dc_text_clear(&below);
}

void dc_latex_expr(dc_text *text, const dc_pool *pool, const dc_expr *e, bool first)
{
    if (e->kind != DC_EXPR_NUMBER && e->kind != DC_EXPR_SUM) {
        const fmpq one = {1, 1};
        add_monomial(text, pool, &one, e, first);
        return;
    }
    bool number_leads =
        e->count == 0 || (fmpq_sgn(&e->number) > 0 && fmpq_sgn(&e->operands[0].weight) < 0);
    if (number_leads)
        add_monomial(text, pool, &e->number, NULL, first);
    for (slong i = 0; i < e->count; i++)
        add_monomial(text, pool, &e->operands[i].weight, e->operands[i].expr,
                     first && i == 0 && !number_leads);
    if (!number_leads && !fmpq_is_zero(&e->number))
        add_monomial(text, pool, &e->number, NULL, false);
}
