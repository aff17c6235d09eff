/* The model API. A model is a set of logical processes (LPs) that exchange events.
 *
 * The one rule: all that an LP remembers lives in its state, its blocks and its random stream,
 * and all that it does goes through the calls below. The kernel can then undo an event, move the
 * LP to another worker or save it to a file. An event commits when it can no longer be undone.
 *
 * When memory runs out, a call here ends the run and leaves the model by longjmp. So do not
 * hold a lock across such a call, nor, in C++, an object with a destructor. */
#ifndef WEFT_MODEL_H
#define WEFT_MODEL_H

#include <weft/random.h>

/* Handles of blocks and timers. A handle belongs to one LP, is the same in every run, and may
 * be kept in state and blocks. Zero is never a valid handle. */
typedef uint64_t weft_block;
typedef uint64_t weft_timer;

/* A model declares these in `setup`, and keeps them in its shared data. */
typedef uint32_t weft_counter;
typedef uint32_t weft_histogram;
typedef uint32_t weft_stream;
typedef uint32_t weft_tally;
typedef uint32_t weft_level;

#define WEFT_MAX_STATE 1000000u
#define WEFT_MAX_BLOCK 0x40000000u

typedef struct weft_lp weft_lp;
typedef struct weft_summary weft_summary;

typedef struct weft_model {
    /* `unit` is the unit in which users give and see times, such as "ns". ticks_per_second lets a
     * config give a time such as "50us"; it is 0 if the unit is not a length of real time. */
    const char *unit;
    int64_t ticks_per_unit;
    int64_t ticks_per_second;
    /* Bytes of state per LP, zeroed at first and aligned to 16 bytes. The state is copied
     * before each event that may be undone, so keep it small and put the rest in blocks. */
    uint32_t state_size;
    /* Raise it when the layout or meaning of state, blocks or payloads changes. */
    uint32_t state_version;

    /* Reads the options, calls weft_set_lps, and declares links,
     * statistics and streams. Gives the data that all LPs share, which nothing may
     * change afterwards. See "Set-up" in plugin.h. */
    const void *(*setup)(weft_setup *setup);

    /* These three run on the LP's worker, in parallel with calls on other workers. `lp`,
     * `state`, `event` and every pointer got from them are valid only until the call returns.
     *
     * `init` (optional) runs once, at time 0.
     * `event` may be undone and run again, and may see a sequence of events that never
     * commits, so report errors with weft_fail, not assert.
     * `finish` (optional) runs once when the run ends, and may not send. lp->now is then the
     * end time, the last event's time if no event is left, or the time at which the model or
     * an interrupt stopped the run. */
    void (*init)(weft_lp *lp, void *state);
    void (*event)(weft_lp *lp, void *state, const weft_event *event);
    void (*finish)(weft_lp *lp, void *state);

    /* Optional. Derives results from the totals, once, after every `finish`. */
    void (*summarize)(weft_summary *summary, const void *shared);

    /* Optional pure functions, called on any thread after `setup`. `state_size_of` gives one LP's
     * state size, in place of `state_size`. `place` gives the LP's worker, below `workers`.
     * `weight` gives partition plugins the LP's share of the load, which is 1 by default. */
    size_t (*state_size_of)(const void *shared, weft_id lp);
    uint32_t (*place)(const void *shared, weft_id lp, uint32_t workers);
    double (*weight)(const void *shared, weft_id lp);

    /* Optional. Runs in place of `init` when a checkpoint of an older state_version resumes.
     * It fills the zeroed `state` from `old`, and may rewrite blocks but not send. Pending
     * events stay as they are. Returning false refuses the checkpoint. */
    bool (*migrate)(weft_lp *lp, void *state, uint32_t old_version, const void *old,
                    size_t old_size);

    /* Optional. If a worker's LPs do not fit in the CPU's cache, the kernel calls this with an
     * event that may soon run. It should call weft_prefetch on the shared data that the event
     * will read. The event may never commit, is never a timer, and is valid only during the
     * call. This callback must change nothing, and has no way to fail. */
    void (*prefetch)(const void *shared, const weft_event *event);

    /* Optional; see weft_allow_stop. Says whether the run should stop at summary->end. It may read
     * counters, histograms and each level's WEFT_LAST, and must change nothing. */
    bool (*should_stop)(weft_summary *summary, const void *shared);
} weft_model;

