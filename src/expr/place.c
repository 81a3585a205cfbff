/* Finding places, and the orders of elements at them. */
#include "expr/place.h"

#include <string.h>

#include "base/memory.h"
#include "expr/atoms.h"
#include "expr/decide.h"
#include "expr/evaluate.h"

enum {
    POINT_PRECISION = 512,
    HIGHEST_TAYLOR_ORDER = 24
};

static dc_truth vanishes_at(dc_pool *pool, const dc_expr *e, const dc_expr *time)
{
    const dc_expr *value = dc_expr_value(pool, e, time);
    return value == NULL ? DC_UNKNOWN : dc_expr_vanishes(pool, value, (dc_span){time, NULL});
}

/* The order at an exact time of a product of powers of smooth functions, from the first derivative
   of each that does not vanish there. */
static bool taylor_order(slong *order, dc_pool *pool, const dc_expr *e, const dc_expr *time)
{
    if (e->kind == DC_EXPR_SUM && e->count == 1 && fmpq_is_zero(&e->number))
        e = dc_argument(e);
    *order = 0;
    if (e->kind == DC_EXPR_PRODUCT) {
        for (slong i = 0; i < e->count; i++) {
            slong part = 0;
            if (!taylor_order(&part, pool, e->operands[i].expr, time))
                return false;
            *order += part * dc_exponent(&e->operands[i]);
        }
        return true;
    }
    dc_truth zero = vanishes_at(pool, e, time);
    for (; zero == DC_YES && *order < HIGHEST_TAYLOR_ORDER; ++*order) {
        e = dc_expr_derivative(pool, e);
        zero = vanishes_at(pool, e, time);
    }
    return zero == DC_NO;
}

static void place_clear(dc_place *place, const dc_field *field)
{
    arb_clear(&place->point.where);
    dc_scalar_clear(&place->prime, field);
}

static dc_place new_place(const dc_point *point, const dc_scalar *prime, const dc_field *field)
{
    dc_place place = {.point = {.exact = point->exact, .proved = point->proved}};
    arb_init(&place.point.where);
    arb_set(&place.point.where, &point->where);
    dc_scalar_init(&place.prime);
    dc_scalar_set(&place.prime, prime, field);
    if (point->proved && point->exact != NULL) {
        dc_expr_evaluate(&place.point.where, point->exact, NULL, POINT_PRECISION);
        if (!taylor_order(&place.multiplicity, field->pool, dc_scalar_expr(prime, field),
                          point->exact) ||
            place.multiplicity < 0)
            place.multiplicity = 0;
    }
    return place;
}

/* Whether a is proved to be the point of b, which is the only zero of b's prime in b's ball. */
static bool is_same_point(const dc_place *a, const dc_place *b, const dc_field *field)
{
    if (!a->point.proved || !b->point.proved || a->point.exact == NULL)
        return false;
    int sign = 1;
    if (b->point.exact != NULL)
        return dc_expr_compare(&sign, field->pool, a->point.exact, b->point.exact) && sign == 0;
    return arb_contains(&b->point.where, &a->point.where) &&
           vanishes_at(field->pool, dc_scalar_expr(&b->prime, field), a->point.exact) == DC_YES;
}

/* Makes one place of two that overlap. It stays proved only if they are the same point. */
static void merge(dc_place *place, dc_place *other, const dc_field *field)
{
    if (is_same_point(other, place, field) &&
        other->multiplicity >= FLINT_MIN(place->multiplicity, 1)) {
        dc_place kept = *other;
        *other = *place;
        *place = kept;
    } else if (!is_same_point(place, other, field)) {
        arb_union(&place->point.where, &place->point.where, &other->point.where, POINT_PRECISION);
        place->point.proved = false;
        place->point.exact = NULL;
    }
    place_clear(other, field);
}

static void insert(dc_places *places, dc_place place, const dc_field *field)
{
    slong first, last = places->count;
    while (last > 0 && arb_gt(&places->items[last - 1].point.where, &place.point.where))
        last--;
    for (first = last;
         first > 0 && !arb_lt(&places->items[first - 1].point.where, &place.point.where);)
        merge(&place, &places->items[--first], field);
    slong after = places->count - last;
    if (first == last)
        (void)dc_append(places->items, places->count);
    memmove(&places->items[first + 1], &places->items[last], (size_t)after * sizeof place);
    places->items[first] = place;
    places->count = first + 1 + after;
}

