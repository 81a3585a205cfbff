/* The zeros of a transcendental function, by bisection. An interval is done when the function is
   bounded away from 0 on it, or is monotone, or has a known zero close by that excludes others. */
#include "base/limits.h"
#include "expr/evaluate.h"
#include "expr/locate.h"

enum {
    PRECISION = 192,
    TAYLOR_ORDER = 4,
    MOST_MULTIPLICITY = 10,
    FINEST = -80,    /* log2 of the relative width at which an interval is given up */
    GUESS_EVERY = 4, /* levels of bisection */
    MOST_DEPTH = 2000,
    MOST_STEPS = 100000, /* and a few for each zero */
    STEPS_PER_ZERO = 30,
    MOST_ZEROS = 10000
};

typedef struct {
    const dc_locator *locator;
    const dc_expr *f;
    slong precision, steps;
    slong finest; /* rises where intervals are given up, so that a hopeless stretch ends soon */
} search;

/* An exact zero, and the first derivative that is not proved to be 0 there. */
typedef struct {
    const dc_expr *time, *derivative;
} anchor;

/* The value of g at a time. */
static void evaluate_at(arb_t value, const search *s, const dc_expr *g, const arf_t time)
{
    arb_set_arf(value, time);
    dc_expr_evaluate(value, g, value, s->precision);
}

/* Bounds g on x. Unless that gives a sign, sharpens the bounds by the mean value theorem, with g'
   bounded likewise up to the given order. */
static void enclose(dc_hull *y, const search *s, const dc_expr *g, const dc_hull *x, int order)
{
    dc_expr_range(y, g, x, s->precision);
    if (order == 0 || y->partial || dc_hull_sign(y) != 0)
        return;
    dc_hull slope;
    arb_t t, value, change;
    dc_hull_init(&slope);
    arb_init(t);
    arb_init(value);
    arb_init(change);
    enclose(&slope, s, dc_expr_derivative(s->locator->pool, g), x, order - 1);
    if (!slope.partial) {
        dc_hull_get_ball(t, x, s->precision);
        dc_hull_get_ball(change, &slope, s->precision);
        evaluate_at(value, s, g, arb_midref(t));
        arf_zero(arb_midref(t));
        arb_addmul(value, change, t, s->precision);
        dc_hull_set_ball(&slope, value, s->precision);
        arf_max(y->low, y->low, slope.low);
        arf_min(y->high, y->high, slope.high);
    }
    dc_hull_clear(&slope);
    arb_clear(t);
    arb_clear(value);
    arb_clear(change);
}

/* Whether g and f are defined on all of x, and g is not 0 there. */
static bool is_signed(const search *s, const dc_expr *g, const dc_hull *x)
{
    dc_hull y;
    dc_hull_init(&y);
    enclose(&y, s, g, x, TAYLOR_ORDER - 1);
    bool is = !y.partial && dc_hull_sign(&y) != 0;
    if (is)
        dc_expr_range(&y, s->f, x, s->precision);
    is = is && !y.partial;
    dc_hull_clear(&y);
    return is;
}

static int sign_at(const search *s, const arf_t time)
{
    arb_t value;
    arb_init(value);
    evaluate_at(value, s, s->f, time);
    int sign = arb_is_finite(value) ? arb_sgn_nonzero(value) : 0;
    arb_clear(value);
    return sign;
}

/* Narrows x around its one zero, by the sign at the middle and an interval Newton step. */
static void narrow(dc_hull *x, const search *s, int low_sign)
{
    const dc_expr *derivative = dc_expr_derivative(s->locator->pool, s->f);
    dc_hull next;
    arb_t t, value, slope;
    dc_hull_init(&next);
    arb_init(t);
    arb_init(value);
    arb_init(slope);
    for (slong k = 0; k < s->precision; k++) {
        dc_hull_get_ball(t, x, s->precision);
        if (arb_rel_accuracy_bits(t) > DC_POINT_BITS ||
            (k > 16 && arb_rel_one_accuracy_bits(t) > s->precision))
            break;
        dc_expr_evaluate(slope, derivative, t, s->precision);
        evaluate_at(value, s, s->f, arb_midref(t));
        int sign = arb_is_finite(value) ? arb_sgn_nonzero(value) : 0;
        if (sign != 0)
            arf_set(sign == low_sign ? x->low : x->high, arb_midref(t));
        arb_div(value, value, slope, s->precision);
        arb_sub_arf(value, value, arb_midref(t), s->precision);
        arb_neg(value, value);
        dc_hull_set_ball(&next, value, s->precision);
        arf_max(x->low, x->low, next.low);
        arf_min(x->high, x->high, next.high);
        if (sign == 0)
            break;
    }
    dc_hull_clear(&next);
    arb_clear(t);
    arb_clear(value);
    arb_clear(slope);
}

/* Settles an interval on which f is monotone, if the signs at its ends are known. */
static bool settle_monotone(const search *s, const dc_hull *home)
{
    int low = sign_at(s, home->low), high = sign_at(s, home->high);
    if (low * high >= 0)
        return low * high > 0;
    dc_hull x;
    arb_t ball;
    dc_hull_init(&x);
    arb_init(ball);
    arf_set(x.low, home->low);
    arf_set(x.high, home->high);
    narrow(&x, s, low);
    const dc_expr *exact = dc_guess_zero(s->locator, s->f, &x, NULL, s->precision);
    dc_hull_get_ball(ball, &x, s->precision);
    if (exact != NULL && dc_hull_holds(home, exact))
        dc_locate_exact(s->locator, exact);
    else
        dc_locate_isolated(s->locator, s->f, ball, home);
    dc_hull_clear(&x);
    arb_clear(ball);
    return true;
}

