/* Approximate solutions of linear systems that may be banded. Nothing here is verified. */
#ifndef DC_SOLVE_BANDED_H
#define DC_SOLVE_BANDED_H

#include "base/flint.h"

/* Entries lie at most `width` from the diagonal, and twice as far to the right after pivoting. */
typedef struct {
    arb_mat_t entries;
    slong size, width;
    bool dense; /* stored as it is; else each row is shifted to put the diagonal at `width` */
} dc_banded;

void dc_banded_init(dc_banded *a, slong size, slong width);
void dc_banded_clear(dc_banded *a);

static inline slong dc_banded_place(const dc_banded *a, slong row, slong column)
{
    return a->dense ? column : column - row + a->width;
}

static inline arb_ptr dc_banded_entry(const dc_banded *a, slong row, slong column)
{
    return arb_mat_entry(a->entries, row, dc_banded_place(a, row, column));
}

/* Overwrites the right-hand sides with solutions, and may destroy a. The last `rough` of them need
   only the rough precision. Returns false if a seems singular. */
bool dc_banded_solve(arb_mat_t right, dc_banded *a, slong precision, slong rough,
                     slong rough_precision);

#endif
