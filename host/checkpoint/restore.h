/* Starts a run from the checkpoint engine->resumed. Each of these escapes with the
 * reason if the checkpoint does not fit the run. */
#ifndef KERNEL_CHECKPOINT_RESTORE_H
#define KERNEL_CHECKPOINT_RESTORE_H

#include "kernel/engine.h"

/* Before the model's set-up: compares the settings, and sets engine->start. */
void restore_settings(struct engine *engine);
/* Once the workers and the ledger exist. */
void restore_run(struct engine *engine);
/* In place of worker_init. */
void restore_worker(struct worker *worker);

#endif
