#include "write/split.h"

static void set_count(json_t *json, const char *key, slong count)
{
    json_object_set_new(json, key, json_integer(count));
}

static json_t *blocks_json(const dc_split *split)
{
    static const char *const kinds[] = {"ode", "nilpotent", "underdetermined", "overdetermined",
                                        "zero"};
    json_t *blocks = json_array();
    for (dc_split_block i = 0; i < DC_SPLIT_BLOCKS; i++)
        json_array_append_new(blocks, json_pack("{sssIsI}", "kind", kinds[i], "rows",
                                                (json_int_t)dc_split_rows(split, i), "columns",
                                                (json_int_t)dc_split_columns(split, i)));
    return blocks;
}

static void add_counts(json_t *json, const dc_split *split)
{
    slong free = dc_split_free(split), redundant = dc_split_redundant(split);
    json_object_set_new(json, "central", json_boolean(free + redundant == 0));
    json_object_set_new(json, "blocks", blocks_json(split));
    set_count(json, "index", split->index);
    json_object_set_new(json, "solution_dimension",
                        free > 0 ? json_null() : json_integer(dc_split_constants(split)));
    set_count(json, "constants", dc_split_constants(split));
    set_count(json, "free", free);
    set_count(json, "redundant", redundant);

    json_t *notes = json_object_get(json, "notes");
    if (free > 0)
        json_array_append_new(
            notes, json_string("with free functions, the solution space has infinite dimension"));
    if (split->left == NULL)
        json_array_append_new(notes, json_string("with both free functions and conditions on f, "
                                                 "no regularising operator exists"));
    if (split->merged > 0)
        json_array_append_new(notes,
                              json_string("the underdetermined block holds the ordinary part "
                                          "too, since splitting that off takes poles"));
}

static json_t *forcing_json(const dc_split *split, const dc_mat *a, const dc_model *model,
                            const char *suffix, dc_truth *met)
{
    json_t *list = json_array();
    dc_text text = {0};
    for (slong i = 0; i < a->rows; i++) {
        const dc_expr *e = dc_split_forcing(split, a, i, model);
        if (met != NULL)
            *met = dc_both(*met, dc_split_meets(split, i, e, model));
        dc_text_expr(&text, model->pool, e);
        dc_text_add(&text, suffix);
        json_array_append_new(list, dc_json_text(&text));
    }
    return list;
}

static json_t *regulariser_json(const dc_split *split, const dc_mat *a, const dc_mat *leading)
{
    if (a == NULL)
        return json_null();
    return json_pack("{soso}", "coefficients", dc_json_operator(&split->stretch, a, a->rows),
                     "leading", dc_json_functions(&split->stretch, leading));
}

static json_t *semi_inverse_json(const dc_split *split, const dc_mat *inverse,
                                 const dc_mat *projector)
{
    if (projector->rows == 0)
        return json_null();
    return json_pack("{soso}", "semi_inverse", dc_json_functions(&split->stretch, inverse),
                     "projector", dc_json_functions(&split->stretch, projector));
}

static json_t *steps_json(const dc_split *split)
{
    static const char *const kinds[] = {
        [DC_STEP_CONSTRAINTS] = "constraints", [DC_STEP_ABSENT] = "zero",
        [DC_STEP_DRIVEN] = "underdetermined",  [DC_STEP_STATES] = "ode",
        [DC_STEP_CHAINS] = "nilpotent",        [DC_STEP_REST] = "overdetermined",
    };
    json_t *steps = json_array();
    for (const dc_split_step *s = split->steps; s < split->steps + split->step_count; s++)
        json_array_append_new(steps, json_pack("{sssIso}", "kind", kinds[s->kind], "level",
                                               (json_int_t)s->level, "matrix",
                                               dc_json_functions(&split->stretch, s->matrix)));
    return steps;
}

static json_t *split_json(const dc_split *s, const dc_model *model, bool steps)
{
    const dc_stretch *stretch = &s->stretch;
    json_t *json = dc_json_stretch(stretch);
    add_counts(json, s);
    const struct {
        const char *key;
        const dc_mat *value;
    } matrices[] = {{"E", s->e},
                    {"A", s->a},
                    {"P", s->p},
                    {"Q", s->q},
                    {"P_inverse", s->p_inverse},
                    {"Q_inverse", s->q_inverse}};
    for (size_t i = 0; i < sizeof matrices / sizeof *matrices; i++)
        json_object_set_new(json, matrices[i].key, dc_json_functions(stretch, matrices[i].value));
    json_object_set_new(json, "f", forcing_json(s, s->p, model, "", NULL));
    json_object_set_new(json, "nilpotent_solution",
                        dc_json_operator(stretch, s->resolvent, s->resolvent->rows));
    json_object_set_new(json, "underdetermined",
                        semi_inverse_json(s, s->under_inverse, s->under_project));
    json_object_set_new(json, "overdetermined",
                        semi_inverse_json(s, s->over_inverse, s->over_project));

    dc_truth met = DC_YES;
    json_object_set_new(json, "condition_operator",
                        dc_json_operator(stretch, s->conditions, model->row_count));
    json_object_set_new(json, "conditions", forcing_json(s, s->conditions, model, " = 0", &met));
    json_object_set_new(json, "conditions_met", dc_json_truth(met));
    json_object_set_new(json, "left_regulariser", regulariser_json(s, s->left, s->left_leading));
    json_object_set_new(json, "right_regulariser", regulariser_json(s, s->right, s->right_leading));
    if (steps)
        json_object_set_new(json, "steps", steps_json(s));
    return json;
}

json_t *dc_splits_json(const dc_splits *splits, const dc_model *model, bool steps)
{
    json_t *json = dc_json_result(), *names = json_array(), *pieces = json_array();
    for (slong j = 0; j < model->column_count; j++)
        json_array_append_new(names, dc_json_string(model->columns[j].name));
    json_object_set_new(json, "form", json_string("split"));
    json_object_set_new(json, "names", names);
    for (slong i = 0; i < splits->count; i++)
        json_array_append_new(pieces, split_json(splits->items[i], model, steps));
    dc_json_add_pieces(json, pieces);
    return json;
}
