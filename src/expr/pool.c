#include "expr/pool.h"

#include "base/memory.h"

typedef struct {
    dc_expr *node;
    ulong hash;
    const dc_expr *derivative;
} record;

typedef struct {
    char *name;
    dc_dependence role;
} symbol_record;

struct dc_pool {
    record *records; /* by id */
    slong count;
    slong *slots; /* open addressing; id + 1, or 0 if empty */
    slong slot_count;
    symbol_record *symbols;
    slong symbol_count;
};

enum {
    FIRST_SLOTS = 64
};

dc_pool *dc_pool_new(void)
{
    dc_pool *pool = dc_new(dc_pool, 1);
    pool->slot_count = FIRST_SLOTS;
    pool->slots = dc_new(slong, FIRST_SLOTS);
    return pool;
}

static void node_free(dc_expr *node)
{
    fmpq_clear(&node->number);
    for (slong i = 0; i < node->count; i++)
        fmpq_clear(&node->operands[i].weight);
    flint_free(node);
}

void dc_pool_free(dc_pool *pool)
{
    if (pool == NULL)
        return;
    for (slong i = 0; i < pool->count; i++)
        node_free(pool->records[i].node);
    for (slong i = 0; i < pool->symbol_count; i++)
        dc_string_free(pool->symbols[i].name);
    flint_free(pool->records);
    flint_free(pool->slots);
    flint_free(pool->symbols);
    flint_free(pool);
}

slong dc_pool_declare(dc_pool *pool, const char *name, dc_dependence role)
{
    *dc_append(pool->symbols, pool->symbol_count) = (symbol_record){dc_string_copy(name), role};
    return pool->symbol_count - 1;
}

slong dc_pool_symbols(const dc_pool *pool)
{
    return pool->symbol_count;
}

const char *dc_symbol_name(const dc_pool *pool, slong symbol)
{
    return pool->symbols[symbol].name;
}

dc_dependence dc_symbol_role(const dc_pool *pool, slong symbol)
{
    return pool->symbols[symbol].role;
}

const dc_expr **dc_pool_derivative(dc_pool *pool, const dc_expr *e)
{
    return &pool->records[e->id].derivative;
}

dc_expr *dc_node_new(dc_expr_kind kind, slong count)
{
    dc_expr *node = dc_allocate(1, sizeof(dc_expr) + (size_t)count * sizeof(dc_operand));
    node->kind = kind;
    node->count = count;
    fmpq_init(&node->number);
    for (slong i = 0; i < count; i++) {
        fmpq_init(&node->operands[i].weight);
        fmpq_one(&node->operands[i].weight);
    }
    return node;
}

static ulong mix(ulong hash, ulong word)
{
    hash = (hash ^ word) * UWORD(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 29);
}

static ulong mix_integer(ulong hash, const fmpz *value)
{
    return mix(hash, COEFF_IS_MPZ(*value) ? fmpz_fdiv_ui(value, UWORD(0xFFFFFFFFFFFFFFC5))
                                          : (ulong)*value);
}

static ulong mix_rational(ulong hash, const fmpq *value)
{
    return mix_integer(mix_integer(hash, fmpq_numref(value)), fmpq_denref(value));
}

static ulong node_hash(const dc_expr *node)
{
    ulong hash = mix(mix(mix(mix(1, node->kind), node->function), node->symbol), node->order);
    hash = mix_rational(hash, &node->number);
    for (slong i = 0; i < node->count; i++)
        hash = mix_rational(mix(hash, node->operands[i].expr->id), &node->operands[i].weight);
    return hash;
}

static bool nodes_equal(const dc_expr *a, const dc_expr *b)
{
    bool equal = a->kind == b->kind && a->function == b->function && a->symbol == b->symbol &&
                 a->order == b->order && a->count == b->count && fmpq_equal(&a->number, &b->number);
    for (slong i = 0; equal && i < a->count; i++)
        equal = a->operands[i].expr == b->operands[i].expr &&
                fmpq_equal(&a->operands[i].weight, &b->operands[i].weight);
    return equal;
}

/* The slot that holds the node's equal, or else the empty one where it belongs. */
static slong *find_slot(dc_pool *pool, const dc_expr *node, ulong hash)
{
    for (ulong i = hash;; i++) {
        slong *slot = &pool->slots[i & (pool->slot_count - 1)];
        if (*slot == 0 || (pool->records[*slot - 1].hash == hash &&
                           nodes_equal(pool->records[*slot - 1].node, node)))
            return slot;
    }
}

static void grow_slots(dc_pool *pool)
{
    flint_free(pool->slots);
    pool->slot_count *= 2;
    pool->slots = dc_new(slong, pool->slot_count);
    for (slong id = 0; id < pool->count; id++)
        *find_slot(pool, pool->records[id].node, pool->records[id].hash) = id + 1;
}

const dc_expr *dc_pool_intern(dc_pool *pool, dc_expr *node)
{
    ulong hash = node_hash(node);
    slong *slot = find_slot(pool, node, hash);
    if (*slot != 0) {
        node_free(node);
        return pool->records[*slot - 1].node;
    }
    for (slong i = 0; i < node->count; i++) {
        node->depends |= node->operands[i].expr->depends;
        node->depth = FLINT_MAX(node->depth, node->operands[i].expr->depth + 1);
    }
    node->id = pool->count;
    *dc_append(pool->records, pool->count) = (record){node, hash, NULL};
    *slot = pool->count;
    if (2 * pool->count > pool->slot_count)
        grow_slots(pool);
    return node;
}
