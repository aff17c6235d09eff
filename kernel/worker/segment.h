/* A run is a series of segments. In each, the workers take turns until the GVT reaches the
 * horizon or someone stops them. This is what all workers of a process know of the present one. */
#ifndef KERNEL_WORKER_SEGMENT_H
#define KERNEL_WORKER_SEGMENT_H

#include "kernel/channel/inbox.h"

struct segment {
    /* The engine changes these only while no worker runs. */
    weft_time horizon;
    bool loading; /* the events that arrive are those that the run starts with */
    struct inboxes inboxes;
    _Alignas(2 * CACHE_LINE) atomic_bool stopped;
    /* From the other processes; see ranks.c. Both are hints, so relaxed. */
    atomic_bool congested;     /* the transport holds too much for a slow receiver */
    _Atomic int64_t shortfall; /* the most bytes by which one of them lacks spare memory */
};

/* From any thread. The wake orders the flag for a sleeper. The data that the segment leaves
 * is ordered by the thread pool, which waits for its threads. */
static inline void segment_stop(struct segment *segment)
{
    if (atomic_exchange(&segment->stopped, true))
        return;
    for (uint32_t i = 0; i < segment->inboxes.count; i++)
        inbox_wake(&segment->inboxes.items[i]);
}

/* Relaxed: see segment_stop. */
static inline bool segment_is_stopped(const struct segment *segment)
{
    return atomic_load_explicit(&segment->stopped, memory_order_relaxed);
}

#endif
