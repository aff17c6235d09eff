/* A worker, as its sync and GVT plugins see it.
 *
 * The kernel owns the loop. In each turn a worker takes in what has arrived, calls
 * the sync plugin's `step` and the GVT plugin's `step`, and flushes what they sent.
 * No callback may block or spin: the kernel may be driving every worker from one
 * thread. One worker's callbacks never overlap, though they may come from
 * different threads in the course of a run.
 *
 * A service that ends the run, as any may when memory runs out, leaves the callback by
 * longjmp: no C++ destructor runs, and only `destroy` follows. */
#ifndef WEFT_WORKER_H
#define WEFT_WORKER_H

#include <weft/plugin.h>

#define WEFT_MAX_MESSAGE 65000u
#define WEFT_LEAST_RECORD 48u /* bytes */

typedef struct weft_worker weft_worker;

/* What a speculative event did outside its LP's record: block writes, counts,
 * output. It is the kernel's, and lasts until undone or until the floor passes it. */
typedef struct weft_trail weft_trail;

/* The head of an LP's record, which is weft_record_bytes of flat memory. */
typedef struct weft_record {
    void *link;      /* the sync plugin's own; NULL at first */
    weft_time last;  /* the time of the event last executed here; -1 at first */
    uint32_t next;   /* the sequence number of the LP's next send */
    uint16_t units;  /* the record's size, in units of 16 bytes */
    uint16_t status; /* the kernel's, as is all that follows */
} weft_record;

/* The events that one execution sent, back to back, with consecutive sequence
 * numbers and one serial. They last until the next execution. */
typedef struct weft_sends {
    const weft_event *begin;
    const weft_event *end;
} weft_sends;

/* How the workers' values of a statistic become one. */
enum weft_merge {
    WEFT_MERGE_SUM = 1,
    WEFT_MERGE_MIN,
    WEFT_MERGE_MAX,
    WEFT_MERGE_RATIO, /* the sum of `value` over the sum of `over`; 0 if that is 0 */
    WEFT_MERGE_ITEM   /* an array, in whose item `over` the values are summed */
};

typedef struct weft_worker_api {
    uint32_t size;
    /* For both kinds. */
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
    uint32_t count; /* in all processes together */
    /* The largest value published here, but no more than `horizon`. Whatever is
     * strictly below it has committed. It starts at the time the run starts from. */
    weft_time floor;
    /* No event at or after this time may be executed. It moves, either way, only
     * between callbacks. It is the time at which the run is next to rest, but on several
     * workers with no GVT plugin also at most a lead past the floor. That lead starts at
     * one tick and grows as the floor rises, so such a protocol must publish as it goes. */
    weft_time horizon;
    /* Bytes that this worker may still take before the memory limit is near;
     * negative once it is. And bytes that trails hold, with the blocks that their
     * events made and freed. Both are kept up by the turn. */
    int64_t spare_bytes;
    int64_t trail_bytes;
    const weft_graph *graph;
    const uint16_t *owner; /* by LP; it stays as it is, and so do records' addresses */
    /* These are for weft_owns and weft_record_of. In a large model a look into a table
     * by LP misses the cache, so they reckon where they can. */
    const uint32_t *place; /* by LP, in units of 16 bytes from `records` */
    unsigned char *records;
    weft_id first_lp;
    uint32_t range;  /* its LPs are so many from `first_lp` on; 0 if they are scattered */
    uint32_t stride; /* bytes from each record of the range to the next; 0 if that varies */
    /* Set in mid-step when the step has taken its share of the spare memory. It
     * should then return before the next event. */
    bool enough;
};

static inline bool weft_owns(const weft_worker *worker, weft_id lp)
{
    return worker->range ? lp - worker->first_lp < worker->range : worker->owner[lp] == worker->id;
}

/* Only for this worker's own LPs. */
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

/* Memory for this worker's use alone: not zeroed, aligned to 16, counted against
 * the memory limit and freed with the simulation. It never gives NULL: when memory
 * runs out it ends the run and does not return. */
static inline void *weft_alloc(weft_worker *worker, size_t size)
{
    return worker->api->alloc(worker, size);
}

/* Frees it early, given the same size. NULL does nothing. */
static inline void weft_dealloc(weft_worker *worker, void *memory, size_t size)
{
    worker->api->free(worker, memory, size);
}

/* Wall-clock nanoseconds, never falling; virtual under the seeded scheduler. */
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

/* Hands over what waits in the outboxes now, not at the end of the turn; some of it may
 * have left already. Within a process, this and weft_poll are sequentially consistent
 * operations, so a plugin can order them by atomics of its own. */
static inline void weft_flush(weft_worker *worker)
{
    worker->api->flush(worker);
}

/* An idle worker sleeps until something is sent to it, or for about a millisecond.
 * A plugin that signals through shared memory wakes it with this. */
static inline void weft_wake(weft_worker *worker, uint32_t other)
{
    worker->api->wake(worker, other);
}

/* Tells this worker that no event before `floor` will be executed or undone again
 * on any worker; WEFT_NEVER when none is left. Every worker must be told, by the
 * GVT plugin if the protocol uses one and else by the sync plugin. Call it at the
 * end of each round, also when the value has not risen. It may never fall. */
static inline void weft_publish(weft_worker *worker, weft_time floor)
{
    worker->api->publish(worker, floor);
}

/* For `report`: adds to the plugin's part of the result. Dots in a name nest. */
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

/* The text of the first worker that gives one counts. */
static inline void weft_stat_text(weft_worker *worker, const char *name, const char *text)
{
    worker->api->stat_text(worker, name, text);
}

#endif
