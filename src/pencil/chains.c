#include "pencil/chains.h"

#include "base/memory.h"
#include "linalg/product.h"

void dc_chains_clear(dc_chains *chains)
{
    flint_free(chains->items);
    dc_sparse_clear(&chains->vectors);
    *chains = (dc_chains){0};
}

static bool chain_holds(const dc_chain *chain, const dc_sparse *by_e, const dc_sparse *by_a)
{
    slong last = chain->first + chain->length - 1;
    for (slong k = chain->first; k < last; k++)
        if (!dc_sparse_rows_equal(&by_e->row[k + 1], &by_a->row[k]))
            return false;
    return by_e->row[chain->first].count == 0 && (!chain->closed || by_a->row[last].count == 0);
}

bool dc_chains_hold(dc_sparse *tips, const dc_chains *chains, const dc_sparse *e,
                    const dc_sparse *a)
{
    dc_sparse by_e, by_a;
    dc_sparse_init_product(&by_e, &chains->vectors, e);
    dc_sparse_init_product(&by_a, &chains->vectors, a);
    bool hold = true;
    for (slong i = 0; hold && i < chains->count; i++)
        hold = chain_holds(&chains->items[i], &by_e, &by_a);
    if (hold)
        dc_sparse_init(tips, chains->count, a->columns);
    for (slong i = 0; hold && i < chains->count; i++) {
        dc_sparse_row *tip = &by_a.row[chains->items[i].first + chains->items[i].length - 1];
        tips->row[i] = *tip;
        *tip = (dc_sparse_row){0};
    }
    dc_sparse_clear(&by_e);
    dc_sparse_clear(&by_a);
    return hold;
}

bool dc_chains_orthogonal(const dc_chains *chains, const dc_sparse *tips)
{
    dc_sparse open = {0, tips->columns, dc_new(dc_sparse_row, chains->vectors.rows)};
    for (slong i = 0; i < chains->count; i++)
        for (slong k = 0; !chains->items[i].closed && k < chains->items[i].length; k++)
            open.row[open.rows++] = chains->vectors.row[chains->items[i].first + k];
    dc_sparse columns, product;
    dc_sparse_init_transpose(&columns, tips);
    dc_sparse_init_product(&product, &open, &columns);
    bool orthogonal = true;
    for (slong i = 0; i < product.rows; i++)
        orthogonal = orthogonal && product.row[i].count == 0;
    flint_free(open.row);
    dc_sparse_clear(&columns);
    dc_sparse_clear(&product);
    return orthogonal;
}
