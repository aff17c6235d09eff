/* GVT rounds, made of reductions over a tree of workers. One round is open at a time.
 *
 * Any worker may ask for a round, and its request climbs to the root. The root sends a poll
 * down the tree. Each worker answers with a time and some counts, and the least time and the
 * sums of the counts come back up. The root then polls again, or sends the new GVT down, and
 * every worker publishes it. The plugin decides what the answers are and when they suffice.
 *
 * Messages may overtake each other, but each worker sees a round open, and then publishes its
 * value, before it sees the next round open. */
#ifndef WEFT_TOOLKIT_ROUNDS_H
#define WEFT_TOOLKIT_ROUNDS_H

#include <weft/toolkit/tree.h>

#define WEFT_ROUNDS_SUMS 24
#define WEFT_ROUNDS_TERMS 4
#define WEFT_POLL_AGAIN ((weft_time)(-1))

/* A message starts with its type, a uint32_t. A plugin's own types start at WEFT_ROUNDS_TYPES. */
enum {
    WEFT_ROUNDS_REQUEST,
    WEFT_ROUNDS_POLL,
    WEFT_ROUNDS_ANSWER,
    WEFT_ROUNDS_NOTIFY,
    WEFT_ROUNDS_TYPES
};

/* The plugin's part of the algorithm. Each function gets the plugin's instance. */
typedef struct weft_rounds_rules {
    uint32_t sums; /* how many counts an answer has, up to WEFT_ROUNDS_SUMS */
    /* Optional. Called when this worker learns of a new round. */
    void (*opened)(void *plugin);
    /* Optional. Called at the root when all workers have answered. Returns a lower bound on
     * the GVT, which may be below the last one, or WEFT_POLL_AGAIN. Without it, the first
     * count must be events sent minus events received. Polls then repeat until its sum is
     * zero, and the bound is the least time. */
    weft_time (*reduced)(void *plugin, weft_time least, const int64_t *sums);
    /* Optional. Called when this worker has published the round's value. */
    void (*published)(void *plugin);
} weft_rounds_rules;

/* A plugin may read the fields up to `wave`. On the root it may also set `terms`: values of
 * its own, which go to every worker with each poll and each new GVT. */
typedef struct weft_rounds {
    uint64_t round;                   /* the last round opened here, counted from 1 */
    uint64_t notified;                /* the last round published here */
    weft_time gvt;                    /* that round's value */
    bool polled;                      /* this worker owes an answer */
    int64_t terms[WEFT_ROUNDS_TERMS]; /* the root's, as of the last poll or new GVT */
    weft_wave wave;

    const weft_rounds_rules *rules;
    void *plugin;
    uint64_t wanted; /* the last round that this worker or one below it has asked for */
    weft_time least; /* the least time so far in the open reduction */
    int64_t sums[WEFT_ROUNDS_SUMS];
    int64_t opened_at;
    int64_t round_ns;
    uint64_t reductions;
    uint64_t sent[WEFT_ROUNDS_TYPES];
} weft_rounds;

/* A plugin whose only options are `batch` and `fanout` can use weft_rounds_options as its
 * options and weft_rounds_setup as its `setup`, which returns this struct. */
typedef struct weft_rounds_settings {
    int64_t batch; /* a worker asks for a round after this many events */
    uint32_t fanout;
} weft_rounds_settings;

WEFT_EXTERN const weft_option weft_rounds_options[2];
WEFT_EXTERN void *weft_rounds_setup(weft_setup *setup);

WEFT_EXTERN weft_rounds weft_rounds_new(weft_worker *worker, uint32_t fanout,
                                        const weft_rounds_rules *rules, void *plugin);

/* Asks for a round later than any that has opened here. Asking twice costs nothing. */
WEFT_EXTERN void weft_rounds_want(weft_rounds *rounds);

/* Call this from `message`. If the message is one of the plugin's own, it does nothing and
 * gives false. */
WEFT_EXTERN bool weft_rounds_take(weft_rounds *rounds, const void *message);

/* Call this from `step`. On the root, it opens a round if one is wanted. Gives true if this
 * worker owes an answer, which it may give with weft_rounds_answer now or in a later step. */
WEFT_EXTERN bool weft_rounds_step(weft_rounds *rounds);
WEFT_EXTERN void weft_rounds_answer(weft_rounds *rounds, weft_time least, const int64_t *sums);

/* What `step` returns: whether there is more to do without hearing from another worker. */
WEFT_EXTERN bool weft_rounds_busy(const weft_rounds *rounds);

/* Call this from `report`. It adds the statistics `messages_by_type`, `reductions` and
 * `round_seconds`. */
WEFT_EXTERN void weft_rounds_report(const weft_rounds *rounds);

#endif
