/* The ledger is where a run's results gather. Worker 0 keeps it, and all workers
 * write to it by notes on the ordinary channels, so it works the same on threads,
 * across processes and under the seeded scheduler. */
#ifndef KERNEL_LEDGER_LEDGER_H
#define KERNEL_LEDGER_LEDGER_H

#include "host/results/output.h"
#include "host/results/series.h"
#include "host/results/stats.h"

/* What the ledger last heard of a worker. */
struct pulse {
    weft_time floor; /* all its output before this has been sent */
    weft_time local_time;
    struct tally tally;
    uint32_t lps;
};

struct ledger {
    struct engine *engine;
    struct pulse *pulses; /* by worker */
    struct tally all;     /* of those, and of the run before its checkpoint */
    weft_time written;    /* the least floor */
    uint32_t at_written;  /* workers with that floor */
    uint64_t digest;      /* the sum over the LPs */
    struct totals totals;
    struct output output;
    struct stats stats;
    struct series series;
    int64_t began;
    int64_t real_began; /* under the scheduler, `began` is virtual */
    int64_t cpu_before;
    int64_t progress_at;
    int64_t accuracy_at;
    struct {
        double weight;
        double ratio;
        double lag;
    } accuracy; /* sums, weighted by wall-clock time */
};

struct ledger *ledger_new(struct engine *engine);
/* As the first event is about to run. */
void ledger_begin(struct ledger *ledger, int64_t clock);
/* How many cores this process has had since then, on average. */
double ledger_cores(const struct ledger *ledger);

/* ---- On any worker ---- */
void ledger_pulse(struct worker *worker, weft_time floor);
/* Moves its counters and histograms there. */
void ledger_totals(struct worker *worker);
/* For the plugin that the worker is inside. */
void ledger_stat(struct worker *worker, const char *name, uint32_t merge, double value, double over,
                 const char *text);
void ledger_farewell(struct worker *worker, uint64_t digest);

/* ---- On worker 0 ---- */
void ledger_take(struct ledger *ledger, uint32_t from, const weft_event *note);
/* Samples the run and tells of its progress, when that is due. */
void ledger_tick(struct ledger *ledger, int64_t clock);
/* Holds worker 0's GVT against the true one, or an estimate of it. */
void ledger_accuracy(struct ledger *ledger, weft_time truth, int64_t clock);

#endif
