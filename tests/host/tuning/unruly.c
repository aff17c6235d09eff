/* A policy that asks for a new plan at every review, and breaks one rule. */
#include <weft/policy.h>

enum mistake { NONE, PROTOCOL, GVT, WORKERS, OWNER };

static const weft_option options[] = {
    {"mistake", WEFT_CHOICE, "none", .words = "none|protocol|gvt|workers|owner", .help = "which"},
};

static void *setup(weft_setup *setup)
{
    int *mistake = weft_setup_alloc(setup, 1, sizeof *mistake);
    *mistake = weft_get(setup, "mistake")->word;
    return mistake;
}

static void start(void *self, weft_tuning *tuning, weft_plan *plan)
{
    (void)self;
    (void)tuning;
    plan->reason = NULL;
}

static int64_t review(void *self, weft_tuning *tuning, weft_plan *plan)
{
    int mistake = *(int *)self;
    plan->sync = mistake == PROTOCOL ? (tuning->plans % 2 ? "nonesuch" : NULL) : plan->sync;
    plan->gvt = mistake == GVT ? "phold" : NULL;
    plan->workers = mistake == WORKERS ? (uint32_t)(tuning->plans % 2) * 5000 : plan->workers;
    plan->balanced = mistake == OWNER;
    return WEFT_REPLAN;
}

static void place(void *self, weft_setup *setup, const weft_placement *placement)
{
    (void)self;
    placement->owner[0] = (uint16_t)setup->workers;
}

static const weft_policy unruly = {
    .setup = setup, .start = start, .review = review, .place = place};

WEFT_PLUGIN = {WEFT_POLICY(unruly), .name = "unruly", .summary = "breaks a rule",
               WEFT_OPTIONS(options)};
