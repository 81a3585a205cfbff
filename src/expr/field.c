/* Making a field, and converting its generators into fractions of polynomials in the atoms. */
#include "base/memory.h"
#include "expr/atoms.h"

enum {
    MOST_DEGREE = 5000,       /* of a power; greatest common divisors treat polynomials as dense */
    DERIVATIVE_WORDS = 10000, /* of an atom; each level of nested sines multiplies them */
    PRODUCT_WORK = 64 /* pairs of terms in one product, in units of the words of an element */
};

static const dc_effort field_effort = {
    .angle_multiple = 8, .exp_multiple = 32, .words = 200000, .derivatives = true};

static dc_member *member_of(const dc_field *field, const dc_expr *e)
{
    return &field->members[dc_nodes_find(&field->nodes, e)];
}

static slong term_count(const dc_scalar *x)
{
    return x->function == NULL ? 1 : FLINT_MAX(x->function->num.length, x->function->den.length);
}

typedef void operation(dc_scalar *, const dc_scalar *, const dc_scalar *, const dc_field *);

/* x = x op a, unless that is too large or divides by 0. */
static bool apply(operation *op, dc_scalar *x, const dc_scalar *a, const dc_field *field)
{
    if (term_count(x) * term_count(a) > PRODUCT_WORK * field->effort.words ||
        (op == dc_scalar_div && dc_scalar_is_zero(a)))
        return false;
    op(x, x, a, field);
    return x->function == NULL || dc_scalar_size(x, field) <= field->effort.words;
}

/* x = x a^exponent */
static bool multiply_power(dc_scalar *x, const dc_scalar *a, slong exponent, const dc_field *field)
{
    slong size = FLINT_ABS(exponent), degree = 1;
    if (size > 1 && a->function != NULL)
        degree = FLINT_MAX(fmpz_mpoly_total_degree_si(&a->function->num, field->ring),
                           fmpz_mpoly_total_degree_si(&a->function->den, field->ring));
    bool fits = size <= MOST_DEGREE / degree &&
                (size <= 1 || dc_scalar_size(a, field) <= field->effort.words / size);
    dc_scalar power;
    dc_scalar_init(&power);
    dc_scalar_set(&power, a, field);
    for (slong k = 1; fits && k < size; k++)
        fits = apply(dc_scalar_mul, &power, a, field);
    fits = fits && apply(exponent > 0 ? dc_scalar_mul : dc_scalar_div, x, &power, field);
    dc_scalar_clear(&power, field);
    return fits;
}

static slong multiple_of(const dc_share *share, const dc_field *field)
{
    return share->numerator * (field->atoms[share->atom].divisor / share->denominator);
}

/* With u = tan(a/2), exp(i a) = (1 + i u)^2 / (1 + u^2). */
static bool convert_circular(dc_scalar *x, const dc_member *member, bool sine,
                             const dc_field *field)
{
    const fmpz_mpoly_ctx_struct *ring = field->ring;
    fmpz_mpoly_q_t f;
    fmpz_mpoly_t other, u, a, b;
    fmpz_mpoly_q_init(f, ring);
    fmpz_mpoly_struct *polys[] = {other, u, a, b};
    for (slong i = 0; i < DC_COUNT(polys); i++)
        fmpz_mpoly_init(polys[i], ring);
    fmpz_mpoly_struct *real = sine ? other : &f->num, *imaginary = sine ? &f->num : other;
    fmpz_mpoly_one(real, ring);
    bool fits = true;
    for (slong i = 0; fits && i < member->share_count; i++) {
        slong multiple = multiple_of(&member->shares[i], field);
        fmpz_mpoly_gen(u, member->shares[i].atom, ring);
        fmpz_mpoly_scalar_mul_si(u, u, multiple < 0 ? -1 : 1, ring);
        for (slong k = 0; fits && k < 2 * FLINT_ABS(multiple); k++) {
            fmpz_mpoly_mul(a, u, imaginary, ring);
            fmpz_mpoly_mul(b, u, real, ring);
            fmpz_mpoly_sub(real, real, a, ring);
            fmpz_mpoly_add(imaginary, imaginary, b, ring);
            fits = real->length <= field->effort.words;
        }
        fmpz_mpoly_mul(a, u, u, ring);
        fmpz_mpoly_add_si(a, a, 1, ring);
        fmpz_mpoly_pow_ui(a, a, FLINT_ABS(multiple), ring);
        fmpz_mpoly_mul(&f->den, &f->den, a, ring);
    }
    dc_scalar_take(x, f, field);
    fmpz_mpoly_q_clear(f, ring);
    for (slong i = 0; i < DC_COUNT(polys); i++)
        fmpz_mpoly_clear(polys[i], ring);
    return fits;
}

