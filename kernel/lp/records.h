/* Lays out the records of a worker's LPs. */
#ifndef KERNEL_LP_RECORDS_H
#define KERNEL_LP_RECORDS_H

#include "kernel/engine.h"

size_t state_size_of(const struct engine *engine, weft_id lp);

/* On the worker's own thread, which is then the first to touch them. */
void records_make(struct worker *worker);

#endif
