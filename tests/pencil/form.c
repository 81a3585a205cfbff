#include "pencil/form.h"
#include "base/memory.h"
#include "pencil/subspaces.h"
#include "support/plant.h"
#include "support/suite.h"

static void assert_product(const dc_form *form, const fmpq_mat_t given, const fmpq_mat_t canonical)
{
    fmpq_mat_t left, both;
    fmpq_mat_init_set(left, given);
    fmpq_mat_init_set(both, given);
    fmpq_mat_mul(left, form->p, given);
    fmpq_mat_mul(both, left, form->q);
    ck_assert(fmpq_mat_equal(both, canonical));
    fmpq_mat_clear(left);
    fmpq_mat_clear(both);
}

static dc_form *find_dense(const fmpq_mat_t e, const fmpq_mat_t a)
{
    dc_sparse sparse_e, sparse_a;
    dc_form *form;
    sparse_from_dense(&sparse_e, e);
    sparse_from_dense(&sparse_a, a);
    assert_ok(dc_form_find(&form, &sparse_e, &sparse_a, false, context));
    assert_product(form, e, form->e);
    assert_product(form, a, form->a);
    dc_sparse_clear(&sparse_e);
    dc_sparse_clear(&sparse_a);
    return form;
}

static dc_form *find_planted(const planted *pencil)
{
    fmpq_mat_t e, a;
    dc_dense_init_sparse(e, &pencil->e);
    dc_dense_init_sparse(a, &pencil->a);
    dc_form *form = find_dense(e, a);
    fmpq_mat_clear(e);
    fmpq_mat_clear(a);
    return form;
}

static void assert_sizes(const dc_form *form, dc_block_kind kind, const dc_sizes *sizes)
{
    slong count = 0;
    for (slong i = 0; i < form->blocks.count; i++) {
        if (form->blocks.items[i].kind == kind) {
            ck_assert_int_lt(count, sizes->count);
            ck_assert_int_eq(form->blocks.items[i].size, sizes->items[count++]);
        }
    }
    ck_assert_int_eq(count, sizes->count);
}

static slong height(const fmpq_mat_t m)
{
    ulong bits = 0;
    for (slong i = 0; i < fmpq_mat_nrows(m); i++)
        for (slong j = 0; j < fmpq_mat_ncols(m); j++)
            bits = FLINT_MAX(bits, fmpq_height_bits(fmpq_mat_entry(m, i, j)));
    return (slong)bits;
}

static slong rank(const fmpq_mat_t m)
{
    fmpq_mat_t copy;
    fmpq_mat_init_set(copy, m);
    slong found = fmpq_mat_rref(copy, m);
    fmpq_mat_clear(copy);
    return found;
}

START_TEST(planted_pencils_get_their_blocks_and_short_transformations)
{
    plant_options options = {(ulong)_i, _i % 3 > 0, _i % 3 == 2 ? 10 : 0, _i % 5 == 4};
    planted pencil;
    plant_random(&pencil, 1 + _i, options);
    dc_form *form = find_planted(&pencil);
    assert_sizes(form, DC_RIGHT_BLOCK, &pencil.structure.right);
    assert_sizes(form, DC_LEFT_BLOCK, &pencil.structure.left);
    assert_sizes(form, DC_INFINITE_BLOCK, &pencil.structure.infinite);
    ck_assert_int_eq(rank(form->p), pencil.e.rows);
    ck_assert_int_eq(rank(form->q), pencil.e.columns);
    if (options.scale_bits == 0 && !options.fractions)
        ck_assert_int_le(FLINT_MAX(height(form->p), height(form->q)), 12);
    dc_form_free(form);
    planted_clear(&pencil);
}
END_TEST

START_TEST(a_long_left_block_may_stand_beside_all_other_kinds)
{
    const plant_block blocks[] = {
        {PLANT_LEFT, 14, 0},  {PLANT_LEFT, 0, 0},   {PLANT_RIGHT, 0, 0},    {PLANT_RIGHT, 2, 0},
        {PLANT_FINITE, 2, 3}, {PLANT_FINITE, 1, 3}, {PLANT_INFINITE, 3, 0}, {PLANT_LEFT, 1, 0}};
    planted pencil;
    plant_blocks(&pencil, blocks, DC_COUNT(blocks), (plant_options){.seed = 5});
    dc_form *form = find_planted(&pencil);
    assert_sizes(form, DC_LEFT_BLOCK, &pencil.structure.left);
    dc_form_free(form);
    planted_clear(&pencil);
}
END_TEST

