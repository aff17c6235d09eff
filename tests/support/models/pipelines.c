/* A ring of pipelines, one for each worker. Tokens pass from stage to stage, and from the
 * last stage over an edge to the next pipeline's first. */
#include <weft/model.h>

static const weft_option options[] = {
    {"count", WEFT_INTEGER, "4", "1", "100000", .help = "how many pipelines there are"},
    {"stages", WEFT_INTEGER, "5", "1", "1000", .help = "LPs in each"},
    {"delay", WEFT_TIME, "10", .help = "the link out of stage i takes i + 1 times this"},
    {"edge", WEFT_TIME, "4", .help = "the delay between pipelines"},
    {"hops", WEFT_INTEGER, "0", "0", .help = "pipelines whose first stage also has an edge"},
    {"tokens", WEFT_INTEGER, "8", "0", .help = "tokens that each stage starts"},
    {"heavy", WEFT_REAL, "1", "0", .help = "the weight of each LP of the first pipeline"},
};

struct ring {
    uint32_t stages;
    weft_time delay;
    weft_time edge;
    int64_t tokens;
    double heavy;
};

static weft_time delay_after(const struct ring *ring, weft_id lp)
{
    uint32_t passed = lp % ring->stages + 1;
    return passed == ring->stages ? ring->edge : passed * ring->delay;
}

static const void *setup(weft_setup *setup)
{
    struct ring *ring = weft_setup_alloc(setup, 1, sizeof *ring);
    *ring = (struct ring){
        .stages = (uint32_t)weft_get(setup, "stages")->integer,
        .delay = weft_get(setup, "delay")->integer,
        .edge = weft_get(setup, "edge")->integer,
        .tokens = weft_get(setup, "tokens")->integer,
        .heavy = weft_get(setup, "heavy")->real,
    };
    weft_id lps = ring->stages * (weft_id)weft_get(setup, "count")->integer;
    weft_set_lps(setup, lps);
    for (weft_id lp = 0; lp < lps; lp++) {
        weft_add_link(setup, lp, (lp + 1) % lps, delay_after(ring, lp));
        if (lp % ring->stages == 0 && lp / ring->stages < weft_get(setup, "hops")->integer)
            weft_add_link(setup, lp, (lp + ring->stages) % lps, ring->edge);
    }
    return ring;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    const struct ring *ring = lp->shared;
    for (int64_t i = 0; i < ring->tokens; i++)
        weft_send(lp, lp->id, (weft_time)weft_below(lp->rng, 50), 0, NULL, 0);
}

/* Some tokens first rest for a tick, which is far less than any link. */
static void event(weft_lp *lp, void *state, const weft_event *event)
{
    (void)state, (void)event;
    if (weft_chance(lp->rng, 0.25))
        weft_timer_start(lp, 1, 0, NULL, 0);
    else
        weft_send(lp, (lp->id + 1) % lp->lps, delay_after(lp->shared, lp->id), 0, NULL, 0);
}

static uint32_t place(const void *shared, weft_id lp, uint32_t workers)
{
    return lp / ((const struct ring *)shared)->stages % workers;
}

static double weight(const void *shared, weft_id lp)
{
    const struct ring *ring = shared;
    return lp < ring->stages ? ring->heavy : 1;
}

static const weft_model model = {
    .unit = "tick",
    .ticks_per_unit = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .place = place,
    .weight = weight,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "pipelines", .summary = "tokens in a ring of pipelines",
               WEFT_OPTIONS(options)};
