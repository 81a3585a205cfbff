#include <string.h>

#include "base/memory.h"
#include "reduce/obstacle.h"
#include "reduce/statement.h"
#include "write/analysis.h"
#include "write/spectrum.h"

enum {
    LABEL_WIDTH = 20,
    LINE_WIDTH = 100,
    MOST_LINES = 8, /* of one list */
    ROOT_DIGITS = 8
};

/* A list of lines under one label, of which only the first few are shown. */
typedef struct {
    dc_text *text;
    const char *label;
    slong lines;
    dc_text line; /* the one being written */
} entry;

static bool has_room(const entry *e)
{
    return e->lines < MOST_LINES;
}

/* Ends the current line. One that is too long is cut at a space. */
static void end_line(entry *e)
{
    const char *line = dc_text_view(&e->line);
    size_t size = e->line.size, most = 2 * LINE_WIDTH - LABEL_WIDTH;
    if (size > most)
        for (size = most; size > 0 && line[size] != ' ';)
            size--;
    if (has_room(e))
        dc_text_printf(e->text, "  %-*s%.*s%s\n", LABEL_WIDTH, e->lines == 0 ? e->label : "",
                       (int)size, line, size < e->line.size ? " .. (--json has it whole)" : "");
    e->lines++;
    dc_text_clear(&e->line);
}

static void end_entry(entry *e)
{
    if (e->line.size > 0)
        end_line(e);
    if (e->lines > MOST_LINES)
        dc_text_printf(e->text, "  %-*sand %ld more (--json lists all)\n", LABEL_WIDTH, "",
                       e->lines - MOST_LINES);
}

static slong count_events(const dc_analysis *analysis, bool singular)
{
    slong count = 0;
    for (slong i = 0; i < analysis->events.count; i++) {
        const dc_event *event = &analysis->events.items[i];
        count += singular ? dc_event_is_singular(event) : event->kind == DC_EVENT_UNDECIDED;
    }
    return count;
}

static const char *outlook(const dc_analysis *analysis)
{
    dc_truth solvable = analysis->properties[DC_SOLVABLE];
    bool unique = analysis->properties[DC_UNIQUE] == DC_YES;
    if (analysis->impulse != NULL)
        return "it has no solution, as a switch calls for an impulse";
    if (solvable == DC_NO)
        return "it has no solution";
    if (solvable == DC_UNKNOWN)
        return unique ? "whether it has a solution is open; consistent initial values allow at "
                        "most one"
                      : "it has no solution, or infinitely many";
    if (!unique)
        return "it has solutions, and initial values do not determine them";
    return analysis->quantities[DC_DIFFERENTIAL] == 0
               ? "it has exactly one solution"
               : "it has exactly one solution for each consistent initial value";
}

static void add_verdict(dc_text *text, const dc_analysis *analysis)
{
    dc_text_printf(text, "%s is ", analysis->model->name);
    if (analysis->properties[DC_REGULAR] == DC_UNKNOWN) {
        dc_text_add(
            text, "undecided: on a part of its span it may be undefined, or have other ranks.\n\n");
        return;
    }
    if (analysis->properties[DC_REGULAR] == DC_YES)
        dc_text_printf(text, "regular, of index %ld: ", analysis->quantities[DC_INDEX]);
    else
        dc_text_add(text, "singular: ");
    slong singular = count_events(analysis, true), undecided = count_events(analysis, false);
    if (!analysis->has_events) {
        dc_text_add(text, "away from any singular points, ");
    } else if (singular + undecided > 0) {
        dc_text_add(text, "away from ");
        dc_text_count(text, singular + undecided,
                      undecided > 0 ? "singular or undecided point" : "singular point");
        dc_text_add(text, ", ");
    }
    dc_text_printf(text, "%s%s.\n\n", outlook(analysis),
                   analysis->violation != NULL ? ", and the given initial values are inconsistent"
                                               : "");
}

