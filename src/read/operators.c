/* The operators of the model language, on values of any size. */
#include "base/limits.h"
#include "read/reader.h"

static bool is_scalar_zero(const dc_value *a)
{
    return dc_value_is_scalar(a) && a->count == 0;
}

/* MATLAB would add a scalar to every entry, where a mathematician may mean a multiple of I. */
static const dc_value *refuse_sizes(dc_reader *r, const dc_token *at, const dc_value *a,
                                    const dc_value *b)
{
    const char *mend = "make their sizes equal";
    if (dc_value_is_scalar(a) || dc_value_is_scalar(b))
        mend = "multiply the scalar by ones(m, n) or eye(n), or declare a vector, as in input f[2]";
    else if (a->rows == b->columns && a->columns == b->rows)
        mend = "separate the entries of a column with ; or use transpose(..)";
    return dc_refuse(r, at, "the left side of %c is %ld x %ld, but the right side is %ld x %ld; %s",
                     at->kind, a->rows, a->columns, b->rows, b->columns, mend);
}

const dc_value *dc_op_add(dc_reader *r, const dc_summand *terms, slong count)
{
    const dc_value *shape = terms[0].value;
    slong entries = shape->count;
    for (slong i = 1; i < count; i++) {
        const dc_value *term = terms[i].value;
        if (is_scalar_zero(shape))
            shape = term;
        if (!is_scalar_zero(term) && (term->rows != shape->rows || term->columns != shape->columns))
            return refuse_sizes(r, terms[i].sign, shape, term);
        entries += term->count;
    }
    const dc_token *at = terms[count - 1].sign;
    if (!dc_has_room(r, at, shape->rows, shape->columns, entries))
        return NULL;
    dc_value *sum = dc_value_new(shape->rows, shape->columns);
    for (slong i = 0; i < count; i++) {
        bool minus = terms[i].sign != NULL && terms[i].sign->kind != '+';
        for (slong k = 0; k < terms[i].value->count; k++) {
            dc_element entry = terms[i].value->entries[k];
            dc_value_put(sum, entry.row, entry.column,
                         minus ? dc_expr_neg(r->pool, entry.expr) : entry.expr);
        }
    }
    dc_value_settle(sum, r->pool);
    return dc_keep_value(r, at, sum);
}

/* An operation that takes 0 to 0. */
typedef const dc_expr *(*entry_operation)(dc_reader *r, const dc_token *at, const dc_expr *entry,
                                          const dc_expr *operand);

static const dc_value *map(dc_reader *r, const dc_token *at, const dc_value *a,
                           entry_operation operation, const dc_expr *operand)
{
    if (a == NULL || r->status != DC_OK)
        return NULL;
    dc_value *result = dc_value_new(a->rows, a->columns);
    for (slong k = 0; k < a->count; k++) {
        const dc_expr *e = operation(r, at, a->entries[k].expr, operand);
        if (e == NULL)
            break;
        dc_value_put(result, a->entries[k].row, a->entries[k].column, e);
    }
    return dc_keep_value(r, at, result);
}

static const dc_expr *scale_entry(dc_reader *r, const dc_token *at, const dc_expr *entry,
                                  const dc_expr *factor)
{
    return dc_checked(r, at, dc_expr_mul(r->pool, entry, factor));
}

static const dc_expr *differentiate_entry(dc_reader *r, const dc_token *at, const dc_expr *entry,
                                          const dc_expr *unused)
{
    (void)unused;
    return dc_can_differentiate(r, at, entry) ? dc_checked_derivative(r, at, entry) : NULL;
}

const dc_value *dc_op_negate(dc_reader *r, const dc_token *at, const dc_value *a)
{
    return map(r, at, a, scale_entry, dc_expr_si(r->pool, -1));
}

const dc_value *dc_op_differentiate(dc_reader *r, const dc_token *at, const dc_value *a)
{
    return map(r, at, a, differentiate_entry, NULL);
}

const dc_value *dc_op_shift(dc_reader *r, const dc_token *at, const dc_value *a,
                            const dc_expr *time)
{
    return time->kind == DC_EXPR_TIME ? a : map(r, at, a, dc_checked_shift, time);
}

const dc_value *dc_op_multiply(dc_reader *r, const dc_token *at, const dc_value *a,
                               const dc_value *b)
{
    if (a == NULL || b == NULL)
        return NULL;
    if (dc_value_is_scalar(a))
        return map(r, at, b, scale_entry, dc_value_item(a, 0, r->pool));
    if (dc_value_is_scalar(b))
        return map(r, at, a, scale_entry, dc_value_item(b, 0, r->pool));
    if (a->columns != b->rows)
        return dc_refuse(r, at, "a %ld x %ld matrix cannot be multiplied by a %ld x %ld one; %s",
                         a->rows, a->columns, b->rows, b->columns,
                         at[-1].kind == '\''
                             ? "a prime differentiates, so write transpose(..)"
                             : "the first needs a column for each row of the second");
    dc_value *product;
    r->status = dc_value_multiply(&product, a, b, r->pool, r->context);
    if (r->status == DC_LIMIT)
        return dc_stop(r, DC_LIMIT, at, "this product passes the limit of %d terms",
                       DC_MAX_ENTRIES);
    return r->status == DC_OK ? dc_keep_value(r, at, product) : NULL;
}

const dc_value *dc_op_divide(dc_reader *r, const dc_token *at, const dc_value *a, const dc_value *b)
{
    const dc_expr *divisor = dc_require_scalar(r, at, b, "a divisor");
    if (divisor == NULL)
        return NULL;
    return map(r, at, a, scale_entry, dc_checked_power(r, at, divisor, dc_expr_si(r->pool, -1)));
}

static const dc_value *matrix_power(dc_reader *r, const dc_token *at, const dc_value *a,
                                    const dc_expr *exponent)
{
    const fmpq *n = &exponent->number;
    if (a->rows != a->columns || !dc_expr_is_number(exponent) || !fmpz_is_one(fmpq_denref(n)) ||
        fmpq_sgn(n) < 0)
        return dc_refuse(r, at,
                         "a power of a matrix needs a square matrix and a whole exponent, 0 "
                         "or more; for a power of each entry, write out the entries");
    if (fmpq_cmp_si(n, DC_MAX_DEGREE) > 0)
        return dc_stop(r, DC_LIMIT, at, "this passes the limit of %d on an exponent",
                       DC_MAX_DEGREE);
    const dc_value *power = dc_keep_value(r, at, dc_value_identity(a->rows, a->rows, r->pool));
    for (slong bit = (slong)fmpz_bits(fmpq_numref(n)) - 1; bit >= 0; bit--) {
        power = dc_op_multiply(r, at, power, power);
        if (fmpz_tstbit(fmpq_numref(n), bit))
            power = dc_op_multiply(r, at, power, a);
    }
    return power;
}

const dc_value *dc_op_raise(dc_reader *r, const dc_token *at, const dc_value *a, const dc_value *b)
{
    const dc_expr *exponent = dc_require_scalar(r, at, b, "an exponent");
    if (exponent == NULL)
        return NULL;
    if (!dc_value_is_scalar(a))
        return matrix_power(r, at, a, exponent);
    return dc_keep_scalar(r, at, dc_checked_power(r, at, dc_value_item(a, 0, r->pool), exponent));
}
