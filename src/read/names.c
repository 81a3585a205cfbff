/* Finding declared names, and guessing at mistyped ones. */
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "read/number.h"
#include "read/reader.h"

enum {
    INDEX_DIGITS = 7,
    LONGEST_GUESS = 40
};

static slong *find_slot(const dc_reader *r, const char *text, slong length)
{
    ulong hash = 0;
    for (slong i = 0; i < length; i++)
        hash = (hash + (unsigned char)text[i]) * UWORD(0x9E3779B97F4A7C15);
    for (hash >>= 32;; hash++) {
        slong *slot = &r->slots[hash & (r->slot_count - 1)];
        const char *held = *slot == 0 ? NULL : r->names[*slot - 1].text;
        if (held == NULL || (strncmp(held, text, length) == 0 && held[length] == '\0'))
            return slot;
    }
}

dc_name *dc_find_name(const dc_reader *r, const char *text, slong length)
{
    slong slot = r->name_count == 0 ? 0 : *find_slot(r, text, length);
    return slot == 0 ? NULL : &r->names[slot - 1];
}

dc_name *dc_add_name(dc_reader *r, const char *text, slong length, dc_name_kind kind)
{
    if (2 * r->name_count >= r->slot_count) {
        flint_free(r->slots);
        r->slot_count = FLINT_MAX(2 * r->slot_count, 16);
        r->slots = dc_new(slong, r->slot_count);
        for (slong i = 0; i < r->name_count; i++)
            *find_slot(r, r->names[i].text, (slong)strlen(r->names[i].text)) = i + 1;
    }
    dc_name *name = dc_append(r->names, r->name_count);
    *name = (dc_name){.text = dc_string_printf("%.*s", (int)length, text), .kind = kind};
    *find_slot(r, text, length) = r->name_count;
    return name;
}

const dc_name *dc_find_owner(dc_reader *r, slong *position, const char *text, slong length)
{
    slong index = 0, place = 1;
    for (slong stem = length - 1; stem > 0 && stem >= length - INDEX_DIGITS; stem--, place *= 10) {
        if (!dc_is_digit(text[stem]))
            break;
        index += (text[stem] - '0') * place;
        dc_name *owner = text[stem] == '0' ? NULL : dc_find_name(r, text, stem);
        if (owner == NULL || owner->kind > DC_NAME_OUTPUT || owner->evaluating)
            continue;
        if (dc_name_value(r, owner) == NULL)
            break;
        if (owner->numbered && index <= dc_value_size(owner->value)) {
            *position = index - 1;
            return owner;
        }
    }
    return NULL;
}

const dc_value *dc_look_up(dc_reader *r, dc_name_kind *kind, const dc_token *token)
{
    dc_name *name = dc_find_name(r, token->start, token->length);
    if (name != NULL && name->evaluating)
        return dc_refuse(r, token, "%s is defined in terms of itself; break the circle",
                         name->text);
    if (name != NULL) {
        *kind = name->kind;
        return dc_name_value(r, name);
    }
    slong position;
    const dc_name *owner = dc_find_owner(r, &position, token->start, token->length);
    if (owner == NULL)
        return NULL;
    *kind = owner->kind;
    return dc_keep_scalar(r, token, dc_value_item(owner->value, position, r->pool));
}