static bool convert(const dc_field *field, const dc_expr *e);

static bool convert_node(dc_member *member, const dc_expr *e, const dc_field *field)
{
    dc_scalar *x = &member->value, term;
    if (member->share_count > 0 && field->atoms[member->shares[0].atom].kind == DC_ATOM_ANGLE)
        return convert_circular(x, member, e->function == DC_SIN, field);
    bool is_sum = e->kind == DC_EXPR_SUM || e->kind == DC_EXPR_NUMBER;
    bool fits = e->kind != DC_EXPR_UNDEFINED;
    dc_scalar_init(&term);
    if (is_sum)
        fmpq_set(&x->number, &e->number);
    else
        fmpq_one(&x->number);
    for (slong i = 0; fits && i < member->share_count; i++) {
        dc_scalar_set_atom(&term, member->shares[i].atom, field);
        fits = multiply_power(x, &term, multiple_of(&member->shares[i], field), field);
    }
    for (slong i = 0; fits && member->share_count == 0 && i < e->count; i++) {
        const dc_operand *operand = &e->operands[i];
        const dc_scalar *value = &member_of(field, operand->expr)->value;
        fits = convert(field, operand->expr);
        if (fits && is_sum) {
            dc_scalar_mul(&term, value, &(dc_scalar){.number = operand->weight}, field);
            fits = apply(dc_scalar_add, x, &term, field);
        } else if (fits) {
            fits = multiply_power(x, value, dc_exponent(operand), field);
        }
    }
    dc_scalar_clear(&term, field);
    return fits;
}

static bool convert(const dc_field *field, const dc_expr *e)
{
    dc_member *member = member_of(field, e);
    if (!member->converted)
        member->converted = convert_node(member, e, field);
    return member->converted;
}

/* Adds e and the parts that its value, or with derivatives its derivative, is made of. */
static void collect(dc_field *field, const dc_expr *e)
{
    if (dc_nodes_find(&field->nodes, e) >= 0)
        return;
    dc_nodes_add(&field->nodes, e);
    bool enter =
        e->kind == DC_EXPR_SUM || e->kind == DC_EXPR_PRODUCT || dc_expr_is_call(e, DC_ROOT) ||
        (e->kind == DC_EXPR_CALL && field->effort.derivatives && (e->depends & DC_ON_TIME));
    for (slong i = 0; enter && !dc_field_is_opaque(field, e) && i < e->count; i++)
        collect(field, e->operands[i].expr);
}

/* The chain rule. Atoms are ordered so that those in the argument have their derivatives. */
static bool differentiate_atom(dc_field *field, slong i)
{
    dc_atom *atom = &field->atoms[i];
    bool is_log = atom->kind == DC_ATOM_PLAIN && dc_expr_is_call(atom->base, DC_LOG);
    dc_scalar *x = &atom->derivative, factor;
    if (atom->kind == DC_ATOM_PLAIN && !is_log) {
        dc_scalar_set_si(x, atom->base->kind == DC_EXPR_TIME, field);
        return true;
    }
    const dc_expr *argument = is_log ? dc_argument(atom->base) : atom->base;
    if (!convert(field, argument))
        return false;
    const dc_scalar *inner = &member_of(field, argument)->value;
    dc_scalar_derivative(x, inner, field);
    if ((is_log || atom->kind == DC_ATOM_ROOT) && !dc_scalar_is_zero(x))
        dc_scalar_div(x, x, inner, field);
    if (is_log)
        return true;

    dc_scalar_init(&factor);
    dc_scalar_set_atom(&factor, i, field);
    if (atom->kind == DC_ATOM_ANGLE) {
        fmpz_mpoly_struct *u = &factor.function->num;
        fmpz_mpoly_mul(u, u, u, field->ring);
        fmpz_mpoly_add_si(u, u, 1, field->ring);
    }
    dc_scalar_mul(x, x, &factor, field);
    dc_scalar_set_si(&factor, atom->divisor * (atom->kind == DC_ATOM_ANGLE ? 2 : 1), field);
    dc_scalar_div(x, x, &factor, field);
    dc_scalar_clear(&factor, field);
    return true;
}

