#include "support/plant.h"

#include "base/memory.h"

/* A number below the bound, the same with every release of FLINT (Knuth's 64-bit generator). */
static slong draw(ulong *state, slong bound)
{
    *state = *state * UWORD(6364136223846793005) + UWORD(1442695040888963407);
    return (slong)((*state >> 33) % (ulong)bound);
}

static void insert_size(dc_sizes *sizes, slong size)
{
    slong *at = dc_append(sizes->items, sizes->count);
    for (; at > sizes->items && at[-1] < size; at--)
        at[0] = at[-1];
    *at = size;
}

static void write_block(fmpq_mat_t e, fmpq_mat_t a, slong row, slong column, plant_block block)
{
    fmpq_mat_struct *identity = block.kind == PLANT_INFINITE ? a : e;
    fmpq_mat_struct *other = block.kind == PLANT_INFINITE ? e : a;
    for (slong i = row, j = column; i < row + block.size; i++, j++) {
        fmpq_one(fmpq_mat_entry(identity, i, j));
        if (block.kind == PLANT_FINITE)
            fmpq_set_si(fmpq_mat_entry(other, i, j), block.eigenvalue, 1);
        if (block.kind == PLANT_LEFT)
            fmpq_one(fmpq_mat_entry(other, i + 1, j));
        else if (block.kind == PLANT_RIGHT || i + 1 < row + block.size)
            fmpq_one(fmpq_mat_entry(other, i, j + 1));
    }
}

/* Adds rows to each other, scales them, and transposes. */
static void mix(fmpq_mat_t pair[2], ulong *state, plant_options options)
{
    slong rows = fmpq_mat_nrows(pair[0]), columns = fmpq_mat_ncols(pair[0]);
    fmpq_t factor;
    fmpq_init(factor);
    for (slong step = 0; rows > 1 && step < 4 * rows; step++) {
        slong i = draw(state, rows), source = (i + 1 + draw(state, rows - 1)) % rows;
        fmpq_set_si(factor, 2 * draw(state, 2) - 1, 1);
        for (slong k = 0; k < 2 * columns; k++)
            fmpq_addmul(fmpq_mat_entry(pair[k % 2], i, k / 2), factor,
                        fmpq_mat_entry(pair[k % 2], source, k / 2));
    }
    fmpq_mat_t transposes[2];
    fmpq_mat_init(transposes[0], columns, rows);
    fmpq_mat_init(transposes[1], columns, rows);
    for (slong i = 0; i < rows; i++) {
        fmpq_set_si(factor, 1, options.fractions ? (ulong)draw(state, 9) + 1 : 1);
        fmpq_mul_2exp(factor, factor, (ulong)draw(state, options.scale_bits + 1));
        for (slong k = 0; k < 2 * columns; k++)
            fmpq_mul(fmpq_mat_entry(transposes[k % 2], k / 2, i), factor,
                     fmpq_mat_entry(pair[k % 2], i, k / 2));
    }
    for (slong k = 0; k < 2; k++) {
        fmpq_mat_swap(pair[k], transposes[k]);
        fmpq_mat_clear(transposes[k]);
    }
    fmpq_clear(factor);
}

static void record_structure(planted *pencil, const plant_block *blocks, slong count)
{
    dc_structure *structure = &pencil->structure;
    *structure = (dc_structure){0};
    dc_sizes *lists[] = {NULL, &structure->infinite, &structure->right, &structure->left};
    for (slong k = 0; k < count; k++)
        if (blocks[k].kind == PLANT_FINITE)
            structure->finite_size += blocks[k].size;
        else
            insert_size(lists[blocks[k].kind], blocks[k].size);
    fmpq_mat_t identity;
    fmpq_mat_init(identity, structure->finite_size, structure->finite_size);
    fmpq_mat_init(pencil->finite, structure->finite_size, structure->finite_size);
    for (slong k = 0, at = 0; k < count; k++)
        if (blocks[k].kind == PLANT_FINITE) {
            write_block(identity, pencil->finite, at, at, blocks[k]);
            at += blocks[k].size;
        }
    fmpq_mat_clear(identity);
}

void plant_blocks(planted *pencil, const plant_block *blocks, slong count, plant_options options)
{
    record_structure(pencil, blocks, count);
    slong rank = 0;
    for (slong k = 0; k < count; k++)
        rank += blocks[k].size;
    fmpq_mat_t pair[2];
    for (slong k = 0; k < 2; k++)
        fmpq_mat_init(pair[k], rank + pencil->structure.left.count,
                      rank + pencil->structure.right.count);
    for (slong k = 0, row = 0, column = 0; k < count; k++) {
        write_block(pair[0], pair[1], row, column, blocks[k]);
        row += blocks[k].size + (blocks[k].kind == PLANT_LEFT);
        column += blocks[k].size + (blocks[k].kind == PLANT_RIGHT);
    }
    ulong state = ~options.seed;
    mix(pair, &state, options);
    mix(pair, &state, options);
    sparse_from_dense(&pencil->e, pair[0]);
    sparse_from_dense(&pencil->a, pair[1]);
    fmpq_mat_clear(pair[0]);
    fmpq_mat_clear(pair[1]);
}

void plant_random(planted *pencil, slong size, plant_options options)
{
    static const plant_kind kinds[] = {PLANT_FINITE, PLANT_FINITE, PLANT_INFINITE, PLANT_RIGHT,
                                       PLANT_LEFT};
    plant_block *blocks = NULL;
    slong count = 0;
    ulong state = options.seed * UWORD(0x9e3779b97f4a7c15);
    for (slong rows = 0, columns = 0; FLINT_MAX(rows, columns) < size;) {
        plant_block *block = dc_append(blocks, count);
        block->kind = kinds[draw(&state, options.singular ? 5 : 3)];
        block->size = draw(&state, 5) + (block->kind < PLANT_RIGHT);
        block->eigenvalue = draw(&state, 19) - 9;
        block->eigenvalue *= WORD(1) << draw(&state, options.scale_bits + 1);
        rows += block->size + (block->kind == PLANT_LEFT);
        columns += block->size + (block->kind == PLANT_RIGHT);
    }
    plant_blocks(pencil, blocks, count, options);
    flint_free(blocks);
}

void planted_clear(planted *pencil)
{
    dc_sparse_clear(&pencil->e);
    dc_sparse_clear(&pencil->a);
    dc_structure_clear(&pencil->structure);
    fmpq_mat_clear(pencil->finite);
}

void sparse_from_dense(dc_sparse *a, const fmpq_mat_t dense)
{
    dc_sparse_init(a, fmpq_mat_nrows(dense), fmpq_mat_ncols(dense));
    for (slong i = 0; i < a->rows; i++)
        for (slong j = 0; j < a->columns; j++)
            dc_sparse_append(a, i, j, fmpq_mat_entry(dense, i, j));
}
