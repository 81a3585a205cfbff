/* MATLAB's .mat files, through matio. */
#include <errno.h>
#include <string.h>

#include <matio.h>

#include "base/limits.h"
#include "base/memory.h"
#include "read/matrices.h"

enum {
    HEADER_BYTES = 128, /* of versions 5 to 7.3 */
    NAMES_SHOWN = 20
};

typedef struct {
    const char *path, *name;
    dc_value *matrix;
    dc_pool *pool;
    dc_context *context;
} target;

static void ignore_message(int level, const char *message)
{
    (void)level;
    (void)message;
}

/* Older releases of matio pass the message without const. */
typedef int old_log_setter(const char *, void (*)(int, char *));

static void ignore_old_message(int level, char *message)
{
    ignore_message(level, message);
}

/* The length of the element that starts with this header. In version 5 that is a type and a
   length. In version 4 it is the digits MOPT, with P the precision, then the rows, the columns,
   whether there is an imaginary part, and the length of the name. */
static double element_length(const unsigned char *header, bool version4, bool little)
{
    static const double precisions[10] = {8, 4, 4, 2, 2, 1};
    double words[5] = {0};
    for (int i = 0; i < 20; i++)
        words[i / 4] = 256 * words[i / 4] + header[little ? i ^ 3 : i];
    if (!version4)
        return 8 + words[1];
    return 20 + words[4] +
           precisions[(long)words[0] / 10 % 10] * words[1] * words[2] * (words[3] > 0 ? 2 : 1);
}

/* The number of elements in a file of version 4 or 5, or -1 unless they fill it exactly. */
static slong count_elements(FILE *stream, bool version4)
{
    unsigned char bytes[HEADER_BYTES] = {0};
    size_t least = version4 ? 20 : 8;
    if (fread(bytes, 1, sizeof bytes, stream) < least || fseek(stream, 0, SEEK_END) != 0)
        return -1;
    bool little = version4 ? bytes[2] == 0 && bytes[3] == 0 : bytes[HEADER_BYTES - 2] == 'I';
    double size = (double)ftell(stream), at = version4 ? 0 : HEADER_BYTES;
    slong count = 0;
    for (; at < size && fseek(stream, (long)at, SEEK_SET) == 0 &&
           fread(bytes, 1, least, stream) == least;
         count++)
        at += element_length(bytes, version4, little);
    return at == size ? count : -1;
}

static mat_t *open_file(const char *path)
{
    /* This also takes over HDF5's messages, which would go to standard error. */
    Mat_LogInitFunc("daecert", _Generic(&Mat_LogInitFunc, old_log_setter *
                                        : ignore_old_message, default
                                        : ignore_message));
    return Mat_Open(path, MAT_ACC_RDONLY);
}

/* matio takes a damaged file for one with fewer variables, which would make E the identity. So the
   variables that it finds are counted against the elements of the file. */
static bool list_variables(dc_strings *names, mat_t *file, FILE *stream)
{
    enum mat_ft version = Mat_GetVersion(file);
    slong missing = version == MAT_FT_MAT73 ? 0 : count_elements(stream, version == MAT_FT_MAT4);
    if (missing < 0)
        return false;
    for (matvar_t *info; (info = Mat_VarReadNextInfo(file)) != NULL; missing--) {
        if (info->name != NULL && info->name[0] != '\0')
            dc_strings_printf(names, "%s", info->name);
        Mat_VarFree(info);
    }
    return missing <= 0;
}

