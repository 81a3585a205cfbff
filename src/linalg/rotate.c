#include "linalg/rotate.h"

#include "expr/evaluate.h"

enum {
    LARGEST_PIVOT = 400,   /* words; the zeros of a larger entry are not sought */
    SEARCH_EFFORT = 30000, /* steps of a search for zeros, times the words of the function */
    SEARCH_COST = 50000,   /* the work of one unit of that */
    PRECISION = 256
};

/* [a I] under row operations. The rows before `rank` are finished. */
typedef struct {
    dc_algebra *k;
    dc_mat *m;
    slong side, rank;
} elimination;

/* Whether 0 lies in the span and all the entries seem to vanish there. That is where t, sin(t) and
   exp(t) - 1 meet, and their combinations have zeros of high order that are slow to be found. */
static bool vanish_at_origin(const dc_algebra *k, const dc_scalar *x, slong count)
{
    arb_t origin, value;
    arb_init(origin);
    arb_init(value);
    dc_expr_evaluate(value, k->span.start, NULL, PRECISION);
    bool vanish = !arb_is_positive(value);
    if (k->span.end != NULL) {
        dc_expr_evaluate(value, k->span.end, NULL, PRECISION);
        vanish = vanish && !arb_is_negative(value);
    }
    for (slong i = 0; vanish && i < count; i++) {
        dc_expr_evaluate(value, dc_scalar_expr(&x[i], k->field), origin, PRECISION);
        vanish = arb_contains_zero(value);
    }
    arb_clear(origin);
    arb_clear(value);
    return vanish;
}

typedef struct {
    dc_algebra *k;
    slong size, effort;
} search;

static bool may_go_on(void *data, const char *task, double fraction)
{
    (void)task;
    (void)fraction;
    search *s = data;
    s->effort -= s->size;
    return dc_algebra_spend(s->k, SEARCH_COST * s->size) && s->effort > 0;
}

bool dc_places_find_briefly(dc_places *places, dc_algebra *k, const dc_divisor *divisor)
{
    search s = {k, 1, SEARCH_EFFORT};
    for (slong i = 0; i < divisor->count; i++)
        s.size = FLINT_MAX(s.size, dc_scalar_size(&divisor->primes[i], k->field));
    dc_context *brief = dc_context_new();
    dc_context_set_monitor(brief, may_go_on, &s);
    dc_status status = dc_places_find(places, divisor, k->field, k->span, brief);
    dc_context_free(brief);
    return status == DC_OK;
}

static bool has_no_zero(dc_algebra *k, const dc_scalar *x)
{
    slong size = dc_scalar_size(x, k->field);
    if (size > LARGEST_PIVOT || !dc_algebra_spend(k, SEARCH_COST * size) ||
        vanish_at_origin(k, x, 1))
        return false;
    dc_divisor zeros = {0};
    dc_places places = {0};
    dc_divisor_add_zeros(&zeros, x, k->field);
    bool none = dc_places_find_briefly(&places, k, &zeros) && places.count == 0;
    dc_places_clear(&places, k->field);
    dc_divisor_clear(&zeros, k->field);
    return none;
}

/* The unfinished rows of a, transposed, with each column freed of its common factor. Every entry
   is a formal zero, or is proved not to be zero. */
static const dc_mat *remainder_of(elimination *run)
{
    dc_algebra *k = run->k;
    for (slong i = run->rank; i < run->m->rows; i++) {
        for (slong j = 0; j < run->side && k->status == DC_OK; j++) {
            dc_truth zero = dc_scalar_vanishes(dc_mat_get(run->m, i, j), k->field);
            if (zero == DC_YES)
                dc_scalar_set_si(dc_mat_entry(run->m, i, j), 0, k->field);
            else if (zero == DC_UNKNOWN)
                dc_algebra_fail(k, DC_UNDECIDED, "cannot decide whether a pivot is zero");
        }
    }
    const dc_mat *rest = dc_mat_block(k, run->m, run->rank, 0, run->m->rows - run->rank, run->side);
    return dc_mat_primitive(k, dc_mat_transpose(k, rest));
}

/* Orders entries: numbers first, then by size, then by position. */
static slong order_key(const dc_algebra *k, const dc_scalar *x, slong count, slong i)
{
    return (x[i].function == NULL ? 0 : dc_scalar_size(&x[i], k->field)) * count + i;
}

/* The non-zero entry that follows the given one, or -1, which also stands before all. */
static slong next_by_size(const dc_algebra *k, const dc_scalar *x, slong count, slong previous)
{
    slong best = -1, best_key = WORD_MAX;
    slong least = previous < 0 ? -1 : order_key(k, x, count, previous);
    for (slong i = 0; i < count; i++) {
        slong key = order_key(k, x, count, i);
        if (!dc_scalar_is_zero(&x[i]) && key > least && key < best_key) {
            best = i;
            best_key = key;
        }
    }
    return best;
}

