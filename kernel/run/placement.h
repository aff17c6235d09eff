/* Decides which worker owns each LP. */
#ifndef KERNEL_RUN_PLACEMENT_H
#define KERNEL_RUN_PLACEMENT_H

#include "kernel/run/engine.h"

/* Sets graph.owner, or escapes with the reason. */
void place_lps(struct engine *engine);

#endif
