/* The claimed factors are distinct and irreducible, each has at least its claimed Jordan blocks,
   and together these fill the matrix. */
#include "check/checker.h"

#include "base/memory.h"

#define KRYLOV_PRIME ((UWORD(1) << 61) - 1)

/* The matrix is numerator / denominator. */
typedef struct {
    fmpz_mat_t numerator;
    fmpz_t denominator;
    slong size;
} cleared;

typedef struct {
    fmpq *coefficients;
    slong degree, multiplicity;
    fmpz_poly_t integral;
    const json_t *blocks;
} claimed_factor;

static void cleared_init(cleared *f, const dc_sparse *map)
{
    fmpq_mat_t matrix;
    f->size = map->rows;
    fmpq_mat_init(matrix, f->size, f->size);
    for (slong i = 0; i < f->size; i++)
        for (slong k = 0; k < map->row[i].count; k++) {
            slong j = map->row[i].entries[k].column - (map->columns - f->size);
            if (j >= 0)
                fmpq_set(fmpq_mat_entry(matrix, i, j), &map->row[i].entries[k].value);
        }
    fmpz_mat_init(f->numerator, f->size, f->size);
    fmpz_init(f->denominator);
    fmpq_mat_get_fmpz_mat_matwise(f->numerator, f->denominator, matrix);
    fmpq_mat_clear(matrix);
}

static slong block_at(const json_t *blocks, size_t k)
{
    return (slong)json_integer_value(json_array_get(blocks, k));
}

static void read_factor(claimed_factor *factor, dc_checker *c, const json_t *claim, slong size)
{
    const json_t *coefficients = dc_get_member(c, claim, "factor", JSON_ARRAY);
    slong length = FLINT_MAX((slong)json_array_size(coefficients), 1);
    *factor = (claimed_factor){.coefficients = _fmpq_vec_init(length), .degree = length - 1};
    fmpz_poly_init2(factor->integral, length);
    dc_demand(c, json_object_size(claim) == 3,
              "a factor must have 'factor', 'blocks' and 'roots' only");
    dc_require(c, 1 <= factor->degree && factor->degree <= size, "a factor has a wrong degree");
    for (slong k = 0; c->status == DC_OK && k < length; k++)
        dc_get_rational(&factor->coefficients[k], c, json_array_get(coefficients, (size_t)k));
    if (dc_require(c, fmpq_is_one(&factor->coefficients[length - 1]), "a factor is not monic")) {
        fmpz_t denominator;
        fmpz_init(denominator);
        _fmpq_vec_get_fmpz_vec_fmpz(factor->integral->coeffs, denominator, factor->coefficients,
                                    length);
        _fmpz_poly_set_length(factor->integral, length);
        fmpz_clear(denominator);
    }
    factor->blocks = dc_get_member(c, claim, "blocks", JSON_ARRAY);
    for (size_t k = 0; c->status == DC_OK && k < json_array_size(factor->blocks); k++) {
        slong block = block_at(factor->blocks, k);
        if (dc_require(c, 1 <= block && block <= (k > 0 ? block_at(factor->blocks, k - 1) : size),
                       "the Jordan blocks of a factor are not descending sizes"))
            factor->multiplicity += block;
    }
    dc_require(c, 1 <= factor->multiplicity && factor->multiplicity <= size,
               "a factor has no Jordan block, or too many");
}

static bool precedes(const claimed_factor *first, const claimed_factor *second)
{
    slong order = first->degree - second->degree;
    for (slong k = 0; order == 0 && k < first->degree; k++)
        order = fmpq_cmp(&first->coefficients[k], &second->coefficients[k]);
    return order < 0;
}

static bool is_irreducible(const fmpz_poly_t p)
{
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, p);
    bool irreducible = factors->num == 1 && factors->exp[0] == 1;
    fmpz_poly_factor_clear(factors);
    return irreducible;
}

