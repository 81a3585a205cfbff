#include "check/points.h"

#include <stdlib.h>

#include "base/memory.h"
#include "expr/evaluate.h"

enum {
    MOST_DIGITS = 2000,
    PRECISION = 8192 /* which tells any two such decimals apart */
};

static const char *const keys[DC_CLAIM_KINDS] = {"singular_points", "rank_changes",
                                                 "undecided_points"};

static void get_enclosure(dc_claimed_point *point, dc_checker *c, const json_t *json)
{
    fmpq_t end;
    fmpq_init(end);
    dc_demand(c, json_array_size(json) == 2, "an enclosure must be an array of two numbers");
    for (size_t k = 0; k < 2; k++) {
        dc_get_decimal(end, c, json_array_get(json, k));
        dc_demand(c, json_string_length(json_array_get(json, k)) <= MOST_DIGITS,
                  "the end of an enclosure has over %d characters", MOST_DIGITS);
        arb_set_fmpq(k == 0 ? &point->lower : &point->upper, end, PRECISION);
    }
    dc_require(c, !arb_gt(&point->lower, &point->upper), "an enclosure is empty");
    fmpq_clear(end);
}

/* A zeroed ball is an initialised one. */
static dc_claimed_point *add_point(dc_claimed_points *points, dc_checker *c, const json_t *json)
{
    dc_claimed_point *point = dc_append(points->items, points->count);
    get_enclosure(point, c, json);
    return point;
}

static int compare_points(const void *a, const void *b)
{
    const dc_claimed_point *first = a, *second = b;
    return arf_cmp(arb_midref(&first->lower), arb_midref(&second->lower));
}

void dc_get_points(dc_claimed_points *points, dc_checker *c, const json_t *claims)
{
    for (dc_claim_kind kind = 0; kind < DC_CLAIM_KINDS; kind++) {
        const json_t *list = dc_get_member(c, claims, keys[kind], JSON_ARRAY);
        for (size_t k = 0; k < json_array_size(list) && c->status == DC_OK; k++)
            add_point(points, c, json_array_get(list, k))->kind = kind;
    }
    for (slong k = 1; k < points->count; k++) {
        const dc_claimed_point *before = &points->items[k - 1], *point = &points->items[k];
        dc_require(c, before->kind != point->kind || arb_lt(&before->lower, &point->lower),
                   "the enclosures in %s do not ascend", keys[point->kind]);
    }
    if (points->count > 0)
        qsort(points->items, (size_t)points->count, sizeof *points->items, compare_points);
    for (slong k = 1; k < points->count; k++)
        dc_require(c, arb_lt(&points->items[k - 1].upper, &points->items[k].lower),
                   "two enclosures of points overlap");
}

void dc_claimed_points_clear(dc_claimed_points *points)
{
    for (slong k = 0; k < points->count; k++) {
        arb_clear(&points->items[k].lower);
        arb_clear(&points->items[k].upper);
        arb_clear(&points->items[k].time);
    }
    flint_free(points->items);
}

static bool holds(const dc_claimed_point *claim, const arb_t time)
{
    return arb_le(&claim->lower, time) && arb_le(time, &claim->upper);
}

static bool holds_constant(const dc_claimed_point *claim, const dc_expr *constant)
{
    arb_t time;
    arb_init(time);
    dc_expr_evaluate(time, constant, NULL, PRECISION);
    bool inside = holds(claim, time);
    arb_clear(time);
    return inside;
}

/* Only an undecided enclosure may stand for several times. Any other would hide all but one. */
static void occupy(dc_claimed_point *claim, dc_checker *c, const arb_t time)
{
    if (!claim->occupied)
        arb_set(&claim->time, time);
    claim->occupied = true;
    dc_require(c, claim->kind == DC_CLAIM_UNDECIDED || arb_overlaps(&claim->time, time),
               "one enclosure holds both t = %.12g and t = %.12g",
               arf_get_d(arb_midref(&claim->time), ARF_RND_NEAR),
               arf_get_d(arb_midref(time), ARF_RND_NEAR));
}

static bool require_at(dc_checker *c, bool condition, const dc_point *point, const char *fault)
{
    return dc_require(c, condition, "at t = %.12g, %s",
                      arf_get_d(arb_midref(&point->where), ARF_RND_NEAR), fault);
}

/* Whether an enclosure holds every zero of g in a ball that overlaps it: g is monotone across both,
   and changes its sign in the enclosure. */
static bool holds_zero(const dc_claimed_point *claim, dc_pool *pool, const dc_expr *g,
                       const arb_t ball)
{
    arb_t hull, value, other;
    arb_init(hull);
    arb_init(value);
    arb_init(other);
    arb_union(hull, &claim->lower, &claim->upper, PRECISION);
    bool inside = arb_overlaps(hull, ball);
    if (inside) {
        arb_union(hull, hull, ball, PRECISION);
        dc_expr_evaluate(value, dc_expr_derivative(pool, g), hull, PRECISION);
        dc_expr_evaluate(other, g, hull, PRECISION);
        inside = arb_is_finite(other) && arb_is_finite(value) && arb_is_nonzero(value);
        dc_expr_evaluate(value, g, &claim->lower, PRECISION);
        dc_expr_evaluate(other, g, &claim->upper, PRECISION);
        arb_mul(value, value, other, PRECISION);
    }
    inside = inside && arb_is_negative(value);
    arb_clear(hull);
    arb_clear(value);
    arb_clear(other);
    return inside;
}

