/* Collocation for a varying M, and the defect of its result. */
#ifndef DC_SOLVE_COLLOCATE_H
#define DC_SOLVE_COLLOCATE_H

#include "expr/taylor.h"
#include "solve/bounds.h"
#include "solve/radau.h"

/* The field on one step, as dz/dtau = radius (M z + g). The results of the expansion are the
   entries of M by rows, and then those of g. */
typedef struct {
    const dc_taylor *taylor;
    const arb_struct *radius;
    const dc_radau *radau;
    slong size;
} dc_local_field;

static inline const dc_taylor_model *dc_local_entry(const dc_local_field *field, slong row,
                                                    slong column)
{
    return dc_taylor_result(field->taylor, row * field->size + column);
}

static inline const dc_taylor_model *dc_local_force(const dc_local_field *field, slong row)
{
    return dc_local_entry(field, field->size, row);
}

/* The most coefficients that the polynomial of an entry of M has. */
slong dc_local_length(const dc_local_field *field);

/* Guesses the slopes of the collocation polynomial that starts at each exact column of `starts`.
   Only the first column feels g, and the last `size` are rough. Slope k of component i is in row k
   size + i, and is exact. Returns false if the collocation equations seem singular. */
bool dc_collocate(arb_mat_t slopes, const arb_mat_t starts, const dc_local_field *field);

/* For one column of the above, encloses the s + 1 Legendre coefficients of each component in p. */
void dc_collocation_polynomial(arb_ptr p, const arb_mat_t slopes, const arb_mat_t starts,
                               slong column, const dc_local_field *field);

/* Encloses dp/dtau - radius (M p + g) for that p: component i is within remainder[i] of the series
   whose coefficients are in row i of defect, which is size x capacity. Returns their number. */
slong dc_collocation_defect(arb_mat_t defect, mag_ptr remainder, arb_srcptr p,
                            const arb_mat_t slopes, slong column, const dc_local_field *field);

#endif
