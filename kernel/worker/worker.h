/* A worker's life: its start, coming to rest, and its end. Each of these is a job for
 * kernel/run/crew.h. */
#ifndef KERNEL_WORKER_WORKER_H
#define KERNEL_WORKER_WORKER_H

#include "kernel/engine.h"

/* Makes the engine's workers and gives them their LPs, on the calling thread. */
void workers_new(struct engine *engine);
void workers_free(struct engine *engine);

/* Makes its LPs' records and its plugins' instances. */
void worker_open(struct worker *worker);
/* Runs each LP's init. */
void worker_init(struct worker *worker);
/* Passes an event that the run starts with to its owner. */
void worker_load(struct worker *worker, const weft_event *event);
/* Takes in what has arrived. */
void worker_settle(struct worker *worker);
/* With the floor at the horizon: undoes and releases what is past it, and commits the rest. */
void worker_rest(struct worker *worker);
/* At rest: sends the ledger its totals, and fills in `census`. */
void worker_count(struct worker *worker);
/* Runs each LP's finish, at engine->end, and sends the ledger all that is left. */
void worker_finish(struct worker *worker);

#endif
