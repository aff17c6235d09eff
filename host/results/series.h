/* A run's time series. When it is full, every other sample is dropped and they come
 * half as often, so it has a bounded size and covers the whole run evenly. */
#ifndef KERNEL_LEDGER_SERIES_H
#define KERNEL_LEDGER_SERIES_H

#include "kernel/engine.h"

struct sample {
    int64_t clock; /* since the run began */
    weft_time gvt;
    uint64_t processed;
    uint64_t rolled_back;
    int64_t memory;
    weft_time local_times[]; /* by worker */
};

struct series {
    unsigned char *samples;
    size_t sample_bytes;
    size_t capacity;
    size_t count;
    int64_t period;
};

void series_new(struct series *series, struct engine *engine);
/* The next sample to fill in, or NULL if none is due. */
struct sample *series_add(struct series *series, int64_t clock);
void series_describe(const struct series *series, const struct engine *engine, weft_value *result);

#endif
