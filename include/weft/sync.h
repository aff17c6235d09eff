/* The sync plugin API. A sync plugin is a synchronization protocol: it keeps a worker's pending
 * events and decides when each runs. It must make every LP's committed events run in the order of
 * their keys. Read worker.h first; it explains floor, horizon, rest, record and trail. */
#ifndef WEFT_SYNC_H
#define WEFT_SYNC_H

#include <weft/worker.h>

typedef void weft_visit(void *context, const weft_event *event);
typedef bool weft_test(void *context, const weft_event *event);

typedef struct weft_sync {
    /* Optional. Returns the data that this process's workers share; see "Set-up" in plugin.h. */
    void *(*setup)(weft_setup *setup);

    /* Returns this worker's instance, the `self` of all other calls. It must send nothing. */
    void *(*create)(weft_worker *worker, void *shared);

    /* Receives a pending event or anti-event for one of this worker's LPs, and must copy it.
     * It must neither execute nor send. The events that the run starts with all arrive before
     * any worker's first `step`. */
    void (*receive)(void *self, const weft_event *event);

    /* Optional. Receives a marker: a protocol's own message, such as a null message, sent with
     * weft_mark. `data` is aligned to 8 bytes, and is valid only during the call. It may call
     * weft_mark and weft_publish, but must execute nothing. */
    void (*marker)(void *self, uint32_t from, const void *data, size_t size);

    /* Executes at most `budget` events, all before the horizon, and returns true if it made
     * any progress. With a budget of 0 it must neither execute nor transmit. The kernel sizes
     * the budget so that a turn stays short, and executing fewer is always fine. It should
     * stop early once worker->enough is set. */
    bool (*step)(void *self, uint32_t budget);

    /* Returns the earliest time among the pending events and anti-events, or WEFT_NEVER. This
     * is a promise: the worker will execute, undo and send nothing earlier, unless it receives
     * more or `rest` is called. The call must change nothing that another worker could see. */
    weft_time (*minimum)(void *self);

    /* Optional, but required of a plugin that speculates. The run is coming to rest: the floor
     * has reached the horizon, and no worker is in `step`. Undo every event at or after the
     * horizon. The run may go on afterwards, with a later horizon. */
    void (*rest)(void *self);

    /* Called at rest, and before `discard`. Passes every pending event and anti-event to `visit`,
     * in any order, and keeps them. */
    void (*pending)(void *self, weft_visit *visit, void *context);

    /* Optional. Called once, after the run, to report statistics with weft_stat. Only
     * `destroy` follows. */
    void (*report)(void *self);

    /* Optional. Frees whatever did not come from weft_alloc. It must call no kernel service. */
    void (*destroy)(void *self);

    /* Optional. Called between steps, once many timers have been cancelled. Asks `is_dead` about
     * every pending event and anti-event, and drops those that are: timers whose cancelling has
     * committed, and anti-events together with their twins. Without it, such events take memory
     * until they are due. A plugin that has undone an event must already hold the anti-events
     * for the timers that it started. */
    void (*discard)(void *self, weft_test *is_dead, void *context);
} weft_sync;

#define WEFT_SYNC(table) WEFT_TABLE(WEFT_KIND_SYNC, table)

/* Executes an event that will never be undone, and gives the events that it sent. The caller
 * routes those: it keeps the ones whose target this worker owns, and gives the others to
 * weft_transmit. An event earlier than the last one that its LP executed ends the run with an
 * error; the order within a tick is not checked. `event` must not point into the last
 * execution's weft_sends, because this call overwrites them. */
static inline weft_sends weft_execute(weft_worker *worker, const weft_event *event)
{
    return worker->api->execute(worker, event);
}

/* Executes an event speculatively: it can be undone until the floor passes it. Copy the LP's
 * record first, to save its state. *trail becomes the event's undo log, or NULL if the event
 * changed nothing but the record. */
static inline weft_sends weft_speculate(weft_worker *worker, const weft_event *event,
                                        weft_trail **trail)
{
    return worker->api->speculate(worker, event, trail);
}

/* Undoes the LP's latest event, given the record that was saved before it and its trail. The
 * caller must cancel the events that it sent. */
static inline void weft_undo(weft_worker *worker, weft_id lp, const void *saved, weft_trail *trail)
{
    worker->api->undo(worker, lp, saved, trail);
}

/* A prefetch hint: these `count` pending events will soon run. About 16 at a time work best.
 * The pointers to them lie `stride` bytes apart, starting at `events`. Events for another
 * worker's LPs do no harm. The toolkit's calendar gives this hint by itself. */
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

/* Sends a marker of up to WEFT_MAX_MESSAGE bytes to the `marker` callback of worker `to`,
 * which may be this worker. Events and markers from one worker to another arrive in the order
 * sent, except for events that a GVT plugin holds back. */
static inline void weft_mark(weft_worker *worker, uint32_t to, const void *data, size_t size)
{
    worker->api->mark(worker, to, data, size);
}

/* Asks for an urgent GVT round, because this worker is stalled, or soon will be, until the
 * floor rises. It is cheap enough to call on every step. The kernel asks by itself for a
 * worker that has no event left before the horizon. */
static inline void weft_urge(weft_worker *worker)
{
    worker->api->urge(worker);
}

#endif
