/* The sink of a run. On each worker it turns what the kernel gives into reports for the
 * collector.
 *
 * A worker has only a window of output on its way at a time, and gets a receipt for it. What it
 * commits beyond the window waits on a tape, and it runs no more events until that is sent. So
 * output takes bounded memory, however much an event writes and however slow the collector is. */
#ifndef HOST_RESULTS_REPORTER_H
#define HOST_RESULTS_REPORTER_H

#include "host/results/collector.h"

/* For an engine that has yet to be opened with this spec. `collector` is NULL in a process that
 * lacks worker 0. */
struct sink *reporter_new(struct context *context, const struct engine *engine,
                          const struct spec *spec, struct collector *collector);
/* It accepts NULL. */
void reporter_close(struct sink *sink);

#endif
