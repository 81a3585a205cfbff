/* Decimal numerals, read exactly. */
#ifndef DC_READ_NUMBER_H
#define DC_READ_NUMBER_H

#include "read/source.h"

static inline bool dc_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The end of the unsigned numeral that text starts with, such as 12, .5, 1e-3 or 1.0D+00, where
   point is the decimal mark. It is text itself if there is none. */
const char *dc_numeral_end(const char *text, char point);

/* Sets value to the numeral from start to end in the source, or fails with DC_LIMIT. */
dc_status dc_numeral_value(fmpq_t value, const dc_source *source, const char *start,
                           const char *end, dc_context *context);

/* Whether a word is one of the usual spellings of NaN or infinity. */
bool dc_is_not_finite(const char *start, const char *end);

/* Sets value to the entry of a matrix file from start to end: a signed numeral, or a fraction of
   two. Anything else is refused with its position. */
dc_status dc_read_number(fmpq_t value, const dc_source *source, const char *start, const char *end,
                         char point, dc_context *context);

#endif
