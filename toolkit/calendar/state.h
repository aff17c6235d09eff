/* A calendar in full. Where an event waits, from earliest to latest:
 *   - in the run or the heap, if it is not after `bound` or is before `start`;
 *   - in `current`, if it is in the rest of the current bucket;
 *   - in a bucket of the finest rung that covers its time.
 * Every rung covers `start`, and its buckets up to that one are empty. */
#ifndef TOOLKIT_CALENDAR_STATE_H
#define TOOLKIT_CALENDAR_STATE_H

#include "width.h"

enum {
    TIME_BITS = 62,
    SLOTS = 2048 /* no way to cut TIME_BITS into rungs needs more */
};

struct rung {
    unsigned first; /* its first slot in `buckets` */
    unsigned shift; /* a bucket is 2^shift ticks */
    unsigned bits;  /* there are 2^bits of them */
};

struct calendar {
    weft_calendar fast;
    weft_worker *worker;
    weft_event bound; /* the run's last event */
    weft_bucket current;
    struct chunk *run_chunks;
    weft_entry *run;
    const weft_entry *run_end;
    size_t run_capacity;
    weft_bucket heap_events;
    size_t heap_capacity;
    size_t heap_pushes; /* since the run was sorted */
    size_t chunks;
    struct width width;
    bool misaligned; /* the rungs were cut for another width */
    size_t sorted_since_cut;
    unsigned rung_count;
    struct rung rungs[TIME_BITS];
    uint64_t occupied[SLOTS / 64];
    weft_bucket buckets[SLOTS];
};

static inline void add_chunk(struct calendar *calendar, weft_bucket *bucket, size_t bytes)
{
    size_t capacity = CHUNK_BYTES - sizeof(struct chunk);
    capacity = bytes > capacity ? bytes : capacity;
    unsigned char *data = weft_alloc(calendar->worker, capacity + sizeof(struct chunk));
    struct chunk *chunk = (struct chunk *)(void *)(data + capacity);
    *chunk = (struct chunk){.next = chunk, .capacity = (uint32_t)capacity};
    bucket_splice(bucket, &(weft_bucket){data, data + capacity});
    calendar->chunks++;
}

/* Gives the next one. */
static inline struct chunk *free_chunk(struct calendar *calendar, struct chunk *chunk)
{
    struct chunk *next = chunk->next;
    weft_dealloc(calendar->worker, chunk_data(chunk), chunk->capacity + sizeof *chunk);
    calendar->chunks--;
    return next;
}

static inline const weft_event *append(struct calendar *calendar, weft_bucket *bucket,
                                       const weft_event *event)
{
    if ((size_t)(bucket->end - bucket->write) < weft_event_bytes(event))
        add_chunk(calendar, bucket, weft_event_bytes(event));
    void *copy = bucket->write;
    if (!copy)
        __builtin_unreachable(); /* no event fits a bucket without a chunk */
    bucket->write = weft_event_copy(copy, event);
    return copy;
}

/* At least the number of events held. */
static inline size_t population(const struct calendar *calendar)
{
    return calendar->chunks * (CHUNK_BYTES / sizeof(weft_event));
}

#endif
