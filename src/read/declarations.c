/* var, input, output and param lines, the assignments of matrix form, and settings. */
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/reader.h"

static const char *const kind_names[] = {"an unknown", "an input", "an output", "a parameter",
                                         "an assigned name"};

/* Moves to the comma or the end of the statement that follows an item. */
static void skip_item(dc_reader *r)
{
    for (int depth = 0; r->at->kind != DC_TOKEN_END && (depth > 0 || r->at->kind != ','); r->at++)
        depth +=
            (r->at->kind == '(' || r->at->kind == '[') - (r->at->kind == ')' || r->at->kind == ']');
}

bool dc_note_declaration(dc_reader *r, dc_name_kind kind)
{
    if (kind == DC_NAME_UNKNOWN && r->at->kind == DC_TOKEN_END)
        return true;
    do {
        const dc_token *token = r->at;
        if (!dc_expect(r, DC_TOKEN_NAME, "a name"))
            return false;
        if (dc_token_is(token, "t"))
            return dc_reject(r, token,
                             "t is the time, and cannot be declared; choose another name");
        const dc_name *earlier = dc_find_name(r, token->start, token->length);
        if (earlier != NULL && token[1].kind == '(' && token[2].kind == DC_TOKEN_NUMBER)
            return dc_reject(r, token + 1, "there is no indexing; give the whole value at once");
        if (earlier != NULL)
            return dc_reject(r, token,
                             "%s is already %s; a name is defined once, so rename or "
                             "remove one of them",
                             earlier->text, kind_names[earlier->kind]);
        dc_add_name(r, token->start, token->length, kind)->token = token;
        skip_item(r);
    } while (dc_accept(r, ','));
    return true;
}

static dc_name *find_parameter(dc_reader *r)
{
    const dc_token *token = r->at;
    if (!dc_expect(r, DC_TOKEN_NAME, "name=value") || !dc_expect(r, '=', "name=value"))
        return NULL;
    dc_name *name = dc_find_name(r, token->start, token->length);
    if (name != NULL && name->kind < DC_NAME_PARAMETER)
        return dc_refuse(r, token, "%s is %s, and only a parameter can be set", name->text,
                         kind_names[name->kind]);
    if (name != NULL)
        return name;
    dc_guess guess = {.word = token};
    for (slong k = 0; k < r->name_count; k++)
        if (r->names[k].kind >= DC_NAME_PARAMETER)
            dc_guess_offer(&guess, r->names[k].text);
    if (guess.best != NULL)
        return dc_refuse(r, token, "%s has no parameter '%.*s'; did you mean '%s'?", r->model->name,
                         DC_SHOWN(token), guess.best);
    return dc_refuse(r, token, "%s has no parameter '%.*s'; only a name of a param line can be set",
                     r->model->name, DC_SHOWN(token));
}

bool dc_note_setting(dc_reader *r, const char *setting)
{
    dc_script script;
    r->status = dc_script_init(&script, "--set", setting, strlen(setting), r->context);
    r->script = &script;
    r->at = script.tokens;
    dc_name *name = r->status == DC_OK ? find_parameter(r) : NULL;
    r->script = &r->file;
    dc_script_clear(name != NULL ? &name->setting : &script);
    if (name != NULL)
        name->setting = script;
    return name != NULL;
}

static const dc_value *declare_symbols(dc_reader *r, const dc_name *name, slong size)
{
    dc_dependence role = name->kind == DC_NAME_UNKNOWN ? DC_ON_UNKNOWN
                         : name->kind == DC_NAME_INPUT ? DC_ON_INPUT
                                                       : DC_ON_PARAMETER;
    if (!name->numbered) {
        slong symbol = dc_pool_declare(r->pool, name->text, role);
        return dc_keep_scalar(r, r->at, dc_expr_symbol(r->pool, symbol, 0, NULL));
    }
    if (dc_pool_symbols(r->pool) + size > DC_MAX_SIZE)
        return dc_stop(r, DC_LIMIT, r->at, "this passes the limit of %d unknowns and inputs",
                       DC_MAX_SIZE);
    return dc_keep_value(r, r->at, dc_value_declare(name->text, size, role, r->pool));
}

