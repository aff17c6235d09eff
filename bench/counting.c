/* PHOLD whose events each use one statistic. */
#include <weft/model.h>

enum use { NOTHING, COUNTER, HISTOGRAM, TALLY, LEVEL, TALLIES, LEVELS };

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "1000", "1", "2147483647", .help = "how many LPs there are"},
    {"use", WEFT_CHOICE, "nothing", .words = "nothing|counter|histogram|tally|level|tallies|levels",
     .help = "the statistic; the last two have an entry for each LP"},
};

struct counting {
    enum use use;
    uint32_t handle;
};

static const void *setup(weft_setup *setup)
{
    struct counting *model = weft_setup_alloc(setup, 1, sizeof *model);
    uint64_t lps = (uint64_t)weft_get(setup, "lps")->integer;
    model->use = (enum use)weft_get(setup, "use")->word;
    model->handle = model->use == HISTOGRAM ? weft_add_histogram(setup, "x", 1)
                    : model->use == TALLY   ? weft_add_tally(setup, "x")
                    : model->use == LEVEL   ? weft_add_level(setup, "x")
                    : model->use == TALLIES ? weft_add_tallies(setup, "x", lps)
                    : model->use == LEVELS  ? weft_add_levels(setup, "x", lps)
                                            : weft_add_counter(setup, "x");
    weft_set_lps(setup, lps);
    weft_link_all(setup, 100000);
    return model;
}

static weft_time send_on(weft_lp *lp)
{
    weft_time delay = 100000 + weft_ticks(lp, weft_exponential(lp->rng, 900000));
    weft_send(lp, lp->id, delay, 0, NULL, 0);
    return delay;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    send_on(lp);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct counting *model = lp->shared;
    (void)state;
    (void)event;
    weft_time delay = send_on(lp);
    uint32_t entry = model->use >= TALLIES ? lp->id : 0;
    if (model->use == COUNTER)
        weft_count(lp, model->handle, delay);
    else if (model->use == HISTOGRAM)
        weft_sample(lp, model->handle, delay);
    else if (model->use == TALLY || model->use == TALLIES)
        weft_observe_at(lp, model->handle, entry, (double)delay * 1e-6);
    else if (model->use != NOTHING)
        weft_change_at(lp, model->handle, entry, (double)(delay % 2 * 2 - 1));
}

static const weft_model model = {
    .unit = "ms", .ticks_per_unit = 1000000, .setup = setup, .init = init, .event = event};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "counting",
               .summary = "PHOLD with one statistic in each event", WEFT_OPTIONS(options)};
