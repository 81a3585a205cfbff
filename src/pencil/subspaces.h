/* The subspaces that belong to a pencil. Equivalence carries those of the canonical pair to the
   given one, so each is spanned by columns of a confirmed Q. */
#ifndef DC_PENCIL_SUBSPACES_H
#define DC_PENCIL_SUBSPACES_H

#include "pencil/form.h"

/* V* and W* are the limits of Wong's sequences V and W. */
typedef enum {
    DC_SPACE_V,      /* V_0 is everything, and V_k = {x: A x in E V_(k-1)} */
    DC_SPACE_W,      /* W_0 = 0, and W_k = {x: E x in A W_(k-1)} */
    DC_SPACE_RIGHT,  /* the intersection of W_k and V* */
    DC_SPACE_FINITE, /* a complement of W* in V* + W*, within V* */
    DC_SPACE_KERNEL  /* in it, ker factor(T)^k, where E T x = A x */
} dc_space_kind;

typedef struct {
    dc_space_kind kind;
    slong k;
    const dc_eigenfactor *factor;
} dc_space;

/* Lists the columns of Q that span the space, unless columns is null, and returns their number. */
slong dc_space_columns(slong *columns, const dc_form *form, dc_space space);

/* The dimension of E V_k, or of A W_k. */
slong dc_space_image_rank(const dc_form *form, dc_space space);

/* The first k from which on the sequence stands still. */
slong dc_space_limit(const dc_form *form, dc_space space);

/* Initialises the columns of basis to the reduced echelon basis, scaled to coprime integers. */
void dc_space_basis(fmpq_mat_t basis, const dc_form *form, dc_space space);

/* Initialises m to the matrix of T in that basis of DC_SPACE_FINITE. */
void dc_finite_map(fmpq_mat_t m, const dc_form *form);

#endif
