/* Charts that between them cover a span, but for its singular points. */
#ifndef DC_REDUCE_ATLAS_H
#define DC_REDUCE_ATLAS_H

#include "reduce/chart.h"
#include "reduce/events.h"

typedef struct {
    dc_chart chart;
    dc_places gaps; /* where the chart's formulas may fail */
} dc_sheet;

/* Zero-initialise it. */
typedef struct {
    dc_sheet *sheets;
    slong count;
    dc_events events; /* every point of the span that no sheet covers */
} dc_atlas;

/* Covers the span. The events given beforehand, the poles of the coefficients, are left alone. With
   strict, a chart also has a gap wherever its kept equations do not suffice. Clear the atlas after
   any status. */
dc_status dc_atlas_cover(dc_atlas *atlas, const dc_system *system, const dc_reduction *reduction,
                         dc_span span, bool strict, dc_context *context);
void dc_atlas_clear(dc_atlas *atlas, const dc_system *system);

/* A chart, and the time from which it is used. */
typedef struct {
    const dc_chart *chart;
    const dc_expr *start;
} dc_stage;

/* Appends consecutive stages over a part of the covered span. Each chart is finite on its closed
   stage, except at the atlas's events. */
dc_status dc_atlas_route(dc_stage **stages, slong *count, const dc_atlas *atlas, dc_pool *pool,
                         dc_span span, dc_context *context);

#endif
