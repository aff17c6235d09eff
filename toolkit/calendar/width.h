/* Chooses the width of the calendar's finest buckets, as a power of two.
 *
 * Buckets that are too wide outgrow the cache, and many events land in the one
 * being run and go through the heap. Too narrow, and each holds too few events to
 * pay for its sort, while most events miss the finest rung and are moved twice. */
#ifndef TOOLKIT_CALENDAR_WIDTH_H
#define TOOLKIT_CALENDAR_WIDTH_H

#include "bucket.h"

struct width {
    unsigned bits;
    bool guessed;
    /* Events, since the last review: */
    size_t sorted;
    size_t crowded; /* in runs of too many, over more than one tick */
    size_t ample;   /* in such runs that would be crowded if twice as wide */
    size_t heaped;  /* pushed into the bucket being run */
    size_t moved;   /* from a rung to a finer one */
    size_t runs;
};

/* A first choice, from the events that wait in a bucket that begins at `start`. */
void weft_width_guess(struct width *width, const weft_bucket *bucket, weft_time start);

/* Notes one sorted run, and says whether `bits` changed. */
bool weft_width_review(struct width *width, size_t count, bool one_tick);

#endif
