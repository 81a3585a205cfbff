/* An invertible operator U that takes R to kept equations, constraints and conditions, and the
   minors by which it fixes the ranks of every pass (Lemmas 1 and 2). */
#include "base/memory.h"
#include "check/scope.h"

typedef struct {
    dc_scope *s;
    dc_ranks *ranks;
    const json_t *json;
    dc_rows rows;           /* of U: the constraints, and then the conditions */
    slong constraint_count; /* among them */
    bool *kept;             /* by equation */
} transformation;

/* The one cell of the weights that is in none of the earlier ones, or null. */
static const dc_scalar *new_weight(bool *used, const dc_row *weights)
{
    const dc_scalar *found = NULL;
    slong count = 0;
    for (slong k = 0; k < weights->count; k++) {
        if (!used[weights->cells[k].column]) {
            found = &weights->cells[k].value;
            count++;
        }
        used[weights->cells[k].column] = true;
    }
    return count == 1 ? found : NULL;
}

/* Requires that the rows, which it clears, are independent. Up to their order, the weights W and
   the minor's columns of W M are triangular, so the minor is the quotient of their diagonals. */
static void check_minor(transformation *u, dc_rows *rows, slong width, const json_t *minor,
                        const char *what)
{
    dc_checker *c = u->s->c;
    const dc_field *field = u->s->field;
    dc_tower matrix = {*rows, rows->count, width};
    dc_rows weights = {0};
    bool *used_columns = dc_new(bool, width), *used_rows = dc_new(bool, rows->count);
    slong size = 0, *columns = dc_get_indices(&size, used_columns, c, minor, "columns", width);
    dc_get_rows(&weights, u->s, minor, "weights", rows->count, rows->count);
    dc_require(c, size == rows->count && weights.count == size, "the minor of %s has a wrong size",
               what);
    dc_scalar reciprocal = {.number = {1, 1}};
    for (slong k = 0; k < size && c->status == DC_OK; k++) {
        dc_row product = dc_compose(u->s, &weights.items[k], &matrix);
        const dc_scalar *weight = new_weight(used_rows, &weights.items[k]);
        const dc_scalar *pivot = dc_row_get(&product, columns[k]);
        bool proved = weight != NULL && pivot != NULL && dc_is_generic(u->s, weight) &&
                      dc_is_generic(u->s, pivot);
        for (slong j = 0; j < k && proved; j++)
            proved = dc_cells_vanish(&product, columns[j], columns[j] + 1, field);
        if (dc_require(c, proved, "the minor of %s is not shown to be non-zero", what)) {
            dc_scalar_mul(&reciprocal, &reciprocal, weight, field);
            dc_scalar_div(&reciprocal, &reciprocal, pivot, field);
        }
        dc_row_clear(&product, field);
    }
    dc_row_append(&u->ranks->bounded, u->ranks->bounded.count, &reciprocal, field);
    dc_scalar_clear(&reciprocal, field);
    dc_rows_clear(&weights, field);
    dc_rows_clear(rows, field);
    flint_free(columns);
    flint_free(used_columns);
    flint_free(used_rows);
}

/* The regularising operator differentiates each constraint, and where a radicand vanishes a
   finite function need not have a finite derivative. */
static void bound_with_derivative(transformation *u, const dc_row *row)
{
    const dc_field *field = u->s->field;
    dc_row *bounded = &u->ranks->bounded;
    dc_scalar rate;
    dc_scalar_init(&rate);
    dc_list_cells(bounded, row, 0, WORD_MAX, field);
    for (slong k = 0; k < row->count; k++) {
        dc_scalar_derivative(&rate, &row->cells[k].value, field);
        dc_row_append(bounded, bounded->count, &rate, field);
    }
    dc_scalar_clear(&rate, field);
}

/* U R has order 0 in a constraint, and is zero in a condition. [H; E_kept] has full rank. */
static void check_products(transformation *u, dc_tower *equations)
{
    const dc_field *field = u->s->field;
    slong n = equations->width;
    dc_rows leading = {0};
    for (slong j = 0; j < u->rows.count; j++) {
        bool constraint = j < u->constraint_count;
        dc_row product = dc_compose(u->s, &u->rows.items[j], equations);
        dc_require(u->s->c, dc_cells_vanish(&product, constraint ? n : 0, WORD_MAX, field),
                   constraint ? "a constraint is not free of derivatives"
                              : "a condition is not free of the unknowns");
        if (constraint && u->s->roots) {
            bound_with_derivative(u, &u->rows.items[j]);
            bound_with_derivative(u, &product);
        }
        if (constraint)
            dc_rows_push(&leading, &product);
        dc_row_clear(&product, field);
    }
    for (slong i = 0; i < equations->count; i++) {
        if (!u->kept[i])
            continue;
        dc_row row = dc_slice(&equations->rows.items[i], n, 2 * n, field);
        dc_rows_push(&leading, &row);
    }
    check_minor(u, &leading, n, json_object_get(u->json, "minor"), "the reduced system");
}

