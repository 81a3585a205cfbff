/* A priority queue of integers. Zero-initialise it. */
#ifndef DC_BASE_HEAP_H
#define DC_BASE_HEAP_H

#include "base/flint.h"

typedef struct {
    slong *items;
    slong count, capacity;
} dc_heap;

void dc_heap_clear(dc_heap *heap);
void dc_heap_push(dc_heap *heap, slong key);

/* Removes and gives the least key of a heap that is not empty. */
slong dc_heap_pop(dc_heap *heap);

#endif
