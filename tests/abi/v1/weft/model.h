/* The model API. A model is a set of logical processes (LPs) that exchange events.
 *
 * The one rule: all that an LP remembers lives in its state, its blocks and its
 * random stream, and all that it does goes through the calls below. The kernel
 * can then undo an event, move the LP to another worker or save it to a file.
 *
 * When memory runs out, a call here ends the run and leaves the model by longjmp, so
 * hold no lock and, in C++, no object with a destructor across one. */
#ifndef WEFT_MODEL_H
#define WEFT_MODEL_H

#include <weft/random.h>

/* Handles. They belong to one LP, are the same in every run, and may be kept in
 * state and blocks. Zero is never a live one. */
typedef uint64_t weft_block;
typedef uint64_t weft_timer;

/* Declared in `setup`, and kept in the shared data. */
typedef uint32_t weft_counter;
typedef uint32_t weft_histogram;
typedef uint32_t weft_stream;

#define WEFT_MAX_STATE 1000000u
#define WEFT_MAX_BLOCK 0x40000000u

typedef struct weft_lp weft_lp;
typedef struct weft_summary weft_summary;

typedef struct weft_model {
    /* The unit in which users give and see times, such as "ns". ticks_per_second
     * gives meaning to "50us" in a config; 0 if the unit is no length of time. */
    const char *unit;
    int64_t ticks_per_unit;
    int64_t ticks_per_second;
    /* Bytes of state per LP, zeroed at first and aligned to 16. It is copied before
     * each speculative event, so keep it small and put the rest in blocks. */
    uint32_t state_size;
    /* Raise it when the layout or meaning of state, blocks or payloads changes. */
    uint32_t state_version;

    /* Reads the options, calls weft_set_lps, and declares links, counters,
     * histograms and streams. Gives the data that all LPs share, which nothing may
     * change afterwards. See "Set-up" in plugin.h. */
    const void *(*setup)(weft_setup *setup);

    /* These three run on the LP's worker, beside other workers' calls. `lp`,
     * `state`, `event` and every pointer got from them last until they return.
     *
     * init runs once at time 0 (optional). event may be undone and run again, and
     * may see a sequence of events that never commits: call weft_fail, not assert.
     * finish runs once when the run ends, with lp->now at the end time, or at the
     * last event's time if none is left, or where an interrupt stopped it (optional).
     * It may not send. */
    void (*init)(weft_lp *lp, void *state);
    void (*event)(weft_lp *lp, void *state, const weft_event *event);
    void (*finish)(weft_lp *lp, void *state);

    /* Optional. Derives results from the totals, once, after every `finish`. */
    void (*summarize)(weft_summary *summary, const void *shared);

    /* Optional pure functions, called on any thread after `setup`: one LP's state
     * size in place of `state_size`; its worker, below `workers`; and its share of
     * the load, 1 by default, for partition plugins. */
    size_t (*state_size_of)(const void *shared, weft_id lp);
    uint32_t (*place)(const void *shared, weft_id lp, uint32_t workers);
    double (*weight)(const void *shared, weft_id lp);

    /* Optional. Runs in place of `init` when a checkpoint of an older state_version
     * resumes: fills the zeroed `state` from `old`, and may rewrite blocks but not
     * send. Pending events stay as they are. False refuses the checkpoint. */
    bool (*migrate)(weft_lp *lp, void *state, uint32_t old_version, const void *old,
                    size_t old_size);

    /* Optional. Where a worker's LPs outgrow the cache, it hears of an event that may
     * soon run, and calls weft_prefetch on the shared data that this will read. The
     * event may be one that never commits, is never a timer, and lasts for the call. It
     * changes nothing, and has no way to fail. */
    void (*prefetch)(const void *shared, const weft_event *event);
} weft_model;

#define WEFT_MODEL(table) WEFT_TABLE(WEFT_KIND_MODEL, table)

/* ---- In setup ---- */

/* Comes before any link. */
static inline void weft_set_lps(weft_setup *setup, uint64_t lps)
{
    setup->api->set_lps(setup, lps);
}

/* `from` may send to `to`, no sooner than `delay`; of several, the least counts.
 * Once a link is declared, a send along no link is an error, in `init` too. Sends
 * to self are exempt. Conservative protocols take their lookahead from here. */
static inline void weft_add_link(weft_setup *setup, weft_id from, weft_id to, weft_time delay)
{
    setup->api->link(setup, from, to, delay);
}

/* In place of links: any LP may send to any other, no sooner than `delay`. */
static inline void weft_link_all(weft_setup *setup, weft_time delay)
{
    setup->api->link_all(setup, delay);
}

