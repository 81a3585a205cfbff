/* The witnesses of a reduction. Its rows state U (R x - f) = 0, so their part in f is -U. To learn
   which combination an elimination takes, each row gets a tag: a 1 in a column of its own. */
#include "base/memory.h"
#include "linalg/batch.h"
#include "reduce/shortcut.h"
#include "write/certificate_reduction.h"
#include "write/json.h"

typedef struct {
    const dc_system *system;
    const dc_reduction *reduction;
    dc_elimination run;
    dc_row *bounded;
    bool *kept; /* by equation */
    slong tags; /* the column at which those of the rows of U begin */
} builder;

json_t *dc_vector_json(const dc_row *row, slong first, bool negated, const dc_system *system)
{
    json_t *vector = json_array();
    for (slong k = dc_row_seek(row, first); k < row->count; k++) {
        const dc_expr *e = dc_scalar_expr(&row->cells[k].value, system->field);
        dc_text text = {0};
        dc_text_expr(&text, system->pool, negated ? dc_expr_neg(system->pool, e) : e);
        json_array_append_new(vector, json_integer(row->cells[k].column - first));
        json_array_append_new(vector, dc_json_text(&text));
    }
    return vector;
}

/* Appends the operator that stands negated in a row from a column on. */
static void add_operator(json_t *list, builder *b, const dc_row *row, slong first)
{
    json_array_append_new(list, dc_vector_json(row, first, true, b->system));
    for (slong k = dc_row_seek(row, first); k < row->count; k++)
        dc_row_append(b->bounded, b->bounded->count, &row->cells[k].value, b->system->field);
}

/* Appends the cells from first up to last, moved to start at column 0, with a tag unless that is
   negative. */
static void push_part(dc_rows *rows, const dc_row *row, slong first, slong last, slong tag,
                      const dc_field *field)
{
    dc_row *part = dc_append(rows->items, rows->count);
    for (const dc_cell *cell = row->cells; cell != NULL && cell != row->cells + row->count; cell++)
        if (first <= cell->column && cell->column < last)
            dc_row_append(part, cell->column - first, &cell->value, field);
    if (tag >= 0)
        dc_row_append(part, tag, &(dc_scalar){.number = {1, 1}}, field);
}

/* Appends the minor of independent rows whose tags begin at the column width, and clears them. */
static dc_status add_minor(json_t *list, builder *b, dc_rows *rows, slong width)
{
    const dc_field *field = b->system->field;
    dc_rowspace basis;
    dc_rowspace_init(&basis, &b->run, 0, width);
    dc_status status = dc_rowspace_absorb(&basis, rows, NULL);
    json_t *weights = json_array();
    for (slong i = 0; i < basis.rows.count && status == DC_OK; i++) {
        dc_rows tags = {0};
        push_part(&tags, &basis.rows.items[i], width, WORD_MAX, -1, field);
        dc_system_make_primitive(tags.items, WORD_MAX, NULL, b->system);
        json_array_append_new(weights, dc_vector_json(tags.items, 0, false, b->system));
        dc_rows_clear(&tags, field);
    }
    json_array_append_new(list, json_pack("{soso}", "columns",
                                          dc_json_integers(basis.pivots, basis.rows.count),
                                          "weights", weights));
    dc_scalar_div(&basis.minor, &(dc_scalar){.number = {1, 1}}, &basis.minor, field);
    dc_row_append(b->bounded, b->bounded->count, &basis.minor, field);
    dc_rowspace_clear(&basis);
    dc_rows_clear(rows, field);
    return status;
}

static const dc_row *row_of_u(const dc_reduction *reduction, slong j)
{
    slong a = reduction->constraints.count;
    return j < a ? &reduction->constraints.items[j] : &reduction->conditions.items[j - a];
}

static slong order_in_f(const dc_row *row, const dc_system *system)
{
    return (row->cells[row->count - 1].column - dc_forcing_column(system)) / system->m;
}

static dc_status add_pass(json_t *list, builder *b, slong pass)
{
    const dc_system *system = b->system;
    slong a = b->reduction->constraints.count, m = system->m;
    dc_rows rows = {0};
    for (slong j = 0; j < a + b->reduction->conditions.count; j++) {
        const dc_row *row = row_of_u(b->reduction, j);
        slong order = order_in_f(row, system);
        if (order == pass || (order < pass && j >= a))
            push_part(&rows, row, dc_forcing_column(system) + order * m, WORD_MAX, m + rows.count,
                      system->field);
    }
    return add_minor(list, b, &rows, m);
}

/* The minor of the constraints and the kept equations' leading parts. */
static dc_status add_leading_minor(json_t *list, builder *b)
{
    const dc_system *system = b->system;
    slong n = system->n;
    dc_rows rows = {0};
    for (slong j = 0; j < b->reduction->constraints.count; j++)
        push_part(&rows, row_of_u(b->reduction, j), n, 2 * n, n + j, system->field);
    for (slong i = 0; i < system->m; i++)
        if (b->kept[i])
            push_part(&rows, &system->equations.items[i], 0, n, n + rows.count, system->field);
    return add_minor(list, b, &rows, n);
}

