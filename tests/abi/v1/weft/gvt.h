/* The GVT plugin API. A GVT plugin finds a lower bound on the time of every event
 * that is pending, in flight, held or in an outbox, and gives it to weft_publish on
 * every worker. The bound never falls, and keeps rising while some workers are idle
 * or own no LPs. Read worker.h first.
 *
 * The kernel adds `rounds` (values published on worker 0), `messages`, `accuracy`
 * and `lag` to the plugin's statistics. */
#ifndef WEFT_GVT_H
#define WEFT_GVT_H

#include <weft/worker.h>

enum weft_verdict {
    WEFT_PASS = 0,   /* send it now */
    WEFT_HOLD,       /* the plugin keeps a copy, for weft_release */
    WEFT_ANNIHILATE, /* an anti-event whose twin was held: both are gone */
};

typedef struct weft_gvt {
    /* Optional. Gives what this process's workers share; see "Set-up" in plugin.h.
     * A plugin whose workers change it declares WEFT_NEEDS_SHARED_MEMORY. */
    void *(*setup)(weft_setup *setup);

    /* Gives this worker's instance, the `self` of all other calls. It sends nothing. */
    void *(*create)(weft_worker *worker, void *shared);

    /* Optional. Hears of each event and anti-event that leaves for another worker,
     * may set its tag, and gives a weft_verdict. The event lasts for the call. The
     * sync plugin is in mid-step: call only weft_alloc, weft_dealloc and weft_clock. */
    uint32_t (*send)(void *self, weft_event *event);

    /* Optional. Hears of each arrival, once the local minimum reflects it; the
     * same limits hold. The events that the run starts with are not heard of. */
    void (*receive)(void *self, const weft_event *event);

    /* Optional. Takes a message from weft_control; `data` is aligned to 8 and lasts
     * for the call. */
    void (*message)(void *self, uint32_t from, const void *data, size_t size);

    /* Runs in every turn, idle ones too, after the sync plugin executed `executed`
     * events. Says whether it has more to do without waiting for another worker. */
    bool (*step)(void *self, uint32_t executed);

    /* Asks for an urgent round: one that starts after this call, soon, whatever the
     * plugin's interval, bulk or bucket size, and that publishes on every worker.
     * If the workers stand still, at most a few such rounds must reach the true
     * minimum. It comes just before a `step`, and not again until this worker has
     * published or some time has passed. */
    void (*urgent)(void *self);

    /* Optional; a plugin that holds events needs it. The run is coming to rest:
     * release them all. Rounds that are open stay open, and go on if the run does. */
    void (*rest)(void *self);

    /* Optional. Calls weft_stat, once, after the run. Only `destroy` follows. */
    void (*report)(void *self);

    /* Optional. Frees what did not come from weft_alloc. It calls no service. */
    void (*destroy)(void *self);
} weft_gvt;

#define WEFT_GVT(table) WEFT_TABLE(WEFT_KIND_GVT, table)

/* The earliest pending event or anti-event on this worker, or WEFT_NEVER. It leaves
 * out whatever `send` has heard of, held or not. */
static inline weft_time weft_local_minimum(weft_worker *worker)
{
    return worker->api->local_minimum(worker);
}

/* Sends up to WEFT_MAX_MESSAGE bytes to a worker's `message`, this worker's too.
 * Control messages keep no order, among themselves or with events. */
static inline void weft_control(weft_worker *worker, uint32_t to, const void *data, size_t size)
{
    worker->api->control(worker, to, data, size);
}

/* Sends a held event on its way, tag and all. `send` does not hear of it again. */
static inline void weft_release(weft_worker *worker, const weft_event *event)
{
    worker->api->release(worker, event);
}

/* Caps each batch from now on. 0 pauses the worker, which then executes and
 * transmits nothing but still receives. WEFT_NO_CAP lifts the cap. A run may come to rest
 * during a pause, and that may send anti-events, none earlier than the floor. */
#define WEFT_NO_CAP UINT32_MAX
static inline void weft_cap(weft_worker *worker, uint32_t events)
{
    worker->api->cap(worker, events);
}

/* From `step` alone: takes in, now, every event that a worker of this process has
 * flushed to this one. It calls `receive` and `message` before it returns. */
static inline void weft_poll(weft_worker *worker)
{
    worker->api->poll(worker);
}

#endif