/* A total over all LPs, which appears in the result under `name`. Dots nest
 * ("cells.lost"), and a name that starts with "_" is for `summarize` alone. */
static inline weft_counter weft_add_counter(weft_setup *setup, const char *name)
{
    return setup->api->counter(setup, name);
}

/* Count, mean, min, max and percentiles of integer samples, named like a counter.
 * The result shows values divided by `per_unit`, such as ticks per second.
 * Percentiles are exact below 256, and within 0.4% above. */
static inline weft_histogram weft_add_histogram(weft_setup *setup, const char *name,
                                                double per_unit)
{
    return setup->api->histogram(setup, name, per_unit);
}

/* The file that a WEFT_OUTPUT option names. Gives 0 if the option has no value;
 * writing to stream 0 does nothing. */
static inline weft_stream weft_add_stream(weft_setup *setup, const char *option)
{
    return setup->api->stream(setup, option);
}

/* ---- In init, event and finish ---- */

typedef struct weft_lp_api {
    uint32_t size;
    void (*send)(weft_lp *lp, weft_id target, weft_time delay, uint32_t kind, const void *payload,
                 size_t size);
    weft_timer (*timer_start)(weft_lp *lp, weft_time delay, uint32_t kind, const void *payload,
                              size_t size);
    bool (*timer_cancel)(weft_lp *lp, weft_timer timer);
    weft_block (*block_new)(weft_lp *lp, size_t size);
    void (*block_resize)(weft_lp *lp, weft_block block, size_t size);
    void (*block_free)(weft_lp *lp, weft_block block);
    size_t (*block_size)(weft_lp *lp, weft_block block);
    const void *(*block_read)(weft_lp *lp, weft_block block, size_t offset, size_t size);
    void *(*block_write)(weft_lp *lp, weft_block block, size_t offset, size_t size);
    void (*count)(weft_lp *lp, weft_counter counter, int64_t amount);
    void (*sample)(weft_lp *lp, weft_histogram histogram, int64_t value);
    void (*write)(weft_lp *lp, weft_stream stream, const void *bytes, size_t size);
    void (*print)(weft_lp *lp, weft_stream stream, const char *format, va_list args);
    void (*fail)(weft_lp *lp, const char *format, va_list args);
} weft_lp_api;

struct weft_lp {
    const weft_lp_api *api;
    const void *shared; /* what `setup` gave */
    weft_rng *rng;      /* this LP's stream; it rolls back with the state */
    weft_time now;
    weft_id id;
    uint32_t lps;
};

/* Reports a model error, which ends the run if this event commits; the earliest
 * one is shown, with LP, time and event kind. It returns. This event's sends are
 * dropped, and the LP runs nothing more. Misuse of any call here fails likewise. */
WEFT_PRINTF(2, 3)
__attribute__((cold)) static inline void weft_fail(weft_lp *lp, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    lp->api->fail(lp, format, args);
    va_end(args);
}

/* Rounds a delay in ticks to the nearest whole one. Fails if it is negative, NaN
 * or past WEFT_TIME_MAX, and then gives 0. */
static inline weft_time weft_ticks(weft_lp *lp, double ticks)
{
    if (__builtin_expect(ticks >= 0 && ticks < (double)WEFT_TIME_MAX, 1))
        return (weft_time)(ticks + 0.5); // NOLINT(bugprone-incorrect-roundings): not negative
    weft_fail(lp, "a delay of %g ticks %s", ticks,
              ticks < 0   ? "is negative"
              : ticks > 0 ? "overflows simulated time"
                          : "is not a number");
    return 0;
}

/* Sends a copy of the payload, to arrive `delay` ticks from now. `kind` is below 65536. */
static inline void weft_send(weft_lp *lp, weft_id target, weft_time delay, uint32_t kind,
                             const void *payload, size_t size)
{
    lp->api->send(lp, target, delay, kind, payload, size);
}

/* An event to self that can be cancelled. A cancelled one leaves no trace. */
static inline weft_timer weft_timer_start(weft_lp *lp, weft_time delay, uint32_t kind,
                                          const void *payload, size_t size)
{
    return lp->api->timer_start(lp, delay, kind, payload, size);
}

/* Says whether it was running. One that fired, was cancelled or is 0 is no error. */
static inline bool weft_timer_cancel(weft_lp *lp, weft_timer timer)
{
    return lp->api->timer_cancel(lp, timer);
}

/* Cancels *timer if it is running, and starts it anew. */
static inline void weft_timer_rearm(weft_lp *lp, weft_timer *timer, weft_time delay, uint32_t kind,
                                    const void *payload, size_t size)
{
    weft_timer_cancel(lp, *timer);
    *timer = weft_timer_start(lp, delay, kind, payload, size);
}

