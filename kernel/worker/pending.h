/* The events that a worker has yet to run. Its sync plugin also holds dead ones: anti-events,
 * their twins, and cancelled timers. */
#ifndef KERNEL_WORKER_PENDING_H
#define KERNEL_WORKER_PENDING_H

#include "kernel/worker/worker.h"

enum { LEAST_SWEEP_BYTES = 128 << 10 };

/* At rest: fills in worker->pending. */
void pending_survey(struct worker *worker);
/* After a survey: shows the live events. */
void pending_export(struct worker *worker, weft_visit *visit, void *context);
/* Between steps: has the plugin discard the dead events, if it can, and if enough timers were
 * cancelled to pay for a look at all that it holds. */
void pending_sweep(struct worker *worker);

#endif
