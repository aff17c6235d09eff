/* What a worker does outside its turns: start, come to rest, and finish. */
#ifndef KERNEL_WORKER_LIFECYCLE_H
#define KERNEL_WORKER_LIFECYCLE_H

#include "kernel/worker/worker_set.h"

/* Makes its LPs' records and its plugins' instances. */
void worker_open(struct worker *worker, const struct worker_set *set);
/* Runs each LP's init. */
void worker_init(struct worker *worker);
/* Imports an event that the run starts with, for any LP: it is passed to its owner. */
void worker_import_event(struct worker *worker, const weft_event *event);
/* Takes in what has arrived. */
void worker_settle(struct worker *worker);
/* With the GVT at the horizon: undoes and releases what is past it, and commits the rest. */
void worker_rest(struct worker *worker);
/* At rest: fills in worker->pending. */
void worker_survey(struct worker *worker);
/* After a survey, at the end of a plan: has the plugins report. */
void worker_retire(struct worker *worker);
/* Takes its LPs from the retired workers of this process, and a share of their pending events. */
void worker_take_over(struct worker *worker, const struct worker_set *set, struct worker_set *old);
/* Runs each LP's finish at this time, and has the plugins report. */
void worker_finish(struct worker *worker, weft_time end);
/* The sum of its LPs' digests, each mixed first. */
uint64_t worker_digest(const struct worker *worker);

#endif
