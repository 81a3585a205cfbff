/* A .dae text, statement by statement. */
#include <string.h>
#include <strings.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/reader.h"

/* The first four declare names of the dc_name_kind with the same number. */
typedef enum {
    VAR,
    INPUT,
    OUTPUT,
    PARAM,
    TIME,
    INIT,
    HISTORY,
    EQUATION /* or an assignment, in matrix form */
} statement_kind;

static const char *const keywords[] = {"var",  "input", "output", "param",
                                       "time", "init",  "history"};

typedef struct {
    statement_kind kind;
    const dc_token *start;
    slong line;
} statement;

typedef struct {
    statement *items;
    slong count;
    bool matrix_form;
} outline;

static const dc_token *find_in_statement(const dc_token *token, int kind)
{
    while (token->kind != kind && token->kind != DC_TOKEN_END)
        token++;
    return token;
}

/* Keywords are not reserved: output = 2*input is an equation. */
static statement_kind classify(const dc_token *start)
{
    statement_kind kind = VAR;
    while (kind < EQUATION && !dc_token_is(start, keywords[kind]))
        kind++;
    if (kind == EQUATION || start[1].kind == DC_TOKEN_NAME)
        return kind;
    return find_in_statement(start, '=')->kind == '=' ? EQUATION : kind;
}

static bool find_statements(dc_reader *r, outline *o)
{
    const char *counted = r->file.source.text;
    slong line = 1;
    o->matrix_form = true;
    for (const dc_token *at = r->file.tokens; at < r->file.tokens + r->file.count; at++) {
        if (at->kind == DC_TOKEN_END)
            continue;
        for (; counted < at->start; counted++)
            line += *counted == '\n';
        statement s = {classify(at), at, line};
        /* The y = 0 of init x = 1; y = 0 must not pass for an equation. */
        if (s.kind == EQUATION && o->count > 0 && o->items[o->count - 1].kind != EQUATION &&
            *at[-1].start == ';')
            return dc_reject(r, at - 1,
                             "a ; ends the statement; separate its items with commas, "
                             "and put an equation on a line of its own");
        *dc_append(o->items, o->count) = s;
        o->matrix_form = o->matrix_form && s.kind != VAR;
        at = find_in_statement(at, DC_TOKEN_END);
    }
    return true;
}

/* Refuses a line that starts with two words, of which the first is neither keyword nor name. */
static bool check_keyword(dc_reader *r, const dc_token *word)
{
    if (word->kind != DC_TOKEN_NAME ||
        (word[1].kind != DC_TOKEN_NAME && word[1].kind != DC_TOKEN_NUMBER) ||
        dc_find_name(r, word->start, word->length) != NULL || word->length == 1)
        return true;
    dc_guess guess = {.word = word};
    for (slong k = 0; k < DC_COUNT(keywords); k++) {
        dc_guess_offer(&guess, keywords[k]);
        if (strncasecmp(word->start, keywords[k], strlen(keywords[k])) == 0)
            guess = (dc_guess){word, keywords[k], 0};
    }
    if (guess.best != NULL)
        return dc_reject(r, word, "'%.*s' is not a keyword; did you mean '%s'?", DC_SHOWN(word),
                         guess.best);
    return dc_reject(r, word,
                     "'%.*s' is not a keyword; start a line with var, param, input, output, "
                     "init, history or time, a comment with #, and write a product with *",
                     DC_SHOWN(word));
}

static bool note_assignment(dc_reader *r)
{
    const dc_token *name = r->at;
    if (name->kind == DC_TOKEN_NAME && (name[1].kind == '=' || name[1].kind == '('))
        return dc_note_declaration(r, DC_NAME_ASSIGNED);
    return dc_reject(r, name,
                     "a file without a var line holds assignments such as A = [..]; to "
                     "write equations, name their unknowns, as in: var x, y");
}

static bool note_names(dc_reader *r, const outline *o, const char *const *settings)
{
    for (const statement *s = o->items; s < o->items + o->count; s++) {
        r->at = s->start + 1;
        if (s->kind <= PARAM && !dc_note_declaration(r, (dc_name_kind)s->kind))
            return false;
    }
    for (const statement *s = o->items; s < o->items + o->count; s++)
        if (s->kind == EQUATION && !check_keyword(r, s->start))
            return false;
    for (const statement *s = o->items; s < o->items + o->count; s++) {
        r->at = s->start;
        if (s->kind == EQUATION && o->matrix_form && !note_assignment(r))
            return false;
    }
    if (o->matrix_form && !dc_note_matrix_form(r))
        return false;
    for (; settings != NULL && *settings != NULL; settings++)
        if (!dc_note_setting(r, *settings))
            return false;
    r->at = r->file.tokens;
    return true;
}

