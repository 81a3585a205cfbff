#include "support/formulas.h"

#include <stdlib.h>

#include "base/memory.h"
#include "expr/evaluate.h"

enum {
    PRECISION = 4000
};

dc_model *model;
const dc_expr *now;

/* Replaces each string by the number of a new output of the model. */
static json_t *intern(dc_text *source, slong *count, json_t *json)
{
    static const char *const prose = " form names blocks notes conditions span intervals points f ";
    if (json_is_string(json)) {
        dc_text_printf(source, "\noutput entry_%ld = %s", *count, json_string_value(json));
        return json_integer((*count)++);
    }
    for (size_t i = 0; i < json_array_size(json); i++)
        json_array_set_new(json, i, intern(source, count, json_array_get(json, i)));
    for (void *at = json_object_iter(json); at != NULL; at = json_object_iter_next(json, at)) {
        char *word = dc_string_printf(" %s ", json_object_iter_key(at));
        if (strstr(prose, word) == NULL)
            json_object_iter_set_new(json, at, intern(source, count, json_object_iter_value(at)));
        dc_string_free(word);
    }
    return json_incref(json);
}

json_t *read_back(const char *text, char *result)
{
    json_t *json = json_loads(result, JSON_REJECT_DUPLICATES, NULL);
    ck_assert_ptr_nonnull(json);
    dc_string_free(result);
    dc_text source = {0};
    slong count = 0;
    dc_text_add(&source, text);
    json_decref(intern(&source, &count, json));
    assert_ok(dc_model_parse(&model, "test", source.bytes, source.size, NULL, context));
    dc_text_clear(&source);
    return json;
}

matrix zero(slong rows, slong columns)
{
    matrix a = {.rows = rows, .columns = columns};
    ck_assert(rows <= MOST && columns <= MOST);
    for (slong i = 0; i < (slong)MOST * MOST; i++)
        a.at[i / MOST][i % MOST] = dc_expr_si(model->pool, 0);
    return a;
}

matrix identity(slong size)
{
    matrix a = zero(size, size);
    for (slong i = 0; i < size; i++)
        a.at[i][i] = dc_expr_si(model->pool, 1);
    return a;
}

matrix from_json(const json_t *json)
{
    ck_assert(json_is_array(json));
    matrix a = zero((slong)json_array_size(json), (slong)json_array_size(json_array_get(json, 0)));
    for (slong i = 0; i < a.rows; i++)
        for (slong j = 0; j < a.columns; j++)
            a.at[i][j] =
                model->outputs[json_integer_value(json_array_get(json_array_get(json, i), j))]
                    .value;
    return a;
}

matrix get(const json_t *json, const char *key)
{
    return from_json(json_object_get(json, key));
}

slong number(const json_t *json, const char *key)
{
    ck_assert_msg(json_is_integer(json_object_get(json, key)), "%s is no integer", key);
    return (slong)json_integer_value(json_object_get(json, key));
}

matrix given(bool leading)
{
    matrix a = zero(model->row_count, model->column_count);
    for (slong i = 0; i < a.rows; i++) {
        const dc_terms *terms = leading ? &model->rows[i].e : &model->rows[i].a;
        for (slong k = 0; k < terms->count; k++)
            a.at[i][terms->items[k].column] = terms->items[k].coefficient;
    }
    return a;
}

matrix block(matrix a, slong row, slong column, slong rows, slong columns)
{
    matrix b = zero(rows, columns);
    for (slong i = 0; i < rows; i++)
        for (slong j = 0; j < columns; j++)
            b.at[i][j] = a.at[row + i][column + j];
    return b;
}

matrix add_product(matrix c, slong sign, matrix a, matrix b)
{
    for (slong i = 0; i < c.rows; i++) {
        for (slong j = 0; j < c.columns; j++) {
            dc_sum sum = {0};
            dc_sum_add(&sum, c.at[i][j], NULL);
            for (slong k = 0; k < a.columns; k++)
                dc_sum_add(&sum, dc_expr_mul(model->pool, a.at[i][k], b.at[k][j]),
                           &(fmpq){sign, 1});
            c.at[i][j] = dc_sum_take(&sum, model->pool);
        }
    }
    return c;
}

matrix mul(matrix a, matrix b)
{
    return add_product(zero(a.rows, b.columns), 1, a, b);
}

static void evaluate(arb_mat_t value, matrix a)
{
    arb_t time;
    arb_init(time);
    arb_mat_init(value, a.rows, a.columns);
    dc_expr_evaluate(time, now, NULL, PRECISION);
    for (slong i = 0; i < a.rows; i++)
        for (slong j = 0; j < a.columns; j++)
            dc_expr_evaluate(arb_mat_entry(value, i, j), a.at[i][j], time, PRECISION);
    arb_clear(time);
}

void assert_equal(matrix a, matrix b, const char *what)
{
    arb_mat_t difference;
    ck_assert_msg(a.rows == b.rows && (a.columns == b.columns || a.rows == 0), "size of %s", what);
    evaluate(difference, add_product(a, -1, b, identity(a.columns)));
    for (slong i = 0; i < a.rows * a.columns; i++) {
        arb_srcptr x = arb_mat_entry(difference, i / a.columns, i % a.columns);
        ck_assert_msg(arb_contains_zero(x) && mag_cmp_2exp_si(arb_radref(x), -200) < 0, "%s", what);
    }
    arb_mat_clear(difference);
}

/* By the determinant of the smaller Gram matrix. */
void assert_full_rank(matrix a, const char *what)
{
    matrix t = zero(a.columns, a.rows);
    for (slong i = 0; i < a.rows * a.columns; i++)
        t.at[i % a.columns][i / a.columns] = a.at[i / a.columns][i % a.columns];
    arb_mat_t gram;
    arb_t det;
    arb_init(det);
    evaluate(gram, a.rows < a.columns ? mul(a, t) : mul(t, a));
    arb_mat_det(det, gram, PRECISION);
    ck_assert_msg(arb_is_positive(det), "%s lacks full rank", what);
    arb_mat_clear(gram);
    arb_clear(det);
}

static double end_of(const json_t *interval, const char *key)
{
    const json_t *ball = json_object_get(interval, key);
    return strtod(json_string_value(json_array_get(ball, 0)), NULL);
}

void check_intervals(dc_text *summary, const json_t *piece, void (*check)(const json_t *))
{
    const json_t *intervals = json_object_get(piece, "intervals");
    for (size_t i = 0; i < json_array_size(intervals); i++) {
        const json_t *interval = json_array_get(intervals, i);
        const json_t *closed = json_object_get(interval, "closed");
        double from = end_of(interval, "from"), to = end_of(interval, "to");
        dc_text_printf(summary, " %c%.8g,%.8g%c",
                       json_is_true(json_array_get(closed, 0)) ? '[' : '(', from, to,
                       json_is_true(json_array_get(closed, 1)) ? ']' : ')');
        now = dc_expr_div(model->pool, dc_expr_si(model->pool, (slong)((from + to) * 32)),
                          dc_expr_si(model->pool, 64));
        check(piece);
    }
}

void assert_says(char *text, const char *part)
{
    for (char *end = strchr(text, '\n'); end != NULL; end = strchr(end, '\n'))
        *end = ' ';
    assert_holds(text, part);
    dc_string_free(text);
}
