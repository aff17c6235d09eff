/* A policy that gives each protocol one turn, and keeps the fastest for the rest of the run. If it
 * may, it then measures what the LPs cost, and moves them once. */
#include <weft/policy.h>
#include <weft/toolkit/balance.h>

static const weft_option options[] = {
    {"turn", WEFT_INTEGER, "10", "1", "1000000", .help = "each protocol's time, in grains"},
};

static const char *const protocols[] = {"sequential", "ctw", "timewarp"};
enum { PROTOCOLS = sizeof protocols / sizeof *protocols };

struct policy {
    int64_t turn;
    size_t next; /* the protocol whose turn comes next */
    weft_plan best;
    double best_rate;
    enum { TAKING_TURNS, CHOSEN, MEASURING, DONE } stage;
};

static void *setup(weft_setup *setup)
{
    struct policy *self = weft_setup_alloc(setup, 1, sizeof *self);
    self->turn = weft_get(setup, "turn")->integer;
    return self;
}

/* Sets the plan to the next protocol that the model and the settings allow, if there is one. */
static bool take_turns(struct policy *self, weft_tuning *tuning, weft_plan *plan)
{
    while (self->next < PROTOCOLS) {
        uint32_t workers = self->next == 0 ? 1 : tuning->most_workers;
        const char *sync = protocols[self->next++];
        if (weft_offers(tuning, sync, workers)) {
            *plan = (weft_plan){.sync = sync, .workers = workers, .reason = "its turn"};
            plan->has_fallback = weft_offers(tuning, "sequential", 1) != NULL;
            return true;
        }
    }
    return false;
}

static void start(void *self, weft_tuning *tuning, weft_plan *plan)
{
    take_turns(self, tuning, plan);
}

/* The events that were not undone, in a nanosecond of this plan. */
static double rate_of(weft_tuning *tuning, const weft_plan *plan)
{
    double events = 0;
    for (uint32_t worker = 0; worker < tuning->processes * plan->workers; worker++) {
        const weft_activity *activity = weft_activity_of(tuning, worker);
        events += (double)(activity->executed - activity->undone);
    }
    return events / (double)tuning->plan_ns;
}

static int64_t end_turn(struct policy *self, weft_tuning *tuning, weft_plan *plan)
{
    double rate = rate_of(tuning, plan);
    const weft_plugin *protocol = weft_offers(tuning, plan->sync, plan->workers);
    if (protocol && rate >= self->best_rate) {
        self->best_rate = rate;
        /* The plan's own text lasts only for this call. */
        self->best = *plan;
        self->best.sync = protocol->name;
        self->best.gvt = NULL;
    }
    if (!take_turns(self, tuning, plan)) {
        *plan = self->best;
        plan->reason = "it was fastest";
        self->stage = CHOSEN;
    }
    return WEFT_REPLAN;
}

static int64_t review(void *instance, weft_tuning *tuning, weft_plan *plan)
{
    struct policy *self = instance;
    int64_t turn_ns = self->turn * tuning->grain_ns;
    if (tuning->states_overflow) {
        *plan = (weft_plan){.sync = "sequential", .workers = 1, .reason = "memory ran out"};
        self->stage = DONE;
        return WEFT_REPLAN;
    }
    if (tuning->plan_ns < turn_ns || !tuning->has_room)
        return turn_ns / 4;
    if (self->stage == TAKING_TURNS)
        return end_turn(self, tuning, plan);
    if (self->stage == DONE || !tuning->may_balance || plan->workers == 1)
        return INT64_MAX;
    if (self->stage == CHOSEN) {
        weft_measure_costs(tuning, true);
        self->stage = MEASURING;
        return turn_ns;
    }
    plan->balanced = true;
    plan->reason = "to even out the load";
    self->stage = DONE;
    return WEFT_REPLAN;
}

static void place(void *self, weft_setup *setup, const weft_placement *placement)
{
    (void)self;
    weft_balance(setup, placement, 1);
}

static const weft_policy policy = {
    .setup = setup, .start = start, .review = review, .place = place};

WEFT_PLUGIN = {WEFT_POLICY(policy), .name = "@NAME@",
               .summary = "tries each protocol once, and keeps the fastest", WEFT_OPTIONS(options)};
