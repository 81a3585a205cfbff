/* Matrix files of every format. */
#include "read/matrices.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include <matio.h>

#include "base/memory.h"
#include "model/model.h"
#include "support/suite.h"

#define BANNER "%%MatrixMarket matrix "

/* Asserts the matrix in a file, written as "1 2; 3 4" with fractions. */
static void assert_matrix(const char *path, const char *variable, const char *expected)
{
    dc_pool *pool = dc_pool_new();
    dc_value *matrix;
    assert_ok(dc_read_matrix(&matrix, path, variable, pool, context));
    dc_text text = {0};
    for (slong k = 0; k < dc_value_size(matrix); k++) {
        slong row = k / matrix->columns, column = k % matrix->columns;
        dc_text_add(&text, k == 0 ? "" : column == 0 ? "; " : " ");
        dc_text_fmpq(&text, &dc_value_at(matrix, row, column, pool)->number);
    }
    ck_assert_str_eq(dc_text_view(&text), expected);
    dc_text_clear(&text);
    dc_value_free(matrix);
    dc_pool_free(pool);
}

static void assert_refused(const char *path, const char *variable, dc_status status,
                           const char *part)
{
    dc_pool *pool = dc_pool_new();
    dc_value *matrix;
    assert_status(dc_read_matrix(&matrix, path, variable, pool, context), status);
    ck_assert_ptr_null(matrix);
    assert_holds(dc_context_message(context), part);
    dc_pool_free(pool);
}

