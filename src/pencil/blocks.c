#include "pencil/blocks.h"

#include "base/memory.h"

static void add_blocks(dc_blocks *blocks, dc_block_kind kind, const dc_sizes *sizes,
                       const dc_eigenfactor *factor)
{
    slong degree = kind == DC_FINITE_BLOCK ? fmpq_poly_degree(factor->factor) : 1;
    for (slong i = 0; i < sizes->count; i++) {
        dc_block *block = dc_append(blocks->items, blocks->count);
        *block = (dc_block){.kind = kind, .size = sizes->items[i], .factor = factor};
        block->rows = degree * block->size + (kind == DC_LEFT_BLOCK);
        block->columns = degree * block->size + (kind == DC_RIGHT_BLOCK);
        if (blocks->count > 1) {
            block->row = block[-1].row + block[-1].rows;
            block->column = block[-1].column + block[-1].columns;
        }
    }
}

dc_blocks dc_blocks_list(const dc_structure *structure, const dc_spectrum *spectrum)
{
    dc_blocks blocks = {0};
    add_blocks(&blocks, DC_RIGHT_BLOCK, &structure->right, NULL);
    add_blocks(&blocks, DC_LEFT_BLOCK, &structure->left, NULL);
    for (slong i = 0; i < spectrum->count; i++)
        add_blocks(&blocks, DC_FINITE_BLOCK, &spectrum->items[i].blocks, &spectrum->items[i]);
    add_blocks(&blocks, DC_INFINITE_BLOCK, &structure->infinite, NULL);
    return blocks;
}

/* Ones in the entries (i, i + offset). */
static void set_diagonal(fmpq_mat_t m, slong offset)
{
    for (slong i = FLINT_MAX(0, -offset); i < fmpq_mat_nrows(m); i++)
        if (i + offset < fmpq_mat_ncols(m))
            fmpq_one(fmpq_mat_entry(m, i, i + offset));
}

void dc_block_pair(fmpq_mat_t e, fmpq_mat_t a, const dc_block *block)
{
    static const slong offsets[][2] = {
        [DC_RIGHT_BLOCK] = {1, 0},
        [DC_LEFT_BLOCK] = {0, -1},
        [DC_FINITE_BLOCK] = {0, 1},
        [DC_INFINITE_BLOCK] = {1, 0},
    };
    fmpq_mat_init(e, block->rows, block->columns);
    fmpq_mat_init(a, block->rows, block->columns);
    set_diagonal(e, offsets[block->kind][0]);
    set_diagonal(a, offsets[block->kind][1]);
    if (block->kind != DC_FINITE_BLOCK)
        return;
    slong degree = fmpq_poly_degree(block->factor->factor);
    for (slong j = 0; j < block->columns; j++) {
        fmpq *entry = fmpq_mat_entry(a, j - j % degree + degree - 1, j);
        fmpq_poly_get_coeff_fmpq(entry, block->factor->factor, j % degree);
        fmpq_neg(entry, entry);
    }
}
