/* A model that uses the whole API at random. Each LP hashes all that it sees and reads, and
 * writes the hash out, so any slip of the kernel shows in the digest and in the files. */
#include <weft/toolkit/fifo.h>

enum kind { TOKEN, ECHO, ALARM, ANNOUNCE, SIZE, ALLOCATE };
enum { BLOCKS = 4, TIMERS = 3, PERIOD = 40, LARGE = 150000, FAR = 1 << 30, MOST_PAYLOAD = 9000 };

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "12", "2", .help = "how many LPs there are"},
    {"tokens", WEFT_INTEGER, "2", "0", .help = "tokens that each LP starts"},
    {"life", WEFT_TIME, "400", .help = "when the tokens die; the run then drains"},
    {"lookahead", WEFT_TIME, "2", .max = "10", .help = "the least delay between LPs"},
    {"links", WEFT_BOOLEAN, "false", .help = "declare a ring with chords, not all-to-all"},
    {"wordy", WEFT_INTEGER, "0", "0", .help = "lines that some events and each finish write"},
    {"text", WEFT_OUTPUT, .help = "gets lines"},
    {"bytes", WEFT_OUTPUT, .help = "gets binary records"},
};

struct chaos {
    int64_t tokens, wordy;
    weft_time life, lookahead;
    bool links;
    weft_counter hashes, alarms;
    weft_histogram values;
    weft_tally reals;
    weft_level own, common;
    weft_stream text, bytes;
    unsigned char noise[MOST_PAYLOAD + 256];
};

struct state {
    uint64_t hash;
    weft_block blocks[BLOCKS];
    weft_timer timers[TIMERS];
    weft_fifo queue;
    weft_time announced; /* when the neighbour last said that the next size is small */
    unsigned char tail[];
};

static weft_id neighbour(weft_id lp, uint32_t lps, uint64_t which)
{
    static const uint32_t steps[] = {1, 2, 5};
    return (lp + steps[which % 3]) % lps;
}

static const void *setup(weft_setup *setup)
{
    struct chaos *chaos = weft_setup_alloc(setup, 1, sizeof *chaos);
    *chaos = (struct chaos){
        .tokens = weft_get(setup, "tokens")->integer,
        .wordy = weft_get(setup, "wordy")->integer,
        .life = weft_get(setup, "life")->integer,
        .lookahead = weft_get(setup, "lookahead")->integer,
        .links = weft_get(setup, "links")->integer,
        .hashes = weft_add_counter(setup, "hashes"),
        .alarms = weft_add_counter(setup, "alarms"),
        .values = weft_add_histogram(setup, "values", 1),
        .text = weft_add_stream(setup, "text"),
        .bytes = weft_add_stream(setup, "bytes"),
    };
    for (size_t i = 0; i < sizeof chaos->noise; i++)
        chaos->noise[i] = (unsigned char)weft_mix(i);
    uint32_t lps = (uint32_t)weft_get(setup, "lps")->integer;
    weft_set_lps(setup, lps);
    chaos->reals = weft_add_tallies(setup, "reals", 3);
    chaos->own = weft_add_levels(setup, "own", lps);
    chaos->common = weft_add_level(setup, "common");
    for (weft_id lp = 0; chaos->links && lp < lps; lp++)
        for (uint64_t which = 0; which < 3; which++)
            weft_add_link(setup, lp, neighbour(lp, lps, which), chaos->lookahead);
    if (!chaos->links)
        weft_link_all(setup, chaos->lookahead);
    return chaos;
}

static size_t tail_size(weft_id lp)
{
    return lp % 4 * 50;
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    (void)shared;
    return sizeof(struct state) + tail_size(lp);
}

static void absorb(struct state *state, uint64_t value)
{
    state->hash = weft_mix(state->hash + value + 1);
}

/* Of long runs of bytes, the ends and a sample. */
static void absorb_bytes(struct state *state, const unsigned char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += at < 16 || size - at < 64 ? 1 : 47)
        absorb(state, bytes[at]);
}

static uint64_t draw(weft_lp *lp, const struct state *state, uint64_t bound)
{
    return (weft_random(lp->rng) ^ state->hash) % bound;
}