#define WEFT_MODEL(table) WEFT_TABLE(WEFT_KIND_MODEL, table)

/* ---- In setup ---- */

/* Sets the number of LPs. Call it before declaring any link. */
static inline void weft_set_lps(weft_setup *setup, uint64_t lps)
{
    setup->api->set_lps(setup, lps);
}

/* Declares that `from` may send to `to`, with a delay of at least `delay` ticks. If a pair is
 * declared several times, the least delay counts. Once any link is declared, a send between
 * LPs that have no link is an error, in `init` too. An LP may always send to itself.
 * Conservative protocols take their lookahead from the links. */
static inline void weft_add_link(weft_setup *setup, weft_id from, weft_id to, weft_time delay)
{
    setup->api->link(setup, from, to, delay);
}

/* In place of links: declares that any LP may send to any other, with a delay of at least
 * `delay` ticks. */
static inline void weft_link_all(weft_setup *setup, weft_time delay)
{
    setup->api->link_all(setup, delay);
}

/* Declares a counter: a total over all LPs, which appears in the result under `name`. Dots in
 * a name nest ("cells.lost"). A name that starts with "_" is left out of the result, and
 * serves only `summarize`. The result has the exact total, even past 64 bits. */
static inline weft_counter weft_add_counter(weft_setup *setup, const char *name)
{
    return setup->api->counter(setup, name);
}

/* Declares a histogram of integer samples, named like a counter. The result shows its count,
 * mean, min, max and percentiles, with values divided by `per_unit`, such as ticks per second.
 * Percentiles are exact for values below 256, and within 0.4% above that. */
static inline weft_histogram weft_add_histogram(weft_setup *setup, const char *name,
                                                double per_unit)
{
    return setup->api->histogram(setup, name, per_unit);
}

enum weft_statistic_kind { WEFT_TALLY = 1, WEFT_LEVEL, WEFT_SERIES };

/* Declares a tally of real samples, such as waiting times, named like a counter. The result shows
 * its count, mean, deviation, extremes and percentiles, over the samples from `warmup` on. */
static inline weft_tally weft_add_tally(weft_setup *setup, const char *name)
{
    return setup->api->statistic(setup, name, WEFT_TALLY, 0);
}

/* Declares a level: a value that starts at 0 and holds until it is changed, such as a queue's
 * length. The result shows its mean over the time from `warmup` on, its extremes and its last
 * value. With `sample_every`, it also has a series. Any LP may change it, but if several do, its
 * extremes are known only at the sample times. */
static inline weft_level weft_add_level(weft_setup *setup, const char *name)
{
    return setup->api->statistic(setup, name, WEFT_LEVEL, 0);
}

/* These declare arrays, with an entry for each LP, link or class. An entry takes memory only once
 * it is used. The result shows all samples together, or the sum of the levels, and each entry if
 * there are at most 100. `statistics_csv` lists every entry. */
static inline weft_tally weft_add_tallies(weft_setup *setup, const char *name, uint64_t entries)
{
    return setup->api->statistic(setup, name, WEFT_TALLY, entries ? entries : UINT64_MAX);
}

static inline weft_level weft_add_levels(weft_setup *setup, const char *name, uint64_t entries)
{
    return setup->api->statistic(setup, name, WEFT_LEVEL, entries ? entries : UINT64_MAX);
}

/* Declares a level that has only a series, and is no part of the results or the digest. Without
 * `sample_every` it gives 0, and changing level 0 does nothing. */
static inline weft_level weft_add_series(weft_setup *setup, const char *name)
{
    return setup->api->statistic(setup, name, WEFT_SERIES, 0);
}

