/* Saves a run that is at rest. */
#ifndef KERNEL_CHECKPOINT_SAVE_H
#define KERNEL_CHECKPOINT_SAVE_H

#include "kernel/engine.h"

/* Every process calls it, after the census. It sets the engine's error if it fails. */
void checkpoint_save(struct engine *engine);

#endif
