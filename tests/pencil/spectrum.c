#include "write/spectrum.h"
#include "support/suite.h"

static void find(dc_spectrum *spectrum, slong n, const slong *entries, ulong denominator)
{
    fmpq_mat_t a;
    fmpq_mat_init(a, n, n);
    for (slong i = 0; i < n * n; i++)
        fmpq_set_si(fmpq_mat_entry(a, i / n, i % n), entries[i], denominator);
    assert_ok(dc_spectrum_find(spectrum, a, context));
    fmpq_mat_clear(a);
}

/* "factor [blocks] root, root; " for each factor. */
static void assert_spectrum(slong n, const slong *entries, ulong denominator, const char *expected)
{
    dc_spectrum spectrum = {0};
    dc_text text = {0};
    find(&spectrum, n, entries, denominator);
    for (slong i = 0; i < spectrum.count; i++) {
        const dc_eigenfactor *item = &spectrum.items[i];
        dc_text_polynomial(&text, item->factor, "s");
        for (slong j = 0; j < item->blocks.count; j++)
            dc_text_printf(&text, "%s%ld", j == 0 ? " [" : " ", item->blocks.items[j]);
        for (slong j = 0; j < fmpq_poly_degree(item->factor); j++) {
            dc_text_add(&text, j == 0 ? "] " : ", ");
            dc_text_root(&text, item, j, 5);
        }
        dc_text_add(&text, "; ");
    }
    ck_assert_str_eq(dc_text_view(&text), expected);
    dc_text_clear(&text);
    dc_spectrum_clear(&spectrum);
}

START_TEST(known_spectra_are_found_and_written)
{
    assert_spectrum(0, NULL, 1, "");
    assert_spectrum(2, (slong[]){0, 0, 0, 0}, 1, "s [1 1] 0; ");
    assert_spectrum(4, (slong[]){2, 1, 0, 0, 0, 2, 0, 0, 0, 0, 2, 5, 0, 0, 0, -1}, 3,
                    "s - 2/3 [2 1] 2/3; s + 1/3 [1] -1/3; ");
    assert_spectrum(4, (slong[]){0, 1, 1, 0, -1, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1, 0}, 1,
                    "s^2 + 1 [2] i, -i; ");
    assert_spectrum(2, (slong[]){0, 1, 8, 0}, 1, "s^2 - 8 [1] -2*sqrt(2), 2*sqrt(2); ");
    assert_spectrum(2, (slong[]){0, 1, -1, 2}, 3, "s - 1/3 [2] 1/3; ");
    assert_spectrum(2, (slong[]){0, 3, -3, -2}, 3,
                    "s^2 + 2/3*s + 1 [1] -1/3 + 2*sqrt(2)/3*i, -1/3 - 2*sqrt(2)/3*i; ");
    assert_spectrum(3, (slong[]){0, 1, 0, 0, 0, 1, 1, 1, 0}, 1,
                    "s^3 - s - 1 [1] 1.3247, -0.66236 + 0.56228*i, -0.66236 - 0.56228*i; ");
    assert_spectrum(4, (slong[]){0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 2, 0, 0, 0}, 1,
                    "s^4 - 2 [1] -1.1892, 1.1892, 1.1892*i, -1.1892*i; ");
}
END_TEST

START_TEST(the_roots_of_a_badly_scaled_matrix_add_up_to_its_trace)
{
    enum {
        ORDER = 30
    };
    flint_rand_t random;
    fmpq_mat_t a;
    fmpq_t trace;
    acb_t sum;
    flint_rand_init(random);
    fmpq_mat_init(a, ORDER, ORDER);
    fmpq_init(trace);
    acb_init(sum);
    for (slong i = 0; i < (slong)ORDER * ORDER; i++) {
        fmpq *entry = fmpq_mat_entry(a, i / ORDER, i % ORDER);
        fmpz_randbits(fmpq_numref(entry), random, 53);
        fmpq_div_2exp(entry, entry, 40 + n_randint(random, 60));
    }
    dc_spectrum spectrum = {0};
    assert_ok(dc_spectrum_find(&spectrum, a, context));
    ck_assert_int_eq(spectrum.count, 1);
    for (slong i = 0; i < ORDER; i++) {
        ck_assert_int_ge(acb_rel_accuracy_bits(spectrum.items[0].roots + i), 64);
        acb_add(sum, sum, spectrum.items[0].roots + i, 200);
    }
    fmpq_mat_trace(trace, a);
    ck_assert(acb_contains_fmpq(sum, trace));
    dc_spectrum_clear(&spectrum);
    acb_clear(sum);
    fmpq_clear(trace);
    fmpq_mat_clear(a);
    flint_rand_clear(random);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, known_spectra_are_found_and_written);
    tcase_add_test(tests, the_roots_of_a_badly_scaled_matrix_add_up_to_its_trace);
}
