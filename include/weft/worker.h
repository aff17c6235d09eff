/* A worker, as its sync and GVT plugins see it. A worker owns some of the model's logical
 * processes (LPs), and executes their events. Weft's terms:
 * - floor: global virtual time (GVT). Every event before it has committed.
 * - horizon: a limit in simulated time. No event at or after it may be executed.
 * - rest: a global pause (quiescence), as for a checkpoint or at the end of the run.
 *   The floor has reached the horizon, and nothing is speculative or in flight.
 * - record: an LP's state, with its random stream and the kernel's data on it.
 * - trail: the undo log of one speculative event.
 *
 * The kernel owns the main loop. In each turn of it, a worker receives what has arrived, calls
 * the sync plugin's `step` and the GVT plugin's `step`, and flushes what they sent. No
 * callback may block or spin, because the kernel may be driving every worker from one thread.
 * One worker's callbacks never overlap, though they may come from different threads in the
 * course of a run.
 *
 * The kernel's services are the functions in weft_worker_api. Any of them may end the run, as
 * when memory runs out. It then leaves the callback by longjmp: no C++ destructor runs, and
 * only `destroy` is called afterwards. */
#ifndef WEFT_WORKER_H
#define WEFT_WORKER_H

#include <weft/plugin.h>

#define WEFT_MAX_MESSAGE 65000u
#define WEFT_LEAST_RECORD 48u /* bytes */

typedef struct weft_worker weft_worker;

/* The undo log of what a speculative event did outside its LP's record: block writes,
 * counts and output. It belongs to the kernel, and is valid until the event is undone or
 * the floor passes it. */
typedef struct weft_trail weft_trail;

/* The start of an LP's record. The whole record is weft_record_bytes of contiguous memory. */
typedef struct weft_record {
    void *link;      /* for the sync plugin's use; NULL at first */
    weft_time last;  /* the time of the event last executed here; -1 at first */
    uint32_t next;   /* the sequence number of the LP's next send */
    uint16_t units;  /* the record's size, in units of 16 bytes */
    uint16_t status; /* private to the kernel, like the rest of the record */
} weft_record;

/* The events that one execution sent, back to back, with consecutive sequence
 * numbers and one serial. They last until the next execution. */
typedef struct weft_sends {
    const weft_event *begin;
    const weft_event *end;
} weft_sends;

/* How the workers' values of a statistic are combined into one. */
enum weft_merge {
    WEFT_MERGE_SUM = 1,
    WEFT_MERGE_MIN,
    WEFT_MERGE_MAX,
    WEFT_MERGE_RATIO,    /* the sum of `value` over the sum of `over`; 0 if that is 0 */
    WEFT_MERGE_ITEM,     /* an array; each `value` is added to the item at index `over` */
    WEFT_MERGE_LAST_ITEM /* the same, but each `value` replaces that of an earlier plan */
};

typedef struct weft_worker_api {
    uint32_t size;
    /* For both sync and GVT plugins. */
    void *(*alloc)(weft_worker *worker, size_t size);
    void (*free)(weft_worker *worker, void *memory, size_t size);
    int64_t (*clock)(weft_worker *worker);
    void (*abort)(weft_worker *worker, const char *format, va_list args);
    void (*flush)(weft_worker *worker);
    void (*wake)(weft_worker *worker, uint32_t other);
    void (*publish)(weft_worker *worker, weft_time floor);
    void (*stat)(weft_worker *worker, const char *name, uint32_t merge, double value, double over);
    void (*stat_text)(weft_worker *worker, const char *name, const char *text);
    /* For sync plugins; see sync.h. */
    weft_sends (*execute)(weft_worker *worker, const weft_event *event);
    weft_sends (*speculate)(weft_worker *worker, const weft_event *event, weft_trail **trail);
    void (*undo)(weft_worker *worker, weft_id lp, const void *saved, weft_trail *trail);
    void (*foresee)(weft_worker *worker, const weft_event *const *events, size_t stride,
                    size_t count);
    void (*transmit)(weft_worker *worker, const weft_event *event);
    void (*mark)(weft_worker *worker, uint32_t to, const void *data, size_t size);
    void (*urge)(weft_worker *worker);
    /* For GVT plugins; see gvt.h. */
    weft_time (*local_minimum)(weft_worker *worker);
    void (*control)(weft_worker *worker, uint32_t to, const void *data, size_t size);
    void (*release)(weft_worker *worker, const weft_event *event);
    void (*cap)(weft_worker *worker, uint32_t events);
    void (*poll)(weft_worker *worker);
} weft_worker_api;

