#include <string.h>

#include "cli.h"

static const option options[] = {
    {"--eigenvalues", NULL, "find the finite eigenvalues even if there are more than 100"},
    {"--certificate", "FILE", "also write a certificate, which 'daecert check' verifies"},
    {NULL, NULL, NULL},
};

static dc_status certify(invocation *call, const char *path, const dc_analysis *analysis,
                         dc_context *context)
{
    char *certificate;
    dc_status status = dc_certificate_write(&certificate, analysis, context);
    return status == DC_OK ? save_result(call, path, certificate) : status;
}

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    dc_analysis_options wishes = {.eigenvalues = option_value(call, "--eigenvalues") != NULL};
    dc_analysis *analysis = NULL;
    char *text = NULL;
    const char *path = option_value(call, "--certificate");
    bool replaces_report = path != NULL && strcmp(path, "-") == 0;
    dc_status status = dc_analyze(&analysis, model, &wishes, context);
    if (status == DC_OK && !replaces_report)
        status = dc_analysis_write(&text, analysis, output_format(call), context);
    print_result(text);
    if (status == DC_OK && path != NULL)
        status = certify(call, path, analysis, context);
    dc_analysis_free(analysis);
    return status;
}

const command analyze_command = {
    "analyze", "MODEL", 0, "prove regularity, index, structure and solvability", options, run,
};
