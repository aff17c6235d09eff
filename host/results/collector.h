/* The collector is where a run's results gather. It lives in the process of worker 0, on the
 * calling thread, and hears from all workers through their reports.
 *
 * Output waits until every worker's floor has passed it, and is then written in the order of
 * keys. A model's failure travels the same way, so the earliest one is reported, with just the
 * output before it written. */
#ifndef HOST_RESULTS_COLLECTOR_H
#define HOST_RESULTS_COLLECTOR_H

#include "host/results/files.h"
#include "host/results/model_series.h"
#include "host/results/monitor.h"
#include "host/results/sorter.h"
#include "host/results/stats.h"

struct collector {
    struct context *context;
    struct roster roster;
    weft_time written;   /* the least floor */
    uint32_t at_written; /* workers with that floor */
    uint64_t digest;     /* the sum over the LPs */
    weft_time failed_at; /* the time in a failure's key, or WEFT_NEVER */
    struct totals totals;
    struct statistics statistics;
    struct model_series series;
    struct sorter output;
    struct files files;
    struct stats stats;
    struct monitor monitor;
};

/* For an engine that has yet to be opened, and will have at most so many workers in all. */
struct collector *collector_new(struct context *context, const struct engine *engine,
                                uint32_t most_workers, struct progress_hook progress);
/* Before the engine takes each spec. */
void collector_begin_plan(struct collector *collector, const struct spec *spec);
/* Once the workers have retired or finished. */
void collector_end_plan(struct collector *collector);
/* Closes its files, and sets the run's error if one cannot be written. */
void collector_close(struct collector *collector);
/* Aborts on a model's failure, or when a file cannot be written. */
void collector_take(struct collector *collector, uint32_t from, uint32_t type,
                    const weft_event *report);

#endif
