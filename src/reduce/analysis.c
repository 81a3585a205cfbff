/* The structure of a model: from its pencil if that is rational, else from its reduction. */
#include "reduce/analysis.h"

#include "base/limits.h"
#include "base/memory.h"
#include "pencil/finite.h"

enum {
    EIGENVALUE_BUDGET = 1 << 23, /* residues; see dc_finite_part_within */
    MODERATE_BUDGET = 1 << 25,   /* the same, for a model whose primes are cheap */
    MODERATE_SIZE = 5000,        /* unknowns */
    MOST_EIGENVALUES = 100,      /* that are found unasked */
    ALWAYS_REDUCED = 64,         /* unknowns */
    REDUCED_IF_NEEDED = 300,
    NEEDED_WORK = 20000000, /* the budget of a reduction that a verdict needs */
    OPTIONAL_WORK = 400000, /* the budget of a reduction that no verdict needs */
    WORK_PER_ROW = 50
};

static void set_quantities(slong *quantities, slong m, slong n, slong strangeness, slong d, slong a)
{
    quantities[DC_EQUATIONS] = m;
    quantities[DC_UNKNOWNS] = n;
    quantities[DC_STRANGENESS_INDEX] = strangeness;
    quantities[DC_DIFFERENTIAL] = d;
    quantities[DC_ALGEBRAIC] = a;
    quantities[DC_FREE] = n - d - a;
    quantities[DC_REDUNDANT] = m - d - a;
    bool regular = d + a == m && d + a == n;
    quantities[DC_INDEX] = !regular ? -1 : a == 0 ? 0 : strangeness + 1;
}

void dc_regime_quantities(slong quantities[DC_QUANTITIES], const dc_regime *regime)
{
    const dc_pass *last = dc_last_pass(&regime->reduction);
    set_quantities(quantities, regime->system.m, regime->system.n, regime->reduction.pass_count - 1,
                   last->r, last->a);
}

static slong total(const dc_sizes *sizes)
{
    slong sum = 0;
    for (slong k = 0; k < sizes->count; k++)
        sum += sizes->items[k];
    return sum;
}

static slong largest(const dc_sizes *sizes)
{
    return sizes->count > 0 ? sizes->items[0] : 0;
}

/* An infinite block of size k gives k constraints in k passes. A left block of index k gives as
   many, and a condition in the pass after them. The other blocks are strangeness-free. */
static void read_structure(dc_analysis *analysis)
{
    const dc_structure *s = &analysis->structure;
    set_quantities(analysis->quantities, analysis->model->row_count, analysis->model->column_count,
                   FLINT_MAX(largest(&s->infinite) - 1, largest(&s->left)),
                   s->finite_size + total(&s->right), total(&s->infinite) + total(&s->left));
    analysis->has_structure = true;
}

/* Eigenvalues that were not asked for must not hold up the verdicts. */
static dc_status find_spectrum(dc_analysis *analysis, const dc_sparse *e, const dc_sparse *a,
                               bool asked, dc_context *context)
{
    fmpq_mat_t finite;
    fmpq_mat_init(finite, analysis->structure.finite_size, analysis->structure.finite_size);
    slong budget = e->columns <= MODERATE_SIZE ? MODERATE_BUDGET : EIGENVALUE_BUDGET;
    dc_status status = dc_finite_part_within(finite, e, a, &analysis->structure,
                                             asked ? WORD_MAX : budget, context);
    if (status == DC_OK)
        status = dc_spectrum_find(&analysis->spectrum, finite, context);
    analysis->has_spectrum = status == DC_OK;
    if (status == DC_LIMIT && !asked) {
        dc_strings_printf(&analysis->notes, "the eigenvalues are left out: %s",
                          dc_context_message(context));
        status = DC_OK;
    }
    fmpq_mat_clear(finite);
    return status;
}

static dc_status analyze_pencil(dc_analysis *analysis, bool eigenvalues, dc_context *context)
{
    dc_sparse e, a;
    dc_model_pencil(&e, &a, analysis->model);
    dc_status status = dc_structure_find(&analysis->structure, &e, &a, context);
    if (status == DC_OK)
        read_structure(analysis);
    slong finite_size = analysis->structure.finite_size;
    if (status == DC_OK && finite_size > DC_MAX_EIGENVALUES && eigenvalues)
        status = dc_fail(context, DC_LIMIT, "%s: there are %ld finite eigenvalues; the limit is %d",
                         analysis->model->name, finite_size, DC_MAX_EIGENVALUES);
    if (status == DC_OK && (eigenvalues || finite_size <= MOST_EIGENVALUES))
        status = find_spectrum(analysis, &e, &a, eigenvalues, context);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
    return status;
}

