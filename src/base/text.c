#include "base/text.h"

#include <string.h>

#include "base/memory.h"

/* Returns the end of the text, with room after it for size bytes and a terminator. */
static char *room(dc_text *text, size_t size)
{
    if (text->bytes == NULL || text->size + size >= text->capacity) {
        text->capacity = 2 * (text->size + size + 1);
        text->bytes = flint_realloc(text->bytes, text->capacity);
    }
    return text->bytes + text->size;
}

void dc_text_bytes(dc_text *text, const char *bytes, size_t size)
{
    char *end = room(text, size);
    memcpy(end, bytes, size);
    end[size] = '\0';
    text->size += size;
}

void dc_text_add(dc_text *text, const char *string)
{
    dc_text_bytes(text, string, strlen(string));
}

void dc_text_repeat(dc_text *text, const char *string, slong times)
{
    for (slong i = 0; i < times; i++)
        dc_text_add(text, string);
}

void dc_text_vprintf(dc_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int size = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (size > 0)
        text->size += vsnprintf(room(text, size), (size_t)size + 1, format, arguments);
}

void dc_text_printf(dc_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void dc_text_fmpz(dc_text *text, const fmpz_t value)
{
    text->size += strlen(fmpz_get_str(room(text, fmpz_sizeinbase(value, 10) + 1), 10, value));
}

void dc_text_fmpq(dc_text *text, const fmpq_t value)
{
    dc_text_fmpz(text, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        dc_text_add(text, "/");
        dc_text_fmpz(text, fmpq_denref(value));
    }
}

void dc_text_count(dc_text *text, slong count, const char *noun)
{
    dc_text_printf(text, "%ld %s%s", count, noun, count == 1 ? "" : "s");
}

void dc_text_separator(dc_text *text, slong position, slong count)
{
    if (position > 0)
        dc_text_add(text, position == count - 1 ? " and " : ", ");
}

const char *dc_text_view(const dc_text *text)
{
    return text->bytes == NULL ? "" : text->bytes;
}

char *dc_text_take(dc_text *text)
{
    dc_text_add(text, "");
    char *string = text->bytes;
    *text = (dc_text){0};
    return string;
}

void dc_text_clear(dc_text *text)
{
    flint_free(text->bytes);
    *text = (dc_text){0};
}

char *dc_string_copy(const char *string)
{
    size_t size = strlen(string) + 1;
    return memcpy(flint_malloc(size), string, size);
}

char *dc_string_printf(const char *format, ...)
{
    dc_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&text, format, arguments);
    va_end(arguments);
    return dc_text_take(&text);
}

void dc_string_free(char *string)
{
    flint_free(string);
}

slong dc_string_width(const char *string)
{
    slong width = 0;
    for (; *string != '\0'; string++)
        width += ((unsigned char)*string & 0xC0) != 0x80;
    return width;
}

void dc_strings_printf(dc_strings *list, const char *format, ...)
{
    dc_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&text, format, arguments);
    va_end(arguments);
    *dc_append(list->items, list->count) = dc_text_take(&text);
}

void dc_strings_clear(dc_strings *list)
{
    for (slong i = 0; i < list->count; i++)
        dc_string_free(list->items[i]);
    flint_free(list->items);
    *list = (dc_strings){0};
}
