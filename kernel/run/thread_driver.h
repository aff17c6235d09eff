/* The driver for real runs. Each thread gives its workers turns as fast as it can, and sleeps
 * when they have nothing to do. Batches go straight to their inbox, or to the transport. */
#ifndef KERNEL_RUN_THREAD_DRIVER_H
#define KERNEL_RUN_THREAD_DRIVER_H

#include "kernel/run/engine.h"

/* For an engine that has yet to be opened, with at most so many threads, in a process that may
 * use so many CPUs. */
struct driver *thread_driver_new(struct pool *pool, struct engine *engine, uint32_t threads,
                                 uint32_t cpus);

#endif
