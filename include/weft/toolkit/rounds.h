/* GVT rounds made of reductions over a tree, one open at a time.
 *
 * Any worker may want a round, and its request climbs to the root. The root sends a
 * poll down, each worker answers with a time and some counts, and the least time and
 * the sums come up. The root then polls again, or sends the new GVT down, which every
 * worker publishes. The plugin says what the answers are and when they suffice.
 *
 * Though messages overtake each other, each worker sees every round open and then be
 * published before it sees the next one open. */
#ifndef WEFT_TOOLKIT_ROUNDS_H
#define WEFT_TOOLKIT_ROUNDS_H

#include <weft/toolkit/tree.h>

#define WEFT_ROUNDS_SUMS 24
#define WEFT_ROUNDS_TERMS 4
#define WEFT_POLL_AGAIN ((weft_time)(-1))

/* A message starts with its type, a uint32_t. A plugin's own are WEFT_ROUNDS_TYPES and up. */
enum {
    WEFT_ROUNDS_REQUEST,
    WEFT_ROUNDS_POLL,
    WEFT_ROUNDS_ANSWER,
    WEFT_ROUNDS_NOTIFY,
    WEFT_ROUNDS_TYPES
};

/* What a plugin adds. Each function gets the plugin's instance. */
typedef struct weft_rounds_rules {
    uint32_t sums; /* counts in an answer, up to WEFT_ROUNDS_SUMS */
    /* Optional. This worker has heard of a new round. */
    void (*opened)(void *plugin);
    /* Optional. At the root, when all have answered. Gives a bound on the GVT, which may be
     * below the last one, or WEFT_POLL_AGAIN. Without it, polls repeat until the first sum,
     * of events sent less received, is zero; the bound is then the least time. */
    weft_time (*reduced)(void *plugin, weft_time least, const int64_t *sums);
    /* Optional. This worker has published the round's value. */
    void (*published)(void *plugin);
} weft_rounds_rules;

/* A plugin reads the first group of fields. On the root it may also set `terms`. */
typedef struct weft_rounds {
    uint64_t round;                   /* the last that has opened here, counted from 1 */
    uint64_t notified;                /* the last that has been published here */
    weft_time gvt;                    /* its value */
    bool polled;                      /* this worker owes an answer */
    int64_t terms[WEFT_ROUNDS_TERMS]; /* the root's, as of the last poll or value */
    weft_wave wave;

    const weft_rounds_rules *rules;
    void *plugin;
    uint64_t wanted; /* the last round that this worker or one below it has asked for */
    weft_time least; /* of the open reduction, so far */
    int64_t sums[WEFT_ROUNDS_SUMS];
    int64_t opened_at;
    int64_t round_ns;
    uint64_t reductions;
    uint64_t sent[WEFT_ROUNDS_TYPES];
} weft_rounds;

/* For a plugin whose only options are `batch` and `fanout`: they, and its `setup`. */
typedef struct weft_rounds_settings {
    int64_t batch; /* events on one worker that call for a round */
    uint32_t fanout;
} weft_rounds_settings;

WEFT_EXTERN const weft_option weft_rounds_options[2];
WEFT_EXTERN void *weft_rounds_setup(weft_setup *setup);

WEFT_EXTERN weft_rounds weft_rounds_new(weft_worker *worker, uint32_t fanout,
                                        const weft_rounds_rules *rules, void *plugin);

/* Asks for a round later than any that has opened here. Asking twice costs nothing. */
WEFT_EXTERN void weft_rounds_want(weft_rounds *rounds);

/* For `message`. False, with nothing done, if it is one of the plugin's own. */
WEFT_EXTERN bool weft_rounds_take(weft_rounds *rounds, const void *message);

/* For `step`. On the root, opens a round if one is wanted. Says whether this worker
 * owes an answer, which it may give now or in a later step. */
WEFT_EXTERN bool weft_rounds_step(weft_rounds *rounds);
WEFT_EXTERN void weft_rounds_answer(weft_rounds *rounds, weft_time least, const int64_t *sums);

/* What `step` returns: whether there is more to do without hearing from another worker. */
WEFT_EXTERN bool weft_rounds_busy(const weft_rounds *rounds);

/* For `report`: `messages_by_type`, `reductions` and `round_seconds`. */
WEFT_EXTERN void weft_rounds_report(const weft_rounds *rounds);

#endif
