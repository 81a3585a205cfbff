/* Models given by matrices: E x' = A x + f. */
#include "base/memory.h"
#include "read/reader.h"

/* E, A or f, however it is declared. An output of that name, such as an energy E, is none of them.
 */
static const dc_name *find_part(const dc_reader *r, const char *letter)
{
    const dc_name *name = dc_find_name(r, letter, 1);
    return name != NULL && name->kind != DC_NAME_OUTPUT ? name : NULL;
}

bool dc_note_matrix_form(dc_reader *r)
{
    const dc_name *x = dc_find_name(r, "x", 1);
    if (find_part(r, "A") == NULL)
        return dc_reject(r, r->name_count > 0 ? r->names[0].token : r->file.tokens,
                         "there is neither a var line nor a matrix A; name the unknowns, as in var "
                         "x, y, or assign E = .. and A = .. for E x' = A x");
    if (x != NULL)
        return dc_reject(r, x->token,
                         "without a var line, x is the vector of unknowns of "
                         "E x' = A x + f; choose another name");
    dc_add_name(r, "x", 1, DC_NAME_UNKNOWN);
    return true;
}

/* A B that is assigned and never used most likely means E x' = A x + B u to its author. */
static bool check_all_used(dc_reader *r)
{
    bool *used = dc_new(bool, r->name_count);
    for (const dc_token *token = r->file.tokens; token < r->file.tokens + r->file.count; token++) {
        const dc_name *name =
            token->kind == DC_TOKEN_NAME ? dc_find_name(r, token->start, token->length) : NULL;
        if (name != NULL && (token != name->token || dc_token_is(token, "E") ||
                             dc_token_is(token, "A") || dc_token_is(token, "f")))
            used[name - r->names] = true;
    }
    for (slong k = 0; k < r->name_count && r->status == DC_OK; k++)
        if (r->names[k].kind == DC_NAME_ASSIGNED && !used[k])
            dc_reader_explain(r, DC_BAD_INPUT, r->names[k].token,
                              "%s is never used, since the model is E x' = A x + f; use it, as in "
                              "f = B*u or output y = C*x, or remove it",
                              r->names[k].text);
    flint_free(used);
    return r->status == DC_OK;
}

bool dc_finish_matrix_form(dc_reader *r)
{
    const dc_name *e = find_part(r, "E"), *a = find_part(r, "A");
    const dc_name *f = find_part(r, "f"), *x = dc_find_name(r, "x", 1);
    slong rows = a->value->rows, columns = a->value->columns;
    if (!check_all_used(r))
        return false;
    if (e == NULL && rows != columns)
        return dc_reject(r, a->token, "A is %ld x %ld, so E cannot be the identity; assign E too",
                         rows, columns);
    if (e != NULL && (e->value->rows != rows || e->value->columns != columns))
        return dc_reject(r, e->token, "E is %ld x %ld, but A is %ld x %ld; make their sizes equal",
                         e->value->rows, e->value->columns, rows, columns);
    if (f != NULL && dc_value_is_scalar(f->value) && f->value->count == 0)
        f = NULL;
    if (f != NULL && (f->value->rows != rows || f->value->columns != 1))
        return dc_reject(r, f->token,
                         "f is %ld x %ld, but must be a column of length %ld; separate "
                         "its entries with ;",
                         f->value->rows, f->value->columns, rows);
    r->status = dc_add_matrix_equations(r->model, e == NULL ? NULL : e->value, a->value, x->value,
                                        f == NULL ? NULL : f->value, r->context);
    return r->status == DC_OK;
}

/* Adds a row of -A x (order 0) or of E x' (order 1). next moves past the entries of the row. */
static void add_row(dc_sum *sum, slong *next, const dc_value *matrix, slong row, const dc_value *x,
                    slong order, dc_pool *pool)
{
    for (; *next < matrix->count && matrix->entries[*next].row == row; ++*next) {
        const dc_element *entry = &matrix->entries[*next];
        const dc_expr *unknown = x->entries[entry->column].expr;
        const dc_expr *factor =
            order == 0 ? dc_expr_neg(pool, unknown) : dc_expr_derivative(pool, unknown);
        if (dc_expr_is_number(entry->expr))
            dc_sum_add(sum, factor, &entry->expr->number);
        else
            dc_sum_add(sum, dc_expr_mul(pool, entry->expr, factor), NULL);
    }
}

dc_status dc_add_matrix_equations(dc_model *model, const dc_value *e, const dc_value *a,
                                  const dc_value *x, const dc_value *f, dc_context *context)
{
    dc_pool *pool = model->pool;
    dc_status status = DC_OK;
    for (slong i = 0, next_e = 0, next_a = 0; i < a->rows && status == DC_OK; i++) {
        dc_sum residual = {0};
        if (e != NULL)
            add_row(&residual, &next_e, e, i, x, 1, pool);
        else
            dc_sum_add(&residual, dc_expr_derivative(pool, x->entries[i].expr), NULL);
        add_row(&residual, &next_a, a, i, x, 0, pool);
        if (f != NULL)
            dc_sum_add(&residual, dc_expr_neg(pool, dc_value_item(f, i, pool)), NULL);
        dc_append(model->equations, model->equation_count)->residual = dc_sum_take(&residual, pool);
        status = dc_progress(context, "reading the model", (double)i / (double)a->rows);
    }
    return status;
}
