#include "reduce/split_span.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "linalg/rotate.h"
#include "reduce/events.h"

enum {
    SAMPLE_PRECISION = 1024
};

dc_status dc_stretches_find(dc_pieces *pieces, slong *count, const dc_model *model,
                            dc_context *context)
{
    dc_nodes coefficients = {0};
    dc_model_rows_generators(&coefficients, model->rows, model->row_count);
    dc_status status = dc_pieces_init(pieces, model->pool, &coefficients, model->span, context);
    dc_nodes_clear(&coefficients);
    *count = status == DC_OK ? pieces->count : 0;
    int sign = 1;
    if (*count > 1 && model->span.end != NULL &&
        dc_expr_compare(&sign, model->pool, pieces->times[*count - 1], model->span.end))
        *count -= sign == 0;
    return status;
}

static const dc_terms *terms_of(const dc_model *model, slong row, bool leading)
{
    return leading ? &model->rows[row].e : &model->rows[row].a;
}

static const dc_mat *read_matrix(dc_algebra *k, const dc_model *model, const dc_pieces *pieces,
                                 slong piece, bool leading)
{
    dc_mat *a = dc_mat_zero(k, model->row_count, model->column_count);
    for (slong i = 0; i < a->rows; i++) {
        const dc_terms *terms = terms_of(model, i, leading);
        for (const dc_term *term = terms->items; term < terms->items + terms->count; term++)
            dc_scalar_set_expr(dc_mat_entry(a, i, term->column),
                               dc_pieces_resolve(pieces, piece, term->coefficient), k->field);
    }
    return a;
}

dc_status dc_stretch_init(dc_stretch *stretch, const dc_model *model, const dc_pieces *pieces,
                          slong piece, const dc_nodes *extra, dc_context *context)
{
    dc_span span = {pieces->times[piece], pieces->times[piece + 1]};
    *stretch = (dc_stretch){.pool = model->pool,
                            .algebra = {.span = span, .context = context},
                            .holds_end = piece + 1 == pieces->count,
                            .ends = {{.exact = span.start}, {.exact = span.end}}};
    for (dc_point *end = stretch->ends; end < stretch->ends + 2; end++) {
        arb_init(&end->where);
        end->proved = true;
        if (end->exact != NULL)
            dc_time_ball(&end->where, end->exact);
    }
    dc_nodes *functions = &stretch->coefficients;
    for (slong i = 0; i < 2 * model->row_count; i++) {
        const dc_terms *terms = terms_of(model, i / 2, i % 2 == 0);
        for (slong j = 0; j < terms->count; j++)
            dc_nodes_add(functions, dc_pieces_resolve(pieces, piece, terms->items[j].coefficient));
    }
    for (slong i = 0; extra != NULL && i < extra->count; i++)
        dc_nodes_add(functions, extra->items[i]);
    dc_algebra *k = &stretch->algebra;
    k->status =
        dc_field_new(&k->field, model->pool, functions->items, functions->count, span, context);
    stretch->e = read_matrix(k, model, pieces, piece, true);
    stretch->a = read_matrix(k, model, pieces, piece, false);
    return k->status;
}

void dc_stretch_clear(dc_stretch *stretch)
{
    arb_clear(&stretch->ends[0].where);
    arb_clear(&stretch->ends[1].where);
    dc_nodes_clear(&stretch->coefficients);
    dc_string_free(stretch->reason);
    dc_points_clear(&stretch->poles);
    dc_points_clear(&stretch->cuts);
    dc_places_clear(&stretch->places, stretch->algebra.field);
    flint_free(stretch->intervals);
    dc_algebra_clear(&stretch->algebra);
}

/* Sets time to a number that lies so far through the interval, or so far after its start. */
static void time_within(arb_t time, dc_interval interval, double fraction)
{
    arb_t length, weight;
    arb_init(length);
    arb_init(weight);
    arb_zero(time);
    arb_get_ubound_arf(arb_midref(time), &interval.from->where, SAMPLE_PRECISION);
    arb_one(length);
    if (interval.to != NULL) {
        arb_get_lbound_arf(arb_midref(length), &interval.to->where, SAMPLE_PRECISION);
        arb_sub(length, length, time, SAMPLE_PRECISION);
    }
    arb_set_d(weight, fraction);
    arb_addmul(time, length, weight, SAMPLE_PRECISION);
    arb_clear(length);
    arb_clear(weight);
}

/* A logarithm or a root may be undefined all the way between two cuts. One time tells. */
static bool is_defined_on(const dc_stretch *stretch, dc_interval interval)
{
    arb_t time, value;
    arb_init(time);
    arb_init(value);
    time_within(time, interval, 0.5);
    bool defined = true;
    for (slong i = 0; defined && i < stretch->coefficients.count; i++) {
        dc_expr_evaluate(value, stretch->coefficients.items[i], time, SAMPLE_PRECISION);
        defined = arb_is_finite(value);
    }
    arb_clear(time);
    arb_clear(value);
    return defined;
}

