#include "linalg/univariate.h"

#include "base/memory.h"
#include "expr/atoms.h"

#include <flint/fmpz_poly_mat.h>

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
                fmpz_poly_lcm(scale, scale, q);
            } else {
                fmpz_poly_div(q, scale, q);
                fmpz_poly_mul(p, p, q);
            }
        }
    }
    fmpz_poly_mat_clear(below);
}

static slong words_of(const fmpz_poly_t p)
{
    return p->length * (1 + (slong)fmpz_poly_max_limbs(p));
}

/* Roughly the word products in a product of two polynomials of these sizes. */
static slong product_cost(slong a, slong b)
{
    enum {
        FAST_FROM = 200
    };
    return FLINT_MAX(a, b) * FLINT_MIN(FLINT_MIN(a, b), FAST_FROM);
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
            work += product_cost(words_of(p), words_of(q));
        }
        fmpz_poly_mul(term, fmpz_poly_mat_entry(row_scales, 0, i),
                      fmpz_poly_mat_entry(column_scales, 0, j));
        if (dc_algebra_spend(k, work + 4 * product_cost(words_of(sum), words_of(term))))
            set_fraction(&c->entries[cell], sum, term, atom, k->field);
    }
    fmpz_poly_mat_clear(left);
    fmpz_poly_mat_clear(right);
    fmpz_poly_mat_clear(row_scales);
    fmpz_poly_mat_clear(column_scales);
    fmpz_poly_clear(sum);
    fmpz_poly_clear(term);
}

/* The rows of [a I] on their way to Popov form. Terms are ordered by their side, those of a being
   the greater, then by degree, then by column. The form of each leading set of rows is unique, and
   going through these keeps the integers as small as quotients of minors. */
typedef struct {
    dc_algebra *k;
    fmpz_poly_mat_t m;
    slong side, width; /* the columns of a, and all columns */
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
    for (slong j = 0; j < p->width && (j != p->side || best < 0); j++) {
        slong length = at(p, row, j)->length, owner = p->owner[j];
        if (length == 0 ||
            (reducible && (owner < 0 || owner == row || length < at(p, owner, j)->length)))
            continue;
        if (best < 0 || length >= at(p, row, best)->length)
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
        work += 4 * product_cost(words_of(entry), words_of(factor));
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
    while (row >= 0 && p->k->status == DC_OK) {
        reduce_row(p, row);
        slong column = greatest_term(p, row, false), former = p->owner[column];
        p->owner[column] = row;
        row = former;
        for (slong j = 0; j < p->width; j++)
            if (p->owner[j] >= 0)
                reduce_row(p, p->owner[j]);
    }
}

dc_mat *dc_univariate_compress(dc_algebra *k, slong *rank, const dc_mat *a, slong atom)
{
    popov p = {.k = k, .side = a->columns, .width = a->columns + a->rows};
    fmpz_poly_mat_t scales;
    fmpz_poly_t sign;
    fmpz_poly_init(sign);
    fmpz_poly_mat_init(p.m, a->rows, p.width);
    clear_denominators(p.m, scales, a, false, atom, k->field);
    p.owner = dc_new(slong, p.width);
    for (slong j = 0; j < p.width; j++)
        p.owner[j] = -1;
    for (slong i = 0; i < a->rows; i++) {
        fmpz_poly_one(at(&p, i, p.side + i));
        insert_row(&p, i);
    }

    dc_mat *u = dc_mat_zero(k, a->rows, a->rows);
    *rank = 0;
    for (slong j = 0, row = 0; j < p.width && k->status == DC_OK; j++) {
        if (p.owner[j] < 0)
            continue;
        fmpz_poly_set_si(sign, fmpz_sgn(fmpz_poly_lead(at(&p, p.owner[j], j))));
        for (slong s = 0; s < a->rows; s++)
            set_fraction(dc_mat_entry(u, row, s), at(&p, p.owner[j], p.side + s), sign, atom,
                         k->field);
        row++;
        *rank += j < p.side;
    }
    flint_free(p.owner);
    fmpz_poly_mat_clear(p.m);
    fmpz_poly_mat_clear(scales);
    fmpz_poly_clear(sign);
    return u;
}
