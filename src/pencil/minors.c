#include "pencil/minors.h"

#include "base/limits.h"
#include "base/memory.h"
#include "linalg/echelon.h"
#include "pencil/staircase.h"

/* The columns (on the right side) or rows (on the left) of the leading matrix. */
typedef struct {
    dc_modvecs lines; /* before any is cut down to the other side's lines of order 0 */
    slong *orders;    /* the length of the chain in each place; 0 if none; -1 if it is closed */
    slong highest;
} frame;

void dc_minor_clear(dc_minor *minor)
{
    flint_free(minor->rows);
    flint_free(minor->columns);
    *minor = (dc_minor){0};
}

static void add_pivot(dc_minor *minor, slong row, slong column)
{
    slong count = minor->count;
    *dc_append(minor->rows, count) = row;
    *dc_append(minor->columns, minor->count) = column;
}

dc_status dc_minor_find(dc_minor *minor, const dc_modvecs *rows, slong length, nmod_t mod,
                        dc_context *context)
{
    dc_echelon echelon;
    dc_echelon_init(&echelon, length, mod);
    dc_status status = dc_echelon_add(NULL, &echelon, rows, context);
    for (slong k = 0; k < echelon.rank; k++)
        add_pivot(minor, echelon.pivots[k].vector, echelon.pivots[k].index);
    dc_echelon_clear(&echelon);
    return status;
}

static dc_status find_modular_chains(dc_side_minors *side, const dc_modular_pencil *pencil,
                                     slong generic, dc_context *context)
{
    dc_staircase stairs;
    dc_status status = dc_staircase_init(&stairs, pencil, context);
    for (slong i = 0; status == DC_OK && i < stairs.strand_count; i++) {
        const dc_strand *strand = &stairs.strands[i];
        if (strand->null.count == 0 || strand->length <= generic)
            continue;
        *dc_append(side->lengths.items, side->lengths.count) = strand->length;
        if (strand->length > DC_MAX_FILL / pencil->e.count)
            status = dc_fail(context, DC_LIMIT, "a minimal index of %ld is too large to certify",
                             strand->length - 1);
        else
            dc_staircase_chain(&side->modular, &stairs, strand, strand->length + 1, strand->length);
    }
    dc_staircase_clear(&stairs);
    return status;
}

static dc_status find_side_minors(dc_side_minors *side, const dc_chains *chains,
                                  const dc_modvecs *vectors, nmod_t mod, dc_context *context)
{
    dc_modvecs starts = {0}, closed = {0}; /* both borrow their vectors */
    for (slong i = 0; i < chains->count; i++) {
        const dc_chain *chain = &chains->items[i];
        dc_modvecs_push(&starts, vectors->items[chain->first]);
        for (slong k = 0; chain->closed && k < chain->length; k++)
            dc_modvecs_push(&closed, vectors->items[chain->first + k]);
    }
    for (slong k = 0; k < side->modular.count; k++)
        dc_modvecs_push(&closed, side->modular.items[k]);
    slong length = chains->vectors.columns;
    dc_status status = dc_minor_find(&side->starts, &starts, length, mod, context);
    if (status == DC_OK)
        status = dc_minor_find(&side->closed, &closed, length, mod, context);
    flint_free(starts.items);
    flint_free(closed.items);
    return status;
}

/* Takes the columns of E from the pencil, and puts A times each chain's last vector in its place.
 */
static void frame_init(frame *f, dc_modular_pencil *pencil, const dc_chains *chains,
                       const dc_modvecs *vectors, const dc_minor *starts)
{
    *f = (frame){pencil->e, dc_new(slong, pencil->e.count), 0};
    pencil->e = (dc_modvecs){0};
    dc_accumulator sum;
    dc_accumulator_init(&sum, pencil->rows, pencil->mod);
    for (slong k = 0; k < starts->count; k++) {
        const dc_chain *chain = &chains->items[starts->rows[k]];
        slong place = starts->columns[k];
        dc_modvec_clear(&f->lines.items[place]);
        f->lines.items[place] =
            dc_modvecs_combine(&pencil->a, &vectors->items[chain->first + chain->length - 1], &sum);
        f->orders[place] = chain->closed ? -1 : chain->length;
        f->highest = FLINT_MAX(f->highest, f->orders[place]);
    }
    dc_accumulator_clear(&sum);
}

