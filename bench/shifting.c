/* PHOLD on a ring, a grid or without links, with a load that is uneven or changes over time. The
 * work is a fixed computation, so that a worker without a CPU cannot do it by waiting. */
#include <weft/model.h>

#include <math.h>

enum shape { RING, GRID, ALL };
enum load { EVEN, STRETCH, SCATTERED, RAMP, MOVING, JUMPING, PHASES };
enum kind { JOB, TOKEN };
enum { TICKS = 1000, LOOKAHEAD = TICKS / 10 };

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "4096", "4", "2147483647", .help = "how many LPs; a grid rounds down"},
    {"shape", WEFT_CHOICE, "ring", .words = "ring|grid|all", .help = "who sends to whom"},
    {"load", WEFT_CHOICE, "even", .words = "even|stretch|scattered|ramp|moving|jumping|phases",
     .help = "which LPs are costly; with phases, the jobs pause while one event hops about"},
    {"jobs", WEFT_INTEGER, "4", "1", .help = "the events that each LP starts with"},
    {"work", WEFT_INTEGER, "1000", "0", .help = "the random draws of a costly event"},
    {"share", WEFT_REAL, "0.125", "0", "1", .help = "the share of the LPs that are costly"},
    {"period", WEFT_TIME, "100", "1",
     .help = "in which the load goes once round, or jumps 8 times, or the jobs run"},
    {"pause", WEFT_TIME, "100000", "1", .help = "how long the jobs pause"},
};

struct shifting {
    enum shape shape;
    enum load load;
    uint32_t side;
    int64_t jobs, work;
    double share;
    weft_time period, pause;
};

static weft_id neighbour(const struct shifting *model, uint32_t lps, weft_id lp, uint64_t way)
{
    uint32_t step = model->shape == GRID && way & 2 ? model->side : 1;
    return (weft_id)(((uint64_t)lp + (way & 1 ? step : lps - step)) % lps);
}

static weft_id opposite(uint32_t lps, weft_id lp)
{
    return (lp + lps / 2) % lps;
}

static const void *setup(weft_setup *setup)
{
    struct shifting *model = weft_setup_alloc(setup, 1, sizeof *model);
    uint32_t lps = (uint32_t)weft_get(setup, "lps")->integer;
    *model = (struct shifting){
        .shape = (enum shape)weft_get(setup, "shape")->word,
        .load = (enum load)weft_get(setup, "load")->word,
        .side = (uint32_t)sqrt(lps),
        .jobs = weft_get(setup, "jobs")->integer,
        .work = weft_get(setup, "work")->integer,
        .share = weft_get(setup, "share")->real,
        .period = weft_get(setup, "period")->integer,
        .pause = weft_get(setup, "pause")->integer,
    };
    lps = model->shape == GRID ? model->side * model->side : lps;
    weft_set_lps(setup, lps);
    if (model->shape == ALL)
        weft_link_all(setup, LOOKAHEAD);
    for (weft_id lp = 0; model->shape != ALL && lp < lps; lp++)
        for (uint64_t way = 0; way < 4; way++)
            weft_add_link(setup, lp, neighbour(model, lps, lp, way), LOOKAHEAD);
    for (weft_id lp = 0; model->shape != ALL && model->load == PHASES && lp < lps; lp++)
        weft_add_link(setup, lp, opposite(lps, lp), LOOKAHEAD);
    return model;
}

/* From 0 for a cheap LP to 1 for a costly one. */
static double costliness(const weft_lp *lp)
{
    const struct shifting *model = lp->shared;
    double place = (double)lp->id / lp->lps;
    double turns = (double)lp->now / (double)model->period;
    switch (model->load) {
    case STRETCH:
        return place < model->share;
    case SCATTERED:
        return (double)(weft_mix(lp->id) % 1024) < 2048 * model->share * (1 - place) * (1 - place);
    case RAMP:
        return place * place * place;
    case MOVING:
        return place - turns - floor(place - turns) < model->share;
    case JUMPING:
        place -= (double)(weft_mix((uint64_t)(8 * turns)) % 1024) / 1024;
        return place - floor(place) < model->share;
    default:
        return 1;
    }
}

static weft_id any_neighbour(weft_lp *lp)
{
    const struct shifting *model = lp->shared;
    return model->shape == ALL ? (weft_id)weft_below(lp->rng, lp->lps)
                               : neighbour(model, lp->lps, lp->id, weft_below(lp->rng, 4));
}

static void send_job(weft_lp *lp)
{
    const struct shifting *model = lp->shared;
    weft_time delay = LOOKAHEAD + weft_ticks(lp, weft_exponential(lp->rng, TICKS - LOOKAHEAD));
    if (model->load == PHASES &&
        (lp->now + delay) % (model->period + model->pause) >= model->period)
        delay += model->pause;
    weft_send(lp, weft_chance(lp->rng, 0.5) ? any_neighbour(lp) : lp->id, delay, JOB, NULL, 0);
}

static void init(weft_lp *lp, void *state)
{
    const struct shifting *model = lp->shared;
    (void)state;
    for (int64_t i = 0; i < model->jobs; i++)
        send_job(lp);
    if (model->load == PHASES && lp->id == 0)
        weft_send(lp, 0, LOOKAHEAD, TOKEN, NULL, 0);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct shifting *model = lp->shared;
    if (event->kind == TOKEN) {
        weft_send(lp, weft_chance(lp->rng, 0.25) ? opposite(lp->lps, lp->id) : any_neighbour(lp),
                  LOOKAHEAD, TOKEN, NULL, 0);
        return;
    }
    for (int64_t i = (int64_t)(costliness(lp) * (double)model->work); i > 0; i--)
        *(uint64_t *)state ^= weft_random(lp->rng);
    send_job(lp);
}

static const weft_model model = {
    .unit = "ms",
    .ticks_per_unit = TICKS,
    .state_size = sizeof(uint64_t),
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "shifting",
               .summary = "PHOLD with uneven, moving or interrupted load", WEFT_OPTIONS(options)};
