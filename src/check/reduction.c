/* The claims about a model with variable or irrational coefficients, regime by regime. */
#include "base/memory.h"
#include "check/points.h"
#include "expr/decide.h"
#include "expr/pieces.h"

typedef struct {
    dc_checker *c;
    const dc_model *model;
    dc_pieces cuts;
    bool locates; /* the witnesses say where the ranks hold */
    dc_claimed_points points;
    json_t *values;    /* by regime, with the keys of an interval */
    json_t *kronecker; /* of a constant pencil */
} derivation;

static slong up_to(const slong *counts, const dc_ranks *ranks, slong pass)
{
    return pass < 0 ? 0 : counts[FLINT_MIN(pass, ranks->pass_count - 1)];
}

static slong found_in(const slong *counts, const dc_ranks *ranks, slong pass)
{
    return up_to(counts, ranks, pass) - up_to(counts, ranks, pass - 1);
}

/* Lemma 1. */
static json_t *values_of(const dc_ranks *ranks)
{
    json_t *passes = json_array();
    json_int_t r = 0, a = 0, v = 0, last = ranks->pass_count - 1;
    for (slong k = 0; k <= last; k++) {
        a = ranks->constraints[k];
        v = ranks->conditions[k];
        r = ranks->m - a - v;
        json_int_t s =
            found_in(ranks->constraints, ranks, k + 1) + found_in(ranks->conditions, ranks, k + 1);
        json_array_append_new(passes, json_pack("{sIsIsIsI}", "r", r, "a", a, "s", s, "v", v));
    }
    bool regular = v == 0 && ranks->m == ranks->n;
    return json_pack("{sosIsIsIsIsIso}", "index",
                     regular ? json_integer(a == 0 ? 0 : last + 1) : json_null(),
                     "strangeness_index", last, "differential", r, "algebraic", a, "free",
                     ranks->n - r - a, "redundant", v, "passes", passes);
}

/* Lemma 4: the sizes of the infinite blocks, or the left minimal indices, descending. They are
   taken off the finite size, if that is given. */
static json_t *blocks_of(slong *finite_size, const dc_ranks *ranks, bool infinite)
{
    json_t *sizes = json_array();
    for (slong k = ranks->pass_count; k >= 0; k--) {
        slong count = found_in(ranks->conditions, ranks, k);
        if (infinite)
            count = found_in(ranks->constraints, ranks, k - 1) -
                    found_in(ranks->constraints, ranks, k) - count;
        for (slong i = 0; i < count; i++)
            json_array_append_new(sizes, json_integer(k));
        if (finite_size != NULL)
            *finite_size -= k * count;
    }
    return sizes;
}

static json_t *derive_kronecker(dc_scope *s, const dc_ranks *ranks, const json_t *regime)
{
    slong m = ranks->m, n = ranks->n, v = up_to(ranks->conditions, ranks, WORD_MAX);
    slong finite_size = m - v - up_to(ranks->constraints, ranks, WORD_MAX);
    dc_ranks other;
    dc_tower transposed = {.count = n, .width = m};
    for (slong j = 0; j < n; j++)
        dc_rows_push(&transposed.rows, &(dc_row){0});
    for (slong at = 0; at < 2 * m; at++) {
        const dc_row *row = &s->equations.rows.items[at % m];
        for (const dc_cell *cell = row->cells; cell != NULL && cell < row->cells + row->count;
             cell++)
            if (cell->column / n == at / m)
                dc_row_append(&transposed.rows.items[cell->column % n], at, &cell->value, s->field);
    }
    json_t *right = NULL;
    if (m - v < n) {
        dc_check_transformation(&other, s, &transposed,
                                dc_get_member(s->c, regime, "transposed", JSON_OBJECT));
        right = blocks_of(&finite_size, &other, false);
        dc_ranks_clear(&other, s->field);
    }
    dc_rows_clear(&transposed.rows, s->field);
    json_t *blocks =
        json_pack("{sosososI}", "right", right != NULL ? right : json_array(), "left",
                  blocks_of(NULL, ranks, false), "infinite", blocks_of(NULL, ranks, true),
                  "finite_size", (json_int_t)finite_size);
    if (finite_size == 0)
        json_object_set_new(blocks, "finite", json_array());
    return blocks;
}

