/* Numbers written in decimal, without saying more than is known. */
#ifndef DC_BASE_DECIMAL_H
#define DC_BASE_DECIMAL_H

#include "base/text.h"

/* A decimal at most (at least) every point of x, with at most the given number of significant
   digits: "-0.25", "1.5e-30". A ball that is not finite has the bounds "-inf" and "inf". */
void dc_text_lower(dc_text *text, const arb_t x, slong digits);
void dc_text_upper(dc_text *text, const arb_t x, slong digits);

/* Enough significant digits for dc_text_lower and dc_text_upper to widen x by under 1%. */
slong dc_ball_digits(const arb_t x);

/* x in at most the given number of significant digits, each of them proved: the text differs from
   every point of x by less than a unit of its last digit. With no such digit, "[lower, upper]". */
void dc_text_ball(dc_text *text, const arb_t x, slong digits);

/* x exactly: as a decimal if it has a short one ("9.81", "1e-30"), else as a fraction. */
void dc_text_number(dc_text *text, const fmpq_t x);

#endif
