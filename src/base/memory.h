/* Arrays. They come from FLINT's allocator, which does not return on failure, and go back through
   flint_free. */
#ifndef DC_BASE_MEMORY_H
#define DC_BASE_MEMORY_H

#include "base/flint.h"

void *dc_allocate(slong count, size_t size) __attribute__((returns_nonnull));
void *dc_make_room(void *array, slong count, size_t size) __attribute__((returns_nonnull));

/* count zeroed elements; never null, even for none. */
#define dc_new(type, count) ((type *)dc_allocate(count, sizeof(type)))

/* Appends a zeroed element and gives its address. The capacity is implied by the count, so the
   array must start null and grow only in this way; lowering the count is allowed. */
#define dc_append(array, count)                                                                    \
    ((array) = dc_make_room(array, count, sizeof *(array)), &(array)[(count)++])

#define DC_COUNT(array) ((slong)(sizeof(array) / sizeof *(array)))

#endif
