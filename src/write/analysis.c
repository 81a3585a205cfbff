/* The choice of format, and the statements that both formats hold. */
#include "write/analysis.h"

#include "expr/decide.h"
#include "reduce/statement.h"

void dc_text_span(dc_text *text, const dc_pool *pool, dc_span span)
{
    dc_text_add(text, span.end == NULL ? "t >= " : "");
    dc_text_expr(text, pool, span.start);
    if (span.end != NULL) {
        dc_text_add(text, " <= t < ");
        dc_text_expr(text, pool, span.end);
    }
}

static void add_validity(dc_text *text, const dc_timeline *timeline, slong regime)
{
    if (timeline->regime_count == 1)
        return;
    dc_text_add(text, "  for ");
    dc_text_span(text, timeline->model->pool, timeline->regimes[regime].span);
}

void dc_text_constraint(dc_text *text, const dc_analysis *analysis, slong regime, slong position)
{
    const dc_regime *r = &analysis->timeline.regimes[regime];
    const dc_timeline *timeline = &analysis->timeline;
    /* If only the coefficients switch, each regime is one piece, on which f needs no step. */
    bool plain = timeline->regime_count > 1 && timeline->pieces.count == timeline->regime_count;
    const dc_expr **f = plain ? dc_timeline_forcing(timeline, regime) : NULL;
    dc_wording wording = {&r->system, analysis->model->columns, plain ? f : timeline->f};
    dc_text_statement(text, &r->reduction.constraints.items[position], wording, false);
    flint_free(f);
    add_validity(text, &analysis->timeline, regime);
}

void dc_text_condition(dc_text *text, const dc_analysis *analysis, const dc_condition *condition)
{
    const dc_system *system = &analysis->timeline.regimes[condition->regime].system;
    dc_wording wording = {system, analysis->model->columns, analysis->timeline.f};
    const dc_expr *given = dc_system_forcing(condition->row, wording.f, system);
    if ((given->depends & DC_ON_INPUT) &&
        (dc_expr_simplify(system->pool, given)->depends & DC_ON_INPUT))
        dc_text_statement(text, condition->row, wording, false);
    else
        dc_text_general_condition(text, condition->row, system);
    add_validity(text, &analysis->timeline, condition->regime);
}

dc_status dc_analysis_write(char **text, const dc_analysis *analysis, dc_format format,
                            dc_context *context)
{
    *text = NULL;
    if (format == DC_FORMAT_JSON) {
        *text = dc_json_finish(dc_analysis_json(analysis));
    } else if (format == DC_FORMAT_TEXT) {
        dc_text out = {0};
        dc_text_analysis(&out, analysis);
        *text = dc_text_take(&out);
    } else {
        return dc_fail(context, DC_UNSUPPORTED, "an analysis is written as text or JSON only");
    }
    return DC_OK;
}
