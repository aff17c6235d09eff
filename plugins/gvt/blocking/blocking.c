/* The blocking GVT, as in ROSS (section 2.2.1 of Mikida and Kale, "An Adaptive
 * Non-Blocking GVT Algorithm"): every worker stops, and reductions repeat until as many
 * events were received as were sent. The least pending event is then the exact GVT.
 *
 * Invariant: from its first answer until it has the value, a worker sends nothing. So
 * equal totals mean that each event had arrived before its receiver answered. */
#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

enum {
    /* Those who have stopped wait for the others' batches to end, so batches are short. */
    LONGEST_BATCH = 256,
    /* A stalled worker asks for rounds back to back, and the one that it waits for must
     * get on between them. So a busy worker has this many turns before it stops again. */
    TURNS_BETWEEN_ROUNDS = 16
};

struct blocking {
    weft_worker *worker;
    int64_t batch;
    int64_t left;      /* events until it calls for a round */
    int64_t in_flight; /* sent less received */
    uint64_t turns;    /* since the last round */
    bool may_stop;
    bool urged;
    bool stopped;
    int64_t stopped_at;
    int64_t stopped_ns;
    weft_rounds rounds;
};

static void allow_batch(const struct blocking *self)
{
    bool ends_soon = self->left > 0 && self->left < LONGEST_BATCH;
    weft_cap(self->worker, ends_soon ? (uint32_t)self->left : LONGEST_BATCH);
}

static void stop(struct blocking *self)
{
    if (self->stopped)
        return;
    self->stopped = true;
    self->stopped_at = weft_clock(self->worker);
    weft_cap(self->worker, 0);
}

static void opened(void *instance)
{
    struct blocking *self = instance;
    self->urged = false;
    if (self->may_stop)
        stop(self);
}

static void published(void *instance)
{
    struct blocking *self = instance;
    self->stopped = self->may_stop = false;
    self->turns = 0;
    self->stopped_ns += weft_clock(self->worker) - self->stopped_at;
    self->left = self->batch;
    allow_batch(self);
}

static const weft_rounds_rules rules = {.sums = 1, .opened = opened, .published = published};

static void *create(weft_worker *worker, void *shared)
{
    const weft_rounds_settings *settings = shared;
    struct blocking *self = weft_alloc(worker, sizeof *self);
    *self = (struct blocking){
        .worker = worker,
        .batch = settings->batch,
        .left = settings->batch,
        .rounds = weft_rounds_new(worker, settings->fanout, &rules, self),
    };
    allow_batch(self);
    return self;
}

static uint32_t send(void *instance, weft_event *event)
{
    (void)event;
    ((struct blocking *)instance)->in_flight++;
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    (void)event;
    ((struct blocking *)instance)->in_flight--;
}

static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    weft_rounds_take(&((struct blocking *)instance)->rounds, data);
}

static void urgent(void *instance)
{
    ((struct blocking *)instance)->urged = true;
}

static void count_batch(struct blocking *self, uint32_t executed)
{
    self->left -= executed;
    self->may_stop = ++self->turns >= TURNS_BETWEEN_ROUNDS || !executed || self->left <= 0;
    if (self->left <= 0 || (self->urged && self->may_stop))
        weft_rounds_want(&self->rounds);
    allow_batch(self);
}

static bool step(void *instance, uint32_t executed)
{
    struct blocking *self = instance;
    if (!self->stopped)
        count_batch(self, executed);
    if (weft_rounds_step(&self->rounds) && self->may_stop) {
        stop(self);
        weft_rounds_answer(&self->rounds, weft_local_minimum(self->worker), &self->in_flight);
    }
    return weft_rounds_busy(&self->rounds) || (self->urged && !self->may_stop);
}

static void report(void *instance)
{
    const struct blocking *self = instance;
    weft_rounds_report(&self->rounds);
    weft_stat_ratio(self->worker, "stopped_seconds", (double)self->stopped_ns * 1e-9, 1);
}

static const weft_gvt blocking = {
    .setup = weft_rounds_setup,
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(blocking), .name = "blocking",
               .summary = "exact: stops every worker until no event is in flight",
               WEFT_OPTIONS(weft_rounds_options)};
