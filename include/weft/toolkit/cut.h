/* A cut is a global minimum reduction that gives every worker the earliest pending time,
 * including events in flight. It is made of markers, the messages of weft_mark. Nothing
 * blocks, and a worker may go on executing.
 *
 * Each worker joins each cut when it likes. It contributes the earliest time among its pending
 * events and the events that it has transmitted since it last joined. A marker never overtakes
 * an event, so its arrival shows that the events before it have arrived. When a cut closes
 * (completes) on a worker:
 *   - every event that was sent to it before its sender joined has arrived;
 *   - no worker executes anything before the cut's value once it has joined.
 * So an event that has yet to arrive is no earlier than the value plus its link's delay. */
#ifndef WEFT_TOOLKIT_CUT_H
#define WEFT_TOOLKIT_CUT_H

#include <weft/sync.h>
#include <weft/toolkit/tree.h>

/* A plugin's own markers must begin with a uint32_t of this value or more. */
enum { WEFT_CUT_MARKERS = 4 };

typedef struct weft_cut_tally {
    weft_time least;
    int64_t flushes; /* markers sent minus markers received */
} weft_cut_tally;

typedef struct weft_cut {
    weft_worker *worker;
    weft_time least_sent; /* the earliest time transmitted since this worker last joined */
    bool *is_receiver;    /* for each worker: whether it was sent an event since then */
    uint32_t *receivers;
    uint32_t receiver_count;
    bool open;   /* this worker has joined a cut, and has not yet taken its value */
    bool owes;   /* this worker has yet to give the tree its answer */
    bool closed; /* the tree has given `value` */
    weft_time value;
    uint64_t joined; /* how many cuts this worker has joined */
    uint64_t markers;
    weft_cut_tally own[2]; /* by the parity of the cut */
    weft_cut_tally subtree;
    weft_wave wave;
} weft_cut;

/* Makes a worker's state for cuts. Its memory comes from weft_alloc. */
WEFT_EXTERN weft_cut weft_cut_new(weft_worker *worker);

/* Joins the next cut; none may be open. `minimum` is this worker's earliest pending time. */
WEFT_EXTERN void weft_cut_join(weft_cut *cut, weft_time minimum);

/* Handles a marker if it belongs to the cut. Gives false if it is one of the plugin's own. */
WEFT_EXTERN bool weft_cut_marker(weft_cut *cut, const void *data);

/* Call this in each step. Gives true when the open cut has closed; cut->value is then its
 * result. */
WEFT_EXTERN bool weft_cut_poll(weft_cut *cut);

/* Use this in place of weft_transmit, so that the cut accounts for the event. */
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
