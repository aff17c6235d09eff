/* Time and events. Every layout in this file is frozen with the ABI. */
#ifndef WEFT_EVENT_H
#define WEFT_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Simulated time in ticks. An event's time lies in 0..WEFT_TIME_MAX, so the sum
 * of two times never overflows; a send past that is a model error. WEFT_NEVER is
 * infinity. Negative values are never times. */
typedef int64_t weft_time;
#define WEFT_TIME_MAX ((weft_time)0x3fffffffffffffff)
#define WEFT_NEVER ((weft_time)0x7fffffffffffffff)

/* Identifies a logical process (LP). LPs are numbered from 0. A model with more than
 * WEFT_MAX_LPS is refused. */
typedef uint32_t weft_id;
#define WEFT_MAX_LPS 0x7fffffffu

#define WEFT_MAX_PAYLOAD 65000u
/* The largest event that a sync or GVT plugin can meet, as weft_event_bytes measures it. It
 * allows for a handle that the kernel adds to a timer's payload, which the model does not see. */
#define WEFT_MAX_EVENT_BYTES 65040u
#define WEFT_MAX_DEPTH 65535u

enum {
    WEFT_EVENT_ANTI = 1, /* an anti-event: cancels its twin, which has the same key and serial */
    WEFT_EVENT_TIMER = 2 /* the kernel drops it if its timer was cancelled */
    /* The other bits belong to the kernel. Plugins copy them and set none. */
};

/* An event is this header, then `size` bytes of payload, then padding to a
 * multiple of 8. It holds no pointers. Its key is (time, depth, sender,
 * sequence), and an LP handles its events in the order of their keys. */
typedef struct weft_event {
    weft_time time;
    weft_id sender;
    /* Orders events within one tick. After a delay of zero ticks it is the depth of the event
     * that sent this one, plus one; otherwise it is 0. Exceeding WEFT_MAX_DEPTH is a model
     * error: a zero-delay loop. */
    uint16_t depth;
    /* The type of event. The model chooses the values. */
    uint16_t kind;
    /* Numbers the events that the sending LP has sent, and rolls back with that LP. It wraps
     * around, and ties are ordered by the wrapped value. Keys are unique unless one LP sends
     * two events for the same tick exactly 2^32 sends apart. */
    uint32_t sequence;
    /* Counts the events that the sending worker has executed. It never rolls back, so it tells
     * a cancelled event from one sent again with the same key. It wraps around. It differs
     * between runs, so a model must not read it. */
    uint32_t serial;
    weft_id target;
    uint16_t size;
    uint8_t flags;
    /* Belongs to the GVT plugin, which sets it in `send` and reads it in `receive`. A plugin
     * that keeps a count in it lets the count wrap around. A model must not read it. */
    uint8_t tag;
} weft_event;

/* The payload, aligned to 8 bytes. */
static inline const void *weft_payload(const weft_event *event)
{
    return event + 1;
}

/* The event's whole size in bytes: header, payload and padding. */
static inline size_t weft_event_bytes(const weft_event *event)
{
    return sizeof *event + (((size_t)event->size + 7) & ~(size_t)7);
}

/* The event after this one, where events lie back to back. */
static inline const weft_event *weft_event_next(const weft_event *event)
{
    return (const weft_event *)(const void *)((const char *)event + weft_event_bytes(event));
}

/* Copies an event, and gives the address after the copy. */
static inline unsigned char *weft_event_copy(void *to, const weft_event *event)
{
    size_t bytes = weft_event_bytes(event);
    unsigned char *out = (unsigned char *)to;
    memcpy(out, event, sizeof *event);
    if (bytes > sizeof *event + 64)
        memcpy(out, event, bytes);
    else
        for (size_t at = sizeof *event; at < bytes; at += 8)
            memcpy(out + at, (const unsigned char *)event + at, 8);
    return out + bytes;
}

/* Gives a negative number, zero or a positive one as a's key is before, equal to or after b's. */
static inline int weft_key_compare(const weft_event *a, const weft_event *b)
{
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    if (a->sender != b->sender)
        return a->sender < b->sender ? -1 : 1;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

/* Whether a's key is before b's. Sender and sequence are compared as one number, because ties
 * are common and the CPU cannot predict which of the two will decide. */
static inline bool weft_key_before(const weft_event *a, const weft_event *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    if (a->depth != b->depth)
        return a->depth < b->depth;
    return ((uint64_t)a->sender << 32 | a->sequence) < ((uint64_t)b->sender << 32 | b->sequence);
}

/* A total order: by key, then serial, with an anti-event just before its twin. */
static inline bool weft_event_before(const weft_event *a, const weft_event *b)
{
    if (a->time != b->time || a->depth != b->depth ||
        ((a->sender ^ b->sender) | (a->sequence ^ b->sequence)))
        return weft_key_before(a, b);
    if (a->serial != b->serial)
        return a->serial < b->serial;
    return (a->flags & WEFT_EVENT_ANTI) > (b->flags & WEFT_EVENT_ANTI);
}

static inline bool weft_event_twins(const weft_event *a, const weft_event *b)
{
    return a->serial == b->serial && weft_key_compare(a, b) == 0;
}

/* Adds two times. A sum past WEFT_TIME_MAX gives WEFT_NEVER. */
static inline weft_time weft_time_add(weft_time a, weft_time b)
{
    return a > WEFT_TIME_MAX || b > WEFT_TIME_MAX - a ? WEFT_NEVER : a + b;
}

static inline weft_time weft_time_min(weft_time a, weft_time b)
{
    return a < b ? a : b;
}

static inline weft_time weft_time_max(weft_time a, weft_time b)
{
    return a > b ? a : b;
}

#endif
