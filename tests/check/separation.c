/* The checker may use reading and basic arithmetic, and nothing of the analysis. */
#include "support/suite.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

static bool is_allowed(const char *path)
{
    static const char *const allowed[] = {
        "check/",          "base/",           "expr/",
        "model/",          "read/",           "linalg/sparse.",
        "linalg/product.", "linalg/modular.", "linalg/fingerprint.",
        "linalg/row."};
    for (slong k = 0; k < DC_COUNT(allowed); k++)
        if (strncmp(path, allowed[k], strlen(allowed[k])) == 0)
            return true;
    return false;
}

/* The words that a shell command prints. */
static dc_strings words_of(const char *command)
{
    FILE *pipe = popen(command, "r");
    ck_assert_ptr_nonnull(pipe);
    dc_strings words = {0};
    for (char word[512]; fscanf(pipe, "%511s", word) == 1;)
        dc_strings_printf(&words, "%s", word);
    ck_assert_int_eq(pclose(pipe), 0);
    return words;
}

static dc_strings symbols(const char *selection)
{
    char *command = dc_string_printf("cd \"$(dirname '" COMMAND_PATH
                                     "')/CMakeFiles/daecert.dir/src\" && nm -A -P -g %s */*.o | "
                                     "awk '$2 ~ /^dc_/ { print $1, $2 }'",
                                     selection);
    dc_strings pairs = words_of(command);
    dc_string_free(command);
    return pairs;
}

/* Follows the symbols that the checker's objects use, as the linker would. */
START_TEST(the_checker_calls_nothing_of_the_analysis)
{
    dc_strings used = symbols("--undefined-only"), defined = symbols("--defined-only");
    dc_strings reached = {0};
    dc_strings_printf(&reached, "check/");
    for (slong next = 0; next < reached.count; next++)
        for (slong i = 0; i < used.count; i += 2) {
            if (strncmp(used.items[i], reached.items[next], strlen(reached.items[next])) != 0)
                continue;
            for (slong j = 0; j < defined.count; j += 2) {
                if (strcmp(defined.items[j + 1], used.items[i + 1]) != 0)
                    continue;
                ck_assert_msg(is_allowed(defined.items[j]), "%s uses %s from %s", used.items[i],
                              used.items[i + 1], defined.items[j]);
                slong k = 0;
                while (k < reached.count && strcmp(reached.items[k], defined.items[j]) != 0)
                    k++;
                if (k == reached.count)
                    dc_strings_printf(&reached, "%s", defined.items[j]);
            }
        }
    ck_assert_int_gt(reached.count, 10);
    dc_strings_clear(&used);
    dc_strings_clear(&defined);
    dc_strings_clear(&reached);
}
END_TEST

START_TEST(the_checker_includes_nothing_of_the_analysis)
{
    dc_strings headers =
        words_of("sed -n 's/^#include \"\\(.*\\)\".*/\\1/p' '" PROJECT_ROOT "'/src/check/*");
    ck_assert_int_gt(headers.count, 10);
    for (slong k = 0; k < headers.count; k++)
        ck_assert_msg(is_allowed(headers.items[k]), "the checker includes %s", headers.items[k]);
    dc_strings_clear(&headers);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_checker_calls_nothing_of_the_analysis);
    tcase_add_test(tests, the_checker_includes_nothing_of_the_analysis);
}
