/* The chains on one side of a pencil, verified. Vectors are rows and multiply E and A from the
   left, so the right side holds the transposed pencil. */
#ifndef DC_CHECK_SIDE_H
#define DC_CHECK_SIDE_H

#include "check/checker.h"

#define DC_CLOSED WORD_MAX /* the order of a chain whose last vector A annihilates */

typedef struct {
    const char *name;
    dc_sparse e, a;

    dc_sparse vectors, images, modular; /* images = vectors A */

    /* These borrow their rows. */
    dc_sparse open, closed; /* the chains' vectors by kind; closed ends with the modular ones */
    dc_sparse leading;      /* E, with the last image of each chain in the place of its start */

    slong *orders;  /* by row of leading: 0, or its chain's length, or DC_CLOSED */
    slong *indices; /* the lengths, less one, of the closed chains and then the modular ones */
    slong index_count, exact_count;
} dc_checked_side;

/* Fills in a side whose name, e and a are set, from witnesses[name]. */
void dc_check_side(dc_checked_side *side, dc_checker *c, const json_t *witnesses, nmod_t mod);
void dc_checked_side_clear(dc_checked_side *side);

#endif
