/* Terms are ordered by their degree plus the shift of their column, then by column. The form is
   unique for each shift, so its integers are as small as quotients of minors. The shift of the
   first columns is therefore raised by one at a time, until they dominate. */
#include "linalg/popov.h"

#include "base/memory.h"

enum {
    FAST_FROM = 200 /* words, from which a product is no longer quadratic */
};

static slong words_of(const fmpz_poly_t p)
{
    return p->length * (1 + (slong)fmpz_poly_max_limbs(p));
}

slong dc_product_work(const fmpz_poly_t p, const fmpz_poly_t q)
{
    slong a = words_of(p), b = words_of(q), least = FLINT_MIN(a, b);
    return FLINT_MAX(a, b) * FLINT_MIN(least, FAST_FROM);
}

typedef struct {
    dc_algebra *k;
    fmpz_poly_mat_struct *m;
    slong side, width; /* the first columns, and all */
    slong *shift;      /* by column */
    slong *owner;      /* by column: the row whose greatest term is there, or -1 */
} popov;

static fmpz_poly_struct *at(popov *p, slong row, slong column)
{
    return fmpz_poly_mat_entry(p->m, row, column);
}

/* The column of a row's greatest term, or of the greatest that another row can reduce; or -1. */
static slong greatest_term(popov *p, slong row, bool reducible)
{
    slong best = -1;
    for (slong j = 0; j < p->width; j++) {
        slong length = at(p, row, j)->length, owner = p->owner[j];
        if (length == 0 ||
            (reducible && (owner < 0 || owner == row || length < at(p, owner, j)->length)))
            continue;
        if (best < 0 || length + p->shift[j] >= at(p, row, best)->length + p->shift[best])
            best = j;
    }
    return best;
}

static void remove_content(popov *p, slong row)
{
    fmpz_t content;
    fmpz_init(content);
    for (slong j = p->width - 1; j >= 0; j--)
        for (slong i = 0; i < at(p, row, j)->length && !fmpz_is_one(content); i++)
            fmpz_gcd(content, content, at(p, row, j)->coeffs + i);
    for (slong j = 0; j < p->width && !fmpz_is_one(content); j++)
        fmpz_poly_scalar_divexact_fmpz(at(p, row, j), at(p, row, j), content);
    fmpz_clear(content);
}

/* One step of Euclid's algorithm: leaves in a column the remainder by its owner's entry. */
static void reduce_entry(popov *p, slong row, slong column)
{
    slong other = p->owner[column], work = p->width;
    fmpq_poly_t quotient, divisor;
    fmpz_poly_t factor, term;
    fmpq_poly_init(quotient);
    fmpq_poly_init(divisor);
    fmpz_poly_init(factor);
    fmpz_poly_init(term);
    fmpq_poly_set_fmpz_poly(quotient, at(p, row, column));
    fmpq_poly_set_fmpz_poly(divisor, at(p, other, column));
    fmpq_poly_div(quotient, quotient, divisor);
    fmpq_poly_get_numerator(factor, quotient);
    for (slong j = 0; j < p->width; j++) {
        fmpz_poly_struct *entry = at(p, row, j);
        fmpz_poly_scalar_mul_fmpz(entry, entry, fmpq_poly_denref(quotient));
        fmpz_poly_mul(term, factor, at(p, other, j));
        fmpz_poly_sub(entry, entry, term);
        work += 4 * dc_product_work(entry, factor);
    }
    if (dc_algebra_spend(p->k, work))
        remove_content(p, row);
    fmpq_poly_clear(quotient);
    fmpq_poly_clear(divisor);
    fmpz_poly_clear(factor);
    fmpz_poly_clear(term);
}

static void reduce_row(popov *p, slong row)
{
    for (slong j; p->k->status == DC_OK && (j = greatest_term(p, row, true)) >= 0;)
        reduce_entry(p, row, j);
}

/* A reduced row takes over the column of its greatest term, and the former owner, whose degree
   there is higher, is reduced in its turn. */
static void insert_row(popov *p, slong row)
{
    while (row >= 0 && dc_algebra_spend(p->k, p->width * fmpz_poly_mat_nrows(p->m))) {
        reduce_row(p, row);
        slong column = greatest_term(p, row, false), former = p->owner[column];
        p->owner[column] = row;
        row = former;
        for (slong j = 0; j < p->width; j++)
            if (p->owner[j] >= 0)
                reduce_row(p, p->owner[j]);
    }
}

/* Raises the shift and restores the form. Returns whether each row that is not zero in the first
   columns leads there. */
static bool raise_shift(popov *p, slong step)
{
    for (slong j = 0; j < p->width; j++) {
        p->shift[j] += j < p->side ? step : 0;
        p->owner[j] = -1;
    }
    for (slong i = 0; i < fmpz_poly_mat_nrows(p->m); i++)
        insert_row(p, i);
    for (slong j = p->side; j < p->width; j++)
        for (slong s = 0; p->owner[j] >= 0 && s < p->side; s++)
            if (at(p, p->owner[j], s)->length > 0)
                return false;
    return true;
}

void dc_popov_form(dc_algebra *k, fmpz_poly_mat_t m, slong *owner, slong side)
{
    slong width = fmpz_poly_mat_ncols(m);
    popov p = {k, m, side, width, dc_new(slong, width), owner};
    for (slong i = 0; i < fmpz_poly_mat_nrows(m); i++)
        for (slong j = 0; j < side; j++)
            p.shift[j] = FLINT_MIN(p.shift[j], 1 - at(&p, i, j)->length);
    while (!raise_shift(&p, 1) && k->status == DC_OK)
        continue;
    raise_shift(&p, WORD_MAX / 2);
    flint_free(p.shift);
}
