/* Exports the events that a worker at rest has yet to run. Its sync plugin also holds
 * anti-events, their twins and cancelled timers, and those are filtered out. */
#ifndef KERNEL_WORKER_PENDING_H
#define KERNEL_WORKER_PENDING_H

#include "kernel/worker/worker.h"

/* Fills in worker->pending. */
void pending_survey(struct worker *worker);
/* After a survey. */
void pending_export(struct worker *worker, weft_visit *visit, void *context);

#endif