static void add_interval(dc_stretch *stretch, dc_interval interval)
{
    if ((interval.to == NULL || arb_lt(&interval.from->where, &interval.to->where)) &&
        is_defined_on(stretch, interval))
        *dc_append(stretch->intervals, stretch->interval_count) = interval;
}

static void list_intervals(dc_stretch *stretch)
{
    for (slong i = 0; i < stretch->poles.count; i++)
        dc_points_add(&stretch->cuts, stretch->pool, &stretch->poles.items[i]);
    for (slong i = 0; i < stretch->places.count; i++)
        dc_points_add(&stretch->cuts, stretch->pool, &stretch->places.items[i].point);
    dc_interval next = {.from = &stretch->ends[0], .holds_from = true};
    for (slong i = 0; i < stretch->cuts.count; i++) {
        next.to = &stretch->cuts.items[i];
        add_interval(stretch, next);
        next = (dc_interval){.from = next.to};
    }
    if (stretch->algebra.span.end != NULL) {
        next.to = &stretch->ends[1];
        next.holds_to = stretch->holds_end;
    }
    add_interval(stretch, next);
}

/* Rotations may give denominators whose zeros are far harder to rule out than those of pivots. */
static dc_status find_places(dc_stretch *stretch, const dc_divisor *denominators)
{
    dc_algebra *k = &stretch->algebra;
    if (!k->rotated || k->span.end == NULL)
        return dc_places_find(&stretch->places, denominators, k->field, k->span, k->context);
    if (!dc_places_find_briefly(&stretch->places, k, denominators))
        dc_algebra_fail(k, DC_LIMIT, "the zeros of the denominators take too long to be found");
    return k->status;
}

void dc_stretch_cut(dc_stretch *stretch, const dc_mat *const *matrices, slong count)
{
    dc_algebra *k = &stretch->algebra;
    dc_divisor denominators = {0};
    for (slong s = 0; s < count; s++) {
        const dc_mat *a = matrices[s];
        for (slong i = 0; a != NULL && i < a->rows * a->columns && dc_algebra_spend(k, 1); i++)
            dc_divisor_add_poles(&denominators, &a->entries[i], k->field);
    }
    dc_status status = k->status;
    for (slong i = 0; i < stretch->coefficients.count && status == DC_OK; i++)
        status = dc_expr_poles(&stretch->poles, stretch->pool, stretch->coefficients.items[i],
                               k->span, k->context);
    if (status == DC_OK)
        status = find_places(stretch, &denominators);
    dc_divisor_clear(&denominators, k->field);

    stretch->located = status == DC_OK;
    if (stretch->located)
        list_intervals(stretch);
    else if (k->status == DC_OK && status == DC_UNDECIDED && k->span.end == NULL)
        stretch->reason = dc_string_copy(dc_context_message(k->context));
    else
        k->status = status;
}

static bool has_full_rank_at(const dc_stretch *stretch, const dc_mat *a, dc_interval interval,
                             double fraction)
{
    arb_t time, determinant;
    arb_mat_t value;
    arb_init(time);
    arb_init(determinant);
    arb_mat_init(value, a->rows, a->columns);
    time_within(time, interval, fraction);
    bool full = false;
    for (slong i = 0; i < a->rows * a->columns; i++) {
        arb_ptr entry = arb_mat_entry(value, i / a->columns, i % a->columns);
        dc_expr_evaluate(entry, dc_scalar_expr(&a->entries[i], stretch->algebra.field), time,
                         SAMPLE_PRECISION);
        full = full || (arb_is_finite(entry) && !arb_contains_zero(entry));
    }
    if (a->rows > 1) {
        arb_mat_det(determinant, value, SAMPLE_PRECISION);
        full = arb_is_finite(determinant) && !arb_contains_zero(determinant);
    }
    arb_clear(time);
    arb_clear(determinant);
    arb_mat_clear(value);
    return full;
}

void dc_stretch_confirm_rank(dc_stretch *stretch, const dc_mat *a, const char *claim)
{
    dc_algebra *k = &stretch->algebra;
    if (a->rows == 0 || a->columns == 0 || !dc_nodes_may_branch(&stretch->coefficients))
        return;
    for (slong i = 0; i < stretch->interval_count && dc_algebra_spend(k, 1); i++)
        if (!has_full_rank_at(stretch, a, stretch->intervals[i], 0.3183) &&
            !has_full_rank_at(stretch, a, stretch->intervals[i], 0.7071))
            k->status = dc_fail(k->context, DC_UNDECIDED,
                                "cannot confirm %s on every interval, since a root or logarithm "
                                "may change its branch; try a shorter span",
                                claim);
}
