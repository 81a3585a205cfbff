#include "solve/refine.h"

#include <math.h>

#include "base/decimal.h"
#include "base/limits.h"
#include "expr/evaluate.h"
#include "solve/bounds.h"

enum {
    LEAST_GOAL = 32,
    GOAL_MARGIN = 12, /* bits between a step's error and the tolerance */
    GUARD_BITS = 40,  /* between rounding and a step's error */
    LEAST_RAISE = 256,
    MOST_PASSES = 12,
    MOST_RETRIES = 3, /* passes that come no further than the one before */
    SAMPLES = 4,
    TIME_DIGITS = 12
};

typedef struct {
    slong goal;
    slong range;    /* bits that stiffness and distant times cost */
    slong spare;    /* further bits, against cancellation inside the coefficients */
    slong furthest; /* the most targets that a pass has reached */
    int retries;
    double excess;   /* of the last pass */
    double expected; /* of the next, if only its goal matters */
} effort;

static double log_magnitude(const arb_t x)
{
    mag_t size;
    mag_init(size);
    arb_get_mag(size, x);
    double result = arb_is_finite(x) ? dc_bound_log2(size) : -INFINITY;
    mag_clear(size);
    return result;
}

/* Guesses log2 of length |M|, and of |t| / length, on a segment. */
static double segment_range(const dc_segment *segment, const dc_expr *end, dc_pool *pool,
                            slong precision)
{
    arb_t time, length, entry;
    arb_init(time);
    arb_init(length);
    arb_init(entry);
    dc_expr_evaluate(time, segment->span.start, NULL, precision);
    dc_expr_evaluate(length, dc_expr_sub(pool, end, segment->span.start), NULL, precision);
    double log_length = log_magnitude(length), norm = -INFINITY;
    double distance = isfinite(log_length) ? log_magnitude(time) - log_length : 0;
    arb_div_si(length, length, SAMPLES, precision);
    for (int sample = 0; sample <= SAMPLES; sample++) {
        for (slong k = 0; k < segment->field.rows * segment->field.columns; k++) {
            const dc_expr *e = segment->field.matrix[k];
            if (dc_expr_is_zero(e) || (sample > 0 && e->depends == 0))
                continue;
            dc_expr_evaluate(entry, e, time, precision);
            norm = fmax(norm, log_magnitude(entry));
        }
        arb_add(time, time, length, precision);
    }
    arb_clear(time);
    arb_clear(length);
    arb_clear(entry);
    return fmax(norm + log_length, 0) + fmax(distance, 0);
}

static slong guess_range(const dc_solve_pass *pass, slong precision)
{
    const dc_target *last = &pass->targets[pass->target_count - 1];
    double range = 0;
    for (slong k = 0; k <= last->segment; k++) {
        const dc_segment *segment = &pass->plan->segments[k];
        const dc_expr *end = k == last->segment ? last->time : segment[1].span.start;
        range = fmax(range, segment_range(segment, end, pass->pool, precision));
    }
    return (slong)fmin(range, DC_MAX_PRECISION);
}

static slong precision_for(const effort *e)
{
    slong bits = e->goal + e->range + e->spare + GUARD_BITS;
    return (bits + FLINT_BITS - 1) / FLINT_BITS * FLINT_BITS;
}

/* Steps stay about equally long if the stages grow in proportion to the goal. */
static slong stages_for(slong goal)
{
    return 12 + goal / 5;
}

static double worst_excess(const dc_solve_pass *pass)
{
    double worst = -INFINITY;
    for (slong k = 0; k < pass->reached; k++)
        worst = fmax(worst, pass->targets[k].row->excess);
    return worst;
}

