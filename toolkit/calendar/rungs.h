/* The calendar's rungs, which hold all that lies after the current bucket. */
#ifndef TOOLKIT_CALENDAR_RUNGS_H
#define TOOLKIT_CALENDAR_RUNGS_H

#include "state.h"

/* The current bucket is 2 to the power of this many ticks wide. */
static inline unsigned current_bits(const struct calendar *calendar)
{
    return calendar->rung_count ? calendar->rungs[calendar->rung_count - 1].shift : TIME_BITS;
}

static inline void mark_occupied(struct calendar *calendar, const weft_bucket *bucket)
{
    size_t slot = (size_t)(bucket - calendar->buckets);
    calendar->occupied[slot / 64] |= (uint64_t)1 << slot % 64;
}

bool weft_rungs_finest_covers(const struct calendar *calendar, weft_time time);
/* Moves on until the current bucket holds something. False if all are empty. */
bool weft_rungs_seek(struct calendar *calendar);
/* Moves back to `time`, if that is before the current bucket. */
void weft_rungs_turn_back(struct calendar *calendar, weft_time time);
/* Cuts the current bucket into rungs, down to the finest width. */
void weft_rungs_split(struct calendar *calendar);
/* Widens the current bucket to all of time. */
void weft_rungs_merge(struct calendar *calendar);

#endif
