#include <string.h>

#include "cli.h"

static const option options[] = {
    {"--at", "T1,T2,..", "the times to report; by default 100 even intervals of the span"},
    {"--tol", "TOL", "each half-width is at most TOL * max(1, |x|); by default 1e-12"},
    {"--project", NULL, "move inconsistent initial values to the nearest consistent ones"},
    {"--csv", "FILE", "also save the bounds as CSV; with -, print only that"},
    {NULL, NULL, NULL},
};

static dc_status write_solution(invocation *call, const dc_solution *solution, dc_context *context)
{
    const char *csv = option_value(call, "--csv");
    char *text = NULL;
    dc_status status = DC_OK;
    if (csv == NULL || strcmp(csv, "-") != 0) {
        status = dc_solution_write(&text, solution, output_format(call), context);
        print_result(text);
    }
    /* A run that reached no time does not replace the results of an earlier one. */
    if (status != DC_OK || csv == NULL || dc_solution_times(solution) == 0)
        return status;
    status = dc_solution_write(&text, solution, DC_FORMAT_CSV, context);
    return status == DC_OK ? save_result(call, csv, text) : status;
}

static dc_status run(invocation *call, dc_model *model, dc_context *context)
{
    const char *csv = option_value(call, "--csv");
    if (csv != NULL && strcmp(csv, "-") == 0 && output_format(call) == DC_FORMAT_JSON)
        return complain(call, "--json and --csv - cannot share the standard output");
    dc_solve_options wishes = {.times = option_value(call, "--at"),
                               .tolerance = option_value(call, "--tol"),
                               .project = option_value(call, "--project") != NULL};
    dc_solution *solution = NULL;
    dc_status status = dc_solve(&solution, model, &wishes, context);
    dc_status written = solution != NULL ? write_solution(call, solution, context) : DC_OK;
    dc_solution_free(solution);
    return written != DC_OK ? written : status;
}

const command solve_command = {
    "solve", "MODEL", 0, "enclose the solution, with a proved bound on every error", options, run,
};