/* Plans the next pass, or returns false if there is no hope or need for one. */
static bool raise_effort(effort *e, const dc_solve_pass *pass)
{
    if (pass->outcome == DC_PASS_INTERRUPTED || pass->outcome == DC_PASS_TOO_LONG)
        return false;
    e->retries = pass->reached > e->furthest ? 0 : e->retries + 1;
    e->furthest = FLINT_MAX(e->furthest, pass->reached);
    double excess = worst_excess(pass);
    bool retry = pass->outcome != DC_PASS_COMPLETE && e->retries < MOST_RETRIES;
    bool hopeless = e->retries > 1 && excess > DC_MAX_PRECISION && excess > e->excess / 2;
    e->excess = excess;
    if ((excess <= 0 && !retry) || hopeless)
        return false;

    /* An error that swamps the solution says little about the bits that are missing. */
    double raise = excess > 0 ? excess + GOAL_MARGIN * (1 << FLINT_MIN(e->retries, 4)) : 0;
    if (retry && pass->outcome == DC_PASS_UNDEFINED)
        raise = fmax(raise, (double)e->goal);
    bool foreseen = fabs(excess - e->expected) < LEAST_RAISE / 2.0;
    slong granted = (slong)fmin(raise, (double)FLINT_MAX(e->goal, LEAST_RAISE));
    e->goal += granted;
    e->expected = excess - (double)granted;
    if (retry || (raise > LEAST_RAISE && !foreseen))
        e->spare = 3 * e->spare + LEAST_RAISE;
    e->spare = FLINT_MIN(e->spare, DC_MAX_PRECISION / 8);
    return precision_for(e) <= DC_MAX_PRECISION;
}

static void explain_end(dc_stop *stop, const dc_solve_pass *pass)
{
    dc_text text = {0};
    dc_text_ball(&text, pass->time, TIME_DIGITS);
    const char *time = dc_text_view(&text);
    if (pass->outcome == DC_PASS_INTERRUPTED)
        dc_stop_set(stop, DC_STOP_INTERRUPTED, pass->time, "interrupted at t = %s", time);
    else if (pass->outcome == DC_PASS_TOO_LONG)
        dc_stop_set(stop, DC_STOP_LIMIT, pass->time,
                    "the limit of %d steps was reached at t = %s; try a shorter span", DC_MAX_STEPS,
                    time);
    else if (pass->outcome == DC_PASS_STUCK)
        dc_stop_set(stop, DC_STOP_TOLERANCE, pass->time,
                    "no step from t = %s, however short, could be verified to the tolerance", time);
    else
        dc_stop_set(
            stop, DC_STOP_UNDECIDED, pass->time, "'%s' could not be proved to be defined at t = %s",
            pass->plan->reported[pass->undefined].name, pass->targets[pass->reached].row->label);
    dc_text_clear(&text);
}

static void explain_miss(dc_stop *stop, const dc_solve_pass *pass)
{
    for (slong k = 0; k < pass->target_count && stop->reason == DC_STOP_NONE; k++) {
        const dc_target *target = &pass->targets[k];
        if (target->row->excess <= 0)
            continue;
        arb_t time;
        arb_init(time);
        dc_expr_evaluate(time, target->time, NULL, pass->radau.precision);
        dc_stop_set(stop, DC_STOP_TOLERANCE, time,
                    "the tolerance was not reached at t = %s, even with %ld bits; the enclosures "
                    "hold, but are wider",
                    target->row->label, pass->radau.precision);
        arb_clear(time);
    }
}

void dc_refine(dc_solution *solution, const dc_plan *plan, const dc_target *targets, slong count,
               double log_tolerance, dc_pool *pool, dc_context *context)
{
    const dc_solve_pass blank = {.plan = plan,
                                 .pool = pool,
                                 .context = context,
                                 .targets = targets,
                                 .target_count = count,
                                 .log_tolerance = log_tolerance,
                                 .most_steps = DC_MAX_STEPS};
    effort e = {.goal = FLINT_MAX((slong)-log_tolerance + GOAL_MARGIN, LEAST_GOAL)};
    e.range = FLINT_MIN(guess_range(&blank, precision_for(&e)), DC_MAX_PRECISION / 4);
    for (int number = 1, again = true; again; number++) {
        char *task = dc_string_printf(number > 1 ? "solving, pass %d" : "solving", number);
        dc_solve_pass pass = blank;
        pass.task = task;
        pass.finest_bits = e.goal + e.range + GUARD_BITS + e.spare / 4;
        arb_init(pass.time);
        dc_radau_init(&pass.radau, stages_for(e.goal), e.goal, precision_for(&e));
        dc_pass_run(&pass);
        if (pass.reached >= e.furthest)
            solution->steps = pass.steps;
        again = raise_effort(&e, &pass) && number < MOST_PASSES;
        if (!again && pass.outcome != DC_PASS_COMPLETE)
            explain_end(&solution->stop, &pass);
        else if (!again)
            explain_miss(&solution->stop, &pass);
        dc_radau_clear(&pass.radau);
        arb_clear(pass.time);
        dc_string_free(task);
    }
}
