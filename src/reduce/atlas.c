#include "reduce/atlas.h"

#include "base/memory.h"

typedef struct {
    dc_atlas *atlas;
    const dc_system *system;
    const dc_reduction *reduction;
    dc_span span;
    bool strict;
    dc_context *context;
} survey;

static bool has_gap(const dc_sheet *sheet, const arb_t where)
{
    for (slong i = 0; i < sheet->gaps.count; i++)
        if (arb_overlaps(&sheet->gaps.items[i].point.where, where))
            return true;
    return false;
}

/* Takes over a chart and finds its gaps. */
static dc_status add_sheet(survey *s, const dc_chart *chart)
{
    const dc_field *field = s->system->field;
    dc_sheet *sheet = dc_append(s->atlas->sheets, s->atlas->count);
    sheet->chart = *chart;
    dc_divisor poles = {0};
    dc_chart_poles(&poles, chart, s->system);
    if (s->strict)
        dc_divisor_add_zeros(&poles, &chart->minor, field);
    dc_status status = dc_places_find(&sheet->gaps, &poles, field, s->span, s->context);
    dc_divisor_clear(&poles, field);
    return status;
}

static dc_status mark(survey *s, const dc_place *place, dc_event_kind kind)
{
    dc_events_add(&s->atlas->events, &place->point.where, place->point.exact, kind);
    return DC_OK;
}

/* Makes the chart that suits a place, which decides it. */
static dc_status try_local_chart(survey *s, const dc_place *place)
{
    dc_chart chart;
    dc_status status = dc_chart_init(&chart, s->system, s->reduction, place, s->context);
    dc_chart_verdict verdict = DC_CHART_UNFIT;
    if (status == DC_OK)
        verdict = dc_chart_judge(&chart, true, place, s->system, s->reduction);
    if (verdict != DC_CHART_FINITE) {
        dc_chart_clear(&chart, s->system);
        if (status != DC_OK && status != DC_UNDECIDED)
            return status;
        return mark(s, place,
                    verdict == DC_CHART_SINGULAR ? DC_EVENT_SINGULAR : DC_EVENT_UNDECIDED);
    }
    status = add_sheet(s, &chart);
    if (status == DC_OK && has_gap(&s->atlas->sheets[s->atlas->count - 1], &place->point.where))
        return mark(s, place, DC_EVENT_REMOVABLE);
    return status;
}

static dc_status examine(survey *s, const dc_place *place)
{
    const dc_atlas *atlas = s->atlas;
    const dc_event *known = dc_events_find(&atlas->events, &place->point.where);
    if (known != NULL)
        return mark(s, place, DC_EVENT_UNDECIDED);
    for (slong k = 0; k < atlas->count; k++)
        if (!has_gap(&atlas->sheets[k], &place->point.where))
            return DC_OK;
    if (!place->point.proved)
        return mark(s, place, DC_EVENT_UNDECIDED);
    for (slong k = 0; k < atlas->count; k++)
        if (dc_chart_judge(&atlas->sheets[k].chart, false, place, s->system, s->reduction) ==
            DC_CHART_SINGULAR)
            return mark(s, place, DC_EVENT_SINGULAR);
    return try_local_chart(s, place);
}

dc_status dc_atlas_cover(dc_atlas *atlas, const dc_system *system, const dc_reduction *reduction,
                         dc_span span, bool strict, dc_context *context)
{
    survey s = {atlas, system, reduction, span, strict, context};
    dc_chart chart;
    dc_status status = dc_chart_init(&chart, system, reduction, NULL, context);
    if (status != DC_OK) {
        dc_chart_clear(&chart, system);
        return status;
    }
    status = add_sheet(&s, &chart);
    dc_places gaps = atlas->sheets[0].gaps;
    for (slong i = 0; i < gaps.count && status == DC_OK; i++)
        status = examine(&s, &gaps.items[i]);
    return status;
}

