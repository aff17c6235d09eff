/* Small models that strain memory or pacing. LP 1 may send to LP 0, and nothing can hold
 * LP 1 back. */
#include <weft/model.h>

enum burden {
    CHURN,   /* each event replaces a large block */
    STREAM,  /* LP 1 pours large events into LP 0 */
    GROW,    /* all blocks grow together */
    GARBAGE, /* run too early, an event asks for absurd sizes */
    BURST,   /* half the LPs start by sending the last a small event and a large one */
    GAP      /* LP 0 is busy after a long silence, and LP 1 has one far event */
};

static const weft_option options[] = {
    {"kind", WEFT_CHOICE, "churn", .words = "churn|stream|grow|garbage|burst|gap",
     .help = "the strain"},
    {"lps", WEFT_INTEGER, "2", "2", .help = "how many LPs there are"},
};

static const char large[60000];

static const void *setup(weft_setup *setup)
{
    int *kind = weft_setup_alloc(setup, 1, sizeof *kind);
    *kind = weft_get(setup, "kind")->word;
    weft_set_lps(setup, (uint64_t)weft_get(setup, "lps")->integer);
    if (*kind != BURST)
        weft_add_link(setup, 1, 0, 1);
    return kind;
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    int kind = *(const int *)lp->shared;
    for (size_t i = 0; kind == BURST && lp->id < lp->lps / 2 && i < 2; i++)
        weft_send(lp, lp->lps - 1, 1, 1, large, i * sizeof large);
    weft_time first = kind == GARBAGE && lp->id == 0 ? 5 : 1;
    weft_send(lp, lp->id, kind == GAP ? (1 + 4 * lp->id) * 1000000000000 : first, 0, NULL, 0);
}

static void need_block_from_lp_1(weft_lp *lp, weft_block *block, const weft_event *event)
{
    if (lp->id == 1) {
        weft_send(lp, 0, 1, 1, NULL, 0);
    } else if (event->kind == 1) {
        *block = weft_block_new(lp, 8);
    } else {
        size_t size = *block ? 8 : 500000000;
        ++*(char *)weft_block_write(lp, *block, 0, size);
        weft_block_new(lp, size);
    }
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    int kind = *(const int *)lp->shared;
    weft_block *block = state;
    if (kind == CHURN || kind == GROW) {
        weft_block_free(lp, *block);
        *block = weft_block_new(lp, kind == GROW ? (size_t)lp->now * 4000 : 100000);
    }
    if (kind == STREAM && lp->id == 1)
        weft_send(lp, 0, 1, 1, large, sizeof large);
    if (kind == GARBAGE)
        need_block_from_lp_1(lp, block, event);
    else if (event->kind == 0 && (kind != GAP || lp->id == 0))
        weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static const weft_model model = {
    .unit = "ticks",
    .ticks_per_unit = 1,
    .state_size = sizeof(weft_block),
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "burden", .summary = "strains memory or pacing",
               WEFT_OPTIONS(options)};
