/* A Schur form in doubles is split into clusters, which Newton's method decouples. What doubles
   cannot resolve, a cluster or at worst the whole matrix, is triangulated again in Arb. */
#include "solve/basis.h"

#include <math.h>

#include "base/memory.h"
#include "solve/balance.h"
#include "solve/schur.h"

enum {
    NEWTON_STEPS = 24,
    DOUBLE_BITS = 40,   /* below this part of the norm, entries of the first guess are noise */
    RESOLVED_BITS = 30, /* doubles tell eigenvalues apart that differ by this part of the norm */
    COUPLING_RATIO_BITS = 2, /* a coupling this far above the gap makes a cluster */
    ROTATION_BITS = 8,       /* by which rotations may enlarge an entry */
    ATTEMPTS = 4             /* each at twice the precision */
};

/* Sizes are kept as their logarithms to base 2. */
typedef struct {
    dc_basis *basis;
    acb_mat_t matrix; /* balanced */
    slong n, precision;
    slong *cluster;    /* by mode, the first mode of its cluster */
    double slow;       /* 1 / duration */
    double negligible; /* an entry that may stay */
    double least_gap;  /* eigenvalues closer than this are never separated */
    dc_context *context;
    dc_status status;
} search;

/* Joins modes whose gap is below least_gap, or is below `wide` and small beside their coupling. */
static void find_clusters(search *s, double least_gap, double wide)
{
    const acb_mat_struct *form = s->basis->form;
    acb_t difference;
    acb_init(difference);
    for (slong j = 0; j < s->n; j++) {
        s->cluster[j] = j;
        for (slong i = 0; i < j; i++) {
            acb_sub(difference, acb_mat_entry(form, i, i), acb_mat_entry(form, j, j), MAG_BITS);
            double gap = dc_log_size(difference);
            double coupling = dc_log_size(acb_mat_entry(form, i, j)) - COUPLING_RATIO_BITS;
            if (gap > least_gap && gap > fmin(wide, coupling))
                continue;
            slong kept = FLINT_MIN(s->cluster[i], s->cluster[j]);
            slong dropped = FLINT_MAX(s->cluster[i], s->cluster[j]);
            for (slong k = dropped; k <= j; k++)
                if (s->cluster[k] == dropped)
                    s->cluster[k] = kept;
        }
    }
    acb_clear(difference);
}

/* The largest entry of the form between clusters or, with `inside`, below the diagonal of one. */
static double residual(const search *s, bool inside)
{
    double largest = -INFINITY;
    for (slong i = 0; i < s->n; i++)
        for (slong j = 0; j < (inside ? i : s->n); j++)
            if ((s->cluster[i] == s->cluster[j]) == inside)
                largest = fmax(largest, dc_log_size(acb_mat_entry(s->basis->form, i, j)));
    return largest;
}

static bool invert(acb_mat_t inverse, const acb_mat_t a, slong precision)
{
    if (!acb_mat_is_real(a))
        return acb_mat_inv(inverse, a, precision);
    slong n = acb_mat_nrows(a);
    arb_mat_t real;
    arb_mat_init(real, n, n);
    for (slong k = 0; k < n * n; k++)
        arb_set(arb_mat_entry(real, k / n, k % n), acb_realref(acb_mat_entry(a, k / n, k % n)));
    bool regular = arb_mat_inv(real, real, precision);
    acb_mat_set_arb_mat(inverse, real);
    arb_mat_clear(real);
    return regular;
}

/* Encloses the inverse and the form for the present vectors. */
static bool verify(search *s)
{
    dc_basis *basis = s->basis;
    if (s->status == DC_OK)
        s->status = dc_progress(s->context, "solving", -1);
    acb_mat_get_mid(basis->vectors, basis->vectors);
    if (s->status != DC_OK || !acb_mat_is_finite(basis->vectors) ||
        !invert(basis->inverse, basis->vectors, s->precision))
        return false;
    acb_mat_mul(basis->form, s->matrix, basis->vectors, s->precision);
    acb_mat_mul(basis->form, basis->inverse, basis->form, s->precision);
    return acb_mat_is_finite(basis->form);
}

/* Replaces V by V X, where B X = X K for the form B, and K has no entries between clusters. X is
   the identity inside them. For a triangular B this is exact; else it is a Newton step. */
