/* Reads this process's workers directly, and knows the others by their last status. */
#include "host/results/monitor.h"

#include "base/clock.h"
#include "host/config/machine.h"
#include "kernel/worker/pacing.h"

enum { PROGRESS_PERIOD = 100 * MILLISECOND, ACCURACY_PERIOD = 100 * MICROSECOND };

void monitor_open(struct monitor *monitor, struct context *context, const struct engine *engine,
                  const struct roster *roster, struct progress_hook progress)
{
    *monitor = (struct monitor){
        .context = context, .engine = engine, .roster = roster, .progress = progress};
    series_open(&monitor->series, &context->pool, roster->most_workers,
                context->plan->schedule.enabled ? 10 * MICROSECOND : 500 * MICROSECOND);
}

void monitor_begin(struct monitor *monitor)
{
    monitor->start = monitor->engine->spec->start;
    monitor->cpu_before = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    monitor->began = monitor->accuracy_at = worker_clock(monitor->engine->workers->items);
    monitor->real_began = real_clock();
    monitor->progress_due = monitor->real_began + PROGRESS_PERIOD;
}

static int64_t thread_wait(const struct monitor *monitor, uint32_t index)
{
    const struct thread *thread = thread_pool_at(monitor->engine->threads, index);
    return machine_cpu_wait(atomic_load_explicit(&thread->system_id, memory_order_relaxed));
}

/* Every thread but the calling one is new in each plan. */
int64_t monitor_cpu_wait(const struct monitor *monitor)
{
    if (monitor->context->plan->schedule.enabled)
        return 0;
    int64_t wait = -monitor->callers_wait;
    for (uint32_t i = 0; i < thread_pool_size(monitor->engine->threads); i++)
        wait += thread_wait(monitor, i);
    return wait;
}

void monitor_begin_plan(struct monitor *monitor)
{
    monitor->plan_ns = 0;
    monitor->callers_wait = thread_wait(monitor, 0);
}

void monitor_end_plan(struct monitor *monitor)
{
    monitor->cpu_wait += monitor_cpu_wait(monitor);
}

void monitor_begin_segment(struct monitor *monitor)
{
    monitor->segment_began = monitor->accuracy_at = worker_clock(monitor->engine->workers->items);
}

void monitor_end_segment(struct monitor *monitor)
{
    monitor->plan_ns += worker_clock(monitor->engine->workers->items) - monitor->segment_began;
}

double monitor_cores(const struct monitor *monitor)
{
    return (double)(read_clock(CLOCK_PROCESS_CPUTIME_ID) - monitor->cpu_before) /
           (double)(real_clock() - monitor->real_began + 1);
}

static weft_time gvt_of(const struct monitor *monitor)
{
    return monitor->engine->workers->items->executor.view.floor;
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

/* NULL for a worker of another process, or one that the plan lacks. Its fields are statistics,
 * so they are read relaxed. */
static const struct progress *progress_of(const struct monitor *monitor, uint32_t worker)
{
    const struct worker_set *local = monitor->engine->workers;
    return worker < local->count ? &local->items[worker].progress : NULL;
}

weft_activity monitor_activity(const struct monitor *monitor, uint32_t worker)
{
    const struct progress *now = progress_of(monitor, worker);
    const struct run_counts *heard = &monitor->roster->statuses[worker].counts;
    if (!now)
        return (weft_activity){heard->processed, heard->rolled_back, heard->idle_ns};
    return (weft_activity){atomic_load_explicit(&now->processed, memory_order_relaxed),
                           atomic_load_explicit(&now->rolled_back, memory_order_relaxed),
                           atomic_load_explicit(&now->idle_ns, memory_order_relaxed)};
}

static void take_sample(const struct monitor *monitor, struct sample *sample)
{
    const struct roster *roster = monitor->roster;
    sample->gvt = gvt_of(monitor);
    sample->processed = roster->all.processed;
    sample->rolled_back = roster->all.rolled_back;
    sample->memory = atomic_load_explicit(&monitor->context->budget.taken, memory_order_relaxed);
    for (uint32_t i = 0; i < roster->most_workers; i++) {
        const struct worker_status *heard = &roster->statuses[i];
        const struct progress *now = progress_of(monitor, i);
        weft_activity activity = monitor_activity(monitor, i);
        sample->local_times[i] =
            now ? atomic_load_explicit(&now->local_time, memory_order_relaxed) : heard->local_time;
        if (i >= roster->workers)
            sample->local_times[i] = sample->gvt;
        sample->processed += activity.executed - heard->counts.processed;
        sample->rolled_back += activity.undone - heard->counts.rolled_back;
    }
}

static void tell_progress(const struct monitor *monitor, int64_t clock)
{
    const struct plan *plan = monitor->context->plan;
    weft_progress progress = {
        .time = in_units(plan->model, gvt_of(monitor)),
        .start = in_units(plan->model, monitor->start),
        .end = plan->end_time == WEFT_NEVER ? -1 : in_units(plan->model, plan->end_time),
        .seconds = (double)(clock - monitor->real_began) / SECOND,
        .unit = plan->model->model.unit,
    };
    for (uint32_t i = 0; i < monitor->roster->most_workers; i++) {
        progress.processed += roster_total(monitor->roster, i).processed;
        progress.rolled_back += roster_total(monitor->roster, i).rolled_back;
    }
    monitor->progress.hear(monitor->progress.context, &progress);
}

void monitor_poll(struct monitor *monitor, int64_t clock)
{
    const struct engine *engine = monitor->engine;
    bool scheduled = monitor->context->plan->schedule.enabled;
    if (gvt_of(monitor) > WEFT_TIME_MAX)
        return;
    struct sample *sample = series_add(&monitor->series, clock - monitor->began);
    if (sample)
        take_sample(monitor, sample);
    /* The scheduler gives the true GVT; this estimate misses events in transit. */
    if (engine->spec->gvt.plugin && !scheduled &&
        clock - monitor->accuracy_at > (int64_t)ACCURACY_PERIOD * engine->workers->count)
        monitor_accuracy(monitor, least_local_time(engine->workers), clock);
    if (!monitor->progress.hear)
        return;
    clock = scheduled ? real_clock() : clock;
    if (clock >= monitor->progress_due) {
        monitor->progress_due = clock + PROGRESS_PERIOD;
        tell_progress(monitor, clock);
    }
}
