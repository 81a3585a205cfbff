#include "linalg/univariate.h"

#include "base/memory.h"
#include "expr/atoms.h"
#include "linalg/popov.h"

bool dc_mat_is_univariate(slong *atom, const dc_mat *a, const dc_field *field)
{
    int *used = dc_new(int, field->atom_count + 1);
    bool alone = true;
    for (slong i = 0; alone && i < a->rows * a->columns; i++) {
        if (a->entries[i].function == NULL)
            continue;
        fmpz_mpoly_q_used_vars(used, a->entries[i].function, field->ring);
        for (slong v = 0; v < field->atom_count; v++) {
            *atom = used[v] && *atom < 0 ? v : *atom;
            alone = alone && (!used[v] || v == *atom);
        }
    }
    flint_free(used);
    return alone;
}

static void get_fraction(fmpz_poly_t above, fmpz_poly_t below, const dc_scalar *x, slong atom,
                         const dc_field *field)
{
    if (x->function == NULL) {
        fmpz_poly_set_fmpz(above, fmpq_numref(&x->number));
        fmpz_poly_set_fmpz(below, fmpq_denref(&x->number));
    } else {
        fmpz_mpoly_get_fmpz_poly(above, &x->function->num, atom, field->ring);
        fmpz_mpoly_get_fmpz_poly(below, &x->function->den, atom, field->ring);
    }
}

/* Sets the zero x to above / below. */
static void set_fraction(dc_scalar *x, const fmpz_poly_t above, const fmpz_poly_t below, slong atom,
                         const dc_field *field)
{
    if (above->length == 0)
        return;
    if (above->length == 1 && below->length == 1) {
        fmpq_set_fmpz_frac(&x->number, above->coeffs, below->coeffs);
        return;
    }
    fmpz_mpoly_q_t f;
    fmpz_mpoly_q_init(f, field->ring);
    fmpz_mpoly_set_fmpz_poly(&f->num, above, atom, field->ring);
    fmpz_mpoly_set_fmpz_poly(&f->den, below, atom, field->ring);
    fmpz_mpoly_q_canonicalise(f, field->ring);
    dc_scalar_take(x, f, field);
    fmpz_mpoly_q_clear(f, field->ring);
}

/* Sets the first columns of m to a, with each row or each column multiplied by its common
   denominator. Initialises scales to a row of these. */
static void clear_denominators(fmpz_poly_mat_t m, fmpz_poly_mat_t scales, const dc_mat *a,
                               bool by_rows, slong atom, const dc_field *field)
{
    fmpz_poly_mat_t below;
    fmpz_poly_t quotient;
    fmpz_poly_init(quotient);
    fmpz_poly_mat_init(below, a->rows, a->columns);
    fmpz_poly_mat_init(scales, 1, by_rows ? a->rows : a->columns);
    for (slong i = 0; i < fmpz_poly_mat_ncols(scales); i++)
        fmpz_poly_one(fmpz_poly_mat_entry(scales, 0, i));
    for (int pass = 0; pass < 2; pass++) {
        for (slong cell = 0; cell < a->rows * a->columns; cell++) {
            slong i = cell / a->columns, j = cell % a->columns;
            fmpz_poly_struct *scale = fmpz_poly_mat_entry(scales, 0, by_rows ? i : j);
            fmpz_poly_struct *p = fmpz_poly_mat_entry(m, i, j);
            fmpz_poly_struct *q = fmpz_poly_mat_entry(below, i, j);
            if (dc_scalar_is_zero(&a->entries[cell]))
                continue;
            if (pass == 0) {
                get_fraction(p, q, &a->entries[cell], atom, field);
                if (!fmpz_poly_divides(quotient, scale, q))
                    fmpz_poly_lcm(scale, scale, q);
            } else {
                fmpz_poly_div(quotient, scale, q);
                fmpz_poly_mul(p, p, quotient);
            }
        }
    }
    fmpz_poly_mat_clear(below);
    fmpz_poly_clear(quotient);
}

