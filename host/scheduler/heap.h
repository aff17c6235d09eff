/* A plain heap for the seeded scheduler. Equal keys leave in the order they came. */
#ifndef HOST_SCHEDULER_HEAP_H
#define HOST_SCHEDULER_HEAP_H

#include "base/memory.h"

struct heap_item {
    int64_t key;
    uint64_t order;
    void *value;
};

struct heap {
    struct buffer items;
    uint64_t pushes;
};

void heap_push(struct heap *heap, struct pool *pool, int64_t key, void *value);
struct heap_item heap_pop(struct heap *heap);

/* INT64_MAX if it is empty. */
static inline int64_t heap_least(const struct heap *heap)
{
    return heap->items.used ? ((const struct heap_item *)(void *)heap->items.data)->key : INT64_MAX;
}

#endif
