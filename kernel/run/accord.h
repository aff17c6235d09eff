/* Makes sure that the processes of a run have the same plan, and shares out its workers.
 * Every process calls these together, and they escape with the reason if it fails. */
#ifndef KERNEL_RUN_ACCORD_H
#define KERNEL_RUN_ACCORD_H

#include "kernel/engine.h"

void number_workers(struct engine *engine);
/* Once the LPs are placed. */
void compare_plans(struct engine *engine);

#endif
