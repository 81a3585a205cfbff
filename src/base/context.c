#include "base/context.h"

#include "base/memory.h"

struct dc_context {
    dc_text message;
    dc_monitor monitor;
    void *monitor_data;
};

const char *dc_version(void)
{
    return DC_VERSION;
}

dc_context *dc_context_new(void)
{
    return dc_new(dc_context, 1);
}

void dc_context_free(dc_context *context)
{
    if (context == NULL)
        return;
    dc_text_clear(&context->message);
    flint_free(context);
}

void dc_context_set_monitor(dc_context *context, dc_monitor monitor, void *data)
{
    context->monitor = monitor;
    context->monitor_data = data;
}

const char *dc_context_message(const dc_context *context)
{
    return dc_text_view(&context->message);
}

void dc_explain(dc_context *context, const char *format, ...)
{
    dc_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&message, format, arguments);
    va_end(arguments);
    dc_text_clear(&context->message);
    context->message = message;
}

dc_status dc_progress(dc_context *context, const char *task, double fraction)
{
    if (context->monitor == NULL || context->monitor(context->monitor_data, task, fraction))
        return DC_OK;
    return dc_fail(context, DC_INTERRUPTED, "interrupted");
}
