/* Where parcels wait for their receiver.
 *
 * An inbox is a few lock-free stacks, its lanes, which the owner takes whole and reverses.
 * A sender keeps to one lane, so each pair's order holds. Many senders on one lane would
 * fight for its cache line, and leave one long list whose misses come one by one; with a
 * lane each, a poll would cost as much as there are senders. */
#ifndef KERNEL_WORKER_INBOX_H
#define KERNEL_WORKER_INBOX_H

#include "base/memory.h"

enum { MOST_LANES = 8 };

struct parcel {
    struct parcel *next;
    uint32_t from;
    uint32_t to;
    uint32_t used;
    uint32_t capacity;
    bool unordered; /* the seeded scheduler may let others overtake it */
    _Alignas(32) unsigned char bytes[];
};

struct inbox {
    /* Senders only read this line while the owner is awake. */
    _Alignas(CACHE_LINE) atomic_uint state; /* a futex */
    uint32_t lane_mask;
    /* The inbox whose state counts: the first of those that one thread serves. NULL if
     * nobody sleeps on it. */
    struct inbox *bell;
    struct inbox *sibling; /* the next one that the thread serves */
    struct {
        _Alignas(CACHE_LINE) _Atomic(struct parcel *) newest;
    } lanes[MOST_LANES];
};

/* A parcel may be freed to another pool than it was charged to. */
struct parcel *parcel_new(struct pool *pool, size_t capacity);
void parcels_free(struct pool *pool, struct parcel *list);

/* For a zeroed inbox that so many threads push to. Without this it has one lane. */
void inbox_widen(struct inbox *inbox, uint32_t threads);
/* A hint that this sender is about to push. */
void inbox_prefetch(const struct inbox *inbox, uint32_t from);
void inbox_push(struct inbox *inbox, struct parcel *parcel);
/* Everything in it, each sender's oldest first. */
struct parcel *inbox_take(struct inbox *inbox);
/* Ends a sleep, or else the next one. */
void inbox_wake(struct inbox *inbox);
/* For the thread of this bell. Returns early if something is pushed to it or a sibling. */
void inbox_sleep(struct inbox *bell, int64_t nanoseconds);

#endif
