/* Exact arithmetic with algebraic constants, such as cos(pi/5) and nested roots. */
#include "base/memory.h"
#include "expr/atoms.h"

enum {
    MOST_DEGREE = 150, /* of the polynomial that one operation has to factor */
    MOST_BITS = 20000,
    MOST_TERMS = 2000
};

static bool combine(void (*operation)(qqbar_t, const qqbar_t, const qqbar_t), qqbar_t x,
                    const qqbar_t a)
{
    if (!qqbar_binop_within_limits(x, a, MOST_DEGREE, MOST_BITS))
        return false;
    operation(x, x, a);
    return true;
}

static bool multiply_power(qqbar_t x, const qqbar_t a, slong exponent)
{
    if (FLINT_ABS(exponent) > MOST_BITS / (qqbar_height_bits(a) + qqbar_degree(a)) ||
        (exponent < 0 && qqbar_is_zero(a)))
        return false;
    qqbar_t power;
    qqbar_init(power);
    qqbar_pow_ui(power, a, FLINT_ABS(exponent));
    bool known = combine(exponent < 0 ? qqbar_div : qqbar_mul, x, power);
    qqbar_clear(power);
    return known;
}

static bool take_root(qqbar_t x, slong degree)
{
    if (qqbar_sgn_re(x) < 0 || degree > MOST_DEGREE / qqbar_degree(x))
        return false;
    qqbar_root_ui(x, x, degree);
    return true;
}

static bool cos_of_pi(qqbar_t x, const dc_expr *a)
{
    if (a->kind != DC_EXPR_SUM || a->count != 1 || !fmpq_is_zero(&a->number) ||
        dc_argument(a)->kind != DC_EXPR_PI)
        return false;
    const fmpq *q = &a->operands[0].weight;
    if (fmpq_height_bits(q) > FLINT_BIT_COUNT(MOST_DEGREE))
        return false;
    qqbar_cos_pi(x, fmpz_get_si(fmpq_numref(q)), fmpz_get_ui(fmpq_denref(q)));
    return true;
}

static bool evaluate_node(qqbar_t x, const dc_expr *e, const dc_nodes *nodes, qqbar_srcptr values,
                          const bool *known)
{
    if (dc_expr_is_call(e, DC_COS))
        return cos_of_pi(x, dc_argument(e));
    bool is_sum = e->kind == DC_EXPR_SUM || e->kind == DC_EXPR_NUMBER;
    bool found = is_sum || e->kind == DC_EXPR_PRODUCT || dc_expr_is_call(e, DC_ROOT);
    qqbar_t term;
    qqbar_init(term);
    if (is_sum)
        qqbar_set_fmpq(x, &e->number);
    else
        qqbar_one(x);
    for (slong i = 0; found && i < e->count; i++) {
        slong k = dc_nodes_find(nodes, e->operands[i].expr);
        if (is_sum)
            qqbar_mul_fmpq(term, values + k, &e->operands[i].weight);
        found = known[k] && (is_sum ? combine(qqbar_add, x, term)
                                    : multiply_power(x, values + k, dc_exponent(&e->operands[i])));
    }
    qqbar_clear(term);
    return found && (e->kind != DC_EXPR_CALL || take_root(x, e->order));
}

static bool evaluate_atom(qqbar_t x, const dc_atom *atom)
{
    if (atom->base->depends != 0 || atom->kind == DC_ATOM_EXP || atom->kind == DC_ATOM_ANGLE)
        return false;
    dc_nodes nodes = {0};
    slong last = dc_nodes_collect(&nodes, atom->base);
    qqbar_ptr values = _qqbar_vec_init(nodes.count);
    bool *known = dc_new(bool, nodes.count);
    for (slong i = 0; i < nodes.count; i++)
        known[i] = evaluate_node(values + i, nodes.items[i], &nodes, values, known);
    qqbar_swap(x, values + last);
    bool found = known[last] && take_root(x, atom->divisor);
    _qqbar_vec_clear(values, nodes.count);
    flint_free(known);
    dc_nodes_clear(&nodes);
    return found;
}

/* Whether p, which holds only algebraic atoms, is proved to be 0. */
static bool is_zero(const fmpz_mpoly_t p, qqbar_srcptr values, const dc_field *field)
{
    qqbar_t sum, term;
    qqbar_init(sum);
    qqbar_init(term);
    bool known = true;
    for (slong k = 0; known && k < p->length; k++) {
        qqbar_set_fmpz(term, p->coeffs + k);
        for (slong i = 0; known && i < field->atom_count; i++) {
            slong exponent = fmpz_mpoly_get_term_var_exp_si(p, k, i, field->ring);
            known = exponent == 0 || multiply_power(term, values + i, exponent);
        }
        known = known && combine(qqbar_add, sum, term);
    }
    known = known && qqbar_is_zero(sum);
    qqbar_clear(sum);
    qqbar_clear(term);
    return known;
}

/* Whether each coefficient of p, as a polynomial in the other atoms from the first on, is 0. */
static bool has_zero_coefficients(const fmpz_mpoly_t p, slong first, qqbar_srcptr values,
                                  const bool *algebraic, const dc_field *field)
{
    while (first < field->atom_count && algebraic[first])
        first++;
    if (first == field->atom_count)
        return is_zero(p, values, field);
    fmpz_mpoly_univar_t by_power;
    fmpz_mpoly_univar_init(by_power, field->ring);
    fmpz_mpoly_to_univar(by_power, p, first, field->ring);
    bool zero = true;
    for (slong k = 0; zero && k < by_power->length; k++)
        zero = has_zero_coefficients(by_power->coeffs + k, first + 1, values, algebraic, field);
    fmpz_mpoly_univar_clear(by_power, field->ring);
    return zero;
}

bool dc_scalar_is_algebraic_zero(const dc_scalar *x, const dc_field *field)
{
    if (x->function == NULL || x->function->num.length > MOST_TERMS)
        return dc_scalar_is_zero(x);
    qqbar_ptr values = _qqbar_vec_init(field->atom_count);
    bool *algebraic = dc_new(bool, field->atom_count);
    for (slong i = 0; i < field->atom_count; i++)
        algebraic[i] = evaluate_atom(values + i, &field->atoms[i]);
    fmpz_mpoly_q_t f;
    fmpz_mpoly_q_init(f, field->ring);
    fmpz_mpoly_set(&f->num, &x->function->num, field->ring);
    dc_reduce_roots(f, field);
    bool zero = has_zero_coefficients(&f->num, 0, values, algebraic, field);
    fmpz_mpoly_q_clear(f, field->ring);
    _qqbar_vec_clear(values, field->atom_count);
    flint_free(algebraic);
    return zero;
}