/* U is the identity on the kept equations, so it is invertible if its other columns are. */
static void check_inverse(transformation *u)
{
    const dc_field *field = u->s->field;
    slong m = u->ranks->m, size = u->rows.count;
    dc_tower block = {.count = size, .width = m};
    for (slong j = 0; j < size; j++) {
        dc_row row = dc_row_copy(&u->rows.items[j], field);
        for (slong k = row.count - 1; k >= 0; k--)
            if (u->kept[row.cells[k].column % m])
                dc_row_remove(&row, k, field);
        dc_rows_push(&block.rows, &row);
    }
    dc_rows inverse = {0};
    dc_get_rows(&inverse, u->s, u->json, "inverse", size, size * (u->ranks->pass_count + 1));
    dc_require(u->s->c, inverse.count == size, "the inverse has a wrong size");
    for (slong i = 0, j = 0; i < m && u->s->c->status == DC_OK; i++) {
        if (u->kept[i])
            continue;
        dc_list_cells(&u->ranks->bounded, &inverse.items[j], 0, WORD_MAX, field);
        dc_row product = dc_compose(u->s, &inverse.items[j++], &block);
        dc_subtract_unit(&product, i, field);
        dc_require(u->s->c, dc_cells_vanish(&product, 0, WORD_MAX, field),
                   "the inverse does not undo the transformation");
        dc_row_clear(&product, field);
    }
    dc_rows_clear(&inverse, field);
    dc_rows_clear(&block.rows, field);
}

static slong order_of(const dc_row *row, slong width)
{
    return row->count == 0 ? 0 : row->cells[row->count - 1].column / width;
}

/* Counts the rows up to a pass. No combination of them has a lower order than its terms. */
static void check_pass(transformation *u, slong pass, const json_t *minor)
{
    slong m = u->ranks->m;
    dc_rows leading = {0};
    for (slong j = 0; j < u->rows.count; j++) {
        slong order = order_of(&u->rows.items[j], m);
        bool constraint = j < u->constraint_count;
        (constraint ? u->ranks->constraints : u->ranks->conditions)[pass] += order <= pass;
        if (order > pass || (order < pass && constraint))
            continue;
        dc_row row = dc_slice(&u->rows.items[j], order * m, WORD_MAX, u->s->field);
        dc_rows_push(&leading, &row);
    }
    check_minor(u, &leading, m, minor, "a pass");
}

void dc_check_transformation(dc_ranks *ranks, dc_scope *s, dc_tower *equations, const json_t *json)
{
    dc_checker *c = s->c;
    slong m = equations->count, d = 0;
    *ranks = (dc_ranks){.m = m, .n = equations->width, .pass_count = 1};
    transformation u = {.s = s, .ranks = ranks, .json = json, .kept = dc_new(bool, m)};
    flint_free(dc_get_indices(&d, u.kept, c, json, "kept", m));
    dc_get_rows(&u.rows, s, json, "constraints", m, m * m);
    u.constraint_count = u.rows.count;
    dc_get_rows(&u.rows, s, json, "conditions", m, m * m);
    for (slong j = 0; j < u.rows.count; j++) {
        ranks->pass_count = FLINT_MAX(ranks->pass_count, order_of(&u.rows.items[j], m) + 1);
        dc_list_cells(&ranks->bounded, &u.rows.items[j], 0, WORD_MAX, s->field);
    }
    ranks->constraints = dc_new(slong, ranks->pass_count);
    ranks->conditions = dc_new(slong, ranks->pass_count);

    const json_t *passes = dc_get_member(c, json, "passes", JSON_ARRAY);
    dc_require(c, d + u.rows.count == m, "the transformation is not square");
    dc_require(c, (slong)json_array_size(passes) == ranks->pass_count,
               "the transformation has %ld passes, and each needs a minor", ranks->pass_count);
    for (slong pass = 0; pass < ranks->pass_count && dc_proceed(c); pass++)
        check_pass(&u, pass, json_array_get(passes, (size_t)pass));
    if (dc_proceed(c))
        check_products(&u, equations);
    if (dc_proceed(c))
        check_inverse(&u);
    dc_rows_clear(&u.rows, s->field);
    flint_free(u.kept);
}

void dc_ranks_clear(dc_ranks *ranks, const dc_field *field)
{
    flint_free(ranks->constraints);
    flint_free(ranks->conditions);
    dc_row_clear(&ranks->bounded, field);
}
