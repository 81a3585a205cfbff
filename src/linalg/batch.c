#include "linalg/batch.h"

#include "base/memory.h"
#include "linalg/jets.h"
#include "linalg/modular.h"
#include "linalg/polymul.h"
#include "linalg/quotient.h"

/* Rows, and as many columns in which they are independent. */
typedef struct {
    fmpz_poly_mat_t square, rest; /* those columns; and all, with zeros in those */
    const slong *pivots;
} frame;

/* The combinations of a frame's rows that have given entries in its pivot columns. */
typedef struct {
    fmpz_poly_mat_t weights;
    fmpz_poly_t denominator;
} combination;

static void frame_init(frame *f, const fmpz_poly_mat_t a, const slong *rows, const slong *pivots,
                       slong rank)
{
    f->pivots = pivots;
    dc_polymat_init_part(f->square, a, rows, rank, pivots, rank);
    dc_polymat_init_part(f->rest, a, rows, rank, NULL, a->c);
    for (slong i = 0; i < rank; i++)
        for (slong k = 0; k < rank; k++)
            fmpz_poly_zero(fmpz_poly_mat_entry(f->rest, i, pivots[k]));
}

static void frame_clear(frame *f)
{
    fmpz_poly_mat_clear(f->square);
    fmpz_poly_mat_clear(f->rest);
}

static dc_status combination_init(combination *c, const frame *f, const fmpz_poly_mat_t entries,
                                  dc_context *context)
{
    fmpz_poly_mat_init(c->weights, entries->r, entries->c);
    fmpz_poly_init(c->denominator);
    return dc_polymat_quotient(c->weights, c->denominator, entries, f->square, context);
}

/* The combinations that give the last rows of the reduced form. Their last columns are the inverse
   of the Schur complement, whose determinant can therefore vanish only with the denominator. */
static dc_status combination_init_units(combination *c, const frame *f, slong count,
                                        dc_context *context)
{
    fmpz_poly_mat_t units;
    fmpz_poly_mat_init(units, count, f->square->r);
    for (slong i = 0; i < count; i++)
        fmpz_poly_one(fmpz_poly_mat_entry(units, i, units->c - count + i));
    dc_status status = combination_init(c, f, units, context);
    fmpz_poly_mat_clear(units);
    return status;
}

static void combination_clear(combination *c)
{
    fmpz_poly_mat_clear(c->weights);
    fmpz_poly_clear(c->denominator);
}

/* Sets reduced to the rows that the unit combinations give, times their denominator. */
static dc_status reduced_rows(fmpz_poly_mat_t reduced, const combination *units, const frame *f,
                              dc_context *context)
{
    dc_status status = dc_polymat_mul(reduced, units->weights, f->rest, context);
    for (slong i = 0; i < reduced->r; i++)
        fmpz_poly_set(fmpz_poly_mat_entry(reduced, i, f->pivots[f->square->r - reduced->r + i]),
                      units->denominator);
    return status;
}

static void push_row(dc_rowspace *basis, dc_row row, slong pivot)
{
    basis->pivots[basis->rows.count] = pivot;
    basis->row_of[pivot - basis->first] = basis->rows.count;
    dc_rows_push(&basis->rows, &row);
}

static dc_status push_fractions(dc_rowspace *basis, const fmpz_poly_mat_t numerators,
                                const fmpz_poly_t common, const slong *pivots)
{
    dc_denominator denominator;
    dc_denominator_init(&denominator, common);
    dc_status status = DC_OK;
    for (slong i = 0; i < numerators->r && status == DC_OK; i++) {
        push_row(basis, dc_polymat_row(numerators, i, &denominator, basis->run->field), pivots[i]);
        status = dc_progress(basis->run->context, "eliminating", -1);
    }
    dc_denominator_clear(&denominator);
    return status;
}

/* The least denominator of the inverse of the Schur complement. */
static void set_minor(dc_rowspace *basis, const combination *units)
{
    fmpz_poly_t minor;
    fmpz_poly_init(minor);
    fmpz_poly_set(minor, units->denominator);
    for (slong i = 0; i < units->weights->r && minor->length > 1; i++)
        dc_polymat_row_gcd(minor, units->weights, i, units->weights->c - units->weights->r);
    fmpz_poly_div(minor, units->denominator, minor);
    dc_scalar_set_fraction(&basis->minor, minor, NULL, 0, basis->run->field);
    fmpz_poly_clear(minor);
}

