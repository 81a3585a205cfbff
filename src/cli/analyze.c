#include "cli.h"

static const option options[] = {
    {"--eigenvalues", NULL, "find the finite eigenvalues even if there are more than 100"},
    {NULL, NULL, NULL},
};

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    dc_analysis_options wishes = {.eigenvalues = option_value(call, "--eigenvalues") != NULL};
    dc_analysis *analysis = NULL;
    char *text = NULL;
    dc_status status = dc_analyze(&analysis, model, &wishes, context);
    if (status == DC_OK)
        status = dc_analysis_write(&text, analysis, output_format(call), context);
    print_result(text);
    dc_analysis_free(analysis);
    return status;
}

const command analyze_command = {
    "analyze", "MODEL", 0, "prove regularity, index, structure and solvability", options, run,
};
