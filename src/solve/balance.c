/* Sizes and scales are kept as their logarithms to base 2. */
#include "solve/balance.h"

#include <math.h>

#include "base/memory.h"
#include "solve/bounds.h"

enum {
    SWEEPS = 20
};

typedef struct {
    double *sizes; /* by rows, before scaling */
    double *scales;
    slong n;
    double slow;
} scaling;

/* Whether unknown i depends on j, directly or not, by Warshall's algorithm. */
static bool *find_dependence(const acb_mat_t a)
{
    slong n = acb_mat_nrows(a);
    bool *depends = dc_new(bool, n *n);
    for (slong k = 0; k < n * n; k++)
        depends[k] = k / n == k % n || !acb_is_zero(acb_mat_entry(a, k / n, k % n));
    for (slong k = 0; k < n; k++)
        for (slong i = 0; i < n; i++)
            for (slong j = 0; j < n && depends[i * n + k]; j++)
                depends[i * n + j] |= depends[k * n + j];
    return depends;
}

void dc_order_blocks(slong *order, acb_mat_t a)
{
    /* An unknown depends on more unknowns than one in a later block does. The first unknown of each
       block breaks ties. */
    slong n = acb_mat_nrows(a), *keys = dc_new(slong, n);
    bool *depends = find_dependence(a);
    for (slong i = 0; i < n; i++) {
        while (!depends[i * n + keys[i]] || !depends[keys[i] * n + i])
            keys[i]++;
        for (slong j = 0; j < n; j++)
            keys[i] -= depends[i * n + j] ? n : 0;
        slong place = i;
        for (; place > 0 && keys[order[place - 1]] > keys[i]; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    acb_mat_t old;
    acb_mat_init(old, n, n);
    acb_mat_set(old, a);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            acb_swap(acb_mat_entry(a, i, j), acb_mat_entry(old, order[i], order[j]));
    acb_mat_clear(old);
    flint_free(depends);
    flint_free(keys);
}

static double scaled_size(const scaling *s, slong row, slong column)
{
    return s->sizes[row * s->n + column] + s->scales[column] - s->scales[row];
}

/* The square of the Frobenius norm, over 4^unit. */
static double squared_norm(const scaling *s, double unit)
{
    double sum = 0;
    for (slong i = 0; i < s->n; i++)
        for (slong j = 0; j < s->n; j++)
            sum += i != j ? exp2(2 * (scaled_size(s, i, j) - unit)) : 0;
    return sum;
}

/* Gives entries (i, j) and (j, i) the same size, along a spanning forest of the strongest such
   pairs, which Prim's algorithm finds. */
static void match_pairs(scaling *s)
{
    slong n = s->n;
    double *strength = dc_new(double, n);
    bool *placed = dc_new(bool, n);
    for (slong j = 0; j < n; j++)
        strength[j] = 2 * s->slow;
    for (slong i = 0, next = -1; i >= 0; i = next, next = -1) {
        placed[i] = true;
        for (slong j = 0; j < n; j++) {
            if (placed[j])
                continue;
            double there = s->sizes[i * n + j], back = s->sizes[j * n + i];
            if (there + back > strength[j]) {
                strength[j] = there + back;
                s->scales[j] = s->scales[i] + (back - there) / 2;
            }
            if (next < 0 || strength[j] > strength[next])
                next = j;
        }
    }
    flint_free(strength);
    flint_free(placed);
}

/* In a chain with a drift, such as convection with diffusion, each row already matches its column,
   yet the eigenvectors are exponentially ill-conditioned. Matching pairs mends that. */
static void try_pairs(scaling *s)
{
    double unit = s->slow;
    for (slong k = 0; k < s->n * s->n; k++)
        unit = fmax(unit, s->sizes[k]);
    double before = squared_norm(s, unit);
    match_pairs(s);
    bool better = squared_norm(s, unit) < before;
    for (slong i = 0; i < s->n; i++)
        s->scales[i] = better ? round(s->scales[i]) : 0;
}

/* Brings the largest entries of each row and its column together (Osborne). */
static bool sweep(scaling *s)
{
    bool changed = false;
    for (slong i = 0; i < s->n; i++) {
        double row = s->slow, column = s->slow;
        for (slong j = 0; j < s->n; j++) {
            row = fmax(row, scaled_size(s, i, j));
            column = fmax(column, scaled_size(s, j, i));
        }
        double change = trunc((row - column) / 2);
        s->scales[i] += change;
        changed = changed || change != 0;
    }
    return changed;
}

void dc_balance(slong *exponents, acb_mat_t a, double slow)
{
    slong n = acb_mat_nrows(a);
    scaling s = {dc_new(double, n *n), dc_new(double, n), n, slow};
    for (slong k = 0; k < n * n; k++)
        s.sizes[k] = dc_log_size(acb_mat_entry(a, k / n, k % n));
    try_pairs(&s);
    for (int k = 0; k < SWEEPS; k++)
        if (!sweep(&s))
            break;
    for (slong i = 0; i < n; i++)
        exponents[i] = (slong)fmax(-1e9, fmin(s.scales[i], 1e9));
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            acb_mul_2exp_si(acb_mat_entry(a, i, j), acb_mat_entry(a, i, j),
                            exponents[j] - exponents[i]);
    flint_free(s.sizes);
    flint_free(s.scales);
}
