/* Small models whose memory must follow what is alive. `size` scales each. */
#include <weft/model.h>

enum strain {
    REARM,  /* a timer that is re-armed for ever, as TCP's is */
    HOARD,  /* LP 1 holds `size` MiB in blocks */
    DUMP,   /* each LP's finish writes `size` lines, and LP 1's init does too */
    BURST,  /* each LP's one event writes `size` lines */
    APPEND, /* a block grows by a word at each event; it counts how often the block moves */
    GHOST,  /* LP 1 allocates `size` MiB, unless LP 0's correction has come first */
    LATE,   /* LP 1 allocates `size` MiB for real, while LP 0 lags */
    TICK,   /* `size` events at each tick, on LPs with large states */
    LOOP,   /* every LP is on a zero-delay loop */
    TABLE,  /* each event writes all of a block of `size` KiB, and divides by a word of it */
    STREAM  /* LP 0 sends `size` large events to a slow LP 1 */
};
enum { MIB = 1 << 20, LARGE_STATE = 16000, SLOW_DRAWS = 20000 };

static const weft_option options[] = {
    {"kind", WEFT_CHOICE, "rearm",
     .words = "rearm|hoard|dump|burst|append|ghost|late|tick|loop|table|stream",
     .help = "the strain"},
    {"size", WEFT_INTEGER, "1", "0", .help = "its size"},
    {"lps", WEFT_INTEGER, "2", "2", .help = "how many LPs there are"},
    {"output", WEFT_OUTPUT, .help = "gets the lines"},
};

struct strain_model {
    int kind;
    int64_t size;
    weft_counter events, moves;
    weft_stream output;
    char packet[60000];
};

struct state {
    uint64_t count;
    weft_timer timer;
    weft_block block;
    uintptr_t address; /* against the rules, and only to count moves in a sequential run */
};

static const void *setup(weft_setup *setup)
{
    struct strain_model *model = weft_setup_alloc(setup, 1, sizeof *model);
    model->kind = weft_get(setup, "kind")->word;
    model->size = weft_get(setup, "size")->integer;
    model->events = weft_add_counter(setup, "events");
    model->moves = weft_add_counter(setup, "moves");
    model->output = weft_add_stream(setup, "output");
    weft_set_lps(setup, (uint64_t)weft_get(setup, "lps")->integer);
    if (model->kind == STREAM)
        weft_add_link(setup, 0, 1, 1);
    else
        weft_link_all(setup, 1);
    return model;
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    (void)lp;
    return ((const struct strain_model *)shared)->kind == TICK ? LARGE_STATE : sizeof(struct state);
}

static void write_lines(weft_lp *lp)
{
    const struct strain_model *model = lp->shared;
    for (int64_t i = 0; i < model->size; i++)
        weft_print(lp, model->output, "%10u %88lld\n", lp->id, (long long)i);
}

static void init(weft_lp *lp, void *memory)
{
    const struct strain_model *model = lp->shared;
    struct state *state = memory;
    for (int64_t i = 0; model->kind == HOARD && lp->id == 1 && i < model->size; i++) {
        state->block = weft_block_new(lp, MIB);
        *(int64_t *)weft_block_write(lp, state->block, MIB - 8, 8) = i;
    }
    if (model->kind == DUMP && lp->id == 1)
        write_lines(lp);
    if (model->kind == APPEND)
        state->block = weft_block_new(lp, 0);
    if (model->kind == TABLE) {
        state->block = weft_block_new(lp, (size_t)model->size << 10);
        *(uint64_t *)weft_block_write(lp, state->block, 0, 8) = 7;
    }
    bool waits = (model->kind == GHOST || model->kind == LATE) && lp->id == 1;
    int64_t events = model->kind == TICK ? model->size / lp->lps : model->kind != STREAM || !lp->id;
    for (int64_t i = 0; i < events; i++)
        weft_send(lp, lp->id, waits ? 500 : 1, 0, NULL, 0);
}

static void append(weft_lp *lp, struct state *state)
{
    const struct strain_model *model = lp->shared;
    weft_block_resize(lp, state->block, state->count * 8);
    uintptr_t address = (uintptr_t)weft_block_read(lp, state->block, 0, 0);
    weft_count(lp, model->moves, address != state->address);
    state->address = address;
}

static void allocate_or_correct(weft_lp *lp, struct state *state, const weft_event *event)
{
    const struct strain_model *model = lp->shared;
    if (lp->id == 0)
        weft_send(lp, lp->now == 400, 1, 0, NULL, 0);
    else if (event->sender == 1)
        weft_block_new(lp,
                       model->kind == GHOST && state->count > 1 ? 8 : (size_t)model->size * MIB);
}

static void stream(weft_lp *lp, struct state *state)
{
    const struct strain_model *model = lp->shared;
    for (int i = 0; lp->id == 1 && i < SLOW_DRAWS; i++)
        state->timer ^= weft_random(lp->rng);
    if (lp->id == 0)
        weft_send(lp, 1, 1, 0, model->packet, sizeof model->packet);
    if (lp->id == 0 && (int64_t)state->count < model->size)
        weft_send(lp, 0, 1, 0, NULL, 0);
}

static void event(weft_lp *lp, void *memory, const weft_event *event)
{
    const struct strain_model *model = lp->shared;
    struct state *state = memory;
    state->count++;
    if (model->kind == REARM)
        weft_timer_rearm(lp, &state->timer, 1000000000, 1, NULL, 0);
    if (model->kind == APPEND)
        append(lp, state);
    if (model->kind == TABLE) {
        uint64_t *table = weft_block_write(lp, state->block, 0, (size_t)model->size << 10);
        table[1 + weft_random(lp->rng) % table[0]]++;
    }
    if (model->kind == BURST)
        write_lines(lp);
    else if (model->kind == GHOST || model->kind == LATE)
        allocate_or_correct(lp, state, event);
    else if (model->kind == STREAM)
        stream(lp, state);
    else
        weft_send(lp, model->kind == LOOP ? lp->id : (lp->id + 1) % lp->lps, model->kind != LOOP, 0,
                  NULL, 0);
}

static void finish(weft_lp *lp, void *memory)
{
    const struct strain_model *model = lp->shared;
    const struct state *state = memory;
    weft_count(lp, model->events, (int64_t)state->count);
    if (model->kind == HOARD && state->block)
        weft_count(lp, model->moves,
                   *(const int64_t *)weft_block_read(lp, state->block, MIB - 8, 8));
    if (model->kind == DUMP)
        write_lines(lp);
}

static const weft_model model = {
    .unit = "ticks",
    .ticks_per_unit = 1,
    .setup = setup,
    .init = init,
    .event = event,
    .finish = finish,
    .state_size_of = state_size_of,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "strain", .summary = "grows in one way",
               WEFT_OPTIONS(options)};
