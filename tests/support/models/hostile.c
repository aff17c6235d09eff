/* A model that gives any slip away. Tokens hop between LPs with delays of a few ticks,
 * so ties are common, and each LP hashes all that it sees in the order it sees it. */
#include <stdatomic.h>
#include <weft/toolkit/fifo.h>

enum kind { TOKEN, ALARM, CHAIN, ARM, CHECK, DOOM };
enum { MOST_WORDS = 400, CHECK_PERIOD = 16, BIG_BLOCK = 1 << 16 };

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "24", "1", .help = "how many LPs there are"},
    {"tokens", WEFT_INTEGER, "2", "0", .help = "tokens that each LP starts"},
    {"hops", WEFT_INTEGER, "60", "0", .help = "hops of each token; the run then drains"},
    {"lookahead", WEFT_TIME, "3", .help = "the least delay between LPs"},
    {"chain", WEFT_INTEGER, "0", "0", .help = "length of a chain of zero-delay events"},
    {"doom", WEFT_TIME, .help = "when every third LP fails for real"},
    {"spy", WEFT_BOOLEAN, "false", .help = "count failures that were rolled back (not repeatable)"},
    {"input", WEFT_INPUT, .help = "a file whose length goes into the hashes"},
    {"output", WEFT_OUTPUT, .help = "gets a line for some events"},
};

struct hostile {
    uint32_t tokens, hops, chain;
    weft_time lookahead, doom;
    size_t salt;
    weft_counter hashes, alarms;
    weft_histogram sizes;
    weft_stream output;
    atomic_int *false_alarms; /* against the rules, and only for a spy */
};

struct state {
    uint64_t hash;
    weft_fifo queue;
    weft_block history; /* grows */
    weft_block scratch; /* comes and goes */
    weft_block big;     /* is changed a word at a time */
    weft_timer alarm;
    weft_time armed_for;
    uint64_t tail[]; /* id % 5 words */
};

static const void *setup(weft_setup *setup)
{
    struct hostile *hostile = weft_setup_alloc(setup, 1, sizeof *hostile);
    *hostile = (struct hostile){
        .tokens = (uint32_t)weft_get(setup, "tokens")->integer,
        .hops = (uint32_t)weft_get(setup, "hops")->integer,
        .chain = (uint32_t)weft_get(setup, "chain")->integer,
        .lookahead = weft_get(setup, "lookahead")->integer,
        .doom = weft_get(setup, "doom")->present ? weft_get(setup, "doom")->integer : -1,
        .hashes = weft_add_counter(setup, "hashes"),
        .alarms = weft_add_counter(setup, "alarms"),
        .sizes = weft_add_histogram(setup, "sizes", 1),
        .output = weft_add_stream(setup, "output"),
    };
    if (weft_get(setup, "spy")->integer)
        hostile->false_alarms = weft_setup_alloc(setup, 1, sizeof(atomic_int));
    if (weft_get(setup, "input")->text)
        weft_read_text(setup, weft_get(setup, "input")->text, &hostile->salt);
    weft_set_lps(setup, (uint64_t)weft_get(setup, "lps")->integer);
    weft_link_all(setup, hostile->lookahead);
    return hostile;
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    (void)shared;
    return sizeof(struct state) + lp % 5 * sizeof(uint64_t);
}

static void absorb(struct state *state, uint64_t value)
{
    state->hash = weft_mix(state->hash * 3 + value);
}

/* The payload is the hops left, then a varying number of bytes. */
static void send_token(weft_lp *lp, const struct state *state, uint64_t hops)
{
    const struct hostile *hostile = lp->shared;
    uint64_t words[MOST_WORDS] = {hops};
    size_t size = 8 + weft_below(lp->rng, weft_chance(lp->rng, 0.03) ? sizeof words - 8 : 30);
    for (size_t i = 1; i * 8 < size; i++)
        words[i] = state->hash + i;
    weft_id target = (weft_id)((state->hash >> 8) % lp->lps);
    weft_time delay =
        (weft_time)weft_below(lp->rng, 4) + (target == lp->id ? 0 : hostile->lookahead);
    weft_send(lp, target, delay, TOKEN, words, size);
}

static void init(weft_lp *lp, void *memory)
{
    const struct hostile *hostile = lp->shared;
    struct state *state = memory;
    absorb(state, lp->id + hostile->salt);
    state->history = weft_block_new(lp, 0);
    if (lp->id % 8 == 0)
        state->big = weft_block_new(lp, BIG_BLOCK);
    weft_print(lp, hostile->output, "init %u\n", lp->id);
    for (uint32_t i = 0; i < hostile->tokens; i++) {
        absorb(state, i);
        send_token(lp, state, hostile->hops);
    }
    if (lp->id == 0 && hostile->chain)
        weft_send(lp, 0, 20, CHAIN, &hostile->chain, sizeof hostile->chain);
    if (lp->id == 0)
        weft_send(lp, 0, 1, ARM, NULL, 0);
    if (lp->id == lp->lps - 1)
        weft_send(lp, lp->id, CHECK_PERIOD + hostile->lookahead, CHECK, NULL, 0);
    if (lp->id % 3 == 2 && hostile->doom >= 0)
        weft_send(lp, lp->id, hostile->doom + (lp->id == 2), DOOM, NULL, 0);
}

