#include "support/suite.h"

#include "base/memory.h"
#include "linalg/modular.h"
#include "linalg/product.h"
#include "pencil/finite.h"
#include "support/plant.h"

static void assert_sizes(const dc_sizes *found, const dc_sizes *expected)
{
    ck_assert_int_eq(found->count, expected->count);
    for (slong k = 0; k < found->count; k++)
        ck_assert_int_eq(found->items[k], expected->items[k]);
}

static slong rank_of_power(const fmpq_mat_t matrix, const fmpq_t shift, slong exponent)
{
    slong n = fmpq_mat_nrows(matrix);
    fmpq_mat_t shifted, power;
    fmpq_mat_init_set(shifted, matrix);
    fmpq_mat_init(power, n, n);
    fmpq_mat_one(power);
    for (slong i = 0; i < n; i++)
        fmpq_sub(fmpq_mat_entry(shifted, i, i), fmpq_mat_entry(shifted, i, i), shift);
    for (slong k = 0; k < exponent; k++)
        fmpq_mat_mul(power, power, shifted);
    slong rank = fmpq_mat_rref(shifted, power);
    fmpq_mat_clear(shifted);
    fmpq_mat_clear(power);
    return rank;
}

/* These ranks determine the Jordan form, given that the planted blocks have at most 5 rows. */
static void assert_similar(const fmpq_mat_t matrix, const fmpq_mat_t jordan)
{
    for (slong i = 0; i < fmpq_mat_nrows(jordan); i++) {
        const fmpq *eigenvalue = fmpq_mat_entry(jordan, i, i);
        bool starts_block = i == 0 || fmpq_is_zero(fmpq_mat_entry(jordan, i - 1, i));
        for (slong k = 1; starts_block && k <= 5; k++)
            ck_assert_int_eq(rank_of_power(matrix, eigenvalue, k),
                             rank_of_power(jordan, eigenvalue, k));
    }
}

static void assert_structure(const dc_sparse *e, const dc_sparse *a, const dc_structure *expected,
                             const fmpq_mat_struct *jordan)
{
    dc_structure found = {0};
    assert_ok(dc_structure_find(&found, e, a, context));
    assert_sizes(&found.right, &expected->right);
    assert_sizes(&found.left, &expected->left);
    assert_sizes(&found.infinite, &expected->infinite);
    ck_assert_int_eq(found.finite_size, expected->finite_size);
    if (jordan != NULL) {
        fmpq_mat_t finite;
        fmpq_mat_init(finite, found.finite_size, found.finite_size);
        assert_ok(dc_finite_part(finite, e, a, &found, context));
        assert_similar(finite, jordan);
        fmpq_mat_clear(finite);
    }
    dc_structure_clear(&found);
}

static void assert_found(planted *pencil, bool with_finite)
{
    assert_structure(&pencil->e, &pencil->a, &pencil->structure,
                     with_finite ? pencil->finite : NULL);
    planted_clear(pencil);
}

START_TEST(planted_structures_are_found)
{
    for (ulong seed = 0; seed < 150; seed++) {
        planted pencil;
        plant_random(&pencil, (slong)seed % 25,
                     (plant_options){seed, seed % 3 > 0, seed % 4 ? 0 : 10, seed % 7 == 0});
        assert_found(&pencil, true);
    }
    for (ulong seed = 0; seed < 2; seed++) {
        planted pencil;
        plant_random(&pencil, 100, (plant_options){seed, seed == 1, 10, true});
        assert_found(&pencil, false);
    }
}
END_TEST

START_TEST(empty_dimensions_and_long_blocks)
{
    static const struct {
        slong count;
        plant_block blocks[4];
    } cases[] = {
        {2, {{PLANT_RIGHT, 0, 0}, {PLANT_RIGHT, 0, 0}}},
        {2, {{PLANT_LEFT, 0, 0}, {PLANT_LEFT, 0, 0}}},
        {2, {{PLANT_LEFT, 0, 0}, {PLANT_RIGHT, 0, 0}}},
        {1, {{PLANT_INFINITE, 41, 0}}},
        {1, {{PLANT_RIGHT, 40, 0}}},
        {3, {{PLANT_LEFT, 20, 0}, {PLANT_LEFT, 19, 0}, {PLANT_INFINITE, 3, 0}}},
        {4, {{PLANT_RIGHT, 9, 0}, {PLANT_RIGHT, 5, 0}, {PLANT_LEFT, 8, 0}, {PLANT_INFINITE, 2, 0}}},
        {2, {{PLANT_RIGHT, 20, 0}, {PLANT_FINITE, 1, 3}}},
    };
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        planted pencil;
        plant_blocks(&pencil, cases[k].blocks, cases[k].count, (plant_options){.seed = (ulong)k});
        assert_found(&pencil, true);
    }
}
END_TEST

