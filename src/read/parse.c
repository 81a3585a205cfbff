/* Expressions, by recursive descent.

       expression = term {(+ | -) term}
       term       = factor {(* | /) factor}
       factor     = {+ | -} operand [^ {+ | -} operand]
       operand    = primary {'} [(time)] {'}                                      */
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/expressions.h"
#include "read/number.h"
#include "read/reader.h"

static const dc_value *parse_number(dc_reader *r)
{
    const dc_token *at = r->at++;
    fmpq_t number;
    fmpq_init(number);
    r->status =
        dc_numeral_value(number, &r->script->source, at->start, at->start + at->length, r->context);
    const dc_expr *e = r->status == DC_OK ? dc_expr_number(r->pool, number) : NULL;
    fmpq_clear(number);
    return dc_keep_scalar(r, at, e);
}

static const dc_value *parse_bracketed(dc_reader *r)
{
    r->at++;
    const dc_value *value = dc_parse_expression(r);
    return value != NULL && dc_expect(r, ')', "an operator or )") ? value : NULL;
}

/* MATLAB's prime transposes, so one is taken only where it cannot be meant that way: on a column
   made from unknowns, inputs or outputs (a signal), or on a scalar function of t. */
static const dc_value *parse_primes(dc_reader *r, const dc_value *value, bool signal)
{
    if (value == NULL || r->at->kind != '\'')
        return value;
    bool varying = dc_value_is_scalar(value) && (dc_value_depends(value) & DC_ON_TIME);
    if (r->at[-1].kind == ']' || value->columns != 1 || !(signal || varying))
        return dc_refuse(r, r->at,
                         "a prime means d/dt, and is refused on a matrix or a constant; "
                         "to transpose, write transpose(..)");
    for (int order = 1; value != NULL && r->at->kind == '\''; order++, r->at++) {
        if (order > DC_MAX_DERIVATIVE)
            return dc_stop(r, DC_LIMIT, r->at,
                           "this passes the limit of %d on the order of a derivative",
                           DC_MAX_DERIVATIVE);
        value = dc_op_differentiate(r, r->at, value);
    }
    return value;
}

static const dc_value *refuse_fixed_time(dc_reader *r, const dc_token *name, const dc_token *open,
                                         const dc_value *value)
{
    int length = (int)FLINT_MIN(open->start - name->start, 80);
    const dc_token *index = open + 1;
    if (!dc_value_is_scalar(value) && index->kind == DC_TOKEN_NUMBER && *index->start != '0')
        return dc_refuse(r, open, "there is no indexing; write %.*s%.*s", DC_SHOWN(name),
                         DC_SHOWN(index));
    return dc_refuse(r, open,
                     "%.*s cannot be taken at a fixed time; give an initial value as: init %.*s = "
                     ".., and write a product with *",
                     DC_SHOWN(name), length, name->start);
}

/* The (t - 1) of x(t - 1). */
static const dc_value *parse_time_argument(dc_reader *r, const dc_token *name,
                                           const dc_value *value, bool signal)
{
    const dc_token *open = r->at;
    unsigned depends = dc_value_depends(value);
    bool at_t = dc_token_is(open + 1, "t") && open[2].kind == ')';
    if (!signal && !dc_value_is_scalar(value) && !at_t)
        return dc_refuse(r, open,
                         "there is no indexing; give the entry a name of its own, and "
                         "write a product with *");
    if (!signal && dc_value_is_scalar(value) && !(at_t && (depends & DC_ON_TIME)))
        return dc_refuse(r, open,
                         "%.*s is not an unknown or an input; for a product, write %.*s*(..)",
                         DC_SHOWN(name), DC_SHOWN(name));
    const dc_expr *time = dc_require_scalar(r, open + 1, parse_bracketed(r), "a time");
    if (time == NULL)
        return NULL;
    if (time->depends & (DC_ON_UNKNOWN | DC_ON_INPUT))
        return dc_refuse(r, open,
                         "a time cannot depend on an unknown or an unspecified input; for a "
                         "product, write %.*s*(..)",
                         DC_SHOWN(name));
    if (!(time->depends & DC_ON_TIME) &&
        (!dc_value_is_scalar(value) || (depends & (DC_ON_UNKNOWN | DC_ON_INPUT))))
        return refuse_fixed_time(r, name, open, value);
    return dc_op_shift(r, open, value, time);
}

static const dc_value *parse_name(dc_reader *r)
{
    const dc_token *name = r->at;
    dc_name_kind kind;
    const dc_value *value = dc_look_up(r, &kind, name);
    if (value == NULL)
        return r->status == DC_OK ? dc_parse_builtin(r) : NULL;
    r->at++;
    bool signal = kind <= DC_NAME_OUTPUT;
    r->signals += signal;
    if (r->at->kind == '[')
        return dc_refuse(r, r->at,
                         "there is no indexing; the entries of a vector x are x1, x2, ..");
    value = parse_primes(r, value, signal);
    return value != NULL && r->at->kind == '(' ? parse_time_argument(r, name, value, signal)
                                               : value;
}

