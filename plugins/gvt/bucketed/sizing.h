/* The automatic bucket size, a power of two that the root chooses. */
#ifndef BUCKETED_SIZING_H
#define BUCKETED_SIZING_H

#include <weft/event.h>

enum { EVENTS_PER_BUCKET = 2048 }; /* on the mean worker */

/* What has happened since the last choice. */
struct sizing {
    weft_time began; /* the least local minimum then */
    unsigned rounds;
    unsigned urgent_rounds;
    double events; /* on the mean worker */
};

/* Hears of a round that found `least`, and gives the logarithm of the size from now on. */
unsigned sizing_review(struct sizing *sizing, unsigned shift, weft_time least, double events,
                       bool urgent);

#endif