dc_status dc_batch_solve(dc_rowspace *basis, const fmpz_poly_mat_t a, const slong *pivots,
                         slong count)
{
    const dc_elimination *run = basis->run;
    frame f;
    combination units;
    fmpz_poly_mat_t reduced;
    frame_init(&f, a, NULL, pivots, a->r);
    fmpz_poly_mat_init(reduced, count, a->c);
    dc_status status = combination_init_units(&units, &f, count, run->context);
    if (status == DC_OK)
        status = reduced_rows(reduced, &units, &f, run->context);
    if (status == DC_OK)
        status = push_fractions(basis, reduced, units.denominator, pivots + a->r - count);
    if (status == DC_OK)
        set_minor(basis, &units);
    combination_clear(&units);
    frame_clear(&f);
    fmpz_poly_mat_clear(reduced);
    return status;
}

/* One call of dc_batch_absorb. */
typedef struct {
    dc_rowspace *basis;
    fmpz_poly_mat_t all; /* the basis's rows, then the new ones */
    slong old, rank;     /* before and after */
    slong *order;        /* of the rows: the independent ones, then the others */
    slong *pivots;
    fmpz_poly_t minor;
} batch;

static void note_factor(batch *b, const fmpz_poly_t factor)
{
    if (factor->length <= 1)
        return;
    fmpz_poly_lcm(b->minor, b->minor, factor);
    fmpz_poly_primitive_part(b->minor, b->minor);
}

static void make_primitive(batch *b, fmpz_poly_mat_t a)
{
    fmpz_poly_t content;
    fmpz_poly_init(content);
    for (slong i = 0; i < a->r; i++) {
        fmpz_poly_zero(content);
        dc_polymat_row_gcd(content, a, i, 0);
        note_factor(b, content);
        for (slong j = 0; j < a->c && content->length > 0 && !fmpz_poly_is_one(content); j++)
            fmpz_poly_div(fmpz_poly_mat_entry(a, i, j), fmpz_poly_mat_entry(a, i, j), content);
    }
    fmpz_poly_clear(content);
}

/* Chooses rows that are independent modulo a prime. False if the basis's own are not. */
static bool choose_rows(batch *b, ulong prime)
{
    const dc_rowspace *basis = b->basis;
    slong width = basis->last - basis->first, others = 0;
    dc_jetspace space;
    dc_jetspace_init(&space, dc_site_generic(prime), width, 0, width);
    space.preferred = basis->preferred;
    bool lucky = true;
    for (slong i = 0; i < b->all->r && lucky; i++) {
        dc_jet jet = dc_jet_of(b->all, i, basis->first, &space);
        bool taken =
            dc_jetspace_take(&space, &jet, i < b->old ? basis->pivots[i] - basis->first : -1);
        b->order[taken ? space.count - 1 : b->all->r - ++others] = i;
        lucky = taken || i >= b->old;
        flint_free(jet.terms);
    }
    b->rank = space.count;
    for (slong i = 0; i < b->rank; i++)
        b->pivots[i] = basis->first + space.pivots[i];
    dc_jetspace_clear(&space);
    return lucky;
}

/* Clears the pivot columns of the rows that were not chosen. If that clears their whole block, the
   rank is proved, and they replace the given rows. */
static dc_status reduce_others(bool *proved, dc_rows *rows, batch *b, const frame *f)
{
    const dc_rowspace *basis = b->basis;
    const slong *others = b->order + b->rank;
    slong count = b->all->r - b->rank;
    fmpz_poly_mat_t entries, rest, part;
    dc_polymat_init_part(entries, b->all, others, count, b->pivots, b->rank);
    dc_polymat_init_part(rest, b->all, others, count, NULL, b->all->c);
    fmpz_poly_mat_init(part, count, b->all->c);
    combination c;
    dc_status status = combination_init(&c, f, entries, basis->run->context);
    if (status == DC_OK)
        status = dc_polymat_mul(part, c.weights, f->rest, basis->run->context);
    fmpz_poly_mat_scalar_mul_fmpz_poly(rest, rest, c.denominator);
    fmpz_poly_mat_sub(rest, rest, part);
    *proved = status == DC_OK;
    for (slong i = 0; i < count; i++) {
        for (slong k = 0; k < b->rank; k++)
            fmpz_poly_zero(fmpz_poly_mat_entry(rest, i, b->pivots[k]));
        for (slong j = basis->first; j < basis->last; j++)
            *proved = *proved && fmpz_poly_is_zero(fmpz_poly_mat_entry(rest, i, j));
    }
    if (*proved) {
        note_factor(b, c.denominator);
        make_primitive(b, rest);
    }
    for (slong i = 0; i < count && *proved; i++) {
        dc_row *row = &rows->items[others[i] - b->old];
        dc_row_clear(row, basis->run->field);
        *row = dc_polymat_row(rest, i, NULL, basis->run->field);
    }
    combination_clear(&c);
    fmpz_poly_mat_clear(entries);
    fmpz_poly_mat_clear(rest);
    fmpz_poly_mat_clear(part);
    return status;
}

