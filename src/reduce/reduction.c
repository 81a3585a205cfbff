/* The paper replaces the redundant differential rows in each pass. Keeping them, and adding the
   derivatives of the new constraints instead, spans the same rows and finds the same hidden
   constraints Z1 M12 + Z2 M22', but touches each constraint only once. */
#include "reduce/reduction.h"

#include "base/memory.h"
#include "linalg/batch.h"
#include "reduce/shortcut.h"

typedef struct {
    const dc_system *system;
    dc_elimination run;
    dc_rowspace leading;   /* the equations and the constraints' derivatives, by their part in x' */
    dc_rowspace algebraic; /* the constraints, by their part in x */
    dc_rows pending;       /* rows whose part in x' has cancelled */
    dc_scalar contents;    /* the product of all that constraints were divided by */
    bool dense;            /* the two bases are those of dc_batch_absorb */
} procedure;

static dc_status absorb(procedure *p, dc_rowspace *basis, dc_rows *rows, bool *taken)
{
    return p->dense ? dc_batch_absorb(basis, rows, taken, basis == &p->algebraic)
                    : dc_rowspace_absorb(basis, rows, taken);
}

/* Replaces a new constraint by its row in the dense basis. Unless the earlier constraints are
   cleared from it, its degree grows by theirs in each pass. */
static void shorten(dc_row *constraint, slong index, procedure *p)
{
    dc_row_clear(constraint, p->run.field);
    *constraint = dc_row_copy(&p->algebraic.rows.items[index], p->run.field);
    dc_system_make_primitive(constraint, dc_forcing_column(p->system), &p->contents, p->system);
}

/* Step 1, and Steps 2 to 4 of the pass before: the rows whose part in x' depends on the earlier
   ones become algebraic. Empties rows. */
static dc_status find_hidden_redundancy(procedure *p, dc_rows *rows)
{
    bool *taken = dc_new(bool, rows->count);
    dc_status status = absorb(p, &p->leading, rows, taken);
    for (slong i = 0; i < rows->count; i++)
        if (!taken[i])
            dc_rows_push(&p->pending, &rows->items[i]);
    flint_free(taken);
    dc_rows_clear(rows, p->run.field);
    return status;
}

/* Step 1: each pending row is a new constraint, or comes to a condition on f. Appends the new
   constraints' derivatives. */
static dc_status sort_pending(dc_rows *derivatives, dc_reduction *reduction, procedure *p)
{
    const dc_system *system = p->system;
    dc_rows copies = {0};
    for (slong i = 0; i < p->pending.count; i++) {
        /* At a place, dividing by a common factor would hide that the rank drops. */
        if (p->run.place == NULL)
            dc_system_make_primitive(&p->pending.items[i], dc_forcing_column(system), &p->contents,
                                     system);
        dc_row copy = dc_row_copy(&p->pending.items[i], system->field);
        dc_rows_push(&copies, &copy);
    }
    bool *taken = dc_new(bool, copies.count);
    dc_status status = absorb(p, &p->algebraic, &copies, taken);
    for (slong i = 0; i < copies.count && status == DC_OK; i++) {
        if (taken[i]) {
            if (p->dense)
                shorten(&p->pending.items[i], reduction->constraints.count, p);
            dc_row derivative = dc_system_derivative(&p->pending.items[i], system);
            dc_rows_push(derivatives, &derivative);
            dc_rows_push(&reduction->constraints, &p->pending.items[i]);
        } else {
            dc_system_make_primitive(&copies.items[i], WORD_MAX, NULL, system);
            dc_rows_push(&reduction->conditions, &copies.items[i]);
        }
    }
    flint_free(taken);
    dc_rows_clear(&copies, system->field);
    dc_rows_clear(&p->pending, system->field);
    return status;
}