/* Replaces rows by a non-zero multiple of rows p(matrix), by Horner's rule. */
static void apply(fmpz_mat_t rows, dc_checker *c, const fmpz_poly_t p, const cleared *f)
{
    fmpz_mat_t sum; /* over the denominator */
    fmpz_t denominator, scalar;
    fmpz_mat_init(sum, fmpz_mat_nrows(rows), f->size);
    fmpz_init_set_ui(denominator, 1);
    fmpz_init(scalar);
    fmpz_mat_scalar_mul_fmpz(sum, rows, fmpz_poly_lead(p));
    for (slong k = fmpz_poly_degree(p) - 1; k >= 0 && dc_proceed(c); k--) {
        fmpz_mat_mul(sum, sum, f->numerator);
        fmpz_mul(denominator, denominator, f->denominator);
        fmpz_mul(scalar, denominator, &p->coeffs[k]);
        fmpz_mat_scalar_addmul_fmpz(sum, rows, scalar);
        fmpz_mat_content(scalar, sum);
        fmpz_gcd(scalar, scalar, denominator);
        fmpz_divexact(denominator, denominator, scalar);
        fmpz_mat_scalar_divexact_fmpz(sum, sum, scalar);
    }
    fmpz_mat_swap(rows, sum);
    fmpz_mat_clear(sum);
    fmpz_clear(denominator);
    fmpz_clear(scalar);
}

/* The nullity of p(matrix)^k is the degree of p times the sum of min(k, block). */
static void check_blocks(dc_checker *c, const claimed_factor *factor, const cleared *f)
{
    fmpz_mat_t power;
    fmpz_t scalar;
    fmpz_mat_init(power, f->size, f->size);
    fmpz_init(scalar);
    fmpz_mat_one(power);
    for (slong k = 1; c->status == DC_OK && k <= block_at(factor->blocks, 0); k++) {
        apply(power, c, factor->integral, f);
        slong nullity = f->size - fmpz_mat_rref(power, scalar, power);
        for (size_t i = 0; i < json_array_size(factor->blocks); i++)
            nullity -= factor->degree * FLINT_MIN(k, block_at(factor->blocks, i));
        dc_require(c, nullity == 0, "a claimed factor or Jordan block is not the pencil's");
        fmpz_mat_content(scalar, power);
        if (!fmpz_is_zero(scalar))
            fmpz_mat_scalar_divexact_fmpz(power, power, scalar);
    }
    fmpz_mat_clear(power);
    fmpz_clear(scalar);
}

/* The rank modulo a prime of u, u matrix, u matrix^2, .., count vectors in all. */
static slong krylov_rank(const fmpz_mat_t u, const cleared *f, slong count)
{
    nmod_mat_t step, vector, vectors;
    nmod_mat_init(step, f->size, f->size, KRYLOV_PRIME);
    nmod_mat_init(vector, 1, f->size, KRYLOV_PRIME);
    nmod_mat_init(vectors, count, f->size, KRYLOV_PRIME);
    fmpz_mat_get_nmod_mat(step, f->numerator);
    fmpz_mat_get_nmod_mat(vector, u);
    for (slong k = 0; k < count; k++) {
        _nmod_vec_set(&nmod_mat_entry(vectors, k, 0), &nmod_mat_entry(vector, 0, 0), f->size);
        nmod_mat_mul(vector, vector, step);
    }
    slong rank = nmod_mat_rank(vectors);
    nmod_mat_clear(step);
    nmod_mat_clear(vector);
    nmod_mat_clear(vectors);
    return rank;
}

/* A short cut past the exact ranks. If u h(matrix) = 0 and the first deg h Krylov vectors of u
   are independent, h divides the characteristic polynomial. Here h is the product of the simple
   factors, and u is a fixed vector times the other ones. */
static bool simple_factors_divide(dc_checker *c, const claimed_factor *factors, slong count,
                                  const cleared *f)
{
    fmpz_poly_t h;
    fmpz_mat_t u;
    fmpz_poly_init(h);
    fmpz_poly_one(h);
    fmpz_mat_init(u, 1, f->size);
    for (slong j = 0; j < f->size; j++)
        fmpz_set_ui(fmpz_mat_entry(u, 0, j), n_powmod(5, j + 20, 1000000007));
    for (slong i = 0; i < count; i++)
        if (factors[i].multiplicity == 1)
            fmpz_poly_mul(h, h, factors[i].integral);
        else
            for (slong k = 0; k < block_at(factors[i].blocks, 0); k++)
                apply(u, c, factors[i].integral, f);
    bool independent = krylov_rank(u, f, fmpz_poly_degree(h)) == fmpz_poly_degree(h);
    apply(u, c, h, f);
    /* The characteristic polynomial would annihilate every vector. */
    dc_require(c, fmpz_mat_is_zero(u), "a claimed factor or Jordan block is not the pencil's");
    fmpz_poly_clear(h);
    fmpz_mat_clear(u);
    return independent;
}

