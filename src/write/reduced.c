/* The strangeness-free system as a model file: d of the model's own equations, all constraints, and
   the conditions on f. */
#include "base/memory.h"
#include "reduce/statement.h"
#include "write/analysis.h"
#include "write/declarations.h"

/* The rows that stand for the model on a part of the span. */
typedef struct {
    const dc_regime *regime;
    const dc_chart *chart;
    const dc_rows *constraints;
    dc_span span;
} stretch;

typedef struct {
    dc_timeline timeline;
    dc_column *columns; /* with names that a model file can declare */
    stretch *stretches;
    slong stretch_count;
    dc_text text;
} printer;

static dc_wording wording_of(const printer *p, const dc_regime *regime)
{
    return (dc_wording){&regime->system, p->columns, p->timeline.f};
}

/* Whether the constraints as they were found, and the first chart's equations, have full rank at
   every point that is not singular. If so they are the plainest rows to print. */
static dc_status plain_rows_suffice(bool *suffice, const dc_regime *regime, dc_context *context)
{
    const dc_system *system = &regime->system;
    const dc_chart *chart = &regime->atlas.sheets[0].chart;
    dc_elimination run = {system->field, NULL, WORD_MAX, context};
    dc_rowspace leading;
    dc_rowspace_init(&leading, &run, 0, system->n);
    dc_rows rows = {0};
    dc_divisor suspects = {0};
    for (slong i = 0; i < system->m + regime->reduction.constraints.count; i++) {
        if (i < system->m && !chart->kept[i])
            continue;
        const dc_row *given = i < system->m ? &system->equations.items[i]
                                            : &regime->reduction.constraints.items[i - system->m];
        slong first = i < system->m ? 0 : system->n;
        dc_row *row = dc_append(rows.items, rows.count);
        for (slong k = 0; k < given->count; k++) {
            dc_divisor_add_poles(&suspects, &given->cells[k].value, system->field);
            if (given->cells[k].column < first + system->n)
                dc_row_append(row, given->cells[k].column - first, &given->cells[k].value,
                              system->field);
        }
    }
    dc_status status = dc_rowspace_absorb(&leading, &rows, NULL);
    dc_divisor_add_zeros(&suspects, &leading.minor, system->field);
    dc_places places = {0};
    if (status == DC_OK)
        status = dc_places_find(&places, &suspects, system->field, regime->span, context);
    *suffice = true;
    for (slong k = 0; k < places.count; k++)
        *suffice =
            *suffice && dc_events_find(&regime->atlas.events, &places.items[k].point.where) != NULL;
    dc_places_clear(&places, system->field);
    dc_divisor_clear(&suspects, system->field);
    dc_rows_clear(&rows, system->field);
    dc_rowspace_clear(&leading);
    return status;
}

static dc_status add_stretches(printer *p, dc_regime *regime, dc_context *context)
{
    bool plain = true;
    dc_status status = dc_regime_cover(regime, regime->span, true, context);
    if (status == DC_UNDECIDED && regime->span.end == NULL)
        return dc_fail(
            context, status,
            "%s: the singular points cannot be found on an endless span; give one, as in "
            "'time 0, 10'",
            p->timeline.model->name);
    if (status == DC_OK && (p->timeline.model->traits & DC_VARYING))
        status = plain_rows_suffice(&plain, regime, context);
    if (status == DC_OK && plain)
        *dc_append(p->stretches, p->stretch_count) = (stretch){
            regime, &regime->atlas.sheets[0].chart, &regime->reduction.constraints, regime->span};
    if (status != DC_OK || plain)
        return status;

    dc_stage *stages = NULL;
    slong count = 0;
    status =
        dc_atlas_route(&stages, &count, &regime->atlas, regime->system.pool, regime->span, context);
    for (slong k = 0; k < count; k++)
        *dc_append(p->stretches, p->stretch_count) =
            (stretch){regime,
                      stages[k].chart,
                      &stages[k].chart->algebraic,
                      {stages[k].start, k + 1 < count ? stages[k + 1].start : regime->span.end}};
    flint_free(stages);
    return status;
}

