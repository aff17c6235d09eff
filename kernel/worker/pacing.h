/* How far and how fast a worker may go: the size of its steps, its floor and horizon, and when
 * it asks for an urgent GVT round. */
#ifndef KERNEL_WORKER_PACING_H
#define KERNEL_WORKER_PACING_H

#include "kernel/worker/worker.h"

void pacing_open(struct worker *worker);
/* Before the first turn of each segment. */
void pacing_begin(struct worker *worker);
/* Puts the floor and the horizon where the run rests. */
void pacing_rest(struct worker *worker);

/* Sets the horizon, floor and spare memory for a step, and gives its budget of events. */
uint32_t pacing_before_step(struct worker *worker);
/* These two move pacing.clock on. The second counts the time since the last step as idle. */
void pacing_after_step(struct worker *worker, uint32_t executed);
void pacing_after_pause(struct worker *worker);

/* `idle`: the worker has nothing left before the horizon. */
bool pacing_wants_urgent_round(struct worker *worker, bool idle);

/* The services weft_publish, weft_urge and weft_cap. */
void pacing_publish(weft_worker *view, weft_time gvt);
void pacing_urge(weft_worker *view);
void pacing_cap(weft_worker *view, uint32_t events);

/* An event has arrived, so the worker's idle spell is over. */
static inline void pacing_end_idle(struct worker *worker)
{
    worker->pacing.idle_urgent_at = 0;
}

static inline int64_t worker_clock(const struct worker *worker)
{
    struct driver *driver = spec_of(worker)->driver;
    return driver->clock(driver);
}

#endif
