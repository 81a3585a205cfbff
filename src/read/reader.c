/* The reader's state, its errors, and the limits on what it makes. */
#include "read/reader.h"

#include "base/limits.h"
#include "base/memory.h"

dc_status dc_reader_init(dc_reader *r, dc_pool *pool, const char *name, const char *text,
                         size_t size, dc_context *context)
{
    *r = (dc_reader){.context = context, .pool = pool};
    r->status = dc_script_init(&r->file, name, text, size, context);
    r->script = &r->file;
    r->at = r->file.tokens;
    return r->status;
}

void dc_reader_clear(dc_reader *r)
{
    for (slong i = 0; i < r->name_count; i++) {
        dc_string_free(r->names[i].text);
        dc_script_clear(&r->names[i].setting);
    }
    for (slong i = 0; i < r->value_count; i++)
        dc_value_free(r->values[i]);
    flint_free(r->names);
    flint_free(r->slots);
    flint_free(r->values);
    flint_free(r->sizes);
    dc_nodes_clear(&r->measured);
    dc_script_clear(&r->file);
}

void dc_reader_explain(dc_reader *r, dc_status status, const dc_token *at, const char *format, ...)
{
    dc_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&message, format, arguments);
    va_end(arguments);
    r->status = dc_source_fail(r->context, status, &r->script->source, at->start, "%s",
                               dc_text_view(&message));
    dc_text_clear(&message);
}

bool dc_accept(dc_reader *r, int kind)
{
    bool found = r->at->kind == kind;
    r->at += found;
    return found;
}

bool dc_expect(dc_reader *r, int kind, const char *expected)
{
    const dc_token *at = r->at;
    if (dc_accept(r, kind))
        return true;
    if (at->kind == DC_TOKEN_END || *at->start == '\n')
        return dc_reject(r, at, "this ends too early; expected %s", expected);
    if (at->length == 0)
        return dc_reject(r, at, "expected %s; inside [ ], a space starts a new entry", expected);
    bool decimal_comma = at->kind == DC_TOKEN_NUMBER && at > r->script->tokens + 1 &&
                         at[-2].kind == DC_TOKEN_NUMBER && at[-1].kind == ',' &&
                         at[-2].start + at[-2].length + 1 == at->start;
    if (at->kind == ',' && at > r->script->tokens)
        decimal_comma = at[-1].kind == DC_TOKEN_NUMBER && at[1].kind == DC_TOKEN_NUMBER;
    return dc_reject(r, at, "expected %s, not '%.*s'%s", expected, DC_SHOWN(at),
                     decimal_comma ? "; write a decimal with a point, as in 0.5" : "");
}

bool dc_reader_progress(dc_reader *r)
{
    r->status = dc_progress(r->context, "reading the model", -1);
    return r->status == DC_OK;
}

static slong past_limit(dc_reader *r, const dc_token *at, const char *what, int limit)
{
    dc_reader_explain(r, DC_LIMIT, at, "this passes the limit of %d on %s", limit, what);
    return -1;
}

/* The nodes in e as a tree, which is how it is printed, or -1 if it passes a limit. Definitions
   that build on each other can make this exponential in the length of the file. */
static slong measure(dc_reader *r, const dc_token *at, const dc_expr *e)
{
    static const char bits[] = "the bits of a number";
    if (fmpq_height_bits(&e->number) > DC_MAX_NUMBER_BITS)
        return past_limit(r, at, bits, DC_MAX_NUMBER_BITS);
    if (e->kind == DC_EXPR_SYMBOL && e->order > DC_MAX_DERIVATIVE)
        return past_limit(r, at, "the order of a derivative", DC_MAX_DERIVATIVE);
    if (e->depth <= 1 && e->kind != DC_EXPR_SUM && e->kind != DC_EXPR_PRODUCT)
        return 1;
    slong position = dc_nodes_find(&r->measured, e), size = 1;
    if (position >= 0)
        return r->sizes[position];
    bool product = e->kind == DC_EXPR_PRODUCT;
    if (e->depth > DC_MAX_NESTING || (product && e->count > DC_MAX_NESTING))
        return past_limit(r, at, "the nesting of an expression", DC_MAX_NESTING);
    for (slong i = 0; i < e->count; i++) {
        const dc_operand *operand = &e->operands[i];
        if (fmpq_height_bits(&operand->weight) > DC_MAX_NUMBER_BITS ||
            (product && dc_expr_is_number(operand->expr)))
            return past_limit(r, at, bits, DC_MAX_NUMBER_BITS);
        if (product && FLINT_ABS(dc_exponent(operand)) > DC_MAX_DEGREE)
            return past_limit(r, at, "an exponent", DC_MAX_DEGREE);
        slong part = measure(r, at, operand->expr);
        if (part < 0)
            return -1;
        size += part;
    }
    if (size > DC_MAX_TERMS)
        return past_limit(r, at, "the terms of an expression, written out", DC_MAX_TERMS);
    dc_nodes_add(&r->measured, e);
    *dc_append(r->sizes, r->size_count) = size;
    return size;
}

