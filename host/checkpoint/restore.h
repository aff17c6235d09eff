/* Checks that a checkpoint fits a run, and restores what belongs to the run as a whole. These
 * abort with the reason if it does not fit. */
#ifndef HOST_CHECKPOINT_RESTORE_H
#define HOST_CHECKPOINT_RESTORE_H

#include "host/checkpoint/reader.h"
#include "host/results/collector.h"

/* Before the model's set-up. */
void restore_settings(struct context *context, const struct checkpoint *checkpoint,
                      uint64_t model_hash);
/* After it. `collector` is NULL in all processes but the first. */
void restore_run(struct context *context, const struct checkpoint *checkpoint,
                 struct collector *collector);

#endif
