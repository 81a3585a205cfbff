#include "read/source.h"

#include <errno.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

enum {
    REPLACEMENT = 0xFFFD,
    SHOWN_BEFORE = 60, /* characters of a line on either side of the caret */
    SHOWN_AFTER = 36
};

typedef enum {
    UTF8,
    UTF16_LITTLE,
    UTF16_BIG
} encoding;

typedef struct {
    const unsigned char *at, *end;
    encoding encoding;
} decoder;

/* Without a byte order mark, UTF-16 shows by the zero half of a first character in ASCII. */
static encoding detect_encoding(const unsigned char *bytes, size_t size)
{
    if (size < 2 || size % 2 != 0)
        return UTF8;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0))
        return UTF16_LITTLE;
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0))
        return UTF16_BIG;
    return UTF8;
}

static unsigned next_unit(decoder *d)
{
    unsigned first = *d->at++, second = *d->at++;
    return d->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static unsigned next_utf16(decoder *d)
{
    unsigned high = next_unit(d);
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    decoder ahead = *d;
    unsigned low = d->at < d->end ? next_unit(&ahead) : 0;
    if (high > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return REPLACEMENT;
    *d = ahead;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* Windows-1252 is Latin-1 but for 0x80 to 0x9F, of which only the quotes and the dash matter. */
static unsigned from_windows(unsigned byte)
{
    static const unsigned marks[] = {0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013};
    if (byte >= 0x91 && byte <= 0x96)
        return marks[byte - 0x91];
    return byte < 0xA0 ? REPLACEMENT : byte;
}

/* A byte that starts no valid sequence is taken as Windows-1252. */
static unsigned next_utf8(decoder *d)
{
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    unsigned lead = *d->at++;
    if (lead < 0x80)
        return lead;
    int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    unsigned code = lead & (0x3Fu >> more);
    bool valid = more > 0 && lead < 0xF8 && d->end - d->at >= more;
    for (int i = 0; valid && i < more; i++) {
        valid = (d->at[i] & 0xC0) == 0x80;
        code = code << 6 | (d->at[i] & 0x3F);
    }
    if (!valid || code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return from_windows(lead);
    d->at += more;
    return code;
}

unsigned dc_next_character(const char **text)
{
    const unsigned char *start = (const unsigned char *)*text;
    decoder d = {start, start + strnlen(*text, 4), UTF8};
    unsigned code = next_utf8(&d);
    *text = (const char *)d.at;
    return code;
}

/* What is read in place of a character, or null if it stands for itself. */
static const char *plain_form(unsigned code)
{
    static const struct {
        unsigned first, last;
        const char *plain;
    } forms[] = {
        {0x0B, 0x0C, " "},      {0x0D, 0x0D, "\n"},      {0x1A, 0x1A, " "},
        {0x85, 0x85, "\n"},     {0xA0, 0xA0, " "},       {0xB4, 0xB4, "'"},
        {0xB5, 0xB5, "\u03BC"}, {0xB7, 0xB7, "*"},       {0xD7, 0xD7, "*"},
        {0xF7, 0xF7, "/"},      {0x2B9, 0x2B9, "'"},     {0x2BC, 0x2BC, "'"},
        {0x2C6, 0x2C6, "^"},    {0x2000, 0x200A, " "},   {0x200B, 0x200F, ""},
        {0x2010, 0x2014, "-"},  {0x2018, 0x2019, "'"},   {0x201C, 0x201E, "\""},
        {0x2028, 0x2029, "\n"}, {0x202F, 0x202F, " "},   {0x2032, 0x2032, "'"},
        {0x2033, 0x2033, "''"}, {0x2034, 0x2034, "'''"}, {0x2044, 0x2044, "/"},
        {0x205F, 0x205F, " "},  {0x2060, 0x2060, ""},    {0x2126, 0x2126, "\u03A9"},
        {0x2212, 0x2212, "-"},  {0x2215, 0x2215, "/"},   {0x2217, 0x2217, "*"},
        {0x22C5, 0x22C5, "*"},  {0x3000, 0x3000, " "},   {0xFB00, 0xFB00, "ff"},
        {0xFB01, 0xFB01, "fi"}, {0xFB02, 0xFB02, "fl"},  {0xFEFF, 0xFEFF, ""},
    };
    for (slong k = 0; k < DC_COUNT(forms) && forms[k].first <= code; k++)
        if (code <= forms[k].last)
            return forms[k].plain;
    return NULL;
}

static void add_character(dc_text *text, unsigned code)
{
    static const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4] = {(char)(leads[more] | code >> 6 * more)};
    for (int i = 1; i <= more; i++)
        bytes[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3F));
    dc_text_bytes(text, bytes, (size_t)more + 1);
}

dc_status dc_source_init(dc_source *source, const char *name, const char *bytes, size_t size,
                         dc_context *context)
{
    const unsigned char *start = (const unsigned char *)(size > 0 ? bytes : "");
    decoder d = {start, start + size, detect_encoding(start, size)};
    dc_text text = {0};
    unsigned code = ' ';
    while (d.at < d.end && code != 0) {
        unsigned previous = code;
        code = d.encoding == UTF8 ? next_utf8(&d) : next_utf16(&d);
        const char *plain = previous == '\r' && code == '\n' ? "" : plain_form(code);
        bool control =
            (code < ' ' && code != '\t' && code != '\n') || (code >= 0x7F && code < 0xA0);
        if (plain != NULL)
            dc_text_add(&text, plain);
        else
            add_character(&text, control ? REPLACEMENT : code);
    }
    *source = (dc_source){dc_string_copy(name), dc_text_take(&text)};
    if (code == 0)
        return dc_fail(context, DC_BAD_INPUT,
                       "%s: this is not a text file, since it holds a zero byte; save it as plain "
                       "text in UTF-8",
                       name);
    return DC_OK;
}

void dc_source_clear(dc_source *source)
{
    dc_string_free(source->name);
    dc_string_free(source->text);
    *source = (dc_source){0};
}

dc_status dc_read_file(dc_text *bytes, const char *path, dc_context *context)
{
    FILE *stream = fopen(path, "rb");
    char block[BUFSIZ];
    size_t size = sizeof block;
    while (stream != NULL && size == sizeof block && bytes->size <= DC_MAX_FILE_BYTES) {
        size = fread(block, 1, sizeof block, stream);
        dc_text_bytes(bytes, block, size);
    }
    dc_status status = DC_OK;
    if (stream == NULL || ferror(stream))
        status = dc_fail(context, DC_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    else if (bytes->size > DC_MAX_FILE_BYTES)
        status = dc_fail(context, DC_LIMIT, "%s: the file passes the limit of %d bytes", path,
                         DC_MAX_FILE_BYTES);
    if (stream != NULL)
        fclose(stream);
    return status;
}

/* Appends the part of a line around a column, which counts from 0, and a caret under that. */
static void add_excerpt(dc_text *text, const char *line, slong column)
{
    slong first = FLINT_MAX(column - SHOWN_BEFORE, 0);
    slong last = FLINT_MAX(column, SHOWN_BEFORE) + SHOWN_AFTER;
    const char *margin = first > 0 ? "\n    ..." : "\n    ";
    dc_text_add(text, margin);
    for (slong i = 0; i < last && *line != '\n' && *line != '\0'; i++) {
        unsigned code = dc_next_character(&line);
        if (i >= first)
            add_character(text, code == '\t' ? ' ' : code);
    }
    dc_text_add(text, *line != '\n' && *line != '\0' ? "...\n" : "\n");
    dc_text_repeat(text, " ", (slong)strlen(margin) - 1 + column - first);
    dc_text_add(text, "^");
}

void dc_source_explain(dc_context *context, const dc_source *source, const char *at,
                       const char *format, ...)
{
    const char *start = source->text;
    slong line = 1, column = 0;
    for (const char *c = source->text; c < at; column++) {
        if (dc_next_character(&c) == '\n') {
            start = c;
            line++;
            column = -1;
        }
    }
    dc_text message = {0};
    dc_text_printf(&message, "%s:%ld:%ld: ", source->name, line, column + 1);
    va_list arguments;
    va_start(arguments, format);
    dc_text_vprintf(&message, format, arguments);
    va_end(arguments);
    add_excerpt(&message, start, column);
    dc_explain(context, "%s", dc_text_view(&message));
    dc_text_clear(&message);
}
