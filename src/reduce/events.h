/* Points of the time span at which something happens to a system. */
#ifndef DC_REDUCE_EVENTS_H
#define DC_REDUCE_EVENTS_H

#include "expr/zeros.h"

/* In rising order of gravity. */
typedef enum {
    DC_EVENT_RANK_CHANGE, /* a rank changes, and the point is proved not to be singular */
    DC_EVENT_REMOVABLE,   /* not singular, but the reformulation has no formula that holds there */
    DC_EVENT_UNSURE_RANK, /* not singular; whether a rank changes is undecided */
    DC_EVENT_UNDECIDED,   /* it may be singular */
    DC_EVENT_INPUT_POLE,  /* an input, a derivative of it, or an output is not defined */
    DC_EVENT_SWITCH, /* singular: the coefficients switch, and solutions do not match one to one */
    DC_EVENT_SINGULAR,
    DC_EVENT_POLE /* of a coefficient */
} dc_event_kind;

typedef struct {
    arb_struct where;
    const dc_expr *exact; /* or null */
    dc_event_kind kind;
    bool opens_stretch; /* on which an expression is not proved to be defined */
} dc_event;

/* Ascending and disjoint. Zero-initialise it. */
typedef struct {
    dc_event *items;
    slong count;
} dc_events;

/* Adds an event. Those that it overlaps merge with it into one of the gravest kind. */
void dc_events_add(dc_events *events, const arb_t where, const dc_expr *exact, dc_event_kind kind);
void dc_events_add_copy(dc_events *events, const dc_event *original);

/* Adds an event at a constant time. */
void dc_events_add_at(dc_events *events, const dc_expr *time, dc_event_kind kind);

/* Adds the points of a span at which the expressions stop being defined, as events of the given
   kind if they are proved. */
dc_status dc_events_add_poles(dc_events *events, dc_event_kind kind, const dc_nodes *expressions,
                              dc_pool *pool, dc_span span, dc_context *context);
void dc_events_clear(dc_events *events);

/* The event that overlaps a ball, or null. */
const dc_event *dc_events_find(const dc_events *events, const arb_t where);

static inline bool dc_event_is_singular(const dc_event *event)
{
    return event->kind >= DC_EVENT_SWITCH;
}

/* Whether the event is a stretch of time rather than a point. */
bool dc_event_is_wide(const dc_event *event);

/* What the point is, as a phrase: "a singular point". */
const char *dc_event_description(const dc_event *event);

/* A constant time as a ball that is far narrower than the enclosure of a point. */
void dc_time_ball(arb_t ball, const dc_expr *time);

/* A time for a message: "1/2", "sqrt(2) = 1.414213562", or proved digits. Exact may be null. */
void dc_text_time(dc_text *text, const dc_pool *pool, const arb_t where, const dc_expr *exact);
void dc_text_exact_time(dc_text *text, const dc_pool *pool, const dc_expr *time);

#endif
