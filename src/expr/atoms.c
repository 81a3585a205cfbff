/* The choice of atoms. Exponentials (or angles) whose arguments are linearly independent over the
   rationals stay as they were written. Any other is expressed by those before it. */
#include "expr/atoms.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    MOST_ATOMS = 400,
    OPAQUE_EXPONENT = 300,
    MOST_ROOT_DEGREE = 720 /* of one atom that stands for several roots */
};

bool dc_field_is_opaque(const dc_field *field, const dc_expr *e)
{
    bool high = false;
    for (slong i = 0; e->kind == DC_EXPR_PRODUCT && i < e->count; i++)
        high = high || FLINT_ABS(dc_exponent(&e->operands[i])) > OPAQUE_EXPONENT;
    return high && !(field->effort.derivatives && (e->depends & DC_ON_TIME));
}

const dc_expr *dc_atom_argument(const dc_atom *atom, slong numerator, slong denominator,
                                dc_pool *pool)
{
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_set_si(factor, numerator, denominator * atom->divisor);
    const dc_expr *result = dc_expr_scale(pool, atom->base, factor);
    fmpq_clear(factor);
    return result;
}

static void add_share(dc_member *member, slong atom, slong numerator, slong denominator)
{
    *dc_append(member->shares, member->share_count) = (dc_share){atom, numerator, denominator};
}

static void add_atom(dc_field *field, dc_member *member, dc_atom_kind kind, const dc_expr *base,
                     slong divisor)
{
    dc_atom *atom = dc_append(field->atoms, field->atom_count);
    *atom = (dc_atom){.kind = kind, .base = base, .divisor = divisor, .largest = 1};
    dc_scalar_init(&atom->radicand);
    dc_scalar_init(&atom->derivative);
    add_share(member, field->atom_count - 1, 1, divisor);
}

static slong least_multiple(slong a, slong b)
{
    return a / (slong)n_gcd(a, b) * b;
}

/* Refines the atom so that q * base is a whole multiple of base / divisor, if none of the
   multiples in use then passes the limit. */
static bool refine(dc_atom *atom, const fmpq_t q, slong limit)
{
    if (fmpq_height_bits(q) > 20)
        return false;
    slong numerator = fmpz_get_si(fmpq_numref(q)), denominator = fmpz_get_si(fmpq_denref(q));
    slong divisor = least_multiple(atom->divisor, denominator);
    atom->largest = FLINT_MAX(atom->largest * (divisor / atom->divisor),
                              FLINT_ABS(numerator) * (divisor / denominator));
    atom->divisor = divisor;
    return atom->largest <= limit;
}

/* Sets q to rationals with argument = the sum of q_j * base_j, over the chosen atoms. */
static bool solve_for(fmpq_mat_t q, dc_field *field, const slong *chosen, const dc_expr *argument)
{
    slong count = fmpq_mat_nrows(q);
    dc_nodes parts = {0};
    for (slong j = 0; j < count; j++) {
        const dc_expr *base = dc_expand(&field->preparer, field->atoms[chosen[j]].base);
        for (slong i = 0; i < dc_part_count(base); i++)
            dc_nodes_add(&parts, dc_part(base, i));
    }
    bool solved = true;
    for (slong i = 0; i < dc_part_count(argument); i++)
        solved = solved && dc_nodes_find(&parts, dc_part(argument, i)) >= 0;
    if (solved) {
        fmpq_mat_t bases, target;
        fmpq_mat_init(bases, parts.count + 1, count);
        fmpq_mat_init(target, parts.count + 1, 1);
        for (slong i = 0; i <= parts.count; i++) {
            const dc_expr *part = i < parts.count ? parts.items[i] : NULL;
            dc_expr_weight(fmpq_mat_entry(target, i, 0), argument, part);
            for (slong j = 0; j < count; j++)
                dc_expr_weight(fmpq_mat_entry(bases, i, j),
                               dc_expand(&field->preparer, field->atoms[chosen[j]].base), part);
        }
        solved = fmpq_mat_can_solve_fraction_free(q, bases, target);
        fmpq_mat_clear(bases);
        fmpq_mat_clear(target);
    }
    dc_nodes_clear(&parts);
    return solved;
}

/* Tries to give the member its shares in the chosen atoms. */
static bool express(dc_field *field, dc_member *member, const slong *chosen, slong count,
                    const dc_expr *argument, slong limit)
{
    fmpq_mat_t q;
    fmpq_mat_init(q, count, 1);
    bool fits = solve_for(q, field, chosen, argument);
    for (slong j = 0; fits && j < count; j++) {
        dc_atom trial = field->atoms[chosen[j]];
        fits = refine(&trial, fmpq_mat_entry(q, j, 0), limit);
    }
    for (slong j = 0; fits && j < count; j++) {
        const fmpq *share = fmpq_mat_entry(q, j, 0);
        if (!fmpq_is_zero(share) && refine(&field->atoms[chosen[j]], share, limit))
            add_share(member, chosen[j], fmpz_get_si(fmpq_numref(share)),
                      fmpz_get_si(fmpq_denref(share)));
    }
    fmpq_mat_clear(q);
    return fits;
}

