/* Starts a run from a checkpoint. Each of these aborts with the reason if the checkpoint does
 * not fit the run. */
#ifndef HOST_CHECKPOINT_RESTORE_H
#define HOST_CHECKPOINT_RESTORE_H

#include "host/checkpoint/reader.h"
#include "host/results/collector.h"

struct restoring {
    struct context *context;
    const struct checkpoint *checkpoint;
    const struct saved_lp **lps; /* by LP */
};

/* Before the model's set-up: compares the settings. */
void restore_settings(struct restoring *self);
/* After it. `collector` is NULL in all processes but the first. */
void restore_run(struct restoring *self, struct collector *collector);
/* The `load` of engine_start. */
void restore_worker(struct worker *worker, void *restoring);

#endif
