/* Channels between workers.
 *
 * A worker fills one parcel for each worker that it has something for, and pushes
 * them onto the receivers' inboxes at the end of its turn. An inbox is one lock-free
 * stack for all senders, which its owner takes whole and reverses. So each pair's
 * order holds, a poll reads one word, and only pairs in use take memory. */
#ifndef KERNEL_WORKER_CHANNEL_H
#define KERNEL_WORKER_CHANNEL_H

#include "kernel/memory.h"

struct engine;
struct worker;

/* A parcel holds events and notes. A note is framed like an event, with this flag,
 * and its type as the tag. */
enum { FLAG_NOTE = 0x80 };

enum note {
    NOTE_MARKER,
    NOTE_CONTROL,
    /* For the ledger. */
    NOTE_OUTPUT,
    NOTE_FAILURE,
    NOTE_PULSE,
    NOTE_TOTAL,
    NOTE_STAT,
    NOTE_FAREWELL
};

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
    _Atomic(struct parcel *) newest;
    atomic_uint state; /* a futex */
    /* The inbox whose state counts: the first of those that one thread serves. */
    struct inbox *bell;
};

struct outboxes {
    struct parcel **open; /* by receiver */
    uint32_t *receivers;  /* those with an open parcel */
    uint32_t receiver_count;
    uint32_t parcel_capacity;
    struct parcel *spare;
    uint32_t spare_count;
    struct parcel *arrived; /* taken from the inbox, and not yet read */
};

/* A parcel may be freed to another pool than it was charged to. */
struct parcel *parcel_new(struct pool *pool, size_t capacity);
void parcels_free(struct pool *pool, struct parcel *list);

void inbox_push(struct inbox *inbox, struct parcel *parcel);
/* Everything in it, oldest first. */
struct parcel *inbox_take(struct inbox *inbox);
/* Ends a sleep, or else the next one. */
void inbox_wake(struct inbox *inbox);
/* For the thread of these workers. Returns early if something is pushed to any. */
void inbox_sleep(struct worker *workers, uint32_t count, int64_t nanoseconds);

void channel_open(struct worker *worker);
void channel_close(struct worker *worker);
/* Gives the copy in the outbox, which channel_retract can take back until more is sent. */
weft_event *channel_event(struct worker *worker, const weft_event *event);
void channel_retract(struct worker *worker, const weft_event *event);
/* `key` may be NULL. Of the frame, `target` and the key are the note's own. */
void channel_note(struct worker *worker, uint32_t to, enum note type, const weft_event *key,
                  const void *data, size_t size);
void channel_flush(struct worker *worker);
/* Moves the inbox to `arrived`, and says whether there was anything. */
bool channel_collect(struct worker *worker);
/* Drops the first parcel of `arrived`. */
void channel_done(struct worker *worker);

#endif
