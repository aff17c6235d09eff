/* The collector is where a run's results gather. It lives in the process of worker 0, on the
 * calling thread, and hears from all workers through their reports. */
#ifndef HOST_RESULTS_COLLECTOR_H
#define HOST_RESULTS_COLLECTOR_H

#include "host/results/monitor.h"
#include "host/results/output.h"
#include "host/results/stats.h"

struct collector {
    struct context *context;
    uint32_t workers;
    struct worker_status *statuses; /* by worker: the last one heard */
    struct run_counts counts;       /* of those, and of the run before its checkpoint */
    weft_time written;              /* the least floor */
    uint32_t at_written;            /* workers with that floor */
    uint64_t digest;                /* the sum over the LPs */
    struct totals totals;
    struct output output;
    struct stats stats;
    struct monitor monitor;
};

/* The engine has yet to be opened with this spec. */
struct collector *collector_new(struct context *context, const struct engine *engine,
                                const struct spec *spec, struct progress_hook progress);
/* Aborts on a model's failure, or when a file cannot be written. */
void collector_take(struct collector *collector, uint32_t from, uint32_t type,
                    const weft_event *report);

#endif
