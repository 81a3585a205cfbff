/* Sparse Gaussian elimination over a field of functions, with every pivot proved non-zero. */
#ifndef DC_LINALG_ROWSPACE_H
#define DC_LINALG_ROWSPACE_H

#include "expr/place.h"
#include "linalg/row.h"

/* What several eliminations share. */
typedef struct {
    const dc_field *field;
    const dc_place *place; /* if not null, each pivot has the least order in its row there */
    slong budget;          /* products of machine words left, or WORD_MAX; then DC_LIMIT */
    dc_context *context;
} dc_elimination;

/* Rows with the pivot 1, each of them zero in the pivot columns of those before it. Pivots lie in
   the block of columns from first up to, but without, last; the other columns are carried along. */
typedef struct {
    dc_elimination *run;
    slong first, last;
    const bool *preferred; /* null, or by column - first: where a pivot is better placed */
    dc_rows rows;
    slong *pivots;   /* by row */
    slong *row_of;   /* by column - first; -1 if it has no pivot */
    dc_scalar minor; /* the product of those pivots that were functions before scaling */
    bool degenerate; /* at a place, some pivot was not a unit */
} dc_rowspace;

void dc_rowspace_init(dc_rowspace *basis, dc_elimination *run, slong first, slong last);
void dc_rowspace_clear(dc_rowspace *basis);

/* Clears the pivot columns of a row by adding multiples of the basis's rows. */
dc_status dc_rowspace_reduce(dc_row *row, const dc_rowspace *basis);

/* Takes in those rows that enlarge the row space of the block, leaving them empty, and reduces the
   others to zero in the block. If taken is not null, it says which rows were taken.

   At a place, if all rows so far were finite there, degenerate stays false exactly if the block
   has the same rank at the place as around it. */
dc_status dc_rowspace_absorb(dc_rowspace *basis, dc_rows *rows, bool *taken);

/* Clears each pivot's column in the earlier rows too, which gives the reduced echelon form. */
dc_status dc_rowspace_complete(dc_rowspace *basis);

/* Whether some cell of the rows, in the columns from first up to last, has a pole at the place. */
dc_truth dc_rows_have_pole(const dc_rows *rows, slong first, slong last, const dc_place *place,
                           const dc_field *field);

#endif
