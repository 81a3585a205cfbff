#include "read/tokens.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/number.h"

typedef struct {
    dc_script *script;
    dc_context *context;
    const char *at;
    const char *open[DC_MAX_NESTING]; /* the brackets not yet closed */
    int depth;
} lexer;

#define refuse(l, ...) dc_source_fail((l)->context, DC_BAD_INPUT, &(l)->script->source, __VA_ARGS__)

static bool is_among(int kind, const char *characters)
{
    return kind > 0 && kind < 128 && strchr(characters, kind) != NULL;
}

/* Latin, Greek and Cyrillic letters, and subscripts. */
static bool is_letter(unsigned code)
{
    if (code < 0x80)
        return code == '_' || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
    return (code >= 0xC0 && code <= 0x24F) || (code >= 0x386 && code <= 0x481) ||
           (code >= 0x2080 && code <= 0x2089);
}

static const char *name_end(const char *text)
{
    for (const char *next = text; *text != '\0'; text = next)
        if (!is_letter(dc_next_character(&next)) && !dc_is_digit(*text))
            break;
    return text;
}

static int last_kind(const lexer *l)
{
    return l->script->count == 0 ? DC_TOKEN_END : l->script->tokens[l->script->count - 1].kind;
}

static bool after_operand(const lexer *l)
{
    return last_kind(l) > DC_TOKEN_END || is_among(last_kind(l), ")]'");
}

static bool in_matrix(const lexer *l)
{
    return l->depth > 0 && *l->open[l->depth - 1] == '[';
}

static dc_status emit(lexer *l, int kind, const char *end)
{
    *dc_append(l->script->tokens, l->script->count) = (dc_token){l->at, (int)(end - l->at), kind};
    l->at = end;
    return DC_OK;
}

static bool is_alone_on_line(const lexer *l, const char *at, const char *mark)
{
    if (strncmp(at, mark, strlen(mark)) != 0)
        return false;
    const char *after = at + strlen(mark);
    after += strspn(after, " \t");
    while (at > l->script->source.text && is_among(at[-1], " \t"))
        at--;
    return (at == l->script->source.text || at[-1] == '\n') && (*after == '\n' || *after == '\0');
}

/* Skips to the end of the line, or of MATLAB's block comment from %{ to %}. */
static dc_status skip_comment(lexer *l)
{
    const char *start = l->at;
    for (slong depth = 0;; l->at += 1 + strspn(l->at + 1, " \t")) {
        depth += is_alone_on_line(l, l->at, "%{") - is_alone_on_line(l, l->at, "%}");
        l->at += strcspn(l->at, "\n");
        if (depth <= 0)
            return DC_OK;
        if (*l->at == '\0')
            return refuse(l, start, "this block comment is never closed; end it with a line %%}");
    }
}

static dc_status read_line_break(lexer *l)
{
    if (is_among(last_kind(l), "+-*/^=") || (last_kind(l) == ',' && !in_matrix(l)) ||
        (l->depth > 0 && !in_matrix(l))) {
        l->at++;
        return DC_OK;
    }
    return emit(l, in_matrix(l) ? ';' : DC_TOKEN_END, l->at + 1);
}

static dc_status read_number(lexer *l, const char *end)
{
    const char *unit = name_end(end);
    int length = (int)FLINT_MIN(end - l->at, 40), unit_length = (int)FLINT_MIN(unit - end, 40);
    if (unit_length == 1 && is_among(*end, "ij"))
        return refuse(l, l->at, "complex numbers are not supported; if %c is a name, write %.*s*%c",
                      *end, length, l->at, *end);
    if (unit_length > 0)
        return refuse(l, end, "an operator is missing; for a product, write %.*s*%.*s", length,
                      l->at, unit_length, end);
    if (*end == '.' && dc_is_digit(end[1]))
        return refuse(l, end, "a number has at most one decimal point, and none in its exponent");
    return emit(l, DC_TOKEN_NUMBER, end);
}

static dc_status read_string(lexer *l)
{
    const char *end = l->at + 1 + strcspn(l->at + 1, *l->at == '"' ? "\"\n" : "'\n");
    if (*end == *l->at && !after_operand(l))
        return emit(l, DC_TOKEN_STRING, end + 1);
    if (after_operand(l))
        return refuse(l, l->at,
                      "a quotation mark cannot stand here; a second derivative has two "
                      "primes, as in x''");
    return refuse(l, l->at, "this quotation mark is never closed");
}

static dc_status read_bracket(lexer *l)
{
    char c = *l->at;
    if (is_among(c, "([")) {
        if (l->depth == DC_MAX_NESTING)
            return dc_source_fail(l->context, DC_LIMIT, &l->script->source, l->at,
                                  "brackets are nested past the limit of %d", DC_MAX_NESTING);
        l->open[l->depth++] = l->at;
    } else if (l->depth == 0) {
        return refuse(l, l->at, "this %c closes nothing; remove it, or open it", c);
    } else if (in_matrix(l) != (c == ']')) {
        return refuse(l, l->open[l->depth - 1], "this %c is closed by a %c; add the missing %c",
                      *l->open[l->depth - 1], c, in_matrix(l) ? ']' : ')');
    } else {
        l->depth--;
    }
    return emit(l, c, l->at + 1);
}

