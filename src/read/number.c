#include "read/number.h"

#include <string.h>
#include <strings.h>

#include "base/limits.h"
#include "base/memory.h"

/* 10^0.3 < 2, so that this many digits stay within the limit on bits. */
static const slong most_digits = DC_MAX_NUMBER_BITS / 10 * 3;

static const char *skip_digits(const char *text)
{
    while (dc_is_digit(*text))
        text++;
    return text;
}

static bool is_exponent_mark(char c)
{
    return c == 'e' || c == 'E' || c == 'd' || c == 'D';
}

const char *dc_numeral_end(const char *text, char point)
{
    const char *end = skip_digits(text);
    if (*end == point && (end > text || dc_is_digit(end[1])) && strncmp(end, "...", 3) != 0)
        end = skip_digits(end + 1);
    if (end == text || !is_exponent_mark(*end))
        return end;
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    return dc_is_digit(*exponent) ? skip_digits(exponent) : end;
}

/* A signed exponent, cut off far beyond any that is allowed. */
static slong read_exponent(const char *start, const char *end)
{
    slong size = 0;
    for (const char *c = start; c < end; c++)
        if (dc_is_digit(*c))
            size = FLINT_MIN(10 * size + (*c - '0'), 10 * most_digits);
    return *start == '-' ? -size : size;
}

dc_status dc_numeral_value(fmpq_t value, const dc_source *source, const char *start,
                           const char *end, dc_context *context)
{
    dc_text digits = {0};
    const char *c = skip_digits(start);
    dc_text_bytes(&digits, start, c - start);
    slong exponent = 0;
    if (c < end && !is_exponent_mark(*c)) {
        const char *fraction = c + 1;
        c = skip_digits(fraction);
        dc_text_bytes(&digits, fraction, c - fraction);
        exponent = fraction - c;
    }
    if (c < end)
        exponent += read_exponent(c + 1, end);

    bool fits =
        (slong)digits.size + FLINT_MAX(exponent, 0) <= most_digits && -exponent <= most_digits;
    if (fits) {
        fmpz *above = fmpq_numref(value), *below = fmpq_denref(value);
        fmpz_set_str(above, dc_text_view(&digits), 10);
        fmpz_set_ui(below, 10);
        fmpz_pow_ui(below, below, FLINT_ABS(exponent));
        if (exponent > 0) {
            fmpz_mul(above, above, below);
            fmpz_one(below);
        }
        fmpq_canonicalise(value);
    }
    dc_text_clear(&digits);
    return fits ? DC_OK
                : dc_source_fail(context, DC_LIMIT, source, start,
                                 "written out, this number passes the limit of %ld digits",
                                 most_digits);
}

bool dc_is_not_finite(const char *start, const char *end)
{
    static const char *const words[] = {"nan",     "inf",   "infinity", "na",
                                        "n/a",     "#n/a",  "#div/0!",  "#num!",
                                        "#value!", "#ref!", "#name?",   "\u221E"};
    start += start < end && (*start == '+' || *start == '-');
    for (slong k = 0; k < DC_COUNT(words); k++)
        if (strlen(words[k]) == (size_t)(end - start) &&
            strncasecmp(start, words[k], end - start) == 0)
            return true;
    return false;
}

static dc_status refuse_entry(const dc_source *source, const char *start, const char *end,
                              dc_context *context)
{
    const char *last = end - 1 - (end - start > 1 && end[-1] == ')');
    const char *mend =
        "is not a number; write a decimal such as -1.5e-3, or a fraction such as 1/3";
    if (dc_is_not_finite(start, end))
        mend = "is not a finite number; replace it with one";
    else if (last > start && strchr("ijIJ", *last) != NULL &&
             strchr("0123456789.*", last[-1]) != NULL)
        mend = "is complex; only real entries are supported";
    int length = 0;
    for (const char *c = start; c < end && length < 40; length = (int)(c - start))
        dc_next_character(&c);
    return dc_source_fail(context, DC_BAD_INPUT, source, start, "the entry '%.*s' %s", length,
                          start, mend);
}

dc_status dc_read_number(fmpq_t value, const dc_source *source, const char *start, const char *end,
                         char point, dc_context *context)
{
    const char *digits = start + (*start == '+' || *start == '-');
    /* A decimal comma may also be the separator that follows the entry. */
    const char *bar = FLINT_MIN(dc_numeral_end(digits, point), end);
    bool fraction = bar + 1 < end && *bar == '/' && dc_numeral_end(bar + 1, point) >= end;
    if (bar == digits || (bar != end && !fraction))
        return refuse_entry(source, start, end, context);

    dc_status status = dc_numeral_value(value, source, digits, bar, context);
    if (*start == '-')
        fmpq_neg(value, value);
    if (status != DC_OK || !fraction)
        return status;
    fmpq_t divisor;
    fmpq_init(divisor);
    status = dc_numeral_value(divisor, source, bar + 1, end, context);
    if (status == DC_OK && fmpq_is_zero(divisor))
        status = dc_source_fail(context, DC_BAD_INPUT, source, bar, "division by zero");
    if (status == DC_OK)
        fmpq_div(value, value, divisor);
    fmpq_clear(divisor);
    return status;
}
