/* Measures how a plan does over a stretch of time. */
#ifndef PLUGINS_POLICY_AUTOTUNE_METER_H
#define PLUGINS_POLICY_AUTOTUNE_METER_H

#include <weft/policy.h>

struct reading {
    double ns;
    double events;    /* that were not undone */
    double ticks;     /* by which the GVT rose */
    double useful;    /* the share of the workers' time that went into those events */
    double imbalance; /* how much faster an even load would go: 1 or more */
    double waiting;   /* how many threads were waiting for a CPU, on average */
};

struct meter {
    weft_activity *marks; /* by worker */
    int64_t plan_ns;
    int64_t cpu_wait;
    weft_time gvt;
};

/* `workers` counts those of one process. */
void meter_start(struct meter *meter, weft_tuning *tuning, uint32_t workers);
struct reading meter_read(const struct meter *meter, weft_tuning *tuning, uint32_t workers);

/* Events in a nanosecond. It is never 0. */
static inline double rate_of(const struct reading *reading)
{
    return (reading->events > 1 ? reading->events : 1) / reading->ns;
}

/* Moves each figure of `mean` by this share of the way to the reading's. */
void blend(struct reading *mean, const struct reading *reading, double share);

#endif
