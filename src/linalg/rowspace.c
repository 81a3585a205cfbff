#include "linalg/rowspace.h"

#include "base/memory.h"
#include "expr/atoms.h"

void dc_rowspace_init(dc_rowspace *basis, dc_elimination *run, slong first, slong last)
{
    *basis = (dc_rowspace){.run = run, .first = first, .last = last};
    basis->pivots = dc_new(slong, last - first);
    basis->row_of = dc_new(slong, last - first);
    for (slong j = 0; j < last - first; j++)
        basis->row_of[j] = -1;
    dc_scalar_init(&basis->minor);
    dc_scalar_set_si(&basis->minor, 1, run->field);
}

void dc_rowspace_clear(dc_rowspace *basis)
{
    dc_rows_clear(&basis->rows, basis->run->field);
    flint_free(basis->pivots);
    flint_free(basis->row_of);
    dc_scalar_clear(&basis->minor, basis->run->field);
}

static dc_status charge(dc_elimination *run, const dc_scalar *factor, const dc_row *row)
{
    if (run->budget != WORD_MAX) {
        slong size = dc_scalar_size(factor, run->field);
        for (slong k = 0; k < row->count && run->budget >= 0; k++)
            run->budget -= size * dc_scalar_size(&row->cells[k].value, run->field);
        if (run->budget < 0)
            return dc_fail(run->context, DC_LIMIT, "exact elimination reached its limit on work");
    }
    return dc_progress(run->context, "eliminating", -1);
}

/* The row's cell in the pivot column of the earliest basis row after the given one, or null. */
static const dc_cell *next_to_clear(const dc_row *row, const dc_rowspace *basis, slong after)
{
    const dc_cell *found = NULL;
    slong earliest = basis->rows.count;
    for (slong k = dc_row_seek(row, basis->first);
         k < row->count && row->cells[k].column < basis->last; k++) {
        slong i = basis->row_of[row->cells[k].column - basis->first];
        if (i > after && i < earliest) {
            earliest = i;
            found = &row->cells[k];
        }
    }
    return found;
}

static dc_status reduce_after(dc_row *row, const dc_rowspace *basis, slong after)
{
    const dc_field *field = basis->run->field;
    dc_scalar factor;
    dc_scalar_init(&factor);
    dc_status status = DC_OK;
    for (const dc_cell *cell; status == DC_OK && (cell = next_to_clear(row, basis, after));) {
        const dc_row *pivot_row = &basis->rows.items[basis->row_of[cell->column - basis->first]];
        dc_scalar_neg(&factor, &cell->value, field);
        status = charge(basis->run, &factor, pivot_row);
        if (status == DC_OK)
            dc_row_addmul(row, &factor, pivot_row, field);
    }
    dc_scalar_clear(&factor, field);
    return status;
}

dc_status dc_rowspace_reduce(dc_row *row, const dc_rowspace *basis)
{
    return reduce_after(row, basis, -1);
}

dc_status dc_rowspace_complete(dc_rowspace *basis)
{
    dc_status status = DC_OK;
    for (slong i = basis->rows.count - 1; i >= 0 && status == DC_OK; i--)
        status = reduce_after(&basis->rows.items[i], basis, i);
    return status;
}

/* A possible pivot. Lower is better in each of the measures, which count in their order. */
enum {
    ORDER,
    IS_FUNCTION,
    IS_UNWANTED,
    SIZE,
    MEASURES
};

typedef struct {
    slong row, position; /* position is -1 for none */
    slong measures[MEASURES];
} candidate;

static bool is_better(const candidate *a, const candidate *b)
{
    if (a->position < 0 || b->position < 0)
        return a->position >= 0;
    for (int k = 0; k < MEASURES; k++)
        if (a->measures[k] != b->measures[k])
            return a->measures[k] < b->measures[k];
    return false;
}

static dc_status undecided(const dc_elimination *run, const dc_scalar *x, const char *question)
{
    dc_text text = {0};
    dc_text_expr(&text, run->field->pool, dc_scalar_expr(x, run->field));
    dc_explain(run->context, "a rank is undecided: cannot tell %s %.200s", question,
               dc_text_view(&text));
    dc_text_clear(&text);
    return DC_UNDECIDED;
}

