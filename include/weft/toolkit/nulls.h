/* Null messages between neighbouring workers. A null message follows the events on its
 * channel, and promises that no later event on that channel will be earlier than its time.
 *
 * Null messages alone would cross a stretch of time without events only in small steps, and
 * would never end a run. So each cut (cut.h) also counts as a null message on every input
 * channel. If a worker has too many neighbours (`crowded` in lookahead.h), no null messages
 * are sent and the cuts do all the work. */
#ifndef WEFT_TOOLKIT_NULLS_H
#define WEFT_TOOLKIT_NULLS_H

#include <weft/toolkit/conservative.h>

/* The option that gives weft_lookahead_new its `most_outputs`. */
#define WEFT_NEIGHBOURS_OPTION                                                                     \
    {                                                                                              \
        "max_neighbours", WEFT_INTEGER, "64", "0", "65535", NULL,                                  \
            "if a worker sends to more workers than this, reductions replace null messages"        \
    }

/* A worker's input channels or its output channels, and the last time promised on each. */
typedef struct weft_ports {
    const weft_channel *channels;
    weft_time *promised;
    size_t count;
} weft_ports;

/* A plugin makes this the first member of its instance, which then begins with `core` too. */
typedef struct weft_nulls {
    weft_conservative core;
    weft_ports inputs;
    weft_ports outputs;
    weft_time safe; /* all events before this have arrived */
    bool stale;     /* `safe` may be too low, and must be computed again */
    weft_time due;  /* weft_nulls_offer sends nothing for an earlier time */
} weft_nulls;

WEFT_EXTERN weft_nulls weft_nulls_new(weft_worker *worker, const weft_lookahead *lookahead);

/* Call this at the start of a step. It calls weft_conservative_publish, and brings `safe` up
 * to date. Gives true if a cut has closed. */
WEFT_EXTERN bool weft_nulls_begin_step(weft_nulls *self);

/* The caller guarantees that this worker will execute nothing before `earliest`, and that any
 * event it sends for a time before `ceiling` comes from such an execution. On each output,
 * this promises the lesser of `ceiling` and `earliest` plus the lookahead, if that is later
 * than the last promise. */
WEFT_EXTERN void weft_nulls_promise(weft_nulls *self, weft_time earliest, weft_time ceiling);

/* Sends the null messages that follow from the worker's earliest pending time, `minimum`, and
 * its inputs. It sends one only where the promise rises by a quarter of the output's
 * lookahead. Any fraction up to 1 avoids deadlock, because the worker that is furthest behind
 * still finds all its inputs ahead of it. */
WEFT_EXTERN void weft_nulls_offer(weft_nulls *self, weft_time minimum);

/* Says how soon a worker that can execute nothing needs a cut. `stride` is about how many
 * ticks its inputs rise by with each null message. */
WEFT_EXTERN weft_urgency weft_nulls_urgency(const weft_nulls *self, weft_time minimum,
                                            weft_time stride);

/* The `marker` callback for weft_sync. */
WEFT_EXTERN void weft_nulls_marker(void *self, uint32_t from, const void *data, size_t size);

#endif