void dc_univariate_mul(dc_algebra *k, dc_mat *c, const dc_mat *a, const dc_mat *b, slong atom)
{
    fmpz_poly_mat_t left, right, row_scales, column_scales;
    fmpz_poly_t sum, term;
    fmpz_poly_init(sum);
    fmpz_poly_init(term);
    fmpz_poly_mat_init(left, a->rows, a->columns);
    fmpz_poly_mat_init(right, b->rows, b->columns);
    clear_denominators(left, row_scales, a, true, atom, k->field);
    clear_denominators(right, column_scales, b, false, atom, k->field);
    for (slong cell = 0; cell < c->rows * c->columns && k->status == DC_OK; cell++) {
        slong i = cell / c->columns, j = cell % c->columns, work = a->columns;
        fmpz_poly_zero(sum);
        for (slong s = 0; s < a->columns; s++) {
            const fmpz_poly_struct *p = fmpz_poly_mat_entry(left, i, s);
            const fmpz_poly_struct *q = fmpz_poly_mat_entry(right, s, j);
            if (p->length == 0 || q->length == 0)
                continue;
            fmpz_poly_mul(term, p, q);
            fmpz_poly_add(sum, sum, term);
            work += dc_product_work(p, q);
        }
        fmpz_poly_mul(term, fmpz_poly_mat_entry(row_scales, 0, i),
                      fmpz_poly_mat_entry(column_scales, 0, j));
        if (dc_algebra_spend(k, work + 4 * dc_product_work(sum, term)))
            set_fraction(&c->entries[cell], sum, term, atom, k->field);
    }
    fmpz_poly_mat_clear(left);
    fmpz_poly_mat_clear(right);
    fmpz_poly_mat_clear(row_scales);
    fmpz_poly_mat_clear(column_scales);
    fmpz_poly_clear(sum);
    fmpz_poly_clear(term);
}

static void get_coefficient(fmpz_mat_t c, const fmpz_poly_mat_t m, slong degree)
{
    for (slong i = 0; i < fmpz_mat_nrows(c); i++)
        for (slong j = 0; j < fmpz_mat_ncols(c); j++)
            fmpz_poly_get_coeff_fmpz(fmpz_mat_entry(c, i, j), fmpz_poly_mat_entry(m, i, j), degree);
}

/* Solves m x = det I as a power series, which ends: m_0 x_s = det_s I - the sum of m_i x_(s-i).
   The determinant must not vanish at 0. */
static void find_adjugate(dc_algebra *k, fmpz_poly_mat_t x, const fmpz_poly_mat_t m,
                          const fmpz_poly_t det)
{
    slong n = fmpz_poly_mat_nrows(m), length = fmpz_poly_mat_max_length(m);
    fmpz_mat_t inverse, sum, left, right, term;
    fmpz_mat_struct *all[] = {inverse, sum, left, right, term};
    fmpz_t scale;
    fmpz_init(scale);
    for (slong i = 0; i < DC_COUNT(all); i++)
        fmpz_mat_init(all[i], n, n);
    get_coefficient(left, m, 0);
    fmpz_mat_inv(inverse, scale, left);
    slong words = 1 + (slong)fmpz_size(scale);
    for (slong s = 0; s < FLINT_MAX(det->length, fmpz_poly_mat_max_length(x) + length - 1) &&
                      dc_algebra_spend(k, n * n * n * (length + words * words) / 4);
         s++) {
        fmpz_mat_zero(sum);
        for (slong i = 0; i < n; i++)
            fmpz_poly_get_coeff_fmpz(fmpz_mat_entry(sum, i, i), det, s);
        for (slong i = 1; i <= s && i < length; i++) {
            get_coefficient(left, m, i);
            get_coefficient(right, x, s - i);
            fmpz_mat_mul(term, left, right);
            fmpz_mat_sub(sum, sum, term);
        }
        fmpz_mat_mul(term, inverse, sum);
        fmpz_mat_scalar_divexact_fmpz(term, term, scale);
        for (slong i = 0; i < n * n; i++)
            fmpz_poly_set_coeff_fmpz(fmpz_poly_mat_entry(x, i / n, i % n), s,
                                     fmpz_mat_entry(term, i / n, i % n));
    }
    for (slong i = 0; i < DC_COUNT(all); i++)
        fmpz_mat_clear(all[i]);
    fmpz_clear(scale);
}