static void check_equations(dc_scope *s, const json_t *regime)
{
    dc_rows given = {0};
    /* These are only compared, and a high degree in them is a sign of another model. */
    slong most_degree = s->most_degree;
    s->most_degree = WORD_MAX;
    dc_get_rows(&given, s, regime, "equations", WORD_MAX, 2 * s->equations.width);
    s->most_degree = most_degree;
    for (slong i = 0; i < given.count && s->c->status == DC_OK; i++) {
        dc_row_addmul(&given.items[i], &(dc_scalar){.number = {-1, 1}}, &s->equations.rows.items[i],
                      s->field);
        dc_require(s->c, dc_cells_vanish(&given.items[i], 0, WORD_MAX, s->field),
                   "it is for another model: equation %ld differs", i + 1);
    }
    dc_rows_clear(&given, s->field);
}

static void check_witnesses(derivation *d, dc_scope *s, const json_t *regime)
{
    const json_t *list = dc_get_member(d->c, regime, "transformations", JSON_ARRAY);
    slong count = (slong)json_array_size(list);
    dc_ranks *ranks = dc_new(dc_ranks, count);
    dc_require(d->c, count > 0, "a regime has no transformation");
    for (slong k = 0; k < count && dc_proceed(d->c); k++)
        dc_check_transformation(&ranks[k], s, &s->equations, json_array_get(list, (size_t)k));
    if (dc_proceed(d->c))
        json_array_append_new(d->values, values_of(ranks));
    if (dc_proceed(d->c) && d->model->traits == DC_IRRATIONAL)
        d->kronecker = derive_kronecker(s, ranks, regime);
    const json_t *charts = dc_get_member(d->c, regime, "charts", JSON_ARRAY);
    if (dc_proceed(d->c) && d->locates)
        dc_check_points(&d->points, s, ranks, count, charts);
    for (slong k = 0; k < count; k++)
        dc_ranks_clear(&ranks[k], s->field);
    flint_free(ranks);
}

static void check_regime(derivation *d, slong piece, const json_t *regime)
{
    const dc_model *model = d->model;
    dc_model_row *rows = dc_new(dc_model_row, model->row_count);
    for (slong i = 0; i < 2 * model->row_count; i++) {
        const dc_terms *terms = i % 2 == 0 ? &model->rows[i / 2].e : &model->rows[i / 2].a;
        for (slong k = 0; k < terms->count; k++)
            dc_terms_add(i % 2 == 0 ? &rows[i / 2].e : &rows[i / 2].a, terms->items[k].column,
                         dc_pieces_resolve(&d->cuts, piece, terms->items[k].coefficient));
    }
    const json_t *equations = dc_get_member(d->c, regime, "equations", JSON_ARRAY);
    dc_require(d->c, (slong)json_array_size(equations) == model->row_count,
               "it is for another model: this one has %ld equations", model->row_count);
    dc_scope s;
    dc_scope_init(&s, d->c, model, rows, (dc_span){d->cuts.times[piece], d->cuts.times[piece + 1]},
                  regime);
    check_equations(&s, regime);
    check_witnesses(d, &s, regime);
    dc_scope_clear(&s);
    dc_model_rows_free(rows, model->row_count);
}

/* Cuts the span where the coefficients switch, which must be at the times given. */
static void check_times(derivation *d, const json_t *witnesses)
{
    const dc_model *model = d->model;
    const json_t *times = dc_get_member(d->c, witnesses, "times", JSON_ARRAY);
    dc_nodes coefficients = {0};
    dc_model_rows_generators(&coefficients, model->rows, model->row_count);
    if (dc_proceed(d->c))
        d->c->status =
            dc_pieces_init(&d->cuts, model->pool, &coefficients, model->span, d->c->context);
    dc_nodes_clear(&coefficients);
    bool same = d->cuts.times != NULL && (slong)json_array_size(times) == d->cuts.count + 1;
    for (slong k = 0; same && k <= d->cuts.count && d->c->status == DC_OK; k++) {
        const json_t *json = json_array_get(times, (size_t)k);
        const dc_expr *own = d->cuts.times[k];
        const dc_expr *given = json_is_null(json) ? NULL : dc_get_function(d->c, model->pool, json);
        int sign = 1;
        same = given == own || (given != NULL && own != NULL && given->depends == 0 &&
                                dc_expr_compare(&sign, model->pool, given, own) && sign == 0);
    }
    dc_require(d->c, same, "it is for another model: the span or the switches differ");
}

