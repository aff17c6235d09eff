/* The sync plugin API. A sync plugin keeps a worker's pending events and decides
 * when each runs. It must make every LP's committed events run in the order of
 * their keys. Read worker.h first. */
#ifndef WEFT_SYNC_H
#define WEFT_SYNC_H

#include <weft/worker.h>

typedef void weft_visit(void *context, const weft_event *event);

typedef struct weft_sync {
    /* Optional. Gives what this process's workers share; see "Set-up" in plugin.h. */
    void *(*setup)(weft_setup *setup);

    /* Gives this worker's instance, the `self` of all other calls. It sends nothing. */
    void *(*create)(weft_worker *worker, void *shared);

    /* Takes a pending event or anti-event for one of this worker's LPs, and copies
     * it. It executes and sends nothing. The events that the run starts with all
     * come before any worker's first `step`. */
    void (*receive)(void *self, const weft_event *event);

    /* Optional. Takes a marker from weft_mark; `data` is aligned to 8 and lasts
     * for the call. It may mark and publish, but executes nothing. */
    void (*marker)(void *self, uint32_t from, const void *data, size_t size);

    /* Executes at most `budget` events, all before the horizon, and says whether
     * anything moved. With a budget of 0 it neither executes nor transmits. The
     * kernel sizes the budget so that a turn stays short; fewer is always fine,
     * and it stops early once worker->enough is set. */
    bool (*step)(void *self, uint32_t budget);

    /* The earliest time among the pending events and anti-events, or WEFT_NEVER.
     * Nothing that this worker executes, undoes or sends is earlier, unless it
     * receives more or is told to rest. It changes nothing that another worker could see. */
    weft_time (*minimum)(void *self);

    /* Optional; a plugin that speculates needs it. The floor has reached the
     * horizon and no worker is stepping: undo every event at or after the horizon.
     * The run may go on afterwards, with a later horizon. */
    void (*rest)(void *self);

    /* At rest: shows every pending event and anti-event, in any order, and keeps them. */
    void (*pending)(void *self, weft_visit *visit, void *context);

    /* Optional. Calls weft_stat, once, after the run. Only `destroy` follows. */
    void (*report)(void *self);

    /* Optional. Frees what did not come from weft_alloc. It calls no service. */
    void (*destroy)(void *self);
} weft_sync;

#define WEFT_SYNC(table) WEFT_TABLE(WEFT_KIND_SYNC, table)

/* Runs an event for good. The caller routes what it sent: it keeps the events whose
 * target this worker owns, and gives the others to weft_transmit. An event before its
 * LP's last time ends the run with an error; the order within a tick is not checked.
 * The event must not lie among what the last execution sent, which this overwrites. */
static inline weft_sends weft_execute(weft_worker *worker, const weft_event *event)
{
    return worker->api->execute(worker, event);
}

/* Runs an event so that it can be undone until the floor passes it. Copy the LP's
 * record first. *trail becomes NULL if the event changed nothing but the record. */
static inline weft_sends weft_speculate(weft_worker *worker, const weft_event *event,
                                        weft_trail **trail)
{
    return worker->api->speculate(worker, event, trail);
}

/* Undoes the LP's latest event, given the copy of its record and its trail.
 * Cancelling what it sent is the caller's job. */
static inline void weft_undo(weft_worker *worker, weft_id lp, const void *saved, weft_trail *trail)
{
    worker->api->undo(worker, lp, saved, trail);
}

/* A hint that `count` pending events will soon run; some 16 are best. Their addresses lie
 * `stride` bytes apart. Those for another worker's LPs do no harm.
 * The toolkit's calendar gives it by itself. */
static inline void weft_foresee(weft_worker *worker, const weft_event *const *events, size_t stride,
                                size_t count)
{
    worker->api->foresee(worker, events, stride, count);
}

/* Sends a copy of an event or anti-event to the other worker that owns its target. */
static inline void weft_transmit(weft_worker *worker, const weft_event *event)
{
    worker->api->transmit(worker, event);
}

/* Sends up to WEFT_MAX_MESSAGE bytes to a worker's `marker`, this worker's too.
 * Events and markers from one worker to another arrive in the order sent (but for
 * events that a GVT plugin holds back). */
static inline void weft_mark(weft_worker *worker, uint32_t to, const void *data, size_t size)
{
    worker->api->mark(worker, to, data, size);
}

/* Asks for an urgent GVT round: this worker is stalled, or soon will be, until the
 * floor rises. It is cheap to call on every step. The kernel asks by itself for a
 * worker that has nothing left before the horizon. */
static inline void weft_urge(weft_worker *worker)
{
    worker->api->urge(worker);
}

#endif
