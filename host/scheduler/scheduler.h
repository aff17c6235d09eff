/* The seeded scheduler: a driver that runs any number of workers on one thread, under a
 * virtual clock.
 *
 * The seed decides how fast each worker is, how large its steps are, when it stalls, and how
 * long each batch travels. Control messages overtake each other and events; all else between
 * two workers keeps its order. The scheduler sees every event, so it knows the true GVT. It
 * fails the run when a published one is above that, or when progress stops. */
#ifndef HOST_SCHEDULER_SCHEDULER_H
#define HOST_SCHEDULER_SCHEDULER_H

#include "host/results/monitor.h"

/* For an engine that has yet to be opened, and will have at most so many workers. It tells the
 * monitor the true GVT. */
struct driver *scheduler_new(struct context *context, struct engine *engine, uint32_t workers,
                             struct monitor *monitor);
/* Delivers all that is on its way, so that closing the engine frees it. */
void scheduler_deliver_all(struct driver *driver);
void scheduler_describe(const struct driver *driver, weft_value *result);

#endif
