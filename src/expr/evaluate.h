/* Ball enclosures of an expression's values. */
#ifndef DC_EXPR_EVALUATE_H
#define DC_EXPR_EVALUATE_H

#include "expr/expr.h"

/* Sets value to a ball for a symbol node, or returns false if it has none. */
typedef bool (*dc_binding)(arb_t value, const dc_expr *symbol, void *data);

/* Encloses e at every time in the ball t, which is null for a constant. A finite result proves that
   e is defined there, and continuous but for its steps. A symbol gives a ball that is not finite.
 */
void dc_expr_evaluate(arb_t value, const dc_expr *e, const arb_struct *t, slong precision);

/* The same, with values for the symbols. */
void dc_expr_evaluate_with(arb_t value, const dc_expr *e, const arb_struct *t, dc_binding binding,
                           void *data, slong precision);

/* The steps that an evaluation is made of: x^exponent, and the function of a call node at x. */
void dc_ball_power(arb_t y, const arb_t x, slong exponent, slong precision);
void dc_ball_call(arb_t y, const dc_expr *call, const arb_t x, slong precision);

/* Sets guess to the fraction with the least denominator in x, unless x is wide or huge. */
bool dc_ball_simplest(fmpq_t guess, const arb_t x);

enum {
    DC_SAMPLES = 8
};

/* Sets t to a ball around the k-th of DC_SAMPLES times in the span. An unbounded span is sampled
   ever further out. */
void dc_span_sample(arb_t t, dc_span span, slong k, slong precision);

#endif
