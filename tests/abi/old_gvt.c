/* A GVT that needs nothing but the headers. It holds back no event and has no colours: a token
 * goes round until two laps in a row see the same counts of events, with none in flight. That is
 * slow unless workers fall idle, as they do in a short run. */
#include <weft/gvt.h>

struct token {
    weft_time gvt;
    weft_time least;
    uint64_t sent;
    uint64_t received;
};

struct counter {
    weft_worker *worker;
    uint64_t sent;
    uint64_t received;
    bool has_token;
    struct token token;
    uint64_t received_before; /* on worker 0: by all, in the lap before */
    uint64_t laps;
};

static void *create(weft_worker *worker, void *shared)
{
    (void)shared;
    struct counter *self = weft_alloc(worker, sizeof *self);
    *self = (struct counter){.worker = worker, .has_token = worker->id == 0};
    return self;
}

static uint32_t send(void *instance, weft_event *event)
{
    (void)event;
    ((struct counter *)instance)->sent++;
    return WEFT_PASS;
}

static void receive(void *instance, const weft_event *event)
{
    (void)event;
    ((struct counter *)instance)->received++;
}

static void message(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct counter *self = instance;
    memcpy(&self->token, data, size);
    self->has_token = true;
}

static void start_lap(struct counter *self)
{
    struct token lap = self->token;
    bool quiet = lap.sent == self->received_before;
    self->received_before = lap.received;
    self->token = (struct token){.gvt = quiet ? weft_time_max(lap.gvt, lap.least) : lap.gvt,
                                 .least = WEFT_NEVER};
    self->laps++;
}

static bool step(void *instance, uint32_t executed)
{
    (void)executed;
    struct counter *self = instance;
    weft_worker *worker = self->worker;
    struct token *token = &self->token;
    if (!self->has_token)
        return false;
    if (worker->id == 0)
        start_lap(self);
    if (token->gvt > worker->floor)
        weft_publish(worker, token->gvt);
    token->least = weft_time_min(token->least, weft_local_minimum(worker));
    token->sent += self->sent;
    token->received += self->received;
    weft_control(worker, (worker->id + 1) % worker->count, token, sizeof *token);
    self->has_token = false;
    return false;
}

static void urgent(void *instance)
{
    (void)instance;
}

static void report(void *instance)
{
    const struct counter *self = instance;
    weft_stat(self->worker, "laps", WEFT_MERGE_SUM, (double)self->laps);
}

static const weft_gvt counter = {.create = create,
                                 .send = send,
                                 .receive = receive,
                                 .message = message,
                                 .step = step,
                                 .urgent = urgent,
                                 .report = report};

WEFT_PLUGIN = {WEFT_GVT(counter), .name = "old_gvt"};
