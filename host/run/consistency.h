/* Makes sure that the processes of a run have the same plan. Every
 * process calls these together, and they abort with the reason if they differ. */
#ifndef HOST_RUN_CONSISTENCY_H
#define HOST_RUN_CONSISTENCY_H

#include "host/setup/context.h"

void compare_workers(struct context *context);
/* Once the model is set up. */
void compare_settings(struct context *context, weft_time start);
/* Once the LPs are placed. */
void compare_placements(struct context *context, const struct spec *spec);

#endif