void dc_atlas_clear(dc_atlas *atlas, const dc_system *system)
{
    for (slong k = 0; k < atlas->count; k++) {
        dc_chart_clear(&atlas->sheets[k].chart, system);
        dc_places_clear(&atlas->sheets[k].gaps, system->field);
    }
    flint_free(atlas->sheets);
    dc_events_clear(&atlas->events);
    *atlas = (dc_atlas){0};
}

/* The gaps of a sheet on either side of a time, events aside: the last one proved to lie before
   it, and the first that is not. Either is null if there is none. */
static void gaps_around(arb_srcptr *before, arb_srcptr *next, const dc_atlas *atlas,
                        const dc_sheet *sheet, const arb_t time)
{
    *before = *next = NULL;
    for (slong i = 0; i < sheet->gaps.count && *next == NULL; i++) {
        arb_srcptr gap = &sheet->gaps.items[i].point.where;
        const dc_event *event = dc_events_find(&atlas->events, gap);
        if (event == NULL || !arb_contains(&event->where, gap))
            *(arb_lt(gap, time) ? before : next) = gap;
    }
}

/* The sheet that holds at a time and for longest after it, or null. */
static const dc_sheet *best_sheet(arb_srcptr *before, arb_srcptr *next, const dc_atlas *atlas,
                                  const arb_t time)
{
    const dc_sheet *best = NULL;
    for (slong k = 0; k < atlas->count; k++) {
        arb_srcptr last, first;
        gaps_around(&last, &first, atlas, &atlas->sheets[k], time);
        if (first != NULL && !arb_gt(first, time))
            continue;
        if (best == NULL || (*next != NULL && (first == NULL || arb_gt(first, *next)))) {
            best = &atlas->sheets[k];
            *before = last;
            *next = first;
        }
    }
    return best;
}

/* The simplest rational in the middle third between two disjoint balls, far from both charts'
   poles. */
static const dc_expr *time_between(dc_pool *pool, const arb_t low, const arb_t high)
{
    fmpq_t from, to, third;
    arf_t end;
    fmpq_init(from);
    fmpq_init(to);
    fmpq_init(third);
    arf_init(end);
    arb_get_ubound_arf(end, low, ARF_PREC_EXACT);
    arf_get_fmpq(from, end);
    arb_get_lbound_arf(end, high, ARF_PREC_EXACT);
    arf_get_fmpq(to, end);
    fmpq_sub(third, to, from);
    fmpz_mul_ui(fmpq_denref(third), fmpq_denref(third), 3);
    fmpq_canonicalise(third);
    fmpq_add(from, from, third);
    fmpq_sub(to, to, third);
    fmpq_simplest_between(third, from, to);
    const dc_expr *time = dc_expr_number(pool, third);
    fmpq_clear(from);
    fmpq_clear(to);
    fmpq_clear(third);
    arf_clear(end);
    return time;
}

dc_status dc_atlas_route(dc_stage **stages, slong *count, const dc_atlas *atlas, dc_pool *pool,
                         dc_span span, dc_context *context)
{
    arb_t now, end;
    arb_init(now);
    arb_init(end);
    dc_time_ball(now, span.start);
    if (span.end != NULL)
        dc_time_ball(end, span.end);

    const dc_expr *start = span.start;
    arb_srcptr before = NULL, next = NULL;
    const dc_sheet *sheet = best_sheet(&before, &next, atlas, now);
    while (sheet != NULL) {
        *dc_append(*stages, *count) = (dc_stage){&sheet->chart, start};
        if (next == NULL || (span.end != NULL && arb_gt(next, end)))
            break;
        arb_srcptr gap = next;
        sheet = best_sheet(&before, &next, atlas, gap);
        if (sheet != NULL && before != NULL)
            arb_max(now, now, before, arb_bits(now) + arb_bits(before) + FLINT_BITS);
        if (sheet != NULL && arb_lt(now, gap))
            dc_time_ball(now, start = time_between(pool, now, gap));
        else
            sheet = NULL;
    }
    arb_clear(now);
    arb_clear(end);
    return sheet != NULL ? DC_OK
                         : dc_fail(context, DC_UNDECIDED,
                                   "two zeros of the coefficients lie too close to be told apart");
}
