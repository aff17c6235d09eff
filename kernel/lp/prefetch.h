/* Starts loading what the next events will touch. Cache misses and page walks overlap only
 * if they start together, so the events come in groups. */
#ifndef KERNEL_LP_PREFETCH_H
#define KERNEL_LP_PREFETCH_H

#include "kernel/lp/executor.h"

/* The service weft_foresee. */
void prefetch_events(weft_worker *view, const weft_event *const *events, size_t stride,
                     size_t count);

#endif