dc_status dc_list_matlab(dc_strings *names, const char *path, dc_context *context)
{
    *names = (dc_strings){0};
    FILE *stream = fopen(path, "rb");
    if (stream == NULL)
        return dc_fail(context, DC_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    mat_t *file = open_file(path);
    bool sound = file != NULL && list_variables(names, file, stream);
    if (file != NULL)
        Mat_Close(file);
    fclose(stream);
    if (sound)
        return DC_OK;
    return dc_fail(context, DC_BAD_INPUT,
                   "%s: this is not a MATLAB file, or it is damaged; write it with save -v7", path);
}

static dc_status refuse(const target *t, const char *fault)
{
    return dc_fail(t->context, DC_BAD_INPUT, "%s: the variable %s %s", t->path, t->name, fault);
}

static dc_status refuse_damaged(const target *t)
{
    return refuse(t, "is damaged; save the file again");
}

static dc_status check_shape(const target *t, const matvar_t *info)
{
    if (info == NULL || info->dims == NULL)
        return refuse_damaged(t);
    if (info->class_type < MAT_C_SPARSE || info->class_type > MAT_C_UINT64)
        return refuse(t, "is not a numeric matrix; save each matrix as a variable of its own");
    if (info->rank != 2)
        return refuse(t, "has more than two dimensions; save a matrix");
    if (info->isComplex)
        return refuse(t, "is complex; only real entries are supported");
    if (info->dims[0] > DC_MAX_SIZE || info->dims[1] > DC_MAX_SIZE)
        return dc_fail(t->context, DC_LIMIT, "%s: %s passes the limit of %d rows or columns",
                       t->path, t->name, DC_MAX_SIZE);
    if (info->class_type != MAT_C_SPARSE && info->dims[0] * info->dims[1] > DC_MAX_ENTRIES)
        return dc_fail(t->context, DC_LIMIT,
                       "%s: %s passes the limit of %d entries; save it as a sparse matrix", t->path,
                       t->name, DC_MAX_ENTRIES);
    return DC_OK;
}

/* Sets x exactly to element k of an array. Returns false if the type is not numeric. */
static bool get_element(arf_t x, const void *data, enum matio_types type, size_t k)
{
    switch (type) {
    case MAT_T_DOUBLE:
        arf_set_d(x, ((const double *)data)[k]);
        return true;
    case MAT_T_SINGLE:
        arf_set_d(x, ((const float *)data)[k]);
        return true;
    case MAT_T_INT8:
        arf_set_si(x, ((const mat_int8_t *)data)[k]);
        return true;
    case MAT_T_INT16:
        arf_set_si(x, ((const mat_int16_t *)data)[k]);
        return true;
    case MAT_T_INT32:
        arf_set_si(x, ((const mat_int32_t *)data)[k]);
        return true;
    case MAT_T_INT64:
        arf_set_si(x, ((const mat_int64_t *)data)[k]);
        return true;
    case MAT_T_UINT8:
        arf_set_ui(x, ((const mat_uint8_t *)data)[k]);
        return true;
    case MAT_T_UINT16:
        arf_set_ui(x, ((const mat_uint16_t *)data)[k]);
        return true;
    case MAT_T_UINT32:
        arf_set_ui(x, ((const mat_uint32_t *)data)[k]);
        return true;
    case MAT_T_UINT64:
        arf_set_ui(x, ((const mat_uint64_t *)data)[k]);
        return true;
    default:
        return false;
    }
}

static dc_status put_element(const target *t, slong row, slong column, const void *data,
                             enum matio_types type, size_t k)
{
    arf_t x;
    arf_init(x);
    dc_status status = get_element(x, data, type, k) ? DC_OK : refuse_damaged(t);
    if (!arf_is_finite(x)) {
        status = dc_fail(t->context, DC_BAD_INPUT,
                         "%s: the entry %s(%ld, %ld) is %s; replace it with a finite number",
                         t->path, t->name, row + 1, column + 1, arf_is_nan(x) ? "NaN" : "Inf");
    } else if (!arf_is_zero(x)) {
        fmpq_t number;
        fmpq_init(number);
        arf_get_fmpq(number, x);
        dc_value_put(t->matrix, row, column, dc_expr_number(t->pool, number));
        fmpq_clear(number);
    }
    arf_clear(x);
    return status == DC_OK && k % 4096 == 0 ? dc_progress(t->context, "reading a matrix", -1)
                                            : status;
}

static dc_status read_dense(const target *t, const matvar_t *v)
{
    size_t rows = v->dims[0], count = rows * v->dims[1];
    if (count > 0 && (v->data == NULL || v->nbytes < count * Mat_SizeOf(v->data_type)))
        return refuse_damaged(t);
    dc_status status = DC_OK;
    for (size_t k = 0; k < count && status == DC_OK; k++)
        status = put_element(t, (slong)(k % rows), (slong)(k / rows), v->data, v->data_type, k);
    return status;
}

/* Column j has the entries jc[j] to jc[j + 1] - 1, in the rows ir. matio checks none of this. */
static dc_status read_sparse(const target *t, const matvar_t *v)
{
    const mat_sparse_t *s = v->data;
    size_t columns = v->dims[1];
    if (s == NULL || s->jc == NULL || (size_t)s->njc != columns + 1 || s->jc[0] != 0)
        return refuse_damaged(t);
    size_t stored = s->ir == NULL || s->data == NULL ? 0 : (size_t)FLINT_MIN(s->nir, s->ndata);
    if ((size_t)s->jc[columns] > DC_MAX_ENTRIES && (size_t)s->jc[columns] <= stored)
        return dc_fail(t->context, DC_LIMIT, "%s: %s passes the limit of %d non-zero entries",
                       t->path, t->name, DC_MAX_ENTRIES);
    dc_status status = DC_OK;
    for (size_t j = 0; j < columns && status == DC_OK; j++) {
        size_t first = s->jc[j], end = s->jc[j + 1];
        if (first > end || end > stored)
            return refuse_damaged(t);
        for (size_t k = first; k < end && status == DC_OK; k++)
            status = (size_t)s->ir[k] < v->dims[0]
                         ? put_element(t, (slong)s->ir[k], (slong)j, s->data, v->data_type, k)
                         : refuse_damaged(t);
    }
    return status;
}

static dc_status read_variable(const target *t)
{
    mat_t *file = open_file(t->path);
    if (file == NULL)
        return refuse_damaged(t);
    matvar_t *v = Mat_VarReadInfo(file, t->name);
    dc_status status = check_shape(t, v);
    if (status == DC_OK && Mat_VarReadDataAll(file, v) != 0)
        status = refuse_damaged(t);
    if (status == DC_OK) {
        t->matrix->rows = (slong)v->dims[0];
        t->matrix->columns = (slong)v->dims[1];
        status = v->class_type == MAT_C_SPARSE ? read_sparse(t, v) : read_dense(t, v);
    }
    Mat_VarFree(v);
    Mat_Close(file);
    return status;
}

static dc_status refuse_missing(const dc_strings *names, const char *path, const char *variable,
                                dc_context *context)
{
    dc_text list = {0};
    for (slong k = 0; k < FLINT_MIN(names->count, NAMES_SHOWN); k++) {
        dc_text_separator(&list, k, names->count);
        dc_text_printf(&list, "%.64s", names->items[k]);
    }
    dc_text_add(&list, names->count == 0            ? "nothing that can be read"
                       : names->count > NAMES_SHOWN ? " and more"
                                                    : "");
    dc_explain(context,
               "%s: %s%s; the file holds %s. In a .dae file, pick one with load(\"%s\", \"NAME\")",
               path, variable != NULL ? "there is no variable " : "no variable is named",
               variable != NULL ? variable : "", dc_text_view(&list), path);
    dc_text_clear(&list);
    return DC_BAD_INPUT;
}

dc_status dc_read_matlab(dc_value **matrix, const char *path, const char *variable, dc_pool *pool,
                         dc_context *context)
{
    dc_strings names;
    dc_status status = dc_list_matlab(&names, path, context);
    target t = {path, NULL, dc_value_new(0, 0), pool, context};
    for (slong k = 0; k < names.count; k++)
        if (variable == NULL ? names.count == 1 : strcmp(variable, names.items[k]) == 0)
            t.name = names.items[k];
    if (status == DC_OK)
        status =
            t.name != NULL ? read_variable(&t) : refuse_missing(&names, path, variable, context);
    dc_strings_clear(&names);
    return dc_value_deliver(matrix, t.matrix, status, pool);
}