/* The claim that must hold a point, which is a zero of the prime if that is given. Null after a
   fault. */
static dc_claimed_point *claim_of(dc_claimed_points *points, dc_scope *s, const dc_point *point,
                                  const dc_scalar *prime, const char *fault)
{
    const dc_expr *exact = point->proved ? point->exact : NULL;
    const dc_expr *g =
        prime != NULL && point->proved && exact == NULL ? dc_scalar_expr(prime, s->field) : NULL;
    arb_t time;
    arb_init(time);
    arb_set(time, &point->where);
    if (exact != NULL)
        dc_expr_evaluate(time, exact, NULL, PRECISION);
    slong k = 0;
    while (k < points->count && !holds(&points->items[k], time) &&
           (g == NULL || !holds_zero(&points->items[k], s->pool, g, time)))
        k++;
    if (require_at(s->c, k < points->count, point, fault))
        occupy(&points->items[k], s->c, time);
    arb_clear(time);
    return s->c->status == DC_OK ? &points->items[k] : NULL;
}

static void check_poles(dc_claimed_points *points, dc_scope *s)
{
    static const char fault[] = "a coefficient may have a pole, which is not listed as singular";
    dc_points poles = {0};
    for (slong k = 0; k < s->coefficient_count && dc_proceed(s->c); k++)
        s->c->status =
            dc_expr_poles(&poles, s->pool, s->generators.items[k], s->span, s->c->context);
    for (slong k = 0; k < poles.count; k++) {
        dc_claimed_point *claim = claim_of(points, s, &poles.items[k], NULL, fault);
        if (claim == NULL ||
            !require_at(s->c, claim->kind != DC_CLAIM_RANK_CHANGE, &poles.items[k], fault))
            break;
        claim->proved = claim->proved || poles.items[k].proved;
        claim->plausible = true;
    }
    dc_points_clear(&poles);
}

/* Lemma 3. Conditions on f make H and L ambiguous, so that a pole in them proves nothing. */
static dc_truth is_singular(const dc_checked_chart *charts, slong count, bool conditions,
                            const dc_place *place, const dc_field *field)
{
    for (slong k = 0; k < count; k++) {
        if (dc_list_is_finite(&charts[k].frame, place, field) != DC_YES)
            continue;
        dc_truth motion = dc_list_is_finite(&charts[k].motion, place, field);
        dc_truth all = dc_both(motion, dc_list_is_finite(&charts[k].forcing, place, field));
        if (all == DC_YES)
            return DC_NO;
        if ((conditions ? motion : all) == DC_NO)
            return DC_YES;
    }
    return DC_UNKNOWN;
}

/* A place at which no transformation holds. */
static void check_gap(dc_claimed_points *points, dc_scope *s, const dc_place *place,
                      const dc_checked_chart *charts, slong count, bool conditions)
{
    dc_claimed_point *claim = claim_of(points, s, &place->point, &place->prime,
                                       "the ranks are not shown to hold, yet no point is listed");
    if (claim == NULL || claim->kind == DC_CLAIM_UNDECIDED || claim->proved)
        return;
    dc_truth singular = is_singular(charts, count, conditions, place, s->field);
    if (claim->kind == DC_CLAIM_RANK_CHANGE) {
        claim->plausible = require_at(s->c, singular == DC_NO, &place->point,
                                      "no chart shows that the change of rank is harmless");
        return;
    }
    claim->proved = singular == DC_YES;
    claim->plausible =
        claim->plausible || (singular == DC_UNKNOWN && (conditions || !place->point.proved));
}

void dc_check_points(dc_claimed_points *points, dc_scope *s, const dc_ranks *ranks, slong count,
                     const json_t *charts)
{
    dc_checker *c = s->c;
    slong chart_count = (slong)json_array_size(charts);
    dc_checked_chart *checked = dc_new(dc_checked_chart, chart_count);
    for (slong k = 0; k < chart_count && dc_proceed(c); k++)
        dc_check_chart(&checked[k], s, ranks, json_array_get(charts, (size_t)k));
    check_poles(points, s);

    dc_divisor denominators = {0};
    dc_places places = {0};
    for (slong k = 0; k < ranks->bounded.count && dc_proceed(c); k++)
        dc_divisor_add_poles(&denominators, &ranks->bounded.cells[k].value, s->field);
    if (dc_proceed(c))
        c->status = dc_places_find(&places, &denominators, s->field, s->span, c->context);
    for (slong i = 0; i < places.count && dc_proceed(c); i++) {
        slong k = 0;
        while (k < count &&
               dc_list_is_finite(&ranks[k].bounded, &places.items[i], s->field) != DC_YES)
            k++;
        if (k == count)
            check_gap(points, s, &places.items[i], checked, chart_count,
                      ranks->conditions[ranks->pass_count - 1] > 0);
    }
    for (slong k = 0; k < chart_count; k++)
        dc_checked_chart_clear(&checked[k], s->field);
    flint_free(checked);
    dc_places_clear(&places, s->field);
    dc_divisor_clear(&denominators, s->field);
}

