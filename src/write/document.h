/* Prose and formulas, written once for both the terminal and LaTeX.

   The dc_say functions build up a line, which then becomes a paragraph, a formula or the cell of a
   matrix. Markup is LaTeX, with $ round the formulas in a paragraph; for the terminal it is
   simplified. Users' text must go through dc_say_plain, dc_say_name or dc_say_expr. */
#ifndef DC_WRITE_DOCUMENT_H
#define DC_WRITE_DOCUMENT_H

#include "expr/expr.h"

typedef struct {
    bool latex;
    bool rounded;  /* some number was too long to be written out */
    bool indented; /* the text ends with a formula */
    dc_text text, line;
} dc_document;

/* Starts with the heading "TITLE of SUBJECT"; the subject is a user's text. */
void dc_document_begin(dc_document *d, dc_format format, const char *title, const char *subject);

/* Returns the whole text, and releases the rest. */
char *dc_document_finish(dc_document *d);

void dc_say(dc_document *d, const char *markup, ...) DC_PRINTF(2, 3);
void dc_say_plain(dc_document *d, const char *string);

/* The remaining dc_say functions write within a formula. */
void dc_say_name(dc_document *d, const char *name, slong order);

/* A number as base/decimal.h or dc_text_root writes it. */
void dc_say_numerals(dc_document *d, const char *plain);

/* Whether dc_say_number rounds x to a few digits, which it marks with a tilde. */
bool dc_is_long_number(const fmpq_t x);
void dc_say_number(dc_document *d, const fmpq_t x);

/* The sign and coefficient of a term of a sum. Unless it is constant, its factor must follow. */
void dc_say_coefficient(dc_document *d, const fmpq_t c, bool first, bool constant);

/* e as the first term of a sum, or as a later one, in which case 0 is left out. */
void dc_say_expr(dc_document *d, const dc_pool *pool, const dc_expr *e, bool first);

/* Each of these uses up the line. */
void dc_document_heading(dc_document *d);
void dc_document_paragraph(dc_document *d);
void dc_document_formula(dc_document *d);

/* dc_say, and then one of the above. */
#define dc_heading(d, ...) (dc_say(d, __VA_ARGS__), dc_document_heading(d))
#define dc_paragraph(d, ...) (dc_say(d, __VA_ARGS__), dc_document_paragraph(d))
#define dc_formula(d, ...) (dc_say(d, __VA_ARGS__), dc_document_formula(d))

#endif
