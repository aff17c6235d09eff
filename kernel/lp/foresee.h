/* Starts loading what the next events will touch. A prefetch waits for its page walk, and
 * both walks and misses overlap only if they start together, so events come in groups. */
#ifndef KERNEL_LP_FORESEE_H
#define KERNEL_LP_FORESEE_H

#include "kernel/engine.h"

/* Once the worker has its records. */
void foresee_open(struct worker *worker);
void foresee(weft_worker *view, const weft_event *const *events, size_t stride, size_t count);

#endif
