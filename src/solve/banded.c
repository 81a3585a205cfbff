/* A wide matrix is factored in doubles, and each round of iterative refinement then gains some 40
   bits at quadratic cost. A narrow or ill-conditioned one is eliminated at full precision. */
#include "solve/banded.h"

#include <math.h>

#include "base/memory.h"

enum {
    BITS_PER_DIAGONAL = 16, /* refinement pays if the width is at least the precision over this */
    LEAST_GAIN = 16,        /* bits in a round */
    DROPPED_BITS = 120      /* entries this far below the largest are 0 in doubles */
};

/* Beyond this, an exponent is as good as infinite. */
static const slong HUGE_EXPONENT = WORD_MAX / 8;

/* The LU factors of a matrix whose row i is divided by 2^scales[i], laid out as the matrix is. */
typedef struct {
    const dc_banded *matrix;
    double *entries;
    slong *scales, *pivots;
} factors;

void dc_banded_init(dc_banded *a, slong size, slong width)
{
    *a = (dc_banded){.size = size, .width = width, .dense = 3 * width >= size};
    arb_mat_init(a->entries, size, a->dense ? size : 3 * width + 1);
}

void dc_banded_clear(dc_banded *a)
{
    arb_mat_clear(a->entries);
}

static void subtract_multiple(arb_ptr y, arb_srcptr x, slong count, const arf_t factor,
                              slong precision)
{
    for (slong k = 0; k < count; k++)
        arf_submul(arb_midref(y + k), arb_midref(x + k), factor, precision, ARF_RND_DOWN);
}

/* Gaussian elimination of one column with partial pivoting, on midpoints. */
static bool eliminate(dc_banded *a, arb_mat_t right, slong j, slong precision)
{
    slong last = FLINT_MIN(j + a->width, a->size - 1), best = j, sides = arb_mat_ncols(right);
    slong count = FLINT_MIN(2 * a->width + 1, a->size - j);
    for (slong i = j + 1; i <= last; i++)
        if (arf_cmpabs(arb_midref(dc_banded_entry(a, i, j)),
                       arb_midref(dc_banded_entry(a, best, j))) > 0)
            best = i;
    arb_ptr pivot = dc_banded_entry(a, j, j);
    _arb_vec_swap(pivot, dc_banded_entry(a, best, j), count);
    _arb_vec_swap(arb_mat_entry(right, j, 0), arb_mat_entry(right, best, 0), sides);
    if (arf_is_zero(arb_midref(pivot)))
        return false;
    while (arf_is_zero(arb_midref(pivot + count - 1)))
        count--;
    for (slong i = j + 1; i <= last; i++) {
        arb_ptr row = dc_banded_entry(a, i, j);
        if (arf_is_zero(arb_midref(row)))
            continue;
        arf_div(arb_midref(row), arb_midref(row), arb_midref(pivot), precision, ARF_RND_DOWN);
        subtract_multiple(row + 1, pivot + 1, count - 1, arb_midref(row), precision);
        subtract_multiple(arb_mat_entry(right, i, 0), arb_mat_entry(right, j, 0), sides,
                          arb_midref(row), precision);
    }
    return true;
}

/* Overwrites the right-hand sides with an approximate solution. */
static bool solve_directly(dc_banded *a, arb_mat_t right, slong precision)
{
    if (a->dense)
        return arb_mat_approx_solve(right, a->entries, right, precision);
    for (slong j = 0; j < a->size; j++)
        if (!eliminate(a, right, j, precision))
            return false;
    slong sides = arb_mat_ncols(right);
    for (slong i = a->size - 1; i >= 0; i--) {
        arb_srcptr row = dc_banded_entry(a, i, i);
        for (slong c = 0; c < sides; c++) {
            arb_ptr x = arb_mat_entry(right, i, c);
            if (i + 1 < a->size)
                arb_approx_dot(x, x, 1, row + 1, 1, arb_mat_entry(right, i + 1, c), sides,
                               FLINT_MIN(2 * a->width, a->size - 1 - i), precision);
            arf_div(arb_midref(x), arb_midref(x), arb_midref(row), precision, ARF_RND_DOWN);
        }
    }
    return true;
}

static slong exponent_of(const arb_t x)
{
    slong exponent = arf_abs_bound_lt_2exp_si(arb_midref(x));
    return FLINT_MAX(FLINT_MIN(exponent, HUGE_EXPONENT), -HUGE_EXPONENT);
}

/* x / 2^scale. */
static double scaled_double(const arb_t x, slong scale)
{
    if (exponent_of(x) < scale - DROPPED_BITS)
        return 0;
    arf_t scaled;
    arf_init(scaled);
    arf_mul_2exp_si(scaled, arb_midref(x), -scale);
    double result = arf_get_d(scaled, ARF_RND_DOWN);
    arf_clear(scaled);
    return result;
}

static double *factor_entry(const factors *f, slong row, slong column)
{
    return f->entries + row * arb_mat_ncols(f->matrix->entries) +
           dc_banded_place(f->matrix, row, column);
}

static void exchange(double *x, double *y, slong count)
{
    for (slong k = 0; k < count; k++) {
        double kept = x[k];
        x[k] = y[k];
        y[k] = kept;
    }
}

