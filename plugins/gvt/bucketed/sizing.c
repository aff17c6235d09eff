#include "sizing.h"

enum {
    REVIEW_ROUNDS = 8,
    BUCKETS_PER_URGENT_ROUND = 2,
    MOST_DOUBLINGS = 4, /* so that one idle gap does little harm */
    LARGEST_SHIFT = 60
};

/* An event in flight holds the GVT at the start of its bucket. So buckets must also be
 * shorter than the stretch after which a worker needs a new GVT. */
unsigned sizing_review(struct sizing *sizing, unsigned shift, weft_time least, double events,
                       bool urgent)
{
    sizing->events += events;
    sizing->urgent_rounds += urgent;
    bool is_due = ++sizing->rounds >= REVIEW_ROUNDS || !sizing->settled;
    if (!is_due || least == WEFT_NEVER || least == sizing->began)
        return shift;
    double covered = (double)(least - sizing->began);
    double buckets = sizing->events / sizing->events_per_bucket;
    if (buckets < sizing->urgent_rounds * BUCKETS_PER_URGENT_ROUND)
        buckets = sizing->urgent_rounds * BUCKETS_PER_URGENT_ROUND;
    *sizing = (struct sizing){sizing->events_per_bucket, sizing->settled, .began = least};
    if (covered < 0)
        return shift;
    unsigned chosen =
        shift + MOST_DOUBLINGS < LARGEST_SHIFT ? shift + MOST_DOUBLINGS : LARGEST_SHIFT;
    while (chosen && (double)((weft_time)1 << chosen) * buckets > covered)
        chosen--;
    sizing->settled |= chosen < shift + MOST_DOUBLINGS;
    return chosen;
}
