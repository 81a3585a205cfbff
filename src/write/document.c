#include "write/document.h"

#include <ctype.h>
#include <string.h>

#include "base/decimal.h"
#include "base/memory.h"
#include "write/latex.h"

enum {
    LINE_WIDTH = 80,
    INDENT = 4,
    SMALL_DENOMINATOR = 100, /* below it, 1/4 reads better than 0.25 */
    LONG_NUMBER_BITS = 133,  /* 40 digits */
    ROUNDED_DIGITS = 5
};

/* Stands for $ in a line for the terminal, until that is wrapped. */
static const char math_mark = '\x01';

void dc_document_begin(dc_document *d, dc_format format, const char *title, const char *subject)
{
    *d = (dc_document){.latex = format == DC_FORMAT_LATEX};
    if (d->latex)
        dc_latex_begin(&d->text);
    dc_say(d, "%s of ", title);
    dc_say_plain(d, subject);
    const char *line = dc_text_view(&d->line);
    dc_text_printf(&d->text, d->latex ? "{\\Large %s\\par}\\medskip\n" : "%s\n", line);
    if (!d->latex) {
        dc_text_repeat(&d->text, "=", FLINT_MIN(dc_string_width(line), LINE_WIDTH));
        dc_text_add(&d->text, "\n");
    }
    dc_text_clear(&d->line);
}

char *dc_document_finish(dc_document *d)
{
    if (d->rounded) {
        dc_say(d, "A number marked with ${\\sim}$ is rounded, since it is long; ");
        dc_say_plain(d, "--json");
        dc_paragraph(d, " gives the matrices exactly.");
    }
    if (d->latex)
        dc_latex_end(&d->text);
    return dc_text_take(&d->text);
}

/* Appends what a command stands for, by default its name, and returns the markup after it. */
static const char *simplify_command(dc_text *text, const char *name)
{
    static const char *const words[][2] = {
        {"times", "x"}, {"ge", ">="},    {"sim", "~"},         {"cdot", "."},
        {"dots", ".."}, {"qquad", "  "}, {"operatorname", ""}, {"allowbreak", ""},
    };
    size_t size = 0;
    while (isalpha((unsigned char)name[size]))
        size++;
    if (size == 0) {
        dc_text_bytes(text, *name == ',' ? " " : name, 1);
        return name + 1;
    }
    for (slong i = 0; i < DC_COUNT(words); i++) {
        if (strlen(words[i][0]) == size && strncmp(words[i][0], name, size) == 0) {
            dc_text_add(text, words[i][1]);
            return name + size;
        }
    }
    dc_text_bytes(text, name, size);
    return name + size;
}

/* Braces vanish, except that a subscript such as _{k+1} becomes _(k+1). */
static void simplify(dc_text *text, const char *markup)
{
    bool bracketed = false;
    for (const char *s = markup; *s != '\0';) {
        char c = *s++;
        if (c == '\\') {
            s = simplify_command(text, s);
        } else if (c == '{' && s - markup > 1 && strchr("_^", s[-2]) != NULL && *s != '(') {
            bracketed = strcspn(s + 1, "+-=") < strcspn(s + 1, "}");
            dc_text_add(text, bracketed ? "(" : "");
        } else if (c == '}') {
            dc_text_add(text, bracketed ? ")" : "");
            bracketed = false;
        } else if (c != '{' && !(c == '^' && *s == '*')) {
            dc_text_bytes(text, c == '$' ? &math_mark : &c, 1);
        }
    }
}

void dc_say(dc_document *d, const char *markup, ...)
{
    dc_text filled = {0};
    va_list arguments;
    va_start(arguments, markup);
    dc_text_vprintf(&filled, markup, arguments);
    va_end(arguments);
    (d->latex ? dc_text_add : simplify)(&d->line, dc_text_view(&filled));
    dc_text_clear(&filled);
}

void dc_say_plain(dc_document *d, const char *string)
{
    (d->latex ? dc_latex_escape : dc_text_add)(&d->line, string);
}

void dc_say_numerals(dc_document *d, const char *plain)
{
    (d->latex ? dc_latex_numerals : dc_text_add)(&d->line, plain);
}

void dc_say_name(dc_document *d, const char *name, slong order)
{
    if (d->latex) {
        dc_latex_name(&d->line, name, order);
    } else {
        dc_text_add(&d->line, name);
        dc_text_repeat(&d->line, "'", order);
    }
}

bool dc_is_long_number(const fmpq_t x)
{
    return fmpz_bits(fmpq_numref(x)) + fmpz_bits(fmpq_denref(x)) > LONG_NUMBER_BITS;
}

