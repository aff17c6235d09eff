/* The automatic bucket size, a power of two that the root chooses. */
#ifndef BUCKETED_SIZING_H
#define BUCKETED_SIZING_H

#include <weft/event.h>

/* On the mean worker. Throttling tells events apart by their buckets, so it needs more. */
enum { EVENTS_PER_BUCKET = 2048, EVENTS_PER_THROTTLED_BUCKET = 256 };

struct sizing {
    unsigned events_per_bucket;
    bool settled; /* the size has once been large enough */
    /* Since the last choice. */
    weft_time began; /* the least local minimum then */
    unsigned rounds;
    unsigned urgent_rounds;
    double events; /* on the mean worker */
};

/* Hears of a round that found `least`, and gives the logarithm of the size from now on. */
unsigned sizing_review(struct sizing *sizing, unsigned shift, weft_time least, double events,
                       bool urgent);

#endif
