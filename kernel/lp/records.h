/* Lays out the records of a worker's LPs. */
#ifndef KERNEL_LP_RECORDS_H
#define KERNEL_LP_RECORDS_H

#include "kernel/lp/executor.h"

size_t state_size_of(const struct model_spec *spec, weft_id lp);

/* Gives the executor these LPs, in rising order, and notes where each lies in the table
 * `place`. It runs on the worker's own thread, which is then the first to touch them. */
void records_make(struct executor *executor, const weft_id *ids, uint32_t count, uint32_t *place);

#endif
