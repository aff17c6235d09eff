/* The services that sync and GVT plugins call. */
#ifndef KERNEL_WORKER_SERVICES_H
#define KERNEL_WORKER_SERVICES_H

#include <weft/worker.h>

extern const weft_worker_api worker_api;

#endif