static void decouple(search *s)
{
    slong n = s->n;
    const acb_mat_struct *form = s->basis->form;
    acb_mat_t x;
    acb_mat_init(x, n, n);
    acb_ptr column = _acb_vec_init(n);
    acb_t sum, gap;
    acb_init(sum);
    acb_init(gap);
    for (slong j = 0; j < n; j++) {
        _acb_vec_zero(column, n);
        for (slong i = n - 1; i >= 0; i--) {
            if (s->cluster[i] == s->cluster[j])
                continue;
            acb_approx_dot(sum, acb_mat_entry(form, i, j), 0, acb_mat_entry(form, i, i) + 1, 1,
                           column + i + 1, 1, n - i - 1, s->precision);
            for (slong k = s->cluster[j]; k < j; k++)
                if (s->cluster[k] == s->cluster[j])
                    acb_submul(sum, acb_mat_entry(x, i, k), acb_mat_entry(form, k, j),
                               s->precision);
            acb_sub(gap, acb_mat_entry(form, j, j), acb_mat_entry(form, i, i), s->precision);
            acb_get_mid(gap, gap);
            acb_div(column + i, sum, gap, s->precision);
            acb_get_mid(column + i, column + i);
            acb_set(acb_mat_entry(x, i, j), column + i);
        }
        acb_one(acb_mat_entry(x, j, j));
    }
    acb_mat_approx_mul(s->basis->vectors, s->basis->vectors, x, s->precision);
    acb_clear(sum);
    acb_clear(gap);
    _acb_vec_clear(column, n);
    acb_mat_clear(x);
}

/* Decouples the clusters until what joins them is negligible. Entries of the present form below the
 * noise mean nothing. True leaves the basis verified. */
static bool separate(search *s, double noise)
{
    double before = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        if (step > 0 || residual(s, false) > fmax(s->negligible, noise))
            decouple(s);
        if (!verify(s))
            return false;
        double after = residual(s, false);
        if (after <= s->negligible)
            return true;
        if (step > 1 && after > before - 1)
            return false;
        before = after;
    }
    return false;
}

static void triangulate_block(search *s, const slong *modes, slong count)
{
    acb_mat_t block, q, vectors;
    acb_mat_init(block, count, count);
    acb_mat_init(q, count, count);
    acb_mat_init(vectors, s->n, count);
    for (slong j = 0; j < count; j++) {
        for (slong i = 0; i < count; i++)
            acb_set(acb_mat_entry(block, i, j), acb_mat_entry(s->basis->form, modes[i], modes[j]));
        for (slong i = 0; i < s->n; i++)
            acb_set(acb_mat_entry(vectors, i, j), acb_mat_entry(s->basis->vectors, i, modes[j]));
    }
    dc_schur_precise(q, block, s->precision);
    acb_mat_approx_mul(vectors, vectors, q, s->precision);
    for (slong j = 0; j < count; j++)
        for (slong i = 0; i < s->n; i++)
            acb_swap(acb_mat_entry(vectors, i, j), acb_mat_entry(s->basis->vectors, i, modes[j]));
    acb_mat_clear(block);
    acb_mat_clear(q);
    acb_mat_clear(vectors);
}

/* Treats each diagonal block of a cluster on its own, if it is block triangular already. */
static void triangulate_blocks(search *s, const slong *modes, slong count)
{
    for (slong first = 0, end; first < count; first = end) {
        end = first + 1;
        for (slong j = first; j < end; j++)
            for (slong i = end; i < count; i++)
                if (dc_log_size(acb_mat_entry(s->basis->form, modes[i], modes[j])) >
                    s->negligible - ROTATION_BITS)
                    end = i + 1;
        if (end - first > 1)
            triangulate_block(s, modes + first, end - first);
    }
}

/* From verified, decoupled clusters to the final ones. */
static bool resolve_clusters(search *s)
{
    if (residual(s, true) > s->negligible) {
        slong *modes = dc_new(slong, s->n);
        for (slong first = 0; first < s->n; first++) {
            slong count = 0;
            for (slong i = first; i < s->n; i++)
                if (s->cluster[i] == first)
                    modes[count++] = i;
            triangulate_blocks(s, modes, count);
        }
        flint_free(modes);
        if (!verify(s))
            return false;
    }
    find_clusters(s, s->least_gap, s->slow);
    return (residual(s, false) <= s->negligible || separate(s, -INFINITY)) &&
           residual(s, true) <= s->negligible;
}

static void start_from_identity(search *s)
{
    acb_mat_one(s->basis->vectors);
    acb_mat_one(s->basis->inverse);
    acb_mat_set(s->basis->form, s->matrix);
    for (slong i = 0; i < s->n; i++)
        s->cluster[i] = 0;
}

