/* Mattern's two-colour GVT, with reductions over a tree ("Efficient Algorithms for
 * Distributed Snapshots and Global Virtual Time Approximation", in the phased form of
 * Mikida and Kale, "An Adaptive Non-Blocking GVT Algorithm").
 *
 * A round flips the colour that workers put on what they send, so the old colour's
 * count of sends stands still. Reductions repeat until as many were received. Each
 * worker's answer is the least of its local minimum and all it sent in the new colour.
 *
 * Invariant: in the last reduction, every event of the old colour had arrived before
 * its receiver answered. So each event is covered by a local minimum, by a sender's
 * least new-colour time, or by an earlier event that is. */
#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

struct mattern {
    weft_worker *worker;
    int64_t batch;
    int64_t executed;     /* since the last round opened */
    int64_t in_flight[2]; /* sent less received, by colour */
    weft_time least_sent; /* in this round's colour */
    weft_rounds rounds;   /* the lowest bit of the round is the colour */
};

static void opened(void *instance)
{
    struct mattern *self = instance;
    self->least_sent = WEFT_NEVER;
    self->executed = 0;
}

static const weft_rounds_rules rules = {.sums = 1, .opened = opened};

static void *create(weft_worker *worker, void *shared)
{
    const weft_rounds_settings *settings = shared;
    struct mattern *self = weft_alloc(worker, sizeof *self);
    *self = (struct mattern){
        .worker = worker,
        .batch = settings->batch,
        .least_sent = WEFT_NEVER,
        .rounds = weft_rounds_new(worker, settings->fanout, &rules, self),
    };
    return self;
}

static uint32_t send(void *instance, weft_event *event)
{
    struct mattern *self = instance;
    event->tag = self->rounds.round & 1;
    self->in_flight[event->tag]++;
    self->least_sent = weft_time_min(self->least_sent, event->time);
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    ((struct mattern *)instance)->in_flight[event->tag]--;
}

static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    weft_rounds_take(&((struct mattern *)instance)->rounds, data);
}

static void urgent(void *instance)
{
    weft_rounds_want(&((struct mattern *)instance)->rounds);
}

/* A worker answers after its batch, when its minimum is highest. */
static bool step(void *instance, uint32_t executed)
{
    struct mattern *self = instance;
    weft_rounds *rounds = &self->rounds;
    self->executed += executed;
    if (self->executed >= self->batch)
        weft_rounds_want(rounds);
    if (weft_rounds_step(rounds))
        weft_rounds_answer(rounds,
                           weft_time_min(weft_local_minimum(self->worker), self->least_sent),
                           &self->in_flight[~rounds->round & 1]);
    return weft_rounds_busy(rounds);
}

static void report(void *instance)
{
    weft_rounds_report(&((const struct mattern *)instance)->rounds);
}

static const weft_gvt mattern = {
    .setup = weft_rounds_setup,
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(mattern), .name = "mattern",
               .summary = "two colours, and reductions until the old colour's events have arrived",
               WEFT_OPTIONS(weft_rounds_options)};
