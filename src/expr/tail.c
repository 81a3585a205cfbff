/* Proofs that a function has no zero from some time on. */
#include "expr/locate.h"
#include "expr/prepare.h"

enum {
    PRECISION = 128,
    MOST_ORDER = 8,
    MOST_NODES = 2000, /* of a derivative */
    MOST_DOUBLINGS = 40
};

static slong node_count(const dc_expr *e)
{
    dc_nodes nodes = {0};
    dc_nodes_collect(&nodes, e);
    slong count = nodes.count;
    dc_nodes_clear(&nodes);
    return count;
}

/* A function keeps the sign that it starts with if its derivative has that sign too. */
static bool keeps_sign(dc_pool *pool, const dc_expr *f, const arf_t from)
{
    dc_hull start, tail, value;
    dc_hull_init(&start);
    dc_hull_init(&tail);
    dc_hull_init(&value);
    arf_set(start.low, from);
    arf_set(start.high, from);
    arf_set(tail.low, from);
    arf_pos_inf(tail.high);
    dc_expr_range(&value, f, &tail, PRECISION);
    bool kept = value.empty || dc_hull_sign(&value) != 0;
    int sign = 0;
    for (int k = 0; !kept && !value.partial && k < MOST_ORDER && node_count(f) < MOST_NODES; k++) {
        dc_expr_range(&value, f, &start, PRECISION);
        sign = k == 0 ? dc_hull_sign(&value) : sign;
        if (sign == 0 || sign != dc_hull_sign(&value))
            break;
        f = dc_expr_derivative(pool, f);
        dc_expr_range(&value, f, &tail, PRECISION);
        kept = !value.partial && arf_sgn(sign > 0 ? value.low : value.high) != -sign;
    }
    dc_hull_clear(&start);
    dc_hull_clear(&tail);
    dc_hull_clear(&value);
    return kept;
}

/* f, and f divided by each exponential in it: t exp(-t) - 1 yields only as t - exp(t). */
static void collect_forms(dc_nodes *forms, dc_pool *pool, const dc_expr *f)
{
    dc_nodes nodes = {0};
    dc_preparer preparer = {.pool = pool};
    dc_nodes_collect(&nodes, f);
    dc_nodes_add(forms, f);
    for (slong i = 0; i < nodes.count; i++)
        if (dc_expr_is_call(nodes.items[i], DC_EXP) && nodes.items[i]->depends != 0)
            dc_nodes_add(forms, dc_expand(&preparer, dc_expr_div(pool, f, nodes.items[i])));
    dc_preparer_clear(&preparer);
    dc_nodes_clear(&nodes);
}

bool dc_bound_zeros(arf_t end, dc_pool *pool, const dc_expr *f, const arf_t start)
{
    dc_nodes forms = {0};
    collect_forms(&forms, pool, f);
    bool bounded = false;
    for (slong k = 0; !bounded && k <= MOST_DOUBLINGS; k += 2) {
        arf_add_si(end, start, WORD(1) << k, PRECISION, ARF_RND_CEIL);
        for (slong i = 0; !bounded && i < forms.count; i++)
            bounded = keeps_sign(pool, forms.items[i], end);
    }
    dc_nodes_clear(&forms);
    return bounded;
}
