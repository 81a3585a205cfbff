/* Arguments, exit codes, and where output goes. */
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "support/command.h"
#include "support/suite.h"

static const struct {
    const char *arguments;
    int exit_code;
    const char *out, *err; /* a part of each; null if it must be empty */
} calls[] = {
    {"--help", 0, "analyze", NULL},
    {"--version", 0, "daecert 0.", NULL},
    {"", 2, NULL, "usage:"},
    {"analize m.dae", 2, NULL, "'analize' is not a command"},
    {"analyze --help", 0, "--eigenvalues", NULL},
    {"reduce --help", 0, "--steps", NULL},
    {"solve --help", 0, "--tol", NULL},
    {"analyze", 2, NULL, "usage: daecert analyze MODEL"},
    {"analyze m.dae m.dae", 2, NULL, "unexpected 'm.dae'"},
    {"analyze m.dae --tol 1", 2, NULL, "has no option --tol"},
    {"analyze m.dae --json=yes", 2, NULL, "takes no value"},
    {"analyze m.dae --set", 2, NULL, "needs a value"},
    {"solve m.dae --at 1 --at 2", 2, NULL, "given twice"},
    {"analyze absent.dae", 2, NULL, "absent.dae"},
    {"analyze m.dae", 0, "m.dae is regular, of index 0", NULL},
    {"analyze --set c=0 m.dae", 0, "of index 1", NULL},
    {"analyze m.dae --set=c=0 --json", 0, "\"index\": 1", NULL},
    {"analyze - <m.dae", 0, "<stdin> is regular", NULL},
    {"analyze -E e.txt -A a.txt", 0, "of index 2", NULL},
    {"analyze -A a.txt", 0, "of index 0", NULL},
    {"analyze -E e.txt", 2, NULL, "-E needs -A"},
    {"analyze m.dae -A a.txt", 2, NULL, "not both"},
    {"analyze -A a.txt --set c=1", 2, NULL, "no parameters"},
    {"analyze delay.dae", 3, NULL, "equation 1 (line 2) holds a delay"},
    {"reduce square.dae", 3, NULL, "equation 1 (line 2) is nonlinear"},
    {"reduce m.dae --json", 0, "\"model\": \"# A strangeness-free", NULL},
    {"reduce m.dae --to fortran", 2, NULL, "--to dae"},
    {"solve m.dae --at 1", 2, NULL, "the initial value of x is missing"},
    {"analyze m.dae >/dev/full", 3, NULL, "cannot write"},
};

static void assert_stream(const char *got, const char *part)
{
    if (part == NULL)
        ck_assert_str_eq(got, "");
    else
        assert_holds(got, part);
}

START_TEST(answers_a_call)
{
    write_file("m.dae", "var x\nparam c = 1\nc*x' = -x\n");
    write_file("delay.dae", "var x\nx' = x(t - 1)\n");
    write_file("square.dae", "var x\nx' = x^2\n");
    write_file("e.txt", "0 1\n0 0\n");
    write_file("a.txt", "1 0\n0 1\n");
    run_result result = run_command(calls[_i].arguments);
    ck_assert_msg(result.exit_code == calls[_i].exit_code, "exit %d: %s", result.exit_code,
                  result.err);
    assert_stream(result.out, calls[_i].out);
    assert_stream(result.err, calls[_i].err);
    run_clear(&result);
}
END_TEST

static int exit_of(const char *arguments)
{
    run_result result = run_command(arguments);
    int code = result.exit_code;
    run_clear(&result);
    return code;
}

START_TEST(replaces_a_file_whole_or_not_at_all)
{
    write_file("good.dae", "var x\nx = t\n");
    write_file("bad.dae", "var x\nx = \n");
    write_file("out.csv", "precious");
    ck_assert(chmod("out.csv", 0640) == 0 && symlink("out.csv", "link.csv") == 0);

    ck_assert_int_eq(exit_of("solve bad.dae --at 1 --csv link.csv"), 2);
    char *kept = read_file("out.csv");
    ck_assert_str_eq(kept, "precious");

    ck_assert_int_eq(exit_of("solve good.dae --at 1 --csv link.csv"), 0);
    char *replaced = read_file("out.csv");
    assert_holds(replaced, "\n1,1,1");
    struct stat status;
    ck_assert(stat("out.csv", &status) == 0 && (status.st_mode & 0777) == 0640);

    ck_assert_int_eq(exit_of("solve good.dae --at 1 --csv absent/out.csv"), 2);
    free(kept);
    free(replaced);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, answers_a_call, 0, DC_COUNT(calls));
    tcase_add_test(tests, replaces_a_file_whole_or_not_at_all);
}
