/* What the commands share. They use the library through its public headers only. */
#ifndef DC_CLI_H
#define DC_CLI_H

#include <daecert/daecert.h>

enum {
    MAX_OPERANDS = 2,
    MAX_OPTIONS = 16
};

typedef struct {
    const char *name;  /* with its dashes; null ends a list */
    const char *value; /* how the help calls its value, or null if it takes none */
    const char *help;
} option;

typedef struct invocation invocation;

/* Every command also takes --json, --help, --set, -E and -A. */
typedef struct {
    const char *name;
    const char *operands; /* as the help shows them; the model comes last */
    int leading;          /* the number of operands before the model */
    const char *summary;
    const option *options;
    /* Returns the status that decides the exit code. Unless that is DC_OK, main prints the
       context's message, or the one given to complain. */
    dc_status (*run)(invocation *call, dc_model *model, dc_context *context);
} command;

struct invocation {
    const command *command;
    const char *operands[MAX_OPERANDS];
    int operand_count;
    const option *given[MAX_OPTIONS];
    const char *values[MAX_OPTIONS];
    int given_count;
    const char **settings;
    bool complained;
};

extern const command analyze_command, check_command, reduce_command, solve_command, form_command;

/* arguments.c */

/* Fills in a call whose command is set, from the words after the command's name. */
dc_status parse_arguments(invocation *call, int count, char **words);
void print_help(const command *which);

/* An option's value, "" for one that takes none, or null if it was not given. */
const char *option_value(const invocation *call, const char *name);

/* DC_FORMAT_JSON with --json, else DC_FORMAT_TEXT. */
dc_format output_format(const invocation *call);

/* Prints a message of the command's own, and returns DC_BAD_INPUT. */
dc_status complain(invocation *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* files.c */

dc_status load_model(dc_model **model, invocation *call, dc_context *context);

/* Reads a whole file, or standard input for "-", into memory for free. */
dc_status load_file(char **bytes, size_t *size, invocation *call, const char *path);

/* Prints the library's text, which may be null, and releases it. */
void print_result(char *text);

/* Saves the library's text and releases it. The file is replaced whole or not at all. */
dc_status save_result(invocation *call, const char *path, char *text);

/* monitor.c */

/* From here on, long work shows its progress on a terminal, and Ctrl-C interrupts it. */
void watch(dc_context *context);

/* Removes the progress line, before anything else is printed. */
void clear_progress(void);

#endif
