/* A model whose statistics have closed forms. LP i has an event at each tick t from 1 to `last`.
 * It observes base + step * t, and its entry of `busy` is i + 1 during the odd ticks. */
#include <weft/model.h>

#include <math.h>

enum misuse { NONE, NOT_A_NUMBER, ENTRY, KIND, PUT, READ };

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "4", "1", .help = "how many LPs there are"},
    {"last", WEFT_TIME, WEFT_REQUIRED, .help = "the time of the last events"},
    {"base", WEFT_REAL, "0", .help = "added to each sample"},
    {"step", WEFT_REAL, "1", .help = "between samples"},
    {"noise", WEFT_BOOLEAN, "false", .help = "scale each sample by a random power of two"},
    {"period", WEFT_TIME, .help = "of the stops"},
    {"stop_at", WEFT_TIME, .help = "when the last LP calls weft_stop"},
    {"enough", WEFT_REAL, .help = "it stops once `done` has reached this"},
    {"misuse", WEFT_CHOICE, "none", .words = "none|nan|entry|kind|put|read", .help = "which"},
    {"log", WEFT_OUTPUT, .help = "gets a line at each event of LP 0"},
};

struct gauge {
    weft_time last, stop_at;
    double base, step, enough;
    bool noise;
    int misuse;
    weft_tally values;
    weft_level busy, done, quiet;
    weft_counter events;
    weft_stream log;
};

static const void *setup(weft_setup *setup)
{
    struct gauge *gauge = weft_setup_alloc(setup, 1, sizeof *gauge);
    uint64_t lps = (uint64_t)weft_get(setup, "lps")->integer;
    *gauge = (struct gauge){
        .last = weft_get(setup, "last")->integer,
        .stop_at = weft_get(setup, "stop_at")->integer,
        .base = weft_get(setup, "base")->real,
        .step = weft_get(setup, "step")->real,
        .enough =
            weft_get(setup, "enough")->present ? weft_get(setup, "enough")->real : (double)INFINITY,
        .noise = weft_get(setup, "noise")->integer,
        .misuse = weft_get(setup, "misuse")->word,
        .values = weft_add_tallies(setup, "values", lps),
        .busy = weft_add_levels(setup, "busy", lps),
        .done = weft_add_level(setup, "work.done"),
        .quiet = weft_add_series(setup, "quiet"),
        .events = weft_add_counter(setup, "events"),
        .log = weft_add_stream(setup, "log"),
    };
    weft_set_unit(setup, "work.done", "jobs");
    weft_allow_stop(setup, weft_get(setup, "period")->present ? weft_get(setup, "period")->integer
                                                              : WEFT_TIME_MAX);
    weft_allow_change(setup, "base");
    weft_allow_change(setup, "enough");
    weft_set_lps(setup, lps);
    weft_link_all(setup, 1);
    return gauge;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct gauge *gauge = lp->shared;
    (void)state;
    (void)event;
    double value = gauge->base + gauge->step * (double)lp->now;
    if (gauge->noise)
        value = ldexp(value * (weft_uniform(lp->rng) - 0.4), (int)weft_below(lp->rng, 300) - 150);
    weft_observe_at(lp, gauge->misuse == KIND ? gauge->busy : gauge->values,
                    gauge->misuse == ENTRY ? lp->lps : lp->id,
                    gauge->misuse == NOT_A_NUMBER ? (double)NAN : value);
    /* A spike that lasts no time is no extreme. */
    weft_change_at(lp, gauge->busy, lp->id, 1000);
    weft_change_at(lp, gauge->busy, lp->id, (lp->now % 2 ? 1.0 : -1.0) * (lp->id + 1) - 1000);
    weft_change(lp, gauge->done, 0.25);
    weft_change(lp, gauge->quiet, 1);
    weft_count(lp, gauge->events, 1);
    if (lp->id == 0)
        weft_print(lp, gauge->log, "%lld\n", (long long)lp->now);
    if (lp->now == gauge->stop_at && lp->id == lp->lps - 1)
        weft_stop(lp);
    if (lp->now < gauge->last)
        weft_send(lp, (lp->id + 1) % lp->lps, 1, 0, NULL, 0);
}

static bool should_stop(weft_summary *summary, const void *shared)
{
    const struct gauge *gauge = shared;
    if (gauge->misuse == PUT)
        weft_put_integer(summary, "x", 1);
    return weft_read(summary, gauge->done, gauge->misuse == READ ? WEFT_MEAN : WEFT_LAST) >=
           gauge->enough;
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct gauge *gauge = shared;
    weft_put_real(summary, "first_busy", weft_read_at(summary, gauge->busy, 0, WEFT_MEAN));
    weft_put_real(summary, "total", weft_read(summary, gauge->values, WEFT_SUM));
    weft_put_real(summary, "quartile", weft_read_percentile(summary, gauge->values, 25));
}

static const weft_model model = {.unit = "ticks",
                                 .ticks_per_unit = 1,
                                 .setup = setup,
                                 .init = init,
                                 .event = event,
                                 .summarize = summarize,
                                 .should_stop = should_stop};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "gauge", .summary = "has known statistics",
               WEFT_OPTIONS(options)};
