#include "solve/request.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "read/expressions.h"
#include "solve/bounds.h"

enum {
    DEFAULT_INTERVALS = 100,
    FIRST_PRECISION = 128
};

/* Whether e is a constant that is proved to be defined, and if so, its value to some 60 bits where
   that is not zero. */
static bool evaluate_constant(arb_t value, const dc_expr *e)
{
    for (slong precision = FIRST_PRECISION; e->depends == 0; precision *= 8) {
        dc_expr_evaluate(value, e, NULL, precision);
        if (arb_rel_accuracy_bits(value) > FIRST_PRECISION / 2 || precision > DC_MAX_PRECISION / 8)
            return arb_is_finite(value);
    }
    return false;
}

static dc_status read_tolerance(dc_request *request, dc_pool *pool, const char *text,
                                dc_context *context)
{
    const dc_expr **values = NULL;
    slong count = 0;
    dc_status status = dc_read_expressions(&values, &count, pool, text, "--tol", context);
    arb_t tolerance;
    arb_init(tolerance);
    if (status == DC_OK &&
        (count != 1 || !evaluate_constant(tolerance, values[0]) || !arb_is_positive(tolerance)))
        status = dc_fail(context, DC_BAD_INPUT, "--tol must be one positive number, such as 1e-20");
    if (status == DC_OK) {
        mag_t least;
        mag_init(least);
        arb_get_mag_lower(least, tolerance);
        request->log_tolerance = fmin(dc_bound_log2(least), 0);
        mag_clear(least);
        if (request->log_tolerance < -(DC_MAX_TOLERANCE_DIGITS + 0.01) * M_LN10 / M_LN2)
            status = dc_fail(context, DC_LIMIT, "--tol is below the limit of 1e-%d",
                             DC_MAX_TOLERANCE_DIGITS);
    }
    arb_clear(tolerance);
    flint_free(values);
    return status;
}

static void divide_span(dc_request *request, dc_model *model)
{
    const dc_expr *length = dc_expr_sub(model->pool, model->span.end, model->span.start);
    request->count = dc_expr_is_zero(length) ? 1 : DEFAULT_INTERVALS + 1;
    request->times = dc_new(const dc_expr *, request->count);
    fmpq_t part;
    fmpq_init(part);
    for (slong k = 0; k < request->count; k++) {
        fmpq_set_si(part, k, DEFAULT_INTERVALS);
        request->times[k] =
            dc_expr_add(model->pool, model->span.start, dc_expr_scale(model->pool, length, part));
    }
    fmpq_clear(part);
}

static dc_status refuse_times(dc_context *context, dc_status status, const dc_pool *pool,
                              const dc_expr *first, const char *relation, const dc_expr *second)
{
    dc_text text = {0};
    dc_text_expr(&text, pool, first);
    dc_text_add(&text, relation);
    if (second != NULL)
        dc_text_expr(&text, pool, second);
    dc_explain(context, "--at: %s", dc_text_view(&text));
    dc_text_clear(&text);
    return status;
}

static dc_status compare_times(int *sign, dc_pool *pool, const dc_expr *a, const dc_expr *b,
                               dc_context *context)
{
    if (dc_expr_compare(sign, pool, a, b))
        return DC_OK;
    return refuse_times(context, DC_UNDECIDED, pool, a, " could not be compared with ", b);
}

static dc_status check_times(const dc_request *request, dc_model *model, dc_context *context)
{
    arb_t value;
    arb_init(value);
    dc_status status = DC_OK;
    for (slong k = 0; k < request->count && status == DC_OK; k++) {
        const dc_expr *time = request->times[k], *start = model->span.start;
        int sign = 0;
        if (!evaluate_constant(value, time))
            status = refuse_times(context, DC_BAD_INPUT, model->pool, time,
                                  " is not a real constant; give times such as 0.5, 1, 2*pi", NULL);
        else
            status = compare_times(&sign, model->pool, time, start, context);
        if (status == DC_OK && sign < 0)
            status = refuse_times(context, DC_BAD_INPUT, model->pool, time,
                                  " is before the model's start, t = ", start);
    }
    arb_clear(value);
    return status;
}

/* Merge sort, since a comparison can fail and needs the pool. */
static dc_status sort_times(slong *order, slong count, const dc_request *request, dc_pool *pool,
                            dc_context *context)
{
    if (count < 2)
        return DC_OK;
    slong half = count / 2;
    dc_status status = sort_times(order, half, request, pool, context);
    if (status == DC_OK)
        status = sort_times(order + half, count - half, request, pool, context);
    slong *left = dc_new(slong, half);
    memcpy(left, order, half * sizeof *order);
    for (slong i = 0, j = half, k = 0; i < half && status == DC_OK; k++) {
        int sign = 0;
        if (j < count)
            status = compare_times(&sign, pool, request->times[left[i]], request->times[order[j]],
                                   context);
        order[k] = sign <= 0 ? left[i++] : order[j++];
    }
    flint_free(left);
    return status;
}

dc_status dc_request_init(dc_request *request, dc_model *model, const dc_solve_options *options,
                          dc_context *context)
{
    *request = (dc_request){0};
    const char *tolerance = options->tolerance != NULL ? options->tolerance : "1e-12";
    dc_status status = read_tolerance(request, model->pool, tolerance, context);
    if (status == DC_OK && options->times != NULL)
        status = dc_read_expressions(&request->times, &request->count, model->pool, options->times,
                                     "--at", context);
    else if (status == DC_OK && model->span.end != NULL)
        divide_span(request, model);
    if (status == DC_OK)
        status = check_times(request, model, context);
    if (status != DC_OK)
        return status;
    request->order = dc_new(slong, request->count);
    for (slong k = 0; k < request->count; k++)
        request->order[k] = k;
    return sort_times(request->order, request->count, request, model->pool, context);
}

void dc_request_clear(dc_request *request)
{
    flint_free(request->times);
    flint_free(request->order);
}
