#include <string.h>

#include "cli.h"

static const option options[] = {
    {"--to", "dae", "the language of the result; dae is the default"},
    {"--steps", NULL, "show each pass of the reduction in comments"},
    {NULL, NULL, NULL},
};

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    const char *language = option_value(call, "--to");
    if (language != NULL && strcmp(language, "dae") != 0) {
        complain(call, "--to %s is not supported; use --to dae", language);
        bool planned = strcmp(language, "octave") == 0 || strcmp(language, "python") == 0;
        return planned ? DC_UNSUPPORTED : DC_BAD_INPUT;
    }
    char *text = NULL;
    dc_status status = dc_reduce(&text, model, output_format(call),
                                 option_value(call, "--steps") != NULL, context);
    print_result(text);
    return status;
}

const command reduce_command = {
    "reduce", "MODEL", 0, "print the equivalent strangeness-free system", options, run,
};
