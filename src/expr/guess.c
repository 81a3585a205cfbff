/* Closed forms for zeros. A ball suggests them, and the zero test confirms them. */
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/locate.h"
#include "expr/prepare.h"

enum {
    GUESS_BITS = 56 /* of a numerator or denominator */
};

/* The simplest rational value of e near the ball t, or null. */
static const dc_expr *simple_value(dc_pool *pool, const dc_expr *e, const arb_t t, slong precision)
{
    arb_t value;
    fmpq_t guess;
    arb_init(value);
    fmpq_init(guess);
    dc_expr_evaluate(value, e, t, precision);
    bool found = dc_ball_simplest(guess, value) && fmpq_height_bits(guess) <= GUESS_BITS;
    const dc_expr *result = found ? dc_expr_number(pool, guess) : NULL;
    arb_clear(value);
    fmpq_clear(guess);
    return result;
}

/* The argument of the first sine or cosine in f that is linear in t; else t. */
static const dc_expr *linear_angle(dc_pool *pool, const dc_expr *f)
{
    dc_nodes nodes = {0};
    dc_nodes_collect(&nodes, f);
    const dc_expr *angle = dc_expr_time(pool);
    for (slong i = nodes.count - 1; i >= 0; i--) {
        const dc_expr *e = nodes.items[i];
        if ((dc_expr_is_call(e, DC_SIN) || dc_expr_is_call(e, DC_COS)) && e->depends != 0 &&
            dc_expr_derivative(pool, dc_argument(e))->depends == 0)
            angle = dc_argument(e);
    }
    dc_nodes_clear(&nodes);
    return angle;
}

/* A time near t at which the angle is a rational multiple of pi. */
static const dc_expr *guess_angle(dc_pool *pool, const dc_expr *angle, const arb_t t,
                                  slong precision)
{
    const dc_expr *pi = dc_expr_pi(pool);
    const dc_expr *turns = simple_value(pool, dc_expr_div(pool, angle, pi), t, precision);
    if (turns == NULL)
        return NULL;
    const dc_expr *phase = dc_expr_shift(pool, angle, dc_expr_si(pool, 0));
    return dc_expr_div(pool, dc_expr_sub(pool, dc_expr_mul(pool, turns, pi), phase),
                       dc_expr_derivative(pool, angle));
}

static const dc_expr *guess_surd(dc_pool *pool, const arb_t t, slong precision)
{
    const dc_expr *square =
        simple_value(pool, dc_expr_pow(pool, dc_expr_time(pool), 2), t, precision);
    if (square == NULL)
        return NULL;
    const dc_expr *root = dc_expr_root(pool, square, 2);
    return arf_sgn(arb_midref(t)) < 0 ? dc_expr_neg(pool, root) : root;
}

static bool is_plausible(const dc_expr *f, const dc_expr *time, const arb_t near, slong precision)
{
    arb_t x;
    arb_init(x);
    dc_expr_evaluate(x, time, NULL, precision);
    bool plausible = arb_is_finite(x) && arb_overlaps(x, near);
    if (plausible) {
        dc_expr_evaluate(x, f, x, precision);
        plausible = arb_contains_zero(x);
    }
    arb_clear(x);
    return plausible;
}

const dc_expr *dc_guess_zero(const dc_locator *locator, const dc_expr *f, const dc_hull *interval,
                             const dc_expr *known, slong precision)
{
    dc_pool *pool = locator->pool;
    arb_t t;
    arb_init(t);
    dc_hull_get_ball(t, interval, precision);
    const dc_expr *guesses[] = {locator->span.start,
                                locator->span.end,
                                simple_value(pool, dc_expr_time(pool), t, precision),
                                guess_angle(pool, linear_angle(pool, f), t, precision),
                                guess_angle(pool, dc_expr_time(pool), t, precision),
                                guess_surd(pool, t, precision)};
    const dc_expr *zero = NULL;
    for (slong i = 0; zero == NULL && i < DC_COUNT(guesses); i++)
        if (guesses[i] != NULL && guesses[i] != known &&
            is_plausible(f, guesses[i], t, precision) && dc_is_zero_at(pool, f, guesses[i]))
            zero = guesses[i];
    arb_clear(t);
    return zero == NULL || zero == locator->span.start || zero == locator->span.end
               ? zero
               : dc_expr_simplify(pool, zero);
}
