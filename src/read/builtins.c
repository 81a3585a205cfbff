/* The names that need no declaration. */
#include <string.h>

#include "base/memory.h"
#include "read/matrices.h"
#include "read/reader.h"

typedef struct {
    const dc_token *name;
    const dc_value *arguments[2];
    int count;
} call;

typedef struct {
    const char *name;
    const dc_value *(*apply)(dc_reader *r, const call *c);
    int most; /* arguments; 0 if it reads them itself or has none */
} builtin;

static const dc_value *apply_time(dc_reader *r, const call *c)
{
    return dc_keep_scalar(r, c->name, dc_expr_time(r->pool));
}

static const dc_value *apply_pi(dc_reader *r, const call *c)
{
    return dc_keep_scalar(r, c->name, dc_expr_pi(r->pool));
}

/* exp(A) is entrywise in MATLAB and the matrix exponential on paper, so only vectors are taken. */
static const dc_value *apply_function(dc_reader *r, const call *c)
{
    dc_function function = DC_EXP;
    while (!dc_token_is(c->name, dc_function_name(function)))
        function++;
    const dc_value *a = c->arguments[0];
    if (!dc_value_is_vector(a))
        return dc_refuse(r, c->name,
                         "%s takes a scalar or a vector, not a matrix; write out the "
                         "entries",
                         dc_function_name(function));
    dc_value *result = dc_value_new(a->rows, a->columns);
    for (slong k = 0; k < dc_value_size(a); k++) {
        const dc_expr *e = dc_checked_call(r, c->name, function, dc_value_item(a, k, r->pool));
        if (e == NULL)
            break;
        dc_value_put(result, k / a->columns, k % a->columns, e);
    }
    return dc_keep_value(r, c->name, result);
}

/* eye, zeros and ones. */
static const dc_value *apply_pattern(dc_reader *r, const call *c)
{
    slong rows = dc_require_size(r, c->name, c->arguments[0]);
    slong columns = rows < 0 ? -1 : dc_require_size(r, c->name, c->arguments[c->count - 1]);
    slong ones = dc_token_is(c->name, "ones") ? rows * columns : 0;
    if (columns < 0 || !dc_has_room(r, c->name, rows, columns, ones))
        return NULL;
    if (dc_token_is(c->name, "eye"))
        return dc_keep_value(r, c->name, dc_value_identity(rows, columns, r->pool));
    dc_value *result = dc_value_new(rows, columns);
    const dc_expr *one = dc_expr_si(r->pool, 1);
    for (slong k = 0; k < ones; k++)
        dc_value_put(result, k / columns, k % columns, one);
    return dc_keep_value(r, c->name, result);
}

/* diag(v), or diag(v, k) for the diagonal k places above the main one. */
static const dc_value *apply_diag(dc_reader *r, const call *c)
{
    const dc_value *v = c->arguments[0];
    if (!dc_value_is_vector(v))
        return dc_refuse(r, c->name, "diag takes a vector, as in diag([1 2 3])");
    slong offset = 0;
    bool below = false;
    if (c->count == 2) {
        const dc_value *k = c->arguments[1];
        below = k->count == 1 && fmpq_sgn(&k->entries[0].expr->number) < 0;
        offset = dc_require_size(r, c->name, below ? dc_op_negate(r, c->name, k) : k);
    }
    if (offset < 0)
        return NULL;
    dc_value *result = dc_value_new(dc_value_size(v) + offset, dc_value_size(v) + offset);
    for (slong k = 0; k < v->count; k++) {
        slong i = v->entries[k].row + v->entries[k].column;
        dc_value_put(result, below ? i + offset : i, below ? i : i + offset, v->entries[k].expr);
    }
    return dc_keep_value(r, c->name, result);
}

static const dc_value *apply_transpose(dc_reader *r, const call *c)
{
    const dc_value *a = c->arguments[0];
    dc_value *result = dc_value_new(a->columns, a->rows);
    for (slong k = 0; k < a->count; k++)
        dc_value_put(result, a->entries[k].column, a->entries[k].row, a->entries[k].expr);
    dc_value_settle(result, r->pool);
    return dc_keep_value(r, c->name, result);
}

