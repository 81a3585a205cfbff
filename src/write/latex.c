#include "write/latex.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

enum {
    UNBROKEN = 40,     /* the most characters in a row without a chance to break the line */
    SOURCE_LINE = 1000 /* TeX reads lines into a buffer of fixed size */
};

static const char digits[] = "0123456789";

/* By code point from U+0391 and from U+03B1 on. A single letter is one that looks Latin. */
static const char *const greek[][25] = {
    {"A",  "B", "Gamma", "Delta", "E",  "Z",     "H", "Theta",   "I",   "K", "Lambda", "M",    "N",
     "Xi", "O", "Pi",    "P",     NULL, "Sigma", "T", "Upsilon", "Phi", "X", "Psi",    "Omega"},
    {"alpha", "beta",   "gamma",   "delta", "epsilon", "zeta", "eta",  "theta", "iota",
     "kappa", "lambda", "mu",      "nu",    "xi",      "o",    "pi",   "rho",   "varsigma",
     "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",  "omega"},
};

void dc_latex_begin(dc_text *text)
{
    dc_text_add(text,
                "\\documentclass[a4paper]{article}\n"
                "\\usepackage[margin=2cm]{geometry}\n"
                "\\usepackage{amsmath,graphicx}\n"
                "\\setlength{\\parindent}{0pt}\n"
                "\\setlength{\\parskip}{0.6ex}\n"
                "\\setlength{\\arraycolsep}{3pt}\n"
                "\\setlength{\\lineskip}{3pt}\n"
                "\\renewcommand{\\arraystretch}{1.2}\n"
                "\\newcommand{\\formula}[1]{{\\leftskip=4em\\parskip=0.2ex"
                "\\noindent\\hspace*{-2em}$#1$\\par}}\n"
                "\\newsavebox{\\fitbox}\n"
                "\\newcommand{\\fitted}[1]{\\sbox{\\fitbox}{$#1$}%\n"
                "  \\ifdim\\wd\\fitbox>\\linewidth\n"
                "    \\sbox{\\fitbox}{\\resizebox{\\linewidth}{!}{\\usebox{\\fitbox}}}\\fi\n"
                "  \\ifdim\\ht\\fitbox>0.45\\textheight\n"
                "    \\sbox{\\fitbox}{\\resizebox{!}{0.45\\textheight}{\\usebox{\\fitbox}}}\\fi\n"
                "  \\usebox{\\fitbox}}\n"
                "\\begin{document}\n"
                "\\raggedright\n");
}

/* Long lines are folded at spaces, which TeX does not tell from line ends. */
void dc_latex_end(dc_text *text)
{
    dc_text_add(text, "\\end{document}\n");
    for (size_t i = 0, start = 0; i < text->size; i++) {
        if (text->bytes[i] == ' ' && i - start > SOURCE_LINE && text->bytes[i + 1] != '\n')
            text->bytes[i] = '\n';
        if (text->bytes[i] == '\n')
            start = i;
    }
}

/* Reads one character of UTF-8. A stray byte gives U+FFFD. */
static unsigned next_character(const char **string)
{
    const unsigned char *s = (const unsigned char *)(*string)++;
    if (s[0] < 0x80)
        return s[0];
    int more = (s[0] >= 0xC0) + (s[0] >= 0xE0) + (s[0] >= 0xF0);
    unsigned code = s[0] & (0x3FU >> more);
    for (int i = 1; i <= more; i++) {
        if ((s[i] & 0xC0) != 0x80)
            return 0xFFFD;
        code = code << 6 | (s[i] & 0x3F);
    }
    *string += more;
    return more > 0 ? code : 0xFFFD;
}

static const char *greek_letter(unsigned code)
{
    unsigned small = code >= 0x3B1, position = code - (small ? 0x3B1 : 0x391);
    return position < DC_COUNT(greek[0]) ? greek[small][position] : NULL;
}

static void add_greek(dc_text *text, const char *letter)
{
    dc_text_printf(text, "%s%s", letter[1] != '\0' ? "\\" : "", letter);
}

/* The letters of Latin-1 that LaTeX's default fonts can make. */
static bool is_accented(unsigned code)
{
    return code >= 0xC0 && code <= 0xFF && strchr("\xD0\xD7\xDE\xF0\xF7\xFE", (int)code) == NULL;
}

static void add_character(dc_text *text, unsigned code)
{
    if (code < 0x80 && code != 0 && (isalnum((int)code) || strchr(".,/()+-=", (int)code) != NULL)) {
        dc_text_printf(text, "%c", (int)code);
    } else if (code == ' ') {
        dc_text_add(text, "\\ {}");
    } else if (code > ' ' && code < 0x7F) {
        dc_text_printf(text, "{\\char%u}", code);
    } else if (is_accented(code)) {
        dc_text_printf(text, "%c%c", 0xC3, (int)code - 0x40);
    } else if (greek_letter(code) != NULL) {
        dc_text_add(text, "$");
        add_greek(text, greek_letter(code));
        dc_text_add(text, "$");
    } else {
        dc_text_printf(text, "<U+%04X>", code);
    }
}

