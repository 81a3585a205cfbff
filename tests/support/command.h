/* Running the daecert command as a user would. */
#ifndef TESTS_COMMAND_H
#define TESTS_COMMAND_H

#include <jansson.h>

typedef struct {
    int exit_code; /* -1 if a signal ended it */
    char *out, *err;
} run_result;

/* Runs `daecert ARGUMENTS` through the shell, in the test's folder. */
run_result run_command(const char *arguments);
void run_clear(run_result *result);

/* Runs `daecert ARGUMENTS --json`, asserts the exit code, and parses the output. */
json_t *run_json(const char *arguments, int exit_code);

/* The whole of a file, to be released with free. */
char *read_file(const char *name);

#endif