static const dc_value *parse_interval_parameter(dc_reader *r, const dc_name *name)
{
    const dc_token *at = r->at;
    const dc_value *ends[2];
    if (!dc_parse_interval(r, ends, 0))
        return NULL;
    const dc_expr *lower = dc_require_scalar(r, at, ends[0], "an end of a parameter's interval");
    const dc_expr *upper = dc_require_scalar(r, at, ends[1], "an end of a parameter's interval");
    if (lower == NULL || upper == NULL || !dc_order_ends(r, at, lower, &upper))
        return NULL;
    if (lower == upper)
        return ends[0];
    *dc_append(r->model->intervals, r->model->interval_count) =
        (dc_range){dc_pool_symbols(r->pool), 0, lower, upper};
    return declare_symbols(r, name, 1);
}

static const dc_value *parse_definition(dc_reader *r, dc_name *name, slong size)
{
    const dc_token *at = r->at;
    const dc_value *value = dc_parse_expression(r);
    bool any = name->kind == DC_NAME_OUTPUT || name->kind == DC_NAME_ASSIGNED;
    if (!dc_require_free(r, at, value, any ? ~0u : ~(unsigned)DC_ON_UNKNOWN,
                         kind_names[name->kind]))
        return NULL;
    if (name->kind <= DC_NAME_OUTPUT && !dc_value_is_vector(value))
        return dc_refuse(r, at,
                         "%s is a scalar or a vector, but this is %ld x %ld; name a matrix "
                         "with param",
                         kind_names[name->kind], value->rows, value->columns);
    if (name->numbered && dc_value_size(value) != size)
        return dc_refuse(r, at, "%s is declared with length %ld, but this has length %ld",
                         name->text, size, dc_value_size(value));
    name->numbered = name->numbered || (name->kind <= DC_NAME_OUTPUT && !dc_value_is_scalar(value));
    return value;
}

/* What follows the name: an optional (t) and [size], then = value, in [a, b] or nothing. */
static const dc_value *parse_item(dc_reader *r, dc_name *name)
{
    if (r->at->kind == '(' && dc_token_is(r->at + 1, "t") && r->at[2].kind == ')')
        r->at += 3;
    if (r->at->kind == '(')
        return dc_refuse(r, r->at, "%s",
                         name->kind <= DC_NAME_OUTPUT
                             ? "only (t) can follow the name; declare a vector as x[3]"
                             : "there is no indexing; give the whole value at once");
    slong size = 1;
    if (name->kind <= DC_NAME_OUTPUT && dc_accept(r, '[')) {
        const dc_token *at = r->at;
        size = dc_require_size(r, at, dc_parse_expression(r));
        name->numbered = true;
        if (size < 0 || !dc_expect(r, ']', "] after the length of the vector"))
            return NULL;
    }
    if (name->kind == DC_NAME_UNKNOWN && r->at->kind == '=')
        return dc_refuse(r, r->at,
                         "a var line only names the unknowns; give an initial value on a "
                         "line of its own: init %s = ..",
                         name->text);
    if (dc_accept(r, '='))
        return parse_definition(r, name, size);
    if (name->kind == DC_NAME_PARAMETER && dc_token_is(r->at, "in")) {
        r->at++;
        return parse_interval_parameter(r, name);
    }
    if (name->kind == DC_NAME_OUTPUT || name->kind == DC_NAME_ASSIGNED) {
        dc_expect(r, '=', "= and a value");
        return NULL;
    }
    return declare_symbols(r, name, size);
}