static dc_status best_in_row(candidate *best, const dc_row *row, const dc_rowspace *basis)
{
    const dc_elimination *run = basis->run;
    best->position = -1;
    for (slong k = dc_row_seek(row, basis->first);
         k < row->count && row->cells[k].column < basis->last; k++) {
        const dc_scalar *x = &row->cells[k].value;
        candidate c = {.row = best->row, .position = k};
        if (run->place != NULL && !dc_scalar_order(&c.measures[ORDER], x, run->place, run->field))
            return undecided(run, x, "the order of the zero or pole of");
        c.measures[IS_FUNCTION] = x->function != NULL;
        c.measures[IS_UNWANTED] =
            basis->preferred != NULL && !basis->preferred[row->cells[k].column - basis->first];
        c.measures[SIZE] = dc_scalar_size(x, run->field);
        if (is_better(&c, best))
            *best = c;
    }
    return DC_OK;
}

/* Moves the row into the basis. If the pivot turns out to be zero, only removes that cell. */
static dc_status take(bool *taken, dc_rowspace *basis, dc_row *row, const candidate *pivot)
{
    const dc_field *field = basis->run->field;
    const dc_cell *cell = &row->cells[pivot->position];
    dc_truth vanishes = dc_scalar_vanishes(&cell->value, field);
    *taken = vanishes == DC_NO;
    if (vanishes == DC_UNKNOWN)
        return undecided(basis->run, &cell->value, "zero from");
    if (vanishes == DC_YES) {
        dc_row_remove(row, pivot->position, field);
        return DC_OK;
    }
    if (cell->value.function != NULL)
        dc_scalar_mul(&basis->minor, &basis->minor, &cell->value, field);
    basis->degenerate = basis->degenerate || pivot->measures[ORDER] != 0;
    basis->pivots[basis->rows.count] = cell->column;
    basis->row_of[cell->column - basis->first] = basis->rows.count;

    dc_scalar divisor;
    dc_scalar_init(&divisor);
    dc_scalar_set(&divisor, &cell->value, field);
    dc_row_divide(row, &divisor, field);
    dc_scalar_clear(&divisor, field);
    dc_rows_push(&basis->rows, row);
    return DC_OK;
}

/* One sweep over the rows not yet taken. It takes each row that offers a number as its pivot, or
   else the one best pivot of all. Numbers keep degrees low, and vanish nowhere. */
static dc_status sweep(bool *finished, dc_rowspace *basis, dc_rows *rows, bool *taken)
{
    candidate best = {.position = -1};
    bool changed = false;
    dc_status status = DC_OK;
    for (slong i = 0; i < rows->count && status == DC_OK; i++) {
        candidate c = {.row = i};
        status = dc_rowspace_reduce(&rows->items[i], basis);
        if (status == DC_OK)
            status = best_in_row(&c, &rows->items[i], basis);
        if (status != DC_OK || c.position < 0)
            continue;
        if (!c.measures[IS_FUNCTION]) {
            status = take(&taken[i], basis, &rows->items[i], &c);
            changed = true;
        } else if (is_better(&c, &best)) {
            best = c;
        }
    }
    *finished = best.position < 0;
    if (status == DC_OK && !*finished && !changed)
        status = take(&taken[best.row], basis, &rows->items[best.row], &best);
    return status;
}

dc_status dc_rowspace_absorb(dc_rowspace *basis, dc_rows *rows, bool *taken)
{
    bool *flags = dc_new(bool, rows->count);
    dc_status status = DC_OK;
    for (bool finished = false; !finished && status == DC_OK;)
        status = sweep(&finished, basis, rows, flags);
    for (slong i = 0; taken != NULL && i < rows->count; i++)
        taken[i] = flags[i];
    flint_free(flags);
    return status;
}

dc_truth dc_rows_have_pole(const dc_rows *rows, slong first, slong last, const dc_place *place,
                           const dc_field *field)
{
    dc_truth found = DC_NO;
    for (slong i = 0; i < rows->count; i++) {
        const dc_row *row = &rows->items[i];
        for (slong k = dc_row_seek(row, first); k < row->count && row->cells[k].column < last;
             k++) {
            dc_truth pole = dc_scalar_has_pole(&row->cells[k].value, place, field);
            if (pole == DC_YES)
                return DC_YES;
            if (pole == DC_UNKNOWN)
                found = DC_UNKNOWN;
        }
    }
    return found;
}
