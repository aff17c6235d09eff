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

/* LPs are numbered from 0. A model with more than WEFT_MAX_LPS is refused. */
typedef uint32_t weft_id;
#define WEFT_MAX_LPS 0x7fffffffu

#define WEFT_MAX_PAYLOAD 65000u
/* The most that weft_event_bytes gives a sync or GVT plugin. The kernel adds a handle to a
 * timer's payload, which the model does not see. */
#define WEFT_MAX_EVENT_BYTES 65040u
#define WEFT_MAX_DEPTH 65535u

enum {
    WEFT_EVENT_ANTI = 1, /* cancels its twin: the event with the same key and serial */
    WEFT_EVENT_TIMER = 2 /* the kernel drops it if its timer was cancelled */
    /* The other bits are the kernel's. Plugins copy them and set none. */
};

/* An event is this header, then `size` bytes of payload, then padding to a
 * multiple of 8. It holds no pointers. Its key is (time, depth, sender,
 * sequence), and an LP handles its events in the order of their keys. */
typedef struct weft_event {
    weft_time time;
    weft_id sender;
    /* The parent's depth plus one after a delay of zero ticks, else 0. Passing
     * WEFT_MAX_DEPTH is a model error: a zero-delay loop. */
    uint16_t depth;
    /* The model's own. */
    uint16_t kind;
    /* Counts the sender's sends, and rolls back. It wraps, and the wrapped value
     * orders ties. Keys are unique unless one LP sends two events for the same
     * tick exactly 2^32 sends apart. */
    uint32_t sequence;
    /* Counts the sending worker's executions and never rolls back,
     * which tells a cancelled event from its replacement. It wraps. It differs
     * between runs, so a model must not read it. */
    uint32_t serial;
    weft_id target;
    uint16_t size;
    uint8_t flags;
    /* The GVT plugin's, from its `send` to its `receive`; a plugin that counts in
     * it lets it wrap. A model must not read it. */
    uint8_t tag;
} weft_event;

/* The payload, aligned to 8 bytes. */
static inline const void *weft_payload(const weft_event *event)
{
    return event + 1;
}

/* Header, payload and padding. */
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

/* Orders two keys: negative, zero or positive. */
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

/* Ties are common, and which of sender and sequence decides one is hard to predict. */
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

/* weft_time addition in which anything past WEFT_TIME_MAX is WEFT_NEVER. */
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