/* Reads read_structure's rule backwards. */
static void read_passes(dc_sizes *left, dc_sizes *infinite, const dc_reduction *reduction)
{
    for (slong k = reduction->pass_count; k >= 0; k--) {
        const dc_pass none = {0}, *passes = reduction->passes;
        const dc_pass *now = &passes[FLINT_MIN(k, reduction->pass_count - 1)];
        const dc_pass *before = k > 0 ? &passes[k - 1] : &none;
        const dc_pass *earlier = k > 1 ? &passes[k - 2] : &none;
        slong conditions = now->v - before->v;
        slong ended = (before->a - earlier->a) - (now->a - before->a);
        for (slong i = 0; i < conditions; i++)
            *dc_append(left->items, left->count) = k;
        for (slong i = 0; infinite != NULL && k > 0 && i < ended - conditions; i++)
            *dc_append(infinite->items, infinite->count) = k;
    }
}

dc_status dc_regime_transpose(dc_system *system, const dc_regime *regime, dc_context *context)
{
    const dc_system *given = &regime->system;
    dc_model_row *rows = dc_new(dc_model_row, given->n);
    for (slong i = 0; i < given->m; i++) {
        const dc_terms *e = &regime->rows[i].e, *a = &regime->rows[i].a;
        for (slong k = 0; k < e->count; k++)
            dc_terms_add(&rows[e->items[k].column].e, i, e->items[k].coefficient);
        for (slong k = 0; k < a->count; k++)
            dc_terms_add(&rows[a->items[k].column].a, i, a->items[k].coefficient);
    }
    dc_status status =
        dc_system_init(system, given->pool, rows, given->n, given->m, regime->span, true, context);
    dc_model_rows_free(rows, given->n);
    return status;
}

/* The right blocks are the left ones of the transposed pencil. */
static dc_status find_right_blocks(dc_sizes *right, const dc_regime *regime, dc_context *context)
{
    dc_system system;
    dc_reduction reduction = {0};
    dc_status status = dc_regime_transpose(&system, regime, context);
    if (status == DC_OK)
        status = dc_reduction_init(&reduction, &system, context);
    if (status == DC_OK)
        read_passes(right, NULL, &reduction);
    dc_reduction_clear(&reduction, &system);
    dc_system_clear(&system);
    return status;
}

static dc_status analyze_irrational_pencil(dc_analysis *analysis, dc_context *context)
{
    const dc_regime *regime = &analysis->timeline.regimes[0];
    dc_structure *structure = &analysis->structure;
    read_passes(&structure->left, &structure->infinite, &regime->reduction);
    dc_status status = DC_OK;
    if (analysis->quantities[DC_FREE] > 0)
        status = find_right_blocks(&structure->right, regime, context);
    structure->finite_size = analysis->quantities[DC_DIFFERENTIAL] - total(&structure->right);
    analysis->has_structure = true;
    if (structure->finite_size > 0)
        dc_strings_printf(&analysis->notes, "eigenvalues are found for rational coefficients only");
    analysis->has_spectrum = structure->finite_size == 0;
    return status;
}

/* Across regimes an index is the greatest, and a count holds only if they agree on it. */
static void combine_regimes(dc_analysis *analysis)
{
    slong *all = analysis->quantities;
    bool differ = false;
    dc_regime_quantities(all, &analysis->timeline.regimes[0]);
    for (slong k = 0; k < analysis->timeline.regime_count; k++) {
        slong one[DC_QUANTITIES];
        dc_regime_quantities(one, &analysis->timeline.regimes[k]);
        for (int q = 0; q < DC_QUANTITIES; q++) {
            bool is_index = q == DC_INDEX || q == DC_STRANGENESS_INDEX;
            differ = differ || one[q] != all[q];
            if (one[q] != all[q])
                all[q] = is_index && one[q] >= 0 && all[q] >= 0 ? FLINT_MAX(all[q], one[q]) : -1;
        }
    }
    if (differ)
        dc_strings_printf(&analysis->notes,
                          "the structure changes where the coefficients switch: an index is the "
                          "greatest on any interval, and a count that differs is not given");
}

static void read_properties(dc_analysis *analysis)
{
    /* A count that differs between regimes is positive in one of them. */
    analysis->properties[DC_REGULAR] = dc_truth_of(analysis->quantities[DC_INDEX] >= 0);
    analysis->properties[DC_UNIQUE] = dc_truth_of(analysis->quantities[DC_FREE] == 0);
}

