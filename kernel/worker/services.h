/* The services that sync and GVT plugins call. */
#ifndef KERNEL_WORKER_SERVICES_H
#define KERNEL_WORKER_SERVICES_H

#include "kernel/engine.h"

extern const weft_worker_api worker_api;

/* Nanoseconds of wall-clock time, virtual under the seeded scheduler. */
int64_t engine_clock(const struct engine *engine);
int64_t real_clock(void);

#endif
