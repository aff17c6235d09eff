/* Builds the result of a run. */
#ifndef HOST_RUN_RESULT_H
#define HOST_RUN_RESULT_H

#include "host/run/state.h"

void describe_result(struct run *run, weft_value *result);
/* How far a failed run got. */
void describe_failure(const struct run *run, weft_value *result);

#endif
