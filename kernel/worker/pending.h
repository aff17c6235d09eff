/* The events that a worker at rest has yet to run. Its sync plugin also holds
 * anti-events, their twins and cancelled timers, and those are sieved out. */
#ifndef KERNEL_WORKER_PENDING_H
#define KERNEL_WORKER_PENDING_H

#include "kernel/engine.h"

/* Sets `has_pending` and `has_antis` in the census. */
void pending_survey(struct worker *worker);
/* After a survey. */
void pending_visit(struct worker *worker, weft_visit *visit, void *context);

#endif
