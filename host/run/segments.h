/* Runs a started run to its end. A segment ends at the end time, at a checkpoint, at a time for a
 * sample or a stop, or where an interrupt or the policy cut it short. */
#ifndef HOST_RUN_SEGMENTS_H
#define HOST_RUN_SEGMENTS_H

#include "host/run/run.h"
#include "host/run/state.h"

/* Every process calls it together. It sets run->status, or gives false after an error. */
bool run_segments(struct run *run);

#endif
