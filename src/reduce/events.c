#include "reduce/events.h"

#include <string.h>

#include "base/decimal.h"
#include "base/memory.h"
#include "expr/evaluate.h"

enum {
    TIME_PRECISION = 512,
    POINT_BITS = 40,
    TIME_DIGITS = 12,
    LONGEST_FORMULA = 30
};

void dc_events_add_copy(dc_events *events, const dc_event *original)
{
    arb_srcptr where = &original->where;
    dc_event event = *original;
    arb_init(&event.where);
    arb_set(&event.where, where);

    slong first = 0, last;
    while (first < events->count && arb_lt(&events->items[first].where, where))
        first++;
    for (last = first; last < events->count && !arb_gt(&events->items[last].where, where); last++) {
        dc_event *old = &events->items[last];
        arb_union(&event.where, &event.where, &old->where, TIME_PRECISION);
        if (old->kind >= event.kind) {
            event.exact = old->kind > event.kind || old->exact != NULL ? old->exact : event.exact;
            event.kind = old->kind;
        }
        event.opens_stretch |= old->opens_stretch;
        arb_clear(&old->where);
    }
    slong after = events->count - last;
    if (last == first)
        (void)dc_append(events->items, events->count);
    memmove(&events->items[first + 1], &events->items[last], (size_t)after * sizeof event);
    events->items[first] = event;
    events->count = first + 1 + after;
}

void dc_events_add(dc_events *events, const arb_t where, const dc_expr *exact, dc_event_kind kind)
{
    dc_events_add_copy(events, &(dc_event){.where = *where, .exact = exact, .kind = kind});
}

void dc_events_add_at(dc_events *events, const dc_expr *time, dc_event_kind kind)
{
    arb_t where;
    arb_init(where);
    dc_time_ball(where, time);
    dc_events_add(events, where, time, kind);
    arb_clear(where);
}

dc_status dc_events_add_poles(dc_events *events, dc_event_kind kind, const dc_nodes *expressions,
                              dc_pool *pool, dc_span span, dc_context *context)
{
    dc_points poles = {0};
    dc_status status = DC_OK;
    for (slong k = 0; k < expressions->count && status == DC_OK; k++)
        status = dc_expr_poles(&poles, pool, expressions->items[k], span, context);
    for (slong k = 0; k < poles.count; k++) {
        dc_point *pole = &poles.items[k];
        if (pole->exact != NULL)
            dc_time_ball(&pole->where, pole->exact);
        dc_events_add_copy(events, &(dc_event){.where = pole->where,
                                               .exact = pole->exact,
                                               .kind = pole->proved ? kind : DC_EVENT_UNDECIDED,
                                               .opens_stretch = pole->opens_stretch});
    }
    dc_points_clear(&poles);
    return status;
}

bool dc_event_is_wide(const dc_event *event)
{
    return arb_rel_one_accuracy_bits(&event->where) < POINT_BITS;
}

const char *dc_event_description(const dc_event *event)
{
    static const char *const descriptions[] = {
        [DC_EVENT_RANK_CHANGE] = "a harmless rank change",
        [DC_EVENT_REMOVABLE] = "not a singular point, but the reformulation reads 0/0 there",
        [DC_EVENT_UNSURE_RANK] = "not a singular point; whether a rank changes is undecided",
        [DC_EVENT_UNDECIDED] = "a point that may be singular; this could not be decided",
        [DC_EVENT_INPUT_POLE] = "a singular point of an input, a derivative of it, or an output",
        [DC_EVENT_SWITCH] = "a singular point: the structure switches",
        [DC_EVENT_SINGULAR] = "a singular point",
        [DC_EVENT_POLE] = "a singular point: a coefficient is not defined",
    };
    if (dc_event_is_wide(event) && event->kind >= DC_EVENT_UNDECIDED)
        return "a stretch that may be singular, or on which a function may be undefined";
    if (event->opens_stretch)
        return "the start of a stretch on which a function is not proved to be defined";
    return descriptions[event->kind];
}

void dc_events_clear(dc_events *events)
{
    for (slong i = 0; i < events->count; i++)
        arb_clear(&events->items[i].where);
    flint_free(events->items);
    *events = (dc_events){0};
}

const dc_event *dc_events_find(const dc_events *events, const arb_t where)
{
    for (slong i = 0; i < events->count; i++)
        if (arb_overlaps(&events->items[i].where, where))
            return &events->items[i];
    return NULL;
}

void dc_time_ball(arb_t ball, const dc_expr *time)
{
    dc_expr_evaluate(ball, time, NULL, TIME_PRECISION);
}

void dc_text_time(dc_text *text, const dc_pool *pool, const arb_t where, const dc_expr *exact)
{
    dc_text formula = {0};
    if (exact != NULL)
        dc_text_expr(&formula, pool, exact);
    bool shown = exact != NULL && formula.size <= LONGEST_FORMULA;
    if (shown)
        dc_text_printf(text, "%s%s", dc_text_view(&formula), dc_expr_is_number(exact) ? "" : " = ");
    if (!shown || !dc_expr_is_number(exact))
        dc_text_ball(text, where, TIME_DIGITS);
    dc_text_clear(&formula);
}

void dc_text_exact_time(dc_text *text, const dc_pool *pool, const dc_expr *time)
{
    arb_t where;
    arb_init(where);
    dc_time_ball(where, time);
    dc_text_time(text, pool, where, time);
    arb_clear(where);
}
