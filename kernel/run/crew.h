/* Gets a job done by every worker of this process. Each has a thread, the first the
 * calling one. But no turn blocks, so where workers outnumber `max_threads` they share
 * threads, which costs far less than the system's switching between them. Under the
 * seeded scheduler all share the calling thread.
 *
 * The threads last for the whole run, so that each stays near the memory that it touched
 * first. */
#ifndef KERNEL_RUN_CREW_H
#define KERNEL_RUN_CREW_H

#include "kernel/engine.h"

typedef void worker_job(struct worker *worker);

void crew_open(struct engine *engine);
void crew_close(struct engine *engine);

/* Each worker does the job and flushes. If one escapes, the leg is stopped and its
 * error becomes the engine's. Once there is an error, these do nothing. */
void crew_run(struct engine *engine, worker_job *job);
/* The same on the calling thread, for small jobs. */
void crew_run_here(struct engine *engine, worker_job *job);

/* Every worker takes turns until the leg is stopped. */
void crew_run_leg(struct engine *engine);

/* The worker that the calling thread is running, or NULL. Safe in a signal handler. */
const struct worker *crew_current(const struct engine *engine);

#endif
