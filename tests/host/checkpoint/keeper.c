/* The model of the stored checkpoint: it uses all that one holds, and may never change.
 * Built with KEEPER_VERSION 2 or 3, it is a later release of itself, with its state in
 * another order; only version 2 can migrate. */
#include <weft/model.h>

#ifndef KEEPER_VERSION
#define KEEPER_VERSION 1
#endif

struct first_state {
    uint64_t sum;
    weft_block block;
    weft_timer timer;
};

#if KEEPER_VERSION == 1
typedef struct first_state keeper_state;
#else
typedef struct {
    uint64_t added;
    weft_timer timer;
    weft_block block;
    uint64_t sum;
} keeper_state;
#endif

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "5", "1", .help = "how many LPs there are"},
    {"output", WEFT_OUTPUT, .help = "gets a line for each timer"},
};

struct keeper {
    weft_counter timers;
    weft_histogram sums;
    weft_stream output;
};

static const void *setup(weft_setup *setup)
{
    struct keeper *keeper = weft_setup_alloc(setup, 1, sizeof *keeper);
    keeper->timers = weft_add_counter(setup, "timers");
    keeper->sums = weft_add_histogram(setup, "sums", 1);
    keeper->output = weft_add_stream(setup, "output");
    weft_set_lps(setup, (uint64_t)weft_get(setup, "lps")->integer);
    weft_link_all(setup, 1);
    return keeper;
}

static void pass_on(weft_lp *lp, const keeper_state *state)
{
    weft_id target = (weft_id)((state->sum + weft_below(lp->rng, 3)) % lp->lps);
    weft_send(lp, target, 1 + (weft_time)(state->sum % 5), 0, &state->sum, sizeof state->sum);
}

static void init(weft_lp *lp, void *memory)
{
    keeper_state *state = memory;
    state->block = weft_block_new(lp, 8);
    pass_on(lp, state);
}

static void event(weft_lp *lp, void *memory, const weft_event *event)
{
    const struct keeper *keeper = lp->shared;
    keeper_state *state = memory;
    if (event->kind) {
        weft_count(lp, keeper->timers, 1);
        weft_print(lp, keeper->output, "%u %u\n", lp->id, (unsigned)(state->sum % 1000));
        return;
    }
    uint64_t kept = *(const uint64_t *)weft_block_read(lp, state->block, 0, 8);
    state->sum = weft_mix(state->sum + kept + *(const uint64_t *)weft_payload(event) + 1);
    weft_block_free(lp, state->block);
    state->block = weft_block_new(lp, 8 + state->sum % 20);
    *(uint64_t *)weft_block_write(lp, state->block, 0, 8) = state->sum ^ state->block;
    weft_timer_rearm(lp, &state->timer, 4, 1, NULL, 0);
    weft_sample(lp, keeper->sums, (int64_t)(state->sum % 100));
    pass_on(lp, state);
}

#if KEEPER_VERSION == 2
static bool migrate(weft_lp *lp, void *memory, uint32_t version, const void *old, size_t size)
{
    (void)lp;
    const struct first_state *first = old;
    if (version != 1 || size != sizeof *first)
        return false;
    *(keeper_state *)memory = (keeper_state){0, first->timer, first->block, first->sum};
    return true;
}
#endif

static const weft_model model = {
    .unit = "ticks",
    .ticks_per_unit = 1,
    .state_size = sizeof(keeper_state),
    .state_version = KEEPER_VERSION,
    .setup = setup,
    .init = init,
    .event = event,
#if KEEPER_VERSION == 2
    .migrate = migrate,
#endif
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "keeper", .summary = "has all that a checkpoint holds",
               WEFT_OPTIONS(options)};