/* The edits (insert, delete, replace, swap neighbours) between two words, ignoring case. */
static slong edit_distance(const char *a, slong m, const char *b, slong n)
{
    slong d[LONGEST_GUESS + 1][LONGEST_GUESS + 1];
    for (slong i = 0; i <= m; i++) {
        for (slong j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            d[i][j] = FLINT_MIN(d[i - 1][j], d[i][j - 1]) + 1;
            slong replaced = d[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
            d[i][j] = FLINT_MIN(d[i][j], replaced);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = FLINT_MIN(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

void dc_guess_offer(dc_guess *guess, const char *candidate)
{
    slong m = guess->word->length, n = (slong)strlen(candidate), longer = FLINT_MAX(m, n);
    if (longer > LONGEST_GUESS)
        return;
    slong distance = edit_distance(guess->word->start, m, candidate, n);
    if (3 * distance <= longer + 1 && (guess->best == NULL || distance < guess->distance)) {
        guess->best = candidate;
        guess->distance = distance;
    }
}

/* The mend for a name that other languages know, or null. */
static const char *foreign_name(const dc_token *token)
{
    static const struct {
        const char *names, *mend;
    } known[] = {
        {" nan NaN NAN inf Inf INF Infinity ", "every number must be finite"},
        {" i j ", "complex numbers are not supported; if it is a name, declare it"},
        {" e ", "for Euler's number write exp(1), and for its powers exp(..)"},
        {" ln ", "the natural logarithm is log"},
        {" heaviside Heaviside ", "the unit step is step"},
        {" der diff ddt d dt ", "write a derivative with a prime, as in x'"},
        {" I speye ", "the identity matrix is eye(n)"},
        {" inv ", "there is no inverse; keep the matrix on the left side, as in M*x' = f"},
        {" tanh ", "write sinh(..)/cosh(..)"},
        {" abs sign min max ", "write a switch in t with step(..)"},
        {" var param input output init history ",
         "a keyword starts a statement, so the line before must not end with an operator or a "
         "comma"},
        {" time ", "time is t, and the span is written: time 0, 10"},
    };
    char word[LONGEST_GUESS];
    snprintf(word, sizeof word, " %.*s ", DC_SHOWN(token));
    for (slong k = 0; k < DC_COUNT(known); k++)
        if (strstr(known[k].names, word) != NULL)
            return known[k].mend;
    return NULL;
}

static void add_mend(dc_text *mend, const dc_reader *r, const dc_token *token)
{
    slong stem = token->length;
    while (dc_is_digit(token->start[stem - 1]))
        stem--;
    const dc_name *vector = dc_find_name(r, token->start, stem);
    const dc_name *derived =
        *token->start == 'd' ? dc_find_name(r, token->start + 1, token->length - 1) : NULL;
    bool assigned =
        token[1].kind == '=' && (token == r->script->tokens || token[-1].kind == DC_TOKEN_END);

    dc_guess guess = {.word = token};
    for (slong k = 0; k < r->name_count; k++)
        dc_guess_offer(&guess, r->names[k].text);
    for (slong k = 0; dc_builtin_name(k) != NULL; k++)
        dc_guess_offer(&guess, dc_builtin_name(k));

    if (vector != NULL && vector->numbered && vector->value != NULL)
        dc_text_printf(mend, "the entries of %s are %s1 to %s%ld", vector->text, vector->text,
                       vector->text, dc_value_size(vector->value));
    else if (derived != NULL && derived->kind == DC_NAME_UNKNOWN)
        dc_text_printf(mend, "write the derivative of %s as %s'", derived->text, derived->text);
    else if (foreign_name(token) != NULL && (guess.best == NULL || guess.distance > 0))
        dc_text_add(mend, foreign_name(token));
    else if (r->model != NULL && assigned && (guess.best == NULL || token->length < 3))
        dc_text_printf(mend, "to name a value write: param %.*s = .., or declare it with var",
                       DC_SHOWN(token));
    else if (guess.best != NULL)
        dc_text_printf(mend, "did you mean '%s'?", guess.best);
    else
        dc_text_add(mend, r->model != NULL
                              ? "declare it with var, param or input"
                              : "only numbers, t and the built-in names can stand here");
}

void dc_explain_undeclared(dc_reader *r, const dc_token *token)
{
    dc_text mend = {0};
    add_mend(&mend, r, token);
    dc_reader_explain(r, DC_BAD_INPUT, token, "'%.*s' is not declared; %s", DC_SHOWN(token),
                      dc_text_view(&mend));
    dc_text_clear(&mend);
}
