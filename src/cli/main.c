/* The daecert command: finds the subcommand, runs it, and turns its status into an exit code. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

enum {
    EXIT_ANSWERED,
    EXIT_REFUTED,
    EXIT_BAD_INPUT,
    EXIT_UNFINISHED
};

static const command *const commands[] = {
    &analyze_command, &reduce_command, &check_command, &solve_command, &form_command, NULL,
};

static void print_overview(FILE *stream)
{
    fputs("daecert proves the structure of a differential-algebraic equation and encloses its "
          "solution.\n\nusage: daecert COMMAND MODEL [OPTIONS]\n\n",
          stream);
    for (const command *const *c = commands; *c != NULL; c++)
        fprintf(stream, "  %-9s %s\n", (*c)->name, (*c)->summary);
    fputs("\n'daecert COMMAND --help' lists a command's options; 'daecert --version' gives the "
          "release.\nExit codes: 0 answered, 1 proved no, 2 bad input or usage, 3 could not decide "
          "or finish.\n",
          stream);
}

static int exit_code(dc_status status)
{
    switch (status) {
    case DC_OK:
        return EXIT_ANSWERED;
    case DC_REFUTED:
        return EXIT_REFUTED;
    case DC_BAD_INPUT:
        return EXIT_BAD_INPUT;
    default:
        return EXIT_UNFINISHED;
    }
}

static dc_status run(invocation *call)
{
    dc_context *context = dc_context_new();
    dc_model *model = NULL;
    dc_status status = load_model(&model, call, context);
    if (status == DC_OK) {
        watch(context);
        status = call->command->run(call, model, context);
        clear_progress();
    }
    if (status != DC_OK && !call->complained) {
        fflush(stdout);
        fprintf(stderr, "%s\n", dc_context_message(context));
    }
    dc_model_free(model);
    dc_context_free(context);
    return status;
}

static dc_status dispatch(int count, char **words)
{
    if (count == 0) {
        print_overview(stderr);
        return DC_BAD_INPUT;
    }
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
        strcmp(words[0], "help") == 0) {
        print_overview(stdout);
        return DC_OK;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("daecert %s\n", dc_version());
        return DC_OK;
    }

    invocation call = {0};
    const char *name = strcmp(words[0], "analyse") == 0 ? "analyze" : words[0];
    for (const command *const *c = commands; *c != NULL; c++)
        if (strcmp(name, (*c)->name) == 0)
            call.command = *c;
    if (call.command == NULL)
        return complain(&call, "'%s' is not a command; 'daecert --help' lists them", name);

    dc_status status = parse_arguments(&call, count - 1, words + 1);
    if (status == DC_OK && option_value(&call, "--help") != NULL)
        print_help(call.command);
    else if (status == DC_OK)
        status = run(&call);
    free(call.settings);
    return status;
}

int main(int count, char **words)
{
    int code = exit_code(dispatch(count - 1, words + 1));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "daecert: cannot write the result: %s\n", strerror(errno));
        return EXIT_UNFINISHED;
    }
    return code;
}