static dc_status absorb(builder *b, dc_rowspace *basis, dc_rows *rows, bool *taken)
{
    bool dense = b->run.place == NULL && dc_system_is_dense(b->system);
    if (!dense)
        return dc_rowspace_absorb(basis, rows, taken);
    bool *unused = dc_new(bool, rows->count);
    dc_status status = dc_batch_absorb(basis, rows, taken != NULL ? taken : unused, false);
    flint_free(unused);
    return status;
}

/* Fills the bases in x', x and f with the tagged rows of U and their derivatives. */
static dc_status fill_bases(dc_rowspace bases[3], builder *b, slong last)
{
    const dc_system *system = b->system;
    slong a = b->reduction->constraints.count;
    dc_rows rows[3] = {{0}};
    for (slong j = 0; j < a + b->reduction->conditions.count; j++) {
        const dc_row *given = row_of_u(b->reduction, j);
        dc_rows *own = &rows[j < a ? 1 : 2];
        push_part(own, given, 0, last, b->tags + j, system->field);
        for (slong k = j < a ? 1 : b->reduction->pass_count - order_in_f(given, system); k > 0;
             k--) {
            dc_row derivative = dc_system_derivative(&own->items[own->count - 1], system);
            dc_rows_push(j < a ? &rows[0] : own, &derivative);
        }
    }
    dc_status status = DC_OK;
    for (slong k = 0; k < 3; k++) {
        if (status == DC_OK)
            status = absorb(b, &bases[k], &rows[k], NULL);
        dc_rows_clear(&rows[k], system->field);
    }
    return status;
}

/* Appends the combination of the rows of U by which an equation was reduced to zero. The
   equations' tags begin at a column, and its own tells how it was scaled. */
static void add_combination(json_t *list, builder *b, const dc_row *row, slong scales, slong i)
{
    const dc_field *field = b->system->field;
    slong m = b->system->m, size = b->reduction->constraints.count + b->reduction->conditions.count;
    dc_rows tags = {0};
    push_part(&tags, row, b->tags, scales, -1, field);
    dc_row_divide(tags.items, dc_row_get(row, scales + i), field);
    /* A derivative has moved a tag on by m columns, but U has fewer rows. */
    for (slong k = 0; k < tags.items->count; k++)
        tags.items->cells[k].column -= tags.items->cells[k].column / m * (m - size);
    add_operator(list, b, tags.items, 0);
    dc_rows_clear(&tags, field);
}

/* Chooses the kept equations. Each other one reduces to zero. */
static dc_status add_inverse(json_t *list, builder *b)
{
    const dc_system *system = b->system;
    slong m = system->m, n = system->n, scales = b->tags + (b->reduction->pass_count + 1) * m;
    slong ends[] = {0, n, 2 * n, b->tags}, stages = b->reduction->conditions.count > 0 ? 3 : 2;
    dc_rowspace bases[3];
    for (slong k = 0; k < 3; k++)
        dc_rowspace_init(&bases[k], &b->run, ends[k], ends[k + 1]);
    dc_rows rows = {0};
    for (slong i = 0; i < m; i++)
        push_part(&rows, &system->equations.items[i], 0, ends[stages], scales + i, system->field);
    dc_status status = fill_bases(bases, b, ends[stages]);
    for (slong k = 0; k < stages && status == DC_OK; k++)
        status = absorb(b, &bases[k], &rows, k == 0 ? b->kept : NULL);
    for (slong i = 0; i < m && status == DC_OK; i++) {
        if (b->kept[i])
            continue;
        if (dc_row_get(&rows.items[i], scales + i) == NULL)
            status = dc_fail(b->run.context, DC_UNDECIDED, "the reduction was not inverted");
        else
            add_combination(list, b, &rows.items[i], scales, i);
    }
    dc_rows_clear(&rows, system->field);
    for (slong k = 0; k < 3; k++)
        dc_rowspace_clear(&bases[k]);
    return status;
}

dc_status dc_add_transformation(json_t *list, dc_row *bounded, const dc_system *system,
                                const dc_reduction *reduction, const dc_place *place,
                                dc_context *context)
{
    builder b = {system,
                 reduction,
                 {system->field, place, WORD_MAX, context},
                 bounded,
                 dc_new(bool, system->m),
                 dc_forcing_column(system) + (reduction->pass_count + 1) * system->m};
    json_t *kept = json_array(), *constraints = json_array(), *conditions = json_array();
    json_t *inverse = json_array(), *minors = json_array(), *passes = json_array();
    slong a = reduction->constraints.count;
    for (slong j = 0; j < a + reduction->conditions.count; j++)
        add_operator(j < a ? constraints : conditions, &b, row_of_u(reduction, j),
                     dc_forcing_column(system));
    dc_status status = add_inverse(inverse, &b);
    for (slong i = 0; i < system->m; i++)
        if (b.kept[i])
            json_array_append_new(kept, json_integer(i));
    if (status == DC_OK)
        status = add_leading_minor(minors, &b);
    for (slong pass = 0; pass < reduction->pass_count && status == DC_OK; pass++)
        status = add_pass(passes, &b, pass);
    json_t *all = json_pack("{sososososO?so}", "kept", kept, "constraints", constraints,
                            "conditions", conditions, "inverse", inverse, "minor",
                            json_array_get(minors, 0), "passes", passes);
    if (status == DC_OK)
        json_array_append(list, all);
    json_decref(all);
    json_decref(minors);
    flint_free(b.kept);
    return status;
}
