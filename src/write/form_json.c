#include "base/memory.h"
#include "pencil/subspaces.h"
#include "write/form.h"
#include "write/spectrum.h"

static json_t *matrix_json(const fmpq_mat_t m)
{
    json_t *rows = json_array();
    for (slong i = 0; i < fmpq_mat_nrows(m); i++) {
        json_t *row = json_array();
        for (slong j = 0; j < fmpq_mat_ncols(m); j++)
            json_array_append_new(row, dc_json_rational(fmpq_mat_entry(m, i, j)));
        json_array_append_new(rows, row);
    }
    return rows;
}

/* A finite block repeats its factor from the spectrum's JSON. */
static json_t *blocks_json(const dc_form *form, const json_t *spectrum)
{
    static const char *const kinds[] = {
        [DC_RIGHT_BLOCK] = "right",
        [DC_LEFT_BLOCK] = "left",
        [DC_FINITE_BLOCK] = "finite",
        [DC_INFINITE_BLOCK] = "infinite",
    };
    json_t *blocks = json_array();
    for (slong i = 0; i < form->blocks.count; i++) {
        const dc_block *b = &form->blocks.items[i];
        json_t *block = json_pack("{sssIsI}", "kind", kinds[b->kind], "rows", (json_int_t)b->rows,
                                  "columns", (json_int_t)b->columns);
        if (b->factor != NULL) {
            json_t *item = json_array_get(spectrum, (size_t)(b->factor - form->spectrum.items));
            json_object_set(block, "factor", json_object_get(item, "factor"));
        }
        json_array_append_new(blocks, block);
    }
    return blocks;
}

static json_t *sequence_json(const dc_form *form, dc_space_kind kind)
{
    json_t *sequence = json_array();
    slong *columns = dc_new(slong, fmpq_mat_ncols(form->q));
    dc_space space = {.kind = kind};
    for (slong limit = dc_space_limit(form, space); space.k <= limit; space.k++)
        json_array_append_new(sequence,
                              dc_json_integers(columns, dc_space_columns(columns, form, space)));
    flint_free(columns);
    return sequence;
}

json_t *dc_form_json(const dc_form *form, const dc_model *model, const char *name, bool steps)
{
    json_t *json = dc_json_result(), *unknowns = json_array();
    json_t *spectrum = dc_spectrum_json(&form->spectrum);
    for (slong j = 0; j < model->column_count; j++)
        json_array_append_new(unknowns, dc_json_string(model->columns[j].name));
    json_object_set_new(json, "form", json_string(name));
    json_object_set_new(json, "names", unknowns);
    json_object_set_new(json, "blocks", blocks_json(form, spectrum));
    json_object_set_new(json, "finite", spectrum);
    json_object_set_new(json, "E", matrix_json(form->e));
    json_object_set_new(json, "A", matrix_json(form->a));
    json_object_set_new(json, "P", matrix_json(form->p));
    json_object_set_new(json, "Q", matrix_json(form->q));
    if (steps)
        json_object_set_new(json, "steps",
                            json_pack("{soso}", "V", sequence_json(form, DC_SPACE_V), "W",
                                      sequence_json(form, DC_SPACE_W)));
    return json;
}
