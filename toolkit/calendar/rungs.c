#include "rungs.h"

enum { RUNG_BITS = 8 };

static weft_time low_bits(unsigned bits)
{
    return ((weft_time)1 << bits) - 1;
}

/* Makes the finest rung's bucket around `time` the current one. */
static void move_to(struct calendar *calendar, weft_time time)
{
    weft_time within = low_bits(current_bits(calendar));
    calendar->fast.start = time & ~within;
    calendar->fast.stop = time | within;
}

static void add_rung(struct calendar *calendar)
{
    unsigned top = current_bits(calendar);
    unsigned finest = calendar->width.bits;
    struct rung *rung = &calendar->rungs[calendar->rung_count++];
    rung->first = rung == calendar->rungs ? 0 : rung[-1].first + (1u << rung[-1].bits);
    rung->shift = finest + (top - finest - 1) / RUNG_BITS * RUNG_BITS;
    rung->bits = top - rung->shift;
    for (unsigned bit = rung->shift; bit < top; bit++)
        calendar->fast.route[bit] = (weft_route){(uint16_t)rung->first, (uint8_t)rung->shift,
                                                 (uint8_t)low_bits(rung->bits)};
}

/* Adds the finest rung's earliest bucket to `current`, and moves there. */
static bool take_next_bucket(struct calendar *calendar)
{
    const struct rung *rung = &calendar->rungs[calendar->rung_count - 1];
    unsigned word = rung->first / 64;
    uint64_t found = calendar->occupied[word] & (UINT64_MAX << rung->first % 64);
    while (!found) {
        if (++word * 64 >= rung->first + (1u << rung->bits))
            return false;
        found = calendar->occupied[word];
    }
    unsigned slot = word * 64 + (unsigned)__builtin_ctzll(found);
    calendar->occupied[word] &= ~((uint64_t)1 << slot % 64);
    bucket_splice(&calendar->current, &calendar->buckets[slot]);
    weft_time rung_start = calendar->fast.start & ~low_bits(rung->shift + rung->bits);
    move_to(calendar, rung_start | (weft_time)(slot - rung->first) << rung->shift);
    return true;
}

/* Widens the current bucket to all that the finest rung covers. */
static void remove_rung(struct calendar *calendar)
{
    while (take_next_bucket(calendar))
        continue;
    calendar->rung_count--;
    move_to(calendar, calendar->fast.start);
}

bool weft_rungs_finest_covers(const struct calendar *calendar, weft_time time)
{
    if (!calendar->rung_count)
        return true;
    const struct rung *rung = &calendar->rungs[calendar->rung_count - 1];
    return (time ^ calendar->fast.start) >> (rung->shift + rung->bits) == 0;
}

void weft_rungs_split(struct calendar *calendar)
{
    while (current_bits(calendar) > calendar->width.bits)
        add_rung(calendar);
    move_to(calendar, calendar->fast.start);
    for (struct chunk *chunk = bucket_take(&calendar->current); chunk;) {
        if (chunk->next)
            chunk_prefetch(chunk->next);
        const weft_event *end = chunk_end(chunk);
        for (const weft_event *at = chunk_begin(chunk); at != end; at = weft_event_next(at)) {
            weft_calendar_push(&calendar->fast, at);
            calendar->width.moved++;
        }
        chunk = free_chunk(calendar, chunk);
    }
}

void weft_rungs_merge(struct calendar *calendar)
{
    while (calendar->rung_count)
        remove_rung(calendar);
}

bool weft_rungs_seek(struct calendar *calendar)
{
    while (!calendar->current.end) {
        if (!calendar->rung_count)
            return false;
        if (!take_next_bucket(calendar))
            remove_rung(calendar);
    }
    return true;
}

void weft_rungs_turn_back(struct calendar *calendar, weft_time time)
{
    weft_calendar *fast = &calendar->fast;
    time = weft_time_min(time, fast->start);
    while (!weft_rungs_finest_covers(calendar, time))
        remove_rung(calendar);
    weft_time was = fast->start;
    move_to(calendar, time);
    if (was > fast->stop && calendar->current.end) {
        weft_bucket *bucket = weft_calendar_bucket(fast, was);
        bucket_splice(bucket, &calendar->current);
        mark_occupied(calendar, bucket);
    }
}
