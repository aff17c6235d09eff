/* A binary heap in a buffer. */
#include "host/scheduler/heap.h"

static bool earlier(const struct heap_item *a, const struct heap_item *b)
{
    return a->key != b->key ? a->key < b->key : a->order < b->order;
}

void heap_push(struct heap *heap, struct pool *pool, int64_t key, void *value)
{
    struct heap_item item = {key, heap->pushes++, value};
    size_t at = heap->items.used / sizeof item;
    buffer_extend(pool, &heap->items, sizeof item);
    struct heap_item *items = (void *)heap->items.data;
    for (; at > 0 && earlier(&item, &items[(at - 1) / 2]); at = (at - 1) / 2)
        items[at] = items[(at - 1) / 2];
    items[at] = item;
}

struct heap_item heap_pop(struct heap *heap)
{
    struct heap_item *items = (void *)heap->items.data;
    struct heap_item first = items[0];
    heap->items.used -= sizeof first;
    size_t count = heap->items.used / sizeof first;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && earlier(&items[child + 1], &items[child]);
        if (!earlier(&items[child], &items[count]))
            break;
        items[at] = items[child];
    }
    items[at] = items[count];
    return first;
}
