#ifndef BUCKETED_GROW_H
#define BUCKETED_GROW_H

#include <weft/worker.h>

/* Gives `memory`, or a larger copy of it, with room for `bytes`. */
static inline void *grow(weft_worker *worker, void *memory, size_t *capacity, size_t bytes)
{
    if (bytes <= *capacity)
        return memory;
    void *larger = weft_alloc(worker, 2 * bytes);
    if (memory)
        memcpy(larger, memory, *capacity);
    weft_dealloc(worker, memory, *capacity);
    *capacity = 2 * bytes;
    return larger;
}

#endif
