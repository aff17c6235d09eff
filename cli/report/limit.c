#include "cli/report/limit.h"

#include "cli/common/fields.h"
#include "cli/common/format.h"
#include "cli/common/tuning.h"

#include <math.h>

/* A loss below this share of the workers' time is not worth naming. */
static const double notable = 0.15;

static double share(double part, double whole)
{
    return whole > 0 && part > 0 ? fmin(1, part / whole) : 0;
}

struct usage worker_usage(const json_t *run, size_t worker)
{
    const json_t *counts = json_array_get(json_at(run, "workers"), worker);
    const char *clock = json_at(run, "schedule") ? "schedule.virtual_seconds" : "seconds.run";
    double processed = json_number_at(counts, "processed");
    double idle = processed > 0
                      ? share(json_number_at(counts, "idle_seconds"), json_number_at(run, clock))
                      : 1;
    double undone = (1 - idle) * share(json_number_at(counts, "rolled_back"), processed);
    return (struct usage){1 - idle - undone, undone, idle};
}

struct facts {
    size_t workers;
    bool tuned; /* other protocols have had their chance */
    struct usage mean;
    size_t busiest;
    double most_useful;
    double remote; /* of the events */
};

/* A run that tuned itself is judged by the workers that it used for most of the time. */
static struct facts facts_of(const json_t *run)
{
    size_t all = json_array_size(json_at(run, "workers"));
    size_t used = main_plan_of(run).workers;
    struct facts facts = {
        .workers = used && used < all ? used : all,
        .tuned = json_text_is(run, "config.sync", "auto"),
        .remote =
            share(json_number_at(run, "events.remote"), json_number_at(run, "events.processed")),
    };
    for (size_t i = 0; i < facts.workers; i++) {
        struct usage usage = worker_usage(run, i);
        facts.mean.useful += usage.useful / (double)facts.workers;
        facts.mean.undone += usage.undone / (double)facts.workers;
        facts.mean.idle += usage.idle / (double)facts.workers;
        facts.busiest = usage.useful > facts.most_useful ? i : facts.busiest;
        facts.most_useful = fmax(facts.most_useful, usage.useful);
    }
    return facts;
}

WEFT_PRINTF(1, 2) static struct limit say(const char *format, ...)
{
    struct limit limit;
    va_list values;
    va_start(values, format);
    vsnprintf(limit.text, sizeof limit.text, format, values);
    va_end(values);
    return limit;
}

static struct limit waiting(const json_t *run, const struct facts *facts)
{
    const char *unit = json_text_at(run, "unit");
    double idle = 100 * facts->mean.idle;
    if (json_is_number(json_at(run, "sync.lookahead.time")))
        return say("Limited by waiting for safe events: workers were idle for %.0f%% of the time, "
                   "and ran %.0f events per cycle. The least lookahead between them is %s "
                   "(%.100s). Set partition so that only longer links are cut%s.",
                   idle, json_number_at(run, "sync.events_per_cycle"),
                   format_time(json_number_at(run, "sync.lookahead.time"), unit).text,
                   json_text_at(run, "sync.lookahead.link"),
                   facts->tuned ? "" : ", or set sync to \"auto\"");
    return say("Limited by waiting: workers were idle for %.0f%% of the time, held back by each "
               "other or by the GVT. That happens when few events are ready at once. Lower "
               "workers%s.",
               idle,
               facts->tuned ? ", or leave it out" : ", try another gvt, or set sync to \"auto\"");
}

static struct limit losses(const json_t *run, const struct facts *facts)
{
    /* What waiting for the busiest worker costs, be it as idle time or as work undone. */
    double uneven = facts->most_useful - facts->mean.useful;
    if (json_number_at(run, "sync.memory_stalls") > 0 && facts->mean.idle > notable)
        return say("Limited by memory: workers stalled %.0f times until the GVT freed some, and "
                   "were idle for %.0f%% of the time. Raise memory_limit, or set sync to a "
                   "protocol that saves no states.",
                   json_number_at(run, "sync.memory_stalls"), 100 * facts->mean.idle);
    if (uneven > 1 - facts->most_useful)
        return say("Limited by uneven load: worker %zu did %.1f times the mean of useful work, "
                   "which caps the speedup on %zu workers at %.1f. %s",
                   facts->busiest, facts->most_useful / facts->mean.useful, facts->workers,
                   (double)facts->workers * facts->mean.useful / facts->most_useful,
                   json_at(run, "tuning") ? "Balancing did not even it out: try another partition."
                                          : "Set balance to true.");
    if (facts->mean.undone > facts->mean.idle)
        return say("Limited by rollbacks: %.0f%% of the events that ran were undone. Set "
                   "timewarp.window to bound the optimism, or partition to cut fewer links%s.",
                   100 * share(json_number_at(run, "events.rolled_back"),
                               json_number_at(run, "events.processed")),
                   facts->tuned ? "" : ", or set sync to \"auto\"");
    return waiting(run, facts);
}

/* A worker without a CPU makes its peers idle too, so this comes before all else. The text is
 * empty if the workers had their CPUs. */
static struct limit lack_of_cpus(const json_t *run, const struct facts *facts)
{
    double workers = fmin(json_number_at(run, "config.workers"), (double)facts->workers);
    double cpus = json_number_at(run, "cpus");
    double waited = share(json_number_at(run, "seconds.cpu_wait"),
                          workers * json_number_at(run, "seconds.run"));
    double cores = json_number_at(run, "cores");
    double wanted = (1 - facts->mean.idle) * workers;
    if (workers > cpus)
        return say("Limited by the machine: %.0f workers took turns on %.0f CPU%s, and so waited "
                   "for a CPU, not for each other. Set workers to %.0f, or leave it out.",
                   workers, cpus, cpus == 1 ? "" : "s", cpus);
    if (waited > notable)
        return say("Limited by the machine: workers were ready to run but had no CPU for %.0f%% of "
                   "the time, since other programs were running. Stop those%s.",
                   100 * waited, workers > 1 ? ", or lower workers" : "");
    if (cores < 0.75 * wanted)
        return say("Limited by the machine: the workers had work for %.1f cores, and got %.1f. "
                   "Stop other programs%s.",
                   wanted, cores, workers > 1 ? ", or lower workers" : "");
    return (struct limit){""};
}

struct limit limit_of(const json_t *run)
{
    struct facts facts = facts_of(run);
    if (!(json_number_at(run, "events.committed") > 0) || !facts.workers)
        return say("No event was committed.");
    struct limit lack = lack_of_cpus(run, &facts);
    if (!json_at(run, "schedule") && *lack.text)
        return lack;
    if (facts.workers == 1)
        return say("Limited by the speed of its one worker, at %.0f ns for each event.%s",
                   1e9 / json_number_at(run, "rate"),
                   json_array_size(json_at(run, "tuning")) > 1
                       ? " More workers had a trial, and gained nothing for most of the run."
                       : "");
    if (1 - facts.mean.useful > notable)
        return losses(run, &facts);
    return say("Limited by the events' own cost: workers spent %.0f%% of the time on events that "
               "were committed, and %.0f%% of events crossed between workers. %s",
               100 * facts.mean.useful, 100 * facts.remote,
               facts.remote > 1.0 / 3 ? "Set partition so that fewer links are cut."
                                      : "More cores should help.");
}
