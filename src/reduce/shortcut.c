#include "reduce/shortcut.h"

#include "base/memory.h"
#include "linalg/batch.h"
#include "linalg/jets.h"
#include "linalg/modular.h"

enum {
    LEAST_FUNCTIONS = 64, /* coefficients that depend on t, in a dense system */
    LEAST_NUMBERS = 2000, /* non-zero coefficients, if all are numbers */
    SPARSEST = 8,         /* at least one in so many coefficients is non-zero */
    CHART_TERMS = 24      /* of the series from which a local chart's states are chosen */
};

bool dc_system_is_dense(const dc_system *system)
{
    slong cells = 0, functions = 0;
    for (slong i = 0; i < system->equations.count; i++) {
        const dc_row *row = &system->equations.items[i];
        cells += dc_row_seek(row, dc_forcing_column(system));
        for (slong k = 0; k < row->count; k++)
            functions += row->cells[k].value.function != NULL;
    }
    return system->budget == WORD_MAX && (functions >= LEAST_FUNCTIONS || cells >= LEAST_NUMBERS) &&
           SPARSEST * cells >= 2 * system->m * system->n && dc_field_is_rational(system->field);
}

static bool find_site(dc_site *site, const dc_place *place, slong length, const dc_field *field)
{
    fmpz_poly_t prime;
    fmpz_poly_init(prime);
    dc_scalar_numerator(prime, &place->prime, 0, field);
    bool found = dc_site_at_root(site, prime, length);
    fmpz_poly_clear(prime);
    return found;
}

/* Replaces a constraint c x by its derivative c x' + c' x. */
static void differentiate(dc_jet *row, slong n, nmod_t mod)
{
    row->known--;
    for (slong order = 0; order < row->known; order++) {
        ulong *terms = row->terms + 2 * n * order;
        _nmod_vec_set(terms, terms + n, n);
        _nmod_vec_scalar_mul_nmod(terms + n, terms + 3 * n, n, (ulong)order + 1, mod);
    }
}

/* Offers the rows to a space, and keeps only those that it takes, or only the others, which
   are then reduced by all of it. */
static void sift(dc_jet *rows, slong *count, dc_jetspace *space, bool keep_taken)
{
    slong kept = 0;
    for (slong i = 0; i < *count; i++) {
        if (dc_jetspace_take(space, &rows[i], -1) == keep_taken)
            rows[kept++] = rows[i];
        else
            flint_free(rows[i].terms);
    }
    *count = kept;
    for (slong i = 0; i < kept && !keep_taken; i++)
        dc_jetspace_reduce(&rows[i], space);
}

/* The procedure is run on series at a root of the prime modulo p. It is the image of a run over the
   fractions that are finite there. If each step finds as many units for pivots as the generic rank,
   then that run clears the blocks of all other rows, and its pivots are units at the place. */
bool dc_ranks_persist(const dc_system *system, const dc_reduction *reduction, const dc_place *place)
{
    dc_site site;
    if (!find_site(&site, place, reduction->pass_count + 1, system->field))
        return false;
    slong n = system->n, count = system->m;
    dc_jetspace leading, algebraic;
    dc_jetspace_init(&leading, site, 2 * n, 0, n);
    dc_jetspace_init(&algebraic, site, 2 * n, n, 2 * n);
    fmpz_poly_mat_t equations;
    dc_polymat_init_rows(equations, &system->equations, 1, 2 * n, system->field);
    dc_jet *rows = dc_new(dc_jet, count);
    for (slong i = 0; i < count; i++)
        rows[i] = dc_jet_of(equations, i, 0, &leading);

    sift(rows, &count, &leading, false);
    bool persist = leading.count == reduction->passes[0].r;
    for (slong k = 0; k < reduction->pass_count && persist; k++) {
        sift(rows, &count, &algebraic, true);
        for (slong i = 0; i < count; i++)
            differentiate(&rows[i], n, site.mod);
        sift(rows, &count, &leading, false);
        persist = algebraic.count == reduction->passes[k].a && count == reduction->passes[k].s;
    }
    for (slong i = 0; i < count; i++)
        flint_free(rows[i].terms);
    flint_free(rows);
    fmpz_poly_mat_clear(equations);
    dc_jetspace_clear(&leading);
    dc_jetspace_clear(&algebraic);
    return persist;
}

/* Takes the a constraints, and then d equations whose parts in x' are independent of them, if
   possible at the site itself. Sets those equations; false if the rows do not come to a + d. */
