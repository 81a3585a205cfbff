#include "write/certificate_reduction.h"

#include <string.h>

#include "base/memory.h"
#include "check/check.h"
#include "write/analysis.h"
#include "write/json.h"

/* The witnesses of one regime, as they are gathered. */
typedef struct {
    const dc_regime *regime;
    json_t *transformations, *charts;
    dc_rows bounded; /* by transformation: the functions that must be finite */
    dc_chart *local; /* the charts that were made for a place */
    slong local_count;
    bool *sheet_written; /* by sheet of the atlas */
    dc_context *context;
} gathering;

static dc_status add_transformation(gathering *g, const dc_reduction *reduction,
                                    const dc_place *place)
{
    dc_row *bounded = dc_append(g->bounded.items, g->bounded.count);
    return dc_add_transformation(g->transformations, bounded, &g->regime->system, reduction, place,
                                 g->context);
}

/* Makes sure of a transformation that holds at a place where no rank changes. */
static dc_status patch(gathering *g, const dc_place *place)
{
    const dc_system *system = &g->regime->system;
    for (slong i = 0; i < g->bounded.count; i++) {
        const dc_row *list = &g->bounded.items[i];
        slong k = 0;
        while (k < list->count &&
               dc_scalar_has_pole(&list->cells[k].value, place, system->field) == DC_NO)
            k++;
        if (k == list->count)
            return DC_OK;
    }
    dc_reduction local;
    bool changes = false;
    dc_status status = dc_reduction_init_at(&local, &changes, system, place, g->context);
    if (status == DC_OK && !changes)
        status = add_transformation(g, &local, place);
    dc_reduction_clear(&local, system);
    return status;
}

static void write_chart(gathering *g, const dc_chart *chart)
{
    const dc_system *system = &g->regime->system;
    slong a = chart->algebraic.count, d = chart->differential.count;
    json_t *rows = json_array();
    for (slong i = 0; i < a + d; i++) {
        const dc_row *row = i < a ? &chart->algebraic.items[i] : &chart->differential.items[i - a];
        json_array_append_new(rows, dc_vector_json(row, dc_forcing_column(system), true, system));
    }
    json_array_append_new(g->charts, json_pack("{sososo}", "determined",
                                               dc_json_integers(chart->determined, a), "driven",
                                               dc_json_integers(chart->driven, d), "rows", rows));
}

static bool decides(const gathering *g, const dc_chart *chart, const dc_place *place)
{
    return dc_chart_judge(chart, false, place, &g->regime->system, &g->regime->reduction) !=
           DC_CHART_UNFIT;
}

/* Makes sure of a chart that tells whether a place is singular, if there is one. */
static dc_status add_chart(gathering *g, const dc_place *place)
{
    const dc_regime *regime = g->regime;
    for (slong k = 0; k < g->local_count; k++)
        if (decides(g, &g->local[k], place))
            return DC_OK;
    for (slong k = 0; k < regime->atlas.count; k++) {
        if (!decides(g, &regime->atlas.sheets[k].chart, place))
            continue;
        if (!g->sheet_written[k])
            write_chart(g, &regime->atlas.sheets[k].chart);
        g->sheet_written[k] = true;
        return DC_OK;
    }
    dc_chart *chart = dc_append(g->local, g->local_count);
    dc_status status = dc_chart_init(chart, &regime->system, &regime->reduction, place, g->context);
    if (status == DC_OK && decides(g, chart, place))
        write_chart(g, chart);
    return status;
}

/* Adds a witness for each place at which the first transformation fails. What is undecided here
   may yet be an undecided point of the analysis, so the checker has the last word. */
static dc_status cover_gaps(gathering *g, const dc_events *events)
{
    const dc_field *field = g->regime->system.field;
    dc_divisor poles = {0};
    dc_places gaps = {0};
    for (slong k = 0; k < g->bounded.items[0].count; k++)
        dc_divisor_add_poles(&poles, &g->bounded.items[0].cells[k].value, field);
    dc_status status = dc_places_find(&gaps, &poles, field, g->regime->span, g->context);
    for (slong i = 0; i < gaps.count && (status == DC_OK || status == DC_UNDECIDED); i++) {
        const dc_place *gap = &gaps.items[i];
        const dc_event *event = dc_events_find(events, &gap->point.where);
        if (!gap->point.proved)
            continue;
        if (event == NULL)
            status = patch(g, gap);
        else if (event->kind == DC_EVENT_SINGULAR || event->kind == DC_EVENT_RANK_CHANGE)
            status = add_chart(g, gap);
    }
    dc_places_clear(&gaps, field);
    dc_divisor_clear(&poles, field);
    return status == DC_UNDECIDED || status == DC_LIMIT ? DC_OK : status;
}

