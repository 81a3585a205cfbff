/* Why one chart decides a point (docs/proofs.md has the argument in full): if a left regularising
   operator exists there, then each row of a chart whose C is finite is a finite combination of the
   equations and their derivatives. That combination is unique but for the conditions on f. */
#include "reduce/chart.h"

#include "base/memory.h"
#include "reduce/dirac.h"
#include "reduce/shortcut.h"

enum {
    EXTRA_DERIVATIVES = 2 /* of the conditions, beyond the rows' own and their poles' order */
};

typedef struct {
    const dc_system *system;
    dc_elimination run;
    dc_rowspace algebraic, differential;
} builder;

static dc_rows copy_rows(const dc_rows *rows, const dc_field *field)
{
    dc_rows copies = {0};
    for (slong i = 0; i < rows->count; i++) {
        dc_row copy = dc_row_copy(&rows->items[i], field);
        dc_rows_push(&copies, &copy);
    }
    return copies;
}

/* Whether the pivots have the least order in their rows at the place. */
static bool suits(const dc_rows *algebraic, const dc_rows *differential, const dc_place *place,
                  const dc_system *system)
{
    slong n = system->n;
    return dc_rows_have_pole(algebraic, n, 2 * n, place, system->field) == DC_NO &&
           dc_rows_have_pole(differential, 0, n, place, system->field) == DC_NO;
}

/* The constraints are solved by preference for unknowns that are never differentiated. That leaves
   the model's own states as the states. */
static bool *find_undifferentiated(const dc_system *system)
{
    bool *undifferentiated = dc_new(bool, system->n);
    for (slong j = 0; j < system->n; j++)
        undifferentiated[j] = true;
    for (slong i = 0; i < system->m; i++) {
        const dc_row *row = &system->equations.items[i];
        for (slong k = 0; k < row->count && row->cells[k].column < system->n; k++)
            undifferentiated[row->cells[k].column] = false;
    }
    return undifferentiated;
}

static dc_status solve_constraints(builder *b, const dc_reduction *reduction)
{
    const dc_system *system = b->system;
    dc_rows rows = copy_rows(&reduction->constraints, system->field);
    dc_status status = dc_rowspace_absorb(&b->algebraic, &rows, NULL);
    dc_rows_clear(&rows, system->field);
    return status == DC_OK ? dc_rowspace_complete(&b->algebraic) : status;
}

/* Replaces each determined unknown's derivative in a row by that of its constraint. The
   derivatives are made when first needed. */
static void substitute_derivatives(dc_row *row, dc_row *derivatives, const builder *b)
{
    const dc_system *system = b->system;
    dc_row given = dc_row_copy(row, system->field);
    for (slong k = 0; k < given.count && given.cells[k].column < system->n; k++) {
        slong i = b->algebraic.row_of[given.cells[k].column];
        if (i < 0)
            continue;
        if (derivatives[i].count == 0)
            derivatives[i] = dc_system_derivative(&b->algebraic.rows.items[i], system);
        dc_scalar_neg(&given.cells[k].value, &given.cells[k].value, system->field);
        dc_row_addmul(row, &given.cells[k].value, &derivatives[i], system->field);
    }
    dc_row_clear(&given, system->field);
}

/* The row's part in the states' derivatives, after substitution. */
static dc_row leading_part(const dc_row *row, const builder *b)
{
    const dc_system *system = b->system;
    dc_row part = {0};
    for (slong k = 0; k < row->count && row->cells[k].column < system->n; k++)
        dc_row_append(&part, row->cells[k].column, &row->cells[k].value, system->field);
    dc_row given = dc_row_copy(&part, system->field);
    for (slong k = 0; k < given.count; k++) {
        slong i = b->algebraic.row_of[given.cells[k].column];
        if (i < 0)
            continue;
        const dc_row *constraint = &b->algebraic.rows.items[i];
        dc_row raised = {0};
        for (slong c = 0; c < dc_row_seek(constraint, dc_forcing_column(system)); c++)
            dc_row_append(&raised, constraint->cells[c].column - system->n,
                          &constraint->cells[c].value, system->field);
        dc_scalar_neg(&given.cells[k].value, &given.cells[k].value, system->field);
        dc_row_addmul(&part, &given.cells[k].value, &raised, system->field);
        dc_row_clear(&raised, system->field);
    }
    dc_row_clear(&given, system->field);
    return part;
}