static bool choose_pivots(slong *equations, dc_jetspace *space, const fmpz_poly_mat_t all, slong a,
                          slong d)
{
    dc_jet *rows = dc_new(dc_jet, all->r);
    bool *taken = dc_new(bool, all->r), found = true;
    for (slong i = 0; i < all->r; i++)
        rows[i] = dc_jet_of(all, i, i < a ? space->width : 0, space);
    for (slong i = 0; i < a && found; i++)
        found = dc_jetspace_take_divided(space, &rows[i]);
    space->preferred = NULL;
    for (int divide = 0; divide <= 1 && found; divide++)
        for (slong i = a; i < all->r && space->count < a + d; i++) {
            if (taken[i])
                continue;
            taken[i] = divide ? dc_jetspace_take_divided(space, &rows[i])
                              : dc_jetspace_take(space, &rows[i], -1);
            if (taken[i])
                equations[space->count - 1 - a] = i - a;
        }
    for (slong i = 0; i < all->r; i++)
        flint_free(rows[i].terms);
    flint_free(rows);
    flint_free(taken);
    return found && space->count == a + d;
}

static slong size_of(const dc_rows *rows, const dc_field *field)
{
    slong size = 0;
    for (slong i = 0; i < rows->count; i++)
        for (slong k = 0; k < rows->items[i].count; k++)
            size += dc_scalar_size(&rows->items[i].cells[k].value, field);
    return size;
}

/* The differential rows are the combinations of the constraints, their derivatives and the kept
   equations that hold neither a determined unknown nor its derivative. The solved constraints
   serve for that, unless they are far longer than the given ones. */
static dc_status solve_chart(dc_rowspace *algebraic, dc_rowspace *differential,
                             const slong *equations, const dc_jetspace *space,
                             const dc_system *system, const dc_rows *constraints)
{
    slong n = system->n, a = constraints->count, d = space->count - a;
    slong *pivots = dc_new(slong, 2 * a + d);
    for (slong i = 0; i < 2 * a + d; i++)
        pivots[i] = i < a ? n + space->pivots[i] : space->pivots[i - a];
    fmpz_poly_mat_t stack;
    dc_polymat_init_rows(stack, constraints, 1, 2 * n, system->field);
    dc_status status = dc_batch_solve(algebraic, stack, pivots, a);

    if (status == DC_OK &&
        size_of(&algebraic->rows, system->field) < 2 * size_of(constraints, system->field)) {
        constraints = &algebraic->rows;
        fmpz_poly_mat_clear(stack);
        dc_polymat_init_rows(stack, constraints, 1, 2 * n, system->field);
    }
    dc_rows derivatives = {0}, kept = {dc_new(dc_row, d), d};
    for (slong i = 0; i < a; i++) {
        dc_row cleared = dc_polymat_row(stack, i, NULL, system->field);
        dc_row derivative = dc_system_derivative(&cleared, system);
        dc_rows_push(&derivatives, &derivative);
        dc_row_clear(&cleared, system->field);
    }
    for (slong i = 0; i < d; i++)
        kept.items[i] = system->equations.items[equations[i]];
    fmpz_poly_mat_clear(stack);
    dc_polymat_init_rows(stack, (dc_rows[]){*constraints, derivatives, kept}, 3, 2 * n,
                         system->field);
    if (status == DC_OK)
        status = dc_batch_solve(differential, stack, pivots, d);
    fmpz_poly_mat_clear(stack);
    dc_rows_clear(&derivatives, system->field);
    flint_free(kept.items);
    flint_free(pivots);
    return status;
}

dc_status dc_dense_chart(bool *found, dc_rowspace *algebraic, dc_rowspace *differential, bool *kept,
                         const dc_system *system, const dc_reduction *reduction)
{
    const dc_place *place = algebraic->run->place;
    dc_site site = dc_site_generic(dc_next_prime(0));
    *found = place == NULL || find_site(&site, place, CHART_TERMS, system->field);
    if (!*found)
        return DC_OK;
    slong n = system->n, d = dc_last_pass(reduction)->r;
    fmpz_poly_mat_t all;
    dc_polymat_init_rows(all, (dc_rows[]){reduction->constraints, system->equations}, 2, 2 * n,
                         system->field);
    dc_jetspace space;
    dc_jetspace_init(&space, site, n, 0, n);
    space.preferred = algebraic->preferred;
    slong *equations = dc_new(slong, d);
    *found = choose_pivots(equations, &space, all, reduction->constraints.count, d);
    fmpz_poly_mat_clear(all);

    dc_status status = DC_OK;
    if (*found)
        status = solve_chart(algebraic, differential, equations, &space, system,
                             &reduction->constraints);
    for (slong i = 0; i < d && *found; i++)
        kept[equations[i]] = true;
    dc_jetspace_clear(&space);
    flint_free(equations);
    return status;
}