/* Zeroed memory for anything large or growing, aligned to 16. It holds no pointers. */
static inline weft_block weft_block_new(weft_lp *lp, size_t size)
{
    return lp->api->block_new(lp, size);
}

/* Keeps the handle and the contents, and zeroes what is added. Pointers got before
 * this call stay readable, but no longer show the block. */
static inline void weft_block_resize(weft_lp *lp, weft_block block, size_t size)
{
    lp->api->block_resize(lp, block, size);
}

/* Freeing 0 does nothing. Blocks left at the end are freed by the kernel. */
static inline void weft_block_free(weft_lp *lp, weft_block block)
{
    lp->api->block_free(lp, block);
}

static inline size_t weft_block_size(weft_lp *lp, weft_block block)
{
    return lp->api->block_size(lp, block);
}

/* `size` bytes of a block, from `offset`. A stale handle or a range outside the
 * block fails and gives zeroes, so the result needs no check. (It is NULL only for
 * a size past WEFT_MAX_BLOCK.) */
static inline const void *weft_block_read(weft_lp *lp, weft_block block, size_t offset, size_t size)
{
    return lp->api->block_read(lp, block, offset, size);
}

/* The same, to change. Only this range is saved for undoing: write nothing else. */
static inline void *weft_block_write(weft_lp *lp, weft_block block, size_t offset, size_t size)
{
    return lp->api->block_write(lp, block, offset, size);
}

/* Counts, samples and output take effect when the event commits. */
static inline void weft_count(weft_lp *lp, weft_counter counter, int64_t amount)
{
    lp->api->count(lp, counter, amount);
}

static inline void weft_sample(weft_lp *lp, weft_histogram histogram, int64_t value)
{
    lp->api->sample(lp, histogram, value);
}

/* A file holds what `init` wrote in the order of LPs, then what events wrote in
 * the order of their keys, then what `finish` wrote in the order of LPs. */
static inline void weft_write(weft_lp *lp, weft_stream stream, const void *bytes, size_t size)
{
    lp->api->write(lp, stream, bytes, size);
}

/* As printf, always in the C locale. */
WEFT_PRINTF(3, 4)
static inline void weft_print(weft_lp *lp, weft_stream stream, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    lp->api->print(lp, stream, format, args);
    va_end(args);
}

/* ---- In prefetch ---- */

/* Starts loading these bytes into the cache. */
static inline void weft_prefetch(const void *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += 64)
        __builtin_prefetch((const char *)bytes + at);
    __builtin_prefetch((const char *)bytes + size - (size > 0));
}

/* ---- In summarize ---- */

enum weft_measure { WEFT_COUNT = 1, WEFT_SUM, WEFT_MEAN, WEFT_MIN, WEFT_MAX };

typedef struct weft_summary_api {
    uint32_t size;
    int64_t (*total)(weft_summary *summary, weft_counter counter);
    double (*measure)(weft_summary *summary, weft_histogram histogram, uint32_t measure);
    double (*percentile)(weft_summary *summary, weft_histogram histogram, double percent);
    void (*put_integer)(weft_summary *summary, const char *name, int64_t value);
    void (*put_real)(weft_summary *summary, const char *name, double value);
    void (*put_text)(weft_summary *summary, const char *name, const char *value);
} weft_summary_api;

struct weft_summary {
    const weft_summary_api *api;
    weft_time end; /* the time that `finish` saw */
};

static inline int64_t weft_total(weft_summary *summary, weft_counter counter)
{
    return summary->api->total(summary, counter);
}

/* In the histogram's unit; 0 if it is empty. */
static inline double weft_measure(weft_summary *summary, weft_histogram histogram, uint32_t measure)
{
    return summary->api->measure(summary, histogram, measure);
}

static inline double weft_percentile(weft_summary *summary, weft_histogram histogram,
                                     double percent)
{
    return summary->api->percentile(summary, histogram, percent);
}

/* Each adds a result, named like a counter. The digest covers it, so it may not
 * depend on a path or the machine. A real that is not finite shows as null. */
static inline void weft_put_integer(weft_summary *summary, const char *name, int64_t value)
{
    summary->api->put_integer(summary, name, value);
}

static inline void weft_put_real(weft_summary *summary, const char *name, double value)
{
    summary->api->put_real(summary, name, value);
}

static inline void weft_put_text(weft_summary *summary, const char *name, const char *value)
{
    summary->api->put_text(summary, name, value);
}

#endif