/* Reads the corner of a box, from the lower or the upper ends of its two enclosures. */
static void read_corner(qqbar_t re, qqbar_t im, dc_checker *c, const json_t *box, size_t end,
                        slong shift)
{
    const char *keys[] = {"re", "im"};
    fmpq_t value;
    fmpq_init(value);
    for (size_t k = 0; k < 2; k++) {
        const json_t *enclosure = dc_get_member(c, box, keys[k], JSON_ARRAY);
        dc_demand(c, json_object_size(box) == 2 && json_array_size(enclosure) == 2,
                  "a root must have 're' and 'im' only, each with two ends");
        dc_get_decimal(value, c, json_array_get(enclosure, end));
        qqbar_set_fmpq(k ? im : re, value);
        qqbar_mul_2exp_si(k ? im : re, k ? im : re, -shift);
    }
    qqbar_t i;
    qqbar_init(i);
    qqbar_i(i);
    qqbar_mul(im, im, i);
    qqbar_clear(i);
    fmpq_clear(value);
}

/* Each box takes a root of its own, by exact comparisons. Isolating the roots is much faster once
   they are divided by a power of two near their geometric mean. */
static void check_roots(dc_checker *c, const claimed_factor *factor, const json_t *boxes)
{
    slong n = factor->degree;
    if (!dc_require(c, (slong)json_array_size(boxes) == n, "a factor lacks one box per root"))
        return;
    fmpz_poly_t p;
    fmpz_poly_init(p);
    fmpz_poly_set(p, factor->integral);
    slong shift = ((slong)fmpz_bits(&p->coeffs[0]) - (slong)fmpz_bits(&p->coeffs[n])) / n;
    _fmpz_poly_scale_2exp(p->coeffs, n + 1, shift);
    qqbar_ptr roots = _qqbar_vec_init(n), ends = _qqbar_vec_init(4);
    qqbar_roots_fmpz_poly(roots, p, QQBAR_ROOTS_IRREDUCIBLE | QQBAR_ROOTS_UNSORTED);
    for (slong k = 0; k < n && dc_proceed(c); k++) {
        read_corner(ends, ends + 1, c, json_array_get(boxes, (size_t)k), 0, shift);
        read_corner(ends + 2, ends + 3, c, json_array_get(boxes, (size_t)k), 1, shift);
        qqbar_ptr z = roots + k;
        while (z < roots + n && (qqbar_cmp_re(z, ends) < 0 || qqbar_cmp_re(z, ends + 2) > 0 ||
                                 qqbar_cmp_im(z, ends + 1) < 0 || qqbar_cmp_im(z, ends + 3) > 0))
            z++;
        if (dc_require(c, z < roots + n, "an enclosure holds no eigenvalue of its own"))
            qqbar_swap(z, roots + k);
    }
    _qqbar_vec_clear(roots, n);
    _qqbar_vec_clear(ends, 4);
    fmpz_poly_clear(p);
}

static void check_factors(dc_checker *c, const claimed_factor *factors, const json_t *claim,
                          const dc_sparse *map)
{
    slong count = (slong)json_array_size(claim);
    cleared f;
    cleared_init(&f, map);
    bool simple_proved = simple_factors_divide(c, factors, count, &f);
    for (slong i = 0; i < count && dc_proceed(c); i++) {
        dc_require(c, is_irreducible(factors[i].integral), "a factor is not irreducible");
        if (factors[i].multiplicity > 1 || !simple_proved)
            check_blocks(c, &factors[i], &f);
        check_roots(c, &factors[i],
                    dc_get_member(c, json_array_get(claim, (size_t)i), "roots", JSON_ARRAY));
    }
    fmpz_mat_clear(f.numerator);
    fmpz_clear(f.denominator);
}

void dc_check_eigenvalues(dc_checker *c, const json_t *claim, const dc_sparse *map)
{
    dc_demand(c, json_is_array(claim), "the claim 'kronecker.finite' must be an array");
    claimed_factor *factors = NULL;
    slong count = 0, total = 0;
    while (c->status == DC_OK && total <= map->rows && count < (slong)json_array_size(claim)) {
        claimed_factor *factor = dc_append(factors, count);
        read_factor(factor, c, json_array_get(claim, (size_t)count - 1), map->rows);
        if (dc_require(c, count == 1 || precedes(factor - 1, factor),
                       "the factors are not distinct and sorted"))
            total += factor->degree * factor->multiplicity;
    }
    if (dc_require(c, total == map->rows, "the factors do not fill the finite part") && count > 0)
        check_factors(c, factors, claim, map);
    for (slong i = 0; i < count; i++) {
        _fmpq_vec_clear(factors[i].coefficients, factors[i].degree + 1);
        fmpz_poly_clear(factors[i].integral);
    }
    flint_free(factors);
}