dc_status dc_places_find(dc_places *places, const dc_divisor *divisor, const dc_field *field,
                         dc_span span, dc_context *context)
{
    dc_status status = DC_OK;
    for (slong k = 0; k < divisor->count && status == DC_OK; k++) {
        dc_nodes forms = {0};
        dc_points zeros = {0};
        dc_scalar_factors(&forms, &divisor->primes[k], field);
        for (slong i = 0; i < forms.count && status == DC_OK; i++)
            if (forms.items[i]->depends & DC_ON_TIME)
                status = dc_expr_zeros(&zeros, field->pool, forms.items[i], span, context);
        for (slong i = 0; i < zeros.count && status == DC_OK; i++)
            insert(places, new_place(&zeros.items[i], &divisor->primes[k], field), field);
        dc_points_clear(&zeros);
        dc_nodes_clear(&forms);
    }
    return status;
}

void dc_places_clear(dc_places *places, const dc_field *field)
{
    for (slong k = 0; k < places->count; k++)
        place_clear(&places->items[k], field);
    flint_free(places->items);
    *places = (dc_places){0};
}

static slong multiplicity_in(const fmpz_mpoly_t p, const fmpz_mpoly_t prime, const dc_field *field)
{
    fmpz_mpoly_t rest;
    fmpz_mpoly_init(rest, field->ring);
    slong count = 0;
    if (fmpz_mpoly_divides(rest, p, prime, field->ring))
        count = 1 + multiplicity_in(rest, prime, field);
    fmpz_mpoly_clear(rest, field->ring);
    return count;
}

/* Counts the atoms that either of two functions holds, and sets last to one of them. */
static slong count_atoms(slong *last, const dc_scalar *a, const dc_scalar *b, const dc_field *field)
{
    int *in_a = dc_new(int, field->atom_count), *in_b = dc_new(int, field->atom_count);
    fmpz_mpoly_q_used_vars(in_a, a->function, field->ring);
    fmpz_mpoly_q_used_vars(in_b, b->function, field->ring);
    slong count = 0;
    for (slong i = 0; i < field->atom_count; i++) {
        count += in_a[i] || in_b[i];
        *last = in_a[i] || in_b[i] ? i : *last;
    }
    flint_free(in_a);
    flint_free(in_b);
    return count;
}

/* The power of the prime in the function x. */
static slong valuation(const dc_scalar *x, const dc_scalar *prime, const dc_field *field)
{
    const fmpz_mpoly_struct *p = &prime->function->num;
    if (!fmpz_mpoly_is_fmpz(p, field->ring))
        return multiplicity_in(&x->function->num, p, field) -
               multiplicity_in(&x->function->den, p, field);
    slong angle = 0;
    count_atoms(&angle, prime, prime, field);
    return -dc_scalar_degree(x, angle, field);
}

/* Whether x is proved finite at the place, and if asked also non-zero. */
static bool is_finite_at(const dc_scalar *x, bool nonzero, const dc_place *place,
                         const dc_field *field)
{
    arb_t value;
    arb_init(value);
    dc_expr_evaluate(value, dc_scalar_expr(x, field), &place->point.where, POINT_PRECISION);
    bool proved = arb_is_finite(value) && !(nonzero && arb_contains_zero(value));
    arb_clear(value);
    return proved;
}

/* Whether x / prime^power is finite and non-zero at the place, and the prime zero. */
static bool rest_is_unit(const dc_scalar *x, slong power, const dc_place *place,
                         const dc_field *field)
{
    /* In one atom, polynomials without a common factor have no common zero. */
    slong atom = 0;
    if (count_atoms(&atom, x, &place->prime, field) == 1)
        return true;
    dc_scalar rest;
    dc_scalar_init(&rest);
    dc_scalar_set(&rest, x, field);
    for (slong k = 0; k < FLINT_ABS(power); k++)
        (power > 0 ? dc_scalar_div : dc_scalar_mul)(&rest, &rest, &place->prime, field);
    bool unit = is_finite_at(&rest, true, place, field) &&
                (power == 0 || is_finite_at(&place->prime, false, place, field));
    dc_scalar_clear(&rest, field);
    return unit;
}

bool dc_scalar_order(slong *order, const dc_scalar *x, const dc_place *place, const dc_field *field)
{
    *order = 0;
    if (x->function == NULL)
        return true;
    slong power = valuation(x, &place->prime, field);
    if (rest_is_unit(x, power, place, field)) {
        *order = power * FLINT_MAX(place->multiplicity, 1);
        return true;
    }
    return place->multiplicity > 0 &&
           taylor_order(order, field->pool, dc_scalar_expr(x, field), place->point.exact);
}

dc_truth dc_scalar_has_pole(const dc_scalar *x, const dc_place *place, const dc_field *field)
{
    slong order = 0;
    if (dc_scalar_order(&order, x, place, field))
        return dc_truth_of(order < 0);
    return is_finite_at(x, false, place, field) ? DC_NO : DC_UNKNOWN;
}