/* The mend for a sign of another language that the text starts with, or null. */
static const char *foreign_sign(const char *text)
{
    static const struct {
        const char *sign, *mend;
    } signs[] = {
        {"==", "write an equation with a single ="},
        {":=", "write a single ="},
        {"//", "start a comment with # or %"},
        {"/*", "start a comment with # or %"},
        {".'", "write transpose(..)"},
        {".*", "there are no entrywise operators, so write diag(a)*b"},
        {"./", "there are no entrywise operators, so write out the entries"},
        {".^", "there are no entrywise operators, so write out the entries"},
        {"..", "separate two ends with a comma"},
        {":", "there are no ranges, so list the values with commas"},
        {"{", "group with ( and )"},
        {"`", "write a derivative with the prime '"},
        {"\u00B2", "write ^2"},
        {"\u00B3", "write ^3"},
        {"\u221A", "write sqrt(..)"},
        {"\u0307", "write a derivative with a prime, as in x'"},
        {"\u1E8B", "write x'"},
        {"\u1E8F", "write y'"},
        {"<", "write a switch with step(..)"},
        {">", "write a switch with step(..)"},
    };
    for (slong k = 0; k < DC_COUNT(signs); k++)
        if (*text == *signs[k].sign && strncmp(text, signs[k].sign, strlen(signs[k].sign)) == 0)
            return signs[k].mend;
    return NULL;
}

static dc_status read_sign(lexer *l)
{
    const char *mend = foreign_sign(l->at), *end = l->at;
    unsigned code = dc_next_character(&end);
    if (mend != NULL)
        return refuse(l, l->at, "this sign is not part of the language; %s", mend);
    if (code == '*' && *end == '*')
        return emit(l, '^', end + 1);
    if (code == ';' && l->depth == 0)
        return emit(l, DC_TOKEN_END, end);
    if (!is_among((int)code, "+-*/^'=,;"))
        return refuse(l, l->at,
                      "the character %.*s (U+%04X) is not part of the language; remove it",
                      (int)(end - l->at), l->at, code);
    return emit(l, (int)code, end);
}

/* MATLAB's rule: after a space, [1 -1] and [a (b)] start a new entry, and [1 - 1] does not. */
static bool starts_entry(const char *text)
{
    if (is_among(*text, "+-"))
        return !is_among(text[1], " \t\n") && strncmp(text + 1, "...", 3) != 0;
    return is_among(*text, "([") || name_end(text) > text || dc_numeral_end(text, '.') > text;
}

static dc_status read_token(lexer *l)
{
    const char *before = l->at;
    for (l->at += strspn(l->at, " \t"); strncmp(l->at, "...", 3) == 0;) {
        l->at += 3 + strspn(l->at + 3, " \t");
        if (*l->at != '\0' && !is_among(*l->at, "\n#%"))
            return refuse(l, l->at, "... goes on with the next line, so it must end this one");
        l->at += strcspn(l->at, "\n");
        l->at += *l->at == '\n';
        l->at += strspn(l->at, " \t");
    }
    if (l->at > before && in_matrix(l) && after_operand(l) && starts_entry(l->at))
        emit(l, ',', l->at);

    char c = *l->at;
    if (c == '\0')
        return DC_OK;
    if (c == '#' || c == '%' || strncmp(l->at, "```", 3) == 0)
        return skip_comment(l);
    if (c == '\n')
        return read_line_break(l);
    if (dc_numeral_end(l->at, '.') > l->at)
        return read_number(l, dc_numeral_end(l->at, '.'));
    if (name_end(l->at) > l->at)
        return emit(l, DC_TOKEN_NAME, name_end(l->at));
    if (c == '"' || (c == '\'' && !after_operand(l)))
        return read_string(l);
    return is_among(c, "()[]") ? read_bracket(l) : read_sign(l);
}

dc_status dc_script_init(dc_script *script, const char *name, const char *bytes, size_t size,
                         dc_context *context)
{
    *script = (dc_script){0};
    if (size > DC_MAX_FILE_BYTES)
        return dc_fail(context, DC_LIMIT, "%s: the text passes the limit of %d bytes", name,
                       DC_MAX_FILE_BYTES);
    dc_status status = dc_source_init(&script->source, name, bytes, size, context);
    lexer l = {.script = script, .context = context, .at = script->source.text};
    while (status == DC_OK && *l.at != '\0')
        status = read_token(&l);
    if (status != DC_OK)
        return status;
    if (l.depth > 0)
        return refuse(&l, l.open[l.depth - 1], "this %c is never closed; add the missing %c",
                      *l.open[l.depth - 1], in_matrix(&l) ? ']' : ')');
    if (script->count > 0)
        l.at = script->tokens[script->count - 1].start + script->tokens[script->count - 1].length;
    return emit(&l, DC_TOKEN_END, l.at);
}

void dc_script_clear(dc_script *script)
{
    dc_source_clear(&script->source);
    flint_free(script->tokens);
    *script = (dc_script){0};
}

bool dc_token_is(const dc_token *token, const char *name)
{
    return token->kind == DC_TOKEN_NAME && strncmp(token->start, name, token->length) == 0 &&
           name[token->length] == '\0';
}
