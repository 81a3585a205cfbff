#include "solve/mesh.h"

#include <math.h>

/* All in bits. Steps aim at an excess of -MARGIN. */
static const double MARGIN = 3, LEAST_CHANGE = 0.06, LEAST_CUT = 0.25, FIRST_CHANGE = 2;

enum {
    LENGTH_BITS = 6
};

static void propose(dc_mesh *mesh)
{
    double whole = floor(mesh->size);
    arf_set_si_2exp_si(mesh->to, (slong)exp2(mesh->size - whole + LENGTH_BITS),
                       (slong)whole - LENGTH_BITS);
    arf_add(mesh->to, mesh->to, mesh->from, ARF_PREC_EXACT, ARF_RND_DOWN);
    if (arf_cmp_si(mesh->to, 1) > 0)
        arf_one(mesh->to);
}

void dc_mesh_init(dc_mesh *mesh, slong order, slong finest_bits)
{
    *mesh = (dc_mesh){.least = -(double)finest_bits,
                      .order = (double)order,
                      .slope = (double)order,
                      .ideal = INFINITY};
    arf_init(mesh->from);
    arf_init(mesh->to);
    propose(mesh);
}

void dc_mesh_clear(dc_mesh *mesh)
{
    arf_clear(mesh->from);
    arf_clear(mesh->to);
}

/* In a stiff layer or at a kink the excess falls more slowly than the order says. A second failure
   measures the true rate, and cuts may double each time. */
static double cut(const dc_mesh *mesh, double excess)
{
    bool again = mesh->excess > 0;
    double most = again ? fmax(-2 * mesh->change, 1) : FIRST_CHANGE, order = mesh->order;
    if (isinf(excess))
        return again ? most : 1;
    if (again && isfinite(mesh->excess))
        order = fmin(order, (excess - mesh->excess) / mesh->change);
    return order > 0 ? fmax(fmin((excess + MARGIN) / order, most), LEAST_CUT) : most;
}

/* Towards a pole, or away from one, the ideal size drifts, and the next step anticipates that. If a
   longer step did not raise the excess, as after a stiff layer, the next grows twice as much. Small
   changes are not made, so that steps can share their factorisation. */
static double stretch(dc_mesh *mesh, double excess)
{
    if (mesh->excess > 0 && isfinite(mesh->excess - excess))
        mesh->slope =
            fmax(fmin((excess - mesh->excess) / mesh->change, 2 * mesh->order), mesh->order);
    double change = fmin((-excess - MARGIN) / mesh->slope, FIRST_CHANGE);
    double drift = mesh->size + change - mesh->ideal;
    mesh->ideal = mesh->size + change;
    bool grew = mesh->excess <= 0 && mesh->change > 0;
    if (grew && change > 0 && excess <= mesh->excess)
        change = fmax(change, 2 * mesh->change);
    else if (fabs(drift) > LEAST_CHANGE && fabs(drift) < 1)
        change += drift < 0 ? drift : drift / 2;
    change = fmin(change, mesh->ceiling - mesh->size);
    mesh->ceiling += mesh->rise;
    mesh->rise *= 2;
    return fabs(change) < LEAST_CHANGE ? 0 : change;
}

bool dc_mesh_respond(dc_mesh *mesh, double excess)
{
    if (excess <= 0) {
        mesh->change = fmin(stretch(mesh, excess), -mesh->size);
        arf_set(mesh->from, mesh->to);
    } else if (mesh->size <= mesh->least) {
        return false;
    } else {
        mesh->change = -cut(mesh, excess);
        mesh->ceiling = mesh->size - LEAST_CUT;
        mesh->rise = arf_is_zero(mesh->from) ? 1 : LEAST_CHANGE / 2;
        if (arf_is_one(mesh->to)) {
            arf_sub(mesh->to, mesh->to, mesh->from, MAG_BITS, ARF_RND_UP);
            mesh->size = fmin(mesh->size, (double)arf_abs_bound_lt_2exp_si(mesh->to) - 0.5);
        }
    }
    mesh->excess = excess;
    mesh->size = fmax(mesh->size + mesh->change, mesh->least);
    propose(mesh);
    return true;
}
