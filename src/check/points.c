#include "check/points.h"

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
}

void dc_claimed_points_clear(dc_claimed_points *points)
{
    for (slong k = 0; k < points->count; k++) {
        arb_clear(&points->items[k].lower);
        arb_clear(&points->items[k].upper);
    }
    flint_free(points->items);
}

/* Whether an enclosure holds a constant, if one is given, or else a ball. */
static bool holds(const dc_claimed_point *claim, const dc_expr *exact, const arb_struct *ball)
{
    arb_t time;
    arb_init(time);
    if (exact != NULL)
        dc_expr_evaluate(time, exact, NULL, PRECISION);
    else
        arb_set(time, ball);
    bool inside = arb_le(&claim->lower, time) && arb_le(time, &claim->upper);
    arb_clear(time);
    return inside;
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
    slong k = 0;
    while (k < points->count && !holds(&points->items[k], exact, &point->where) &&
           (g == NULL || !holds_zero(&points->items[k], s->pool, g, &point->where)))
        k++;
    return require_at(s->c, k < points->count, point, fault) ? &points->items[k] : NULL;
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
    bool open[DC_CLAIM_KINDS] = {[DC_CLAIM_SINGULAR] = regimes > 1};
    for (slong k = 0; k < points->count; k++) {
        const dc_claimed_point *point = &points->items[k];
        bool stands = point->proved || point->plausible || point->kind == DC_CLAIM_UNDECIDED;
        for (slong i = 1; i < regimes && point->kind == DC_CLAIM_SINGULAR; i++)
            stands = stands || holds(point, times[i], NULL);
        dc_require(c, stands, "it lists t = %.12g in %s, which the witnesses do not bear out",
                   arf_get_d(arb_midref(&point->lower), ARF_RND_NEAR), keys[point->kind]);
        open[point->kind] = open[point->kind] || !point->proved || point->kind != DC_CLAIM_SINGULAR;
    }
    for (dc_claim_kind kind = 0; kind < DC_CLAIM_KINDS; kind++) {
        if (!open[kind])
            json_object_set(derived, keys[kind], json_object_get(claims, keys[kind]));
        else if (kind != DC_CLAIM_UNDECIDED)
            dc_strings_printf(verified, "%s.%s", keys[kind],
                              regimes > 1 && kind == DC_CLAIM_SINGULAR ? "complete_between_switches"
                                                                       : "complete");
    }
}

/* A constant, or infinity for null, as an enclosure. */
static void add_time(dc_claimed_points *points, const dc_expr *time)
{
    dc_claimed_point *point = dc_append(points->items, points->count);
    if (time == NULL)
        arb_pos_inf(&point->lower);
    else
        dc_expr_evaluate(&point->lower, time, NULL, PRECISION);
    arb_set(&point->upper, &point->lower);
}

static bool meet(const dc_claimed_point *a, const dc_claimed_point *b)
{
    return !arb_gt(&a->lower, &b->upper) && !arb_gt(&b->lower, &a->upper);
}

/* For the balls of two decimals, which are equal only if these are. */
static bool at_most(const arb_t a, const arb_t b)
{
    return arb_le(a, b) || arb_equal(a, b);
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

void dc_check_intervals(dc_checker *c, const json_t *intervals, const dc_claimed_points *points,
                        const dc_expr *const *times, const json_t *values)
{
    slong regimes = (slong)json_array_size(values);
    dc_claimed_points cuts = {0}, ends = {0};
    for (slong k = 0; k <= regimes; k++)
        add_time(&cuts, times[k]);
    add_time(&ends, times[0]);
    for (size_t i = 0; i < json_array_size(intervals) && dc_proceed(c); i++) {
        const json_t *interval = json_array_get(intervals, i);
        add_point(&ends, c, json_object_get(interval, "from"));
        if (json_is_null(json_object_get(interval, "to")))
            add_time(&ends, NULL);
        else
            add_point(&ends, c, json_object_get(interval, "to"));
        const dc_claimed_point *to = &ends.items[ends.count - 1], *from = to - 1;
        dc_require(c, meet(from - 1, from), "interval %zu starts at a wrong time", i + 1);
        bool fits = false;
        for (slong k = 0; k < regimes; k++)
            fits = fits || (arb_le(&cuts.items[k].lower, &from->upper) &&
                            arb_le(&to->lower, &cuts.items[k + 1].lower) &&
                            has_values(interval, json_array_get(values, (size_t)k)));
        for (slong k = 0; k < points->count; k++)
            fits = fits && (at_most(&points->items[k].upper, &from->upper) ||
                            at_most(&to->lower, &points->items[k].lower));
        dc_require(c, fits, "the witnesses do not prove the values of interval %zu", i + 1);
    }
    const dc_claimed_point *last = &ends.items[ends.count - 1];
    /* One undecided stretch may leave no interval at all. */
    if (ends.count == 1 && points->count == 1 && meet(last, points->items))
        last = points->items;
    dc_require(c, meet(last, &cuts.items[regimes]), "the intervals do not end with the span");
    dc_claimed_points_clear(&cuts);
    dc_claimed_points_clear(&ends);
}
