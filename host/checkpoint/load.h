/* Loads a checkpoint's LPs and pending events into the workers. */
#ifndef HOST_CHECKPOINT_LOAD_H
#define HOST_CHECKPOINT_LOAD_H

#include "host/checkpoint/reader.h"
#include "kernel/run/thread_pool.h"

/* The `load` of engine_start, given the checkpoint. It aborts if an LP does not fit the model. */
void load_checkpoint(struct thread *thread, void *checkpoint);

#endif
