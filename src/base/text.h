/* Growing strings. Zero-initialise a dc_text; every function but the last three appends. */
#ifndef DC_BASE_TEXT_H
#define DC_BASE_TEXT_H

#include <stdarg.h>

#include <daecert/context.h>

#include "base/flint.h"

#define DC_PRINTF(format_at, first) __attribute__((format(printf, format_at, first)))

typedef struct {
    char *bytes;
    size_t size, capacity;
} dc_text;

void dc_text_bytes(dc_text *text, const char *bytes, size_t size);
void dc_text_add(dc_text *text, const char *string);
void dc_text_repeat(dc_text *text, const char *string, slong times);
void dc_text_printf(dc_text *text, const char *format, ...) DC_PRINTF(2, 3);
void dc_text_vprintf(dc_text *text, const char *format, va_list arguments) DC_PRINTF(2, 0);
void dc_text_fmpz(dc_text *text, const fmpz_t value);
void dc_text_fmpq(dc_text *text, const fmpq_t value);

/* "1 equation", "2 equations": the count and the noun, with an s where one is due. */
void dc_text_count(dc_text *text, slong count, const char *noun);

/* What stands before an item of a list in prose: nothing, ", " or " and ". */
void dc_text_separator(dc_text *text, slong position, slong count);

/* The string so far, which the text still owns. */
const char *dc_text_view(const dc_text *text);

/* Hands the string over, to be released with dc_string_free, and empties the text. */
char *dc_text_take(dc_text *text);
void dc_text_clear(dc_text *text);

/* New strings, to be released with dc_string_free. */
char *dc_string_copy(const char *string);
char *dc_string_printf(const char *format, ...) DC_PRINTF(1, 2);

/* The characters in a UTF-8 string, for aligning columns. */
slong dc_string_width(const char *string);

/* A list of strings that owns them. Zero-initialise it. */
typedef struct {
    char **items;
    slong count;
} dc_strings;

void dc_strings_printf(dc_strings *list, const char *format, ...) DC_PRINTF(2, 3);
void dc_strings_clear(dc_strings *list);

#endif
