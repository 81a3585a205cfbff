#include "solve/pass.h"

#include "base/memory.h"
#include "expr/decide.h"
#include "expr/evaluate.h"
#include "expr/logistic.h"
#include "solve/mesh.h"
#include "solve/step.h"

typedef struct {
    dc_solve_pass *pass;
    dc_state state;
    dc_stepper *stepper; /* null while the state is up to date */
    slong segment, last_segment;
    arb_t first, whole;  /* the start and the length of the pass */
    arb_t start, length; /* of the segment, as far as it is needed */
    arb_t place;         /* of the next target, as a fraction of that */
    arb_mat_t centre;    /* at the next target, over the steps that it may lie in */
    mag_ptr error;
    bool seen; /* in such a step */
} march;

static bool going(const march *m)
{
    return m->pass->outcome == DC_PASS_COMPLETE;
}

static bool has_target(const march *m)
{
    const dc_solve_pass *pass = m->pass;
    return going(m) && pass->reached < pass->target_count &&
           pass->targets[pass->reached].segment == m->segment;
}

static const dc_expr *segment_end(const march *m, slong segment)
{
    const dc_solve_pass *pass = m->pass;
    return segment == m->last_segment ? pass->targets[pass->target_count - 1].time
                                      : pass->plan->segments[segment + 1].span.start;
}

/* Encloses the time from the segment's start to a later one, to full relative accuracy. */
static void time_until(arb_t length, const march *m, const dc_expr *time)
{
    const dc_solve_pass *pass = m->pass;
    const dc_expr *start = pass->plan->segments[m->segment].span.start;
    const dc_expr *difference = dc_expr_sub(pass->pool, time, start);
    slong precision = pass->radau.precision;
    dc_expr_evaluate(length, difference, NULL, precision);
    if (arb_rel_accuracy_bits(length) >= precision - FLINT_BITS / 4)
        return;
    int sign;
    if (dc_expr_compare(&sign, pass->pool, time, start) && sign == 0)
        arb_zero(length);
    else
        dc_expr_evaluate(length, difference, NULL, 2 * precision);
}

static void locate_target(march *m)
{
    if (!has_target(m))
        return;
    time_until(m->place, m, m->pass->targets[m->pass->reached].time);
    if (!arb_is_zero(m->place))
        arb_div(m->place, m->place, m->length, m->pass->radau.precision);
}

static void poll_monitor(march *m)
{
    dc_solve_pass *pass = m->pass;
    arb_t done;
    arb_init(done);
    arb_sub(done, pass->time, m->first, MAG_BITS);
    arb_div(done, done, m->whole, MAG_BITS);
    double fraction = arb_is_finite(done) ? arf_get_d(arb_midref(done), ARF_RND_DOWN) : -1;
    if (going(m) && dc_progress(pass->context, pass->task, fraction) != DC_OK)
        pass->outcome = DC_PASS_INTERRUPTED;
    arb_clear(done);
}

static void evaluate_matrix(arb_mat_t matrix, const dc_affine *map, slong precision)
{
    arb_mat_init(matrix, map->rows, map->columns);
    for (slong i = 0; i < map->rows; i++)
        for (slong j = 0; j < map->columns; j++)
            dc_expr_evaluate(arb_mat_entry(matrix, i, j), map->matrix[i * map->columns + j], NULL,
                             precision);
}

/* Applies the segment's entry map to the state. */
static void enter(march *m, const dc_affine *entry)
{
    slong precision = m->pass->radau.precision, columns = arb_mat_ncols(m->state.centre);
    arb_mat_t matrix, centre;
    acb_mat_t map;
    evaluate_matrix(matrix, entry, precision);
    arb_mat_init(centre, entry->rows, columns);
    acb_mat_init(map, entry->rows, entry->columns);
    if (!arb_mat_is_empty(matrix)) {
        arb_mat_mul(centre, matrix, m->state.centre, precision);
        acb_mat_set_arb_mat(map, matrix);
    }
    arb_t offset;
    arb_init(offset);
    for (slong i = 0; i < entry->rows; i++) {
        dc_expr_evaluate(offset, entry->offset[i], NULL, precision);
        arb_add(arb_mat_entry(centre, i, 0), arb_mat_entry(centre, i, 0), offset, precision);
    }
    if (!arb_mat_is_finite(matrix) || !arb_mat_is_finite(centre))
        m->pass->outcome = DC_PASS_STUCK;
    dc_errors_map(&m->state.errors, map, NULL, NULL, precision);
    arb_mat_swap(m->state.centre, centre);
    arb_clear(offset);
    arb_mat_clear(matrix);
    arb_mat_clear(centre);
    acb_mat_clear(map);
}

