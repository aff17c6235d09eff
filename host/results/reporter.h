/* The sink of a run. On each worker it turns what the kernel gives into reports for the
 * collector.
 *
 * A worker has only a window of output on its way at a time, and gets a receipt for it. What it
 * commits beyond the window waits on a tape, and it runs no more events until that is sent. So
 * output takes bounded memory, however much an event writes and however slow the collector is. */
#ifndef HOST_RESULTS_REPORTER_H
#define HOST_RESULTS_REPORTER_H

#include "host/results/collector.h"

/* Hears of each turn of worker 0. True asks the run to rest soon. */
struct turn_hook {
    bool (*hear)(void *context, int64_t clock); /* may be NULL */
    void *context;
};

/* For an engine that has yet to be opened. `collector` is NULL in a process that lacks worker 0.
 * `costs` is the table that SENT_MEASURE fills. */
struct sink *reporter_new(struct context *context, const struct engine *engine,
                          struct collector *collector, struct turn_hook hook, float *costs);
/* Before the engine takes each spec. */
void reporter_begin_plan(struct sink *sink, const struct spec *spec, bool first);
/* It accepts NULL. */
void reporter_close(struct sink *sink);

#endif
