#include <string.h>

#include "cli.h"

static const option options[] = {
    {"--steps", NULL, "show the derivation, with each subspace and rank"},
    {"--latex", NULL, "write a LaTeX document"},
    {NULL, NULL, NULL},
};

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    static const char *const names[] = {
        [DC_FORM_KRONECKER] = "kronecker",
        [DC_FORM_WEIERSTRASS] = "weierstrass",
        [DC_FORM_SPLIT] = "split",
    };
    dc_form_kind kind = DC_FORM_KRONECKER;
    while (strcmp(call->operands[0], names[kind]) != 0)
        if (kind++ == DC_FORM_SPLIT)
            return complain(call, "'%s' is not a form; use kronecker, weierstrass or split",
                            call->operands[0]);
    bool latex = option_value(call, "--latex") != NULL;
    if (latex && output_format(call) == DC_FORMAT_JSON)
        return complain(call, "give either --latex or --json, not both");

    char *text = NULL;
    dc_status status =
        dc_form_write(&text, model, kind, latex ? DC_FORMAT_LATEX : output_format(call),
                      option_value(call, "--steps") != NULL, context);
    print_result(text);
    return status;
}

const command form_command = {
    "form",  "kronecker|weierstrass|split MODEL",
    1,       "print a canonical form with its transformations",
    options, run,
};
