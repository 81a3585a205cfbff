#include "expr/decide.h"

#include "base/memory.h"
#include "expr/atoms.h"
#include "expr/evaluate.h"
#include "expr/range.h"

enum {
    FIRST_PRECISION = 64,
    LAST_PRECISION = 1 << 14,
    ON_SYMBOL = DC_ON_PARAMETER | DC_ON_INPUT | DC_ON_UNKNOWN
};

static const dc_effort proving = {.angle_multiple = 64, .exp_multiple = 1000, .words = 100000};

/* Whether, at one of the samples, e is defined and its equal is not 0. */
static bool has_witness(const dc_expr *e, const dc_expr *equal, dc_span span, slong precision)
{
    arb_t t;
    dc_hull time, value;
    arb_init(t);
    dc_hull_init(&time);
    dc_hull_init(&value);
    bool found = false;
    for (slong k = 0; !found && k < (e->depends & DC_ON_TIME ? DC_SAMPLES : 1); k++) {
        if (e->depends & DC_ON_TIME)
            dc_span_sample(t, span, k, precision);
        if (e == equal && !(e->depends & ON_SYMBOL)) {
            dc_expr_evaluate(t, e, t, precision);
            found = arb_is_finite(t) && arb_is_nonzero(t);
            continue;
        }
        dc_hull_set_ball(&time, t, precision);
        dc_expr_range(&value, equal, &time, precision);
        found = !value.partial && dc_hull_sign(&value) != 0;
        if (found && e != equal) {
            dc_expr_range(&value, e, &time, precision);
            found = !value.partial;
        }
    }
    arb_clear(t);
    dc_hull_clear(&time);
    dc_hull_clear(&value);
    return found;
}

const dc_expr *dc_expr_normal(dc_pool *pool, const dc_expr *e, dc_span span)
{
    dc_scalar x;
    dc_field *field = dc_field_of(&x, pool, e, span, proving);
    if (field == NULL)
        return e;
    const dc_expr *result = dc_scalar_expr(&x, field);
    if (!dc_expr_is_number(result) && !has_witness(result, result, span, 4 * FIRST_PRECISION) &&
        dc_scalar_is_algebraic_zero(&x, field))
        result = dc_expr_si(pool, 0);
    dc_scalar_clear(&x, field);
    dc_field_free(field);
    return result;
}

/* A product vanishes if one of its factors does, however high the powers of the others are. */
static bool has_zero_factor(dc_pool *pool, const dc_expr *e, dc_span span)
{
    if (e->kind == DC_EXPR_SUM && (e->count > 1 || !fmpq_is_zero(&e->number)))
        return false;
    bool zero = false;
    if (e->kind == DC_EXPR_SUM || e->kind == DC_EXPR_PRODUCT || dc_expr_is_call(e, DC_ROOT) ||
        dc_expr_is_call(e, DC_SIN) || dc_expr_is_call(e, DC_SINH) || dc_expr_is_call(e, DC_TAN))
        for (slong i = 0; !zero && i < e->count; i++)
            zero = (e->kind != DC_EXPR_PRODUCT || dc_exponent(&e->operands[i]) > 0) &&
                   e->operands[i].expr->depth < 8 &&
                   dc_expr_vanishes(pool, e->operands[i].expr, span) == DC_YES;
    return zero;
}

dc_truth dc_expr_vanishes(dc_pool *pool, const dc_expr *e, dc_span span)
{
    if (dc_expr_is_number(e))
        return dc_truth_of(dc_expr_is_zero(e));
    if (e->kind == DC_EXPR_UNDEFINED || e->kind == DC_EXPR_SYMBOL)
        return DC_UNKNOWN;
    if (has_witness(e, e, span, FIRST_PRECISION))
        return DC_NO;
    bool is_instant = span.start != NULL && span.start == span.end;
    const dc_expr *normal =
        dc_expr_normal(pool, is_instant ? dc_expr_shift(pool, e, span.start) : e, span);
    if (dc_expr_is_zero(normal))
        return DC_YES;
    slong last = normal->depends & ON_SYMBOL ? FIRST_PRECISION : LAST_PRECISION;
    for (slong precision = FIRST_PRECISION; precision <= last; precision *= 4)
        if (has_witness(e, normal, span, precision))
            return DC_NO;
    return has_zero_factor(pool, e, span) ? DC_YES : DC_UNKNOWN;
}

static int ball_sign(const dc_expr *e, slong precision)
{
    arb_t x;
    arb_init(x);
    dc_expr_evaluate(x, e, NULL, precision);
    int sign = arb_is_finite(x) ? arb_sgn_nonzero(x) : 0;
    arb_clear(x);
    return sign;
}