static void add_counts(dc_text *line, const slong *quantities)
{
    dc_text_printf(line, "d = %ld differential, a = %ld algebraic, u = %ld free, v = %ld redundant",
                   quantities[DC_DIFFERENTIAL], quantities[DC_ALGEBRAIC], quantities[DC_FREE],
                   quantities[DC_REDUNDANT]);
}

static void add_sizes(dc_text *text, const dc_analysis *analysis)
{
    const dc_model *model = analysis->model;
    entry e = {text, "size", 0, {0}};
    dc_text_count(&e.line, model->row_count, "equation");
    dc_text_add(&e.line, " in ");
    dc_text_count(&e.line, model->column_count, "unknown");
    dc_text_add(&e.line,
                model->row_count > model->equation_count ? ", as a first-order system" : "");
    end_entry(&e);

    e = (entry){text, "strangeness index", 0, {0}};
    dc_text_printf(&e.line, "%ld", analysis->quantities[DC_STRANGENESS_INDEX]);
    end_entry(&e);

    e = (entry){text, "reduced system", 0, {0}};
    if (analysis->quantities[DC_DIFFERENTIAL] >= 0 && analysis->quantities[DC_ALGEBRAIC] >= 0)
        add_counts(&e.line, analysis->quantities);
    for (slong k = 0; e.line.size == 0 && k < analysis->timeline.regime_count; k++) {
        slong quantities[DC_QUANTITIES];
        dc_regime_quantities(quantities, &analysis->timeline.regimes[k]);
        add_counts(&e.line, quantities);
        dc_text_add(&e.line, "  for ");
        dc_text_span(&e.line, model->pool, analysis->timeline.regimes[k].span);
        end_line(&e);
    }
    end_entry(&e);
}

/* "3, 1 (4 times)" */
static void add_block_sizes(dc_text *line, const dc_sizes *sizes)
{
    for (slong first = 0, next = 0; first < sizes->count; first = next) {
        while (next < sizes->count && sizes->items[next] == sizes->items[first])
            next++;
        next = next - first == 2 ? first + 1 : next;
        dc_text_printf(line, "%s%ld", first > 0 ? ", " : "", sizes->items[first]);
        if (next - first > 1)
            dc_text_printf(line, " (%ld times)", next - first);
    }
}

static void add_blocks(dc_text *text, const dc_structure *s)
{
    const struct {
        const char *kind;
        const dc_sizes *sizes;
    } kinds[] = {{"right", &s->right}, {"left", &s->left}, {"infinite", &s->infinite}};
    entry e = {text, "Kronecker blocks", 0, {0}};
    for (slong k = 0; k < DC_COUNT(kinds); k++) {
        if (kinds[k].sizes->count == 0)
            continue;
        dc_text_printf(&e.line, "%s ", kinds[k].kind);
        add_block_sizes(&e.line, kinds[k].sizes);
        dc_text_add(&e.line, "; ");
    }
    if (s->finite_size == 0)
        dc_text_add(&e.line, "no finite eigenvalue");
    else
        dc_text_count(&e.line, s->finite_size, "finite eigenvalue");
    end_entry(&e);
}

static void add_factor(dc_text *line, const dc_eigenfactor *factor)
{
    slong degree = fmpq_poly_degree(factor->factor), shown = 0;
    for (; shown < degree && line->size < LINE_WIDTH / 2; shown++) {
        dc_text_add(line, shown > 0 ? ", " : "");
        dc_text_root(line, factor, shown, ROOT_DIGITS);
    }
    dc_text_add(line, shown < degree ? ", .." : "");
    if (degree > 1) {
        dc_text polynomial = {0};
        dc_text_polynomial(&polynomial, factor->factor, "s");
        if (polynomial.size < LINE_WIDTH / 2)
            dc_text_printf(line, ": the roots of %s", dc_text_view(&polynomial));
        else
            dc_text_printf(line, ": the roots of a factor of degree %ld", degree);
        dc_text_clear(&polynomial);
    }
    if (factor->blocks.count > 1 || factor->blocks.items[0] > 1) {
        dc_text_add(line,
                    factor->blocks.count > 1 ? "; Jordan blocks " : "; a Jordan block of size ");
        add_block_sizes(line, &factor->blocks);
    }
}

