/* time, init and history lines. */
#include "base/memory.h"
#include "read/reader.h"

static const dc_expr *parse_instant(dc_reader *r)
{
    const dc_token *at = r->at;
    const dc_value *value = dc_parse_expression(r);
    if (!dc_require_free(r, at, value, 0, "a point of the time span"))
        return NULL;
    if (!dc_value_is_scalar(value))
        return dc_refuse(r, at, "a time is a scalar; the span is written: time 0, 10");
    return dc_value_item(value, 0, r->pool);
}

bool dc_parse_time(dc_reader *r)
{
    const dc_token *at = r->at;
    if (r->model->span.end != NULL)
        return dc_reject(r, at - 1, "this is a second time line; remove one of them");
    const dc_expr *start = parse_instant(r);
    if (start == NULL || !dc_expect(r, ',', "a start and an end, as in: time 0, 10"))
        return false;
    const dc_expr *end = parse_instant(r);
    if (end == NULL || !dc_order_ends(r, at, start, &end))
        return false;
    r->model->span = (dc_span){start, end};
    return start != end || dc_reject(r, at, "the span is empty; make it end after its start");
}

/* The unknown, or vector of unknowns, that is given a value. */
static const dc_value *parse_target(dc_reader *r)
{
    const dc_token *name = r->at;
    if (!dc_expect(r, DC_TOKEN_NAME, "the name of an unknown"))
        return NULL;
    dc_name_kind kind;
    const dc_value *target = dc_look_up(r, &kind, name);
    if (target == NULL && r->status == DC_OK)
        dc_explain_undeclared(r, name);
    if (target != NULL && kind != DC_NAME_UNKNOWN)
        return dc_refuse(r, name,
                         "%.*s is not an unknown; only names of a var line take a value here",
                         DC_SHOWN(name));
    return target;
}

static bool check_length(dc_reader *r, const dc_token *at, const dc_value *value,
                         const dc_value *target)
{
    if (dc_value_is_scalar(value) ||
        (dc_value_is_vector(value) && dc_value_size(value) == target->rows))
        return true;
    return dc_reject(r, at, "this is %ld x %ld; give a scalar, or a vector of length %ld",
                     value->rows, value->columns, target->rows);
}

static bool mark_given(dc_reader *r, const dc_token *at, dc_nodes *given, slong symbol, slong order)
{
    slong before = given->count;
    dc_nodes_add(given, dc_expr_symbol(r->pool, symbol, order, NULL));
    return given->count > before ||
           dc_reject(r, at, "%s%s is given a value twice; remove one of them",
                     order > 0 ? "this derivative of " : "", dc_symbol_name(r->pool, symbol));
}

/* The (0) of init x(0) = 1, which must be the start. */
static bool parse_start(dc_reader *r)
{
    const dc_token *open = r->at;
    if (!dc_accept(r, '('))
        return true;
    const dc_expr *time = parse_instant(r);
    if (time == NULL || !dc_expect(r, ')', ")"))
        return false;
    return time == r->model->span.start ||
           dc_reject(r, open,
                     "initial values hold at the start of the time span, so write x = ..; "
                     "the entries of a vector x are x1, x2, ..");
}

static bool parse_initial_ends(dc_reader *r, const dc_value *ends[2])
{
    if (dc_token_is(r->at, "in")) {
        r->at++;
        return dc_parse_interval(r, ends, DC_ON_PARAMETER);
    }
    if (!dc_expect(r, '=', "= and a value, or in [lower, upper]"))
        return false;
    const dc_token *at = r->at;
    ends[0] = ends[1] = dc_parse_expression(r);
    return dc_require_free(r, at, ends[0], DC_ON_PARAMETER, "an initial value");
}

static bool parse_initial_value(dc_reader *r, dc_nodes *given)
{
    const dc_token *name = r->at;
    const dc_value *target = parse_target(r), *ends[2];
    slong order = 0;
    while (target != NULL && dc_accept(r, '\''))
        order++;
    if (target == NULL || !parse_start(r))
        return false;
    if (!dc_value_is_scalar(target) && r->at[-1].kind == ')' &&
        !dc_expr_is_zero(r->model->span.start))
        return dc_reject(r, name,
                         "this may mean a time or an entry; write x for the whole vector, "
                         "or x1, x2, .. for its entries");
    const dc_token *at = r->at + 1;
    if (!parse_initial_ends(r, ends) || !check_length(r, at, ends[0], target) ||
        !check_length(r, at, ends[1], target))
        return false;
    for (slong k = 0; k < target->count; k++) {
        dc_range range = {target->entries[k].expr->symbol, order,
                          dc_value_item(ends[0], k, r->pool), dc_value_item(ends[1], k, r->pool)};
        if (!dc_checked(r, name, dc_expr_symbol(r->pool, range.symbol, order, NULL)) ||
            !mark_given(r, name, given, range.symbol, order) ||
            (range.lower != range.upper && !dc_order_ends(r, at, range.lower, &range.upper)))
            return false;
        *dc_append(r->model->initial, r->model->initial_count) = range;
    }
    return true;
}

bool dc_parse_init(dc_reader *r, dc_nodes *given)
{
    while (parse_initial_value(r, given))
        if (!dc_accept(r, ','))
            return true;
    return false;
}

static bool parse_past(dc_reader *r, dc_nodes *given)
{
    const dc_token *name = r->at;
    const dc_value *target = parse_target(r);
    if (target == NULL)
        return false;
    if (r->at->kind == '\'')
        return dc_reject(r, r->at,
                         "the history of a derivative follows from that of %.*s; give "
                         "only that",
                         DC_SHOWN(name));
    if (r->at->kind == '(' && dc_token_is(r->at + 1, "t") && r->at[2].kind == ')')
        r->at += 3;
    if (!dc_expect(r, '=', "= and a function of t"))
        return false;
    const dc_token *at = r->at;
    const dc_value *value = dc_parse_expression(r);
    if (!dc_require_free(r, at, value, ~(unsigned)DC_ON_UNKNOWN, "a history") ||
        !check_length(r, at, value, target))
        return false;
    for (slong k = 0; k < target->count; k++) {
        slong symbol = target->entries[k].expr->symbol;
        if (!mark_given(r, name, given, symbol, 0))
            return false;
        *dc_append(r->model->history, r->model->history_count) =
            (dc_history){symbol, dc_value_item(value, k, r->pool)};
    }
    return true;
}

bool dc_parse_history(dc_reader *r, dc_nodes *given)
{
    while (parse_past(r, given))
        if (!dc_accept(r, ','))
            return true;
    return false;
}
