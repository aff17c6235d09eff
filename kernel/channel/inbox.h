/* Where batches of messages wait for their receiver.
 *
 * An inbox is a few lock-free stacks, its lanes, which the owner takes whole and reverses.
 * A sender keeps to one lane, so each pair's order holds. With a single lane, many senders
 * would fight for its cache line. With a lane for each sender, a poll would read as many
 * lines as there are senders. */
#ifndef KERNEL_CHANNEL_INBOX_H
#define KERNEL_CHANNEL_INBOX_H

#include "base/memory.h"

enum { MOST_LANES = 8 };

/* Events and messages from one worker to another, back to back. */
struct batch {
    struct batch *next;
    uint32_t from;
    uint32_t to;
    uint32_t used;
    uint32_t capacity;
    bool unordered; /* the driver may let other batches overtake it */
    _Alignas(32) unsigned char bytes[];
};

struct inbox {
    /* Senders only read this line while the owner is awake. */
    _Alignas(2 * CACHE_LINE) atomic_uint state; /* a futex */
    uint32_t lane_mask;
    /* The inbox on whose futex the owner's thread sleeps: the first of those that the thread
     * serves. NULL if nobody sleeps. */
    struct inbox *wake_target;
    struct inbox *sibling; /* the next one that the thread serves */
    struct {
        _Alignas(CACHE_LINE) _Atomic(struct batch *) newest;
    } lanes[MOST_LANES];
};

/* The inboxes of this process's workers. */
struct inboxes {
    struct inbox *items;
    uint32_t first_worker;
    uint32_t count;
};

/* NULL for a worker of another process. */
static inline struct inbox *inbox_of(const struct inboxes *inboxes, uint32_t worker)
{
    uint32_t index = worker - inboxes->first_worker;
    return index < inboxes->count ? &inboxes->items[index] : NULL;
}

/* A batch may be freed to another pool than it was charged to. */
struct batch *batch_new(struct pool *pool, size_t capacity);
void batches_free(struct pool *pool, struct batch *list);

/* For a zeroed inbox that so many threads push to. Without this it has one lane. */
void inbox_widen(struct inbox *inbox, uint32_t threads);
/* Makes these inboxes wake the one thread that serves them all. */
void inboxes_share_thread(struct inbox *first, uint32_t count);
/* A hint that this sender is about to push. */
void inbox_prefetch(const struct inbox *inbox, uint32_t from);
void inbox_push(struct inbox *inbox, struct batch *batch);
/* Everything in it, each sender's oldest first. */
struct batch *inbox_take(struct inbox *inbox);
/* Ends its thread's sleep, or else the next one. */
void inbox_wake(struct inbox *inbox);
/* For the thread that serves this inbox first. Returns early if something is pushed to any of
 * the thread's inboxes. */
void inbox_sleep(struct inbox *first, int64_t nanoseconds);

#endif