static void add_eigenvalues(dc_text *text, const dc_analysis *analysis)
{
    entry e = {text, "eigenvalues", 0, {0}};
    if (!analysis->has_spectrum && analysis->model->traits == 0)
        dc_text_add(&e.line, "not listed; --eigenvalues finds them");
    for (slong k = 0; k < analysis->spectrum.count; k++) {
        add_factor(&e.line, &analysis->spectrum.items[k]);
        end_line(&e);
    }
    end_entry(&e);
}

static void add_passes(dc_text *text, const dc_timeline *timeline)
{
    entry e = {text, "passes (r, a, s, v)", 0, {0}};
    for (slong k = 0; k < timeline->regime_count; k++) {
        const dc_reduction *reduction = &timeline->regimes[k].reduction;
        for (slong i = 0; i < reduction->pass_count; i++) {
            const dc_pass *pass = &reduction->passes[i];
            dc_text_printf(&e.line, "%s(%ld, %ld, %ld, %ld)", i > 0 ? ", " : "", pass->r, pass->a,
                           pass->s, pass->v);
        }
        dc_text_add(&e.line, "  for ");
        dc_text_span(&e.line, timeline->model->pool, timeline->regimes[k].span);
        end_line(&e);
    }
    end_entry(&e);
}

static void add_events(dc_text *text, const dc_analysis *analysis)
{
    entry e = {text, "ranks", 0, {0}};
    dc_text_add(&e.line, analysis->events.count == 0 ? "constant; no point is singular"
                                                     : "constant between these points:");
    end_line(&e);
    for (slong i = 0; i < analysis->events.count; i++) {
        const dc_event *event = &analysis->events.items[i];
        dc_text_add(&e.line, "t = ");
        dc_text_time(&e.line, analysis->model->pool, &event->where, event->exact);
        dc_text_printf(&e.line, ", %s", dc_event_description(event));
        end_line(&e);
    }
    end_entry(&e);
}

static void add_constraints(dc_text *text, const dc_analysis *analysis, bool hidden)
{
    entry e = {text, hidden ? "hidden constraints" : "constraints", 0, {0}};
    for (slong k = 0; k < analysis->timeline.regime_count; k++) {
        const dc_reduction *reduction = &analysis->timeline.regimes[k].reduction;
        slong visible = reduction->passes[0].a;
        for (slong i = hidden ? visible : 0; i < (hidden ? reduction->constraints.count : visible);
             i++) {
            if (has_room(&e))
                dc_text_constraint(&e.line, analysis, k, i);
            end_line(&e);
        }
    }
    end_entry(&e);
}

static void add_condition(entry *e, const dc_analysis *analysis, const dc_condition *condition)
{
    const dc_timeline *timeline = &analysis->timeline;
    const dc_system *system = &timeline->regimes[condition->regime].system;
    dc_text_sources(&e->line, condition->row, system, analysis->model);
    dc_text_add(&e->line, ": ");
    dc_text_condition(&e->line, analysis, condition);
    if (condition->holds != DC_NO) {
        dc_text_add(&e->line, condition->holds == DC_YES ? ", which holds" : "");
        return;
    }
    const dc_expr **f = dc_timeline_forcing(timeline, condition->piece);
    dc_text_add(&e->line, ", but this reads ");
    dc_text_statement(&e->line, condition->row, (dc_wording){system, analysis->model->columns, f},
                      false);
    flint_free(f);
    if (timeline->pieces.count > 1) {
        dc_text_add(&e->line, " for ");
        dc_text_span(&e->line, system->pool, dc_piece_span(timeline, condition->piece));
    }
}

