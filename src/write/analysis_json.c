#include "write/analysis.h"
#include "write/spectrum.h"

static json_t *count_json(slong count)
{
    return count < 0 ? json_null() : json_integer(count);
}

static void set_counts(json_t *object, const slong *quantities)
{
    static const char *const keys[DC_QUANTITIES] = {
        [DC_INDEX] = "index",
        [DC_STRANGENESS_INDEX] = "strangeness_index",
        [DC_DIFFERENTIAL] = "differential",
        [DC_ALGEBRAIC] = "algebraic",
        [DC_FREE] = "free",
        [DC_REDUNDANT] = "redundant",
    };
    for (int q = DC_INDEX; q < DC_QUANTITIES; q++)
        json_object_set_new(object, keys[q], count_json(quantities[q]));
}

static json_t *constraints_json(const dc_analysis *analysis)
{
    if (!analysis->has_timeline)
        return json_null();
    json_t *list = json_array();
    for (slong k = 0; k < analysis->timeline.regime_count; k++) {
        for (slong i = 0; i < analysis->timeline.regimes[k].reduction.constraints.count; i++) {
            dc_text text = {0};
            dc_text_constraint(&text, analysis, k, i);
            json_array_append_new(list, dc_json_text(&text));
        }
    }
    return list;
}

static json_t *conditions_json(const dc_analysis *analysis)
{
    if (!analysis->has_timeline && analysis->quantities[DC_REDUNDANT] > 0)
        return json_null();
    json_t *list = json_array();
    for (slong i = 0; i < analysis->condition_count; i++) {
        dc_text text = {0};
        dc_text_condition(&text, analysis, &analysis->conditions[i]);
        json_array_append_new(list, dc_json_text(&text));
    }
    return list;
}

static json_t *inputs_json(const dc_analysis *analysis)
{
    const dc_pool *pool = analysis->model->pool;
    json_t *inputs = json_object();
    for (slong s = 0; s < dc_pool_symbols(pool); s++)
        if (dc_symbol_role(pool, s) == DC_ON_INPUT)
            json_object_set_new(inputs, dc_symbol_name(pool, s),
                                count_json(analysis->input_orders[s]));
    return inputs;
}

static json_t *sizes_json(const dc_sizes *sizes)
{
    return dc_json_integers(sizes->items, sizes->count);
}

static json_t *kronecker_json(const dc_analysis *analysis)
{
    if (!analysis->has_structure)
        return json_null();
    const dc_structure *s = &analysis->structure;
    json_t *object =
        json_pack("{sosososI}", "right", sizes_json(&s->right), "left", sizes_json(&s->left),
                  "infinite", sizes_json(&s->infinite), "finite_size", (json_int_t)s->finite_size);
    if (analysis->has_spectrum)
        json_object_set_new(object, "finite", dc_spectrum_json(&analysis->spectrum));
    return object;
}

/* The events whose kind lies between two, inclusive. */
static json_t *events_json(const dc_analysis *analysis, dc_event_kind least, dc_event_kind most)
{
    if (!analysis->has_events)
        return json_null();
    json_t *list = json_array();
    for (slong i = 0; i < analysis->events.count; i++) {
        const dc_event *event = &analysis->events.items[i];
        if (event->kind >= least && event->kind <= most)
            json_array_append_new(list, dc_json_enclosure(&event->where));
    }
    return list;
}

static json_t *interval_json(const dc_regime *regime, const arb_t from, const arb_struct *to)
{
    json_t *interval = json_pack("{soso}", "from", dc_json_enclosure(from), "to",
                                 to == NULL ? json_null() : dc_json_enclosure(to));
    slong quantities[DC_QUANTITIES];
    dc_regime_quantities(quantities, regime);
    set_counts(interval, quantities);
    json_t *passes = json_array();
    for (slong k = 0; k < regime->reduction.pass_count; k++) {
        const dc_pass *pass = &regime->reduction.passes[k];
        json_array_append_new(passes, json_pack("{sIsIsIsI}", "r", (json_int_t)pass->r, "a",
                                                (json_int_t)pass->a, "s", (json_int_t)pass->s, "v",
                                                (json_int_t)pass->v));
    }
    json_object_set_new(interval, "passes", passes);
    return interval;
}

