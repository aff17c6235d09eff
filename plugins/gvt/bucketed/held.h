/* The events that throttling holds back, in the order in which they were sent. That is
 * the order of (serial, sequence), so an anti-event finds its twin by bisection. */
#ifndef BUCKETED_HELD_H
#define BUCKETED_HELD_H

#include <weft/worker.h>

struct held {
    weft_worker *worker;
    unsigned char *events; /* back to back; one that was annihilated is marked as an anti-event */
    size_t bytes;
    size_t capacity;
    size_t *places; /* of each in `events` */
    size_t count;
    size_t places_capacity;
    weft_time earliest; /* start of a bucket among them */
};

/* False if the event comes out of order, and so cannot be held. */
bool held_keep(struct held *held, const weft_event *event, weft_time bucket_start);

/* Destroys the anti-event's twin and gives its header, or NULL if it is not held. */
const weft_event *held_annihilate(struct held *held, const weft_event *anti);

void held_release(struct held *held);

#endif