/* Gives the result or series of this name a unit, such as "cars", for tables and plots. */
static inline void weft_set_unit(weft_setup *setup, const char *name, const char *unit)
{
    setup->api->unit(setup, name, unit);
}

/* The time before which tallies and levels do not count. Counters and histograms do. */
static inline weft_time weft_warmup(weft_setup *setup)
{
    return setup->api->warmup(setup);
}

/* Lets the run stop by itself, with a full result. At each multiple of `period` ticks, it stops if
 * an earlier event has called weft_stop, or if `should_stop` says so. A period of 0 stands for the
 * user's `sample_every`. All workers meet at those times, so many events should lie between two. */
static inline void weft_allow_stop(weft_setup *setup, weft_time period)
{
    setup->api->allow_stop(setup, period);
}

/* Says that `weft resume --branch` may change this option, or the contents of its input file,
 * because the saved states and events still make sense then. Once one is named, the others are
 * refused. A branch's `setup` sees the seed that the run began with. */
static inline void weft_allow_change(weft_setup *setup, const char *option)
{
    setup->api->allow_change(setup, option);
}

/* Declares an output stream to the file that a WEFT_OUTPUT option names. Gives 0 if the option
 * has no value; writing to stream 0 does nothing. */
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
    void (*observe)(weft_lp *lp, weft_tally tally, uint32_t entry, double value);
    void (*change)(weft_lp *lp, weft_level level, uint32_t entry, double amount);
    void (*stop)(weft_lp *lp);
} weft_lp_api;

struct weft_lp {
    const weft_lp_api *api;
    const void *shared; /* what `setup` gave */
    weft_rng *rng;      /* this LP's random stream; it rolls back with the state */
    weft_time now;
    weft_id id;
    uint32_t lps;
};

/* Reports a model error, which ends the run if this event commits. Of several errors the
 * earliest is shown, with its LP, time and event kind. This function returns, but the event's
 * sends are dropped and the LP runs no more events. Misusing any call in this file fails in
 * the same way. */
WEFT_PRINTF(2, 3)
__attribute__((cold)) static inline void weft_fail(weft_lp *lp, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    lp->api->fail(lp, format, args);
    va_end(args);
}

/* Rounds a delay to the nearest whole tick. If the delay is negative, NaN or past
 * WEFT_TIME_MAX, it calls weft_fail and gives 0. */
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

/* Starts a timer: an event that the LP sends to itself and can cancel. A cancelled timer
 * leaves no trace. */
static inline weft_timer weft_timer_start(weft_lp *lp, weft_time delay, uint32_t kind,
                                          const void *payload, size_t size)
{
    return lp->api->timer_start(lp, delay, kind, payload, size);
}

/* Cancels a timer, and says whether it was running. It is no error if the timer has fired, was
 * cancelled already or is 0. */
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

/* Makes a block: `size` bytes of zeroed memory, aligned to 16 bytes, for any state that is
 * large or grows. A block must hold no pointers. */
static inline weft_block weft_block_new(weft_lp *lp, size_t size)
{
    return lp->api->block_new(lp, size);
}

/* Resizes a block. The handle and the contents stay, and added bytes are zeroed. Pointers got
 * before this call stay readable, but no longer point into the block. Growing in small steps takes
 * linear time in all, if each event resizes the block before it gets such a pointer. */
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

/* Gives `size` bytes of a block to read, from `offset`. A stale handle or a range outside the
 * block is a model error and gives zeroes, so the result needs no check. (It is NULL only for
 * a size past WEFT_MAX_BLOCK.) */
static inline const void *weft_block_read(weft_lp *lp, weft_block block, size_t offset, size_t size)
{
    return lp->api->block_read(lp, block, offset, size);
}

/* Like weft_block_read, but for writing. Only this range is saved for undoing, so write
 * nothing outside it. */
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

