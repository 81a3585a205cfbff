#include "pencil/subspaces.h"

#include "base/memory.h"
#include "linalg/lattice.h"

/* Each space holds a number of leading columns of each block. */
static slong leading_columns(const dc_block *b, dc_space space)
{
    bool right = b->kind == DC_RIGHT_BLOCK, finite = b->kind == DC_FINITE_BLOCK;
    slong some = FLINT_MIN(space.k, b->columns);
    switch (space.kind) {
    case DC_SPACE_V:
        return right || finite ? b->columns : b->columns - some;
    case DC_SPACE_W:
        return right || b->kind == DC_INFINITE_BLOCK ? some : 0;
    case DC_SPACE_RIGHT:
        return right ? some : 0;
    case DC_SPACE_FINITE:
        return finite ? b->columns : 0;
    default:
        return b->factor == space.factor ? FLINT_MIN(space.k, b->size) * b->columns / b->size : 0;
    }
}

slong dc_space_columns(slong *columns, const dc_form *form, dc_space space)
{
    slong count = 0;
    for (slong i = 0; i < form->blocks.count; i++) {
        const dc_block *b = &form->blocks.items[i];
        slong leading = leading_columns(b, space);
        for (slong j = 0; columns != NULL && j < leading; j++)
            columns[count + j] = b->column + j;
        count += leading;
    }
    return count;
}

/* E annihilates the first column of a right or infinite block, and A the last of a right one. */
slong dc_space_image_rank(const dc_form *form, dc_space space)
{
    slong rank = 0;
    for (slong i = 0; i < form->blocks.count; i++) {
        const dc_block *b = &form->blocks.items[i];
        slong leading = leading_columns(b, space);
        bool right = b->kind == DC_RIGHT_BLOCK;
        if (space.kind == DC_SPACE_V)
            rank += leading - (leading > 0 && (right || b->kind == DC_INFINITE_BLOCK));
        else
            rank += leading - (right && leading == b->columns);
    }
    return rank;
}

slong dc_space_limit(const dc_form *form, dc_space space)
{
    for (space.k = 0;; space.k++) {
        dc_space next = {space.kind, space.k + 1, space.factor};
        if (dc_space_columns(NULL, form, space) == dc_space_columns(NULL, form, next))
            return space.k;
    }
}

static void init_span(fmpq_mat_t span, const dc_form *form, dc_space space)
{
    slong n = fmpq_mat_nrows(form->q), *columns = dc_new(slong, n);
    slong count = dc_space_columns(columns, form, space);
    fmpq_mat_init(span, n, count);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < count; j++)
            fmpq_set(fmpq_mat_entry(span, i, j), fmpq_mat_entry(form->q, i, columns[j]));
    flint_free(columns);
}

void dc_space_basis(fmpq_mat_t basis, const dc_form *form, dc_space space)
{
    init_span(basis, form, space);
    slong n = fmpq_mat_nrows(basis), count = fmpq_mat_ncols(basis);
    if (count == 0)
        return;
    fmpq_mat_t rows;
    fmpz *integers = _fmpz_vec_init(n);
    fmpq_mat_init(rows, count, n);
    fmpq_mat_transpose(rows, basis);
    fmpq_mat_rref(rows, rows);
    for (slong j = 0; j < count; j++) {
        dc_make_primitive(integers, fmpq_mat_entry(rows, j, 0), n);
        for (slong i = 0; i < n; i++)
            fmpq_set_fmpz(fmpq_mat_entry(basis, i, j), integers + i);
    }
    fmpq_mat_clear(rows);
    _fmpz_vec_clear(integers, n);
}

/* E B has full column rank, and E B T = A B. */
void dc_finite_map(fmpq_mat_t m, const dc_form *form)
{
    slong rows = fmpq_mat_nrows(form->e), size = form->structure.finite_size;
    fmpq_mat_t basis, by_e, by_a;
    dc_space_basis(basis, form, (dc_space){.kind = DC_SPACE_FINITE});
    fmpq_mat_init(m, size, size);
    fmpq_mat_init(by_e, rows, size);
    fmpq_mat_init(by_a, rows, size);
    fmpq_mat_mul(by_e, form->given_e, basis);
    fmpq_mat_mul(by_a, form->given_a, basis);
    fmpq_mat_can_solve_fraction_free(m, by_e, by_a);
    fmpq_mat_clear(basis);
    fmpq_mat_clear(by_e);
    fmpq_mat_clear(by_a);
}
