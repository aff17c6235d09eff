/* PHOLD, the standard benchmark: each event sends one more, to its own LP or a random
 * one. The imbalances are those of Mikida and Kale, "An Adaptive Non-Blocking GVT
 * Algorithm". */
#include <time.h>
#include <weft/model.h>

enum { TICKS_PER_SECOND = 1000000000, DEFAULT_WORK_NS = 100 };
enum imbalance { BASE, WORK, EVENT, COMBO }; /* in the order of the option's words */

static const weft_option options[] = {
    {"lps", WEFT_INTEGER, "4000", "1", "2147483647", .help = "how many LPs there are"},
    {"events_per_lp", WEFT_INTEGER, "16", "0", "1000000000", .help = "events that each LP starts"},
    {"remote", WEFT_REAL, "0.25", "0", "1", .help = "the chance of sending to a random LP"},
    {"lookahead", WEFT_TIME, "0.1", .help = "the least delay"},
    {"mean", WEFT_TIME, "1", "1ticks", .help = "the mean delay, lookahead included"},
    {"work", WEFT_DURATION, .max = "1s",
     .help = "busy time per event; by default 0, or 100ns with imbalance work or combo"},
    {"imbalance", WEFT_CHOICE, "base", .words = "base|work|event|combo",
     .help = "work: a tenth of the LPs works ten times as long; event: another tenth has `remote` "
             "halved; combo: both"},
};

/* What setup works out. All LPs share it, and none may change it. */
struct phold {
    int64_t events_per_lp;
    double remote;
    weft_time lookahead;
    double spread; /* the mean of the exponential part, in ticks */
    int64_t work_ns;
    weft_id heavy_end;   /* LPs below this work longer */
    weft_id quiet_begin; /* LPs from this on send less */
};

static const void *setup(weft_setup *setup)
{
    weft_id lps = (weft_id)weft_get(setup, "lps")->integer;
    weft_time lookahead = weft_get(setup, "lookahead")->integer;
    weft_time mean = weft_get(setup, "mean")->integer;
    if (mean < lookahead)
        return weft_refuse(setup, "mean includes lookahead, so it cannot be less than lookahead");

    int imbalance = weft_get(setup, "imbalance")->word;
    bool heavy = imbalance == WORK || imbalance == COMBO;
    bool quiet = imbalance == EVENT || imbalance == COMBO;
    const weft_setting *work = weft_get(setup, "work");
    weft_id tenth = (lps + 9) / 10;

    struct phold *phold = weft_setup_alloc(setup, 1, sizeof *phold);
    *phold = (struct phold){
        .events_per_lp = weft_get(setup, "events_per_lp")->integer,
        .remote = weft_get(setup, "remote")->real,
        .lookahead = lookahead,
        .spread = (double)(mean - lookahead),
        .work_ns = work->present ? work->integer : heavy * DEFAULT_WORK_NS,
        .heavy_end = heavy ? tenth : 0,
        .quiet_begin = quiet ? lps - tenth : lps,
    };
    static const char *const changeable[] = {"remote", "mean", "lookahead", "work", "imbalance"};
    for (size_t i = 0; i < sizeof changeable / sizeof *changeable; i++)
        weft_allow_change(setup, changeable[i]);
    weft_set_lps(setup, lps);
    /* This promise is what lets conservative protocols run the model. */
    weft_link_all(setup, phold->remote > 0 ? lookahead : WEFT_NEVER);
    return phold;
}

/* Each LP has its own random stream, which the kernel rolls back with it. */
static inline void send_on(weft_lp *lp, weft_id target)
{
    const struct phold *phold = lp->shared;
    weft_time delay = phold->lookahead + weft_ticks(lp, weft_exponential(lp->rng, phold->spread));
    weft_send(lp, target, delay, 0, NULL, 0);
}

static void init(weft_lp *lp, void *state)
{
    (void)state;
    const struct phold *phold = lp->shared;
    for (int64_t i = 0; i < phold->events_per_lp; i++)
        send_on(lp, lp->id);
}

static int64_t wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* The wall clock only burns time here. It must never steer what a model does. */
static void burn(int64_t nanoseconds)
{
    for (int64_t until = wall_clock() + nanoseconds; wall_clock() < until;)
        continue;
}

static void event(weft_lp *lp, void *state, const weft_event *event)
{
    (void)state, (void)event;
    const struct phold *phold = lp->shared;
    if (phold->work_ns)
        burn(lp->id < phold->heavy_end ? 10 * phold->work_ns : phold->work_ns);
    /* Drawing a target every time is cheaper than a branch that cannot be predicted. */
    weft_id anywhere = (weft_id)weft_below(lp->rng, lp->lps);
    double remote = lp->id < phold->quiet_begin ? phold->remote : phold->remote / 2;
    weft_id leaves = weft_chance(lp->rng, remote);
    send_on(lp, lp->id + leaves * (anywhere - lp->id));
}

static const weft_model model = {
    .unit = "s",
    .ticks_per_unit = TICKS_PER_SECOND,
    .ticks_per_second = TICKS_PER_SECOND,
    .state_version = 1,
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "phold",
               .summary = "the standard benchmark: events that hop between random LPs",
               WEFT_OPTIONS(options)};
