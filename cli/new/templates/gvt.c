/* A GVT from a token that goes round the workers without stopping (Mattern, "Efficient
 * Algorithms for Distributed Snapshots and Global Virtual Time Approximation").
 *
 * The least of the workers' local minimums is not enough, because an event may be in flight
 * when the token passes. So events carry a colour, which each round flips, and the token goes
 * round until all events of the old colour have arrived.
 *
 * Invariant: after such a lap, each event is covered by a local minimum, by the earliest time
 * that a worker has sent in the new colour, or by an earlier event that is. */
#include <weft/gvt.h>

struct token {
    weft_time gvt; /* the last round's result */
    uint32_t colour;
    /* Over the workers that it has passed in this lap: */
    int64_t in_flight; /* of the old colour */
    weft_time earliest;
};

/* One for each worker. A plugin keeps no global variables. */
struct ring {
    weft_worker *worker;
    uint32_t colour;
    int64_t in_flight[2];    /* sent less received, by colour */
    weft_time earliest_sent; /* in the present colour */
    bool has_token;
    struct token token;
    uint64_t laps;
};

static void *create(weft_worker *worker, void *shared)
{
    (void)shared;
    struct ring *self = weft_alloc(worker, sizeof *self);
    *self = (struct ring){
        .worker = worker,
        .earliest_sent = WEFT_NEVER,
        .has_token = worker->id == 0,
        /* A resumed run does not start at time 0. */
        .token = {.gvt = worker->floor, .earliest = worker->floor},
    };
    return self;
}

/* These two hear of each event and anti-event that crosses workers. */
static uint32_t send(void *instance, weft_event *event)
{
    struct ring *self = instance;
    event->tag = (uint8_t)self->colour;
    self->in_flight[self->colour]++;
    self->earliest_sent = weft_time_min(self->earliest_sent, event->time);
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    struct ring *self = instance;
    self->in_flight[event->tag]--;
}

/* Control messages may overtake each other, but here there is only ever one. */
static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct ring *self = instance;
    memcpy(&self->token, data, size);
    self->has_token = true;
}

/* On worker 0. */
static void start_lap(struct ring *self)
{
    struct token *token = &self->token;
    if (token->in_flight == 0) {
        token->gvt = weft_time_max(token->gvt, token->earliest);
        token->colour = !token->colour;
    }
    token->in_flight = 0;
    token->earliest = WEFT_NEVER;
    self->laps++;
}

/* It runs after each batch of events, and never waits. */
static bool step(void *instance, uint32_t executed)
{
    (void)executed;
    struct ring *self = instance;
    weft_worker *worker = self->worker;
    struct token *token = &self->token;
    if (!self->has_token)
        return false;
    if (worker->id == 0)
        start_lap(self);
    if (self->colour != token->colour) {
        self->colour = token->colour;
        self->earliest_sent = WEFT_NEVER;
        weft_publish(worker, token->gvt);
    }
    token->in_flight += self->in_flight[!self->colour];
    token->earliest = weft_time_min(token->earliest, self->earliest_sent);
    token->earliest = weft_time_min(token->earliest, weft_local_minimum(worker));
    weft_control(worker, (worker->id + 1) % worker->count, token, sizeof *token);
    self->has_token = false;
    return false;
}

/* A plugin that rests between rounds must start one now. This one never rests. */
static void urgent(void *instance)
{
    (void)instance;
}

static void report(void *instance)
{
    struct ring *self = instance;
    weft_stat(self->worker, "laps", WEFT_MERGE_SUM, (double)self->laps);
}

static const weft_gvt ring = {
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(ring), .name = "@NAME@",
               .summary = "a token that goes round the workers, and counts events in flight"};