static void churn_blocks(weft_lp *lp, struct state *state)
{
    size_t size = weft_block_size(lp, state->history);
    if (state->hash % 4 == 0 && size < 4096) {
        weft_block_resize(lp, state->history, size + 8);
        *(uint64_t *)weft_block_write(lp, state->history, size, 8) = state->hash;
    } else if (size) {
        uint64_t *word = weft_block_write(lp, state->history, state->hash % (size / 8) * 8, 8);
        absorb(state, (*word)++);
    }
    if (state->hash % 3 == 0) {
        if (state->scratch)
            absorb(state, *(const uint8_t *)weft_block_read(lp, state->scratch, 0, 1));
        weft_block_free(lp, state->scratch);
        state->scratch = weft_block_new(lp, 1 + state->hash % 300);
        *(uint8_t *)weft_block_write(lp, state->scratch, 0, 1) = (uint8_t)state->hash;
        absorb(state, state->scratch);
    }
    if (state->big) {
        uint64_t *word = weft_block_write(lp, state->big, state->hash % 16 * (BIG_BLOCK / 16), 8);
        absorb(state, *word);
        *word = state->hash;
    }
    if (state->queue.count && state->hash % 5 < 2) {
        uint64_t oldest = 0;
        weft_fifo_pop(lp, &state->queue, &oldest, sizeof oldest);
        absorb(state, oldest);
    } else if (state->queue.count < 100) {
        weft_fifo_push(lp, &state->queue, &state->hash, sizeof state->hash);
    }
}

static void take_token(weft_lp *lp, struct state *state, const weft_event *event)
{
    const struct hostile *hostile = lp->shared;
    uint64_t hops = *(const uint64_t *)weft_payload(event);
    churn_blocks(lp, state);
    for (unsigned i = 0; i < lp->id % 5; i++)
        absorb(state, state->tail[i] += state->hash);
    if (state->hash % 3 == 0)
        weft_timer_rearm(lp, &state->alarm, (weft_time)(state->hash % 7 ? state->hash % 9 : 1000),
                         ALARM, &state->hash, state->hash % 9);
    else if (state->hash % 7 == 0)
        absorb(state, weft_timer_cancel(lp, state->alarm));
    weft_sample(lp, hostile->sizes, (int64_t)event->size - 20);
    if (state->hash % 4 == 0) {
        weft_print(lp, hostile->output, "%lld %u", (long long)lp->now, lp->id);
        weft_print(lp, hostile->output, " %016llx\n", (unsigned long long)state->hash);
    }
    if (hops)
        send_token(lp, state, hops - 1);
}

/* LP 0 arms the last LP just before each of its checks. A worker that runs ahead finds
 * it unarmed, and fails on a path that must be rolled back. */
static void arm_or_check(weft_lp *lp, struct state *state, const weft_event *event)
{
    const struct hostile *hostile = lp->shared;
    bool again = lp->now / CHECK_PERIOD < hostile->hops / 4;
    if (event->kind == ARM && event->size) {
        state->armed_for = *(const weft_time *)weft_payload(event);
    } else if (event->kind == ARM) {
        weft_time check = lp->now - 1 + CHECK_PERIOD + hostile->lookahead;
        weft_send(lp, lp->lps - 1, check - lp->now - 1, ARM, &check, sizeof check);
        if (again)
            weft_send(lp, 0, CHECK_PERIOD, ARM, NULL, 0);
    } else if (state->armed_for != lp->now) {
        if (hostile->false_alarms)
            atomic_fetch_add(hostile->false_alarms, 1);
        weft_fail(lp, "checked before it was armed");
    } else if ((lp->now - hostile->lookahead) / CHECK_PERIOD <= hostile->hops / 4) {
        weft_send(lp, lp->id, CHECK_PERIOD, CHECK, NULL, 0);
    }
}

static void event(weft_lp *lp, void *memory, const weft_event *event)
{
    const struct hostile *hostile = lp->shared;
    struct state *state = memory;
    absorb(state, (uint64_t)event->time << 32 ^ event->sender << 8 ^ event->kind);
    for (size_t i = 0; i < event->size; i += 1 + i / 16)
        absorb(state, ((const uint8_t *)weft_payload(event))[i]);
    if (event->kind == TOKEN) {
        take_token(lp, state, event);
    } else if (event->kind == ALARM) {
        weft_count(lp, hostile->alarms, 1);
    } else if (event->kind == CHAIN) {
        uint32_t left = *(const uint32_t *)weft_payload(event) - 1;
        weft_id next = hostile->lookahead || left % 50 ? lp->id : (lp->id + 7) % lp->lps;
        if (left)
            weft_send(lp, next, 0, CHAIN, &left, sizeof left);
    } else if (event->kind == DOOM) {
        weft_fail(lp, "doomed");
    } else {
        arm_or_check(lp, state, event);
    }
}

static void finish(weft_lp *lp, void *memory)
{
    const struct hostile *hostile = lp->shared;
    const struct state *state = memory;
    weft_count(lp, hostile->hashes, (int64_t)(state->hash >> 24));
    weft_print(lp, hostile->output, "finish %u at %lld\n", lp->id, (long long)lp->now);
}

static void summarize(weft_summary *summary, const void *shared)
{
    const struct hostile *hostile = shared;
    weft_put_real(summary, "mean_size", weft_measure(summary, hostile->sizes, WEFT_MEAN) + 20);
    if (hostile->false_alarms)
        weft_put_integer(summary, "false_alarms", atomic_load(hostile->false_alarms));
}

static const weft_model model = {
    .unit = "ns",
    .ticks_per_unit = 1,
    .ticks_per_second = 1000000000,
    .state_version = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .finish = finish,
    .summarize = summarize,
    .state_size_of = state_size_of,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "hostile", .summary = "gives any slip away",
               WEFT_OPTIONS(options)};
