/* Models and matrices from files, by their kind. */
#include <string.h>
#include <strings.h>

#include "read/matrices.h"
#include "read/reader.h"

bool dc_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot != NULL && strcasecmp(dot, extension) == 0;
}

dc_status dc_read_matrix(dc_value **matrix, const char *path, const char *variable, dc_pool *pool,
                         dc_context *context)
{
    if (dc_has_extension(path, ".mat"))
        return dc_read_matlab(matrix, path, variable, pool, context);
    *matrix = NULL;
    dc_text bytes = {0};
    dc_source source = {0};
    dc_status status = dc_read_file(&bytes, path, context);
    if (status == DC_OK)
        status = dc_source_init(&source, path, dc_text_view(&bytes), bytes.size, context);
    dc_text_clear(&bytes);
    if (status == DC_OK && (dc_is_market(&source) || dc_has_extension(path, ".mtx")))
        status = dc_read_market(matrix, &source, pool, context);
    else if (status == DC_OK)
        status = dc_read_table(matrix, &source, pool, context);
    dc_source_clear(&source);
    return status;
}

/* Reads "E" or "A". A .mat file with a single variable may call it anything but the other one. */
static dc_status read_coefficient(dc_value **matrix, const char *path, const char *letter,
                                  dc_pool *pool, dc_context *context)
{
    dc_strings names = {0};
    dc_status status =
        dc_has_extension(path, ".mat") ? dc_list_matlab(&names, path, context) : DC_OK;
    bool any = names.count == 1 && strcasecmp(names.items[0], *letter == 'E' ? "A" : "E") != 0;
    dc_strings_clear(&names);
    return status == DC_OK ? dc_read_matrix(matrix, path, any ? NULL : letter, pool, context)
                           : status;
}

static dc_status fill_pencil(dc_model *model, const dc_value *e, const dc_value *a,
                             dc_context *context)
{
    if (e == NULL && a->rows != a->columns)
        return dc_fail(context, DC_BAD_INPUT,
                       "%s: A is %ld x %ld, so E cannot be the identity; give E too", model->name,
                       a->rows, a->columns);
    if (e != NULL && (e->rows != a->rows || e->columns != a->columns))
        return dc_fail(context, DC_BAD_INPUT,
                       "%s: E is %ld x %ld, but A is %ld x %ld; make their sizes equal",
                       model->name, e->rows, e->columns, a->rows, a->columns);
    dc_value *x = dc_value_declare("x", a->columns, DC_ON_UNKNOWN, model->pool);
    dc_status status = dc_add_matrix_equations(model, e, a, x, NULL, context);
    dc_value_free(x);
    return status;
}

dc_status dc_model_read_matrices(dc_model **model, const char *e_path, const char *a_path,
                                 dc_context *context)
{
    bool two = e_path != NULL && strcmp(e_path, a_path) != 0;
    char *name = two ? dc_string_printf("%s and %s", e_path, a_path) : dc_string_copy(a_path);
    *model = dc_model_new(name);
    dc_string_free(name);
    dc_value *e = NULL, *a = NULL;
    dc_status status = DC_OK;
    if (e_path != NULL)
        status = read_coefficient(&e, e_path, "E", (*model)->pool, context);
    if (status == DC_OK)
        status = read_coefficient(&a, a_path, "A", (*model)->pool, context);
    if (status == DC_OK)
        status = fill_pencil(*model, e, a, context);
    dc_value_free(e);
    dc_value_free(a);
    return dc_finish_model(model, status, context);
}

/* A variable e is asked for as E and so refused: it is more likely meant as E than to be ignored.
 */
static dc_status read_matlab_model(dc_model **model, const char *path, dc_context *context)
{
    dc_strings names;
    dc_status status = dc_list_matlab(&names, path, context);
    bool has_e = false;
    for (slong k = 0; k < names.count; k++)
        has_e = has_e || strcasecmp(names.items[k], "E") == 0;
    dc_strings_clear(&names);
    return status == DC_OK ? dc_model_read_matrices(model, has_e ? path : NULL, path, context)
                           : status;
}

dc_status dc_model_read(dc_model **model, const char *path, const char *const *settings,
                        dc_context *context)
{
    *model = NULL;
    if (dc_has_extension(path, ".cir") || dc_has_extension(path, ".sp") ||
        dc_has_extension(path, ".net"))
        return dc_fail(
            context, DC_UNSUPPORTED,
            "%s: SPICE netlists are not supported; write the circuit's equations in a .dae file",
            path);
    if (dc_has_extension(path, ".mtx") || dc_has_extension(path, ".csv"))
        return dc_fail(context, DC_BAD_INPUT,
                       "%s: this is one matrix, not a model; give it as -A FILE, with -E FILE "
                       "unless E is the identity",
                       path);
    if (dc_has_extension(path, ".mat") && settings != NULL && settings[0] != NULL)
        return dc_fail(context, DC_BAD_INPUT, "--set %s: %s holds only matrices, and no parameters",
                       settings[0], path);
    if (dc_has_extension(path, ".mat"))
        return read_matlab_model(model, path, context);

    dc_text bytes = {0};
    dc_status status = dc_read_file(&bytes, path, context);
    if (status == DC_OK)
        status = dc_model_parse(model, path, dc_text_view(&bytes), bytes.size, settings, context);
    dc_text_clear(&bytes);
    return status;
}