static size_t draw_size(weft_lp *lp, const struct state *state, size_t most)
{
    return draw(lp, state, draw(lp, state, 40) ? 100 : most);
}

static void pass_token(weft_lp *lp, const struct state *state)
{
    const struct chaos *chaos = lp->shared;
    uint64_t which = draw(lp, state, lp->lps * 3);
    weft_id to = chaos->links ? neighbour(lp->id, lp->lps, which) : (weft_id)(which / 3);
    weft_time delay = chaos->lookahead + (weft_time)draw(lp, state, 6);
    const unsigned char *payload = chaos->noise + draw(lp, state, 256);
    weft_send(lp, to, delay, TOKEN, payload, draw_size(lp, state, MOST_PAYLOAD));
}

static void write_lines(weft_lp *lp, const struct state *state, int64_t lines)
{
    const struct chaos *chaos = lp->shared;
    for (int64_t i = 0; i < lines; i++)
        weft_print(lp, chaos->text, "%lld %u %016llx %lld\n", (long long)lp->now, lp->id,
                   (unsigned long long)state->hash, (long long)i);
}

static void init(weft_lp *lp, void *state)
{
    const struct chaos *chaos = lp->shared;
    write_lines(lp, state, 1 + chaos->wordy / 8);
    for (int64_t i = 0; i < chaos->tokens; i++)
        pass_token(lp, state);
    weft_send(lp, lp->id, 1, ANNOUNCE, NULL, 0);
}

/* A pointer from before a resize goes on showing what the block held. */
static void resize_block(weft_lp *lp, struct state *state, weft_block block)
{
    size_t size = weft_block_size(lp, block);
    size_t step = draw(lp, state, 24);
    size_t new_size = draw(lp, state, 4)
                          ? (draw(lp, state, 3) || size < step ? size + step : size - step)
                          : draw_size(lp, state, LARGE);
    const unsigned char *old = draw(lp, state, 4) ? NULL : weft_block_read(lp, block, 0, size);
    weft_block_resize(lp, block, new_size);
    if (old && new_size)
        ++*(unsigned char *)weft_block_write(lp, block, 0, 1);
    absorb_bytes(state, old, old ? size : 0);
    absorb_bytes(state, weft_block_read(lp, block, 0, new_size), new_size);
}

static void use_block(weft_lp *lp, struct state *state)
{
    weft_block *block = &state->blocks[draw(lp, state, BLOCKS)];
    uint64_t action = draw(lp, state, 12);
    if (!*block) {
        *block = weft_block_new(lp, draw_size(lp, state, LARGE));
    } else if (action == 0) {
        weft_block_free(lp, *block);
        *block = 0;
    } else if (action < 6) {
        resize_block(lp, state, *block);
    } else {
        size_t size = weft_block_size(lp, *block);
        size_t from = draw(lp, state, size + 1);
        size_t length = draw(lp, state, 2) ? size - from : draw(lp, state, size - from + 1);
        unsigned char *bytes = weft_block_write(lp, *block, from, length);
        absorb_bytes(state, bytes, length);
        memset(bytes, (int)(state->hash % 255) + 1, length);
    }
    absorb(state, *block);
}

/* Timers that are far away, with large payloads, fill the calendar with dead events. */
static void use_timer(weft_lp *lp, struct state *state)
{
    const struct chaos *chaos = lp->shared;
    weft_timer *timer = &state->timers[draw(lp, state, TIMERS)];
    bool far = draw(lp, state, 2);
    weft_time delay = (far ? FAR : 0) + (weft_time)draw(lp, state, 30);
    if (draw(lp, state, 4))
        weft_timer_rearm(lp, timer, delay, ALARM, chaos->noise,
                         far ? draw(lp, state, MOST_PAYLOAD) : draw(lp, state, 20));
    else
        absorb(state, weft_timer_cancel(lp, *timer));
    absorb(state, *timer);
}

static void use_queue(weft_lp *lp, struct state *state)
{
    uint64_t item = state->hash;
    if (state->queue.count && draw(lp, state, 5) < 2)
        weft_fifo_pop(lp, &state->queue, &item, sizeof item);
    else
        weft_fifo_push(lp, &state->queue, &item, sizeof item);
    absorb(state, item);
}