static slong total_bits(const fmpz_poly_mat_t a)
{
    slong bits = 0;
    for (slong i = 0; i < a->r; i++)
        for (slong j = 0; j < a->c; j++) {
            const fmpz_poly_struct *entry = fmpz_poly_mat_entry(a, i, j);
            bits += entry->length * FLINT_ABS(fmpz_poly_max_bits(entry));
        }
    return bits;
}

/* Notes where the chosen rows may become dependent, and shortens the new ones if asked. */
static dc_status invert_chosen(fmpz_poly_mat_t chosen, batch *b, const frame *f, bool shorten)
{
    dc_context *context = b->basis->run->context;
    combination units;
    dc_status status = combination_init_units(&units, f, chosen->r, context);
    note_factor(b, units.denominator);
    if (status == DC_OK && shorten) {
        fmpz_poly_mat_t reduced;
        fmpz_poly_mat_init(reduced, chosen->r, chosen->c);
        status = reduced_rows(reduced, &units, f, context);
        make_primitive(b, reduced);
        if (total_bits(reduced) < total_bits(chosen))
            fmpz_poly_mat_swap(reduced, chosen);
        fmpz_poly_mat_clear(reduced);
    }
    combination_clear(&units);
    return status;
}

static dc_status take_chosen(dc_rows *rows, bool *taken, batch *b, const frame *f, bool shorten)
{
    const dc_field *field = b->basis->run->field;
    fmpz_poly_mat_t chosen;
    dc_polymat_init_part(chosen, b->all, b->order + b->old, b->rank - b->old, NULL, b->all->c);
    dc_status status = DC_OK;
    if (shorten || fmpz_poly_mat_max_length(f->square) > 1)
        status = invert_chosen(chosen, b, f, shorten);
    for (slong i = 0; i < chosen->r && status == DC_OK; i++) {
        slong given = b->order[b->old + i] - b->old;
        push_row(b->basis, dc_polymat_row(chosen, i, NULL, field), b->pivots[b->old + i]);
        dc_row_clear(&rows->items[given], field);
        taken[given] = true;
    }
    fmpz_poly_mat_clear(chosen);
    return status;
}

dc_status dc_batch_absorb(dc_rowspace *basis, dc_rows *rows, bool *taken, bool shorten)
{
    const dc_field *field = basis->run->field;
    if (rows->count == 0)
        return DC_OK;
    batch b = {.basis = basis, .old = basis->rows.count};
    dc_polymat_init_rows(b.all, (dc_rows[]){basis->rows, *rows}, 2, basis->last, field);
    b.order = dc_new(slong, b.all->r);
    b.pivots = dc_new(slong, b.all->r);
    fmpz_poly_init(b.minor);
    dc_scalar_numerator(b.minor, &basis->minor, 0, field);
    for (slong i = 0; i < rows->count; i++)
        taken[i] = false;

    dc_status status = DC_OK;
    bool proved = false;
    for (ulong prime = dc_next_prime(0); status == DC_OK && !proved; prime = dc_next_prime(prime)) {
        status = dc_progress(basis->run->context, "eliminating", -1);
        if (status != DC_OK || !choose_rows(&b, prime))
            continue;
        frame f;
        frame_init(&f, b.all, b.order, b.pivots, b.rank);
        status = reduce_others(&proved, rows, &b, &f);
        if (proved)
            status = take_chosen(rows, taken, &b, &f, shorten);
        frame_clear(&f);
    }
    dc_scalar_set_fraction(&basis->minor, b.minor, NULL, 0, field);
    fmpz_poly_mat_clear(b.all);
    fmpz_poly_clear(b.minor);
    flint_free(b.order);
    flint_free(b.pivots);
    return status;
}