/* Finds d equations whose leading parts are independent of the constraints'. */
static dc_status choose_equations(dc_chart *chart, builder *b)
{
    const dc_system *system = b->system;
    dc_rows parts = {0};
    for (slong i = 0; i < system->m; i++) {
        dc_row part = leading_part(&system->equations.items[i], b);
        dc_rows_push(&parts, &part);
    }
    dc_rowspace leading;
    dc_rowspace_init(&leading, &b->run, 0, system->n);
    dc_status status = dc_rowspace_absorb(&leading, &parts, chart->kept);
    dc_scalar_set(&chart->minor, &leading.minor, system->field);
    dc_rowspace_clear(&leading);
    dc_rows_clear(&parts, system->field);
    return status;
}

static dc_status solve_for_derivatives(const dc_chart *chart, builder *b)
{
    const dc_system *system = b->system;
    dc_row *derivatives = dc_new(dc_row, b->algebraic.rows.count);
    dc_rows rows = {0};
    dc_status status = DC_OK;
    for (slong i = 0; i < system->m && status == DC_OK; i++) {
        if (!chart->kept[i])
            continue;
        dc_row row = dc_row_copy(&system->equations.items[i], system->field);
        substitute_derivatives(&row, derivatives, b);
        status = dc_rowspace_reduce(&row, &b->algebraic);
        dc_rows_push(&rows, &row);
    }
    if (status == DC_OK)
        status = dc_rowspace_absorb(&b->differential, &rows, NULL);
    dc_rows_clear(&rows, system->field);
    dc_rows_clear(&(dc_rows){derivatives, b->algebraic.rows.count}, system->field);
    return status == DC_OK ? dc_rowspace_complete(&b->differential) : status;
}

/* The highest derivative of f in a row, or -1. */
static slong forcing_order(const dc_row *row, const dc_system *system)
{
    slong last = row->count > 0 ? row->cells[row->count - 1].column : -1;
    return last < dc_forcing_column(system) ? -1 : (last - dc_forcing_column(system)) / system->m;
}

static slong highest_order(const dc_rows *rows, const dc_system *system)
{
    slong order = 0;
    for (slong i = 0; i < rows->count; i++)
        order = FLINT_MAX(order, forcing_order(&rows->items[i], system));
    return order;
}

/* Extends a basis of the conditions and their derivatives by those of the next order. The rows from
   `recent` on are those of the order before. */
static dc_status raise_conditions(dc_rowspace *span, slong recent, slong order,
                                  const dc_rows *conditions, const dc_system *system)
{
    dc_rows rows = {0};
    for (slong i = recent; i < span->rows.count; i++) {
        dc_row derivative = dc_system_derivative(&span->rows.items[i], system);
        dc_rows_push(&rows, &derivative);
    }
    for (slong i = 0; i < conditions->count; i++) {
        if (forcing_order(&conditions->items[i], system) != order)
            continue;
        dc_row copy = dc_row_copy(&conditions->items[i], system->field);
        dc_rows_push(&rows, &copy);
    }
    dc_status status = dc_rowspace_absorb(span, &rows, NULL);
    dc_rows_clear(&rows, system->field);
    return status;
}

/* The greatest order of a pole in the rows that can be found. */
static slong deepest_pole(const dc_rows *rows, const dc_elimination *run)
{
    slong deepest = 0, order = 0;
    for (slong i = 0; i < rows->count; i++)
        for (slong k = 0; k < rows->items[i].count; k++)
            if (dc_scalar_order(&order, &rows->items[i].cells[k].value, run->place, run->field))
                deepest = FLINT_MAX(deepest, -order);
    return deepest;
}