/* Replaces the anchor if another exact zero is found near x. */
static void find_anchor(anchor *a, const search *s, const dc_hull *x)
{
    dc_pool *pool = s->locator->pool;
    const dc_expr *time = dc_guess_zero(s->locator, s->f, x, a->time, s->precision);
    if (time == NULL)
        return;
    dc_locate_exact(s->locator, time);
    *a = (anchor){time, dc_expr_derivative(pool, s->f)};
    for (int k = 1; k < MOST_MULTIPLICITY && dc_is_zero_at(pool, a->derivative, time); k++)
        a->derivative = dc_expr_derivative(pool, a->derivative);
}

/* By Taylor's theorem f(t) = f^(k)(z) (t - c)^k / k! for some z between t and the anchor c. */
static bool is_excluded(const search *s, const anchor *a, const dc_hull *x)
{
    if (a->time == NULL)
        return false;
    dc_hull hull;
    dc_hull_init(&hull);
    dc_hull_set_span(&hull, (dc_span){a->time, a->time}, s->precision);
    arf_min(hull.low, hull.low, x->low);
    arf_max(hull.high, hull.high, x->high);
    bool excluded = is_signed(s, a->derivative, &hull);
    dc_hull_clear(&hull);
    return excluded;
}

static bool settle(const search *s, anchor *a, const dc_hull *x, slong depth)
{
    dc_hull y;
    dc_hull_init(&y);
    enclose(&y, s, s->f, x, TAYLOR_ORDER);
    bool clear = y.empty || dc_hull_sign(&y) != 0;
    dc_hull_clear(&y);
    if (clear)
        return true;
    bool monotone = is_signed(s, dc_expr_derivative(s->locator->pool, s->f), x);
    if (monotone && settle_monotone(s, x))
        return true;
    if (monotone || depth % GUESS_EVERY == 0)
        find_anchor(a, s, x);
    return is_excluded(s, a, x);
}

/* Reports x as a place that could not be cleared, if it is too narrow to be divided. */
static bool give_up(search *s, const dc_hull *x, slong depth)
{
    arb_t ball;
    arb_init(ball);
    dc_hull_get_ball(ball, x, s->precision);
    bool hopeless = depth > MOST_DEPTH || -arb_rel_one_accuracy_bits(ball) < s->finest;
    if (hopeless) {
        dc_locate_unproved(s->locator, ball);
        s->finest++;
    }
    arb_clear(ball);
    return hopeless;
}

/* x is overwritten. */
static dc_status bisect(search *s, anchor a, dc_hull *x, slong depth)
{
    dc_context *context = s->locator->context;
    slong zeros = s->locator->points->count;
    if (zeros > MOST_ZEROS || ++s->steps > MOST_STEPS + STEPS_PER_ZERO * zeros)
        return dc_fail(context, DC_LIMIT, "a function of t has too many zeros, or near misses");
    if (settle(s, &a, x, depth)) {
        s->finest = FLINT_MAX(s->finest - 1, FINEST);
        return dc_progress(context, "locating zeros", -1);
    }
    if (give_up(s, x, depth))
        return DC_OK;

    /* Off centre, so that the cuts miss the simple numbers at which zeros tend to lie. */
    dc_hull right;
    dc_hull_init(&right);
    arf_sub(right.low, x->high, x->low, s->precision, ARF_RND_DOWN);
    arf_mul_ui(right.low, right.low, 509, s->precision, ARF_RND_DOWN);
    arf_mul_2exp_si(right.low, right.low, -10);
    arf_add(right.low, right.low, x->low, s->precision, ARF_RND_CEIL);
    arf_swap(right.high, x->high);
    arf_set(x->high, right.low);
    dc_status status = bisect(s, a, x, depth + 1);
    if (status == DC_OK)
        status = bisect(s, a, &right, depth + 1);
    dc_hull_clear(&right);
    return status;
}

/* Long coefficients foretell cancellation. */
static slong precision_for(const dc_expr *f)
{
    slong bits = (slong)fmpq_height_bits(&f->number);
    for (slong i = 0; i < f->count; i++)
        bits = FLINT_MAX(bits, (slong)fmpq_height_bits(&f->operands[i].weight));
    return FLINT_MIN(PRECISION + bits, DC_MAX_PRECISION);
}

dc_status dc_locate_by_search(const dc_locator *locator, const dc_expr *f)
{
    search s = {.locator = locator, .f = f, .precision = precision_for(f), .finest = FINEST};
    dc_hull x;
    dc_hull_init(&x);
    dc_hull_set_span(&x, locator->span, s.precision);
    dc_status status;
    if (arf_is_finite(x.low) &&
        (arf_is_finite(x.high) || dc_bound_zeros(x.high, locator->pool, f, x.low))) {
        status = bisect(&s, (anchor){0}, &x, 0);
    } else {
        dc_text text = {0};
        dc_text_expr(&text, locator->pool, f);
        status =
            dc_fail(locator->context, DC_UNDECIDED,
                    "the zeros of %.200s cannot be listed for all time; give the time span an end",
                    dc_text_view(&text));
        dc_text_clear(&text);
    }
    dc_hull_clear(&x);
    return status;
}