/* Multiplies or divides a row of both matrices, which keeps the structure. */
static void scale_row(planted *pencil, slong row, const fmpz_t factor, bool divide)
{
    dc_sparse_row *rows[] = {&pencil->e.row[row], &pencil->a.row[row]};
    for (slong i = 0; i < 2; i++)
        for (slong k = 0; k < rows[i]->count; k++) {
            fmpq *value = &rows[i]->entries[k].value;
            (divide ? fmpq_div_fmpz : fmpq_mul_fmpz)(value, value, factor);
        }
}

static void transpose_pencil(planted *pencil)
{
    dc_sparse *matrices[] = {&pencil->e, &pencil->a};
    for (slong i = 0; i < 2; i++) {
        dc_sparse old = *matrices[i];
        dc_sparse_init_transpose(matrices[i], &old);
        dc_sparse_clear(&old);
    }
}

/* The product of those of the first primes in use that the bits of mask select. */
static void set_primes(fmpz_t product, ulong mask)
{
    fmpz_one(product);
    for (ulong prime = dc_next_prime(0); mask != 0; mask /= 2, prime = dc_next_prime(prime))
        fmpz_mul_ui(product, product, mask % 2 ? prime : 1);
}

START_TEST(unlucky_primes_are_passed_over)
{
    fmpz_t factor;
    fmpz_init(factor);
    for (ulong seed = 1; seed < 128; seed++) {
        planted pencil;
        plant_random(&pencil, 12, (plant_options){.seed = seed, .singular = seed % 3 > 0});
        for (ulong side = 0; side < 2; side++) {
            set_primes(factor, side ? seed / 8 : seed % 8);
            scale_row(&pencil, (slong)seed % pencil.e.rows, factor, (seed + side) % 5 == 0);
            transpose_pencil(&pencil);
        }
        assert_found(&pencil, true);
    }
    fmpz_clear(factor);
}
END_TEST

/* Digits stand for themselves, and p for the product of the first three primes in use. */
static void init_pattern(dc_sparse *matrix, slong columns, const char *pattern)
{
    slong count = (slong)strlen(pattern);
    dc_sparse_init(matrix, count / columns, columns);
    fmpq_t value;
    fmpq_init(value);
    for (slong k = 0; k < count; k++) {
        fmpq_set_si(value, pattern[k] - '0', 1);
        if (pattern[k] == 'p')
            set_primes(fmpq_numref(value), 7);
        dc_sparse_append(matrix, k / columns, k % columns, value);
    }
    fmpq_clear(value);
}

START_TEST(a_degeneration_modulo_the_prime_is_not_believed)
{
    const struct {
        slong columns;
        const char *e, *a;
        dc_structure expected;
    } cases[] = {
        {1, "p", "1", {.finite_size = 1}},
        {2, "1000", "011p", {.infinite = {(slong[]){1}, 1}, .finite_size = 1}},
        {2, "0p00", "1001", {.infinite = {(slong[]){2}, 1}}},
        {3, "100010000", "001100p10", {.infinite = {(slong[]){2}, 1}, .finite_size = 1}},
        {2, "10", "0p", {.right = {(slong[]){1}, 1}}},
        {3, "100010", "0p0001", {.right = {(slong[]){2}, 1}}},
        {4, "10000100", "0010000p", {.right = {(slong[]){1, 1}, 2}}},
        {1, "10", "0p", {.left = {(slong[]){1}, 1}}},
    };
    for (slong k = 0; k < DC_COUNT(cases); k++) {
        dc_sparse e, a;
        init_pattern(&e, cases[k].columns, cases[k].e);
        init_pattern(&a, cases[k].columns, cases[k].a);
        assert_structure(&e, &a, &cases[k].expected, NULL);
        dc_sparse_clear(&e);
        dc_sparse_clear(&a);
    }
}
END_TEST

static void append_fraction(dc_sparse *matrix, slong row, slong column, slong top, slong bottom)
{
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, top, (ulong)bottom);
    dc_sparse_append(matrix, row, column, value);
    fmpq_clear(value);
}

/* Masses in a row, joined by springs, with every tenth tied rigidly to the next: each tie is a
   block of size 3, and takes 2 from the finite part. */