/* Each regime's span, cut at the events in it. */
static void add_intervals(json_t *list, const dc_regime *regime, const dc_events *events)
{
    arb_t from, end;
    arb_init(from);
    arb_init(end);
    dc_time_ball(from, regime->span.start);
    if (regime->span.end != NULL)
        dc_time_ball(end, regime->span.end);
    for (slong i = 0; i < events->count; i++) {
        const arb_struct *where = &events->items[i].where;
        if (arb_lt(where, from) || (regime->span.end != NULL && arb_gt(where, end)))
            continue;
        if (arb_gt(where, from))
            json_array_append_new(list, interval_json(regime, from, where));
        arb_set(from, where);
    }
    if (regime->span.end == NULL || arb_lt(from, end))
        json_array_append_new(list,
                              interval_json(regime, from, regime->span.end == NULL ? NULL : end));
    arb_clear(from);
    arb_clear(end);
}

static json_t *intervals_json(const dc_analysis *analysis)
{
    if (!analysis->has_timeline || !analysis->has_events)
        return json_null();
    json_t *list = json_array();
    for (slong k = 0; k < analysis->timeline.regime_count; k++)
        add_intervals(list, &analysis->timeline.regimes[k], &analysis->events);
    return list;
}

static json_t *notes_json(const dc_analysis *analysis)
{
    json_t *notes = dc_json_strings(&analysis->notes);
    dc_text text = {0};
    if (analysis->impulse != NULL) {
        dc_text_add(&text, "a solution would hold an impulse at t = ");
        dc_text_exact_time(&text, analysis->model->pool, analysis->impulse);
        json_array_append_new(notes, dc_json_text(&text));
    }
    if (analysis->violation != NULL)
        json_array_append_new(notes, dc_json_string(analysis->violation));
    if (analysis->model->initial_count + analysis->model->history_count == 0)
        json_array_append_new(notes, json_string("consistency does not apply: no initial values"));
    if (analysis->properties[DC_REGULAR] == DC_NO)
        json_array_append_new(notes,
                              json_string("the index does not apply: the model is singular"));
    return notes;
}

json_t *dc_analysis_json(const dc_analysis *analysis)
{
    static const char *const properties[DC_PROPERTIES] = {[DC_REGULAR] = "regular",
                                                          [DC_SOLVABLE] = "solvable",
                                                          [DC_UNIQUE] = "unique",
                                                          [DC_CONSISTENT] = "consistent"};
    json_t *json = dc_json_result();
    json_object_set_new(json, "equations", json_integer(analysis->quantities[DC_EQUATIONS]));
    json_object_set_new(json, "unknowns", json_integer(analysis->quantities[DC_UNKNOWNS]));
    for (int p = 0; p < DC_PROPERTIES; p++)
        json_object_set_new(json, properties[p], dc_json_truth(analysis->properties[p]));
    set_counts(json, analysis->quantities);
    json_object_set_new(json, "constraints", constraints_json(analysis));
    json_object_set_new(json, "conditions", conditions_json(analysis));
    json_object_set_new(json, "input_derivatives", inputs_json(analysis));
    json_object_set_new(json, "kronecker", kronecker_json(analysis));
    json_object_set_new(json, "singular_points",
                        events_json(analysis, DC_EVENT_SWITCH, DC_EVENT_POLE));
    json_object_set_new(json, "rank_changes",
                        events_json(analysis, DC_EVENT_RANK_CHANGE, DC_EVENT_RANK_CHANGE));
    json_object_set_new(json, "undecided_points",
                        events_json(analysis, DC_EVENT_UNSURE_RANK, DC_EVENT_UNDECIDED));
    json_object_set_new(json, "intervals", intervals_json(analysis));
    json_object_set_new(json, "notes", notes_json(analysis));
    return json;
}
