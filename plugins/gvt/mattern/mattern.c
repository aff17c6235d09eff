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
#include <weft/toolkit/tree.h>

static const weft_option options[] = {
    {"batch", WEFT_INTEGER, "8192", "1", .help = "events on one worker that call for a round"},
    {"fanout", WEFT_INTEGER, "4", "1", "4096", .help = "children of each worker in the tree"},
};

struct settings {
    int64_t batch;
    uint32_t fanout;
};

enum type { REQUEST, POLL, ANSWER, NOTIFY, TYPES };

struct message {
    uint32_t type;
    uint64_t round;
    int64_t in_flight; /* of the old colour */
    weft_time least;
};

struct mattern {
    weft_worker *worker;
    const struct settings *settings;
    weft_wave wave;
    uint64_t round;        /* its lowest bit is the colour */
    int64_t in_flight[2];  /* sent less received, by colour */
    weft_time least_sent;  /* in this round's colour */
    struct message answer; /* of the open reduction, so far */
    bool polled;           /* its own answer is owed */
    uint64_t notified;     /* the last round whose value it has */
    uint64_t wanted;       /* the last round that it or a child has asked for */
    int64_t executed;
    /* At the root. */
    weft_time gvt;
    int64_t opened_at;
    int64_t round_ns;
    uint64_t reductions;
    uint64_t sent[TYPES];
};

static void *setup(weft_setup *setup)
{
    struct settings *settings = weft_setup_alloc(setup, 1, sizeof *settings);
    settings->batch = weft_get(setup, "batch")->integer;
    settings->fanout = (uint32_t)weft_get(setup, "fanout")->integer;
    return settings;
}

static void *create(weft_worker *worker, void *shared)
{
    const struct settings *settings = shared;
    struct mattern *self = weft_alloc(worker, sizeof *self);
    *self = (struct mattern){
        .worker = worker,
        .settings = settings,
        .wave = weft_wave_new(worker, weft_control, settings->fanout),
        .least_sent = WEFT_NEVER,
    };
    return self;
}

static uint32_t send(void *instance, weft_event *event)
{
    struct mattern *self = instance;
    event->tag = self->round & 1;
    self->in_flight[event->tag]++;
    self->least_sent = weft_time_min(self->least_sent, event->time);
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    ((struct mattern *)instance)->in_flight[event->tag]--;
}

static bool is_root(const struct mattern *self)
{
    return self->worker->id == 0;
}

static void pass_down(struct mattern *self, struct message message)
{
    self->sent[message.type] += weft_wave_down(&self->wave, &message, sizeof message);
}

static void pass_up(struct mattern *self, struct message message)
{
    self->sent[message.type]++;
    weft_wave_up(&self->wave, &message, sizeof message);
}

static void want_round(struct mattern *self, uint64_t round)
{
    if (round <= self->wanted)
        return;
    self->wanted = round;
    if (!is_root(self))
        pass_up(self, (struct message){.type = REQUEST, .round = round});
}

static void open_reduction(struct mattern *self, uint64_t round)
{
    if (round > self->round) {
        self->round = round;
        self->least_sent = WEFT_NEVER;
        self->executed = 0;
    }
    self->answer = (struct message){.type = ANSWER, .round = round, .least = WEFT_NEVER};
    self->polled = true;
    self->reductions++;
    pass_down(self, (struct message){.type = POLL, .round = round});
}

/* A value may be overtaken by the next round's. */
static void notify(struct mattern *self, struct message message)
{
    if (message.round <= self->notified)
        return;
    self->notified = message.round;
    weft_publish(self->worker, message.least);
    pass_down(self, message);
}

static void combine(struct mattern *self, int64_t in_flight, weft_time least)
{
    self->answer.in_flight += in_flight;
    self->answer.least = weft_time_min(self->answer.least, least);
    if (!weft_wave_answered(&self->wave))
        return;
    if (!is_root(self)) {
        pass_up(self, self->answer);
    } else if (self->answer.in_flight) {
        open_reduction(self, self->round);
    } else {
        self->round_ns += weft_clock(self->worker) - self->opened_at;
        self->gvt = weft_time_max(self->gvt, self->answer.least);
        notify(self, (struct message){.type = NOTIFY, .round = self->round, .least = self->gvt});
    }
}

static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    struct mattern *self = instance;
    const struct message *message = data;
    if (message->type == REQUEST)
        want_round(self, message->round);
    else if (message->type == POLL)
        open_reduction(self, message->round);
    else if (message->type == ANSWER)
        combine(self, message->in_flight, message->least);
    else
        notify(self, *message);
}

static void urgent(void *instance)
{
    struct mattern *self = instance;
    want_round(self, self->round + 1);
}

/* A worker answers after its batch, when its minimum is highest. */
static bool step(void *instance, uint32_t executed)
{
    struct mattern *self = instance;
    self->executed += executed;
    if (self->executed >= self->settings->batch)
        want_round(self, self->round + 1);
    if (is_root(self) && self->notified == self->round && self->wanted > self->round) {
        self->opened_at = weft_clock(self->worker);
        open_reduction(self, self->round + 1);
    }
    if (self->polled) {
        self->polled = false;
        combine(self, self->in_flight[~self->round & 1],
                weft_time_min(weft_local_minimum(self->worker), self->least_sent));
    }
    return self->polled;
}

static void report(void *instance)
{
    static const char *const names[TYPES] = {"messages_by_type.request", "messages_by_type.poll",
                                             "messages_by_type.answer", "messages_by_type.notify"};
    const struct mattern *self = instance;
    for (unsigned type = 0; type < TYPES; type++)
        weft_stat(self->worker, names[type], WEFT_MERGE_SUM, (double)self->sent[type]);
    if (!is_root(self))
        return;
    weft_stat(self->worker, "reductions", WEFT_MERGE_SUM, (double)self->reductions);
    weft_stat_ratio(self->worker, "round_seconds", (double)self->round_ns * 1e-9,
                    (double)self->notified);
}

static const weft_gvt mattern = {
    .setup = setup,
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
               WEFT_OPTIONS(options)};
