/* Finds out what filled the memory. */
#ifndef HOST_RESULTS_DIAGNOSIS_H
#define HOST_RESULTS_DIAGNOSIS_H

#include "kernel/run/engine.h"

/* If this process ran past its memory limit for a cause other than the model's size, puts that
 * cause and its cure in the error. No worker may be running. */
void explain_lack_of_memory(const struct engine *engine, struct error *error);

#endif