static void init_random(fmpq_mat_t m, slong rows, slong columns, flint_rand_t random)
{
    fmpq_mat_init(m, rows, columns);
    for (slong k = 0; k < rows * columns; k++)
        fmpq_set_si(fmpq_mat_entry(m, k / columns, k % columns), (slong)n_randint(random, 19) - 9,
                    1);
}

START_TEST(a_dense_random_pencil_has_the_generic_blocks)
{
    static const slong cases[][3] = {{24, 24, 1}, {15, 16, 1}, {16, 15, 1}, {9, 12, 3},
                                     {12, 9, 3},  {0, 2, 2},   {3, 0, 3},   {0, 0, 0}};
    flint_rand_t random;
    fmpq_mat_t e, a;
    flint_rand_init(random);
    init_random(e, cases[_i][0], cases[_i][1], random);
    init_random(a, cases[_i][0], cases[_i][1], random);
    dc_form *form = find_dense(e, a);
    ck_assert_int_eq(form->blocks.count, cases[_i][2]);
    dc_form_free(form);
    fmpq_mat_clear(e);
    fmpq_mat_clear(a);
    flint_rand_clear(random);
}
END_TEST

static void assert_permutation(const fmpq_mat_t m)
{
    slong ones = 0;
    for (slong i = 0; i < fmpq_mat_nrows(m); i++) {
        for (slong j = 0; j < fmpq_mat_ncols(m); j++) {
            ck_assert(fmpq_is_zero(fmpq_mat_entry(m, i, j)) ||
                      fmpq_is_one(fmpq_mat_entry(m, i, j)));
            ones += fmpq_is_one(fmpq_mat_entry(m, i, j));
        }
    }
    ck_assert_int_eq(ones, fmpq_mat_nrows(m));
}

static void place_block(fmpq_mat_t whole, const fmpq_mat_t part, slong row, slong column)
{
    for (slong i = 0; i < fmpq_mat_nrows(part); i++)
        for (slong j = 0; j < fmpq_mat_ncols(part); j++)
            fmpq_set(fmpq_mat_entry(whole, row + i, column + j), fmpq_mat_entry(part, i, j));
}

START_TEST(canonical_blocks_in_any_order_need_only_permutations)
{
    dc_eigenfactor factors[2];
    fmpq_poly_init(factors[0].factor);
    fmpq_poly_init(factors[1].factor);
    fmpq_poly_set_str(factors[0].factor, "2  -2/3 1");
    fmpq_poly_set_str(factors[1].factor, "3  1/2 1 1");
    dc_structure structure = {{(slong[]){2, 2, 0}, 3},
                              {(slong[]){3, 1, 0, 0}, 4},
                              {(slong[]){2, 1}, 2},
                              .finite_size = 11};
    factors[0].blocks = (dc_sizes){(slong[]){2, 2, 1}, 3};
    factors[1].blocks = (dc_sizes){(slong[]){2, 1}, 2};
    dc_blocks blocks = dc_blocks_list(&structure, &(dc_spectrum){factors, 2});
    fmpq_mat_t e, a, block_e, block_a;
    fmpq_mat_init(e, 26, 25);
    fmpq_mat_init(a, 26, 25);
    /* The 14 blocks in steps of 1, 3 or 5. */
    for (slong k = 0, row = 0, column = 0; k < blocks.count; k++) {
        const dc_block *b = &blocks.items[k * (2 * _i + 1) % blocks.count];
        dc_block_pair(block_e, block_a, b);
        place_block(e, block_e, row, column);
        place_block(a, block_a, row, column);
        row += b->rows;
        column += b->columns;
        fmpq_mat_clear(block_e);
        fmpq_mat_clear(block_a);
    }
    dc_form *form = find_dense(e, a);
    assert_permutation(form->p);
    assert_permutation(form->q);
    ck_assert(_i > 0 || (fmpq_mat_is_one(form->p) && fmpq_mat_is_one(form->q)));
    dc_form_free(form);
    fmpq_mat_clear(e);
    fmpq_mat_clear(a);
    flint_free(blocks.items);
    fmpq_poly_clear(factors[0].factor);
    fmpq_poly_clear(factors[1].factor);
}
END_TEST

