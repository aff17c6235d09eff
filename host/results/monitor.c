/* Reads this process's workers directly, and knows the others by their last status. */
#include "host/results/monitor.h"

#include "base/clock.h"
#include "kernel/worker/pacing.h"

enum { PROGRESS_PERIOD = 100 * MILLISECOND, ACCURACY_PERIOD = 100 * MICROSECOND };

void monitor_open(struct monitor *monitor, struct context *context, const struct engine *engine,
                  uint32_t workers, struct progress_hook progress)
{
    *monitor = (struct monitor){.context = context, .engine = engine, .progress = progress};
    series_open(&monitor->series, &context->pool, workers,
                context->plan->schedule.enabled ? 10 * MICROSECOND : 500 * MICROSECOND);
}

void monitor_begin(struct monitor *monitor)
{
    monitor->cpu_before = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    monitor->began = monitor->accuracy_at = worker_clock(monitor->engine->workers.items);
    monitor->real_began = real_clock();
    monitor->progress_due = monitor->real_began + PROGRESS_PERIOD;
}

double monitor_cores(const struct monitor *monitor)
{
    return (double)(read_clock(CLOCK_PROCESS_CPUTIME_ID) - monitor->cpu_before) /
           (double)(real_clock() - monitor->real_began + 1);
}

static weft_time gvt_of(const struct monitor *monitor)
{
    return monitor->engine->workers.items->executor.view.floor;
}

void monitor_accuracy(struct monitor *monitor, weft_time truth, int64_t clock)
{
    double weight = (double)(clock - monitor->accuracy_at);
    monitor->accuracy_at = clock;
    truth = weft_time_min(truth, engine_time(monitor->engine));
    if (truth <= 0 || truth > WEFT_TIME_MAX)
        return;
    weft_time gvt = weft_time_min(gvt_of(monitor), truth);
    monitor->accuracy.weight += weight;
    monitor->accuracy.ratio += weight * (double)gvt / (double)truth;
    monitor->accuracy.lag += weight * in_units(monitor->context->plan->model, truth - gvt);
}

/* Relaxed: these are statistics. */
static void take_sample(const struct monitor *monitor, const struct worker_status *statuses,
                        const struct run_counts *counts, struct sample *sample)
{
    const struct engine *engine = monitor->engine;
    sample->gvt = gvt_of(monitor);
    sample->processed = counts->processed;
    sample->rolled_back = counts->rolled_back;
    sample->memory = atomic_load_explicit(&monitor->context->budget.taken, memory_order_relaxed);
    for (uint32_t i = 0; i < engine->spec->all_workers; i++) {
        const struct worker_status *heard = &statuses[i];
        sample->local_times[i] = heard->local_time;
        if (i >= engine->workers.count)
            continue;
        const struct progress *now = &engine->workers.items[i].progress;
        sample->local_times[i] = atomic_load_explicit(&now->local_time, memory_order_relaxed);
        sample->processed +=
            atomic_load_explicit(&now->processed, memory_order_relaxed) - heard->counts.processed;
        sample->rolled_back += atomic_load_explicit(&now->rolled_back, memory_order_relaxed) -
                               heard->counts.rolled_back;
    }
}

static void tell_progress(const struct monitor *monitor, const struct worker_status *statuses,
                          int64_t clock)
{
    const struct plan *plan = monitor->context->plan;
    const struct spec *spec = monitor->engine->spec;
    weft_progress progress = {
        .time = in_units(plan->model, gvt_of(monitor)),
        .start = in_units(plan->model, spec->start),
        .end = plan->end_time == WEFT_NEVER ? -1 : in_units(plan->model, plan->end_time),
        .seconds = (double)(clock - monitor->real_began) / SECOND,
        .unit = plan->model->model.unit,
    };
    for (uint32_t i = 0; i < spec->all_workers; i++) {
        progress.processed += statuses[i].counts.processed;
        progress.rolled_back += statuses[i].counts.rolled_back;
    }
    monitor->progress.hear(monitor->progress.context, &progress);
}

void monitor_poll(struct monitor *monitor, const struct worker_status *statuses,
                  const struct run_counts *counts, int64_t clock)
{
    const struct engine *engine = monitor->engine;
    bool scheduled = monitor->context->plan->schedule.enabled;
    if (gvt_of(monitor) > WEFT_TIME_MAX)
        return;
    struct sample *sample = series_add(&monitor->series, clock - monitor->began);
    if (sample)
        take_sample(monitor, statuses, counts, sample);
    /* The scheduler gives the true GVT; this estimate misses events in transit. */
    if (engine->spec->gvt.plugin && !scheduled &&
        clock - monitor->accuracy_at > (int64_t)ACCURACY_PERIOD * engine->workers.count)
        monitor_accuracy(monitor, least_local_time(&engine->workers), clock);
    if (!monitor->progress.hear)
        return;
    clock = scheduled ? real_clock() : clock;
    if (clock >= monitor->progress_due) {
        monitor->progress_due = clock + PROGRESS_PERIOD;
        tell_progress(monitor, statuses, clock);
    }
}
