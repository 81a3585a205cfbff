/* Failing with a reason, and reporting progress. */
#ifndef DC_BASE_CONTEXT_H
#define DC_BASE_CONTEXT_H

#include <daecert/context.h>

#include "base/text.h"

/* Replaces the context's message. The arguments may point into the old one. */
void dc_explain(dc_context *context, const char *format, ...) DC_PRINTF(2, 3);

/* Sets the message and gives the status: return dc_fail(context, DC_LIMIT, "..."); */
#define dc_fail(context, status, ...) (dc_explain(context, __VA_ARGS__), (dc_status)(status))

/* Tells the monitor, if there is one. Returns DC_INTERRUPTED if it asks to stop. */
dc_status dc_progress(dc_context *context, const char *task, double fraction);

static inline dc_truth dc_truth_of(bool proved)
{
    return proved ? DC_YES : DC_NO;
}

/* The three-valued "and". */
static inline dc_truth dc_both(dc_truth a, dc_truth b)
{
    if (a == DC_NO || b == DC_NO)
        return DC_NO;
    return a == DC_YES && b == DC_YES ? DC_YES : DC_UNKNOWN;
}

#endif
