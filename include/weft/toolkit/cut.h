/* Cuts: a reduction over markers that gives every worker the earliest pending time,
 * events in flight included. Nothing blocks, and a worker may go on executing.
 *
 * Each worker joins each cut when it likes, with the least of its own minimum and all
 * that it transmitted since it last joined. Markers travel behind events, so they
 * show when those have arrived. When a cut closes on a worker:
 *   - every event that was sent to it before its sender joined has arrived;
 *   - no worker executes anything before the cut's value once it has joined.
 * So whatever has yet to arrive is no earlier than the value plus its link's delay. */
#ifndef WEFT_TOOLKIT_CUT_H
#define WEFT_TOOLKIT_CUT_H

#include <weft/sync.h>
#include <weft/toolkit/tree.h>

/* A marker that is not the cut's begins with a uint32_t of this value or more. */
enum { WEFT_CUT_MARKERS = 4 };

typedef struct weft_cut_tally {
    weft_time least;
    int64_t flushes; /* markers sent less received */
} weft_cut_tally;

typedef struct weft_cut {
    weft_worker *worker;
    weft_time least_sent; /* since it last joined */
    bool *is_receiver;    /* by worker: of an event since then */
    uint32_t *receivers;
    uint32_t receiver_count;
    bool open;   /* it has joined, and has not taken the value */
    bool owes;   /* an answer to the tree */
    bool closed; /* the tree has given `value` */
    weft_time value;
    uint64_t joined; /* how many cuts */
    uint64_t markers;
    weft_cut_tally own[2]; /* by the parity of the cut */
    weft_cut_tally subtree;
    weft_wave wave;
} weft_cut;

/* Its memory comes from weft_alloc. */
WEFT_EXTERN weft_cut weft_cut_new(weft_worker *worker);

/* Joins the next cut, while none is open. `minimum` is this worker's. */
WEFT_EXTERN void weft_cut_join(weft_cut *cut, weft_time minimum);

/* Takes a marker, or says that it is not the cut's. */
WEFT_EXTERN bool weft_cut_marker(weft_cut *cut, const void *data);

/* For each step. True when the open cut has closed, with its `value`. */
WEFT_EXTERN bool weft_cut_poll(weft_cut *cut);

/* In place of weft_transmit. */
static inline void weft_cut_transmit(weft_cut *cut, const weft_event *event)
{
    uint32_t to = cut->worker->owner[event->target];
    if (!cut->is_receiver[to]) {
        cut->is_receiver[to] = true;
        cut->receivers[cut->receiver_count++] = to;
    }
    cut->least_sent = weft_time_min(cut->least_sent, event->time);
    weft_transmit(cut->worker, event);
}

#endif
