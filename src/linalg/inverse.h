/* Inverting a dense matrix at a cost that follows the size of the result, not its bound. */
#ifndef DC_LINALG_INVERSE_H
#define DC_LINALG_INVERSE_H

#include "base/context.h"

/* Guesses the inverse of a matrix whose columns, scaled to integers, are independent modulo the
   prime. The guess is rarely wrong, but the caller must confirm it; another prime gives another
   guess. DC_LIMIT if its entries have many more than most_bits bits. */
dc_status dc_inverse_guess(fmpq_mat_t inverse, const fmpq_mat_t m, ulong prime, slong most_bits,
                           dc_context *context);

#endif
