/* Calls of the built-in functions, folded where the value is a plain number. */
#include "expr/pool.h"

const char *dc_function_name(dc_function function)
{
    static const char *const names[] = {[DC_EXP] = "exp",   [DC_LOG] = "log",   [DC_ROOT] = "sqrt",
                                        [DC_SIN] = "sin",   [DC_COS] = "cos",   [DC_TAN] = "tan",
                                        [DC_SINH] = "sinh", [DC_COSH] = "cosh", [DC_STEP] = "step"};
    return names[function];
}

static const dc_expr *call_node(dc_pool *pool, dc_function function, slong order, const dc_expr *a)
{
    if (a->kind == DC_EXPR_UNDEFINED)
        return a;
    dc_expr *node = dc_node_new(DC_EXPR_CALL, 1);
    node->function = function;
    node->order = order;
    node->depends = function == DC_STEP ? DC_ON_STEP : 0;
    node->operands[0].expr = a;
    return dc_pool_intern(pool, node);
}

const dc_expr *dc_expr_root(dc_pool *pool, const dc_expr *a, slong degree)
{
    if (degree == 1)
        return a;
    if (!dc_expr_is_number(a))
        return call_node(pool, DC_ROOT, degree, a);
    if (fmpq_sgn(&a->number) < 0)
        return dc_expr_undefined(pool);

    fmpq_t root, power;
    fmpq_init(root);
    fmpq_init(power);
    fmpz_root(fmpq_numref(root), fmpq_numref(&a->number), degree);
    fmpz_root(fmpq_denref(root), fmpq_denref(&a->number), degree);
    fmpq_canonicalise(root);
    fmpq_pow_si(power, root, degree);
    const dc_expr *result = fmpq_equal(power, &a->number) ? dc_expr_number(pool, root)
                                                          : call_node(pool, DC_ROOT, degree, a);
    fmpq_clear(root);
    fmpq_clear(power);
    return result;
}

/* The k in 0 .. 3 for which a is k pi / 2 modulo 2 pi, or -1 if a is not written so. */
static int quarter_turns(const dc_expr *a)
{
    if (dc_expr_is_zero(a))
        return 0;
    if (a->kind == DC_EXPR_PI)
        return 2;
    if (a->kind != DC_EXPR_SUM || a->count != 1 || !fmpq_is_zero(&a->number) ||
        dc_argument(a)->kind != DC_EXPR_PI)
        return -1;
    const fmpq *multiple = &a->operands[0].weight;
    int residue = (int)fmpz_fdiv_ui(fmpq_numref(multiple), 4);
    if (fmpz_is_one(fmpq_denref(multiple)))
        return 2 * residue % 4;
    return fmpz_equal_si(fmpq_denref(multiple), 2) ? residue : -1;
}

static const dc_expr *circular(dc_pool *pool, dc_function function, const dc_expr *a)
{
    static const slong sines[] = {0, 1, 0, -1};
    int k = quarter_turns(a);
    if (k < 0)
        return call_node(pool, function, 0, a);
    if (function == DC_TAN)
        return k % 2 == 0 ? dc_expr_si(pool, 0) : dc_expr_undefined(pool);
    return dc_expr_si(pool, sines[(k + (function == DC_COS)) % 4]);
}

const dc_expr *dc_expr_call(dc_pool *pool, dc_function function, const dc_expr *argument)
{
    bool number = dc_expr_is_number(argument);
    switch (function) {
    case DC_ROOT:
        return dc_expr_root(pool, argument, 2);
    case DC_SIN:
    case DC_COS:
    case DC_TAN:
        return circular(pool, function, argument);
    case DC_EXP:
    case DC_SINH:
    case DC_COSH:
        if (dc_expr_is_zero(argument))
            return dc_expr_si(pool, function != DC_SINH);
        break;
    case DC_LOG:
        if (number && fmpq_sgn(&argument->number) <= 0)
            return dc_expr_undefined(pool);
        if (number && fmpq_is_one(&argument->number))
            return dc_expr_si(pool, 0);
        break;
    case DC_STEP:
        if (number)
            return dc_expr_si(pool, fmpq_sgn(&argument->number) >= 0);
        break;
    }
    return call_node(pool, function, 0, argument);
}
