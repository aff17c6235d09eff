/* PHOLD with a block of state for each LP, of which an event changes eight bytes. */
#include <weft/model.h>

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "1000", "1", "2147483647", .help = "how many LPs there are"},
    {"state", WEFT_BYTES, "64KiB", "8", "1GiB", .help = "the size of each LP's block"},
};

static const void *setup(weft_setup *setup)
{
    size_t *words = weft_setup_alloc(setup, 1, sizeof *words);
    *words = (size_t)weft_get(setup, "state")->integer / sizeof(uint64_t);
    weft_set_lps(setup, (uint64_t)weft_get(setup, "lps")->integer);
    return words;
}

static void send_on(weft_lp *lp, weft_id target)
{
    weft_send(lp, target, 100000 + weft_ticks(lp, weft_exponential(lp->rng, 900000)), 0, NULL, 0);
}

static void init(weft_lp *lp, void *state)
{
    *(weft_block *)state = weft_block_new(lp, *(const size_t *)lp->shared * sizeof(uint64_t));
    for (int i = 0; i < 16; i++)
        send_on(lp, lp->id);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    size_t offset = weft_below(lp->rng, *(const size_t *)lp->shared) * sizeof(uint64_t);
    uint64_t *word = weft_block_write(lp, *(weft_block *)state, offset, sizeof *word);
    *word += event->sender;
    send_on(lp, weft_chance(lp->rng, 0.25) ? (weft_id)weft_below(lp->rng, lp->lps) : lp->id);
}

static const weft_model model = {
    .unit = "ms",
    .ticks_per_unit = 1000000,
    .state_size = sizeof(weft_block),
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "wide",
               .summary = "PHOLD with much state, little touched", WEFT_OPTIONS(options)};