/* R = E d/dt - A has x before x'. */
static json_t *equations_json(const dc_system *system)
{
    json_t *list = json_array();
    for (slong i = 0; i < system->m; i++) {
        const dc_row *given = &system->equations.items[i];
        slong middle = dc_row_seek(given, system->n), end = dc_row_seek(given, 2 * system->n);
        dc_row row = {0};
        for (slong k = 0; k < end; k++) {
            const dc_cell *cell = &given->cells[(middle + k) % end];
            dc_row_append(&row, (cell->column + system->n) % (2 * system->n), &cell->value,
                          system->field);
        }
        json_array_append_new(list, dc_vector_json(&row, 0, false, system));
        dc_row_clear(&row, system->field);
    }
    return list;
}

/* The right blocks of a pencil are the left ones of its transpose. */
static dc_status add_transposed(json_t *object, const dc_regime *regime, dc_context *context)
{
    dc_system system;
    dc_reduction reduction = {0};
    dc_row bounded = {0};
    json_t *list = json_array();
    dc_status status = dc_regime_transpose(&system, regime, context);
    if (status == DC_OK)
        status = dc_reduction_init(&reduction, &system, context);
    if (status == DC_OK)
        status = dc_add_transformation(list, &bounded, &system, &reduction, NULL, context);
    if (status == DC_OK)
        json_object_set(object, "transposed", json_array_get(list, 0));
    json_decref(list);
    dc_row_clear(&bounded, system.field);
    dc_reduction_clear(&reduction, &system);
    dc_system_clear(&system);
    return status;
}

static dc_status add_regime(json_t *list, const dc_analysis *analysis, const dc_regime *regime,
                            dc_context *context)
{
    gathering g = {regime, json_array(), json_array(),
                   .sheet_written = dc_new(bool, regime->atlas.count), .context = context};
    json_t *object = json_pack("{sososo}", "equations", equations_json(&regime->system),
                               "transformations", g.transformations, "charts", g.charts);
    json_array_append_new(list, object);
    dc_status status = add_transformation(&g, &regime->reduction, NULL);
    if (status == DC_OK && analysis->has_events)
        status = cover_gaps(&g, &analysis->events);
    if (status == DC_OK && analysis->has_structure && analysis->quantities[DC_FREE] > 0)
        status = add_transposed(object, regime, context);
    for (slong k = 0; k < g.local_count; k++)
        dc_chart_clear(&g.local[k], &regime->system);
    flint_free(g.local);
    flint_free(g.sheet_written);
    dc_rows_clear(&g.bounded, regime->system.field);
    return status;
}

static json_t *times_json(const dc_timeline *timeline)
{
    json_t *times = json_array();
    for (slong k = 0; k <= timeline->regime_count; k++) {
        const dc_expr *time =
            k == 0 ? timeline->regimes[0].span.start : timeline->regimes[k - 1].span.end;
        dc_text text = {0};
        if (time != NULL)
            dc_text_expr(&text, timeline->model->pool, time);
        json_array_append_new(times, time != NULL ? dc_json_text(&text) : json_null());
    }
    return times;
}

/* The checker has a field of its own, in which a decision may fail that succeeded here. So the text
   is handed out only if it is accepted. */
static dc_status try_certificate(char **text, json_t *certificate, const dc_model *model,
                                 dc_context *context)
{
    dc_coverage coverage = {0};
    *text = dc_json_finish(json_incref(certificate));
    dc_status status = dc_check(&coverage, *text, strlen(*text), model, context);
    dc_strings_clear(&coverage.not_covered);
    dc_strings_clear(&coverage.verified);
    if (status == DC_OK)
        return DC_OK;
    dc_string_free(*text);
    *text = NULL;
    if (status == DC_INTERRUPTED)
        return status;
    return dc_fail(context, DC_UNDECIDED,
                   "%s: no certificate was found that the checker accepts: %s", model->name,
                   dc_context_message(context));
}

dc_status dc_certify_reduction(char **text, const dc_analysis *analysis, dc_context *context)
{
    const dc_timeline *timeline = &analysis->timeline;
    json_t *regimes = json_array();
    json_t *witnesses = json_pack("{sosbso}", "times", times_json(timeline), "locates",
                                  analysis->has_events, "regimes", regimes);
    json_t *certificate = json_pack("{sisssososo}", "format", DC_CERTIFICATE_FORMAT, "kind",
                                    "reduction", "data", dc_data_json(analysis->model), "claims",
                                    dc_analysis_json(analysis), "witnesses", witnesses);
    dc_status status = DC_OK;
    for (slong k = 0; k < timeline->regime_count && status == DC_OK; k++)
        status = add_regime(regimes, analysis, &timeline->regimes[k], context);
    if (status == DC_OK) {
        status = try_certificate(text, certificate, analysis->model, context);
        if (status == DC_UNDECIDED && analysis->has_events) {
            json_object_set_new(witnesses, "locates", json_false());
            status = try_certificate(text, certificate, analysis->model, context);
        }
    }
    json_decref(certificate);
    return status;
}
