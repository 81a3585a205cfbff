/* LaTeX that pdflatex compiles with the base packages alone. Users' text stays text. */
#ifndef DC_WRITE_LATEX_H
#define DC_WRITE_LATEX_H

#include "expr/expr.h"

/* The frame of a document. It defines \formula{..}, an indented formula that breaks into lines,
   and \fitted{..}, an unbreakable one that shrinks to the page if it must. */
void dc_latex_begin(dc_text *text);
void dc_latex_end(dc_text *text);

/* Any bytes, as typewriter text. A character that the fonts lack is written as <U+4E2D>. */
void dc_latex_escape(dc_text *text, const char *string);

/* The rest is for math mode. */

/* A derivative of something named by a user: x1 gets a subscript, and phi its Greek letter. */
void dc_latex_name(dc_text *text, const char *name, slong order);

/* A number as base/decimal.h or dc_text_root writes it, such as "-1/2 + sqrt(3)/2*i". */
void dc_latex_numerals(dc_text *text, const char *plain);

/* About how many digits wide a formula is. */
slong dc_latex_width(const char *formula);

/* latex_expr.c */

/* e as the first term of a sum, or as a later one with its sign. */
void dc_latex_expr(dc_text *text, const dc_pool *pool, const dc_expr *e, bool first);

#endif