static void note_minors(dc_reduction *reduction, procedure *p)
{
    const dc_scalar *minors[] = {&p->leading.minor, &p->algebraic.minor, &p->contents};
    for (slong k = 0; p->run.place == NULL && k < DC_COUNT(minors); k++) {
        dc_divisor_add_zeros(&reduction->minors, minors[k], p->run.field);
        dc_divisor_add_poles(&reduction->minors, minors[k], p->run.field);
    }
}

static bool is_degenerate(const procedure *p)
{
    return p->leading.degenerate || p->algebraic.degenerate;
}

static dc_status run_passes(dc_reduction *reduction, procedure *p, dc_rows *rows)
{
    dc_status status = find_hidden_redundancy(p, rows);
    dc_pass pass = {.r = p->leading.rows.count};
    do {
        note_minors(reduction, p);
        if (status == DC_OK)
            status = sort_pending(rows, reduction, p);
        if (status == DC_OK)
            status = find_hidden_redundancy(p, rows);
        pass = (dc_pass){pass.r - pass.s, reduction->constraints.count, p->pending.count,
                         reduction->conditions.count};
        *dc_append(reduction->passes, reduction->pass_count) = pass;
    } while (status == DC_OK && pass.s > 0 && !is_degenerate(p));
    note_minors(reduction, p);
    return status;
}

static dc_status reduce(dc_reduction *reduction, bool *degenerate, const dc_system *system,
                        dc_elimination run, bool with_f)
{
    slong n = system->n;
    procedure p = {.system = system, .run = run};
    p.dense = run.place == NULL && dc_system_is_dense(system);
    dc_rowspace_init(&p.leading, &p.run, 0, n);
    dc_rowspace_init(&p.algebraic, &p.run, n, 2 * n);
    dc_scalar_init(&p.contents);
    dc_scalar_set_si(&p.contents, 1, run.field);

    dc_rows rows = {0};
    for (slong i = 0; i < system->m; i++) {
        dc_row row = dc_row_copy(&system->equations.items[i], run.field);
        while (!with_f && dc_row_seek(&row, 2 * n) < row.count)
            dc_row_remove(&row, row.count - 1, run.field);
        dc_rows_push(&rows, &row);
    }
    *reduction = (dc_reduction){.is_free = dc_new(bool, n)};
    dc_status status = run_passes(reduction, &p, &rows);
    for (slong j = 0; j < n; j++)
        reduction->is_free[j] = p.leading.row_of[j] < 0;
    *degenerate = is_degenerate(&p);

    dc_rows_clear(&rows, run.field);
    dc_rows_clear(&p.pending, run.field);
    dc_rowspace_clear(&p.leading);
    dc_rowspace_clear(&p.algebraic);
    dc_scalar_clear(&p.contents, run.field);
    return status;
}

dc_status dc_reduction_init(dc_reduction *reduction, const dc_system *system, dc_context *context)
{
    bool degenerate = false;
    return reduce(reduction, &degenerate, system,
                  (dc_elimination){system->field, NULL, system->budget, context}, true);
}

dc_status dc_reduction_init_at(dc_reduction *reduction, bool *changes, const dc_system *system,
                               const dc_place *place, dc_context *context)
{
    return reduce(reduction, changes, system,
                  (dc_elimination){system->field, place, WORD_MAX, context}, true);
}

void dc_reduction_clear(dc_reduction *reduction, const dc_system *system)
{
    dc_rows_clear(&reduction->constraints, system->field);
    dc_rows_clear(&reduction->conditions, system->field);
    dc_divisor_clear(&reduction->minors, system->field);
    flint_free(reduction->passes);
    flint_free(reduction->is_free);
    *reduction = (dc_reduction){0};
}

dc_status dc_rank_changes(bool *changes, const dc_system *system, const dc_place *place,
                          dc_context *context)
{
    /* The ranks do not depend on f. */
    dc_reduction local;
    dc_status status = reduce(&local, changes, system,
                              (dc_elimination){system->field, place, WORD_MAX, context}, false);
    dc_reduction_clear(&local, system);
    return *changes ? DC_OK : status;
}
