/* Dense matrices over Z[t], and their exchange with sparse rows over Q or Q(t). */
#ifndef DC_LINALG_POLYMAT_H
#define DC_LINALG_POLYMAT_H

#include "linalg/denominator.h"
#include "linalg/row.h"

#include <flint/fmpz_poly_mat.h>

/* Whether the field is Q or Q(t). The functions here need that, and t is atom 0. Those that
   are given an atom need only that their scalars hold no other. */
bool dc_field_is_rational(const dc_field *field);

void dc_scalar_numerator(fmpz_poly_t numerator, const dc_scalar *x, slong atom,
                         const dc_field *field);

/* The fraction is in lowest terms. Its denominator has a positive leading coefficient, or is null
   for 1. */
void dc_scalar_set_fraction(dc_scalar *x, const fmpz_poly_t numerator,
                            const fmpz_poly_t denominator, slong atom, const dc_field *field);

/* Sets common to the least common multiple of a row's denominators, and the zero row i of a to the
   row times that. */
void dc_polymat_set_row(fmpz_poly_mat_t a, fmpz_poly_t common, slong i, const dc_row *row,
                        slong atom, const dc_field *field);

/* Initialises a with the rows of the lists, each times the least common multiple of its
   denominators. It has at least the given number of columns. */
void dc_polymat_init_rows(fmpz_poly_mat_t a, const dc_rows *lists, slong list_count, slong columns,
                          const dc_field *field);

/* Initialises part with the given rows and columns of a. A null list counts from 0. */
void dc_polymat_init_part(fmpz_poly_mat_t part, const fmpz_poly_mat_t a, const slong *rows,
                          slong row_count, const slong *columns, slong column_count);

/* A row of a, divided by the denominator unless that is null. */
dc_row dc_polymat_row(const fmpz_poly_mat_t a, slong row, dc_denominator *denominator,
                      const dc_field *field);

/* Sets divisor to its greatest common divisor with the entries of a row from a column on. */
void dc_polymat_row_gcd(fmpz_poly_t divisor, const fmpz_poly_mat_t a, slong row, slong first);

#endif
