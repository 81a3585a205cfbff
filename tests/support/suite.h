/* What every suite needs. A suite defines add_tests; main runs it in a scratch folder. */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>
#include <string.h>

#include <daecert/daecert.h>

void add_tests(TCase *tests);

/* A fresh context for each test. */
extern dc_context *context;

#define assert_status(call, expected)                                                              \
    do {                                                                                           \
        dc_status got_ = (call);                                                                   \
        ck_assert_msg(got_ == (expected), "%s gave status %d: %.1000s", #call, (int)got_,          \
                      dc_context_message(context));                                                \
    } while (0)

#define assert_ok(call) assert_status(call, DC_OK)

#define assert_holds(text, part)                                                                   \
    ck_assert_msg(strstr(text, part) != NULL, "'%s' is not in:\n%.3000s", part, text)

/* Writes a file into the current folder, which is the test's own and is removed after it. */
void write_file(const char *name, const char *text);

#endif