/* Whether the segment has the M of the one before, and takes over its state unchanged. */
static bool continues(const march *m, slong segment)
{
    const dc_segment *next = &m->pass->plan->segments[segment], *previous = next - 1;
    slong n = next->field.rows;
    if (previous->field.rows != n)
        return false;
    for (slong k = 0; k < n * n; k++) {
        const dc_expr *entry = next->entry.matrix[k];
        if (next->field.matrix[k] != previous->field.matrix[k] || !dc_expr_is_number(entry) ||
            !fmpq_equal_si((fmpq *)&entry->number, k / n == k % n) ||
            !dc_expr_is_zero(next->entry.offset[k / n]))
            return false;
    }
    return true;
}

static void start_stepper(march *m, const dc_affine *field)
{
    dc_solve_pass *pass = m->pass;
    slong last = m->segment;
    while (last < m->last_segment && continues(m, last + 1))
        last++;
    arb_t duration;
    arb_init(duration);
    time_until(duration, m, segment_end(m, last));
    unsigned depends = 0;
    for (slong k = 0; k < field->rows * field->columns; k++)
        depends |= field->matrix[k]->depends;
    if (depends != 0) {
        m->stepper = dc_varying_stepper(&m->state, duration, &pass->radau, pass->context);
    } else {
        arb_mat_t matrix;
        evaluate_matrix(matrix, field, pass->radau.precision);
        if (!arb_mat_is_finite(matrix))
            pass->outcome = DC_PASS_STUCK;
        else if (dc_constant_stepper(&m->stepper, &m->state, matrix, duration, &pass->radau,
                                     pass->pool, pass->context) != DC_OK)
            pass->outcome = DC_PASS_INTERRUPTED;
        arb_mat_clear(matrix);
    }
    arb_clear(duration);
}

static void finish_stepper(march *m, bool update)
{
    if (m->stepper != NULL)
        m->stepper->finish(m->stepper, update);
    m->stepper = NULL;
}

/* Adds what the step says of the next target, should it lie in the step. */
static void observe(march *m, const arb_t middle, const arb_t radius)
{
    const dc_step *step = &m->stepper->step;
    slong n = step->size, precision = m->pass->radau.precision;
    arb_t tau;
    arb_mat_t centre;
    arb_init(tau);
    arb_mat_init(centre, n, step->columns);
    mag_ptr error = dc_bounds_new(n);
    arb_sub(tau, m->place, middle, precision);
    arb_div(tau, tau, radius, precision);
    dc_step_evaluate(centre, error, step, tau, precision);
    for (slong i = 0; i < n && m->seen; i++) {
        mag_max(error + i, error + i, m->error + i);
        for (slong c = 0; c < step->columns; c++)
            arb_union(arb_mat_entry(centre, i, c), arb_mat_entry(centre, i, c),
                      arb_mat_entry(m->centre, i, c), precision);
    }
    arb_mat_swap(m->centre, centre);
    dc_bounds_set(m->error, error, n);
    m->seen = true;
    dc_bounds_free(error, n);
    arb_mat_clear(centre);
    arb_clear(tau);
}

/* Reports the targets that the accepted step completes. One that may lie on either side of the
   step's end gets the union of both steps' enclosures. Should the next one lie before this step
   too, then it lies in the ball that was just reported, so it inherits that union. */
static void report_step(march *m, const dc_mesh *mesh, const arb_t middle, const arb_t radius)
{
    arb_t start, end;
    arb_init(start);
    arb_init(end);
    arb_set_arf(start, mesh->from);
    arb_set_arf(end, mesh->to);
    bool last = arb_is_one(end);
    while (has_target(m) && (last || !arb_gt(m->place, end))) {
        observe(m, middle, radius);
        if (!last && !arb_le(m->place, end))
            break;
        dc_pass_report(m->pass, m->centre, m->error);
        locate_target(m);
        m->seen = has_target(m) && !arb_ge(m->place, start);
        poll_monitor(m);
    }
    arb_clear(start);
    arb_clear(end);
}

