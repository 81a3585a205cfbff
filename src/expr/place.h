/* The real points at which elements of a field have zeros or poles, and their orders there. */
#ifndef DC_EXPR_PLACE_H
#define DC_EXPR_PLACE_H

#include "expr/field.h"
#include "expr/zeros.h"

/* A point, and an element that vanishes at it and is irreducible as far as the field can tell. */
typedef struct {
    dc_point point;
    dc_scalar prime;
    slong multiplicity; /* of the prime's zero; 0 if it is not known */
} dc_place;

/* Ascending and disjoint. Zero-initialise it. */
typedef struct {
    dc_place *items;
    slong count;
} dc_places;

/* A set of irreducible elements. Zero-initialise it. */
typedef struct {
    dc_scalar *primes;
    slong count;
} dc_divisor;

/* The degree of the numerator of x in one of the field's atoms, less that of the denominator. */
slong dc_scalar_degree(const dc_scalar *x, slong atom, const dc_field *field);

/* Adds the primes of the denominator of x, or of its numerator. */
void dc_divisor_add_poles(dc_divisor *divisor, const dc_scalar *x, const dc_field *field);
void dc_divisor_add_zeros(dc_divisor *divisor, const dc_scalar *x, const dc_field *field);
void dc_divisor_clear(dc_divisor *divisor, const dc_field *field);

/* DC_OK proves that no prime of the divisor vanishes in the closed span outside the places. */
dc_status dc_places_find(dc_places *places, const dc_divisor *divisor, const dc_field *field,
                         dc_span span, dc_context *context);
void dc_places_clear(dc_places *places, const dc_field *field);

/* Sets order to the order of the non-zero x at a proved place: positive at a zero, negative at a
   pole, in a unit that is the same for all elements. Returns false if that cannot be decided. */
bool dc_scalar_order(slong *order, const dc_scalar *x, const dc_place *place,
                     const dc_field *field);

/* Whether x has a pole at a proved place. This is often known where the order is not. */
dc_truth dc_scalar_has_pole(const dc_scalar *x, const dc_place *place, const dc_field *field);

/* Sets content so that the elements, divided by it, have no denominator and no common factor. It is
   zero if they all are. */
void dc_scalars_content(dc_scalar *content, const dc_scalar *const *x, slong count,
                        const dc_field *field);

#endif
