/* The GVT plugin API. A GVT plugin computes global virtual time, which Weft calls the floor: a
 * lower bound on the time of every event that is pending, in flight, held back by the plugin or
 * in an outbox. It gives the bound to weft_publish on every worker. The bound must never fall,
 * and must keep rising even while some workers are idle or own no LPs. Read worker.h first.
 *
 * The kernel adds `rounds` (the number of values published on worker 0), `messages`,
 * `accuracy` and `lag` to the plugin's statistics. */
#ifndef WEFT_GVT_H
#define WEFT_GVT_H

#include <weft/worker.h>

enum weft_verdict {
    WEFT_PASS = 0,   /* send it now */
    WEFT_HOLD,       /* the plugin keeps a copy, for weft_release */
    WEFT_ANNIHILATE, /* an anti-event whose twin was held: both are gone */
};

typedef struct weft_gvt {
    /* Optional. Returns the data that this process's workers share; see "Set-up" in plugin.h.
     * A plugin whose workers change that data declares WEFT_NEEDS_SHARED_MEMORY. */
    void *(*setup)(weft_setup *setup);

    /* Returns this worker's instance, the `self` of all other calls. It must send nothing. */
    void *(*create)(weft_worker *worker, void *shared);

    /* Optional. Called for each event and anti-event that leaves for another worker. It may
     * set the event's tag, and returns a weft_verdict. `event` is valid only during the
     * call. The sync plugin is in the middle of its work, so call only weft_alloc,
     * weft_dealloc and weft_clock. */
    uint32_t (*send)(void *self, weft_event *event);

    /* Optional. Called for each event and anti-event from another worker, once
     * weft_local_minimum reflects it. The limits on `send` hold here too. It is not called for
     * the events that the run starts with. */
    void (*receive)(void *self, const weft_event *event);

    /* Optional. Receives a message sent with weft_control. `data` is aligned to 8 bytes, and
     * is valid only during the call. */
    void (*message)(void *self, uint32_t from, const void *data, size_t size);

    /* Called in every turn, idle ones too, after the sync plugin has executed `executed`
     * events. Returns true if the plugin has more to do without waiting for another worker. */
    bool (*step)(void *self, uint32_t executed);

    /* The kernel asks for an urgent GVT round. That round must start soon after this call,
     * whatever the plugin's interval, bulk or bucket size, and must publish on every worker.
     * If the workers stand still, a few such rounds at most must reach the true minimum. The
     * call comes just before a `step`, and is not repeated until this worker has published or
     * some time has passed. */
    void (*urgent)(void *self);

    /* Optional, but required of a plugin that holds events back. The run is coming to rest
     * (see worker.h), so release every held event. Open rounds stay open, and continue if
     * the run does. */
    void (*rest)(void *self);

    /* Optional. Called once, after the run, to report statistics with weft_stat. Only
     * `destroy` follows. */
    void (*report)(void *self);

    /* Optional. Frees whatever did not come from weft_alloc. It must call no kernel service. */
    void (*destroy)(void *self);
} weft_gvt;

#define WEFT_GVT(table) WEFT_TABLE(WEFT_KIND_GVT, table)

/* The time of the earliest pending event or anti-event on this worker, or WEFT_NEVER. It
 * leaves out every event that has been passed to `send`, whether held back or not. */
static inline weft_time weft_local_minimum(weft_worker *worker)
{
    return worker->api->local_minimum(worker);
}

/* Sends a control message of up to WEFT_MAX_MESSAGE bytes to the `message` callback of
 * worker `to`, which may be this worker. Control messages may overtake each other and
 * events, or be overtaken. */
static inline void weft_control(weft_worker *worker, uint32_t to, const void *data, size_t size)
{
    worker->api->control(worker, to, data, size);
}

/* Sends an event that the plugin held back, with its tag. `send` is not called for it again. */
static inline void weft_release(weft_worker *worker, const weft_event *event)
{
    worker->api->release(worker, event);
}

/* From now on, limits how many events the sync plugin executes in each step. 0 pauses the
 * worker, which then executes and transmits nothing but still receives. WEFT_NO_CAP lifts the
 * limit. A run may come to rest during a pause, and that may send anti-events, none earlier
 * than the floor. */
#define WEFT_NO_CAP UINT32_MAX
static inline void weft_cap(weft_worker *worker, uint32_t events)
{
    worker->api->cap(worker, events);
}

/* Receives, right now, every event that a worker of this process has flushed to this one. It
 * calls `receive` and `message` before it returns. Call it only from `step`. */
static inline void weft_poll(weft_worker *worker)
{
    worker->api->poll(worker);
}

#endif
