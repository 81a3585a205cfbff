#include "base/memory.h"
#include "expr/expr.h"

/* Open addressing: a slot holds a position + 1, or 0. */
static slong *find_slot(const dc_nodes *nodes, const dc_expr *node)
{
    for (ulong i = (ulong)node->id * UWORD(0x9E3779B97F4A7C15) >> 32;; i++) {
        slong *slot = &nodes->slots[i & (nodes->slot_count - 1)];
        if (*slot == 0 || nodes->items[*slot - 1] == node)
            return slot;
    }
}

slong dc_nodes_find(const dc_nodes *nodes, const dc_expr *node)
{
    return nodes->count == 0 ? -1 : *find_slot(nodes, node) - 1;
}

slong dc_nodes_add(dc_nodes *nodes, const dc_expr *node)
{
    if (2 * nodes->count >= nodes->slot_count) {
        flint_free(nodes->slots);
        nodes->slot_count = FLINT_MAX(2 * nodes->slot_count, 16);
        nodes->slots = dc_new(slong, nodes->slot_count);
        for (slong i = 0; i < nodes->count; i++)
            *find_slot(nodes, nodes->items[i]) = i + 1;
    }
    slong *slot = find_slot(nodes, node);
    if (*slot == 0) {
        *dc_append(nodes->items, nodes->count) = node;
        *slot = nodes->count;
    }
    return *slot - 1;
}

slong dc_nodes_collect(dc_nodes *nodes, const dc_expr *e)
{
    slong position = dc_nodes_find(nodes, e);
    if (position >= 0)
        return position;
    for (slong i = 0; i < e->count; i++)
        dc_nodes_collect(nodes, e->operands[i].expr);
    return dc_nodes_add(nodes, e);
}

bool dc_nodes_may_branch(const dc_nodes *nodes)
{
    dc_nodes parts = {0};
    for (slong i = 0; i < nodes->count; i++)
        dc_nodes_collect(&parts, nodes->items[i]);
    bool found = false;
    for (slong i = 0; i < parts.count && !found; i++) {
        const dc_expr *e = parts.items[i];
        found = e->kind == DC_EXPR_CALL && e->depends & DC_ON_TIME &&
                (e->function == DC_ROOT || e->function == DC_LOG);
    }
    dc_nodes_clear(&parts);
    return found;
}

void dc_nodes_clear(dc_nodes *nodes)
{
    flint_free(nodes->items);
    flint_free(nodes->slots);
    *nodes = (dc_nodes){0};
}
