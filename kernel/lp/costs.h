/* Measures what each LP costs, for load balancing. While it is on, a wrapper stands in for the
 * model's handler, so a run that does not measure pays nothing. */
#ifndef KERNEL_LP_COSTS_H
#define KERNEL_LP_COSTS_H

#include "kernel/lp/executor.h"

/* Clears this worker's entries of the table, by LP, and from now on adds each event's nanoseconds
 * there. NULL stops it, and takes off the share of the events that were undone. */
void costs_measure(struct executor *executor, float *by_lp);

/* An event's cost runs from the end of the one before, or from this, the start of its step. */
static inline void costs_begin_step(struct executor *executor)
{
    if (executor->costs.by_lp)
        executor->costs.clock = executor->spec->driver->clock(executor->spec->driver);
}

#endif
