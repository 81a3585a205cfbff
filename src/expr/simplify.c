/* The shorter of an expression and its normal form. */
#include "expr/atoms.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/linear.h"

enum {
    GUESS_PRECISION = 192,
    GUESS_BITS = 48, /* of a rational number that a constant is suspected to be */
    FEW_TERMS = 16
};

static const dc_effort simplifying = {.angle_multiple = 12, .exp_multiple = 64, .words = 4000};

/* Symbols count for more than any length, so that those that cancel are dropped. */
static slong length_of(const dc_expr *e)
{
    dc_nodes nodes = {0};
    dc_nodes_collect(&nodes, e);
    slong length = 0;
    for (slong i = 0; i < nodes.count; i++) {
        const dc_expr *node = nodes.items[i];
        length += 1 + node->count + !fmpq_is_zero(&node->number);
        length += node->kind == DC_EXPR_SYMBOL ? WORD(1) << 32 : 0;
    }
    dc_nodes_clear(&nodes);
    return length;
}

static const dc_expr *shorter(const dc_expr *e, const dc_expr *other)
{
    return other != e && (dc_expr_is_number(other) || length_of(other) < length_of(e)) ? other : e;
}

/* The rational number that the constant e is proved to be, or else e. */
static const dc_expr *recognise(dc_pool *pool, const dc_expr *e)
{
    arb_t ball;
    fmpq_t guess;
    arb_init(ball);
    fmpq_init(guess);
    dc_expr_evaluate(ball, e, NULL, GUESS_PRECISION);
    if (dc_ball_simplest(guess, ball) && fmpq_height_bits(guess) <= GUESS_BITS) {
        const dc_expr *number = dc_expr_number(pool, guess);
        if (dc_expr_vanishes(pool, dc_expr_sub(pool, e, number), (dc_span){0}) == DC_YES)
            e = number;
    }
    arb_clear(ball);
    fmpq_clear(guess);
    return e;
}

/* Whether e is a linear combination of t, pi and symbols at t, which nothing can shorten. */
static bool is_plain(const dc_expr *e)
{
    bool plain = true;
    for (slong i = 0; plain && i < dc_part_count(e); i++) {
        const dc_expr *part = dc_part(e, i);
        plain = part->count == 0 ||
                (part->kind == DC_EXPR_SYMBOL && dc_argument(part)->kind == DC_EXPR_TIME);
    }
    return plain;
}

static const dc_expr *simplify_whole(dc_pool *pool, const dc_expr *e)
{
    if (is_plain(e))
        return e;
    dc_scalar x;
    dc_field *field = dc_field_of(&x, pool, e, (dc_span){0}, simplifying);
    if (field == NULL)
        return e;
    e = shorter(e, dc_scalar_expr(&x, field));
    dc_scalar_clear(&x, field);
    dc_field_free(field);
    return e->depends == 0 && !is_plain(e) ? recognise(pool, e) : e;
}

/* Each coefficient of a linear combination of symbols has a small field of its own. */
static const dc_expr *simplify_from(dc_pool *pool, const dc_expr *e, unsigned role)
{
    if (role < DC_ON_PARAMETER || is_plain(e))
        return simplify_whole(pool, e);
    if (!(e->depends & role) || (role == DC_ON_PARAMETER && e->count <= FEW_TERMS))
        return simplify_from(pool, e, role / 2);
    dc_linear form;
    dc_linear_init(&form, pool, e, role);
    dc_sum sum = {0};
    if (form.rest->depends & role && e->count <= FEW_TERMS) {
        dc_sum_add(&sum, simplify_whole(pool, e), NULL);
    } else {
        for (slong i = 0; i < form.count; i++) {
            const dc_expr *coefficient = simplify_from(pool, form.terms[i].coefficient, role / 2);
            dc_sum_add(&sum, dc_expr_mul(pool, coefficient, form.terms[i].symbol), NULL);
        }
        dc_sum_add(&sum, simplify_from(pool, form.rest, role / 2), NULL);
    }
    dc_linear_clear(&form);
    return shorter(e, dc_sum_take(&sum, pool));
}

const dc_expr *dc_expr_simplify(dc_pool *pool, const dc_expr *e)
{
    return simplify_from(pool, e, DC_ON_UNKNOWN);
}