static void use_results(weft_lp *lp, struct state *state)
{
    const struct chaos *chaos = lp->shared;
    weft_count(lp, chaos->hashes, (int64_t)state->hash);
    weft_sample(lp, chaos->values, (int64_t)state->hash >> draw(lp, state, 64));
    double real = (double)(int32_t)state->hash / (double)(1 + (state->hash >> draw(lp, state, 64)));
    weft_observe_at(lp, chaos->reals, (uint32_t)draw(lp, state, 3), real);
    weft_change_at(lp, chaos->own, lp->id, real);
    weft_change(lp, chaos->common, real);
    weft_write(lp, chaos->bytes, chaos->noise + state->hash % 256,
               draw_size(lp, state, MOST_PAYLOAD));
    write_lines(lp, state, draw(lp, state, 30) ? 1 : chaos->wordy);
}

static void act(weft_lp *lp, struct state *state)
{
    static void (*const actions[])(weft_lp *, struct state *) = {use_block, use_timer, use_queue,
                                                                 use_results};
    for (uint64_t left = draw(lp, state, 4); left > 0; left--)
        actions[draw(lp, state, sizeof actions / sizeof *actions)](lp, state);
    if (tail_size(lp->id))
        absorb(state, state->tail[draw(lp, state, tail_size(lp->id))]++);
    if (!draw(lp, state, 8))
        weft_send(lp, lp->id, 0, ECHO, &state->hash, sizeof state->hash);
}

/* Each period, an LP tells its neighbour a size just before that allocates. Run too early, the
 * allocation is absurd or the LP fails, and neither may end the run. */
static void announce(weft_lp *lp)
{
    const struct chaos *chaos = lp->shared;
    weft_send(lp, neighbour(lp->id, lp->lps, 0), chaos->lookahead, SIZE, NULL, 0);
    weft_send(lp, lp->id, chaos->lookahead + 1, ALLOCATE, NULL, 0);
    if (lp->now < chaos->life)
        weft_send(lp, lp->id, PERIOD, ANNOUNCE, NULL, 0);
}

static void allocate(weft_lp *lp, const struct state *state)
{
    bool too_early = state->announced != lp->now - 1;
    if (too_early && lp->id % 3 == 0)
        weft_fail(lp, "the size has not come");
    weft_block_free(lp, weft_block_new(lp, too_early ? 11 << 20 : LARGE));
}

static void event(weft_lp *lp, void *memory, const weft_event *event)
{
    const struct chaos *chaos = lp->shared;
    struct state *state = memory;
    absorb(state, (uint64_t)event->time * 8 + event->kind + event->sender);
    absorb_bytes(state, weft_payload(event), event->size);
    if (event->kind == TOKEN) {
        act(lp, state);
        if (lp->now < chaos->life)
            pass_token(lp, state);
    } else if (event->kind == ALARM) {
        weft_count(lp, chaos->alarms, 1);
    } else if (event->kind == ANNOUNCE) {
        announce(lp);
    } else if (event->kind == SIZE) {
        state->announced = lp->now;
    } else if (event->kind == ALLOCATE) {
        allocate(lp, state);
    }
}

static void finish(weft_lp *lp, void *memory)
{
    const struct chaos *chaos = lp->shared;
    struct state *state = memory;
    for (int i = 0; i < BLOCKS; i++) {
        size_t size = state->blocks[i] ? weft_block_size(lp, state->blocks[i]) : 0;
        if (size)
            absorb_bytes(state, weft_block_read(lp, state->blocks[i], 0, size), size);
    }
    weft_count(lp, chaos->hashes, (int64_t)state->hash);
    write_lines(lp, state, 1 + chaos->wordy);
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct chaos *chaos = shared;
    weft_put_real(summary, "median", weft_percentile(summary, chaos->values, 50));
    weft_put_integer(summary, "end", summary->end);
}

static const weft_model model = {
    .unit = "ticks",
    .ticks_per_unit = 1,
    .state_version = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .finish = finish,
    .summarize = summarize,
    .state_size_of = state_size_of,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "chaos", .summary = "uses the whole API at random",
               WEFT_OPTIONS(options)};
