/* The choice of steps. A stretch of time is scaled to [0, 1], and cut at exact dyadic fractions, so
   steps never leave it even if its ends are irrational. Nothing here bears on what is proved. */
#ifndef DC_SOLVE_MESH_H
#define DC_SOLVE_MESH_H

#include "base/flint.h"

typedef struct {
    arf_t from, to; /* the step to try */
    double size;    /* log2 of the wanted length, which no double could hold itself */
    double least;   /* the lowest size that is tried */
    double order;   /* by how many bits the excess falls when a step is halved, if all is smooth */
    double slope;   /* the same as last measured, if that was more */
    double ceiling; /* stays below a size that failed, */
    double rise;    /* and rises by this much at the next step */
    double change;  /* of the size, after the last attempt */
    double excess;  /* of the last attempt */
    double ideal;   /* the size that the last accepted step should have had; infinite if unknown */
} dc_mesh;

void dc_mesh_init(dc_mesh *mesh, slong order, slong finest_bits);
void dc_mesh_clear(dc_mesh *mesh);

/* Goes on to the next step if the excess is at most 0, else to a shorter one. Returns false if that
   would be too short. */
bool dc_mesh_respond(dc_mesh *mesh, double excess);

static inline bool dc_mesh_done(const dc_mesh *mesh)
{
    return arf_is_one(mesh->from);
}

#endif
