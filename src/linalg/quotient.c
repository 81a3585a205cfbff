/* Modulo each prime, a / b is evaluated at ever more points, until a random combination of its
   entries is recognised as a fraction. That gives the common denominator and the numerators'
   degree. The images are lifted to Q, and the guess is confirmed by multiplication. */
#include "linalg/quotient.h"

#include <flint/nmod_poly_mat.h>

#include "base/memory.h"
#include "linalg/jets.h"
#include "linalg/lift.h"
#include "linalg/polymul.h"

/* The values of a / b modulo a prime. */
typedef struct {
    nmod_t mod;
    nmod_poly_mat_t a, b;
    slong size;     /* the number of entries of a */
    ulong *weights; /* of the random combination */
    slong count;
    ulong *points, *combinations;
    ulong **values; /* by point: the entries, column after column */
} samples;

static void init_image(nmod_poly_mat_t image, const fmpz_poly_mat_t a, nmod_t mod)
{
    nmod_poly_mat_init(image, a->r, a->c, mod.n);
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++)
            fmpz_poly_get_nmod_poly(nmod_poly_mat_entry(image, i, j), fmpz_poly_mat_entry(a, i, j));
}

static void samples_init(samples *s, const fmpz_poly_mat_t a, const fmpz_poly_mat_t b, ulong prime)
{
    *s = (samples){.size = a->r * a->c};
    nmod_init(&s->mod, prime);
    init_image(s->a, a, s->mod);
    init_image(s->b, b, s->mod);
    s->weights = dc_new(ulong, s->size);
    ulong base = dc_site_generic(prime).point;
    for (slong k = 0; k < s->size; k++)
        s->weights[k] =
            k == 0 ? 1
                   : nmod_add(nmod_mul(s->weights[k - 1], s->weights[k - 1], s->mod), base, s->mod);
}

static void samples_clear(samples *s)
{
    nmod_poly_mat_clear(s->a);
    nmod_poly_mat_clear(s->b);
    for (slong k = 0; k < s->count; k++)
        flint_free(s->values[k]);
    flint_free(s->values);
    flint_free(s->weights);
    flint_free(s->points);
    flint_free(s->combinations);
}

/* Initialises value with the transpose of a at a point. */
static void init_value(nmod_mat_t value, const nmod_poly_mat_t a, ulong point, nmod_t mod)
{
    slong length = nmod_poly_mat_max_length(a);
    ulong *powers = dc_new(ulong, length);
    for (slong k = 0; k < length; k++)
        powers[k] = k == 0 ? 1 : nmod_mul(powers[k - 1], point, mod);
    nmod_mat_init(value, a->c, a->r, mod.n);
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++) {
            const nmod_poly_struct *entry = nmod_poly_mat_entry(a, i, j);
            nmod_mat_entry(value, j, i) = dc_dot(entry->coeffs, powers, entry->length, mod);
        }
    flint_free(powers);
}

/* False if b is singular at the next point. */
static bool add_sample(samples *s)
{
    ulong point = s->count == 0 ? dc_site_generic(s->mod.n).point
                                : nmod_add(s->points[s->count - 1], 1, s->mod);
    nmod_mat_t a, b, x;
    init_value(a, s->a, point, s->mod);
    init_value(b, s->b, point, s->mod);
    nmod_mat_init(x, a->r, a->c, s->mod.n);
    bool solved = nmod_mat_solve(x, b, a);
    if (solved) {
        ulong *values = dc_new(ulong, s->size);
        for (slong j = 0; j < x->r; j++)
            _nmod_vec_set(values + j * x->c, &nmod_mat_entry(x, j, 0), x->c);
        slong counts[] = {s->count, s->count};
        *dc_append(s->points, counts[0]) = point;
        *dc_append(s->combinations, counts[1]) = dc_dot(values, s->weights, s->size, s->mod);
        *dc_append(s->values, s->count) = values;
    }
    nmod_mat_clear(a);
    nmod_mat_clear(b);
    nmod_mat_clear(x);
    return solved;
}

/* Looks for a fraction that takes the combination's values with a point to spare, which shows as a
   quotient of degree 2 or more in Euclid's algorithm. Sets its monic denominator, and returns the
   length of its numerator; or -1. */
