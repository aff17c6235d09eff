/* A binary heap of values ordered by time, in an array that the caller owns and keeps large
 * enough. The earliest is items[0], and the children of item i are 2i + 1 and 2i + 2. Items
 * with equal times are popped in an order that depends only on the calls made, so a model's
 * answer may rely on it. */
#ifndef WEFT_TOOLKIT_HEAP_H
#define WEFT_TOOLKIT_HEAP_H

#include <weft/event.h>

typedef struct weft_heap_item {
    weft_time time;
    int64_t value;
} weft_heap_item;

typedef struct weft_heap {
    weft_heap_item *items;
    size_t count;
} weft_heap;

/* `items` must have room for one more. */
static inline void weft_heap_push(weft_heap *heap, weft_time time, int64_t value)
{
    weft_heap_item *items = heap->items;
    size_t hole = heap->count++;
    for (; hole && time < items[(hole - 1) / 2].time; hole = (hole - 1) / 2)
        items[hole] = items[(hole - 1) / 2];
    items[hole].time = time;
    items[hole].value = value;
}

/* Takes the earliest item of a heap that is not empty. */
static inline weft_heap_item weft_heap_pop(weft_heap *heap)
{
    weft_heap_item *items = heap->items;
    weft_heap_item earliest = items[0];
    size_t last = --heap->count;
    /* The hole left at the root first sinks to the bottom, which needs no branch that depends
     * on the times. The last item then goes into the hole, and rises to its place. */
    weft_heap above = {items, 0};
    for (size_t child = 1; child < last; child = 2 * child + 1) {
        child += items[child + 1].time < items[child].time;
        items[above.count] = items[child];
        above.count = child;
    }
    weft_heap_push(&above, items[last].time, items[last].value);
    return earliest;
}

#endif
