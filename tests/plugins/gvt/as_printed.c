/* A faulty GVT: Algorithm 1 of Mikida and Kale, "An Adaptive Non-Blocking GVT Algorithm",
 * as printed. It trusts sums of counters that were read at different moments.
 *
 * It publishes only bucket edges, so it needs timewarp.window = "off". */
#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

enum {
    BUCKETS = 1024, /* later events are not counted, so runs must end before */
    PER_REDUCTION = 16
};

static const weft_option options[] = {
    {"bucket_size", WEFT_TIME, "1", "1ticks", .help = "the virtual time that one bucket covers"},
};

struct as_printed {
    weft_time size;
    weft_rounds rounds; /* its first term is the listing's b, or 0 in the min reduction */
    int64_t sent_less_received[BUCKETS + PER_REDUCTION];
};

static int64_t buckets_passed(const struct as_printed *self, weft_time lvt)
{
    return weft_time_min(lvt / self->size, BUCKETS) - self->rounds.gvt / self->size;
}

/* MinDone and ReductionDone. */
static weft_time reduced(void *instance, weft_time least, const int64_t *sums)
{
    struct as_printed *self = instance;
    int64_t *b = &self->rounds.terms[0];
    int64_t new_buckets = buckets_passed(self, least);
    int64_t completed = 0;
    while (completed < weft_time_min(*b, new_buckets) && !sums[completed])
        completed++;
    *b = weft_time_min(new_buckets - completed, PER_REDUCTION);
    return self->rounds.gvt + completed * self->size;
}

static const weft_rounds_rules rules = {.sums = PER_REDUCTION, .reduced = reduced};

static void *setup(weft_setup *setup)
{
    weft_time *size = weft_setup_alloc(setup, 1, sizeof *size);
    *size = weft_get(setup, "bucket_size")->integer;
    return size;
}

static void *create(weft_worker *worker, void *size)
{
    struct as_printed *self = weft_alloc(worker, sizeof *self);
    *self =
        (struct as_printed){*(weft_time *)size, .rounds = weft_rounds_new(worker, 2, &rules, self)};
    return self;
}

static void count(struct as_printed *self, const weft_event *event, int64_t net)
{
    if (event->time / self->size < BUCKETS)
        self->sent_less_received[event->time / self->size] += net;
}

static uint32_t send(void *self, weft_event *event)
{
    count(self, event, 1);
    return WEFT_PASS;
}

static void receive(void *self, const weft_event *event)
{
    count(self, event, -1);
}

static void message(void *self, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    weft_rounds_take(&((struct as_printed *)self)->rounds, data);
}

static void urgent(void *self)
{
    (void)self;
}

/* AttemptGVT: a worker joins the min reduction once it has passed a bucket. */
static bool step(void *instance, uint32_t executed)
{
    (void)executed;
    struct as_printed *self = instance;
    weft_rounds *rounds = &self->rounds;
    weft_time lvt = weft_local_minimum(rounds->wave.worker);
    weft_rounds_want(rounds);
    if (weft_rounds_step(rounds) && (rounds->terms[0] > 0 || buckets_passed(self, lvt) > 0))
        weft_rounds_answer(rounds, lvt, &self->sent_less_received[rounds->gvt / self->size]);
    return false;
}

static const weft_gvt as_printed = {
    .setup = setup,
    .create = create,
    .send = send,
    .receive = receive,
    .message = message,
    .step = step,
    .urgent = urgent,
};

WEFT_PLUGIN = {WEFT_GVT(as_printed), .name = "as_printed",
               .summary = "the bucketed GVT with its listing's race", WEFT_OPTIONS(options)};
