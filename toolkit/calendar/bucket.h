/* The calendar's buckets: lists of chunks that hold events back to back. */
#ifndef TOOLKIT_CALENDAR_BUCKET_H
#define TOOLKIT_CALENDAR_BUCKET_H

#include <weft/toolkit/calendar.h>

enum { CHUNK_BYTES = 2048, CACHE_LINE = 64 };

/* Stands after a chunk's events, so that a bucket's `end` points at it. A bucket's
 * chunks form a ring in which the last one is followed by the first. */
struct chunk {
    struct chunk *next;
    uint32_t capacity;
    uint32_t used; /* of a bucket's last chunk, only once it is closed */
};

static inline unsigned char *chunk_data(struct chunk *chunk)
{
    return (unsigned char *)chunk - chunk->capacity;
}

static inline const weft_event *chunk_begin(struct chunk *chunk)
{
    return (const weft_event *)(void *)chunk_data(chunk);
}

static inline const weft_event *chunk_end(struct chunk *chunk)
{
    return (const weft_event *)(void *)(chunk_data(chunk) + chunk->used);
}

static inline void chunk_prefetch(struct chunk *chunk)
{
    const unsigned char *end = (const unsigned char *)(chunk + 1);
    for (size_t back = CHUNK_BYTES; back > 0; back -= CACHE_LINE)
        __builtin_prefetch(end - back);
}

/* Gives the last chunk, with `used` up to date; NULL if the bucket is empty. */
static inline struct chunk *bucket_close(const weft_bucket *bucket)
{
    struct chunk *last = (struct chunk *)(void *)bucket->end;
    if (last)
        last->used = (uint32_t)(bucket->write - chunk_data(last));
    return last;
}

/* Moves all of `from` to the end of `to`. */
static inline void bucket_splice(weft_bucket *to, weft_bucket *from)
{
    if (!from->end)
        return;
    struct chunk *old_last = bucket_close(to);
    if (old_last) {
        struct chunk *last = (struct chunk *)(void *)from->end;
        struct chunk *first = old_last->next;
        old_last->next = last->next;
        last->next = first;
    }
    *to = *from;
    *from = (weft_bucket){0};
}

/* Empties the bucket, and gives its chunks as a list that ends in NULL. */
static inline struct chunk *bucket_take(weft_bucket *bucket)
{
    struct chunk *last = bucket_close(bucket);
    if (!last)
        return NULL;
    struct chunk *first = last->next;
    last->next = NULL;
    *bucket = (weft_bucket){0};
    return first;
}

static inline void bucket_visit(const weft_bucket *bucket, weft_visit *visit, void *context)
{
    struct chunk *last = bucket_close(bucket);
    for (struct chunk *chunk = last; chunk;) {
        chunk = chunk->next;
        for (const weft_event *at = chunk_begin(chunk); at != chunk_end(chunk);
             at = weft_event_next(at))
            visit(context, at);
        if (chunk == last)
            break;
    }
}

#endif