/* The rank of [m basis, other more], and in image that of m basis alone. */
static slong joint_rank(slong *image, const fmpq_mat_t m, const fmpq_mat_t basis,
                        const fmpq_mat_t other, const fmpq_mat_t more)
{
    fmpq_mat_t x, y, both;
    fmpq_mat_init(x, fmpq_mat_nrows(m), fmpq_mat_ncols(basis));
    fmpq_mat_init(y, fmpq_mat_nrows(m), fmpq_mat_ncols(more));
    fmpq_mat_init(both, fmpq_mat_nrows(m), fmpq_mat_ncols(basis) + fmpq_mat_ncols(more));
    fmpq_mat_mul(x, m, basis);
    fmpq_mat_mul(y, other, more);
    fmpq_mat_concat_horizontal(both, x, y);
    *image = rank(x);
    slong joint = rank(both);
    fmpq_mat_clear(x);
    fmpq_mat_clear(y);
    fmpq_mat_clear(both);
    return joint;
}

/* Each space must be the whole preimage under `second` of the last one's image under `first`. */
static void assert_sequence(const dc_form *form, dc_space_kind kind, const fmpq_mat_t first,
                            const fmpq_mat_t second)
{
    slong n = fmpq_mat_ncols(first), image, limit = dc_space_limit(form, (dc_space){.kind = kind});
    for (slong k = 0; k <= limit; k++) {
        fmpq_mat_t last, next;
        dc_space_basis(last, form, (dc_space){.kind = kind, .k = k});
        dc_space_basis(next, form, (dc_space){.kind = kind, .k = k + 1});
        slong joint = joint_rank(&image, first, last, second, next);
        ck_assert_int_eq(joint, image);
        ck_assert_int_eq(image, dc_space_image_rank(form, (dc_space){.kind = kind, .k = k}));
        joint = joint_rank(&image, first, last, second, form->q);
        ck_assert_int_eq(rank(next), n - (joint - image));
        fmpq_mat_clear(last);
        fmpq_mat_clear(next);
    }
}

START_TEST(the_subspaces_shown_obey_wongs_recurrences)
{
    planted pencil;
    plant_random(&pencil, 16, (plant_options){.seed = (ulong)_i, .singular = true});
    dc_form *form = find_planted(&pencil);
    assert_sequence(form, DC_SPACE_V, form->given_e, form->given_a);
    assert_sequence(form, DC_SPACE_W, form->given_a, form->given_e);
    dc_form_free(form);
    planted_clear(&pencil);
}
END_TEST

START_TEST(wrong_or_singular_transformations_are_not_confirmed)
{
    const plant_block blocks[] = {{PLANT_RIGHT, 0, 0}, {PLANT_LEFT, 0, 0}, {PLANT_FINITE, 2, 7}};
    planted pencil;
    plant_blocks(&pencil, blocks, DC_COUNT(blocks), (plant_options){.seed = 1});
    dc_form *form = find_planted(&pencil);
    assert_ok(dc_form_confirm(form, 1000003, context));
    /* The first two changes leave both products as they are. */
    for (slong k = 0; _i < 2 && k < 3; k++)
        fmpq_zero(_i == 0 ? fmpq_mat_entry(form->p, 0, k) : fmpq_mat_entry(form->q, k, 0));
    if (_i >= 2)
        fmpq_set_si(fmpq_mat_entry(_i == 2 ? form->e : form->a, 1, 2), 1, 3);
    assert_status(dc_form_confirm(form, 1000003, context), DC_UNDECIDED);
    dc_form_free(form);
    planted_clear(&pencil);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, planted_pencils_get_their_blocks_and_short_transformations, 0, 33);
    tcase_add_test(tests, a_long_left_block_may_stand_beside_all_other_kinds);
    tcase_add_loop_test(tests, a_dense_random_pencil_has_the_generic_blocks, 0, 8);
    tcase_add_loop_test(tests, canonical_blocks_in_any_order_need_only_permutations, 0, 3);
    tcase_add_loop_test(tests, the_subspaces_shown_obey_wongs_recurrences, 0, 6);
    tcase_add_loop_test(tests, wrong_or_singular_transformations_are_not_confirmed, 0, 4);
}