bool dc_expr_compare(int *sign, dc_pool *pool, const dc_expr *a, const dc_expr *b)
{
    *sign = 0;
    if (a->kind == DC_EXPR_UNDEFINED || b->kind == DC_EXPR_UNDEFINED)
        return false;
    if (dc_expr_is_number(a) && dc_expr_is_number(b)) {
        int order = fmpq_cmp(&a->number, &b->number);
        *sign = (order > 0) - (order < 0);
        return true;
    }
    const dc_expr *difference = dc_expr_sub(pool, a, b);
    *sign = ball_sign(difference, FIRST_PRECISION);
    if (*sign != 0 || dc_expr_is_zero(difference))
        return true;
    const dc_expr *normal = dc_expr_normal(pool, difference, (dc_span){0});
    if (dc_expr_is_zero(normal))
        return true;
    for (slong precision = FIRST_PRECISION; *sign == 0 && precision <= LAST_PRECISION;
         precision *= 4)
        *sign = ball_sign(normal, precision);
    return *sign != 0 || has_zero_factor(pool, difference, (dc_span){0});
}

typedef struct {
    dc_pool *pool;
    dc_nodes nodes;
    const dc_expr **values; /* by position in nodes */
} substitution;

static bool is_nonzero(dc_pool *pool, const dc_expr *e)
{
    return dc_expr_vanishes(pool, e, (dc_span){0}) == DC_NO;
}

/* The sign of e, whatever its symbols are. */
static bool find_sign(int *sign, dc_pool *pool, const dc_expr *e)
{
    if (!(e->depends & ON_SYMBOL))
        return dc_expr_compare(sign, pool, e, dc_expr_si(pool, 0));
    *sign = dc_expr_weak_sign(pool, e, (dc_span){0});
    return *sign != 0 && is_nonzero(pool, e);
}

static const dc_expr *call_value(dc_pool *pool, const dc_expr *call, const dc_expr *a)
{
    dc_function f = call->function;
    int sign = 1;
    if ((f == DC_LOG || f == DC_ROOT || f == DC_STEP) && !find_sign(&sign, pool, a))
        return NULL;
    if (f == DC_STEP)
        return dc_expr_si(pool, sign >= 0);
    if (f == DC_ROOT && sign >= 0)
        return sign == 0 ? dc_expr_si(pool, 0) : dc_expr_root(pool, a, call->order);
    if (sign <= 0 || (f == DC_TAN && !is_nonzero(pool, dc_expr_call(pool, DC_COS, a))))
        return NULL;
    return dc_expr_call(pool, f, a);
}

static const dc_expr *operand_value(const substitution *s, const dc_expr *e, slong i)
{
    return s->values[dc_nodes_find(&s->nodes, e->operands[i].expr)];
}

static const dc_expr *node_value(const substitution *s, const dc_expr *e)
{
    dc_pool *pool = s->pool;
    if (e->count == 0)
        return e->kind == DC_EXPR_UNDEFINED ? NULL : e;
    if (e->kind == DC_EXPR_SYMBOL)
        return dc_expr_symbol(pool, e->symbol, e->order, operand_value(s, e, 0));
    if (e->kind == DC_EXPR_CALL)
        return call_value(pool, e, operand_value(s, e, 0));
    const dc_expr *result = dc_expr_si(pool, 1);
    if (e->kind == DC_EXPR_SUM) {
        dc_sum sum = {0};
        dc_sum_add(&sum, result, &e->number);
        for (slong i = 0; i < e->count; i++)
            dc_sum_add(&sum, operand_value(s, e, i), &e->operands[i].weight);
        return dc_sum_take(&sum, pool);
    }
    for (slong i = 0; i < e->count; i++) {
        slong exponent = dc_exponent(&e->operands[i]);
        if (exponent < 0 && !is_nonzero(pool, operand_value(s, e, i)))
            return NULL;
        result = dc_expr_mul(pool, result, dc_expr_pow(pool, operand_value(s, e, i), exponent));
    }
    return result;
}

const dc_expr *dc_expr_value(dc_pool *pool, const dc_expr *e, const dc_expr *time)
{
    if (dc_expr_is_number(e))
        return e;
    if (time->kind == DC_EXPR_UNDEFINED)
        return NULL;
    substitution s = {.pool = pool};
    dc_nodes_collect(&s.nodes, e);
    s.values = dc_new(const dc_expr *, s.nodes.count);
    const dc_expr *value = e;
    for (slong i = 0; value != NULL && i < s.nodes.count; i++) {
        const dc_expr *node = s.nodes.items[i];
        value = s.values[i] = node->kind == DC_EXPR_TIME ? time : node_value(&s, node);
    }
    flint_free(s.values);
    dc_nodes_clear(&s.nodes);
    return value;
}
