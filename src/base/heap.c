#include "base/heap.h"

void dc_heap_clear(dc_heap *heap)
{
    flint_free(heap->items);
    *heap = (dc_heap){0};
}

void dc_heap_push(dc_heap *heap, slong key)
{
    if (heap->count == heap->capacity) {
        heap->capacity = 2 * heap->capacity + 16;
        heap->items = flint_realloc(heap->items, (size_t)heap->capacity * sizeof(slong));
    }
    slong at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2] > key; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = key;
}

slong dc_heap_pop(dc_heap *heap)
{
    slong *items = heap->items, least = items[0], key = items[--heap->count], at = 0;
    for (slong child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && items[child + 1] < items[child];
        if (items[child] >= key)
            break;
        items[at] = items[child];
    }
    items[at] = key;
    return least;
}
