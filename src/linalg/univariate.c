#include "linalg/univariate.h"

#include "base/memory.h"
#include "expr/atoms.h"
#include "linalg/polymul.h"
#include "linalg/popov.h"
#include "linalg/quotient.h"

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

/* Sets the zero x to above / below. */
static void set_fraction(dc_scalar *x, const fmpz_poly_t above, const fmpz_poly_t below, slong atom,
                         const dc_field *field)
{
    if (above->length == 0)
        return;
    fmpz_poly_t common, top, bottom;
    fmpz_poly_init(common);
    fmpz_poly_init(top);
    fmpz_poly_init(bottom);
    fmpz_poly_gcd(common, above, below);
    fmpz_poly_scalar_mul_si(common, common, fmpz_sgn(fmpz_poly_lead(below)));
    fmpz_poly_div(top, above, common);
    fmpz_poly_div(bottom, below, common);
    dc_scalar_set_fraction(x, top, bottom, atom, field);
    fmpz_poly_clear(common);
    fmpz_poly_clear(top);
    fmpz_poly_clear(bottom);
}

/* A matrix of polynomials, and the denominator of each of its rows or columns. */
typedef struct {
    fmpz_poly_mat_t m, scales;
} scaled;

static void scaled_init(scaled *s, const dc_mat *a, bool by_rows, slong atom, const dc_field *field)
{
    slong count = by_rows ? a->rows : a->columns, length = by_rows ? a->columns : a->rows;
    fmpz_poly_mat_t lines;
    fmpz_poly_mat_init(lines, count, length);
    fmpz_poly_mat_init(s->m, a->rows, a->columns);
    fmpz_poly_mat_init(s->scales, 1, count);
    dc_cell *cells = dc_new(dc_cell, length); /* which borrow their values */
    for (slong i = 0; i < count; i++) {
        dc_row line = {cells, 0};
        for (slong j = 0; j < length; j++) {
            const dc_scalar *x = by_rows ? dc_mat_get(a, i, j) : dc_mat_get(a, j, i);
            if (!dc_scalar_is_zero(x))
                cells[line.count++] = (dc_cell){j, *x};
        }
        dc_polymat_set_row(lines, fmpz_poly_mat_entry(s->scales, 0, i), i, &line, atom, field);
    }
    if (by_rows)
        fmpz_poly_mat_swap(s->m, lines);
    else
        fmpz_poly_mat_transpose(s->m, lines);
    flint_free(cells);
    fmpz_poly_mat_clear(lines);
}

static void scaled_clear(scaled *s)
{
    fmpz_poly_mat_clear(s->m);
    fmpz_poly_mat_clear(s->scales);
}

static bool may_multiply(dc_algebra *k, const fmpz_poly_mat_t a, const fmpz_poly_mat_t b)
{
    for (slong i = 0; i < a->r * a->c; i++) {
        const fmpz_poly_struct *p = fmpz_poly_mat_entry(a, i / a->c, i % a->c);
        slong work = b->c;
        for (slong j = 0; j < b->c && p->length > 0; j++)
            work += dc_product_work(p, fmpz_poly_mat_entry(b, i % a->c, j));
        if (!dc_algebra_spend(k, work))
            return false;
    }
    return true;
}

