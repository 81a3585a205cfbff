#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const option options[] = {
    {NULL, NULL, NULL},
};

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    const char *path = call->operands[0];
    bool piped = strcmp(path, "-") == 0;
    if (piped && call->operand_count > 1 && strcmp(call->operands[1], "-") == 0)
        return complain(call, "the certificate and the model cannot both be standard input");
    char *certificate, *report = NULL;
    size_t size;
    dc_status status = load_file(&certificate, &size, call, path);
    if (status == DC_OK)
        status = dc_certificate_check(&report, piped ? "<stdin>" : path, certificate, size, model,
                                      output_format(call), context);
    print_result(report);
    free(certificate);
    return status;
}

const command check_command = {
    "check", "CERTIFICATE MODEL", 1, "verify a certificate against the model", options, run,
};