void dc_latex_escape(dc_text *text, const char *string)
{
    dc_text_add(text, "\\texttt{");
    for (slong count = 1; *string != '\0'; count++) {
        add_character(text, next_character(&string));
        dc_text_add(text, count % UNBROKEN == 0 ? "}\\allowbreak \\texttt{" : "");
    }
    dc_text_add(text, "}");
}

/* Sets a word of letters, a number, or a Greek letter; false for anything else. */
static bool add_word(dc_text *text, const char *word, size_t size)
{
    const char *rest = word;
    const char *letter = size > 0 ? greek_letter(next_character(&rest)) : NULL;
    if (letter != NULL && rest != word + size)
        return false;
    for (slong i = 0; letter == NULL && i < 2 * DC_COUNT(greek[0]); i++) {
        const char *name = greek[i % 2][i / 2];
        if (name != NULL && strlen(name) == size && strncmp(name, word, size) == 0)
            letter = name;
    }
    if (letter != NULL) {
        add_greek(text, letter);
        return true;
    }
    for (size_t i = 0; i < size; i++)
        if ((unsigned char)word[i] >= 0x80 || !isalnum((unsigned char)word[i]))
            return false;
    bool plain = size == 1 || strspn(word, digits) >= size;
    dc_text_printf(text, plain ? "%.*s" : "\\mathit{%.*s}", (int)size, word);
    return size > 0 && size <= UNBROKEN;
}

/* The subscript is what follows an underscore, or else the final digits. */
static bool add_subscripted(dc_text *text, const char *name)
{
    size_t size = strlen(name), stem = strcspn(name, "_");
    if (stem == size)
        while (stem > 0 && isdigit((unsigned char)name[stem - 1]))
            stem--;
    if (!add_word(text, name, stem))
        return false;
    if (stem == size)
        return true;
    const char *subscript = name + stem + (name[stem] == '_');
    /* x_1 must not look like x1. */
    if (name[stem] == '_' && strspn(subscript, digits) == strlen(subscript))
        return false;
    dc_text_add(text, "_{");
    bool set = add_word(text, subscript, strlen(subscript));
    dc_text_add(text, "}");
    return set;
}

void dc_latex_name(dc_text *text, const char *name, slong order)
{
    dc_text pretty = {0};
    if (add_subscripted(&pretty, name))
        dc_text_add(text, dc_text_view(&pretty));
    else
        dc_latex_escape(text, name);
    dc_text_clear(&pretty);
    if (order > 3)
        dc_text_printf(text, "^{(%ld)}", order);
    else
        dc_text_repeat(text, "'", order);
}

static void add_numerals(dc_text *text, const char *s, const char *end)
{
    for (slong run = 1; s < end; run++) {
        bool power = run == 1 && s[0] == '1' && s[1] == 'e';
        s += power;
        if (*s == 'e') {
            int size = (int)strspn(s + 1, "+-0123456789"), plus = s[1] == '+';
            dc_text_printf(text, "%s10^{%.*s}", power ? "" : "\\cdot", size - plus, s + 1 + plus);
            s += size + 1;
        } else if (*s == 's') {
            int size = (int)strspn(s + strlen("sqrt("), digits);
            dc_text_printf(text, "\\sqrt{%.*s}", size, s + strlen("sqrt("));
            s += strlen("sqrt()") + (size_t)size;
        } else {
            dc_text_printf(text, *s == '*' ? "\\," : "%c", *s);
            s++;
        }
        dc_text_add(text, run % UNBROKEN == 0 && s < end ? "\\allowbreak " : "");
    }
}

void dc_latex_numerals(dc_text *text, const char *plain)
{
    while (*plain != '\0') {
        size_t signs = strspn(plain, " +-");
        dc_text_bytes(text, plain, signs);
        plain += signs;
        const char *end = plain + strcspn(plain, " "), *slash = plain + strcspn(plain, " /");
        if (slash < end && end - plain <= UNBROKEN + UNBROKEN / 2) {
            size_t size = strspn(slash + 1, digits);
            dc_text_add(text, "\\frac{");
            add_numerals(text, plain, slash);
            dc_text_printf(text, "}{%.*s}", (int)size, slash + 1);
            plain = slash + 1 + size;
        }
        add_numerals(text, plain, end);
        plain = end;
    }
}

/* The width up to the brace that closes the group, past which the formula is advanced. */
static slong group_width(const char **formula)
{
    slong width = 0;
    for (char c; (c = **formula) != '\0' && (++*formula, c != '}');) {
        if (c == '{') {
            width += group_width(formula);
        } else if (c == '\\' && strncmp(*formula, "frac{", strlen("frac{")) == 0) {
            *formula += strlen("frac{");
            slong above = group_width(formula);
            *formula += **formula == '{';
            slong below = group_width(formula);
            width += FLINT_MAX(above, below);
        } else {
            while (c == '\\' && isalpha((unsigned char)**formula))
                ++*formula;
            width += strchr("^_ ", c) == NULL;
        }
    }
    return width;
}

slong dc_latex_width(const char *formula)
{
    return group_width(&formula);
}