static void translate(fmpz_poly_mat_t m, fmpz_poly_t det, slong distance)
{
    fmpz step = distance;
    fmpz_poly_taylor_shift(det, det, &step);
    for (slong i = 0; i < fmpz_poly_mat_nrows(m); i++)
        for (slong j = 0; j < fmpz_poly_mat_ncols(m); j++)
            fmpz_poly_taylor_shift(fmpz_poly_mat_entry(m, i, j), fmpz_poly_mat_entry(m, i, j),
                                   &step);
}

dc_mat *dc_univariate_inverse(dc_algebra *k, const dc_mat *a, slong atom)
{
    slong n = a->rows, moved = 0;
    fmpz_poly_mat_t m, x, scales;
    fmpz_poly_t det;
    fmpz_poly_init(det);
    fmpz_poly_mat_init(m, n, n);
    fmpz_poly_mat_init(x, n, n);
    clear_denominators(m, scales, a, false, atom, k->field);

    /* The determinant takes one elimination for each of its coefficients. */
    slong points = 1 + n * FLINT_MAX(fmpz_poly_mat_max_length(m) - 1, 0);
    slong words = 1 + (n * FLINT_ABS(fmpz_poly_mat_max_bits(m)) + points) / FLINT_BITS;
    if (n > 0 && dc_algebra_spend(k, FLINT_MIN(points * n * n * n / 8, 1 << 30) * words))
        fmpz_poly_mat_det(det, m);
    for (; det->length > 0 && fmpz_is_zero(det->coeffs); moved++)
        translate(m, det, 1);
    if (det->length > 0)
        find_adjugate(k, x, m, det);
    if (moved > 0)
        translate(x, det, -moved);

    dc_mat *inverse = dc_mat_zero(k, n, n);
    for (slong i = 0; i < n * n && dc_algebra_spend(k, 4 * dc_product_work(det, det)); i++) {
        fmpz_poly_struct *entry = fmpz_poly_mat_entry(x, i / n, i % n);
        fmpz_poly_mul(entry, entry, fmpz_poly_mat_entry(scales, 0, i / n));
        set_fraction(&inverse->entries[i], entry, det, atom, k->field);
    }
    fmpz_poly_mat_clear(m);
    fmpz_poly_mat_clear(x);
    fmpz_poly_mat_clear(scales);
    fmpz_poly_clear(det);
    return inverse;
}

dc_mat *dc_univariate_compress(dc_algebra *k, slong *rank, const dc_mat *a, slong atom)
{
    slong side = a->columns, width = side + a->rows, *owner = dc_new(slong, width);
    fmpz_poly_mat_t m, scales;
    fmpz_poly_t sign;
    fmpz_poly_init(sign);
    fmpz_poly_mat_init(m, a->rows, width);
    clear_denominators(m, scales, a, false, atom, k->field);
    for (slong i = 0; i < a->rows; i++)
        fmpz_poly_one(fmpz_poly_mat_entry(m, i, side + i));
    dc_popov_form(k, m, owner, side);

    dc_mat *u = dc_mat_zero(k, a->rows, a->rows);
    *rank = 0;
    for (slong j = 0, row = 0; j < width && k->status == DC_OK; j++) {
        if (owner[j] < 0)
            continue;
        fmpz_poly_set_si(sign, fmpz_sgn(fmpz_poly_lead(fmpz_poly_mat_entry(m, owner[j], j))));
        for (slong s = 0; s < a->rows; s++)
            set_fraction(dc_mat_entry(u, row, s), fmpz_poly_mat_entry(m, owner[j], side + s), sign,
                         atom, k->field);
        row++;
        *rank += j < side;
    }
    flint_free(owner);
    fmpz_poly_mat_clear(m);
    fmpz_poly_mat_clear(scales);
    fmpz_poly_clear(sign);
    return u;
}
