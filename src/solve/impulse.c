#include "solve/impulse.h"

#include <string.h>

#include "base/memory.h"
#include "solve/refine.h"

bool dc_prove_impulse(const dc_plan *plan, double log_tolerance, dc_pool *pool, dc_context *context)
{
    /* The same plan, but reporting in its last segment what must be zero. */
    slong count = plan->impulse.rows, last = plan->segment_count - 1;
    dc_plan probe = {.box = plan->box,
                     .segments = dc_new(dc_segment, plan->segment_count),
                     .segment_count = plan->segment_count,
                     .reported = dc_new(dc_reported, count),
                     .reported_count = count};
    memcpy(probe.segments, plan->segments, (size_t)plan->segment_count * sizeof *probe.segments);
    probe.segments[last].values = plan->impulse;
    for (slong k = 0; k < count; k++)
        probe.reported[k] = (dc_reported){"a jump", k};

    dc_reading reading = {.label = dc_string_copy("the switch")};
    dc_target target = {probe.segments[last].span.end, last, &reading};
    dc_solution run = {0};
    arb_init(run.stop.time);
    dc_refine(&run, &probe, &target, 1, log_tolerance, pool, context);
    bool proved = false;
    for (slong k = 0; reading.lower != NULL && k < count; k++)
        proved = proved || arb_is_positive(reading.lower + k) || arb_is_negative(reading.upper + k);

    dc_reading_clear(&reading, count);
    arb_clear(run.stop.time);
    dc_string_free(run.stop.message);
    flint_free(probe.segments);
    flint_free(probe.reported);
    return proved;
}
