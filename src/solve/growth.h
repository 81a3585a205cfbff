/* How far an error can grow, by comparison with a system that has no cancellation. */
#ifndef DC_SOLVE_GROWTH_H
#define DC_SOLVE_GROWTH_H

#include "solve/bounds.h"

typedef struct {
    slong row, column;
    mag_struct size;
} dc_coupling;

/* Describes e' = B(t) e - defect(t) by
       |e_i|' <= rate_i |e_i| + the sum of size |e_column| over row i's couplings
                 + slack_i max_j |e_j| + |defect_i|.
   So rate_i bounds Re B_ii, and the other entries of row i are couplings or sum to at most slack_i.
 */
typedef struct {
    slong size;
    arb_ptr rates;
    dc_coupling *couplings; /* in ascending rows */
    slong coupling_count;
    mag_ptr slack;
    slong pieces; /* a duration is cut into this many; more give a closer bound */
} dc_growth;

void dc_growth_init(dc_growth *growth, slong size, slong pieces);
void dc_growth_clear(dc_growth *growth);
void dc_growth_couple(dc_growth *growth, slong row, slong column, const mag_t size);

/* Turns a bound on |e| at some time into one that holds a duration later, given a bound on the
   defect in between; a null defect is 0. Returns false if it finds no finite bound. */
bool dc_growth_advance(mag_ptr error, const dc_growth *growth, mag_srcptr defect,
                       const arb_t duration);

#endif
