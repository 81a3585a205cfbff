/* The sizes of the Kronecker blocks of a rational pencil sE - A (Hossain and Rahman, "Linear
   differential algebraic equations with constant coefficients", Theorem 4.A). */
#ifndef DC_PENCIL_STRUCTURE_H
#define DC_PENCIL_STRUCTURE_H

#include "base/context.h"
#include "pencil/chains.h"

/* Descending. The array grows by dc_append. */
typedef struct {
    slong *items;
    slong count;
} dc_sizes;

typedef enum {
    DC_RIGHT,
    DC_LEFT,
    DC_SIDES
} dc_side;

/* Zero-initialise it. */
typedef struct {
    dc_sizes right, left; /* minimal indices */
    dc_sizes infinite;
    slong finite_size;

    /* The witnesses. The pencil has the same structure modulo the prime, and the chains show that
       none of it is an accident of that prime. A minimal index has a closed chain among them,
       unless it is at least `generic` for its side; those follow from a count of dimensions. */
    ulong prime;
    dc_chains chains[DC_SIDES];
    slong generic[DC_SIDES];
} dc_structure;

void dc_structure_clear(dc_structure *structure);

/* DC_OK proves the structure. */
dc_status dc_structure_find(dc_structure *structure, const dc_sparse *e, const dc_sparse *a,
                            dc_context *context);

/* Sets finite, already initialised and of order finite_size, to a matrix similar to the pencil's
   finite part. */
dc_status dc_finite_part(fmpq_mat_t finite, const dc_sparse *e, const dc_sparse *a,
                         const dc_structure *structure, dc_context *context);

#endif
