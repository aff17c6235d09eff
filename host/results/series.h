/* A run's time series. When it is full, every other sample is dropped and they come
 * half as often, so it has a bounded size and covers the whole run evenly. */
#ifndef HOST_RESULTS_SERIES_H
#define HOST_RESULTS_SERIES_H

#include "base/memory.h"
#include "kernel/plugin.h"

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
    int64_t period; /* in nanoseconds */
    uint32_t workers;
};

void series_open(struct series *series, struct pool *pool, uint32_t workers, int64_t period);
/* The next sample to fill in, or NULL if none is due. */
struct sample *series_add(struct series *series, int64_t clock);
void series_describe(const struct series *series, const struct plugin *model, weft_value *result);

#endif
