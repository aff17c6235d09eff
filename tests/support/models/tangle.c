/* A random link graph, drawn from the run's seed: loops, one-way links, links of no delay
 * and isolated LPs. Most sends take exactly their link's delay, and delays are a few
 * ticks, so events tie at the edge of every window. What an LP does next depends on the
 * order of all that it has seen. */
#include <inttypes.h>
#include <weft/model.h>

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "24", "1", "1000000", .help = "how many LPs there are"},
    {"links", WEFT_INTEGER, "2", "0", "4", .help = "the most links from one LP"},
    {"span", WEFT_INTEGER, "0", "0", .help = "if not 0, how far a link's ends may be apart"},
    {"life", WEFT_INTEGER, "60", "0", .help = "events in each of an LP's two chains"},
    {"gap", WEFT_TIME, "0", .help = "a pause that a chain now and then takes"},
    {"cheat", WEFT_BOOLEAN, "false", .help = "each chain's last send is a tick too early"},
    {"output", WEFT_OUTPUT, .help = "lists the events"},
};

enum { MOST_LINKS = 4, ISOLATED_EVERY = 7 };

struct node {
    uint32_t links;
    weft_id to[MOST_LINKS];
    weft_time delay[MOST_LINKS];
};

struct tangle {
    struct node *nodes;
    int64_t life;
    weft_time gap;
    bool cheat;
    weft_stream output;
};

static bool is_isolated(weft_id lp)
{
    return lp % ISOLATED_EVERY == ISOLATED_EVERY - 1;
}

/* Links of no delay lead from an even LP to the next, so they never close a loop. */
static void draw_link(weft_setup *setup, weft_rng *rng, struct node *node, weft_id from, weft_id to)
{
    static const weft_time delays[] = {2, 2, 3, 5, 8, 30};
    if (is_isolated(from) || is_isolated(to) || from == to)
        return;
    bool instant = to == from + 1 && from % 2 == 0;
    node->to[node->links] = to;
    node->delay[node->links] = instant ? 0 : delays[weft_below(rng, 6)];
    weft_add_link(setup, from, to, node->delay[node->links++]);
}

static const void *setup(weft_setup *setup)
{
    weft_id lps = (weft_id)weft_get(setup, "lps")->integer;
    uint64_t most = (uint64_t)weft_get(setup, "links")->integer;
    uint64_t span = (uint64_t)weft_get(setup, "span")->integer % lps;
    struct tangle *tangle = weft_setup_alloc(setup, 1, sizeof *tangle);
    *tangle = (struct tangle){
        .nodes = weft_setup_alloc(setup, lps, sizeof(struct node)),
        .life = weft_get(setup, "life")->integer,
        .gap = weft_get(setup, "gap")->integer,
        .cheat = weft_get(setup, "cheat")->integer,
        .output = weft_add_stream(setup, "output"),
    };
    weft_set_lps(setup, lps);
    if (!most)
        weft_link_all(setup, WEFT_NEVER);
    weft_rng rng = weft_rng_seeded(setup->seed, lps);
    for (weft_id lp = 0; most && lp < lps; lp++)
        for (uint64_t links = 1 + weft_below(&rng, most); links > 0; links--) {
            uint64_t ahead =
                span ? lps - span + weft_below(&rng, 2 * span + 1) : weft_below(&rng, lps);
            draw_link(setup, &rng, &tangle->nodes[lp], lp, (weft_id)((lp + ahead) % lps));
        }
    return tangle;
}

static void pass_on(weft_lp *lp, uint64_t choice, int64_t life)
{
    const struct tangle *tangle = lp->shared;
    const struct node *node = &tangle->nodes[lp->id];
    if (!node->links || choice % 4 == 0) {
        weft_time delay = choice % 64 == 0 ? tangle->gap : (weft_time)(choice >> 8 & 1);
        weft_send(lp, lp->id, delay, 0, &life, sizeof life);
        return;
    }
    uint64_t link = (choice >> 8) % node->links;
    weft_time extra = tangle->cheat && !life ? -1 : (choice >> 32) % 4 == 0;
    weft_send(lp, node->to[link], node->delay[link] + extra, 1, &life, sizeof life);
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    for (int chain = 0; chain < 2; chain++)
        pass_on(lp, weft_below(lp->rng, UINT64_MAX), ((const struct tangle *)lp->shared)->life);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct tangle *tangle = lp->shared;
    int64_t life = *(const int64_t *)weft_payload(event);
    uint64_t *history = state;
    *history = weft_mix(*history + weft_mix((uint64_t)(lp->now + life) + event->sender));
    weft_print(lp, tangle->output, "%" PRId64 " %u %" PRIx64 "\n", lp->now, lp->id, *history);
    if (life > 0)
        pass_on(lp, *history, life - 1);
}

static const weft_model model = {
    .unit = "tick",
    .ticks_per_unit = 1,
    .state_size = sizeof(uint64_t),
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "tangle", .summary = "chains of events on random links",
               WEFT_OPTIONS(options)};