static void add_conditions(dc_text *text, const dc_analysis *analysis, bool failed)
{
    entry e = {text, failed ? "conflicts" : "conditions", 0, {0}};
    for (slong i = 0; i < analysis->condition_count; i++) {
        if ((analysis->conditions[i].holds == DC_NO) != failed)
            continue;
        if (has_room(&e))
            add_condition(&e, analysis, &analysis->conditions[i]);
        end_line(&e);
    }
    end_entry(&e);
}

static void add_free_unknowns(dc_text *text, const dc_timeline *timeline)
{
    entry e = {text, "left free", 0, {0}};
    for (slong k = 0; k < timeline->regime_count; k++) {
        dc_text_free_unknowns(&e.line, &timeline->regimes[k], timeline->model);
        if (e.line.size > 0 && timeline->regime_count > 1) {
            dc_text_add(&e.line, "  for ");
            dc_text_span(&e.line, timeline->model->pool, timeline->regimes[k].span);
        }
        if (e.line.size > 0)
            end_line(&e);
    }
    end_entry(&e);
}

static void add_inputs(dc_text *text, const dc_analysis *analysis)
{
    const dc_pool *pool = analysis->model->pool;
    entry e = {text, "inputs needed up to", 0, {0}};
    for (slong s = 0; s < dc_pool_symbols(pool); s++) {
        if (analysis->input_orders[s] < 0)
            continue;
        dc_text_printf(&e.line, "%s%s", e.line.size > 0 ? ", " : "", dc_symbol_name(pool, s));
        dc_text_repeat(&e.line, "'", analysis->input_orders[s]);
    }
    end_entry(&e);
    if (analysis->impulse != NULL) {
        e = (entry){text, "impulse", 0, {0}};
        dc_text_add(&e.line, "at t = ");
        dc_text_exact_time(&e.line, pool, analysis->impulse);
        end_entry(&e);
    }
}

static void add_initial_values(dc_text *text, const dc_analysis *analysis)
{
    entry e = {text, "initial values", 0, {0}};
    if (analysis->properties[DC_CONSISTENT] == DC_NO)
        dc_text_printf(&e.line, "inconsistent: %s", analysis->violation);
    if (analysis->properties[DC_CONSISTENT] == DC_YES) {
        dc_text_add(&e.line, "consistent");
        bool matters = analysis->properties[DC_UNIQUE] == DC_YES;
        for (slong k = 0; matters && k < analysis->missing.count; k++) {
            dc_text_add(&e.line, k == 0 ? "; still needed for " : "");
            dc_text_separator(&e.line, k, analysis->missing.count);
            dc_text_add(&e.line, analysis->missing.items[k]);
        }
    }
    end_entry(&e);
}

void dc_text_analysis(dc_text *text, const dc_analysis *analysis)
{
    add_verdict(text, analysis);
    add_sizes(text, analysis);
    if (analysis->has_structure) {
        add_blocks(text, &analysis->structure);
        add_eigenvalues(text, analysis);
    } else {
        add_passes(text, &analysis->timeline);
        if (analysis->has_events)
            add_events(text, analysis);
    }
    add_constraints(text, analysis, false);
    add_constraints(text, analysis, true);
    size_t before = text->size;
    add_conditions(text, analysis, true);
    add_conditions(text, analysis, false);
    bool uses_f = strstr(dc_text_view(text) + before, "f[") != NULL;
    add_free_unknowns(text, &analysis->timeline);
    add_inputs(text, analysis);
    add_initial_values(text, analysis);

    dc_text_add(text, uses_f || analysis->notes.count > 0 ? "\n" : "");
    if (uses_f)
        dc_text_add(text, "Note: f[i] is the term of equation i that is free of unknowns, taken to "
                          "the right-hand side.\n");
    for (slong k = 0; k < analysis->notes.count; k++)
        dc_text_printf(text, "Note: %s.\n", analysis->notes.items[k]);
}
