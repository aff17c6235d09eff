/* The event calendar: a priority queue that holds copies of pending events, in the order of
 * weft_event_before, at a nearly constant cost per event.
 *
 * Time is divided into levels, called rungs, of up to 256 buckets each. Each rung subdivides
 * one bucket of the rung above. A push appends to a bucket. When the earliest bucket is
 * reached, it is sorted into an array called the run. Events that are pushed later for a time
 * before the run's end go into a small heap. The width of the finest buckets adapts. The
 * fields are public only so that the common cases can be inlined. */
#ifndef WEFT_TOOLKIT_CALENDAR_H
#define WEFT_TOOLKIT_CALENDAR_H

#include <weft/sync.h>

typedef struct weft_bucket {
    unsigned char *write; /* where its next event goes, in its last chunk */
    unsigned char *end;
} weft_bucket;

typedef struct weft_entry {
    uint64_t key; /* private to the sort */
    const weft_event *event;
} weft_entry;

typedef struct weft_route {
    uint16_t first;
    uint8_t shift;
    uint8_t mask;
} weft_route;

typedef struct weft_calendar {
    const weft_entry *next; /* the run's first event that is not yet taken */
    const weft_entry *last; /* the end of the slice of the run that holds `next` */
    weft_entry *heap;
    size_t heap_count;
    weft_time start; /* the current bucket covers the times from start to stop, inclusive */
    weft_time stop;
    /* Finds a time's rung. The index is the highest bit in which the time differs from `start`. */
    weft_route route[64];
    weft_bucket *buckets;
} weft_calendar;

/* Makes an empty calendar. Its memory comes from weft_alloc. */
WEFT_EXTERN weft_calendar *weft_calendar_new(weft_worker *worker);

/* Calls `visit` for every event, in no particular order. */
WEFT_EXTERN void weft_calendar_visit(const weft_calendar *calendar, weft_visit *visit,
                                     void *context);

/* Removes every event for which `is_dead` gives true. It counts as a peek. */
WEFT_EXTERN void weft_calendar_discard(weft_calendar *calendar, weft_test *is_dead, void *context);

/* The rare cases of the functions below. */
WEFT_EXTERN void weft_calendar_push_slow(weft_calendar *calendar, const weft_event *event);
WEFT_EXTERN const weft_event *weft_calendar_peek_slow(weft_calendar *calendar);
WEFT_EXTERN void weft_calendar_pop_heap(weft_calendar *calendar);

/* Finds the bucket for a time, which must lie after the current bucket. */
static inline weft_bucket *weft_calendar_bucket(const weft_calendar *calendar, weft_time time)
{
    uint64_t apart = (uint64_t)(time ^ calendar->start);
    const weft_route *route = &calendar->route[63 ^ __builtin_clzll(apart)];
    return &calendar->buckets[route->first + ((time >> route->shift) & route->mask)];
}

/* Adds a copy of an event. Its time may be earlier than that of events already taken. */
static inline void weft_calendar_push(weft_calendar *calendar, const weft_event *event)
{
    if (__builtin_expect(event->time > calendar->stop, 1)) {
        weft_bucket *bucket = weft_calendar_bucket(calendar, event->time);
        if (__builtin_expect((size_t)(bucket->end - bucket->write) >= weft_event_bytes(event), 1)) {
            bucket->write = weft_event_copy(bucket->write, event);
            return;
        }
    }
    weft_calendar_push_slow(calendar, event);
}

/* Pushes the event if it is for one of this worker's LPs, and otherwise transmits it. */
static inline void weft_route_event(weft_worker *worker, weft_calendar *calendar,
                                    const weft_event *event)
{
    if (__builtin_expect(weft_owns(worker, event->target), 1))
        weft_calendar_push(calendar, event);
    else
        weft_transmit(worker, event);
}

/* Gives the earliest event, or NULL if there is none. The event stays readable until the next
 * peek, whatever is pushed or popped meanwhile. */
static inline const weft_event *weft_calendar_peek(weft_calendar *calendar)
{
    if (__builtin_expect(!calendar->heap_count && calendar->next != calendar->last, 1))
        return calendar->next->event;
    return weft_calendar_peek_slow(calendar);
}

/* The earliest time, or WEFT_NEVER. It counts as a peek. */
static inline weft_time weft_calendar_minimum(weft_calendar *calendar)
{
    const weft_event *first = weft_calendar_peek(calendar);
    return first ? first->time : WEFT_NEVER;
}

/* Removes the event that the last peek gave. Nothing may have been pushed since that peek. */
static inline void weft_calendar_pop(weft_calendar *calendar, const weft_event *peeked)
{
    if (__builtin_expect(calendar->heap_count && calendar->heap[0].event == peeked, 0))
        weft_calendar_pop_heap(calendar);
    else
        calendar->next++;
}

/* Removes and gives the earliest event if its time is before `limit`, and otherwise gives
 * NULL. It counts as a peek. */
static inline const weft_event *weft_calendar_take(weft_calendar *calendar, weft_time limit)
{
    const weft_event *event = weft_calendar_peek(calendar);
    if (!event || event->time >= limit)
        return NULL;
    weft_calendar_pop(calendar, event);
    return event;
}

#endif
