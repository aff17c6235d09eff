/* Decides which worker owns each LP. */
#ifndef KERNEL_SETUP_PLACEMENT_H
#define KERNEL_SETUP_PLACEMENT_H

#include "kernel/engine.h"

/* Sets graph.owner, or escapes with the reason. */
void place_lps(struct engine *engine);

#endif
