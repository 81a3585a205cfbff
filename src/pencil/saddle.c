#include "pencil/saddle.h"

#include "linalg/echelon.h"

/* Appends a basis of the relations among the vectors. */
static dc_status find_relations(dc_modvecs *basis, dc_saddle *saddle, const dc_modvecs *vectors,
                                slong length, nmod_t mod, dc_context *context)
{
    dc_echelon echelon;
    dc_modvecs relations = {0};
    dc_echelon_init(&echelon, length, mod);
    dc_status status = dc_echelon_add(&relations, &echelon, vectors, context);
    for (slong j = 0; j < relations.count; j++)
        if (relations.items[j].count > 0)
            dc_modvecs_push(basis, relations.items[j]);
    saddle->signature = 3 * saddle->signature + echelon.signature;
    flint_free(relations.items);
    dc_echelon_clear(&echelon);
    return status;
}

static dc_status find_z(dc_saddle *saddle, const dc_modvecs *tips, const dc_modular_pencil *left,
                        dc_context *context)
{
    slong n = left->rows;
    dc_modvecs y = {0}, weights = {0}, tip_rows = dc_modvecs_transpose(tips, n);
    dc_status status = find_relations(&y, saddle, &left->e, n, left->mod, context);
    dc_modvecs coupling = dc_modvecs_product(&y, &tip_rows, tips->count, left->mod);
    if (status == DC_OK)
        status = find_relations(&weights, saddle, &coupling, tips->count, left->mod, context);
    saddle->z = dc_modvecs_product(&weights, &y, n, left->mod);
    dc_modvecs_clear(&y);
    dc_modvecs_clear(&weights);
    dc_modvecs_clear(&tip_rows);
    dc_modvecs_clear(&coupling);
    return status;
}

static dc_status test_rank(dc_saddle *saddle, const dc_modvecs *tips,
                           const dc_modular_pencil *right, const dc_modular_pencil *left,
                           dc_context *context)
{
    slong n = right->rows;
    dc_modvecs rows = dc_modvecs_product(&saddle->z, &left->a, n, left->mod);
    dc_modvecs border = dc_modvecs_transpose(&rows, n), columns = {0};
    for (slong j = 0; j < n; j++)
        dc_modvecs_push(&columns, dc_modvec_join(&right->e.items[j], &border.items[j], n));
    for (slong j = 0; j < tips->count; j++)
        dc_modvecs_push(&columns, dc_modvec_copy(&tips->items[j]));
    dc_echelon echelon;
    dc_echelon_init(&echelon, n + rows.count, right->mod);
    dc_status status = dc_echelon_add(NULL, &echelon, &columns, context);
    saddle->applies = echelon.rank == n;
    dc_echelon_clear(&echelon);
    dc_modvecs_clear(&rows);
    dc_modvecs_clear(&border);
    dc_modvecs_clear(&columns);
    return status;
}

dc_status dc_saddle_init(dc_saddle *saddle, const dc_modular_pencil *right,
                         const dc_modular_pencil *left, dc_context *context)
{
    *saddle = (dc_saddle){.applies = true, .signature = 1};
    dc_status status =
        find_relations(&saddle->x, saddle, &right->e, right->rows, right->mod, context);
    dc_modvecs tips = dc_modvecs_product(&saddle->x, &right->a, right->rows, right->mod);
    if (status == DC_OK && tips.count > 0)
        status = find_z(saddle, &tips, left, context);
    if (status == DC_OK && saddle->z.count > 0)
        status = test_rank(saddle, &tips, right, left, context);
    dc_modvecs_clear(&tips);
    return status;
}

void dc_saddle_clear(dc_saddle *saddle)
{
    dc_modvecs_clear(&saddle->x);
    dc_modvecs_clear(&saddle->z);
}