static slong recognise(nmod_poly_t denominator, const samples *s)
{
    nmod_poly_t before, now, factor, quotient;
    nmod_poly_init_mod(before, s->mod);
    nmod_poly_init_mod(now, s->mod);
    nmod_poly_init_mod(factor, s->mod);
    nmod_poly_init_mod(quotient, s->mod);
    nmod_poly_product_roots_nmod_vec(before, s->points, s->count);
    nmod_poly_interpolate_nmod_vec(now, s->points, s->combinations, s->count);
    nmod_poly_one(denominator);
    while (now->length > 0 && before->length - now->length < 2) {
        nmod_poly_divrem(quotient, before, before, now);
        nmod_poly_swap(before, now);
        nmod_poly_mul(quotient, quotient, denominator);
        nmod_poly_sub(factor, factor, quotient);
        nmod_poly_swap(factor, denominator);
    }
    slong length = now->length > 0 || denominator->length == 1 ? now->length : -1;
    nmod_poly_make_monic(denominator, denominator);
    nmod_poly_clear(before);
    nmod_poly_clear(now);
    nmod_poly_clear(factor);
    nmod_poly_clear(quotient);
    return length;
}

/* Initialises the matrix that maps the values of a fraction at the first points to the
   coefficients of its numerator. */
static void init_numerator_map(nmod_mat_t map, const samples *s, const nmod_poly_t denominator,
                               slong length)
{
    nmod_mat_init(map, length, length, s->mod.n);
    dc_interpolation_map(map, s->points);
    for (slong k = 0; k < length; k++) {
        ulong weight = nmod_poly_evaluate_nmod(denominator, s->points[k]);
        for (slong power = 0; power < length; power++)
            nmod_mat_entry(map, power, k) = nmod_mul(nmod_mat_entry(map, power, k), weight, s->mod);
    }
}

static void append_residue(dc_modvec *vector, slong index, ulong value)
{
    if (value != 0)
        *dc_append(vector->items, vector->count) = (dc_residue){index, value};
}

/* The coefficient of t^k has the index k (size + 1) in the denominator, and that plus 1 + e in the
   numerator of entry e. */
static dc_modvec coefficients(const samples *s, const nmod_poly_t denominator, slong length)
{
    nmod_mat_t map;
    init_numerator_map(map, s, denominator, length);
    ulong *values = dc_new(ulong, length);
    dc_modvec image = {0};
    for (slong k = 0; k < denominator->length; k++)
        append_residue(&image, k * (s->size + 1), denominator->coeffs[k]);
    for (slong e = 0; e < s->size; e++) {
        for (slong k = 0; k < length; k++)
            values[k] = s->values[k][e];
        if (_nmod_vec_is_zero(values, length))
            continue;
        for (slong k = 0; k < length; k++)
            append_residue(&image, k * (s->size + 1) + 1 + e,
                           dc_dot(&nmod_mat_entry(map, k, 0), values, length, s->mod));
    }
    flint_free(values);
    nmod_mat_clear(map);
    return image;
}

/* Adds the image modulo the samples' prime to the lift, unless a point is unlucky. Needed is the
   number of points to begin with, and is updated. */
static dc_status add_image(dc_lift *lift, slong *needed, samples *s, dc_context *context)
{
    nmod_poly_t denominator;
    nmod_poly_init_mod(denominator, s->mod);
    dc_status status = DC_OK;
    slong length = -1;
    for (slong goal = *needed; status == DC_OK && length < 0 && add_sample(s);) {
        if (s->count == goal) {
            length = recognise(denominator, s);
            goal += 2 + goal / 4;
        }
        status = dc_progress(context, "eliminating", -1);
    }
    if (length >= 0) {
        *needed = length + denominator->length;
        dc_modvecs image = {0};
        dc_modvecs_push(&image, coefficients(s, denominator, length));
        dc_lift_add(lift, &image, ((ulong)length << 32) + (ulong)denominator->length, s->mod);
    }
    nmod_poly_clear(denominator);
    return status;
}