static bool is_finite_in_f(const builder *b)
{
    slong first = dc_forcing_column(b->system);
    return dc_rows_have_pole(&b->algebraic.rows, first, WORD_MAX, b->run.place, b->run.field) ==
               DC_NO &&
           dc_rows_have_pole(&b->differential.rows, first, WORD_MAX, b->run.place, b->run.field) ==
               DC_NO;
}

/* Reduces the chart's rows by the conditions on f and their derivatives, until no pole is left. As
   each pivot has the least order in its row, a pole goes if any combination of these removes it. */
static dc_status apply_conditions(builder *b, const dc_rows *conditions, slong depth)
{
    const dc_system *system = b->system;
    slong top = FLINT_MAX(highest_order(&b->algebraic.rows, system),
                          highest_order(&b->differential.rows, system));
    top = FLINT_MAX(top, highest_order(conditions, system)) + depth + EXTRA_DERIVATIVES;

    dc_rowspace span;
    slong first = dc_forcing_column(system);
    dc_rowspace_init(&span, &b->run, first, first + (top + 1) * system->m);
    dc_status status = DC_OK;
    for (slong order = 0, recent = 0; order <= top && status == DC_OK && !is_finite_in_f(b);
         order++) {
        slong count = span.rows.count;
        status = raise_conditions(&span, recent, order, conditions, system);
        recent = count;
        for (slong i = 0; i < b->algebraic.rows.count && status == DC_OK; i++)
            status = dc_rowspace_reduce(&b->algebraic.rows.items[i], &span);
        for (slong i = 0; i < b->differential.rows.count && status == DC_OK; i++)
            status = dc_rowspace_reduce(&b->differential.rows.items[i], &span);
    }
    dc_rowspace_clear(&span);
    return status;
}

/* A pole in f either belongs to a solution that is born at the place, or the conditions remove it.
   Times (t - t0)^depth, the chart's rows hold for such a solution, which bounds its order. */
static dc_status settle_poles(dc_chart *chart, builder *b, const dc_rows *conditions)
{
    const dc_system *system = b->system;
    slong depth = FLINT_MAX(deepest_pole(&b->algebraic.rows, &b->run),
                            deepest_pole(&b->differential.rows, &b->run));
    if (depth == 0 || !suits(&b->algebraic.rows, &b->differential.rows, b->run.place, system) ||
        dc_rows_have_pole(&b->differential.rows, system->n, 2 * system->n, b->run.place,
                          system->field) != DC_NO)
        return DC_OK;
    dc_status status =
        dc_find_dirac_solution(&chart->has_dirac, system, &b->algebraic, &b->differential, depth);
    bool goes_on = (status == DC_OK && !chart->has_dirac) || status == DC_UNDECIDED;
    return goes_on ? apply_conditions(b, conditions, depth) : status;
}

/* Takes a basis's rows, and returns their pivots as numbers of unknowns. */
static slong *take_rows(dc_rows *rows, dc_rowspace *basis)
{
    slong *unknowns = dc_new(slong, basis->rows.count);
    for (slong i = 0; i < basis->rows.count; i++)
        unknowns[i] = basis->pivots[i] - basis->first;
    *rows = basis->rows;
    basis->rows = (dc_rows){0};
    dc_rowspace_clear(basis);
    return unknowns;
}

static void init_bases(builder *b, const bool *preferred)
{
    dc_rowspace_init(&b->algebraic, &b->run, b->system->n, 2 * b->system->n);
    dc_rowspace_init(&b->differential, &b->run, 0, b->system->n);
    b->algebraic.preferred = preferred;
}