/* Adds a multiple of one row to another. */
static void add_row(elimination *run, dc_mat *to, slong target, const dc_scalar *factor, slong row)
{
    for (slong j = 0; j < run->m->columns && run->k->status == DC_OK; j++)
        dc_algebra_addmul(run->k, dc_mat_entry(to, target, j), factor, dc_mat_get(run->m, row, j));
}

/* Clears a column, given from the first unfinished row on, with one of its entries. */
static void eliminate(elimination *run, const dc_scalar *column, slong pivot)
{
    const dc_field *field = run->k->field;
    dc_scalar factor;
    dc_scalar_init(&factor);
    for (slong i = 0; i < run->m->rows - run->rank; i++) {
        if (i == pivot || dc_scalar_is_zero(&column[i]))
            continue;
        dc_scalar_div(&factor, &column[i], &column[pivot], field);
        dc_scalar_neg(&factor, &factor, field);
        add_row(run, run->m, run->rank + i, &factor, run->rank + pivot);
    }
    dc_scalar_clear(&factor, field);
    for (slong i = run->rank + pivot; i > run->rank; i--) {
        for (slong j = 0; j < run->m->columns; j++) {
            dc_scalar moved = *dc_mat_get(run->m, i, j);
            *dc_mat_entry(run->m, i, j) = *dc_mat_get(run->m, i - 1, j);
            *dc_mat_entry(run->m, i - 1, j) = moved;
        }
    }
    run->rank++;
}

/* Clears the second of two entries with [a b; -b a], where a : b is their ratio in lowest terms.
   The determinant a^2 + b^2 vanishes only where both do. */
static void rotate(elimination *run, const dc_scalar *column, slong first, slong second)
{
    dc_algebra *k = run->k;
    dc_mat *pair = dc_mat_zero(k, 1, 2);
    k->rotated = true;
    if (k->status != DC_OK)
        return;
    dc_scalar_set(&pair->entries[0], &column[first], k->field);
    dc_scalar_set(&pair->entries[1], &column[second], k->field);
    pair = dc_mat_primitive(k, pair);
    dc_mat *upper = dc_mat_zero(k, 1, run->m->columns), *lower = dc_mat_zero(k, 1, run->m->columns);
    if (k->status != DC_OK)
        return;
    dc_scalar *a = &pair->entries[0], *b = &pair->entries[1];
    add_row(run, upper, 0, a, run->rank + first);
    add_row(run, upper, 0, b, run->rank + second);
    dc_scalar_neg(b, b, k->field);
    add_row(run, lower, 0, b, run->rank + first);
    add_row(run, lower, 0, a, run->rank + second);
    dc_mat_place(k, run->m, run->rank + first, 0, upper);
    dc_mat_place(k, run->m, run->rank + second, 0, lower);
}

static bool eliminate_safely(elimination *run, const dc_mat *rest)
{
    slong count = rest->rows * rest->columns, cell = -1;
    do
        cell = next_by_size(run->k, rest->entries, count, cell);
    while (cell >= 0 && rest->entries[cell].function != NULL && !run->k->any_pivot &&
           !has_no_zero(run->k, &rest->entries[cell]));
    if (cell >= 0)
        eliminate(run, dc_mat_get(rest, cell / rest->columns, 0), cell % rest->columns);
    return cell >= 0;
}

/* Rotates within the first column that this can clear without a pole. If there is none, the
   smallest entry is as good a pivot as any. */
static void rotate_first_column(elimination *run, const dc_mat *rest)
{
    for (slong j = 0; j < rest->rows; j++) {
        const dc_scalar *column = dc_mat_get(rest, j, 0);
        slong first = next_by_size(run->k, column, rest->columns, -1);
        slong second = next_by_size(run->k, column, rest->columns, first);
        if (second >= 0 && !vanish_at_origin(run->k, column, rest->columns)) {
            rotate(run, column, first, second);
            return;
        }
    }
    slong cell = next_by_size(run->k, rest->entries, rest->rows * rest->columns, -1);
    eliminate(run, dc_mat_get(rest, cell / rest->columns, 0), cell % rest->columns);
}

dc_mat *dc_compress_by_pivots(dc_algebra *k, slong *rank, const dc_mat *a, bool may_rotate)
{
    elimination run = {k, dc_mat_beside(k, a, dc_mat_identity(k, a->rows)), a->columns, 0};
    while (k->status == DC_OK) {
        const dc_mat *rest = remainder_of(&run);
        if (k->status != DC_OK ||
            next_by_size(k, rest->entries, rest->rows * rest->columns, -1) < 0)
            break;
        if (eliminate_safely(&run, rest))
            continue;
        if (!may_rotate)
            return NULL;
        rotate_first_column(&run, rest);
    }
    *rank = run.rank;
    return dc_mat_columns(k, run.m, run.side, a->rows);
}
