/* Every call of daecert in a console block of the README or the docs prints what it is shown to
   print: standard output, then standard error. A line of three dots stands for any lines. */
#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "support/command.h"
#include "support/suite.h"

static const char *next_line(const char *line)
{
    const char *end = strchr(line, '\n');
    return end == NULL ? line + strlen(line) : end + 1;
}

static bool starts_with(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0;
}

static bool ends_output(const char *line)
{
    return *line == '\0' || starts_with(line, "```") || starts_with(line, "$ ");
}

static bool matches(const char *shown, const char *printed)
{
    if (ends_output(shown))
        return *printed == '\0';
    if (starts_with(shown, "...\n"))
        return matches(next_line(shown), printed) ||
               (*printed != '\0' && matches(shown, next_line(printed)));
    return strncmp(shown, printed, (size_t)(next_line(shown) - shown)) == 0 &&
           matches(next_line(shown), next_line(printed));
}

static void check_call(const char *page, const char *arguments)
{
    char *call = dc_string_printf("%.*s", (int)strcspn(arguments, "\n"), arguments);
    run_result result = run_command(call);
    char *printed = dc_string_printf("%s%s", result.out, result.err);
    ck_assert_msg(matches(next_line(arguments), printed), "%s: daecert %s prints:\n%.3000s", page,
                  call, printed);
    dc_string_free(printed);
    dc_string_free(call);
    run_clear(&result);
}

static slong check_page(const char *page)
{
    static const char *const prompts[] = {"$ daecert ", "$ ./bootstrap run "};
    char *text = read_file(page);
    slong calls = 0;
    for (const char *line = text; *line != '\0'; line = next_line(line)) {
        for (slong k = 0; k < DC_COUNT(prompts); k++) {
            if (starts_with(line, prompts[k])) {
                check_call(page, line + strlen(prompts[k]));
                calls++;
            }
        }
    }
    free(text);
    return calls;
}

START_TEST(the_manual_shows_real_output)
{
    ck_assert_int_eq(symlink(PROJECT_ROOT "/examples", "examples"), 0);
    ck_assert_int_gt(check_page(PROJECT_ROOT "/README.md"), 0);
    glob_t pages;
    ck_assert_int_eq(glob(PROJECT_ROOT "/docs/*.md", 0, NULL, &pages), 0);
    slong calls = 0;
    for (size_t k = 0; k < pages.gl_pathc; k++)
        calls += check_page(pages.gl_pathv[k]);
    ck_assert_int_gt(calls, 0);
    globfree(&pages);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_manual_shows_real_output);
}
