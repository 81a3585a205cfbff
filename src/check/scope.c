/* Reading the functions of a certificate into one field with the model's coefficients. */
#include "check/scope.h"

#include <string.h>

#include "base/memory.h"
#include "expr/atoms.h"
#include "expr/decide.h"
#include "read/expressions.h"

enum {
    DEGREE_ALLOWANCE = 64,
    DEGREE_GROWTH = 8 /* per equation, of the sum of the coefficients' degrees */
};

const dc_expr *dc_get_function(dc_checker *c, dc_pool *pool, const json_t *json)
{
    /* These spell the scalar functions, but no matrix, file or derivative. */
    static const char alphabet[] = "0123456789.+-*/^() aceghilnopqrstx";
    const char *text = json_string_value(json);
    if (!dc_demand(c, text != NULL && text[strspn(text, alphabet)] == '\0',
                   "a function must be a string such as \"t^2 - sin(t)/3\""))
        return NULL;
    const dc_expr **values = NULL;
    slong count = 0;
    c->status = dc_read_expressions(&values, &count, pool, text, "a function", c->context);
    const dc_expr *e = count == 1 ? values[0] : NULL;
    flint_free(values);
    bool plain = e != NULL && (e->depends & ~(unsigned)DC_ON_TIME) == 0;
    return dc_demand(c, plain, "a function may depend on t only, and hold no step") ? e : NULL;
}

static void gather_entries(dc_scope *s, json_t *json)
{
    const char *text = json_string_value(json);
    if (text != NULL && json_object_get(s->positions, text) == NULL && dc_proceed(s->c)) {
        const dc_expr *e = dc_get_function(s->c, s->pool, json);
        if (e != NULL)
            json_object_set_new(s->positions, text, json_integer(dc_nodes_add(&s->generators, e)));
    }
    for (size_t k = 0; k < json_array_size(json); k++)
        gather_entries(s, json_array_get(json, k));
    for (void *at = json_object_iter(json); at != NULL; at = json_object_iter_next(json, at))
        gather_entries(s, json_object_iter_value(at));
}

/* The field of the coefficients. A span without length stands for a short time after it. */
static dc_field *model_field(dc_scope *s)
{
    dc_span span = s->span;
    int sign = 1;
    if (span.end != NULL && dc_expr_compare(&sign, s->pool, span.start, span.end) && sign == 0)
        span.end =
            dc_expr_add(s->pool, span.end, dc_expr_pow(s->pool, dc_expr_si(s->pool, 2), -64));
    dc_field *field = NULL;
    if (dc_proceed(s->c))
        s->c->status = dc_field_new(&field, s->pool, s->generators.items, s->coefficient_count,
                                    span, s->c->context);
    return field;
}

/* With no atom of their own, the witnesses are analytic wherever the model is, but for poles. */
static void make_field(dc_scope *s)
{
    dc_field *own = model_field(s);
    if (dc_proceed(s->c))
        s->c->status = dc_field_extend(&s->field, own, s->generators.items, s->generators.count,
                                       s->c->context);
    for (slong i = 0; s->c->status == DC_OK && i < s->field->atom_count; i++) {
        const dc_atom *atom = &s->field->atoms[i];
        bool known = atom->base->kind == DC_EXPR_TIME && atom->kind == DC_ATOM_PLAIN;
        for (slong j = 0; j < own->atom_count; j++)
            known = known || (own->atoms[j].kind == atom->kind && own->atoms[j].base == atom->base);
        dc_require(
            s->c, known,
            "it is for another model: it holds a function or constant that this one does not");
    }
    dc_field_free(own);
}

/* A search that fails proves nothing, but an interruption must not pass for a failed proof. */
static bool succeeded(dc_scope *s, dc_status status)
{
    if (status == DC_INTERRUPTED)
        s->c->status = status;
    return status == DC_OK;
}

/* Whether a root or logarithm of the argument may be two analytic functions on the span. */
static bool may_branch(dc_scope *s, const dc_expr *argument)
{
    dc_points points = {0};
    dc_context *context = s->c->context;
    bool may = !succeeded(s, dc_expr_zeros(&points, s->pool, argument, s->span, context)) ||
               !succeeded(s, dc_expr_poles(&points, s->pool, argument, s->span, context));
    for (slong k = 0; k < points.count; k++) {
        const dc_expr *time = points.items[k].exact;
        may = may || time == NULL || (time != s->span.start && time != s->span.end);
    }
    dc_points_clear(&points);
    return may;
}

/* An analytic function that is not zero has isolated zeros, but t + sqrt(t^2) has not. */
bool dc_is_generic(dc_scope *s, const dc_scalar *x)
{
    dc_points zeros = {0};
    bool generic = dc_scalar_vanishes(x, s->field) == DC_NO;
    if (generic && s->branches)
        generic = succeeded(
            s, dc_expr_zeros(&zeros, s->pool, dc_scalar_expr(x, s->field), s->span, s->c->context));
    for (slong k = 0; k < zeros.count; k++)
        generic = generic && zeros.items[k].proved;
    dc_points_clear(&zeros);
    return generic;
}

/* A formal identity may rest on a multiplication by the denominator. */
static bool has_generic_denominator(dc_scope *s, const dc_scalar *x)
{
    if (x->function == NULL || fmpz_mpoly_is_fmpz(&x->function->den, s->field->ring))
        return true;
    fmpz_mpoly_q_t f;
    dc_scalar denominator;
    fmpz_mpoly_q_init(f, s->field->ring);
    dc_scalar_init(&denominator);
    fmpz_mpoly_set(&f->num, &x->function->den, s->field->ring);
    dc_scalar_take(&denominator, f, s->field);
    bool generic = dc_is_generic(s, &denominator);
    fmpz_mpoly_q_clear(f, s->field->ring);
    dc_scalar_clear(&denominator, s->field);
    return generic;
}

