#include "cli/report/limit.h"

#include "cli/common/fields.h"
#include "cli/common/format.h"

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
    struct usage mean;
    size_t busiest;
    double most_useful;
    double remote; /* of the events */
};

static struct facts facts_of(const json_t *run)
{
    struct facts facts = {
        .workers = json_array_size(json_at(run, "workers")),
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
                   "(%.100s). Cut longer links, or try an optimistic protocol.",
                   idle, json_number_at(run, "sync.events_per_cycle"),
                   format_time(json_number_at(run, "sync.lookahead.time"), unit).text,
                   json_text_at(run, "sync.lookahead.link"));
    return say("Limited by waiting: workers were idle for %.0f%% of the time, held back by each "
               "other or by the GVT. That happens when few events are ready at once, or when "
               "workers share cores. Try fewer workers, or another GVT algorithm.",
               idle);
}

static struct limit losses(const json_t *run, const struct facts *facts)
{
    /* What waiting for the busiest worker costs, be it as idle time or as work undone. */
    double uneven = facts->most_useful - facts->mean.useful;
    if (json_number_at(run, "sync.memory_stalls") > 0 && facts->mean.idle > notable)
        return say("Limited by memory: workers stalled %.0f times until the GVT freed some, and "
                   "were idle for %.0f%% of the time. Raise memory_limit, or have more GVT rounds.",
                   json_number_at(run, "sync.memory_stalls"), 100 * facts->mean.idle);
    if (uneven > 1 - facts->most_useful)
        return say("Limited by uneven load: worker %zu did %.1f times the mean of useful work, "
                   "which caps the speedup on %zu workers at %.1f. Try another partition.",
                   facts->busiest, facts->most_useful / facts->mean.useful, facts->workers,
                   (double)facts->workers * facts->mean.useful / facts->most_useful);
    if (facts->mean.undone > facts->mean.idle)
        return say("Limited by rollbacks: %.0f%% of the events that ran were undone. Bound the "
                   "optimism, cut fewer links, or try a conservative protocol.",
                   100 * share(json_number_at(run, "events.rolled_back"),
                               json_number_at(run, "events.processed")));
    return waiting(run, facts);
}

struct limit limit_of(const json_t *run)
{
    struct facts facts = facts_of(run);
    if (!(json_number_at(run, "events.committed") > 0) || !facts.workers)
        return say("No event was committed.");
    double cores = json_number_at(run, "cores");
    double wanted = (1 - facts.mean.idle) * json_number_at(run, "config.workers");
    if (!json_at(run, "schedule") && cores < 0.75 * wanted)
        return say("Limited by the machine: the workers had work for %.1f cores, and got %.1f. "
                   "There are more workers than cores, or other programs are running.",
                   wanted, cores);
    if (facts.workers == 1)
        return say("Limited by the speed of its one worker, at %.0f ns for each event.",
                   1e9 / json_number_at(run, "rate"));
    if (1 - facts.mean.useful > notable)
        return losses(run, &facts);
    return say("Limited by the events' own cost: workers spent %.0f%% of the time on events that "
               "were committed, and %.0f%% of events crossed between workers. %s",
               100 * facts.mean.useful, 100 * facts.remote,
               facts.remote > 1.0 / 3 ? "A partition that cuts fewer links should help."
                                      : "More cores should help.");
}
