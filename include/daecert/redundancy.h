/* Removing the hidden redundancy of two matrices of functions: Lemma 2.7 of Ha, Mehrmann and
   Steinbrecher, "Analysis of linear variable coefficient delay differential-algebraic equations".
 */
#ifndef DAECERT_REDUNDANCY_H
#define DAECERT_REDUNDANCY_H

#include "context.h"

#ifdef __cplusplus
extern "C" {
#endif

/* p and q are matrices in the model language with equally many columns, such as "[1 t; 0 sin(t)]".
   span is what follows `time` in a model, such as "0, 2*pi"; null means from 0 without end.

   Writes S, Z1 and Z2 as text, JSON or a LaTeX document, with the points at which the rank of Q or
   of [P; Q] drops. DC_OK proves, on the intervals that the text gives, that [S; Z1] is invertible,
   that Z1 P + Z2 Q = 0, and that S P has full row rank and rank [S P; Q] = rank S P + rank Q. For
   polynomial entries, [S; Z1] is a polynomial matrix of constant determinant. */
dc_status dc_redundancy_write(char **text, const char *p, const char *q, const char *span,
                              dc_format format, dc_context *context);

#ifdef __cplusplus
}
#endif

#endif
