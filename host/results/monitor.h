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
    struct progress_hook progress;
    struct series series;
    int64_t began;      /* by the driver's clock */
    int64_t real_began; /* by the wall clock */
    int64_t cpu_before;
    int64_t progress_due;
    int64_t accuracy_at;
    struct {
        double weight;
        double ratio;
        double lag;
    } accuracy; /* sums, weighted by the driver's clock */
};

void monitor_open(struct monitor *monitor, struct context *context, const struct engine *engine,
                  uint32_t workers, struct progress_hook progress);
/* As the first event is about to run. */
void monitor_begin(struct monitor *monitor);
/* Does whatever is due, given each worker's last status and the counts of the whole run. */
void monitor_poll(struct monitor *monitor, const struct worker_status *statuses,
                  const struct run_counts *counts, int64_t clock);
/* Holds worker 0's GVT against the true one, or an estimate of it. */
void monitor_accuracy(struct monitor *monitor, weft_time truth, int64_t clock);
/* How many cores this process has had since it began, on average. */
double monitor_cores(const struct monitor *monitor);

#endif
