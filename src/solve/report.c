/* From the state at a time to the quantities that the user sees. */
#include <math.h>

#include "expr/decide.h"
#include "expr/evaluate.h"
#include "solve/bounds.h"
#include "solve/pass.h"

/* Printing widens a ball by under 1%, which is less than this many bits. */
static const double PRINTING_BITS = 0.05;

typedef struct {
    const dc_solve_pass *pass;
    const dc_expr *time;
    arb_t now;
    arb_ptr lower, upper; /* of the plan's values */
    bool undefined;
} moment;

/* A ball round an irrational time may stick out of the domain; the exact time does not. */
static void evaluate_now(arb_t y, const dc_expr *e, const moment *m)
{
    slong precision = m->pass->radau.precision;
    dc_expr_evaluate(y, e, m->now, precision);
    if (arb_is_finite(y) && arb_rel_one_accuracy_bits(y) > m->pass->radau.goal)
        return;
    const dc_expr *exact = dc_expr_value(m->pass->pool, e, m->time);
    if (exact != NULL)
        dc_expr_evaluate(y, exact, NULL, precision);
}

/* A value is affine in the box's parameters, so its range is its middle plus or minus the sum of
   its absolute edges. */
static void enclose_value(moment *m, const dc_affine *values, slong i, const arb_mat_t centre,
                          mag_srcptr error)
{
    slong columns = arb_mat_ncols(centre), precision = m->pass->radau.precision;
    arb_ptr x = _arb_vec_init(columns + 1), factor = x + columns;
    mag_t size;
    mag_init(size);
    evaluate_now(x, values->offset[i], m);
    for (slong j = 0; j < values->columns; j++) {
        const dc_expr *entry = values->matrix[i * values->columns + j];
        if (dc_expr_is_zero(entry))
            continue;
        evaluate_now(factor, entry, m);
        if (!arb_is_finite(factor))
            arb_indeterminate(x);
        _arb_vec_scalar_addmul(x, arb_mat_entry(centre, j, 0), columns, factor, precision);
        arb_get_mag(size, factor);
        mag_addmul(arb_radref(x), size, error + j);
    }
    arb_set(m->lower + i, x);
    arb_set(m->upper + i, x);
    for (slong c = 1; c < columns; c++) {
        arb_abs(x + c, x + c);
        arb_sub(m->lower + i, m->lower + i, x + c, precision);
        arb_add(m->upper + i, m->upper + i, x + c, precision);
    }
    mag_clear(size);
    _arb_vec_clear(x, columns + 1);
}

static bool bind_leaf(arb_t value, const dc_expr *symbol, void *data)
{
    const moment *m = data;
    slong k = dc_nodes_find(&m->pass->plan->leaves, symbol);
    if (k >= 0 && m->pass->plan->box == 0)
        arb_set(value, m->lower + k);
    else if (k >= 0)
        arb_union(value, m->lower + k, m->upper + k, m->pass->radau.precision);
    return k >= 0;
}

/* Puts the exact time into the parts of a formula that hold no symbol, since a ball round it
   may stick out of their domain. */
static const dc_expr *settle(void *data, const dc_expr *node)
{
    moment *m = data;
    if (node->kind == DC_EXPR_SYMBOL)
        return node;
    if (node->depends & ~(unsigned)DC_ON_TIME)
        return NULL;
    const dc_expr *value = dc_expr_value(m->pass->pool, node, m->time);
    m->undefined = m->undefined || value == NULL;
    return value != NULL ? value : node;
}

static void enclose_formula(arb_t y, const dc_expr *formula, moment *m)
{
    formula = dc_expr_rewrite(m->pass->pool, formula, DC_ON_TIME, settle, m);
    dc_expr_evaluate_with(y, formula, m->now, bind_leaf, m, m->pass->radau.precision);
    if (m->undefined)
        arb_indeterminate(y);
}

/* log2 of the radius over max(1, |x|), for the least |x| that the middle of the range can have. */
static double log_inaccuracy(const arb_t lower, const arb_t upper)
{
    arb_t middle;
    mag_t size, radius;
    arb_init(middle);
    mag_init(size);
    mag_init(radius);
    arb_add(middle, lower, upper, MAG_BITS);
    arb_mul_2exp_si(middle, middle, -1);
    arb_get_mag_lower(size, middle);
    mag_max(radius, arb_radref(lower), arb_radref(upper));
    if (mag_cmp_2exp_si(size, 0) > 0)
        mag_div(radius, radius, size);
    double result = dc_bound_log2(radius);
    arb_clear(middle);
    mag_clear(size);
    mag_clear(radius);
    return result;
}

/* Returns the first quantity without a finite enclosure, or -1. */
static slong fill_row(dc_reading *row, moment *m)
{
    const dc_plan *plan = m->pass->plan;
    for (slong k = 0; k < plan->reported_count; k++) {
        const dc_reported *quantity = &plan->reported[k];
        if (quantity->value >= 0) {
            arb_set(row->lower + k, m->lower + quantity->value);
            arb_set(row->upper + k, m->upper + quantity->value);
        } else {
            enclose_formula(row->lower + k,
                            plan->segments[m->pass->targets[m->pass->reached].segment].formulas[k],
                            m);
            arb_set(row->upper + k, row->lower + k);
        }
        if (!arb_is_finite(row->lower + k) || !arb_is_finite(row->upper + k))
            return k;
        /* The width of a formula over a box is not an error that more work would remove. */
        if (quantity->value >= 0 || plan->box == 0)
            row->excess = fmax(row->excess, log_inaccuracy(row->lower + k, row->upper + k) +
                                                PRINTING_BITS - m->pass->log_tolerance);
    }
    return -1;
}

void dc_pass_report(dc_solve_pass *pass, const arb_mat_t centre, mag_srcptr error)
{
    const dc_target *target = &pass->targets[pass->reached];
    const dc_affine *values = &pass->plan->segments[target->segment].values;
    slong count = pass->plan->reported_count;
    moment m = {.pass = pass, .time = target->time};
    m.lower = _arb_vec_init(values->rows);
    m.upper = _arb_vec_init(values->rows);
    arb_init(m.now);
    dc_expr_evaluate(m.now, target->time, NULL, pass->radau.precision);
    for (slong i = 0; i < values->rows; i++)
        enclose_value(&m, values, i, centre, error);

    dc_reading row = {.lower = _arb_vec_init(FLINT_MAX(count, 1)),
                      .upper = _arb_vec_init(FLINT_MAX(count, 1)),
                      .excess = -INFINITY};
    pass->undefined = fill_row(&row, &m);
    dc_reading *kept = target->row;
    if (pass->undefined >= 0) {
        pass->outcome = DC_PASS_UNDEFINED;
        arb_set(pass->time, m.now);
    } else if (kept->lower == NULL || row.excess <= fmax(kept->excess, 0)) {
        dc_reading old = {.lower = kept->lower, .upper = kept->upper};
        kept->lower = row.lower;
        kept->upper = row.upper;
        kept->excess = row.excess;
        row = old;
    }
    pass->reached += pass->undefined < 0;
    dc_reading_clear(&row, count);
    arb_clear(m.now);
    _arb_vec_clear(m.lower, values->rows);
    _arb_vec_clear(m.upper, values->rows);
}