static void find_vectors(search *s)
{
    double norm = -INFINITY;
    for (slong k = 0; k < s->n * s->n; k++)
        norm = fmax(norm, dc_log_size(acb_mat_entry(s->matrix, k / s->n, k % s->n)));
    dc_schur_quick(s->basis->vectors, s->basis->form, s->matrix);
    find_clusters(s, fmax(s->least_gap, norm - RESOLVED_BITS), INFINITY);
    bool found = separate(s, norm - DOUBLE_BITS) && resolve_clusters(s);
    for (int attempt = 0; attempt < ATTEMPTS && !found && s->status == DC_OK; attempt++) {
        start_from_identity(s);
        found = resolve_clusters(s);
        s->precision *= found ? 1 : 2;
    }
    if (!found && !verify(s))
        start_from_identity(s);
}

/* Undoes the balancing, and scales each vector so that its largest entry is about 1. */
static void rescale(dc_basis *basis, const slong *exponents, slong n)
{
    for (slong j = 0; j < n; j++) {
        double largest = -INFINITY;
        for (slong i = 0; i < n; i++)
            largest = fmax(largest,
                           dc_log_size(acb_mat_entry(basis->vectors, i, j)) + (double)exponents[i]);
        slong scale = (slong)largest;
        for (slong i = 0; i < n; i++) {
            acb_ptr v = acb_mat_entry(basis->vectors, i, j),
                    w = acb_mat_entry(basis->inverse, j, i);
            acb_mul_2exp_si(v, v, exponents[i] - scale);
            acb_mul_2exp_si(w, w, scale - exponents[i]);
            acb_mul_2exp_si(acb_mat_entry(basis->form, i, j), acb_mat_entry(basis->form, i, j),
                            -scale);
            acb_mul_2exp_si(acb_mat_entry(basis->form, j, i), acb_mat_entry(basis->form, j, i),
                            scale);
        }
    }
}

static void restore_order(dc_basis *basis, const slong *order, slong n)
{
    acb_ptr old = _acb_vec_init(2 * n);
    for (slong j = 0; j < n; j++) {
        for (slong i = 0; i < n; i++) {
            acb_swap(old + order[i], acb_mat_entry(basis->vectors, i, j));
            acb_swap(old + n + order[i], acb_mat_entry(basis->inverse, j, i));
        }
        for (slong i = 0; i < n; i++) {
            acb_swap(old + i, acb_mat_entry(basis->vectors, i, j));
            acb_swap(old + n + i, acb_mat_entry(basis->inverse, j, i));
        }
    }
    _acb_vec_clear(old, 2 * n);
}

dc_status dc_basis_init(dc_basis *basis, const arb_mat_t matrix, const dc_basis_request *request,
                        dc_context *context)
{
    slong n = arb_mat_nrows(matrix);
    acb_mat_init(basis->vectors, n, n);
    acb_mat_init(basis->inverse, n, n);
    acb_mat_init(basis->form, n, n);
    search s = {.basis = basis, .n = n, .precision = request->precision, .context = context};
    acb_mat_init(s.matrix, n, n);
    acb_mat_set_arb_mat(s.matrix, matrix);
    s.cluster = dc_new(slong, n);
    s.slow = -(double)arf_abs_bound_lt_2exp_si(arb_midref(request->duration));
    s.negligible = s.slow - (double)request->accuracy;
    s.least_gap = request->frozen ? s.slow : s.negligible;

    slong *exponents = dc_new(slong, 2 * n), *order = exponents + n;
    dc_order_blocks(order, s.matrix);
    dc_balance(exponents, s.matrix, s.slow);
    find_vectors(&s);
    rescale(basis, exponents, n);
    restore_order(basis, order, n);
    basis->vector_sizes = dc_bounds_of(basis->vectors);
    basis->inverse_sizes = dc_bounds_of(basis->inverse);
    flint_free(exponents);
    flint_free(s.cluster);
    acb_mat_clear(s.matrix);
    return s.status;
}

void dc_basis_clear(dc_basis *basis)
{
    slong n = acb_mat_nrows(basis->vectors);
    acb_mat_clear(basis->vectors);
    acb_mat_clear(basis->inverse);
    acb_mat_clear(basis->form);
    dc_bounds_free(basis->vector_sizes, n * n);
    dc_bounds_free(basis->inverse_sizes, n * n);
}

void dc_transform(acb_mat_t result, const acb_mat_t left, const arb_mat_t a, const acb_mat_t right,
                  slong precision)
{
    acb_mat_t product;
    acb_mat_init(product, arb_mat_nrows(a), arb_mat_ncols(a));
    acb_mat_set_arb_mat(result, a);
    acb_mat_mul(product, result, right, precision);
    acb_mat_mul(result, left, product, precision);
    acb_mat_clear(product);
}
