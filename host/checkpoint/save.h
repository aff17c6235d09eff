/* Saves a run that is at rest. */
#ifndef HOST_CHECKPOINT_SAVE_H
#define HOST_CHECKPOINT_SAVE_H

#include "host/results/collector.h"

/* Every process calls it, after a survey. `collector` is NULL in all but the first. It sets the
 * run's error if it fails. */
void checkpoint_save(struct context *context, struct engine *engine, struct collector *collector,
                     int64_t run_ns);

#endif