/* Plugins only read this. */
struct weft_worker {
    const weft_worker_api *api;
    uint32_t id;
    uint32_t count; /* the number of workers, in all processes together */
    /* The GVT as this worker knows it: the largest value published here, but no more than
     * `horizon`. Every event strictly before it has committed. At first it is the time that
     * the run starts from. */
    weft_time floor;
    /* No event at or after this time may be executed. It may rise or fall, but only between
     * callbacks. It is the time at which the run will next come to rest. With several workers
     * and no GVT plugin, it is also kept within a window after the floor. That window starts
     * at one tick and grows as the floor rises, so such a protocol must keep calling
     * weft_publish as it advances. */
    weft_time horizon;
    /* spare_bytes is how much more this worker may allocate before the memory limit is near,
     * and is negative once it is near. trail_bytes is how much the trails hold, including the
     * blocks that their events made and freed. The kernel brings both up to date in each turn. */
    int64_t spare_bytes;
    int64_t trail_bytes;
    const weft_graph *graph;
    const uint16_t *owner; /* each LP's worker; fixed, as are the records' addresses */
    /* The next five are for weft_owns and weft_record_of. Those compute the answer if the
     * worker's LPs are consecutive, and otherwise look it up. In a large model, a look-up in a
     * table indexed by LP misses the cache. */
    const uint32_t *place; /* each LP's offset from `records`, in units of 16 bytes */
    unsigned char *records;
    weft_id first_lp;
    uint32_t range;  /* it owns this many LPs from `first_lp` on; 0 if they are scattered */
    uint32_t stride; /* bytes from each record of the range to the next; 0 if that varies */
    /* The kernel sets this during the sync plugin's `step`, once that step has used its share
     * of the spare memory. The step should then return before its next event. */
    bool enough;
};

static inline bool weft_owns(const weft_worker *worker, weft_id lp)
{
    return worker->range ? lp - worker->first_lp < worker->range : worker->owner[lp] == worker->id;
}

/* Gives the record of an LP, which this worker must own. */
static inline weft_record *weft_record_of(const weft_worker *worker, weft_id lp)
{
    size_t offset = worker->stride ? (size_t)(lp - worker->first_lp) * worker->stride
                                   : (size_t)worker->place[lp] * 16;
    return (weft_record *)(void *)(worker->records + offset);
}

static inline size_t weft_record_bytes(const weft_record *record)
{
    return (size_t)record->units * 16;
}

static inline void weft_record_copy(void *to, const weft_record *record)
{
    size_t bytes = weft_record_bytes(record);
    memcpy(to, record, WEFT_LEAST_RECORD);
    if (__builtin_expect(bytes > 128, 0))
        memcpy(to, record, bytes);
    else
        for (size_t at = WEFT_LEAST_RECORD; at < bytes; at += 16)
            memcpy((char *)to + at, (const char *)record + at, 16);
}

/* Allocates memory for this worker's use alone. It is not zeroed, is aligned to 16 bytes,
 * counts against the memory limit and is freed with the simulation. The call never gives NULL:
 * when memory runs out, it ends the run and does not return. */
static inline void *weft_alloc(weft_worker *worker, size_t size)
{
    return worker->api->alloc(worker, size);
}

/* Frees memory from weft_alloc early. `size` must be the size that was allocated. NULL does
 * nothing. */
static inline void weft_dealloc(weft_worker *worker, void *memory, size_t size)
{
    worker->api->free(worker, memory, size);
}

/* A monotonic wall clock, in nanoseconds. Under the seeded scheduler, the clock is virtual. */
static inline int64_t weft_clock(weft_worker *worker)
{
    return worker->api->clock(worker);
}

/* Ends the run with an error, and does not return. */
WEFT_PRINTF(2, 3)
__attribute__((noreturn)) static inline void weft_abort(weft_worker *worker, const char *format,
                                                        ...)
{
    va_list args;
    va_start(args, format);
    worker->api->abort(worker, format, args);
    va_end(args);
    __builtin_trap();
}

/* Sends what waits in this worker's outboxes now, instead of at the end of the turn. Some of
 * it may have left already. Within a process, this and weft_poll are sequentially consistent
 * operations, so a plugin can order them with atomics of its own. */
static inline void weft_flush(weft_worker *worker)
{
    worker->api->flush(worker);
}

/* Wakes worker `other`. An idle worker sleeps until something is sent to it, or for about a
 * millisecond, so a plugin that signals through shared memory calls this. */
static inline void weft_wake(weft_worker *worker, uint32_t other)
{
    worker->api->wake(worker, other);
}

/* Gives this worker a new GVT: no event before `floor` will be executed or undone again on any
 * worker. Pass WEFT_NEVER when no event is left. It must be called on every worker, by the GVT
 * plugin if the protocol uses one and otherwise by the sync plugin. Call it at the end of each
 * round, even if the value has not risen. The value must never fall. */
static inline void weft_publish(weft_worker *worker, weft_time floor)
{
    worker->api->publish(worker, floor);
}

/* Call these from `report`, to add a statistic to the plugin's part of the result. Dots in a
 * name nest. `merge` is a weft_merge. */
static inline void weft_stat(weft_worker *worker, const char *name, uint32_t merge, double value)
{
    worker->api->stat(worker, name, merge, value, 0);
}

static inline void weft_stat_ratio(weft_worker *worker, const char *name, double value, double over)
{
    worker->api->stat(worker, name, WEFT_MERGE_RATIO, value, over);
}

static inline void weft_stat_item(weft_worker *worker, const char *name, uint32_t index,
                                  double value)
{
    worker->api->stat(worker, name, WEFT_MERGE_ITEM, value, index);
}

/* For an item that is a state, which must not add up over a run's plans. */
static inline void weft_stat_last_item(weft_worker *worker, const char *name, uint32_t index,
                                       double value)
{
    worker->api->stat(worker, name, WEFT_MERGE_LAST_ITEM, value, index);
}

/* If several workers give a text for one name, the result has the first worker's. */
static inline void weft_stat_text(weft_worker *worker, const char *name, const char *text)
{
    worker->api->stat_text(worker, name, text);
}

#endif