/* Adds a sample to a tally, or to an entry of an array. Its size is at most 1e100. */
static inline void weft_observe_at(weft_lp *lp, weft_tally tally, uint32_t entry, double value)
{
    lp->api->observe(lp, tally, entry, value);
}

static inline void weft_observe(weft_lp *lp, weft_tally tally, double value)
{
    weft_observe_at(lp, tally, 0, value);
}

/* Raises a level or an entry by `amount`, or lowers it. The amount's size is at most 1e15, and it
 * is rounded to a multiple of 2^-48, so that sums are exact. */
static inline void weft_change_at(weft_lp *lp, weft_level level, uint32_t entry, double amount)
{
    if (level)
        lp->api->change(lp, level, entry, amount);
}

static inline void weft_change(weft_lp *lp, weft_level level, double amount)
{
    weft_change_at(lp, level, 0, amount);
}

/* Stops the run at the next multiple of the period that weft_allow_stop gave. */
static inline void weft_stop(weft_lp *lp)
{
    lp->api->stop(lp);
}

/* Writes bytes to a stream. Its file holds what `init` wrote in the order of LPs, then what
 * events wrote in the order of their keys, then what `finish` wrote in the order of LPs. */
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

/* ---- In summarize and should_stop ---- */

enum weft_measure {
    WEFT_COUNT = 1,
    WEFT_SUM,
    WEFT_MEAN,
    WEFT_MIN,
    WEFT_MAX,
    WEFT_DEVIATION,
    WEFT_LAST
};

#define WEFT_ALL_ENTRIES UINT32_MAX

typedef struct weft_summary_api {
    uint32_t size;
    int64_t (*total)(weft_summary *summary, weft_counter counter);
    double (*measure)(weft_summary *summary, weft_histogram histogram, uint32_t measure);
    double (*percentile)(weft_summary *summary, weft_histogram histogram, double percent);
    void (*put_integer)(weft_summary *summary, const char *name, int64_t value);
    void (*put_real)(weft_summary *summary, const char *name, double value);
    void (*put_text)(weft_summary *summary, const char *name, const char *value);
    double (*read)(weft_summary *summary, uint32_t statistic, uint32_t entry, uint32_t measure);
    double (*read_percentile)(weft_summary *summary, weft_tally tally, double percent);
} weft_summary_api;

struct weft_summary {
    const weft_summary_api *api;
    weft_time end; /* the time that `finish` saw */
};

/* Gives a counter's total. Of one that does not fit, it gives the low 64 bits, and warns. */
static inline int64_t weft_total(weft_summary *summary, weft_counter counter)
{
    return summary->api->total(summary, counter);
}

/* Gives a weft_measure up to WEFT_MAX of a histogram, in its unit; 0 if it has no samples. */
static inline double weft_measure(weft_summary *summary, weft_histogram histogram, uint32_t measure)
{
    return summary->api->measure(summary, histogram, measure);
}

static inline double weft_percentile(weft_summary *summary, weft_histogram histogram,
                                     double percent)
{
    return summary->api->percentile(summary, histogram, percent);
}

/* Gives one weft_measure of a tally or a level, or of one entry of an array. It is NaN where the
 * result would show null, or nothing. */
static inline double weft_read_at(weft_summary *summary, uint32_t statistic, uint32_t entry,
                                  uint32_t measure)
{
    return summary->api->read(summary, statistic, entry, measure);
}

static inline double weft_read(weft_summary *summary, uint32_t statistic, uint32_t measure)
{
    return weft_read_at(summary, statistic, WEFT_ALL_ENTRIES, measure);
}

/* Of all of a tally's samples, to within 0.4%. */
static inline double weft_read_percentile(weft_summary *summary, weft_tally tally, double percent)
{
    return summary->api->read_percentile(summary, tally, percent);
}

/* Each adds a value to the result, named like a counter. The value goes into the digest, the
 * hash by which runs are compared, so it may not depend on a path or the machine. A real that
 * is not finite shows as null. If two results have one name, only one is shown, with a warning. */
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
