/* A model that needs nothing but the headers. It uses every service of an LP. */
#include <weft/model.h>

enum { LPS = 6, LINK = 10 };
enum kind { HOP, ALARM };

static const weft_option options[] = {
    {"step", WEFT_INTEGER, "3", "1", "9", .help = "what each hop adds"},
    {"log", WEFT_OUTPUT, .help = "a line for each hop"},
};

struct shared {
    int64_t step;
    weft_counter alarms;
    weft_histogram sums;
    weft_stream log;
};

struct state {
    weft_block sum;
    weft_timer alarm;
};

static const void *setup(weft_setup *setup)
{
    struct shared *shared = weft_setup_alloc(setup, 1, sizeof *shared);
    shared->step = weft_get(setup, "step")->integer;
    shared->alarms = weft_add_counter(setup, "alarms");
    shared->sums = weft_add_histogram(setup, "sums", 1);
    shared->log = weft_add_stream(setup, "log");
    weft_set_lps(setup, LPS);
    for (weft_id lp = 0; lp < LPS; lp++)
        weft_add_link(setup, lp, (lp + 1) % LPS, LINK);
    return shared;
}

static void hop(weft_lp *lp, int64_t carried)
{
    weft_time delay = LINK + (weft_time)weft_below(lp->rng, 50);
    weft_send(lp, (lp->id + 1) % lp->lps, delay, HOP, &carried, sizeof carried);
}

static void init(weft_lp *lp, void *opaque)
{
    struct state *state = opaque;
    state->sum = weft_block_new(lp, 1);
    weft_block_resize(lp, state->sum, sizeof(int64_t));
    hop(lp, 0);
}

static void event(weft_lp *lp, void *opaque, const weft_event *event)
{
    const struct shared *shared = lp->shared;
    struct state *state = opaque;
    if (event->kind == ALARM) {
        weft_count(lp, shared->alarms, 1);
        return;
    }
    int64_t carried = *(const int64_t *)weft_payload(event);
    *(int64_t *)weft_block_write(lp, state->sum, 0, sizeof carried) += carried;
    weft_timer_rearm(lp, &state->alarm, 40, ALARM, NULL, 0);
    weft_print(lp, shared->log, "%u", lp->id);
    weft_write(lp, shared->log, "\n", 1);
    hop(lp, carried + shared->step);
}

static void finish(weft_lp *lp, void *opaque)
{
    const struct shared *shared = lp->shared;
    const struct state *state = opaque;
    const int64_t *sum = weft_block_read(lp, state->sum, 0, weft_block_size(lp, state->sum));
    weft_sample(lp, shared->sums, *sum);
    weft_block_free(lp, state->sum);
    if (lp->now < 0)
        weft_fail(lp, "the run ended before it began");
}

static void summarize(weft_summary *summary, const void *opaque)
{
    const struct shared *shared = opaque;
    weft_put_integer(summary, "twice", 2 * weft_total(summary, shared->alarms));
    weft_put_real(summary, "largest", weft_measure(summary, shared->sums, WEFT_MAX));
}

static const weft_model model = {
    .unit = "s",
    .ticks_per_unit = 10,
    .state_size = sizeof(struct state),
    .setup = setup,
    .init = init,
    .event = event,
    .finish = finish,
    .summarize = summarize,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "old_model", WEFT_OPTIONS(options)};
