/* The inner workings of a field: its variables, and the steps between expressions and fractions. */
#ifndef DC_EXPR_ATOMS_H
#define DC_EXPR_ATOMS_H

#include "expr/field.h"
#include "expr/prepare.h"

typedef enum {
    DC_ATOM_PLAIN, /* base itself */
    DC_ATOM_EXP,   /* exp(base / divisor) */
    DC_ATOM_ANGLE, /* tan(base / divisor / 2), in which the sine and cosine are rational */
    DC_ATOM_ROOT   /* base ^ (1 / divisor) */
} dc_atom_kind;

typedef struct {
    dc_atom_kind kind;
    const dc_expr *base;
    slong divisor;
    slong largest; /* multiple of base / divisor that a call uses */
    dc_scalar radicand, derivative;
} dc_atom;

/* A call is the product of powers of atoms, or the sine or cosine of a sum of multiples of their
   angles. This is one of them: numerator / denominator times the atom's base. */
typedef struct {
    slong atom, numerator, denominator;
} dc_share;

/* A node of the prepared generators. */
typedef struct {
    dc_share *shares;
    slong share_count;
    dc_scalar value;
    bool converted;
} dc_member;

/* How far a field goes in search of identities, and at what cost. */
typedef struct {
    slong angle_multiple, exp_multiple; /* past these, a call gets an atom of its own */
    slong words;                        /* of one element */
    bool derivatives;
} dc_effort;

struct dc_field {
    dc_pool *pool;
    dc_span span;
    dc_effort effort;
    dc_preparer preparer;
    dc_nodes nodes;
    dc_member *members; /* by position in nodes */
    dc_atom *atoms;     /* each after those that its base holds */
    slong atom_count;
    bool has_ring, has_roots;
    bool is_constant;
    fmpz_mpoly_ctx_t ring; /* variable i is atom i */
};

/* atoms.c */

/* Chooses the atoms for the field's nodes, and their shares. False if there are too many. */
bool dc_field_choose_atoms(dc_field *field);

/* Whether e counts as an atom although it is a product, since its powers are too high. */
bool dc_field_is_opaque(const dc_field *field, const dc_expr *e);

/* (numerator / denominator) * (base / divisor) */
const dc_expr *dc_atom_argument(const dc_atom *atom, slong numerator, slong denominator,
                                dc_pool *pool);

/* field.c */

/* As dc_field_new, for the generators of a field followed by expressions for its elements. It sees
   through the half angles and the gathered exponentials that dc_scalar_expr writes. */
dc_status dc_field_extend(dc_field **field, const dc_field *base, const dc_expr *const *generators,
                          slong count, dc_context *context);

/* A field without derivatives that holds e, whose value it sets; or null if e is too large. Steps
   are atoms. */
dc_field *dc_field_of(dc_scalar *value, dc_pool *pool, const dc_expr *e, dc_span span,
                      dc_effort effort);

/* scalar.c */

void dc_scalar_set_atom(dc_scalar *x, slong atom, const dc_field *field);

/* Moves f into x, and leaves f to be cleared. */
void dc_scalar_take(dc_scalar *x, fmpz_mpoly_q_t f, const dc_field *field);

/* radicals.c */

/* Whether the atom is the square root of a number. */
bool dc_atom_is_surd(const dc_atom *atom);

/* Lowers the powers of each root in f below its degree. Returns whether that changed f. */
bool dc_reduce_roots(fmpz_mpoly_q_t f, const dc_field *field);

/* Puts f into a simpler form, if the relations of the roots give one that hides no common factor
   from later operations. */
void dc_settle_roots(fmpz_mpoly_q_t f, const dc_field *field);

/* algebraic.c */

/* Whether x is proved to be 0 by exact arithmetic with the algebraic numbers among the atoms. */
bool dc_scalar_is_algebraic_zero(const dc_scalar *x, const dc_field *field);

/* display.c */

/* Adds expressions whose zeros, taken together, are those of x's numerator. As polynomials in the
   atoms they are irreducible, unless they are too large to be factored. */
void dc_scalar_factors(dc_nodes *factors, const dc_scalar *x, const dc_field *field);

#endif
