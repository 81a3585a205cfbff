#include "base/memory.h"

#include <string.h>

void *dc_allocate(slong count, size_t size)
{
    return flint_calloc((size_t)FLINT_MAX(count, 1), size);
}

void *dc_make_room(void *array, slong count, size_t size)
{
    bool full = (count & (count - 1)) == 0;
    if (full)
        array = flint_realloc(array, (size_t)FLINT_MAX(2 * count, 1) * size);
    memset((char *)array + (size_t)count * size, 0, size);
    return array;
}
