/* Exact products of sparse rational matrices. */
#ifndef DC_LINALG_PRODUCT_H
#define DC_LINALG_PRODUCT_H

#include "linalg/sparse.h"

/* Initialises product with a b. */
void dc_sparse_init_product(dc_sparse *product, const dc_sparse *a, const dc_sparse *b);

bool dc_sparse_rows_equal(const dc_sparse_row *first, const dc_sparse_row *second);

#endif
