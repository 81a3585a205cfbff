/* The relation root^degree = radicand. */
#include "expr/atoms.h"

/* Sets f to p with the powers of root i lowered, by Horner's rule in root^degree. */
static void reduce(fmpz_mpoly_q_t f, const fmpz_mpoly_t p, slong i, const dc_field *field)
{
    const fmpz_mpoly_ctx_struct *ring = field->ring;
    const dc_atom *atom = &field->atoms[i];
    fmpz_mpoly_q_t term;
    fmpz_mpoly_t power;
    fmpz_mpoly_q_init(term, ring);
    fmpz_mpoly_init(power, ring);
    fmpz_mpoly_q_zero(f, ring);
    for (slong k = fmpz_mpoly_degree_si(p, i, ring); k >= 0; k--) {
        fmpz_mpoly_get_coeff_vars_ui(&term->num, p, &i, &(ulong){k}, 1, ring);
        fmpz_mpoly_gen(power, i, ring);
        fmpz_mpoly_pow_ui(power, power, k % atom->divisor, ring);
        fmpz_mpoly_mul(&term->num, &term->num, power, ring);
        fmpz_mpoly_q_add(f, f, term, ring);
        if (k == 0 || k % atom->divisor != 0)
            continue;
        if (atom->radicand.function != NULL)
            fmpz_mpoly_q_mul(f, f, atom->radicand.function, ring);
        else
            fmpz_mpoly_q_mul_fmpq(f, f, &atom->radicand.number, ring);
    }
    fmpz_mpoly_q_clear(term, ring);
    fmpz_mpoly_clear(power, ring);
}

bool dc_reduce_roots(fmpz_mpoly_q_t f, const dc_field *field)
{
    const fmpz_mpoly_ctx_struct *ring = field->ring;
    bool changed = false;
    for (slong i = field->atom_count - 1; i >= 0; i--) {
        const dc_atom *atom = &field->atoms[i];
        if (atom->kind != DC_ATOM_ROOT || (fmpz_mpoly_degree_si(&f->num, i, ring) < atom->divisor &&
                                           fmpz_mpoly_degree_si(&f->den, i, ring) < atom->divisor))
            continue;
        fmpz_mpoly_q_t above, below;
        fmpz_mpoly_q_init(above, ring);
        fmpz_mpoly_q_init(below, ring);
        reduce(above, &f->num, i, field);
        reduce(below, &f->den, i, field);

        /* (sqrt(t^2) - t) (sqrt(t^2) + t) is 0, although neither factor is. */
        if (!fmpz_mpoly_q_is_zero(below, ring)) {
            fmpz_mpoly_q_div(f, above, below, ring);
            changed = true;
        }
        fmpz_mpoly_q_clear(above, ring);
        fmpz_mpoly_q_clear(below, ring);
    }
    return changed;
}

bool dc_atom_is_surd(const dc_atom *atom)
{
    return atom->kind == DC_ATOM_ROOT && atom->divisor == 2 && dc_expr_is_number(atom->base);
}

/* Multiplies above and below by the denominator's conjugate in the square root i. */
static void rationalise(fmpz_mpoly_q_t f, slong i, const dc_field *field)
{
    const fmpz_mpoly_ctx_struct *ring = field->ring;
    fmpz_mpoly_t conjugate;
    fmpz_mpoly_init(conjugate, ring);
    fmpz_mpoly_get_coeff_vars_ui(conjugate, &f->den, &i, &(ulong){0}, 1, ring);
    fmpz_mpoly_scalar_mul_si(conjugate, conjugate, 2, ring);
    fmpz_mpoly_sub(conjugate, conjugate, &f->den, ring);
    fmpz_mpoly_mul(&f->num, &f->num, conjugate, ring);
    fmpz_mpoly_mul(&f->den, &f->den, conjugate, ring);
    if (!dc_reduce_roots(f, field))
        fmpz_mpoly_q_canonicalise(f, ring);
    fmpz_mpoly_clear(conjugate, ring);
}

static bool is_root_of_prime(const dc_atom *atom)
{
    const fmpq *n = &atom->base->number;
    return dc_atom_is_surd(atom) && fmpz_is_one(fmpq_denref(n)) &&
           fmpz_abs_fits_ui(fmpq_numref(n)) && n_is_prime(fmpz_get_ui(fmpq_numref(n)));
}

/* Leaves only pi in the denominator, if it holds nothing else but a few square roots of primes.
   These obey no other relation, so no conjugate is 0. */
static bool make_canonical(fmpz_mpoly_q_t f, const dc_field *field)
{
    enum {
        MOST_CONJUGATES = 6 /* each one doubles the size */
    };
    slong conjugates = 0;
    for (slong i = 0; i < field->atom_count; i++) {
        const dc_atom *atom = &field->atoms[i];
        bool is_pi = atom->kind == DC_ATOM_PLAIN && atom->base->kind == DC_EXPR_PI;
        if (!is_pi && fmpz_mpoly_degree_si(&f->den, i, field->ring) > 0 &&
            (!is_root_of_prime(atom) || ++conjugates > MOST_CONJUGATES))
            return false;
    }
    for (slong i = 0; i < field->atom_count; i++)
        if (dc_atom_is_surd(&field->atoms[i]) && fmpz_mpoly_degree_si(&f->den, i, field->ring) > 0)
            rationalise(f, i, field);
    return true;
}

/* (t + sqrt(2))^2, once reduced, would no longer be divisible by t + sqrt(2), and the conjugate
   would bring in a pole. So only constants are reduced for good. */
void dc_settle_roots(fmpz_mpoly_q_t f, const dc_field *field)
{
    fmpz_mpoly_q_t reduced;
    fmpz_mpoly_q_init(reduced, field->ring);
    fmpz_mpoly_q_set(reduced, f, field->ring);
    dc_reduce_roots(reduced, field);
    if (fmpz_mpoly_q_is_fmpq(reduced, field->ring) ||
        (field->is_constant && make_canonical(reduced, field)))
        fmpz_mpoly_q_swap(f, reduced, field->ring);
    fmpz_mpoly_q_clear(reduced, field->ring);
}