static void factors_init(factors *f, const dc_banded *a)
{
    slong stored = arb_mat_ncols(a->entries);
    *f = (factors){a, dc_new(double, a->size *stored), dc_new(slong, a->size),
                   dc_new(slong, a->size)};
    for (slong i = 0; i < a->size; i++) {
        arb_srcptr row = arb_mat_entry(a->entries, i, 0);
        f->scales[i] = -HUGE_EXPONENT;
        for (slong k = 0; k < stored; k++)
            f->scales[i] = FLINT_MAX(f->scales[i], exponent_of(row + k));
        for (slong k = 0; k < stored; k++)
            f->entries[i * stored + k] = scaled_double(row + k, f->scales[i]);
    }
}

static void factors_clear(factors *f)
{
    flint_free(f->entries);
    flint_free(f->scales);
    flint_free(f->pivots);
}

static bool factorise(factors *f)
{
    slong size = f->matrix->size, width = f->matrix->width;
    for (slong j = 0; j < size; j++) {
        slong last = FLINT_MIN(j + width, size - 1), count = FLINT_MIN(2 * width + 1, size - j);
        f->pivots[j] = j;
        for (slong i = j + 1; i <= last; i++)
            if (fabs(*factor_entry(f, i, j)) > fabs(*factor_entry(f, f->pivots[j], j)))
                f->pivots[j] = i;
        double *pivot = factor_entry(f, j, j);
        exchange(pivot, factor_entry(f, f->pivots[j], j), count);
        if (*pivot == 0)
            return false;
        for (slong i = j + 1; i <= last; i++) {
            double *row = factor_entry(f, i, j), multiplier = *row /= *pivot;
            for (slong k = 1; k < count && multiplier != 0; k++)
                row[k] -= multiplier * pivot[k];
        }
    }
    return true;
}

/* Solves in doubles, and returns whether the result is finite. */
static bool substitute(double *x, const factors *f)
{
    slong size = f->matrix->size, width = f->matrix->width;
    for (slong j = 0; j < size; j++) {
        exchange(x + j, x + f->pivots[j], 1);
        for (slong i = j + 1; i <= FLINT_MIN(j + width, size - 1); i++)
            x[i] -= *factor_entry(f, i, j) * x[j];
    }
    for (slong i = size - 1; i >= 0; i--) {
        const double *row = factor_entry(f, i, i);
        for (slong k = 1; k < FLINT_MIN(2 * width + 1, size - i); k++)
            x[i] -= row[k] * x[i + k];
        x[i] /= *row;
        if (!isfinite(x[i]))
            return false;
    }
    return true;
}

/* The exponent of the largest scaled entry. */
static slong residual_size(arb_srcptr residual, const factors *f)
{
    slong largest = -HUGE_EXPONENT;
    for (slong i = 0; i < f->matrix->size; i++)
        if (!arf_is_zero(arb_midref(residual + i)))
            largest = FLINT_MAX(largest, exponent_of(residual + i) - f->scales[i]);
    return largest;
}

static void subtract_image(arb_ptr residual, const dc_banded *a, arb_srcptr x, slong precision)
{
    for (slong i = 0; i < a->size; i++) {
        slong first = FLINT_MAX(i - a->width, 0), end = FLINT_MIN(i + a->width + 1, a->size);
        arb_approx_dot(residual + i, residual + i, 1, dc_banded_entry(a, i, first), 1, x + first, 1,
                       end - first, precision);
    }
}

/* Adds corrections to x until they have used up the residual. False if they make little headway. */
static bool refine(arb_ptr x, arb_ptr residual, const factors *f, slong precision)
{
    slong n = f->matrix->size, size = residual_size(residual, f), enough = size - precision;
    double *guess = dc_new(double, n);
    arb_ptr change = _arb_vec_init(n);
    bool converging = true;
    while (converging && size > FLINT_MAX(enough, -HUGE_EXPONENT)) {
        for (slong i = 0; i < n; i++)
            guess[i] = scaled_double(residual + i, f->scales[i] + size);
        converging = substitute(guess, f);
        for (slong i = 0; i < n; i++) {
            arb_set_d(change + i, guess[i]);
            arb_mul_2exp_si(change + i, change + i, size);
            arb_add(x + i, x + i, change + i, precision);
        }
        subtract_image(residual, f->matrix, change, size - enough + LEAST_GAIN);
        slong before = size;
        size = residual_size(residual, f);
        converging = converging && size <= FLINT_MAX(before - LEAST_GAIN, enough);
    }
    _arb_vec_clear(change, n);
    flint_free(guess);
    return converging;
}

/* False leaves the right-hand sides as they were. */
static bool solve_by_refinement(arb_mat_t right, const dc_banded *a, slong precision, slong rough,
                                slong rough_precision)
{
    slong sides = arb_mat_ncols(right);
    arb_mat_t solutions, residuals;
    arb_mat_init(solutions, sides, a->size);
    arb_mat_init(residuals, sides, a->size);
    arb_mat_transpose(residuals, right);
    factors f;
    factors_init(&f, a);
    bool solved = factorise(&f);
    for (slong c = 0; c < sides && solved; c++)
        solved = refine(arb_mat_entry(solutions, c, 0), arb_mat_entry(residuals, c, 0), &f,
                        c < sides - rough ? precision : rough_precision);
    if (solved)
        arb_mat_transpose(right, solutions);
    factors_clear(&f);
    arb_mat_clear(solutions);
    arb_mat_clear(residuals);
    return solved;
}

bool dc_banded_solve(arb_mat_t right, dc_banded *a, slong precision, slong rough,
                     slong rough_precision)
{
    return (a->width * BITS_PER_DIAGONAL >= precision &&
            solve_by_refinement(right, a, precision, rough, rough_precision)) ||
           solve_directly(a, right, precision);
}