static const dc_value *parse_residual(dc_reader *r)
{
    const dc_token *start = r->at;
    const dc_value *left = dc_parse_expression(r);
    const dc_token *equals = r->at;
    if (left != NULL && equals->kind == DC_TOKEN_END)
        return dc_refuse(r, start,
                         "this equation has no =; add one, or end the line before it with "
                         "an operator to go on with that");
    if (left == NULL || !dc_expect(r, '=', "an operator or ="))
        return NULL;
    const dc_value *right = dc_parse_expression(r);
    if (right == NULL)
        return NULL;
    const dc_name *name = equals == start + 1 ? dc_find_name(r, start->start, start->length) : NULL;
    bool defines = name != NULL && right->count > 0 &&
                   !(dc_value_depends(right) & (DC_ON_UNKNOWN | DC_ON_INPUT));
    if (defines && (name->kind == DC_NAME_PARAMETER || name->kind == DC_NAME_INPUT))
        return dc_refuse(
            r, start,
            "%s is not an unknown; give its value where it is declared, as in: %s %s = ..",
            name->text, keywords[name->kind], name->text);
    return dc_op_add(r, (dc_summand[]){{NULL, left}, {equals, right}}, 2);
}

static bool parse_equation(dc_reader *r, slong line)
{
    const dc_token *start = r->at;
    const dc_value *residual = parse_residual(r);
    if (residual == NULL)
        return false;
    if (!dc_value_is_vector(residual))
        return dc_reject(r, start,
                         "the sides of an equation are scalars or vectors, but these are "
                         "%ld x %ld; multiply by the unknowns",
                         residual->rows, residual->columns);
    if (r->model->equation_count + dc_value_size(residual) > DC_MAX_SIZE) {
        dc_reader_explain(r, DC_LIMIT, start, "this passes the limit of %d equations", DC_MAX_SIZE);
        return false;
    }
    for (slong k = 0; k < dc_value_size(residual); k++)
        *dc_append(r->model->equations, r->model->equation_count) =
            (dc_equation){dc_value_item(residual, k, r->pool), line};
    return true;
}

/* Reads all statements of one kind. */
static bool parse_statements(dc_reader *r, const outline *o, statement_kind kind)
{
    dc_nodes given = {0};
    for (const statement *s = o->items; s < o->items + o->count && r->status == DC_OK; s++) {
        if (s->kind != kind)
            continue;
        r->at = s->start + (kind != EQUATION);
        bool read = kind == TIME      ? dc_parse_time(r)
                    : kind == INIT    ? dc_parse_init(r, &given)
                    : kind == HISTORY ? dc_parse_history(r, &given)
                                      : parse_equation(r, s->line);
        if (read)
            dc_expect(r, DC_TOKEN_END, "the end of the line, which holds one statement");
    }
    dc_nodes_clear(&given);
    return r->status == DC_OK;
}

static bool parse_model(dc_reader *r, outline *o, const char *const *settings)
{
    if (!find_statements(r, o))
        return false;
    if (o->count == 0)
        return dc_reject(r, r->at, "the model is empty; start with its unknowns, as in: var x, y");
    return note_names(r, o, settings) && dc_evaluate_names(r) &&
           (o->matrix_form ? dc_finish_matrix_form(r) : parse_statements(r, o, EQUATION)) &&
           parse_statements(r, o, TIME) && parse_statements(r, o, INIT) &&
           parse_statements(r, o, HISTORY);
}

dc_status dc_finish_model(dc_model **model, dc_status status, dc_context *context)
{
    if (status == DC_OK)
        status = dc_model_lower(*model, context);
    if (status != DC_OK) {
        dc_model_free(*model);
        *model = NULL;
    }
    return status;
}

dc_status dc_model_parse(dc_model **model, const char *name, const char *text, size_t size,
                         const char *const *settings, dc_context *context)
{
    *model = dc_model_new(name);
    dc_reader r;
    outline o = {0};
    dc_reader_init(&r, (*model)->pool, name, text, size, context);
    r.model = *model;
    if (r.status == DC_OK)
        parse_model(&r, &o, settings);
    flint_free(o.items);
    dc_reader_clear(&r);
    return dc_finish_model(model, r.status, context);
}