static char *string_of(const dc_token *token)
{
    return dc_string_printf("%.*s", token->length - 2, token->start + 1);
}

static const dc_value *load(dc_reader *r, const dc_token *file, const dc_token *variable)
{
    const char *model = r->model->name, *slash = strrchr(model, '/');
    int folder = slash == NULL || file->start[1] == '/' ? 0 : (int)(slash + 1 - model);
    char *relative = string_of(file), *name = variable == NULL ? NULL : string_of(variable);
    char *path = dc_string_printf("%.*s%s", folder, model, relative);
    dc_value *matrix = NULL;
    if (name != NULL && !dc_has_extension(path, ".mat"))
        dc_reader_explain(r, DC_BAD_INPUT, variable,
                          "only a .mat file has variables; remove this name");
    else if ((r->status = dc_read_matrix(&matrix, path, name, r->pool, r->context)) != DC_OK &&
             strchr(dc_context_message(r->context), '\n') == NULL)
        /* A message without a source line of its own gets that of the load. */
        dc_reader_explain(r, r->status, file, "%s", dc_context_message(r->context));
    dc_string_free(relative);
    dc_string_free(name);
    dc_string_free(path);
    return matrix == NULL ? NULL : dc_keep_value(r, file, matrix);
}

static const dc_value *apply_load(dc_reader *r, const call *c)
{
    static const char usage[] = "load(\"E.mtx\") or load(\"model.mat\", \"E\")";
    if (r->model == NULL)
        return dc_refuse(r, c->name, "load can stand only in a model");
    if (!dc_expect(r, '(', usage) || !dc_expect(r, DC_TOKEN_STRING, usage))
        return NULL;
    const dc_token *file = r->at - 1, *variable = dc_accept(r, ',') ? r->at : NULL;
    if ((variable != NULL && !dc_expect(r, DC_TOKEN_STRING, usage)) || !dc_expect(r, ')', usage))
        return NULL;
    return load(r, file, variable);
}

static const builtin builtins[] = {
    {"t", apply_time, 0},
    {"pi", apply_pi, 0},
    {"\u03C0", apply_pi, 0},
    {"exp", apply_function, 1},
    {"log", apply_function, 1},
    {"sqrt", apply_function, 1},
    {"sin", apply_function, 1},
    {"cos", apply_function, 1},
    {"tan", apply_function, 1},
    {"sinh", apply_function, 1},
    {"cosh", apply_function, 1},
    {"step", apply_function, 1},
    {"eye", apply_pattern, 2},
    {"zeros", apply_pattern, 2},
    {"ones", apply_pattern, 2},
    {"diag", apply_diag, 2},
    {"transpose", apply_transpose, 1},
    {"load", apply_load, 0},
};

const char *dc_builtin_name(slong k)
{
    return k < DC_COUNT(builtins) ? builtins[k].name : NULL;
}

static bool parse_arguments(dc_reader *r, call *c, const builtin *b)
{
    if (!dc_accept(r, '('))
        return dc_reject(r, c->name,
                         "%s is a function; write %s(..), with the bracket right after "
                         "the name",
                         b->name, b->name);
    do {
        c->arguments[c->count] = dc_parse_expression(r);
        if (c->arguments[c->count++] == NULL)
            return false;
    } while (c->count < b->most && dc_accept(r, ','));
    return dc_expect(r, ')', b->most == 1 ? ") after the one argument" : ") after the arguments");
}

const dc_value *dc_parse_builtin(dc_reader *r)
{
    call c = {.name = r->at++};
    for (const builtin *b = builtins; b < builtins + DC_COUNT(builtins); b++)
        if (dc_token_is(c.name, b->name))
            return b->most == 0 || parse_arguments(r, &c, b) ? b->apply(r, &c) : NULL;
    dc_explain_undeclared(r, c.name);
    return NULL;
}
