#include "expr/pieces.h"

#include "base/memory.h"
#include "expr/decide.h"

struct dc_switch {
    const dc_expr *time; /* null for a step that never switches */
    bool before;         /* its value before that time */
    slong piece;         /* the first piece after it */
};

static dc_status undecided(dc_pool *pool, const dc_expr *step, dc_context *context)
{
    dc_text text = {0};
    dc_text_expr(&text, pool, step);
    dc_explain(context, "cannot decide when %s switches, or its order among the other switches",
               dc_text_view(&text));
    dc_text_clear(&text);
    return DC_UNDECIDED;
}

/* The argument of a step is slope * t + offset. */
static bool find_switch(struct dc_switch *found, dc_pool *pool, const dc_expr *step)
{
    const dc_expr *zero = dc_expr_si(pool, 0);
    const dc_expr *slope = dc_expr_simplify(pool, dc_expr_derivative(pool, dc_argument(step)));
    const dc_expr *offset = dc_expr_value(pool, dc_argument(step), zero);
    int sign = 0;
    if (offset == NULL || ((slope->depends | offset->depends) & ~DC_ON_STEP) != 0 ||
        (dc_argument(step)->depends & DC_ON_STEP) || !dc_expr_compare(&sign, pool, slope, zero))
        return false;
    if (sign != 0) {
        *found =
            (struct dc_switch){dc_expr_neg(pool, dc_expr_div(pool, offset, slope)), sign < 0, 0};
        return true;
    }
    if (!dc_expr_compare(&sign, pool, offset, zero))
        return false;
    *found = (struct dc_switch){NULL, sign >= 0, WORD_MAX};
    return true;
}

/* Finds the first piece that starts at or after the time, and whether it starts just then. */
static bool locate(slong *piece, bool *exact, const dc_pieces *pieces, const dc_expr *time)
{
    slong low = 0, high = pieces->count;
    for (*exact = false; low < high && !*exact;) {
        slong middle = (low + high) / 2;
        int sign = 0;
        if (!dc_expr_compare(&sign, pieces->pool, time, pieces->times[middle]))
            return false;
        *exact = sign == 0;
        if (sign > 0)
            low = middle + 1;
        else
            high = middle;
    }
    *piece = high;
    return true;
}

static bool cut(dc_pieces *pieces, const dc_expr *time, const dc_expr *end)
{
    slong piece = 0;
    bool exact = false;
    int sign = -1;
    if (!locate(&piece, &exact, pieces, time) ||
        (end != NULL && !dc_expr_compare(&sign, pieces->pool, time, end)))
        return false;
    if (exact || piece == 0 || sign > 0)
        return true;
    for (slong k = pieces->count++; k > piece; k--)
        pieces->times[k] = pieces->times[k - 1];
    pieces->times[piece] = time;
    return true;
}

static void gather_steps(dc_nodes *steps, const dc_nodes *expressions)
{
    dc_nodes parts = {0};
    for (slong i = 0; i < expressions->count; i++)
        if (expressions->items[i]->depends & DC_ON_STEP)
            dc_nodes_collect(&parts, expressions->items[i]);
    for (slong i = 0; i < parts.count; i++)
        if (parts.items[i]->kind == DC_EXPR_CALL && parts.items[i]->function == DC_STEP)
            dc_nodes_add(steps, parts.items[i]);
    dc_nodes_clear(&parts);
}

dc_status dc_pieces_init(dc_pieces *pieces, dc_pool *pool, const dc_nodes *expressions,
                         dc_span span, dc_context *context)
{
    *pieces = (dc_pieces){.pool = pool, .count = 1};
    gather_steps(&pieces->steps, expressions);
    slong count = pieces->steps.count;
    pieces->switches = dc_new(struct dc_switch, count);
    pieces->times = dc_new(const dc_expr *, count + 2);
    pieces->times[0] = span.start;

    for (slong i = 0; i < count; i++) {
        struct dc_switch *s = &pieces->switches[i];
        if (!find_switch(s, pool, pieces->steps.items[i]) ||
            (s->time != NULL && !cut(pieces, s->time, span.end)))
            return undecided(pool, pieces->steps.items[i], context);
    }
    pieces->times[pieces->count] = span.end;
    for (slong i = 0; i < count; i++) {
        struct dc_switch *s = &pieces->switches[i];
        bool exact = false;
        if (s->time != NULL && !locate(&s->piece, &exact, pieces, s->time))
            return undecided(pool, pieces->steps.items[i], context);
    }
    return DC_OK;
}

void dc_pieces_clear(dc_pieces *pieces)
{
    flint_free(pieces->times);
    flint_free(pieces->switches);
    dc_nodes_clear(&pieces->steps);
    *pieces = (dc_pieces){0};
}

typedef struct {
    const dc_pieces *pieces;
    slong piece;
} moment;

static const dc_expr *settle_step(void *data, const dc_expr *node)
{
    const moment *now = data;
    slong position = dc_nodes_find(&now->pieces->steps, node);
    if (position < 0)
        return NULL;
    const struct dc_switch *s = &now->pieces->switches[position];
    return dc_expr_si(now->pieces->pool, s->before != (now->piece >= s->piece));
}

const dc_expr *dc_pieces_resolve(const dc_pieces *pieces, slong piece, const dc_expr *e)
{
    moment now = {pieces, piece};
    return dc_expr_rewrite(pieces->pool, e, DC_ON_STEP, settle_step, &now);
}