void dc_say_number(dc_document *d, const fmpq_t x)
{
    dc_text plain = {0};
    if (dc_is_long_number(x)) {
        arb_t ball;
        arb_init(ball);
        arb_set_fmpq(ball, x, FLINT_BITS);
        dc_text_ball(&plain, ball, ROUNDED_DIGITS);
        arb_clear(ball);
        d->rounded = true;
    } else if (fmpz_cmp_ui(fmpq_denref(x), SMALL_DENOMINATOR) < 0 && !fmpz_is_one(fmpq_denref(x))) {
        dc_text_fmpq(&plain, x);
    } else {
        dc_text_number(&plain, x);
    }
    dc_say(d, "%s", dc_is_long_number(x) ? "{\\sim}{" : "");
    dc_say_numerals(d, dc_text_view(&plain));
    dc_say(d, "%s", dc_is_long_number(x) ? "}" : "");
    dc_text_clear(&plain);
}

void dc_say_coefficient(dc_document *d, const fmpq_t c, bool first, bool constant)
{
    if (first)
        dc_text_add(&d->line, fmpq_sgn(c) < 0 ? "-" : "");
    else
        dc_text_add(&d->line, fmpq_sgn(c) < 0 ? " - " : " + ");
    fmpq_t size;
    fmpq_init(size);
    fmpq_abs(size, c);
    if (constant || !fmpq_is_one(size))
        dc_say_number(d, size);
    if (!constant && !fmpq_is_one(size))
        dc_text_add(&d->line, d->latex ? "\\," : "*");
    fmpq_clear(size);
}

void dc_say_expr(dc_document *d, const dc_pool *pool, const dc_expr *e, bool first)
{
    if (!first && dc_expr_is_zero(e))
        return;
    if (d->latex)
        dc_latex_expr(&d->line, pool, e, first);
    else
        dc_text_term(&d->line, pool, e, NULL, first);
}

void dc_document_heading(dc_document *d)
{
    char *marked = dc_text_take(&d->line);
    for (const char *s = marked; *s != '\0'; s++)
        if (*s != math_mark)
            dc_text_bytes(&d->line, s, 1);
    dc_string_free(marked);
    const char *line = dc_text_view(&d->line);
    dc_text_printf(&d->text, d->latex ? "\n\\subsection*{%s}\n" : "\n%s\n", line);
    if (!d->latex) {
        dc_text_repeat(&d->text, "-", dc_string_width(line));
        dc_text_add(&d->text, "\n");
    }
    d->indented = false;
    dc_text_clear(&d->line);
}

/* Appends the next word to piece, or within a formula the next term, and returns what follows. */
static const char *next_piece(dc_text *piece, const char *s, bool *math)
{
    do {
        if (*s == math_mark)
            *math = !*math;
        else
            dc_text_bytes(piece, s, 1);
        s++;
    } while (*s != '\0' && (*s != ' ' || (*math && (strchr("+-", s[1]) == NULL || s[-1] == '='))));
    return s;
}

static void add_wrapped(dc_text *text, const char *s, bool formula)
{
    slong used = formula ? INDENT : 0;
    dc_text_repeat(text, " ", used);
    for (bool first = true, math = formula; *s != '\0'; first = false) {
        dc_text piece = {0};
        s = next_piece(&piece, s, &math);
        const char *view = dc_text_view(&piece);
        if (!first && used + dc_string_width(view) > LINE_WIDTH) {
            used = formula ? 2 * INDENT : 0;
            dc_text_printf(text, "\n%*s", (int)used, "");
            view++;
        }
        dc_text_add(text, view);
        used += dc_string_width(view);
        dc_text_clear(&piece);
    }
    dc_text_add(text, "\n");
}

void dc_document_paragraph(dc_document *d)
{
    while (d->line.size > 0 && d->line.bytes[d->line.size - 1] == ' ')
        d->line.bytes[--d->line.size] = '\0';
    dc_text_add(&d->text, "\n");
    if (d->latex)
        dc_text_printf(&d->text, "%s\\par\n", dc_text_view(&d->line));
    else
        add_wrapped(&d->text, dc_text_view(&d->line), false);
    d->indented = false;
    dc_text_clear(&d->line);
}

void dc_document_formula(dc_document *d)
{
    if (d->latex) {
        dc_text_printf(&d->text, "\\formula{%s}\n", dc_text_view(&d->line));
    } else {
        dc_text_add(&d->text, d->indented ? "" : "\n");
        add_wrapped(&d->text, dc_text_view(&d->line), true);
    }
    d->indented = true;
    dc_text_clear(&d->line);
}
