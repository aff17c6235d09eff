/* Makes sure that the processes of a run have the same plan, and numbers their workers. Every
 * process calls these together, and they abort with the reason if they differ. */
#ifndef HOST_RUN_CONSISTENCY_H
#define HOST_RUN_CONSISTENCY_H

#include "host/setup/context.h"

/* Fills in the spec's counts of workers. */
void number_workers(struct context *context, struct spec *spec);
/* Once the LPs are placed. */
void compare_plans(struct context *context, const struct spec *spec);

#endif