START_TEST(a_long_constrained_chain_stays_sparse)
{
    enum {
        MASSES = 5000,
        TIES = MASSES / 10,
        SIZE = 2 * MASSES + TIES
    };
    dc_sparse e, a;
    dc_sparse_init(&e, SIZE, SIZE);
    dc_sparse_init(&a, SIZE, SIZE);
    for (slong i = 0; i < MASSES; i++) {
        append_fraction(&e, i, i, 1, 1);
        append_fraction(&a, i, MASSES + i, 1, 1);
        append_fraction(&e, MASSES + i, MASSES + i, i + 1, 7);
        for (slong j = FLINT_MAX(i - 1, 0); j <= i + 1 && j < MASSES; j++)
            append_fraction(&a, MASSES + i, j, i == j ? -2 : 1, 3);
        if (i % 10 < 2) {
            append_fraction(&a, MASSES + i, 2 * MASSES + i / 10, i % 10 ? 1 : -1, 1);
            append_fraction(&a, 2 * MASSES + i / 10, i, i % 10 ? 1 : -1, 1);
        }
    }
    dc_structure expected = {.finite_size = 2 * (MASSES - TIES)};
    for (slong k = 0; k < TIES; k++)
        *dc_append(expected.infinite.items, expected.infinite.count) = 3;
    assert_structure(&e, &a, &expected, NULL);
    dc_structure_clear(&expected);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
}
END_TEST

/* M v' = A v + G p, 0 = G' v + D p, with a tridiagonal mass matrix, whose inverse is dense. Each
   multiplier is a block of size 2, or of size 1 where D has an entry. The one
   entry is the first prime, which must be passed over. */
START_TEST(a_mass_matrix_is_never_inverted)
{
    enum {
        NODES = 6000,
        TIES = NODES / 2,
        SIZE = NODES + TIES
    };
    dc_sparse e, a;
    dc_sparse_init(&e, SIZE, SIZE);
    dc_sparse_init(&a, SIZE, SIZE);
    for (slong i = 0; i < NODES; i++) {
        for (slong j = FLINT_MAX(i - 1, 0); j <= i + 1 && j < NODES; j++) {
            append_fraction(&e, i, j, i == j ? 4 : 1, 6);
            append_fraction(&a, i, j, i == j ? -2 : 1, 1);
        }
        append_fraction(&a, i, NODES + i / 2, i % 2 ? 1 : -1, 1);
        append_fraction(&a, NODES + i / 2, i, i % 2 ? 1 : -1, 1);
    }
    append_fraction(&a, NODES, NODES, (slong)dc_next_prime(0), 1);
    dc_structure expected = {.finite_size = NODES - TIES + 1};
    for (slong k = 0; k < TIES; k++)
        *dc_append(expected.infinite.items, expected.infinite.count) = k + 1 < TIES ? 2 : 1;
    assert_structure(&e, &a, &expected, NULL);
    dc_structure_clear(&expected);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
}
END_TEST

/* Sparse pencils of any index, which try the short cut for index 2, against the same with a zero
   column added, which cannot. */
START_TEST(the_short_cut_agrees_with_the_staircase)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (slong trial = 0, n = 12; trial < 400; trial++) {
        dc_sparse e, a;
        dc_sparse_init(&e, n, n + 1);
        dc_sparse_init(&a, n, n + 1);
        for (slong k = 0; k < n * n; k++) {
            append_fraction(&e, k / n, k % n, n_randint(state, 9) == 0, 1 + k % 2);
            append_fraction(&a, k / n, k % n, n_randint(state, 5) == 0, 1);
        }
        dc_structure expected = {0};
        assert_ok(dc_structure_find(&expected, &e, &a, context));
        expected.right.count--;
        ck_assert_int_eq(expected.right.items[expected.right.count], 0);
        e.columns = a.columns = n;
        assert_structure(&e, &a, &expected, NULL);
        dc_structure_clear(&expected);
        dc_sparse_clear(&e);
        dc_sparse_clear(&a);
    }
    flint_rand_clear(state);
}
END_TEST

/* Integers, fractions with a common denominator, and fractions without one; sparse and dense. */
START_TEST(products_agree_with_dense_ones)
{
    flint_rand_t state;
    flint_rand_init(state);
    for (slong trial = 0; trial < 12; trial++) {
        fmpq_mat_t dense[3], found;
        dc_sparse sparse[3];
        slong n = trial % 2 ? 36 : 3 * trial;
        for (slong i = 0; i < 2; i++) {
            fmpq_mat_init(dense[i], n, n);
            for (slong k = 0; k < n * n; k++)
                fmpq_set_si(fmpq_mat_entry(dense[i], k / n, k % n), (slong)n_randint(state, 5) - 2,
                            1 + n_randint(state, trial % 3 == 2 ? 1 << 30 : 1 + 5 * (trial % 3)));
            sparse_from_dense(&sparse[i], dense[i]);
        }
        fmpq_mat_init(dense[2], n, n);
        fmpq_mat_mul(dense[2], dense[0], dense[1]);
        dc_sparse_init_product(&sparse[2], &sparse[0], &sparse[1]);
        dc_dense_init_sparse(found, &sparse[2]);
        ck_assert(fmpq_mat_equal(found, dense[2]));
        fmpq_mat_clear(found);
        for (slong i = 0; i < 3; i++) {
            fmpq_mat_clear(dense[i]);
            dc_sparse_clear(&sparse[i]);
        }
    }
    flint_rand_clear(state);
}
END_TEST

