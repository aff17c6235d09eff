/* The sink of a run. On each worker it turns what the kernel gives into reports for the
 * collector. */
#ifndef HOST_RESULTS_REPORTER_H
#define HOST_RESULTS_REPORTER_H

#include "host/results/collector.h"

#include <stdatomic.h>

/* `collector` is NULL in a process that lacks worker 0. The run is asked to rest once
 * *interrupt is set. */
struct sink *reporter_new(struct pool *pool, uint32_t local_workers, struct collector *collector,
                          const atomic_bool *interrupt);

#endif