static slong degree(const dc_scalar *x, const dc_field *field)
{
    return x->function == NULL ? 0
                               : fmpz_mpoly_total_degree_si(&x->function->num, field->ring) +
                                     fmpz_mpoly_total_degree_si(&x->function->den, field->ring);
}

static void add_equation(dc_scope *s, const dc_model_row *given)
{
    dc_row row = {0};
    for (const dc_term *a = given->a.items; a != NULL && a < given->a.items + given->a.count; a++)
        dc_row_append_expr(&row, a->column, a->coefficient, s->field);
    dc_row_divide(&row, &(dc_scalar){.number = {-1, 1}}, s->field);
    for (const dc_term *e = given->e.items; e != NULL && e < given->e.items + given->e.count; e++)
        dc_row_append_expr(&row, s->equations.width + e->column, e->coefficient, s->field);
    for (slong k = 0; k < row.count; k++)
        s->most_degree +=
            DEGREE_GROWTH * s->equations.count * degree(&row.cells[k].value, s->field);
    dc_rows_push(&s->equations.rows, &row);
}

void dc_scope_init(dc_scope *s, dc_checker *c, const dc_model *model, const dc_model_row *rows,
                   dc_span span, const json_t *witnesses)
{
    *s = (dc_scope){.c = c,
                    .pool = model->pool,
                    .span = span,
                    .positions = json_object(),
                    .most_degree = DEGREE_ALLOWANCE,
                    .equations = {.count = model->row_count, .width = model->column_count}};
    for (slong i = 0; i < 2 * model->row_count; i++)
        dc_terms_generators(&s->generators, i % 2 == 0 ? &rows[i / 2].e : &rows[i / 2].a);
    s->coefficient_count = s->generators.count;
    gather_entries(s, (json_t *)witnesses);
    make_field(s);
    for (slong i = 0; c->status == DC_OK && i < s->field->atom_count; i++) {
        const dc_atom *atom = &s->field->atoms[i];
        if (atom->kind == DC_ATOM_ROOT && atom->base->depends != 0) {
            s->roots = true;
            s->branches = s->branches || may_branch(s, atom->base);
        }
        if (atom->kind == DC_ATOM_PLAIN && dc_expr_is_call(atom->base, DC_LOG) &&
            atom->base->depends != 0)
            s->branches = s->branches || may_branch(s, dc_argument(atom->base));
    }
    for (slong i = 0; i < model->row_count && c->status == DC_OK; i++)
        add_equation(s, &rows[i]);
}

void dc_scope_clear(dc_scope *s)
{
    dc_rows_clear(&s->equations.rows, s->field);
    dc_field_free(s->field);
    dc_nodes_clear(&s->generators);
    json_decref(s->positions);
}

static dc_row get_row(dc_scope *s, const json_t *vector, slong length)
{
    dc_row row = {0};
    dc_demand(s->c, json_is_array(vector), "a vector must be an array of indices and functions");
    slong index = -1;
    for (size_t k = 0; s->c->status == DC_OK && k < json_array_size(vector); k += 2) {
        index = dc_get_integer(s->c, json_array_get(vector, k), index + 1, length - 1, "an index");
        const char *text = json_string_value(json_array_get(vector, k + 1));
        if (!dc_demand(s->c, text != NULL, "each index must be followed by a function"))
            break;
        json_int_t position = json_integer_value(json_object_get(s->positions, text));
        dc_row_append_expr(&row, index, s->generators.items[position], s->field);
    }
    for (slong k = 0; k < row.count && s->c->status == DC_OK; k++)
        if (degree(&row.cells[k].value, s->field) > s->most_degree)
            s->c->status =
                dc_fail(s->c->context, DC_LIMIT,
                        "a function in the certificate has a degree above %ld, the limit "
                        "for this model",
                        s->most_degree);
    for (slong k = 0; k < row.count && s->c->status == DC_OK; k++)
        dc_require(s->c, has_generic_denominator(s, &row.cells[k].value),
                   "a denominator is not shown to be non-zero");
    return row;
}

void dc_get_rows(dc_rows *rows, dc_scope *s, const json_t *object, const char *key, slong most,
                 slong length)
{
    const json_t *array = dc_get_member(s->c, object, key, JSON_ARRAY);
    dc_demand(s->c, (slong)json_array_size(array) <= most, "'%s' has over %ld vectors", key, most);
    for (size_t i = 0; i < json_array_size(array) && dc_proceed(s->c); i++) {
        dc_row row = get_row(s, json_array_get(array, i), length);
        dc_rows_push(rows, &row);
    }
}

slong *dc_get_indices(slong *count, bool *used, dc_checker *c, const json_t *object,
                      const char *key, slong length)
{
    const json_t *array = dc_get_member(c, object, key, JSON_ARRAY);
    slong *indices = dc_new(slong, (slong)json_array_size(array));
    for (*count = 0; *count < (slong)json_array_size(array); ++*count) {
        slong index = dc_get_integer(c, json_array_get(array, (size_t)*count), 0, length - 1, key);
        if (c->status != DC_OK || !dc_require(c, !used[index], "'%s' repeats an index", key))
            break;
        used[index] = true;
        indices[*count] = index;
    }
    return indices;
}