static bool complete_atoms(dc_field *field)
{
    /* The relations of the roots come into force once all radicands are known. */
    bool has_roots = field->has_roots, fits = true;
    field->has_roots = false;
    field->is_constant = true;
    for (slong i = 0; fits && i < field->atom_count; i++) {
        dc_atom *atom = &field->atoms[i];
        field->is_constant = field->is_constant && atom->base->depends == 0;
        if (atom->kind == DC_ATOM_ROOT) {
            fits = convert(field, atom->base);
            dc_scalar_set(&atom->radicand, &member_of(field, atom->base)->value, field);
        }
        if (fits && field->effort.derivatives && (atom->base->depends & DC_ON_TIME))
            fits = differentiate_atom(field, i) &&
                   dc_scalar_size(&atom->derivative, field) <= DERIVATIVE_WORDS;
    }
    field->has_roots = has_roots;
    return fits;
}

static dc_status build(dc_field *field, const dc_expr *const *generators, slong count,
                       dc_context *context)
{
    for (slong i = 0; i < count; i++)
        if (!dc_expr_is_number(generators[i]))
            collect(field, dc_prepare(&field->preparer, generators[i]));
    if (field->nodes.count == 0)
        return DC_OK;
    field->members = dc_new(dc_member, field->nodes.count);
    for (slong i = 0; i < field->nodes.count; i++)
        dc_scalar_init(&field->members[i].value);
    if (!dc_field_choose_atoms(field))
        return DC_LIMIT;
    fmpz_mpoly_ctx_init(field->ring, FLINT_MAX(field->atom_count, 1), ORD_LEX);
    field->has_ring = true;
    dc_status status = complete_atoms(field) ? DC_OK : DC_LIMIT;
    for (slong i = 0; status == DC_OK && i < count; i++) {
        if (dc_expr_is_number(generators[i]))
            continue;
        if (!convert(field, dc_prepare(&field->preparer, generators[i])))
            status = DC_LIMIT;
        else if (context != NULL)
            status = dc_progress(context, "normalising coefficients", (double)i / (double)count);
    }
    return status;
}

static dc_status create(dc_field **result, dc_pool *pool, const dc_expr *const *generators,
                        slong count, dc_span span, dc_effort effort, dc_context *context)
{
    dc_field *field = dc_new(dc_field, 1);
    *field = (dc_field){
        .pool = pool, .span = span, .effort = effort, .preparer = {.pool = pool, .span = span}};
    dc_status status = build(field, generators, count, context);
    if (status != DC_OK)
        dc_field_free(field);
    *result = status == DC_OK ? field : NULL;
    return status;
}

dc_status dc_field_new(dc_field **field, dc_pool *pool, const dc_expr *const *generators,
                       slong count, dc_span span, dc_context *context)
{
    dc_status status = create(field, pool, generators, count, span, field_effort, context);
    if (status == DC_LIMIT)
        dc_explain(context, "a coefficient is too large to be expanded, or divides by zero");
    return status;
}

dc_status dc_field_extend(dc_field **field, const dc_field *base, const dc_expr *const *generators,
                          slong count, dc_context *context)
{
    dc_effort effort = base->effort;
    effort.angle_multiple *= 2;
    effort.exp_multiple *= effort.exp_multiple;
    dc_status status = create(field, base->pool, generators, count, base->span, effort, context);
    if (status == DC_LIMIT)
        dc_explain(context, "a function is too large to be expanded, or divides by zero");
    return status;
}

dc_field *dc_field_of(dc_scalar *value, dc_pool *pool, const dc_expr *e, dc_span span,
                      dc_effort effort)
{
    dc_field *field;
    if (create(&field, pool, &e, 1, span, effort, NULL) == DC_OK) {
        dc_scalar_init(value);
        dc_scalar_set_expr(value, e, field);
    }
    return field;
}

void dc_field_free(dc_field *field)
{
    if (field == NULL)
        return;
    for (slong i = 0; i < field->nodes.count; i++) {
        dc_scalar_clear(&field->members[i].value, field);
        flint_free(field->members[i].shares);
    }
    for (slong i = 0; i < field->atom_count; i++) {
        dc_scalar_clear(&field->atoms[i].radicand, field);
        dc_scalar_clear(&field->atoms[i].derivative, field);
    }
    if (field->has_ring)
        fmpz_mpoly_ctx_clear(field->ring);
    dc_preparer_clear(&field->preparer);
    dc_nodes_clear(&field->nodes);
    flint_free(field->members);
    flint_free(field->atoms);
    flint_free(field);
}

void dc_scalar_set_expr(dc_scalar *x, const dc_expr *e, const dc_field *field)
{
    if (dc_expr_is_number(e)) {
        dc_scalar_set(x, &(dc_scalar){.number = e->number}, field);
        return;
    }
    e = dc_prepared(&field->preparer, e);
    dc_scalar_set(x, &member_of(field, e)->value, field);
}
