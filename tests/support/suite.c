#include "support/suite.h"

#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/flint.h"

enum {
    SECONDS_PER_TEST = 300,
    OPEN_FOLDERS = 8
};

dc_context *context;

void write_file(const char *name, const char *text)
{
    FILE *file = fopen(name, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_int_ge(fputs(text, file), 0);
    ck_assert_int_eq(fclose(file), 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void set_up(void)
{
    char folder[] = "test-XXXXXX";
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    context = dc_context_new();
}

static void tear_down(void)
{
    dc_context_free(context);
    flint_cleanup_master();
    ck_assert_int_eq(chdir(".."), 0);
}

int main(int count, char **arguments)
{
    char scratch[] = "/tmp/daecert-XXXXXX";
    if (count < 1 || mkdtemp(scratch) == NULL || chdir(scratch) != 0)
        return EXIT_FAILURE;

    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, SECONDS_PER_TEST);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    add_tests(tests);

    Suite *suite = suite_create(arguments[0]);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);

    nftw(scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