/* Row `position` of a stretch: the kept equations, then the constraints, then the conditions. */
static const dc_row *stretch_row(const stretch *s, slong position)
{
    for (slong i = 0; i < s->regime->system.m; i++)
        if (s->chart->kept[i] && position-- == 0)
            return &s->regime->system.equations.items[i];
    if (position < s->constraints->count)
        return &s->constraints->items[position];
    return &s->regime->reduction.conditions.items[position - s->constraints->count];
}

static void add_section(printer *p, const char *title, const dc_rows *rows, const bool *kept)
{
    const dc_regime *regime = p->stretches[0].regime;
    bool first = true;
    for (slong i = 0; i < rows->count; i++) {
        if (kept != NULL && !kept[i])
            continue;
        if (first)
            dc_text_printf(&p->text, "\n# %s\n", title);
        first = false;
        /* A condition u = 0 would read as a definition of the input u. */
        bool condition = rows == &regime->reduction.conditions;
        dc_text_add(&p->text, condition ? "0 = " : "");
        dc_text_statement(&p->text, &rows->items[i], wording_of(p, regime), condition);
        dc_text_add(&p->text, "\n");
    }
}

static void add_equations(printer *p)
{
    const stretch *s = &p->stretches[0];
    add_section(p, "Differential equations", &s->regime->system.equations, s->chart->kept);
    add_section(p, "Constraints, hidden ones included", s->constraints, NULL);
    add_section(p, "Conditions on the right-hand side", &s->regime->reduction.conditions, NULL);
}

/* The function that is 1 on a stretch and 0 on the others. */
static const dc_expr *window(const printer *p, slong k)
{
    dc_pool *pool = p->timeline.model->pool;
    const dc_expr *sides[2] = {dc_expr_si(pool, 1), dc_expr_si(pool, 0)};
    for (slong i = k == 0; i < 2 && k + i < p->stretch_count; i++)
        sides[i] = dc_expr_call(
            pool, DC_STEP, dc_expr_sub(pool, dc_expr_time(pool), p->stretches[k + i].span.start));
    return dc_expr_sub(pool, sides[0], sides[1]);
}

static void add_piecewise_equations(printer *p)
{
    dc_text_add(&p->text,
                "\n# No one set of rows holds throughout, so each equation has a term for "
                "each part of the span.\n");
    for (slong i = 0; i < p->timeline.model->row_count; i++) {
        dc_text_add(&p->text, "0 = ");
        for (slong k = 0; k < p->stretch_count; k++) {
            dc_text_add(&p->text, k > 0 ? " +\n    (" : "(");
            dc_text_expr(&p->text, p->timeline.model->pool, window(p, k));
            dc_text_add(&p->text, ")*(");
            dc_text_statement(&p->text, stretch_row(&p->stretches[k], i),
                              wording_of(p, p->stretches[k].regime), true);
            dc_text_add(&p->text, ")");
        }
        dc_text_add(&p->text, "\n");
    }
}

static void add_findings(printer *p, const dc_regime *regime, const char *what, const dc_rows *rows,
                         slong first, slong last)
{
    for (slong i = first; i < last; i++) {
        dc_text_printf(&p->text, "#   %s ", what);
        dc_text_statement(&p->text, &rows->items[i], wording_of(p, regime), false);
        dc_text_add(&p->text, ", from ");
        dc_text_sources(&p->text, &rows->items[i], &regime->system, p->timeline.model);
        dc_text_add(&p->text, "\n");
    }
}