static const char *const texts[][2] = {
    {BANNER "coordinate real general\n% note\n\n2 3 3\n2 3 0.1\n1 1 -2e1\n2 3 .2",
     "-20 0 0; 0 0 3/10"},
    {BANNER "coordinate pattern symmetric\r\n2 2 2\r\n2 1\r\n2 2\r\n", "0 1; 1 1"},
    {BANNER "coordinate integer skew-symmetric\n2 2 1\n1 2 5\n", "0 5; -5 0"},
    {BANNER "coordinate real general\n1 2 0\n", "0 0"},
    {BANNER "array real general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6"},
    {BANNER "ARRAY Integer Symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"},
    {BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"},
    {"1,-0.1\n2/6, +1.0D+01\n", "1 -1/10; 1/3 10"},
    {"  1   2 # first\n\n% second\n\t3\t\xE2\x88\x92"
     "4",
     "1 2; 3 -4"},
    {"\xEF\xBB\xBFMatrix A\r\n\"x1\",\"x2\"\r\n,\r\n\"1\",2,\r\n3,4,\r\n", "1 2; 3 4"},
    {"sep=;\n1,5;2\n-3;0,125\n", "3/2 2; -3 1/8"},
    {"1,5\t2\n3\t4\n", "3/2 2; 3 4"},
    {"\"1,5\",2\n3,4\n", "3/2 2; 3 4"},
    {"1.5;2\n3;4\n", "3/2 2; 3 4"},
    {"1, 2;\n3, 4;\n", "1 2; 3 4"},
    {"# Created by Octave\n# name: A\n# type: matrix\n 1 2\n", "1 2"},
};

START_TEST(a_text_is_read_exactly)
{
    write_file("a.txt", texts[_i][0]);
    assert_matrix("a.txt", NULL, texts[_i][1]);
}
END_TEST

static const char *const faults[][2] = {
    {BANNER "coordinate complex general\n1 1 1\n1 1 1 0", ":1:34: the matrix is complex"},
    {BANNER "coordinate real general\n2 2 1\n0 1 1", ":3:1: this row is outside"},
    {BANNER "coordinate real general\n2 2 1\n1 3 1", ":3:3: this column is outside"},
    {BANNER "coordinate real general\n2 2 2\n1 1 1", "ends after 1"},
    {BANNER "coordinate real general\n2 2 1\n1 1 1\n2 2 1", ":4:1: the line of sizes"},
    {BANNER "coordinate real general\n2 2 1\n1 1 1 2", ":3:7: this line has more"},
    {BANNER "coordinate real general\n2 2 1\n1 1 nan", ":3:5: the entry 'nan' is not a finite"},
    {BANNER "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "both sides"},
    {BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"},
    {BANNER "array real symmetric\n2 3\n", "square"},
    {BANNER "array real general\n2000000 2000000\n1\n", "ends after 1"},
    {"", "no row"},
    {"1,2\n3\n", ":2:1: this row has length 1"},
    {"1,,2\n", ":1:3: this entry is empty"},
    {"-Inf,1\n", ":1:1: the entry '-Inf' is not a finite"},
    {"#N/A,1\n1,2\n", ":1:1: the entry '#N/A' is not a finite"},
    {"1,2+3i\n", ":1:3: the entry '2+3i' is complex"},
    {"1,5%\n", "not a number"},
    {"1/0\n", "division by zero"},
    {"O,1\n1,0\n", "mixes words and numbers"},
    {",a,b\n0,1,2\n1,3,4\n", "row labels"},
    {"0,1\n1.0,2.0\n3.0,4.0\n", "numbers of the columns"},
    {"1,2;3,4\n", "decimal mark or a separator"},
    {"1,2 3,4\n5,6 7,8\n", "decimal mark or a separator"},
    {"1,000\t2\n3\t4\n", "thousands"},
    {"1.000,5;2\n3;4\n", "both decimal commas and points"},
    {"[1 2; 3 4]\n", ".dae file"},
    {"# Created by Octave\n# name: A\n# type: sparse matrix\n1 1 5\n", "save -v7"},
};

START_TEST(a_faulty_or_ambiguous_text_is_refused)
{
    write_file("a.txt", faults[_i][0]);
    assert_refused("a.txt", NULL, DC_BAD_INPUT, faults[_i][1]);
}
END_TEST

START_TEST(a_huge_header_meets_a_limit)
{
    write_file("a.mtx", BANNER "coordinate real general\n99999999999999999999999 1 0\n");
    assert_refused("a.mtx", NULL, DC_LIMIT, "limit");
    write_file("a.mtx", BANNER "coordinate real general\n5 5 10000000000\n");
    assert_refused("a.mtx", NULL, DC_LIMIT, "limit");
}
END_TEST

static const struct {
    enum mat_ft version;
    enum matio_compression compression;
} kinds[] = {{MAT_FT_MAT5, MAT_COMPRESSION_NONE},
             {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
             {MAT_FT_MAT4, MAT_COMPRESSION_NONE},
             {MAT_FT_MAT73, MAT_COMPRESSION_ZLIB}};

/* Adds a 2 x 2 variable. */
static void add(mat_t *file, int kind, const char *name, enum matio_classes class_type,
                enum matio_types type, void *data, int flags)
{
    size_t sizes[] = {2, 2};
    matvar_t *variable = Mat_VarCreate(name, class_type, type, 2, sizes, data, flags);
    ck_assert_int_eq(Mat_VarWrite(file, variable, kinds[kind].compression), 0);
    Mat_VarFree(variable);
}

/* Starts m.mat with A = [1 3; 2 0.1] and a sparse E = [0 5; 0 0], if row is 0. */
static mat_t *create(int kind, mat_uint32_t row)
{
    mat_t *file = Mat_CreateVer("m.mat", NULL, kinds[kind].version);
    ck_assert_ptr_nonnull(file);
    add(file, kind, "A", MAT_C_DOUBLE, MAT_T_DOUBLE, (double[]){1, 2, 3, 0.1}, 0);
    mat_sparse_t e = {1, &row, 1, (mat_uint32_t[]){0, 0, 1}, 3, 1, (double[]){5}};
    add(file, kind, "E", MAT_C_SPARSE, MAT_T_DOUBLE, &e, 0);
    return file;
}

static void assert_first_row_of_e(dc_model *model, slong column, slong value)
{
    ck_assert_int_eq(model->rows[0].e.count, 1);
    ck_assert_int_eq(model->rows[0].e.items[0].column, column);
    ck_assert_ptr_eq(model->rows[0].e.items[0].coefficient, dc_expr_si(model->pool, value));
    dc_model_free(model);
}

START_TEST(matlab_doubles_are_read_exactly)
{
    Mat_Close(create(_i, 0));
    assert_matrix("m.mat", "A", "1 3; 2 3602879701896397/36028797018963968");
    assert_matrix("m.mat", "E", "0 5; 0 0");
    assert_refused("m.mat", "B", DC_BAD_INPUT, "holds A and E");
    assert_refused("m.mat", NULL, DC_BAD_INPUT, "holds A and E");
    dc_model *model;
    assert_ok(dc_model_read(&model, "m.mat", NULL, context));
    assert_first_row_of_e(model, 1, 5);
    assert_ok(dc_model_read_matrices(&model, NULL, "m.mat", context));
    assert_first_row_of_e(model, 0, 1);
}
END_TEST

START_TEST(every_matlab_class_is_read)
{
    int k = _i == 2 ? 3 : _i;
    mat_t *file = create(k, 0);
    add(file, k, "single", MAT_C_SINGLE, MAT_T_SINGLE, (float[]){0.1f, 0, 0, 0}, 0);
    add(file, k, "i8", MAT_C_INT8, MAT_T_INT8, (int8_t[]){INT8_MIN, 0, 0, 1}, 0);
    add(file, k, "i16", MAT_C_INT16, MAT_T_INT16, (int16_t[]){INT16_MIN, 0, 0, 1}, 0);
    add(file, k, "i32", MAT_C_INT32, MAT_T_INT32, (int32_t[]){INT32_MIN, 0, 0, 1}, 0);
    add(file, k, "i64", MAT_C_INT64, MAT_T_INT64, (int64_t[]){INT64_MIN + 1, 0, 0, 1}, 0);
    add(file, k, "u16", MAT_C_UINT16, MAT_T_UINT16, (uint16_t[]){UINT16_MAX, 0, 0, 1}, 0);
    add(file, k, "u32", MAT_C_UINT32, MAT_T_UINT32, (uint32_t[]){UINT32_MAX, 0, 0, 1}, 0);
    add(file, k, "u64", MAT_C_UINT64, MAT_T_UINT64, (uint64_t[]){UINT64_MAX, 0, 0, 1}, 0);
    add(file, k, "logical", MAT_C_UINT8, MAT_T_UINT8, (uint8_t[]){1, 0, 1, 1}, MAT_F_LOGICAL);
    add(file, k, "text", MAT_C_CHAR, MAT_T_UINT8, (char[]){"abcd"}, 0);
    add(file, k, "holed", MAT_C_DOUBLE, MAT_T_DOUBLE, (double[]){1, NAN, 0, 1}, 0);
    mat_complex_split_t z = {(double[]){1, 2, 3, 4}, (double[]){1, 0, 0, 0}};
    add(file, k, "z", MAT_C_DOUBLE, MAT_T_DOUBLE, &z, MAT_F_COMPLEX);
    Mat_Close(file);
    assert_matrix("m.mat", "single", "13421773/134217728 0; 0 0");
    assert_matrix("m.mat", "i8", "-128 0; 0 1");
    assert_matrix("m.mat", "i16", "-32768 0; 0 1");
    assert_matrix("m.mat", "i32", "-2147483648 0; 0 1");
    assert_matrix("m.mat", "i64", "-9223372036854775807 0; 0 1");
    assert_matrix("m.mat", "u16", "65535 0; 0 1");
    assert_matrix("m.mat", "u32", "4294967295 0; 0 1");
    assert_matrix("m.mat", "u64", "18446744073709551615 0; 0 1");
    assert_matrix("m.mat", "logical", "1 1; 0 1");
    assert_refused("m.mat", "text", DC_BAD_INPUT, "not a numeric matrix");
    assert_refused("m.mat", "holed", DC_BAD_INPUT, "holed(2, 1) is NaN");
    assert_refused("m.mat", "z", DC_BAD_INPUT, "complex");
}
END_TEST

START_TEST(a_sparse_row_outside_the_matrix_is_refused)
{
    Mat_Close(create(0, 2));
    assert_refused("m.mat", "E", DC_BAD_INPUT, "damaged");
}
END_TEST

/* Only a cut between the two variables leaves a sound file. */
START_TEST(a_matlab_file_cut_short_is_refused_in_silence)
{
    Mat_Close(create(_i, 0));
    struct stat file;
    ck_assert_int_eq(stat("m.mat", &file), 0);
    ck_assert_ptr_nonnull(freopen("errors", "w", stderr));
    int accepted = 0;
    for (off_t size = file.st_size - 1; size >= 0; size -= 1 + file.st_size / 500) {
        ck_assert_int_eq(truncate("m.mat", size), 0);
        dc_model *model;
        accepted += dc_model_read(&model, "m.mat", NULL, context) != DC_BAD_INPUT;
        dc_model_free(model);
    }
    ck_assert_int_eq(accepted, kinds[_i].version != MAT_FT_MAT73);
    ck_assert_int_eq(ftell(stderr), 0);
}
END_TEST

START_TEST(load_starts_from_the_folder_of_the_model)
{
    ck_assert_int_eq(mkdir("in", 0700), 0);
    Mat_Close(create(1, 0));
    write_file("in/a.csv", "1,2\n3,4\n");
    write_file("in/m.dae", "E = 2*load(\"../m.mat\", 'E')\nA = load(\u201Ca.csv\u201D)\n");
    dc_model *model;
    assert_ok(dc_model_read(&model, "in/m.dae", NULL, context));
    assert_first_row_of_e(model, 1, 10);
}
END_TEST

START_TEST(a_pair_of_files_makes_a_model)
{
    write_file("e.csv", "0,7\n");
    write_file("a.csv", "1,2\n");
    write_file("b.csv", "1\n");
    dc_model *model;
    assert_ok(dc_model_read_matrices(&model, "e.csv", "a.csv", context));
    assert_first_row_of_e(model, 1, 7);
    assert_status(dc_model_read_matrices(&model, "e.csv", "b.csv", context), DC_BAD_INPUT);
    assert_holds(dc_context_message(context), "E is 1 x 2, but A is 1 x 1");
    assert_status(dc_model_read_matrices(&model, NULL, "a.csv", context), DC_BAD_INPUT);
    assert_status(dc_model_read(&model, "a.csv", NULL, context), DC_BAD_INPUT);
    assert_holds(dc_context_message(context), "-A FILE");
    assert_status(dc_model_read(&model, "a.cir", NULL, context), DC_UNSUPPORTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_text_is_read_exactly, 0, DC_COUNT(texts));
    tcase_add_loop_test(tests, a_faulty_or_ambiguous_text_is_refused, 0, DC_COUNT(faults));
    tcase_add_test(tests, a_huge_header_meets_a_limit);
    tcase_add_loop_test(tests, matlab_doubles_are_read_exactly, 0, DC_COUNT(kinds));
    tcase_add_loop_test(tests, every_matlab_class_is_read, 0, 3);
    tcase_add_test(tests, a_sparse_row_outside_the_matrix_is_refused);
    tcase_add_loop_test(tests, a_matlab_file_cut_short_is_refused_in_silence, 0, DC_COUNT(kinds));
    tcase_add_test(tests, load_starts_from_the_folder_of_the_model);
    tcase_add_test(tests, a_pair_of_files_makes_a_model);
}
