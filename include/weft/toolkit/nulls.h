/* Null messages between neighbouring workers. One travels behind the events on its
 * channel, and promises that no later event there is earlier than its time.
 *
 * They alone would creep through an idle stretch and never end a run, so each cut
 * (cut.h) counts as a null message on every input. Where the workers are crowded
 * (lookahead.h), the cuts are the only ones. */
#ifndef WEFT_TOOLKIT_NULLS_H
#define WEFT_TOOLKIT_NULLS_H

#include <weft/toolkit/conservative.h>

/* The option that gives weft_lookahead_new its `most_outputs`. */
#define WEFT_NEIGHBOURS_OPTION                                                                     \
    {                                                                                              \
        "max_neighbours", WEFT_INTEGER, "64", "0", "65535", NULL,                                  \
            "if a worker sends to more workers than this, reductions replace null messages"        \
    }

/* One end of a worker's channels, and the last promise on each. */
typedef struct weft_ports {
    const weft_channel *channels;
    weft_time *promised;
    size_t count;
} weft_ports;

/* An instance begins with this, as it does with `core`. */
typedef struct weft_nulls {
    weft_conservative core;
    weft_ports inputs;
    weft_ports outputs;
    weft_time safe; /* all events before this have arrived */
    bool stale;     /* `safe` may be too low */
    weft_time due;  /* weft_nulls_offer sends nothing for an earlier time */
} weft_nulls;

WEFT_EXTERN weft_nulls weft_nulls_new(weft_worker *worker, const weft_lookahead *lookahead);

/* Begins a step, with weft_conservative_publish, and brings `safe` up to date. True if
 * a cut has closed. */
WEFT_EXTERN bool weft_nulls_begin_step(weft_nulls *self);

/* This worker executes nothing before `earliest`, and sends nothing before `ceiling`
 * unless it comes of that. Promises the lesser on each output where that is news. */
WEFT_EXTERN void weft_nulls_promise(weft_nulls *self, weft_time earliest, weft_time ceiling);

/* Promises what follows from the worker's minimum and its inputs, on each output where
 * that gains a quarter of the lookahead. Any fraction up to 1 avoids deadlock: the
 * worker that is furthest behind still finds all its inputs ahead of it. */
WEFT_EXTERN void weft_nulls_offer(weft_nulls *self, weft_time minimum);

/* For a worker that can execute nothing, and whose inputs rise by about `stride` with
 * each null message. */
WEFT_EXTERN weft_urgency weft_nulls_urgency(const weft_nulls *self, weft_time minimum,
                                            weft_time stride);

/* The callback for weft_sync. */
WEFT_EXTERN void weft_nulls_marker(void *self, uint32_t from, const void *data, size_t size);

#endif