/* Reads what coefficients() wrote, and clears the numbers' denominators. */
static void read_guess(fmpz_poly_mat_t x, fmpz_poly_t d, const dc_sparse_row *guess)
{
    slong stride = x->r * x->c + 1;
    fmpz_t common, value;
    fmpz_init_set_ui(common, 1);
    fmpz_init(value);
    for (slong k = 0; k < guess->count; k++)
        if (!fmpz_divisible(common, fmpq_denref(&guess->entries[k].value)))
            fmpz_lcm(common, common, fmpq_denref(&guess->entries[k].value));
    fmpz_poly_mat_zero(x);
    fmpz_poly_zero(d);
    for (slong k = guess->count - 1; k >= 0; k--) {
        const dc_entry *entry = &guess->entries[k];
        slong e = entry->column % stride - 1;
        fmpz_divexact(value, common, fmpq_denref(&entry->value));
        fmpz_mul(value, value, fmpq_numref(&entry->value));
        fmpz_poly_set_coeff_fmpz(e < 0 ? d : fmpz_poly_mat_entry(x, e % x->r, e / x->r),
                                 entry->column / stride, value);
    }
    fmpz_clear(common);
    fmpz_clear(value);
}

static dc_status confirm(bool *holds, const fmpz_poly_mat_t x, const fmpz_poly_t d,
                         const fmpz_poly_mat_t a, const fmpz_poly_mat_t b, dc_context *context)
{
    fmpz_poly_mat_t left, right;
    fmpz_poly_mat_init(left, a->r, a->c);
    fmpz_poly_mat_init(right, a->r, a->c);
    dc_status status = dc_polymat_mul(left, x, b, context);
    fmpz_poly_mat_scalar_mul_fmpz_poly(right, a, d);
    *holds = !fmpz_poly_is_zero(d) && fmpz_poly_mat_equal(left, right);
    fmpz_poly_mat_clear(left);
    fmpz_poly_mat_clear(right);
    return status;
}

static dc_status interpolate(fmpz_poly_mat_t x, fmpz_poly_t d, const fmpz_poly_mat_t a,
                             const fmpz_poly_mat_t b, dc_context *context)
{
    dc_lift lift = {0};
    dc_status status = DC_OK;
    bool holds = false;
    slong needed = 2;
    for (ulong prime = dc_next_prime(0); status == DC_OK && !holds; prime = dc_next_prime(prime)) {
        samples s;
        samples_init(&s, a, b, prime);
        status = add_image(&lift, &needed, &s, context);
        samples_clear(&s);
        dc_sparse guess;
        if (status != DC_OK || lift.count == 0 || !dc_lift_guess(&guess, &lift, WORD_MAX))
            continue;
        read_guess(x, d, &guess.row[0]);
        dc_sparse_clear(&guess);
        status = confirm(&holds, x, d, a, b, context);
    }
    dc_lift_clear(&lift);
    return status;
}

static void init_transposed_numbers(fmpz_mat_t numbers, const fmpz_poly_mat_t a)
{
    fmpz_mat_init(numbers, a->c, a->r);
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++)
            fmpz_poly_get_coeff_fmpz(fmpz_mat_entry(numbers, j, i), fmpz_poly_mat_entry(a, i, j),
                                     0);
}

static void divide_numbers(fmpz_poly_mat_t x, fmpz_poly_t d, const fmpz_poly_mat_t a,
                           const fmpz_poly_mat_t b)
{
    fmpz_mat_t top, bottom;
    fmpq_mat_t solution;
    fmpz_t common;
    init_transposed_numbers(top, a);
    init_transposed_numbers(bottom, b);
    fmpq_mat_init(solution, a->c, a->r);
    fmpz_init(common);
    fmpq_mat_solve_fmpz_mat(solution, bottom, top);
    fmpq_mat_get_fmpz_mat_matwise(top, common, solution);
    fmpz_poly_set_fmpz(d, common);
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++)
            fmpz_poly_set_fmpz(fmpz_poly_mat_entry(x, i, j), fmpz_mat_entry(top, j, i));
    fmpz_mat_clear(top);
    fmpz_mat_clear(bottom);
    fmpq_mat_clear(solution);
    fmpz_clear(common);
}

dc_status dc_polymat_quotient(fmpz_poly_mat_t x, fmpz_poly_t d, const fmpz_poly_mat_t a,
                              const fmpz_poly_mat_t b, dc_context *context)
{
    if (fmpz_poly_mat_is_zero(a)) {
        fmpz_poly_mat_zero(x);
        fmpz_poly_one(d);
    } else if (fmpz_poly_mat_max_length(a) == 1 && fmpz_poly_mat_max_length(b) == 1) {
        divide_numbers(x, d, a, b);
    } else {
        return interpolate(x, d, a, b, context);
    }
    return dc_progress(context, "eliminating", -1);
}
