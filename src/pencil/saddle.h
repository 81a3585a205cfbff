/* A short cut for a regular pencil of index 2 or less, modulo a prime.

   The staircase solves with E for each null vector, and that is dense as soon as E holds a mass or
   inductance matrix. With X and Y the right and left null spaces of E, and Z that part of Y with
   Z' A X = 0, it is enough that the sparse matrix [E, A X; Z' A, 0] has the rank of the pencil's
   order. Then each vector of Z stands for a block of size 2, and the rest of X for blocks of
   size 1. */
#ifndef DC_PENCIL_SADDLE_H
#define DC_PENCIL_SADDLE_H

#include "pencil/staircase.h"

typedef struct {
    bool applies;
    dc_modvecs x, z;
    ulong signature; /* of the choices made */
} dc_saddle;

/* Initialises saddle, also on failure, for a square pencil and its transpose. */
dc_status dc_saddle_init(dc_saddle *saddle, const dc_modular_pencil *right,
                         const dc_modular_pencil *left, dc_context *context);
void dc_saddle_clear(dc_saddle *saddle);

#endif
