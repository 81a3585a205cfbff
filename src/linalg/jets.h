/* Elimination on truncated Taylor series modulo a prime. It chooses pivots for exact work: a pivot
   that is non-zero here proves a minor non-zero over Q(t). */
#ifndef DC_LINALG_JETS_H
#define DC_LINALG_JETS_H

#include "linalg/polymat.h"

/* Series in t - point, of so many terms. */
typedef struct {
    nmod_t mod;
    ulong point;
    slong length;
} dc_site;

/* Plain values at a point that looks random, and depends on the prime alone. */
dc_site dc_site_generic(ulong prime);

/* Looks for a site at a root of the primitive part of p. If p is irreducible, a polynomial over Z
   that is non-zero at that site is non-zero at every root of p (Gauss's lemma). */
bool dc_site_at_root(dc_site *site, const fmpz_poly_t p, slong length);

/* A row of series. The array is for flint_free. */
typedef struct {
    ulong *terms; /* by order, then by column */
    slong known;  /* the orders below this are right */
} dc_jet;

/* Rows whose pivots are the series 1, each zero in the pivot columns of those before it. */
typedef struct {
    dc_site site;
    slong width;           /* of a row */
    slong first, last;     /* the block of columns in which pivots lie */
    const bool *preferred; /* null, or by column - first: where a pivot is better placed */
    dc_jet *rows;
    slong *pivots; /* by row */
    slong count;
} dc_jetspace;

void dc_jetspace_init(dc_jetspace *space, dc_site site, slong width, slong first, slong last);
void dc_jetspace_clear(dc_jetspace *space);

/* The entries of a row of a from a column on, as a row for the space. */
dc_jet dc_jet_of(const fmpz_poly_mat_t a, slong row, slong column, const dc_jetspace *space);

/* Clears the pivot columns of a row. */
void dc_jetspace_reduce(dc_jet *row, const dc_jetspace *space);

/* Reduces a row. If a unit then remains in the block, takes a copy of the row
   and returns true. A column other than -1 prescribes the pivot. */
bool dc_jetspace_take(dc_jetspace *space, dc_jet *row, slong column);

/* As that, but divides the row by t - point as often as it needs and can. */
bool dc_jetspace_take_divided(dc_jetspace *space, dc_jet *row);

#endif