static const dc_value *parse_declared(dc_reader *r, dc_name *name)
{
    bool set = name->setting.count > 0;
    r->script = set ? &name->setting : &r->file;
    r->at = (set ? name->setting.tokens : name->token) + 1;
    const dc_value *value = parse_item(r, name);
    if (value != NULL && !set && r->at->kind != ',')
        dc_expect(r, DC_TOKEN_END, "a comma or the end of the line");
    while (r->status == DC_OK && set && r->at < name->setting.tokens + name->setting.count)
        dc_expect(r, DC_TOKEN_END, "one name=value for each --set");
    return r->status == DC_OK ? value : NULL;
}

/* The x of matrix form has an entry for each column of A. */
static const dc_value *declare_implied(dc_reader *r, dc_name *x)
{
    dc_name *a = dc_find_name(r, "A", 1);
    if (a->evaluating)
        return dc_refuse(r, r->at, "A cannot depend on the unknowns; move this term into f");
    x->numbered = true;
    x->evaluating = false;
    return dc_name_value(r, a) == NULL ? NULL : declare_symbols(r, x, a->value->columns);
}

const dc_value *dc_name_value(dc_reader *r, dc_name *name)
{
    if (name->value != NULL)
        return name->value;
    const dc_script *script = r->script;
    const dc_token *at = r->at;
    slong signals = r->signals;
    name->evaluating = true;
    name->value = name->token != NULL ? parse_declared(r, name) : declare_implied(r, name);
    name->evaluating = false;
    r->script = script;
    r->at = at;
    r->signals = signals;
    return name->value;
}

/* Refuses a name that also stands for an entry of a vector, unless both mean the same and only one
   is reported, as in input u1, u2, u = [u1; u2]. */
static bool check_distinct(dc_reader *r, const dc_name *name)
{
    slong length = (slong)strlen(name->text), position;
    const dc_name *owner = dc_find_owner(r, &position, name->text, length);
    if (owner == NULL)
        return true;
    /* The entries x11, x12, .. of a vector x1 are also entries of x, if that is long enough. */
    bool clash = !name->numbered || 10 * (position + 1) < dc_value_size(owner->value);
    if (!name->numbered && owner->kind == DC_NAME_INPUT && dc_value_is_scalar(name->value))
        clash = dc_value_item(name->value, 0, r->pool) !=
                dc_value_item(owner->value, position, r->pool);
    return !clash || dc_reject(r, name->token,
                               "%s clashes with the entries %s1, %s2, .. of the "
                               "vector %s; rename one of them",
                               name->text, owner->text, owner->text, owner->text);
}

static bool add_outputs(dc_reader *r, const dc_name *name)
{
    if (r->model->output_count + dc_value_size(name->value) > DC_MAX_SIZE) {
        dc_reader_explain(r, DC_LIMIT, name->token, "this passes the limit of %d outputs",
                          DC_MAX_SIZE);
        return false;
    }
    for (slong k = 0; k < dc_value_size(name->value); k++) {
        char *text = name->numbered ? dc_string_printf("%s%ld", name->text, k + 1)
                                    : dc_string_copy(name->text);
        *dc_append(r->model->outputs, r->model->output_count) =
            (dc_output){text, dc_value_item(name->value, k, r->pool)};
    }
    return true;
}

bool dc_evaluate_names(dc_reader *r)
{
    /* The unknowns go first, so that their symbols are in the order of the columns. */
    for (slong k = 0; k < r->name_count; k++)
        if (r->names[k].kind == DC_NAME_UNKNOWN && r->names[k].token != NULL &&
            dc_name_value(r, &r->names[k]) == NULL)
            return false;
    for (slong k = 0; k < r->name_count; k++)
        if (dc_name_value(r, &r->names[k]) == NULL)
            return false;
    for (slong k = 0; k < r->name_count; k++) {
        if (!check_distinct(r, &r->names[k]))
            return false;
        if (r->names[k].kind == DC_NAME_OUTPUT && !add_outputs(r, &r->names[k]))
            return false;
    }
    return true;
}
