/* Builds the result of a run. */
#ifndef KERNEL_LEDGER_RESULT_H
#define KERNEL_LEDGER_RESULT_H

#include "kernel/engine.h"

struct outcome {
    const char *status;
    int64_t setup_ns;
    int64_t peak_memory;
};

void describe_result(struct engine *engine, const struct outcome *outcome, weft_value *result);
/* How far a failed run got. */
void describe_failure(const struct engine *engine, weft_value *result);

/* The most bytes that this process has had resident. */
int64_t peak_memory(void);

#endif