START_TEST(a_budget_bounds_the_work_on_the_finite_part)
{
    dc_sparse e, a;
    dc_structure found = {0};
    fmpq_mat_t finite;
    init_pattern(&e, 1, "1");
    init_pattern(&a, 1, "p");
    fmpq_mat_init(finite, 1, 1);
    assert_ok(dc_structure_find(&found, &e, &a, context));
    assert_status(dc_finite_part_within(finite, &e, &a, &found, 20, context), DC_LIMIT);
    assert_ok(dc_finite_part_within(finite, &e, &a, &found, 1000, context));
    ck_assert(fmpq_equal(fmpq_mat_entry(finite, 0, 0), &a.row[0].entries[0].value));
    fmpq_mat_clear(finite);
    dc_structure_clear(&found);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
}
END_TEST

/* Unit resistors in a row, with a capacitor at every tenth node, act as resistors of 10 between
   the capacitors. */
START_TEST(the_finite_part_of_a_network_is_in_terms_of_its_states)
{
    enum {
        GAP = 10,
        STATES = 4,
        NODES = GAP * (STATES + 1) - 1
    };
    dc_sparse e, a;
    dc_sparse_init(&e, NODES, NODES);
    dc_sparse_init(&a, NODES, NODES);
    for (slong i = 0; i < NODES; i++) {
        dc_sparse_append(&e, i, i, &(fmpq){(i + 1) % GAP == 0, 1});
        for (slong j = FLINT_MAX(i - 1, 0); j <= i + 1 && j < NODES; j++)
            dc_sparse_append(&a, i, j, &(fmpq){i == j ? -2 : 1, 1});
    }
    dc_structure found = {0};
    fmpq_mat_t finite;
    fmpq_mat_init(finite, STATES, STATES);
    assert_ok(dc_structure_find(&found, &e, &a, context));
    assert_ok(dc_finite_part(finite, &e, &a, &found, context));
    for (slong i = 0; i < STATES; i++)
        for (slong j = 0; j < STATES; j++) {
            fmpq wanted = i == j                  ? (fmpq){-1, GAP / 2}
                          : FLINT_ABS(i - j) == 1 ? (fmpq){1, GAP}
                                                  : (fmpq){0, 1};
            ck_assert(fmpq_equal(fmpq_mat_entry(finite, i, j), &wanted));
        }
    fmpq_mat_clear(finite);
    dc_structure_clear(&found);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
}
END_TEST

static bool stop(void *data, const char *task, double fraction)
{
    (void)task, (void)fraction;
    return --*(slong *)data > 0;
}

START_TEST(an_interruption_leaves_no_structure)
{
    planted pencil;
    plant_random(&pencil, 150, (plant_options){.seed = 1, .singular = true, .scale_bits = 30});
    for (slong allowed = 1; allowed < 8; allowed++) {
        slong calls = allowed;
        dc_context_set_monitor(context, stop, &calls);
        dc_structure found = {0};
        assert_status(dc_structure_find(&found, &pencil.e, &pencil.a, context), DC_INTERRUPTED);
        ck_assert_int_eq(found.right.count + found.infinite.count + found.finite_size, 0);
    }
    planted_clear(&pencil);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, planted_structures_are_found);
    tcase_add_test(tests, empty_dimensions_and_long_blocks);
    tcase_add_test(tests, unlucky_primes_are_passed_over);
    tcase_add_test(tests, a_degeneration_modulo_the_prime_is_not_believed);
    tcase_add_test(tests, a_long_constrained_chain_stays_sparse);
    tcase_add_test(tests, a_mass_matrix_is_never_inverted);
    tcase_add_test(tests, the_short_cut_agrees_with_the_staircase);
    tcase_add_test(tests, products_agree_with_dense_ones);
    tcase_add_test(tests, a_budget_bounds_the_work_on_the_finite_part);
    tcase_add_test(tests, the_finite_part_of_a_network_is_in_terms_of_its_states);
    tcase_add_test(tests, an_interruption_leaves_no_structure);
}
