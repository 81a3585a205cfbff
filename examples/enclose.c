/* Proves the index of a constrained oscillator, and encloses the force on it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <daecert/daecert.h>

static const char source[] = "var x, force\n"
                             "x'' = -x + force\n"
                             "x = sin(2*t)\n";

static dc_status print_index(dc_model *model, dc_context *context)
{
    dc_analysis *analysis = NULL;
    dc_status status = dc_analyze(&analysis, model, NULL, context);
    if (status == DC_OK && dc_analysis_property(analysis, DC_REGULAR) == DC_YES)
        printf("regular, of index %ld\n", dc_analysis_quantity(analysis, DC_INDEX));
    dc_analysis_free(analysis);
    return status;
}

static dc_status print_force(dc_model *model, dc_context *context)
{
    dc_solve_options options = {.times = "1", .tolerance = "1e-30"};
    dc_solution *solution = NULL;
    double lower, upper;
    dc_status status = dc_solve(&solution, model, &options, context);
    if (status == DC_OK && dc_solution_bounds(&lower, &upper, solution, "force", 0))
        printf("force(1) lies between the doubles %.17g and %.17g\n", lower, upper);
    dc_solution_free(solution);
    return status;
}

int main(void)
{
    dc_context *context = dc_context_new();
    dc_model *model = NULL;
    dc_status status = dc_model_parse(&model, "oscillator", source, strlen(source), NULL, context);
    if (status == DC_OK)
        status = print_index(model, context);
    if (status == DC_OK)
        status = print_force(model, context);
    if (status != DC_OK)
        fprintf(stderr, "%s\n", dc_context_message(context));
    dc_model_free(model);
    dc_context_free(context);
    return status == DC_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
