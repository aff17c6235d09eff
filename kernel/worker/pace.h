/* How far and how fast a worker may go: the size of its batches, its horizon, and
 * when it asks for an urgent GVT round. */
#ifndef KERNEL_WORKER_PACE_H
#define KERNEL_WORKER_PACE_H

#include "kernel/engine.h"

void pace_begin(struct worker *worker);
/* Sets the horizon, floor and spare memory for a step, and gives its budget. */
uint32_t pace_budget(struct worker *worker);
/* These two move turn_clock on. The first counts the time since then as idle. */
void pace_after_pause(struct worker *worker);
void pace_after_step(struct worker *worker, uint32_t executed);
/* `idle`: it has nothing left before the horizon. */
bool pace_wants_urgent_round(struct worker *worker, bool idle);

#endif