static const dc_value *parse_primary(dc_reader *r)
{
    switch (r->at->kind) {
    case DC_TOKEN_NUMBER:
        return parse_number(r);
    case DC_TOKEN_NAME:
        return parse_name(r);
    case '(':
        return parse_bracketed(r);
    case '[':
        return dc_parse_literal(r);
    default:
        dc_expect(r, DC_TOKEN_NUMBER, "a number, a name or a bracket");
        return NULL;
    }
}

static const dc_value *parse_operand(dc_reader *r)
{
    slong signals = r->signals;
    const dc_value *value = parse_primary(r);
    value = parse_primes(r, value, r->signals > signals);
    int next = r->at->kind;
    if (value != NULL &&
        (next == DC_TOKEN_NAME || next == DC_TOKEN_NUMBER || next == '(' || next == '['))
        return dc_refuse(r, r->at,
                         "an operator or a comma is missing before '%.*s'; write a "
                         "product with *",
                         DC_SHOWN(r->at));
    return value;
}

/* Moves past any signs, and tells whether they come to a minus. */
static bool parse_signs(dc_reader *r)
{
    bool negative = false;
    for (; r->at->kind == '+' || r->at->kind == '-'; r->at++)
        negative ^= r->at->kind == '-';
    return negative;
}

static const dc_value *parse_factor(dc_reader *r)
{
    const dc_token *start = r->at;
    bool negative = parse_signs(r);
    const dc_value *value = parse_operand(r);
    const dc_token *caret = r->at;
    if (value != NULL && dc_accept(r, '^')) {
        bool inverse = parse_signs(r);
        const dc_value *exponent = parse_operand(r);
        if (exponent != NULL && r->at->kind == '^')
            return dc_refuse(r, r->at, "a^b^c needs brackets; write a^(b^c) or (a^b)^c");
        value = dc_op_raise(r, caret, value, inverse ? dc_op_negate(r, caret, exponent) : exponent);
    }
    return negative ? dc_op_negate(r, start, value) : value;
}

static const dc_value *parse_term(dc_reader *r)
{
    const dc_value *value = parse_factor(r);
    while (value != NULL && (r->at->kind == '*' || r->at->kind == '/')) {
        const dc_token *sign = r->at++;
        value =
            (sign->kind == '*' ? dc_op_multiply : dc_op_divide)(r, sign, value, parse_factor(r));
    }
    return value;
}

static const dc_value *parse_sum(dc_reader *r)
{
    dc_summand *terms = NULL;
    slong count = 0;
    const dc_value *value = parse_term(r);
    while (value != NULL && (r->at->kind == '+' || r->at->kind == '-')) {
        if (count == 0)
            *dc_append(terms, count) = (dc_summand){NULL, value};
        const dc_token *sign = r->at++;
        value = parse_term(r);
        *dc_append(terms, count) = (dc_summand){sign, value};
    }
    if (value != NULL && count > 0)
        value = dc_op_add(r, terms, count);
    flint_free(terms);
    return value;
}

const dc_value *dc_parse_expression(dc_reader *r)
{
    if (r->depth > DC_MAX_NESTING)
        return dc_stop(r, DC_LIMIT, r->at,
                       "brackets and definitions are nested past the limit of %d; define each name "
                       "before it is used",
                       DC_MAX_NESTING);
    r->depth++;
    const dc_value *value = parse_sum(r);
    r->depth--;
    return value;
}

dc_status dc_read_expressions(const dc_expr ***values, slong *count, dc_pool *pool,
                              const char *text, const char *what, dc_context *context)
{
    *values = NULL;
    *count = 0;
    dc_reader r;
    bool more = dc_reader_init(&r, pool, what, text, strlen(text), context) == DC_OK;
    while (more) {
        const dc_token *start = r.at;
        const dc_expr *e = dc_require_scalar(&r, start, dc_parse_expression(&r), "each value");
        *dc_append(*values, *count) = e;
        more = e != NULL && dc_accept(&r, ',');
    }
    while (r.status == DC_OK && r.at < r.file.tokens + r.file.count)
        dc_expect(&r, DC_TOKEN_END, "a comma between values");
    if (r.status != DC_OK) {
        flint_free(*values);
        *values = NULL;
        *count = 0;
    }
    dc_reader_clear(&r);
    return r.status;
}

dc_status dc_read_forcing(const dc_expr **value, dc_pool *pool, const char *text,
                          dc_context *context)
{
    *value = NULL;
    dc_reader r;
    if (dc_reader_init(&r, pool, "a function", text, strlen(text), context) == DC_OK) {
        const dc_token *start = r.at;
        for (slong s = 0; s < dc_pool_symbols(pool); s++) {
            const char *name = dc_symbol_name(pool, s);
            if (dc_symbol_role(pool, s) != DC_ON_INPUT)
                continue;
            const dc_value *input = dc_keep_scalar(&r, start, dc_expr_symbol(pool, s, 0, NULL));
            dc_add_name(&r, name, (slong)strlen(name), DC_NAME_INPUT)->value = input;
        }
        const dc_expr *e = dc_require_scalar(&r, start, dc_parse_expression(&r), "it");
        while (r.status == DC_OK && r.at < r.file.tokens + r.file.count)
            dc_expect(&r, DC_TOKEN_END, "its end");
        *value = r.status == DC_OK ? e : NULL;
    }
    dc_reader_clear(&r);
    return r.status;
}