void dc_confirm_points(json_t *derived, dc_strings *verified, dc_checker *c,
                       const dc_claimed_points *points, const json_t *claims,
                       const dc_expr *const *times, slong regimes)
{
    /* Whether solutions carry over a switch is not derived, nor is it that a rank does change. */
    bool open[DC_CLAIM_KINDS] = {false};
    for (slong k = 0; k < points->count; k++) {
        const dc_claimed_point *point = &points->items[k];
        bool stands = point->proved || point->plausible || point->kind == DC_CLAIM_UNDECIDED;
        for (slong i = 1; i < regimes && point->kind == DC_CLAIM_SINGULAR; i++)
            stands = stands || holds_constant(point, times[i]);
        dc_require(c, stands, "it lists t = %.12g in %s, which the witnesses do not bear out",
                   arf_get_d(arb_midref(&point->lower), ARF_RND_NEAR), keys[point->kind]);
        open[point->kind] = open[point->kind] || !point->proved || point->kind != DC_CLAIM_SINGULAR;
    }
    bool switches = regimes > 1, undecided = open[DC_CLAIM_UNDECIDED];
    for (dc_claim_kind kind = 0; kind < DC_CLAIM_KINDS; kind++) {
        if (!open[kind] && !switches && !undecided)
            json_object_set(derived, keys[kind], json_object_get(claims, keys[kind]));
        else if (kind != DC_CLAIM_UNDECIDED)
            dc_strings_printf(verified, "%s.complete%s%s", keys[kind],
                              switches ? "_between_switches" : "",
                              undecided ? "_outside_undecided" : "");
    }
}

static bool has_values(const json_t *interval, const json_t *values)
{
    json_t *rest = json_copy((json_t *)interval);
    json_object_del(rest, "from");
    json_object_del(rest, "to");
    bool equal = json_equal(rest, values);
    json_decref(rest);
    return equal;
}

/* A way through the span, from the end of one interval to the next. */
typedef struct {
    dc_checker *c;
    dc_claimed_points *points;
    const dc_expr *const *times;
    slong regimes;
    slong point, cut; /* how many points and times lie behind */
} walk;

/* Passes an enclosure, which must be the next point, or else hold the next time and no point. */
static void pass_end(walk *w, dc_claimed_point *end)
{
    bool more = w->point < w->points->count;
    dc_claimed_point *next = more ? &w->points->items[w->point] : end;
    bool listed =
        more && arb_equal(&end->lower, &next->lower) && arb_equal(&end->upper, &next->upper);
    slong first = w->cut;
    arb_t time;
    arb_init(time);
    for (; w->cut <= w->regimes && w->times[w->cut] != NULL; w->cut++) {
        dc_expr_evaluate(time, w->times[w->cut], NULL, PRECISION);
        if (!holds(end, time))
            break;
        occupy(listed ? next : end, w->c, time);
    }
    arb_clear(time);
    w->point += listed;
    bool is_time = w->cut > first && (!more || arb_lt(&end->upper, &next->lower));
    dc_require(w->c, w->cut > 0 && (listed || is_time),
               "an interval starts or ends at a wrong time, %.12g",
               arf_get_d(arb_midref(&end->lower), ARF_RND_NEAR));
}

void dc_check_intervals(dc_checker *c, const json_t *intervals, dc_claimed_points *points,
                        const dc_expr *const *times, const json_t *values)
{
    walk w = {c, points, times, .regimes = (slong)json_array_size(values)};
    dc_claimed_points ends = {0};
    const json_t *to = NULL;
    /* One undecided stretch may leave no interval at all. */
    if (json_array_size(intervals) == 0 && points->count > 0)
        pass_end(&w, points->items);
    for (size_t i = 0; i < json_array_size(intervals) && dc_proceed(c); i++) {
        const json_t *interval = json_array_get(intervals, i);
        const json_t *from = dc_get_member(c, interval, "from", JSON_ARRAY);
        if (i == 0)
            pass_end(&w, add_point(&ends, c, from));
        else
            dc_require(c, json_equal(from, to), "interval %zu starts at a wrong time", i + 1);
        dc_require(c, has_values(interval, json_array_get(values, (size_t)(w.cut - 1))),
                   "the witnesses do not prove the values of interval %zu", i + 1);
        to = json_object_get(interval, "to");
        if (json_is_null(to)) {
            dc_require(c, w.cut == w.regimes && times[w.regimes] == NULL,
                       "interval %zu must have an end", i + 1);
            w.cut++;
            continue;
        }
        dc_claimed_point *end = add_point(&ends, c, to);
        dc_require(c, arb_lt(&end[-1].upper, &end->lower), "interval %zu is empty", i + 1);
        pass_end(&w, end);
    }
    dc_require(c, w.cut > w.regimes && w.point == points->count,
               "the intervals do not reach every point and switch, and the end of the span");
    dc_claimed_points_clear(&ends);
}