/* If an unlucky prime has suggested states that do not suit the place, starts afresh. */
static dc_status solve_dense(bool *solved, dc_chart *chart, builder *b,
                             const dc_reduction *reduction)
{
    const dc_system *system = b->system;
    dc_status status =
        dc_dense_chart(solved, &b->algebraic, &b->differential, chart->kept, system, reduction);
    dc_scalar_set(&chart->minor, &b->differential.minor, system->field);
    if (status != DC_OK || b->run.place == NULL ||
        suits(&b->algebraic.rows, &b->differential.rows, b->run.place, system))
        return status;
    *solved = false;
    const bool *preferred = b->algebraic.preferred;
    dc_rowspace_clear(&b->algebraic);
    dc_rowspace_clear(&b->differential);
    init_bases(b, preferred);
    return DC_OK;
}

static dc_status solve(dc_chart *chart, builder *b, const dc_reduction *reduction)
{
    bool solved = false;
    dc_status status =
        dc_system_is_dense(b->system) ? solve_dense(&solved, chart, b, reduction) : DC_OK;
    if (status != DC_OK || solved)
        return status;
    status = solve_constraints(b, reduction);
    if (status == DC_OK)
        status = choose_equations(chart, b);
    return status == DC_OK ? solve_for_derivatives(chart, b) : status;
}

dc_status dc_chart_init(dc_chart *chart, const dc_system *system, const dc_reduction *reduction,
                        const dc_place *place, dc_context *context)
{
    *chart = (dc_chart){.kept = dc_new(bool, system->m)};
    dc_scalar_init(&chart->minor);
    builder b = {.system = system, .run = {system->field, place, system->budget, context}};
    bool *undifferentiated = find_undifferentiated(system);
    init_bases(&b, undifferentiated);

    dc_status status = solve(chart, &b, reduction);
    if (status == DC_OK && place != NULL && reduction->conditions.count > 0)
        status = settle_poles(chart, &b, &reduction->conditions);
    chart->determined = take_rows(&chart->algebraic, &b.algebraic);
    chart->driven = take_rows(&chart->differential, &b.differential);
    flint_free(undifferentiated);
    return status;
}

void dc_chart_clear(dc_chart *chart, const dc_system *system)
{
    dc_rows_clear(&chart->algebraic, system->field);
    dc_rows_clear(&chart->differential, system->field);
    dc_scalar_clear(&chart->minor, system->field);
    flint_free(chart->determined);
    flint_free(chart->driven);
    flint_free(chart->kept);
}

void dc_chart_poles(dc_divisor *poles, const dc_chart *chart, const dc_system *system)
{
    const dc_rows *lists[] = {&chart->algebraic, &chart->differential};
    for (slong l = 0; l < DC_COUNT(lists); l++)
        for (slong i = 0; i < lists[l]->count; i++)
            for (slong k = 0; k < lists[l]->items[i].count; k++)
                dc_divisor_add_poles(poles, &lists[l]->items[i].cells[k].value, system->field);
}

dc_chart_verdict dc_chart_judge(const dc_chart *chart, bool local, const dc_place *place,
                                const dc_system *system, const dc_reduction *reduction)
{
    const dc_field *field = system->field;
    slong n = system->n;
    if (!suits(&chart->algebraic, &chart->differential, place, system))
        return DC_CHART_UNFIT;

    dc_truth in_m = dc_rows_have_pole(&chart->differential, n, 2 * n, place, field);
    dc_truth in_h = dc_rows_have_pole(&chart->algebraic, 2 * n, WORD_MAX, place, field);
    dc_truth in_l = dc_rows_have_pole(&chart->differential, 2 * n, WORD_MAX, place, field);
    if (in_m == DC_NO && in_h == DC_NO && in_l == DC_NO)
        return DC_CHART_FINITE;
    bool binding = reduction->conditions.count == 0 || (local && chart->has_dirac);
    return in_m == DC_YES || (binding && (in_h == DC_YES || in_l == DC_YES)) ? DC_CHART_SINGULAR
                                                                             : DC_CHART_UNFIT;
}