void dc_univariate_mul(dc_algebra *k, dc_mat *c, const dc_mat *a, const dc_mat *b, slong atom)
{
    scaled left, right;
    fmpz_poly_mat_t product;
    fmpz_poly_t below;
    scaled_init(&left, a, true, atom, k->field);
    scaled_init(&right, b, false, atom, k->field);
    fmpz_poly_mat_init(product, c->rows, c->columns);
    fmpz_poly_init(below);
    if (may_multiply(k, left.m, right.m))
        k->status = dc_polymat_mul(product, left.m, right.m, k->context);
    for (slong cell = 0; cell < c->rows * c->columns && k->status == DC_OK; cell++) {
        slong i = cell / c->columns, j = cell % c->columns;
        const fmpz_poly_struct *above = fmpz_poly_mat_entry(product, i, j);
        if (above->length == 0)
            continue;
        fmpz_poly_mul(below, fmpz_poly_mat_entry(left.scales, 0, i),
                      fmpz_poly_mat_entry(right.scales, 0, j));
        if (dc_algebra_spend(k, 4 * dc_product_work(above, below)))
            set_fraction(&c->entries[cell], above, below, atom, k->field);
    }
    scaled_clear(&left);
    scaled_clear(&right);
    fmpz_poly_mat_clear(product);
    fmpz_poly_clear(below);
}

/* A determinant that vanishes at more points than its degree is zero. */
static bool is_invertible(dc_algebra *k, const fmpz_poly_mat_t m)
{
    slong n = m->r, points = 1 + n * FLINT_MAX(fmpz_poly_mat_max_length(m) - 1, 0);
    slong words = 1 + (n * FLINT_ABS(fmpz_poly_mat_max_bits(m)) + points) / FLINT_BITS;
    fmpz_mat_t value;
    fmpz_mat_init(value, n, n);
    bool invertible = false;

    /* This also pays for the inverse, which takes one elimination for each coefficient. */
    dc_algebra_spend(k, FLINT_MIN(points * n * n * n / 8, 1 << 30) * words);
    for (fmpz time = 0; !invertible && time < points && dc_algebra_spend(k, 1); time++) {
        fmpz_poly_mat_evaluate_fmpz(value, m, &time);
        invertible = fmpz_mat_rank(value) == n;
    }
    fmpz_mat_clear(value);
    return invertible;
}

dc_mat *dc_univariate_inverse(dc_algebra *k, const dc_mat *a, slong atom)
{
    slong n = a->rows;
    scaled columns;
    fmpz_poly_mat_t identity, x;
    fmpz_poly_t below;
    scaled_init(&columns, a, false, atom, k->field);
    fmpz_poly_mat_init(identity, n, n);
    fmpz_poly_mat_init(x, n, n);
    fmpz_poly_init(below);
    fmpz_poly_mat_one(identity);
    if (n > 0 && is_invertible(k, columns.m))
        k->status = dc_polymat_quotient(x, below, identity, columns.m, k->context);

    dc_mat *inverse = dc_mat_zero(k, n, n);
    for (slong i = 0; i < n * n && dc_algebra_spend(k, 4 * dc_product_work(below, below)); i++) {
        fmpz_poly_struct *entry = fmpz_poly_mat_entry(x, i / n, i % n);
        fmpz_poly_mul(entry, entry, fmpz_poly_mat_entry(columns.scales, 0, i / n));
        set_fraction(&inverse->entries[i], entry, below, atom, k->field);
    }
    scaled_clear(&columns);
    fmpz_poly_mat_clear(identity);
    fmpz_poly_mat_clear(x);
    fmpz_poly_clear(below);
    return inverse;
}

dc_mat *dc_univariate_compress(dc_algebra *k, slong *rank, const dc_mat *a, slong atom)
{
    slong side = a->columns, width = side + a->rows, *owner = dc_new(slong, width);
    scaled columns;
    fmpz_poly_mat_t m;
    fmpz_poly_t sign;
    fmpz_poly_init(sign);
    fmpz_poly_mat_init(m, a->rows, width);
    scaled_init(&columns, a, false, atom, k->field);
    for (slong i = 0; i < a->rows; i++) {
        for (slong j = 0; j < side; j++)
            fmpz_poly_swap(fmpz_poly_mat_entry(m, i, j), fmpz_poly_mat_entry(columns.m, i, j));
        fmpz_poly_one(fmpz_poly_mat_entry(m, i, side + i));
    }
    scaled_clear(&columns);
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
    fmpz_poly_clear(sign);
    return u;
}
