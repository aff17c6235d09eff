#include "host/results/result.h"

#include "host/results/ledger.h"
#include "host/results/summary.h"
#include "host/value/value.h"
#include "kernel/run/schedule.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/resource.h>

/* getrusage would also count what the process held before it was exec'ed. */
int64_t peak_memory(void)
{
    int64_t kib = 0;
    char line[256];
    FILE *status = fopen("/proc/self/status", "re");
    while (status && !kib && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kib = strtoll(line + 6, NULL, 10);
    if (status)
        fclose(status);
    struct rusage usage;
    if (!kib && getrusage(RUSAGE_SELF, &usage) == 0)
        kib = usage.ru_maxrss;
    return kib * 1024;
}

static void put_time(const struct engine *engine, weft_time time, weft_value *result)
{
    value_real(result, "time", in_units(engine, time));
    value_integer(result, "ticks", time);
}

static void put_events(const struct tally *tally, weft_value *events)
{
    value_integer(events, "committed", (int64_t)(tally->processed - tally->rolled_back));
    value_integer(events, "processed", (int64_t)tally->processed);
    value_integer(events, "rolled_back", (int64_t)tally->rolled_back);
    value_integer(events, "remote", (int64_t)tally->remote);
    value_integer(events, "anti", (int64_t)tally->anti);
}

static void put_gvt(const struct ledger *ledger, weft_value *gvt)
{
    double weight = ledger->accuracy.weight;
    value_integer(gvt, "rounds", (int64_t)ledger->pulses[0].tally.rounds);
    value_integer(gvt, "messages", (int64_t)ledger->all.control_messages);
    value_real(gvt, "accuracy", weight > 0 ? ledger->accuracy.ratio / weight : 1);
    value_real(gvt, "lag", weight > 0 ? ledger->accuracy.lag / weight : 0);
}

static void put_workers(const struct ledger *ledger, weft_value *workers)
{
    for (uint32_t i = 0; i < ledger->engine->all_workers; i++) {
        const struct pulse *pulse = &ledger->pulses[i];
        weft_value *worker = value_object(workers, NULL);
        value_integer(worker, "lps", pulse->lps);
        put_events(&pulse->tally, worker);
        value_real(worker, "idle_seconds", (double)pulse->tally.idle_ns / SECOND);
    }
}

void describe_result(struct engine *engine, const struct outcome *outcome, weft_value *result)
{
    const struct ledger *ledger = engine->ledger;
    const struct tally *all = &ledger->all;
    double seconds = (double)engine->run_ns / SECOND;
    value_text(result, "status", outcome->status);
    value_null(result, "digest");
    put_time(engine, engine->end, result);
    value_integer(result, "lps", engine->graph.lps);
    put_events(all, value_object(result, "events"));
    value_real(result, "seconds.setup", (double)outcome->setup_ns / SECOND);
    value_real(result, "seconds.run", seconds);
    value_real(result, "rate",
               seconds > 0 ? (double)(all->processed - all->rolled_back) / seconds : 0);
    value_integer(result, "peak_memory", outcome->peak_memory);
    value_real(result, "cores", ledger_cores(ledger));

    char digest[17];
    snprintf(digest, sizeof digest, "%016" PRIx64,
             summarize_model(engine, value_object(result, "model")));
    value_text(result, "digest", digest);

    value_object(result, "sync");
    weft_value *gvt = value_object(result, "gvt");
    if (engine->gvt)
        put_gvt(ledger, gvt);
    stats_describe(&ledger->stats, result);
    if (engine->schedule)
        schedule_describe(engine->schedule, value_object(result, "schedule"));
    put_workers(ledger, value_array(result, "workers"));
    series_describe(&ledger->series, engine, value_object(result, "series"));
}

void describe_failure(const struct engine *engine, weft_value *result)
{
    const struct ledger *ledger = engine->ledger;
    if (!ledger || engine->escape.error.status == WEFT_BAD_INPUT)
        return;
    weft_time written = ledger->written > WEFT_TIME_MAX ? engine->end : ledger->written;
    weft_time failed_at = ledger->output.failed_at;
    put_time(engine, failed_at >= 0 ? failed_at : weft_time_max(written, engine->start), result);
    if (engine->schedule)
        schedule_describe(engine->schedule, value_object(result, "schedule"));
}