static void place_argument(dc_field *field, dc_member *member, dc_atom_kind kind,
                           const dc_expr *argument)
{
    slong limit = kind == DC_ATOM_EXP ? field->effort.exp_multiple : field->effort.angle_multiple;
    const dc_expr *expanded = dc_expand(&field->preparer, argument);
    slong *kin = dc_new(slong, field->atom_count), count = 0;
    for (slong i = 0; i < field->atom_count; i++)
        if (field->atoms[i].kind == kind)
            kin[count++] = i;
    bool placed = false;
    for (slong j = count - 1; j >= 0 && !placed; j--)
        placed = express(field, member, kin + j, 1, expanded, limit);
    if (!placed && !(count > 1 && express(field, member, kin, count, expanded, limit)))
        add_atom(field, member, kind, argument, 1);
    flint_free(kin);
}

static void place_root(dc_field *field, dc_member *member, const dc_expr *root)
{
    field->has_roots = true;
    for (slong i = 0; i < field->atom_count && root->order <= MOST_ROOT_DEGREE; i++) {
        dc_atom *atom = &field->atoms[i];
        if (atom->kind == DC_ATOM_ROOT && atom->base == dc_argument(root) &&
            atom->divisor <= MOST_ROOT_DEGREE &&
            least_multiple(atom->divisor, root->order) <= MOST_ROOT_DEGREE) {
            atom->divisor = least_multiple(atom->divisor, root->order);
            add_share(member, i, 1, root->order);
            return;
        }
    }
    add_atom(field, member, DC_ATOM_ROOT, dc_argument(root), root->order);
}

static bool is_cos_of_pi(const dc_expr *e)
{
    const dc_expr *a = dc_argument(e);
    return dc_part_count(a) == 1 && dc_part(a, 0)->kind == DC_EXPR_PI && fmpq_is_zero(&a->number);
}

static void place(dc_field *field, const dc_expr *e)
{
    dc_member *member = &field->members[dc_nodes_find(&field->nodes, e)];
    if (dc_expr_is_call(e, DC_EXP))
        place_argument(field, member, DC_ATOM_EXP, dc_argument(e));
    else if (dc_expr_is_call(e, DC_SIN) || (dc_expr_is_call(e, DC_COS) && !is_cos_of_pi(e)))
        place_argument(field, member, DC_ATOM_ANGLE, dc_argument(e));
    else if (dc_expr_is_call(e, DC_ROOT))
        place_root(field, member, e);
    else
        add_atom(field, member, DC_ATOM_PLAIN, e, 1);
}

/* Inner before outer, and then short arguments and small multiples first. */
static int by_simplicity(const void *a, const void *b)
{
    const dc_expr *x = *(const dc_expr *const *)a, *y = *(const dc_expr *const *)b;
    if (x->depth != y->depth)
        return x->depth - y->depth;
    slong sizes[2] = {0, 0};
    for (int k = 0; k < 2 && x->depth > 0; k++) {
        const dc_expr *argument = dc_argument(k == 0 ? x : y);
        sizes[k] = (slong)fmpq_height_bits(&argument->number);
        for (slong i = 0; i < argument->count; i++)
            sizes[k] += (slong)fmpq_height_bits(&argument->operands[i].weight);
        sizes[k] += 1000 * (dc_part_count(argument) + !fmpq_is_zero(&argument->number));
    }
    if (sizes[0] != sizes[1])
        return sizes[0] < sizes[1] ? -1 : 1;
    return (x->id > y->id) - (x->id < y->id);
}

bool dc_field_choose_atoms(dc_field *field)
{
    const dc_expr **leaves = dc_new(const dc_expr *, field->nodes.count);
    slong count = 0;
    for (slong i = 0; i < field->nodes.count; i++) {
        const dc_expr *e = field->nodes.items[i];
        if (e->kind == DC_EXPR_PRODUCT ? dc_field_is_opaque(field, e)
                                       : e->kind != DC_EXPR_SUM && e->kind != DC_EXPR_NUMBER)
            leaves[count++] = e;
    }
    qsort(leaves, count, sizeof(const dc_expr *), by_simplicity);
    for (slong i = 0; i < count && field->atom_count <= MOST_ATOMS; i++)
        place(field, leaves[i]);
    flint_free(leaves);
    return field->atom_count <= MOST_ATOMS;
}