static void cut_down(frame *f, const frame *other)
{
    for (slong j = 0; j < f->lines.count; j++) {
        dc_modvec *line = &f->lines.items[j];
        slong kept = 0;
        for (slong k = 0; k < line->count; k++)
            if (other->orders[line->items[k].index] == 0)
                line->items[kept++] = line->items[k];
        line->count = kept;
    }
}

/* Offers the lines order by order, from the lowest given, and lists their places as offered. */
static dc_status offer_by_order(dc_modvecs *relations, slong *places, dc_echelon *echelon,
                                const frame *f, slong lowest, dc_context *context)
{
    dc_heap queue = {0};
    for (slong j = 0; j < f->lines.count; j++)
        if (f->orders[j] >= lowest)
            dc_heap_push(&queue, f->orders[j] * f->lines.count + j);
    dc_modvecs batch = {dc_new(dc_modvec, f->lines.count), 0};
    dc_status status = DC_OK;
    while (status == DC_OK && queue.count > 0) {
        slong order = queue.items[0] / f->lines.count;
        for (batch.count = 0; queue.count > 0 && queue.items[0] / f->lines.count == order;) {
            *places = dc_heap_pop(&queue) % f->lines.count;
            batch.items[batch.count++] = f->lines.items[*places++];
        }
        status = dc_echelon_add(relations, echelon, &batch, context);
    }
    flint_free(batch.items);
    dc_heap_clear(&queue);
    return status;
}

/* The columns of what the left chains' rows hold. The other rows are emptied. */
static dc_modvecs take_border(frame *left, slong columns)
{
    for (slong i = 0; i < left->lines.count; i++)
        if (left->orders[i] == 0)
            dc_modvec_clear(&left->lines.items[i]);
    return dc_modvecs_transpose(&left->lines, columns);
}

/* Replaces the rows of the left chains by their Schur complement: their products with the
   relations among the columns. */
static void take_complement(frame *left, const dc_modvecs *relations, const slong *places,
                            slong columns, nmod_t mod)
{
    dc_modvecs border = take_border(left, columns), complement = {0};
    dc_accumulator sum;
    dc_accumulator_init(&sum, left->lines.count, mod);
    for (slong j = 0; j < relations->count; j++) {
        const dc_modvec *relation = &relations->items[j];
        for (slong k = 0; k < relation->count; k++)
            dc_accumulator_add(&sum, &border.items[places[relation->items[k].index]],
                               relation->items[k].value);
        dc_modvecs_push(&complement, dc_accumulator_take(&sum));
    }
    slong rows = left->lines.count;
    dc_modvecs_clear(&left->lines);
    left->lines = dc_modvecs_transpose(&complement, rows);
    dc_accumulator_clear(&sum);
    dc_modvecs_clear(&border);
    dc_modvecs_clear(&complement);
}

/* The columns' orders rise first, with the rows of order 0; then the rows' orders rise. */
static dc_status find_pivots(dc_minor *pivots, frame *right, frame *left, nmod_t mod,
                             dc_context *context)
{
    slong m = left->lines.count, n = right->lines.count;
    slong *rows = dc_new(slong, m), *columns = dc_new(slong, n);
    dc_modvecs relations = {0};
    dc_echelon first, second;
    dc_echelon_init(&first, m, mod);
    dc_echelon_init(&second, n, mod);
    dc_status status =
        offer_by_order(left->highest > 0 ? &relations : NULL, columns, &first, right, 0, context);
    if (status == DC_OK && left->highest > 0) {
        take_complement(left, &relations, columns, n, mod);
        status = offer_by_order(NULL, rows, &second, left, 1, context);
    }
    for (slong k = 0; k < first.rank; k++)
        add_pivot(pivots, first.pivots[k].index, columns[first.pivots[k].vector]);
    for (slong k = 0; k < second.rank; k++)
        add_pivot(pivots, rows[second.pivots[k].vector], columns[second.pivots[k].index]);
    dc_echelon_clear(&first);
    dc_echelon_clear(&second);
    dc_modvecs_clear(&relations);
    flint_free(rows);
    flint_free(columns);
    return status;
}

