/* Text as people save and paste it, and messages that point into it. */
#ifndef DC_READ_SOURCE_H
#define DC_READ_SOURCE_H

#include "base/context.h"

/* The text is valid UTF-8 and ends with its only NUL. Lines end with \n alone, and typographic
   spaces, signs and quotation marks have become their ASCII counterparts. */
typedef struct {
    char *name;
    char *text;
} dc_source;

/* Decodes UTF-8, UTF-16 or Windows-1252. The source must be cleared whatever the status. */
dc_status dc_source_init(dc_source *source, const char *name, const char *bytes, size_t size,
                         dc_context *context);
void dc_source_clear(dc_source *source);

/* Appends the contents of a file. */
dc_status dc_read_file(dc_text *bytes, const char *path, dc_context *context);

/* The character of valid UTF-8 at *text, which moves past it. */
unsigned dc_next_character(const char **text);

/* Sets the message "name:line:column: ...", followed by the line and a caret under `at`. */
void dc_source_explain(dc_context *context, const dc_source *source, const char *at,
                       const char *format, ...) DC_PRINTF(4, 5);

#define dc_source_fail(context, status, ...)                                                       \
    (dc_source_explain(context, __VA_ARGS__), (dc_status)(status))

#endif