const dc_expr *dc_checked(dc_reader *r, const dc_token *at, const dc_expr *e)
{
    if (e != NULL && e->kind == DC_EXPR_UNDEFINED)
        return dc_refuse(r, at,
                         "this has no value: it divides by zero or leaves a function's domain");
    if (e == NULL || measure(r, at, e) < 0)
        return NULL;
    return ++r->checks % 256 != 0 || dc_reader_progress(r) ? e : NULL;
}

bool dc_can_differentiate(dc_reader *r, const dc_token *at, const dc_expr *e)
{
    /* A sum of symbols does not grow; a product of functions does with each order. */
    if (e->depth > 2 && measure(r, at, e) > DC_MAX_DERIVED)
        past_limit(r, at, "the terms of an expression that is differentiated", DC_MAX_DERIVED);
    return r->status == DC_OK;
}

bool dc_has_room(dc_reader *r, const dc_token *at, slong rows, slong columns, slong entries)
{
    if (FLINT_MAX(rows, columns) > DC_MAX_SIZE)
        past_limit(r, at, "the rows or columns of a matrix", DC_MAX_SIZE);
    else if (r->entry_count + entries > DC_MAX_ENTRIES)
        past_limit(r, at, "the non-zero entries of a model's matrices", DC_MAX_ENTRIES);
    return r->status == DC_OK;
}

const dc_value *dc_keep_value(dc_reader *r, const dc_token *at, dc_value *value)
{
    *dc_append(r->values, r->value_count) = value;
    if (r->status != DC_OK || !dc_has_room(r, at, value->rows, value->columns, value->count))
        return NULL;
    r->entry_count += dc_value_is_scalar(value) ? 0 : value->count;
    for (slong k = 0; k < value->count; k++)
        if (dc_checked(r, at, value->entries[k].expr) == NULL)
            return NULL;
    return value;
}

const dc_value *dc_keep_scalar(dc_reader *r, const dc_token *at, const dc_expr *e)
{
    if (e == NULL)
        return NULL;
    dc_value *value = dc_value_new(1, 1);
    dc_value_put(value, 0, 0, e);
    return dc_keep_value(r, at, value);
}

const dc_expr *dc_require_scalar(dc_reader *r, const dc_token *at, const dc_value *value,
                                 const char *what)
{
    if (value != NULL && !dc_value_is_scalar(value))
        return dc_refuse(r, at, "%s must be a scalar, but this is %ld x %ld", what, value->rows,
                         value->columns);
    return value == NULL ? NULL : dc_value_item(value, 0, r->pool);
}

slong dc_require_size(dc_reader *r, const dc_token *at, const dc_value *value)
{
    const dc_expr *e = dc_require_scalar(r, at, value, "a size");
    if (e == NULL)
        return -1;
    if (!dc_expr_is_number(e) || !fmpz_is_one(fmpq_denref(&e->number)) ||
        fmpq_sgn(&e->number) < 0) {
        dc_reader_explain(r, DC_BAD_INPUT, at, "a size must be a whole number, 0 or more");
        return -1;
    }
    if (fmpq_cmp_si(&e->number, DC_MAX_SIZE) > 0)
        return past_limit(r, at, "a size", DC_MAX_SIZE);
    return fmpz_get_si(fmpq_numref(&e->number));
}
