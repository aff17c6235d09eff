#include "held.h"

#include "grow.h"

#include <weft/gvt.h>

static weft_event *event_at(const struct held *held, size_t index)
{
    return (weft_event *)(void *)(held->events + held->places[index]);
}

/* Both numbers wrap. */
static bool sent_before(const weft_event *a, const weft_event *b)
{
    return (int32_t)(a->serial != b->serial ? a->serial - b->serial : a->sequence - b->sequence) <
           0;
}

bool held_keep(struct held *held, const weft_event *event, weft_time bucket_start)
{
    if (held->count && !sent_before(event_at(held, held->count - 1), event))
        return false;
    size_t end = held->bytes + weft_event_bytes(event);
    held->events = grow(held->worker, held->events, &held->capacity, end);
    held->places = grow(held->worker, held->places, &held->places_capacity,
                        (held->count + 1) * sizeof *held->places);
    weft_event_copy(held->events + held->bytes, event);
    held->places[held->count++] = held->bytes;
    held->bytes = end;
    held->earliest = weft_time_min(held->earliest, bucket_start);
    return true;
}

const weft_event *held_annihilate(struct held *held, const weft_event *anti)
{
    size_t low = 0;
    for (size_t high = held->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (sent_before(event_at(held, middle), anti))
            low = middle + 1;
        else
            high = middle;
    }
    if (low == held->count || !weft_event_twins(event_at(held, low), anti))
        return NULL;
    event_at(held, low)->flags |= WEFT_EVENT_ANTI;
    return event_at(held, low);
}

void held_release(struct held *held)
{
    for (size_t i = 0; i < held->count; i++)
        if (!(event_at(held, i)->flags & WEFT_EVENT_ANTI))
            weft_release(held->worker, event_at(held, i));
    held->count = held->bytes = 0;
    held->earliest = WEFT_NEVER;
}