/* A regular pencil of index 2 or less needs no order: its whole leading matrix serves, with its
   block of order 0 if both sides have chains. */
static dc_status find_free_pivots(dc_minor pivots[2], const frame *right, frame *left, nmod_t mod,
                                  dc_context *context)
{
    slong n = right->lines.count;
    dc_modvecs border = take_border(left, n), whole = {0}, block = {dc_new(dc_modvec, n), n};
    for (slong j = 0; j < n; j++) {
        dc_modvecs_push(&whole, dc_modvec_join(&right->lines.items[j], &border.items[j], 0));
        if (right->orders[j] == 0)
            block.items[j] = right->lines.items[j];
    }
    dc_status status = dc_minor_find(&pivots[0], &whole, n, mod, context);
    if (status == DC_OK && left->highest > 0 && right->highest > 0)
        status = dc_minor_find(&pivots[1], &block, n, mod, context);
    for (slong k = 0; k < 2; k++) /* the vectors were columns */
        pivots[k] = (dc_minor){pivots[k].columns, pivots[k].rows, pivots[k].count};
    flint_free(block.items);
    dc_modvecs_clear(&whole);
    dc_modvecs_clear(&border);
    return status;
}

static dc_status prepare_side(dc_side_minors *minors, frame *f, dc_modular_pencil *pencil,
                              const dc_structure *structure, dc_side side, dc_context *context)
{
    const dc_sizes *indices = side == DC_RIGHT ? &structure->right : &structure->left;
    const dc_chains *chains = &structure->chains[side];
    dc_modvecs vectors = {0};
    dc_modvecs_reduce(&vectors, &chains->vectors, pencil->mod);
    dc_status status = DC_OK;
    if (indices->count > 0 && indices->items[0] >= structure->generic[side])
        status = find_modular_chains(minors, pencil, structure->generic[side], context);
    if (status == DC_OK)
        status = find_side_minors(minors, chains, &vectors, pencil->mod, context);
    frame_init(f, pencil, chains, &vectors, &minors->starts);
    dc_modvecs_clear(&vectors);
    return status;
}

dc_status dc_minors_init(dc_minors *minors, const dc_sparse *e, const dc_sparse *a,
                         const dc_structure *structure, dc_context *context)
{
    *minors = (dc_minors){0};
    dc_modular_pencil pencils[DC_SIDES];
    frame frames[DC_SIDES] = {0};
    dc_modular_pencil_init_left(&pencils[DC_LEFT], e, a, structure->prime);
    dc_modular_pencil_init_transpose(&pencils[DC_RIGHT], &pencils[DC_LEFT]);
    dc_status status = DC_OK;
    for (dc_side side = DC_RIGHT; status == DC_OK && side < DC_SIDES; side++)
        status = prepare_side(&minors->sides[side], &frames[side], &pencils[side], structure, side,
                              context);
    frame *right = &frames[DC_RIGHT], *left = &frames[DC_LEFT];
    bool regular = structure->right.count + structure->left.count == 0;
    if (status == DC_OK) {
        cut_down(right, left);
        cut_down(left, right);
        status = regular && left->highest + right->highest <= 2
                     ? find_free_pivots(minors->pivots, right, left, pencils->mod, context)
                     : find_pivots(minors->pivots, right, left, pencils->mod, context);
    }
    for (dc_side side = DC_RIGHT; side < DC_SIDES; side++) {
        dc_modular_pencil_clear(&pencils[side]);
        dc_modvecs_clear(&frames[side].lines);
        flint_free(frames[side].orders);
    }
    return status;
}

void dc_minors_clear(dc_minors *minors)
{
    for (dc_side side = DC_RIGHT; side < DC_SIDES; side++) {
        dc_minor_clear(&minors->sides[side].starts);
        dc_minor_clear(&minors->sides[side].closed);
        dc_modvecs_clear(&minors->sides[side].modular);
        flint_free(minors->sides[side].lengths.items);
    }
    dc_minor_clear(&minors->pivots[0]);
    dc_minor_clear(&minors->pivots[1]);
}