static void add_steps(printer *p, const dc_regime *regime)
{
    const dc_reduction *reduction = &regime->reduction;
    dc_text_add(&p->text, "#\n# Procedure 3.5 of Ha, Mehrmann and Steinbrecher, for ");
    dc_text_span(&p->text, regime->system.pool, regime->span);
    dc_text_add(&p->text, "\n");
    dc_pass before = {0};
    for (slong k = 0; k < reduction->pass_count; before = reduction->passes[k++]) {
        const dc_pass *pass = &reduction->passes[k];
        dc_text_printf(&p->text,
                       "# Pass %ld: r = %ld differential, a = %ld algebraic, v = %ld redundant\n",
                       k, pass->r, pass->a, pass->v);
        add_findings(p, regime, "constraint", &reduction->constraints, before.a, pass->a);
        add_findings(p, regime, "condition", &reduction->conditions, before.v, pass->v);
        dc_text_printf(&p->text,
                       "#   rank [M11; M22] = %ld, so s = %ld: ", pass->r + pass->a - pass->s,
                       pass->s);
        if (pass->s == 0) {
            dc_text_add(&p->text, "no hidden redundancy is left\n");
        } else {
            dc_text_add(&p->text, "the derivatives of the constraints make ");
            dc_text_count(&p->text, pass->s, "differential equation");
            dc_text_add(&p->text, " algebraic\n");
        }
    }
}

static void add_heading(printer *p, bool steps)
{
    const dc_timeline *timeline = &p->timeline;
    dc_text_add(&p->text, "# A strangeness-free system with the solutions of ");
    for (const char *c = timeline->model->name; *c != '\0'; c++)
        dc_text_bytes(&p->text, (unsigned char)*c < ' ' ? "?" : c, 1);
    if (timeline->model->span.end != NULL &&
        timeline->model->traits + timeline->pieces.steps.count > 0)
        dc_text_add(&p->text, " on its span");
    dc_text_add(&p->text, ".\n");
    bool differentiates = false;
    for (slong k = 0; k < timeline->regime_count; k++) {
        const dc_events *events = &timeline->regimes[k].atlas.events;
        differentiates = differentiates || timeline->regimes[k].reduction.pass_count > 1;
        for (slong i = 0; i < events->count; i++) {
            dc_text_add(&p->text, "# It does not hold at t = ");
            dc_text_time(&p->text, timeline->model->pool, &events->items[i].where,
                         events->items[i].exact);
            dc_text_add(&p->text, ".\n");
        }
    }
    if (differentiates && timeline->pieces.count > 1)
        dc_text_add(&p->text,
                    "# It passes over any impulse at a switch; 'analyze' lists such switches.\n");
    for (slong k = 0; steps && k < timeline->regime_count; k++)
        add_steps(p, &timeline->regimes[k]);
}

static dc_status print(printer *p, dc_model *model, bool steps, dc_context *context)
{
    dc_timeline_options options = {.every_source = steps, .budget = WORD_MAX};
    dc_status status = dc_timeline_init(&p->timeline, model, model->span, options, context);
    for (slong k = 0; k < p->timeline.regime_count && status == DC_OK; k++)
        status = add_stretches(p, &p->timeline.regimes[k], context);
    if (status != DC_OK)
        return status;

    dc_declarations names;
    dc_declarations_init(&names, model);
    p->columns = names.columns;
    add_heading(p, steps);
    dc_text_declarations(&p->text, &names);
    (p->stretch_count == 1 ? add_equations : add_piecewise_equations)(p);
    dc_text_problem(&p->text, &names);
    status = dc_declarations_check(dc_text_view(&p->text), &names, context);
    dc_declarations_clear(&names);
    return status;
}

dc_status dc_reduce(char **text, dc_model *model, dc_format format, bool steps, dc_context *context)
{
    *text = NULL;
    if (format != DC_FORMAT_TEXT && format != DC_FORMAT_JSON)
        return dc_fail(context, DC_UNSUPPORTED, "a reduced system is written as text or JSON only");
    printer p = {0};
    dc_status status = dc_model_require(model, DC_LINEAR_TRAITS, "reduction", context);
    if (status == DC_OK)
        status = print(&p, model, steps, context);
    if (status == DC_OK && format == DC_FORMAT_JSON) {
        json_t *json = dc_json_result();
        json_object_set_new(json, "model", dc_json_text(&p.text));
        *text = dc_json_finish(json);
    } else if (status == DC_OK) {
        *text = dc_text_take(&p.text);
    }
    dc_text_clear(&p.text);
    flint_free(p.stretches);
    dc_timeline_clear(&p.timeline);
    return status;
}
