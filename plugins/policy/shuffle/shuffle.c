/* A policy for testing: it changes the plan at random, as far as the settings let it. Under the
 * seeded scheduler, the same seeds give the same plans at the same times. */
#include <weft/policy.h>
#include <weft/random.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const weft_option options[] = {
    {"seed", WEFT_INTEGER, "1", .help = "seeds its choices"},
    {"events", WEFT_INTEGER, "5000", "1", .help = "the mean number of events under each plan"},
};

static const char *const protocols[] = {"sequential", "timewarp", "timewarp",
                                        "cmb",        "ctw",      "accumulation"};
static const char *const gvts[] = {"mattern", "lbebt", "bucketed", "blocking", "fagvt"};

struct shuffle {
    weft_rng rng;
    uint64_t mean_events;
    uint64_t events; /* for this plan */
};

static void *setup(weft_setup *setup)
{
    struct shuffle *self = weft_setup_alloc(setup, 1, sizeof *self);
    self->rng = weft_rng_seeded((uint64_t)weft_get(setup, "seed")->integer, 0);
    self->mean_events = (uint64_t)weft_get(setup, "events")->integer;
    return self;
}

/* It draws until it finds a plan that is on offer, and else leaves protocol and workers alone. */
static void draw_plan(void *instance, weft_tuning *tuning, weft_plan *plan)
{
    struct shuffle *self = instance;
    for (int tries = 0; tries < 20; tries++) {
        const char *sync = protocols[weft_below(&self->rng, COUNT(protocols))];
        uint32_t drawn = 1 + (uint32_t)weft_below(&self->rng, tuning->most_workers);
        uint32_t workers = weft_offers(tuning, sync, drawn) ? drawn
                           : weft_offers(tuning, sync, 1)   ? 1
                                                            : plan->workers;
        const weft_plugin *offered = weft_offers(tuning, sync, workers);
        if (offered && !(tuning->states_overflow && offered->needs & WEFT_NEEDS_GVT)) {
            plan->sync = sync;
            plan->workers = workers;
            break;
        }
    }
    /* The last needs shared memory. */
    plan->gvt = gvts[weft_below(&self->rng, COUNT(gvts) - (tuning->processes > 1))];
    plan->balanced = weft_chance(&self->rng, 0.75);
    plan->has_fallback =
        weft_offers(tuning, "sequential", 1) || weft_offers(tuning, "ctw", plan->workers);
    plan->reason = "drawn at random";
    self->events = 1 + weft_below(&self->rng, 2 * self->mean_events);
}

/* Undone events do not count, since a new plan would only undo more. */
static int64_t review(void *instance, weft_tuning *tuning, weft_plan *plan)
{
    struct shuffle *self = instance;
    uint64_t events = 0;
    for (uint32_t worker = 0; worker < tuning->processes * plan->workers; worker++) {
        const weft_activity *activity = weft_activity_of(tuning, worker);
        events += activity->executed - activity->undone;
    }
    if (!tuning->states_overflow && (events < self->events || !tuning->has_room))
        return 0;
    draw_plan(self, tuning, plan);
    return WEFT_REPLAN;
}

/* Stretches of LPs go to random workers of their process. */
static void place(void *instance, weft_setup *setup, const weft_placement *placement)
{
    struct shuffle *self = instance;
    uint32_t workers = setup->workers / setup->processes;
    double change = 1 / (1 + (double)weft_below(&self->rng, setup->graph->lps / 2 + 1));
    uint64_t worker = 0;
    for (weft_id lp = 0; lp < setup->graph->lps; lp++) {
        worker = weft_chance(&self->rng, change) ? weft_below(&self->rng, workers) : worker;
        placement->owner[lp] = (uint16_t)(placement->preferred[lp] / workers * workers + worker);
    }
}

static const weft_policy shuffle = {
    .setup = setup, .start = draw_plan, .review = review, .place = place};

WEFT_PLUGIN = {WEFT_POLICY(shuffle), .name = "shuffle",
               .summary = "for testing: changes the plan at random", WEFT_OPTIONS(options)};
