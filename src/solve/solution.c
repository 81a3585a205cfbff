#include "solve/solution.h"

#include <float.h>
#include <string.h>

void dc_reading_clear(dc_reading *row, slong count)
{
    dc_string_free(row->time);
    dc_string_free(row->label);
    dc_string_free(row->decimal);
    if (row->lower != NULL) {
        _arb_vec_clear(row->lower, count);
        _arb_vec_clear(row->upper, count);
    }
}

void dc_stop_set(dc_stop *stop, dc_stop_reason reason, const arb_t time, const char *format, ...)
{
    dc_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&message, format, arguments);
    va_end(arguments);
    dc_string_free(stop->message);
    stop->message = dc_text_take(&message);
    stop->reason = reason;
    arb_set(stop->time, time);
}

void dc_solution_free(dc_solution *solution)
{
    if (solution == NULL)
        return;
    for (slong k = 0; k < solution->row_count; k++)
        dc_reading_clear(&solution->rows[k], solution->names.count);
    flint_free(solution->rows);
    dc_strings_clear(&solution->names);
    dc_strings_clear(&solution->notes);
    arb_clear(solution->stop.time);
    dc_string_free(solution->stop.message);
    flint_free(solution);
}

size_t dc_solution_times(const dc_solution *solution)
{
    return solution->row_count;
}

bool dc_solution_bounds(double *lower, double *upper, const dc_solution *solution, const char *name,
                        size_t position)
{
    slong k = 0;
    while (k < solution->names.count && strcmp(solution->names.items[k], name) != 0)
        k++;
    if (k == solution->names.count || position >= (size_t)solution->row_count)
        return false;
    arf_t end;
    arf_init(end);
    arb_get_lbound_arf(end, solution->rows[position].lower + k, DBL_MANT_DIG);
    *lower = arf_get_d(end, ARF_RND_FLOOR);
    arb_get_ubound_arf(end, solution->rows[position].upper + k, DBL_MANT_DIG);
    *upper = arf_get_d(end, ARF_RND_CEIL);
    arf_clear(end);
    return true;
}
