/* Three LPs, of which LP 1 does one chosen thing at time 5, in an event of kind 7. */
#include <math.h>
#include <weft/toolkit/fifo.h>

#define ACTS                                                                                       \
    "nothing|stale|foreign|outside|pop|target|negative|nan|overflow|huge|short|unlinked|loop|"     \
    "payload|counter|init|finish|samples|timers|fifo|order|hog|flood"
enum act {
    NOTHING,
    STALE,
    FOREIGN,
    OUTSIDE,
    POP,
    TARGET,
    NEGATIVE,
    NOT_A_NUMBER,
    OVERFLOW,
    HUGE,
    SHORT,
    UNLINKED,
    LOOP,
    PAYLOAD,
    COUNTER,
    INIT,
    FINISH,
    SAMPLES,
    TIMERS,
    FIFO,
    ORDER,
    HOG,
    FLOOD
};
enum { GO = 7 };

static const weft_option options[] = {
    {"act", WEFT_CHOICE, "nothing", .words = ACTS, .help = "what LP 1 does"},
    {"output", WEFT_OUTPUT, .help = "gets a line for each event"},
};

struct probe {
    enum act act;
    weft_histogram samples;
    weft_stream output;
};

static const void *setup(weft_setup *setup)
{
    struct probe *probe = weft_setup_alloc(setup, 1, sizeof *probe);
    *probe =
        (struct probe){(enum act)weft_get(setup, "act")->word,
                       weft_add_histogram(setup, "samples", 10), weft_add_stream(setup, "output")};
    weft_set_lps(setup, 3);
    weft_add_link(setup, 0, 1, 5);
    weft_add_link(setup, 1, 2, 20);
    weft_add_link(setup, 1, 2, 10);
    weft_add_link(setup, 2, 1, 1);
    return probe;
}

static void init(weft_lp *lp, void *state)
{
    const struct probe *probe = lp->shared;
    weft_block *block = state;
    *block = weft_block_new(lp, 16);
    if (lp->id == 0)
        weft_send(lp, 1, 5, GO, block, sizeof *block);
    if (lp->id == 2 && probe->act == ORDER)
        weft_send(lp, 1, 5, 1, NULL, 0);
    if (lp->id > 0 && probe->act == INIT)
        weft_fail(lp, "no start");
}

static void misuse(weft_lp *lp, enum act act, weft_block own, weft_block foreign)
{
    static const char large[WEFT_MAX_PAYLOAD + 1];
    weft_fifo fifo = {0};
    uint64_t item = 1;
    if (act == STALE) {
        weft_block_free(lp, own);
        weft_block_new(lp, 16);
    }
    if (act == STALE || act == FOREIGN || act == OUTSIDE)
        ++*(uint64_t *)weft_block_write(lp, act == FOREIGN ? foreign : own, act == OUTSIDE ? 9 : 0,
                                        8);
    else if (act == POP)
        weft_fifo_pop(lp, &fifo, &item, sizeof item);
    else if (act == TARGET || act == UNLINKED)
        weft_send(lp, act == TARGET ? 3 : 0, 100, 0, NULL, 0);
    else if (act == NEGATIVE || act == OVERFLOW)
        weft_send(lp, 1, act == NEGATIVE ? -1 : WEFT_TIME_MAX, 0, NULL, 0);
    else if (act == NOT_A_NUMBER || act == HUGE)
        weft_send(lp, 1, weft_ticks(lp, act == HUGE ? 1e30 : NAN), 0, NULL, 0);
    else if (act == SHORT)
        weft_send(lp, 2, 9, 0, NULL, 0);
    else if (act == PAYLOAD)
        weft_send(lp, 1, 1, 0, large, sizeof large);
    else if (act == COUNTER)
        weft_count(lp, 0, 1);
}

static void use_timers(weft_lp *lp)
{
    weft_timer cancelled = weft_timer_start(lp, 1000, 1, NULL, 0);
    weft_timer moved = weft_timer_start(lp, 1, 2, NULL, 0);
    weft_timer_rearm(lp, &moved, 3, 3, "abc", 3);
    if (!weft_timer_cancel(lp, cancelled) || weft_timer_cancel(lp, cancelled) ||
        weft_timer_cancel(lp, 0))
        weft_fail(lp, "only a running timer can be cancelled");
}

static void use_fifo(weft_lp *lp)
{
    weft_fifo fifo = {0};
    uint32_t pushed = 0;
    uint32_t popped = 0;
    for (uint32_t item = 0; popped < 3000;) {
        if (!fifo.count || weft_chance(lp->rng, 0.6)) {
            weft_fifo_push(lp, &fifo, &pushed, sizeof pushed);
            pushed++;
            continue;
        }
        const uint32_t *newest = weft_fifo_peek(lp, &fifo, fifo.count - 1, sizeof item);
        weft_fifo_pop(lp, &fifo, &item, sizeof item);
        if (item != popped++ || *newest != pushed - 1)
            weft_fail(lp, "the FIFO lost its order");
    }
    weft_fifo_clear(lp, &fifo);
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct probe *probe = lp->shared;
    weft_print(lp, probe->output, "time %d depth %u from %u kind %u size %u\n", (int)lp->now,
               event->depth, event->sender, event->kind, event->size);
    if (probe->act == HOG)
        weft_block_new(lp, 1 << 20);
    for (int i = 0; i < (probe->act == FLOOD ? 2 : probe->act == HOG || probe->act == LOOP); i++)
        weft_send(lp, 1, probe->act != LOOP, 0, NULL, 0);
    if (event->kind != GO)
        return;
    misuse(lp, probe->act, *(weft_block *)state, *(const weft_block *)weft_payload(event));
    for (int64_t value = -99; probe->act == SAMPLES && value <= 9900; value++)
        weft_sample(lp, probe->samples, value);
    if (probe->act == TIMERS)
        use_timers(lp);
    if (probe->act == FIFO)
        use_fifo(lp);
    for (uint32_t kind = 3; probe->act == ORDER && kind > 1; kind--)
        weft_send(lp, 1, 0, kind, NULL, 0);
    if (probe->act == NOTHING)
        weft_send(lp, 2, 10, 0, NULL, 0);
}

static void finish(weft_lp *lp, void *state)
{
    (void)state;
    if (((const struct probe *)lp->shared)->act == FINISH)
        weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static const weft_model model = {
    .unit = "ticks",
    .ticks_per_unit = 1,
    .state_size = sizeof(weft_block),
    .setup = setup,
    .init = init,
    .event = event,
    .finish = finish,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "probe", .summary = "does one chosen thing",
               WEFT_OPTIONS(options)};
