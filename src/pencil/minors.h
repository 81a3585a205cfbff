/* What a certificate needs beyond the exact chains: minors that are not zero modulo the prime, and
   the chains of the generic minimal indices. docs/certificate.md defines each of them. */
#ifndef DC_PENCIL_MINORS_H
#define DC_PENCIL_MINORS_H

#include "linalg/modular.h"
#include "pencil/structure.h"

/* Rows and columns in an order in which no leading minor is zero. Zero-initialise it. */
typedef struct {
    slong *rows, *columns;
    slong count;
} dc_minor;

void dc_minor_clear(dc_minor *minor);

/* A largest such minor of the matrix with the given rows, each of that length. */
dc_status dc_minor_find(dc_minor *minor, const dc_modvecs *rows, slong length, nmod_t mod,
                        dc_context *context);

typedef struct {
    dc_minor starts;    /* of the chains' first vectors */
    dc_minor closed;    /* of the vectors of the closed chains, then of the modular ones */
    dc_modvecs modular; /* the vectors of chains that are closed modulo the prime */
    struct {
        slong *items;
        slong count;
    } lengths; /* of those chains */
} dc_side_minors;

typedef struct {
    dc_side_minors sides[DC_SIDES];
    dc_minor pivots[2]; /* of the leading matrix; the second may be empty */
} dc_minors;

/* Initialises minors, also on failure. */
dc_status dc_minors_init(dc_minors *minors, const dc_sparse *e, const dc_sparse *a,
                         const dc_structure *structure, dc_context *context);
void dc_minors_clear(dc_minors *minors);

#endif
