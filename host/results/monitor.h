/* Watches a run from worker 0. It samples the series, measures how far the GVT lags, and tells
 * the caller of the progress. Nothing here changes the model's answer. */
#ifndef HOST_RESULTS_MONITOR_H
#define HOST_RESULTS_MONITOR_H

#include "host/results/reports.h"
#include "host/results/series.h"
#include "host/setup/context.h"
#include "kernel/run/engine.h"

struct progress_hook {
    void (*hear)(void *context, const weft_progress *progress); /* may be NULL */
    void *context;
};

struct monitor {
    const struct context *context;
    const struct engine *engine;
    const struct roster *roster;
    struct progress_hook progress;
    weft_time start;
    struct series series;
    int64_t began;      /* by the driver's clock */
    int64_t real_began; /* by the wall clock */
    int64_t cpu_before;
    int64_t plan_ns; /* that the present plan has run, as of its last rest */
    int64_t segment_began;
    int64_t cpu_wait;     /* of this process's threads, in earlier plans */
    int64_t callers_wait; /* of the calling thread, when the plan began */
    int64_t progress_due;
    int64_t accuracy_at;
    struct {
        double weight;
        double ratio;
        double lag;
    } accuracy; /* sums, weighted by the driver's clock */
};

void monitor_open(struct monitor *monitor, struct context *context, const struct engine *engine,
                  const struct roster *roster, struct progress_hook progress);
/* As the first event is about to run. */
void monitor_begin(struct monitor *monitor);
/* Around each plan, and around each stretch that it runs without a rest. */
void monitor_begin_plan(struct monitor *monitor);
void monitor_end_plan(struct monitor *monitor);
void monitor_begin_segment(struct monitor *monitor);
void monitor_end_segment(struct monitor *monitor);

/* Does whatever is due. */
void monitor_poll(struct monitor *monitor, int64_t clock);
/* What a worker has done in the present plan. */
weft_activity monitor_activity(const struct monitor *monitor, uint32_t worker);
/* The nanoseconds that this process's threads have waited for a CPU in the present plan. */
int64_t monitor_cpu_wait(const struct monitor *monitor);
/* Holds worker 0's GVT against the true one, or an estimate of it. */
void monitor_accuracy(struct monitor *monitor, weft_time truth, int64_t clock);
/* How many cores this process has had since it began, on average. */
double monitor_cores(const struct monitor *monitor);

#endif