static void try_step(march *m, dc_mesh *mesh)
{
    dc_solve_pass *pass = m->pass;
    dc_step *step = &m->stepper->step;
    slong precision = pass->radau.precision;
    arb_t middle, radius;
    arb_init(middle);
    arb_init(radius);
    arf_sub(arb_midref(radius), mesh->to, mesh->from, ARF_PREC_EXACT, ARF_RND_DOWN);
    arb_mul_2exp_si(radius, radius, -1);
    arb_add_arf(middle, radius, mesh->from, ARF_PREC_EXACT);
    arb_mul(step->radius, radius, m->length, precision);
    arb_set(step->middle, m->start);
    arb_addmul(step->middle, middle, m->length, precision);

    double excess = m->stepper->attempt(m->stepper);
    if (excess <= 0) {
        m->stepper->accept(m->stepper);
        pass->steps++;
        arb_add(pass->time, step->middle, step->radius, precision);
        report_step(m, mesh, middle, radius);
    }
    poll_monitor(m);
    if (going(m) && !dc_mesh_respond(mesh, excess))
        pass->outcome = DC_PASS_STUCK;
    if (going(m) && ++pass->attempts >= pass->most_steps)
        pass->outcome = DC_PASS_TOO_LONG;
    arb_clear(middle);
    arb_clear(radius);
}

static void set_field(march *m, const dc_affine *field)
{
    slong n = field->rows;
    const dc_expr **entries = dc_new(const dc_expr *, (n + 1) * n);
    for (slong k = 0; k < (n + 1) * n; k++)
        entries[k] = dc_expr_logistic(m->pass->pool,
                                      k < n * n ? field->matrix[k] : field->offset[k - n * n]);
    m->stepper->set_field(m->stepper, entries);
    flint_free(entries);
}

static void integrate(march *m, const dc_affine *field)
{
    if (m->stepper == NULL)
        start_stepper(m, field);
    if (!going(m))
        return;
    set_field(m, field);
    dc_mesh mesh;
    dc_mesh_init(&mesh, m->pass->radau.stages + 1, m->pass->finest_bits);
    while (going(m) && !dc_mesh_done(&mesh))
        try_step(m, &mesh);
    dc_mesh_clear(&mesh);
}

static void cross_segment(march *m)
{
    dc_solve_pass *pass = m->pass;
    const dc_segment *segment = &pass->plan->segments[m->segment];
    slong n = segment->field.rows;
    dc_expr_evaluate(m->start, segment->span.start, NULL, pass->radau.precision);
    arb_set(pass->time, m->start);
    time_until(m->length, m, segment_end(m, m->segment));
    bool moves = n > 0 && !arb_is_zero(m->length);
    if (m->stepper == NULL || !moves || !continues(m, m->segment)) {
        finish_stepper(m, true);
        enter(m, &segment->entry);
    }
    if (going(m) && moves && !arb_is_positive(m->length))
        pass->outcome = DC_PASS_STUCK;

    m->error = dc_bounds_new(n);
    locate_target(m);
    if (m->stepper == NULL)
        dc_errors_bound(m->error, &m->state.errors);
    while (m->stepper == NULL && has_target(m) && (!moves || arb_is_zero(m->place))) {
        dc_pass_report(pass, m->state.centre, m->error);
        locate_target(m);
        poll_monitor(m);
    }
    if (going(m) && moves)
        integrate(m, &segment->field);
    dc_bounds_free(m->error, n);
}

void dc_pass_run(dc_solve_pass *pass)
{
    march m = {.pass = pass, .last_segment = pass->targets[pass->target_count - 1].segment};
    arb_ptr balls[] = {m.first, m.whole, m.start, m.length, m.place};
    for (slong k = 0; k < DC_COUNT(balls); k++)
        arb_init(balls[k]);
    arb_mat_init(m.centre, 0, 0);
    slong box = pass->plan->box;
    arb_mat_init(m.state.centre, box, box + 1);
    for (slong i = 0; i < box; i++)
        arb_one(arb_mat_entry(m.state.centre, i, i + 1));
    dc_expr_evaluate(m.first, pass->plan->segments[0].span.start, NULL, pass->radau.precision);
    time_until(m.whole, &m, segment_end(&m, m.last_segment));

    for (; going(&m) && m.segment <= m.last_segment; m.segment++)
        cross_segment(&m);
    /* The monitor or the limit may have spoken after the last target. */
    if (pass->reached == pass->target_count)
        pass->outcome = DC_PASS_COMPLETE;

    finish_stepper(&m, false);
    dc_errors_clear(&m.state.errors);
    arb_mat_clear(m.state.centre);
    arb_mat_clear(m.centre);
    for (slong k = 0; k < DC_COUNT(balls); k++)
        arb_clear(balls[k]);
}
