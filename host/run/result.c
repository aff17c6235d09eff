/* The fields of a result, in the order in which they are shown. */
#include "host/run/result.h"

#include "base/clock.h"
#include "host/results/summary.h"
#include "host/scheduler/scheduler.h"
#include "host/value/value.h"

#include <inttypes.h>

static void put_time(const struct run *run, weft_time time, weft_value *result)
{
    value_real(result, "time", in_units(run->context.plan->model, time));
    value_integer(result, "ticks", time);
}

static void put_events(const struct run_counts *counts, weft_value *events)
{
    value_integer(events, "committed", (int64_t)counts_committed(counts));
    value_integer(events, "processed", (int64_t)counts->processed);
    value_integer(events, "rolled_back", (int64_t)counts->rolled_back);
    value_integer(events, "remote", (int64_t)counts->remote);
    value_integer(events, "anti", (int64_t)counts->anti);
}

static void put_gvt(const struct collector *collector, weft_value *gvt)
{
    double weight = collector->monitor.accuracy.weight;
    value_integer(gvt, "rounds", (int64_t)roster_total(&collector->roster, 0).rounds);
    value_integer(gvt, "messages", (int64_t)collector->roster.all.control_messages);
    value_real(gvt, "accuracy", weight > 0 ? collector->monitor.accuracy.ratio / weight : 1);
    value_real(gvt, "lag", weight > 0 ? collector->monitor.accuracy.lag / weight : 0);
}

static void put_workers(const struct collector *collector, weft_value *workers)
{
    for (uint32_t i = 0; i < collector->roster.most_workers; i++) {
        struct run_counts counts = roster_total(&collector->roster, i);
        weft_value *worker = value_object(workers, NULL);
        value_integer(worker, "lps", collector->roster.statuses[i].lps);
        put_events(&counts, worker);
        value_real(worker, "idle_seconds", (double)counts.idle_ns / SECOND);
    }
}

void describe_result(struct run *run, weft_value *result)
{
    const struct collector *collector = run->collector;
    const struct run_counts *all = &collector->roster.all;
    double seconds = (double)run->run_ns / SECOND;
    value_text(result, "status", run->status);
    value_null(result, "digest");
    put_time(run, engine_end(&run->engine), result);
    value_integer(result, "lps", run->context.model.graph.lps);
    put_events(all, value_object(result, "events"));
    value_real(result, "seconds.setup", (double)run->setup_ns / SECOND);
    value_real(result, "seconds.run", seconds);
    value_real(result, "rate", seconds > 0 ? (double)counts_committed(all) / seconds : 0);
    value_integer(result, "peak_memory", run->peak_memory);
    value_real(result, "cores", monitor_cores(&collector->monitor));
    value_integer(result, "cpus", run->context.plan->cpus);
    value_real(result, "seconds.cpu_wait", (double)collector->monitor.cpu_wait / SECOND);

    char digest[17];
    snprintf(digest, sizeof digest, "%016" PRIx64,
             summarize_model(collector, &run->measurer, value_object(result, "model")));
    value_text(result, "digest", digest);
    model_series_describe(&collector->series, result);
    const struct declarations *units = &run->context.model.units;
    for (uint32_t i = 0; i < units->count; i++)
        value_member_text(value_object(result, "model_units"), units->items[i].name,
                          units->items[i].unit);

    value_object(result, "sync");
    weft_value *gvt = value_object(result, "gvt");
    if (run->context.plan->gvt)
        put_gvt(collector, gvt);
    stats_describe(&collector->stats, run->context.warnings, result);
    if (run->scheduler)
        scheduler_describe(run->scheduler, value_object(result, "schedule"));
    history_describe(&run->planner.history, run->context.plan->model, run->planner.rest, result);
    put_workers(collector, value_array(result, "workers"));
    series_describe(&collector->monitor.series, run->context.plan->model,
                    value_object(result, "series"));
}

void describe_failure(const struct run *run, weft_value *result)
{
    const struct collector *collector = run->collector;
    if (!collector || run->context.abort.error.status != WEFT_FAILED)
        return;
    weft_time failed_at = collector->failed_at;
    weft_time time = failed_at == WEFT_NEVER ? collector->written : failed_at;
    put_time(run, time > WEFT_TIME_MAX ? engine_end(&run->engine) : weft_time_max(time, run->start),
             result);
    if (run->scheduler)
        scheduler_describe(run->scheduler, value_object(result, "schedule"));
}