/* Whether a verdict on a rational pencil's model depends on its reduction. */
static bool needs_reduction(const dc_analysis *analysis)
{
    const dc_model *model = analysis->model;
    bool needed = model->initial_count + model->history_count > 0;
    for (slong i = 0; i < model->row_count && !needed; i++) {
        const dc_expr *f = model->rows[i].f;
        needed = (f->depends & (DC_ON_INPUT | DC_ON_STEP)) ||
                 (analysis->quantities[DC_REDUNDANT] > 0 && !dc_expr_is_zero(f));
    }
    return needed;
}

/* A rational pencil has its structure without the reduction, which is therefore cut short if the
   model is large. */
static slong reduction_budget(const dc_analysis *analysis)
{
    const dc_model *model = analysis->model;
    bool needed = needs_reduction(analysis);
    if (!analysis->has_structure ||
        model->column_count <= (needed ? REDUCED_IF_NEEDED : ALWAYS_REDUCED))
        return WORD_MAX;
    return (needed ? NEEDED_WORK : OPTIONAL_WORK) + WORK_PER_ROW * model->row_count;
}

static dc_status reduce_and_judge(dc_analysis *analysis, slong budget, dc_context *context)
{
    dc_model *model = analysis->model;
    dc_timeline_options options = {.every_source = !analysis->has_structure ||
                                                   analysis->quantities[DC_REDUNDANT] > 0,
                                   .budget = budget};
    dc_status status = dc_timeline_init(&analysis->timeline, model, model->span, options, context);
    if (status != DC_OK)
        return status;
    analysis->has_timeline = true;
    if (model->traits != 0)
        combine_regimes(analysis);
    if (model->traits == DC_IRRATIONAL)
        status = analyze_irrational_pencil(analysis, context);
    read_properties(analysis);
    return status == DC_OK ? dc_analysis_judge(analysis, context) : status;
}

static dc_status analyze(dc_analysis *analysis, bool eigenvalues, dc_context *context)
{
    const dc_model *model = analysis->model;
    dc_status status = dc_model_require(model, DC_LINEAR_TRAITS, "analysis", context);
    if (status == DC_OK && model->traits == 0)
        status = analyze_pencil(analysis, eigenvalues, context);
    if (status != DC_OK)
        return status;
    slong symbols = dc_pool_symbols(model->pool), budget = reduction_budget(analysis);
    analysis->input_orders = dc_new(slong, symbols);
    for (slong s = 0; s < symbols; s++)
        analysis->input_orders[s] = -1;
    status = reduce_and_judge(analysis, budget, context);
    if (status != DC_LIMIT || budget == WORD_MAX)
        return status;

    dc_timeline_clear(&analysis->timeline);
    analysis->has_timeline = false;
    analysis->condition_count = 0;
    dc_strings_printf(&analysis->notes,
                      "the constraints and conditions are not listed, as they are "
                      "long to derive for a model of this size; 'reduce' prints them");
    read_properties(analysis);
    return dc_analysis_judge(analysis, context);
}

dc_status dc_analyze(dc_analysis **analysis, dc_model *model, const dc_analysis_options *options,
                     dc_context *context)
{
    *analysis = dc_new(dc_analysis, 1);
    (*analysis)->model = model;
    dc_status status = analyze(*analysis, options != NULL && options->eigenvalues, context);
    if (status != DC_OK) {
        dc_analysis_free(*analysis);
        *analysis = NULL;
    }
    return status;
}

void dc_analysis_free(dc_analysis *analysis)
{
    if (analysis == NULL)
        return;
    dc_structure_clear(&analysis->structure);
    dc_spectrum_clear(&analysis->spectrum);
    dc_timeline_clear(&analysis->timeline);
    flint_free(analysis->conditions);
    flint_free(analysis->input_orders);
    dc_events_clear(&analysis->events);
    dc_string_free(analysis->violation);
    dc_strings_clear(&analysis->missing);
    dc_strings_clear(&analysis->notes);
    flint_free(analysis);
}

dc_truth dc_analysis_property(const dc_analysis *analysis, dc_property property)
{
    return (unsigned)property < DC_PROPERTIES ? analysis->properties[property] : DC_UNKNOWN;
}

long dc_analysis_quantity(const dc_analysis *analysis, dc_quantity quantity)
{
    return (unsigned)quantity < DC_QUANTITIES ? analysis->quantities[quantity] : -1;
}