/* Across regimes an index is the greatest, and a count is given only if they agree on it. */
static json_t *combined(const json_t *values, const char *key, bool is_index)
{
    json_t *result = json_object_get(json_array_get(values, 0), key);
    for (size_t k = 1; k < json_array_size(values); k++) {
        json_t *value = json_object_get(json_array_get(values, k), key);
        if (json_is_null(result) || json_is_null(value) ||
            (!is_index && !json_equal(result, value)))
            return json_null();
        if (json_integer_value(value) > json_integer_value(result))
            result = value;
    }
    return result;
}

static json_t *derive_claims(const derivation *d, const json_t *claims)
{
    static const char *const keys[] = {"index", "strangeness_index", "differential", "algebraic",
                                       "free",  "redundant"};
    const json_t *free_count = combined(d->values, "free", true);
    json_t *derived = json_pack("{sIsIsbsb}", "equations", (json_int_t)d->model->row_count,
                                "unknowns", (json_int_t)d->model->column_count, "regular",
                                !json_is_null(combined(d->values, "index", true)), "unique",
                                json_integer_value(free_count) == 0);
    for (slong k = 0; k < DC_COUNT(keys); k++)
        json_object_set(derived, keys[k], combined(d->values, keys[k], k < 2));
    /* The analysis leaves these open if the model may be undefined on a part of the span. */
    if (json_is_null(json_object_get(claims, "regular")))
        json_object_del(derived, "regular");
    if (json_is_null(json_object_get(claims, "unique")))
        json_object_del(derived, "unique");
    if (d->kronecker != NULL)
        json_object_set(derived, "kronecker", d->kronecker);
    return derived;
}

json_t *dc_check_reduction(dc_strings *verified, dc_checker *c, const json_t *certificate,
                           const dc_model *model)
{
    const json_t *claims = json_object_get(certificate, "claims");
    const json_t *witnesses = dc_get_member(c, certificate, "witnesses", JSON_OBJECT);
    const json_t *regimes = dc_get_member(c, witnesses, "regimes", JSON_ARRAY);
    const json_t *locates = json_object_get(witnesses, "locates");
    derivation d = {c, model, .locates = json_is_true(locates), .values = json_array()};
    dc_demand(c, json_is_boolean(locates), "'locates' must be there, and be true or false");
    dc_require(c, model->traits != 0 && (model->traits & ~(DC_IRRATIONAL | DC_VARYING)) == 0,
               "it is for another model: this one has no variable or irrational coefficients, or "
               "is not a linear system without parameters and delays");
    dc_require(c, json_integer_value(json_object_get(claims, "unknowns")) == model->column_count,
               "it is for another model: this one has %ld unknowns", model->column_count);
    check_times(&d, witnesses);
    dc_require(c, (slong)json_array_size(regimes) == d.cuts.count, "it must have %ld regimes",
               d.cuts.count);
    if (d.locates)
        dc_get_points(&d.points, c, claims);
    for (slong k = 0; k < d.cuts.count && dc_proceed(c); k++)
        check_regime(&d, k, json_array_get(regimes, (size_t)k));

    json_t *derived = dc_proceed(c) ? derive_claims(&d, claims) : NULL;
    if (derived != NULL && d.locates) {
        dc_confirm_points(derived, verified, c, &d.points, claims, d.cuts.times, d.cuts.count);
        json_t *intervals = (json_t *)dc_get_member(c, claims, "intervals", JSON_ARRAY);
        dc_check_intervals(c, intervals, &d.points, d.cuts.times, d.values);
        json_object_set(derived, "intervals", intervals);
    }
    json_decref(d.values);
    json_decref(d.kronecker);
    dc_claimed_points_clear(&d.points);
    dc_pieces_clear(&d.cuts);
    return derived;
}
