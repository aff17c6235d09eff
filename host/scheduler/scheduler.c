/* Keeps an agenda of turns and each worker's mail, in virtual time. */
#include "host/scheduler/scheduler.h"

#include "base/clock.h"
#include "host/scheduler/heap.h"
#include "host/value/value.h"
#include "kernel/worker/pacing.h"

#include <inttypes.h>

/* In virtual nanoseconds. */
enum { TURN_COST = 200, EVENT_COST = 50, FIRST_NAP = 4 * MICROSECOND };
enum { TURNS_PER_STALL = 64 };

/* One worker. */
struct lane {
    int64_t due; /* its next turn; its other items in the agenda are stale */
    int64_t busy_until;
    int64_t nap;
    int64_t slowness;
    struct heap mail;      /* batches on their way to it, by arrival */
    int64_t *last_arrival; /* by sender */
};

struct scheduler {
    struct driver table;
    struct engine *engine;
    struct monitor *monitor;
    struct pool *pool;
    struct schedule_plan plan; /* with all that the seed chose filled in */
    weft_rng rng;
    bool running;
    int64_t now;
    uint64_t turns;
    struct lane *lanes;
    struct heap agenda;
    /* The events in transit are those that have left and have not arrived. */
    struct heap left;
    struct heap arrived;
    weft_time verified; /* the true GVT is at least this */
    int64_t net_events;
    int64_t most_net_events;
    int64_t progress_at;
};

static struct scheduler *self_of(struct driver *driver)
{
    return (struct scheduler *)driver;
}

static int64_t draw(struct scheduler *self, int64_t most)
{
    return (int64_t)weft_below(&self->rng, (uint64_t)most + 1);
}

/* ---- Turns and mail ---- */

static void call_at(struct scheduler *self, struct lane *lane, int64_t when)
{
    when = weft_time_max(when, lane->busy_until);
    if (when >= lane->due)
        return;
    lane->due = when;
    heap_push(&self->agenda, self->pool, when, lane);
}

static void deliver(struct scheduler *self, uint32_t worker, int64_t until)
{
    struct heap *mail = &self->lanes[worker].mail;
    while (mail->items.used && heap_least(mail) <= until)
        inbox_push(inbox_of(&self->engine->workers->segment.inboxes, worker), heap_pop(mail).value);
}

static void post(struct driver *driver, struct batch *batch)
{
    struct scheduler *self = self_of(driver);
    if (!self->running) {
        inbox_push(inbox_of(&self->engine->workers->segment.inboxes, batch->to), batch);
        return;
    }
    struct lane *lane = &self->lanes[batch->to];
    int64_t most = batch->unordered ? self->plan.control_delay : self->plan.delay;
    /* Most are quick, and a few take far longer. */
    int64_t arrival = self->now + draw(self, most >> draw(self, 5));
    if (!batch->unordered) {
        int64_t *last = &lane->last_arrival[batch->from];
        arrival = *last = weft_time_max(arrival, *last);
    }
    heap_push(&lane->mail, self->pool, arrival, batch);
    call_at(self, lane, arrival);
}

static void wake(struct driver *driver, uint32_t worker)
{
    struct scheduler *self = self_of(driver);
    if (self->running)
        call_at(self, &self->lanes[worker], self->now);
}

static void hurry(struct driver *driver, uint32_t worker)
{
    deliver(self_of(driver), worker, INT64_MAX);
}

static int64_t virtual_clock(struct driver *driver)
{
    return self_of(driver)->now;
}

static uint32_t step_size(struct driver *driver)
{
    struct scheduler *self = self_of(driver);
    return 1 + (uint32_t)draw(self, self->plan.batch - 1);
}

static void begin_segment(struct scheduler *self)
{
    self->running = true;
    self->verified = 0; /* an early rest takes the true GVT back */
    self->progress_at = self->now;
    self->agenda.items.used = 0;
    for (uint32_t i = 0; i < self->engine->workers->count; i++) {
        self->lanes[i].due = INT64_MAX;
        call_at(self, &self->lanes[i], self->now + draw(self, self->plan.stall));
    }
}

static uint32_t next_worker(struct scheduler *self)
{
    for (;;) {
        struct heap_item item = heap_pop(&self->agenda);
        struct lane *lane = item.value;
        if (item.key == lane->due) {
            self->now = item.key;
            return (uint32_t)(lane - self->lanes);
        }
    }
}

void scheduler_deliver_all(struct driver *driver)
{
    struct scheduler *self = self_of(driver);
    self->running = false;
    for (uint32_t i = 0; self->engine->workers && i < self->engine->workers->count; i++)
        hurry(driver, i);
}

/* ---- What is true ---- */

static void transit(struct driver *driver, weft_time time, bool leaves)
{
    struct scheduler *self = self_of(driver);
    heap_push(leaves ? &self->left : &self->arrived, self->pool, time, NULL);
    while (self->arrived.items.used && heap_least(&self->left) == heap_least(&self->arrived)) {
        heap_pop(&self->left);
        heap_pop(&self->arrived);
    }
}

static weft_time true_gvt(const struct scheduler *self)
{
    return weft_time_min(heap_least(&self->left), least_local_time(self->engine->workers));
}

/* Aborts if the worker has published more than is true. */
static void check_gvt(struct driver *driver, struct worker *worker)
{
    struct scheduler *self = self_of(driver);
    if (!self->running || worker->pacing.published <= self->verified)
        return;
    show_progress(worker);
    self->verified = true_gvt(self);
    if (worker->pacing.published > self->verified)
        abort_run(self->engine->abort,
                  "%s published a GVT of %" PRId64 " ticks on worker %u, above the true one, "
                  "%" PRId64 ", which is the time of an event that is %s",
                  gvt_publisher(self->engine->spec), worker->pacing.published, worker_id(worker),
                  self->verified,
                  self->verified == heap_least(&self->left) ? "in transit" : "pending");
}

/* Progress is a GVT that rises, or a new high in events run and not undone. The wait
 * allows for many rounds that pass through every worker in turn. */
static void check_progress(struct scheduler *self, struct worker *worker, bool committed)
{
    if (committed || self->net_events > self->most_net_events)
        self->progress_at = self->now;
    self->most_net_events = weft_time_max(self->most_net_events, self->net_events);
    const struct schedule_plan *plan = &self->plan;
    int64_t hop = plan->delay + plan->control_delay + plan->stall +
                  plan->skew * (TURN_COST + plan->batch * EVENT_COST);
    int64_t patience = 100 * MILLISECOND + (500 + 20 * (int64_t)self->engine->workers->count) * hop;
    if (self->now - self->progress_at > patience)
        abort_run(self->engine->abort,
                  "progress stopped: for %.3g s of virtual time no new event ran and %s published "
                  "nothing higher; worker %u has a GVT of %" PRId64
                  " ticks, and the true one is %" PRId64,
                  (double)patience / SECOND, gvt_publisher(self->engine->spec), worker_id(worker),
                  worker->pacing.published, true_gvt(self));
}

static int64_t net_events(const struct worker *worker)
{
    return (int64_t)(worker->executor.counts.processed - worker->executor.counts.rolled_back);
}

static void give_turn(struct scheduler *self, struct worker *worker)
{
    struct lane *lane = &self->lanes[worker_id(worker)];
    weft_time committed = worker->committed;
    self->net_events -= net_events(worker);
    deliver(self, worker_id(worker), self->now);
    struct turn turn = take_turn(worker);
    if (worker == self->engine->workers->items)
        turn.moved |= engine_poll(self->engine);
    self->net_events += net_events(worker);
    check_gvt(&self->table, worker);
    check_progress(self, worker, worker->committed > committed);
    if (self->turns++ % self->engine->workers->count == 0)
        monitor_accuracy(self->monitor, true_gvt(self), self->now);

    lane->busy_until = self->now + lane->slowness * (TURN_COST + turn.executed * EVENT_COST);
    if (draw(self, TURNS_PER_STALL - 1) == 0)
        lane->busy_until += draw(self, self->plan.stall);
    lane->nap = turn.moved ? 0 : weft_time_min(2 * lane->nap + FIRST_NAP, MILLISECOND);
    lane->due = INT64_MAX;
    call_at(self, lane, weft_time_min(self->now + lane->nap, heap_least(&lane->mail)));
}

static void take_turns(struct driver *driver, struct thread *thread)
{
    struct scheduler *self = self_of(driver);
    struct worker_set *workers = self->engine->workers;
    for (uint32_t i = 0; i < workers->count; i++)
        pacing_begin(thread_serve(thread, &workers->items[i]));
    begin_segment(self);
    while (!segment_is_stopped(&workers->segment))
        give_turn(self, thread_serve(thread, &workers->items[next_worker(self)]));
    scheduler_deliver_all(driver);
}

/* ---- Start and end ---- */

/* Every order of magnitude between the two is as likely. The draw is made even if the
 * user chose, so that the other choices stay the same. */
static void choose(struct scheduler *self, int64_t *setting, int64_t least, int doublings)
{
    int64_t drawn = least << draw(self, doublings);
    if (*setting < 0)
        *setting = drawn;
}

struct driver *scheduler_new(struct context *context, struct engine *engine, uint32_t workers,
                             struct monitor *monitor)
{
    struct scheduler *self = pool_zeroed(&context->pool, 1, sizeof *self);
    *self = (struct scheduler){
        .table = {.take_turns = take_turns,
                  .clock = virtual_clock,
                  .post = post,
                  .wake = wake,
                  .step_size = step_size,
                  .hurry = hurry,
                  .transit = transit,
                  .published = check_gvt,
                  .reorders_control = true},
        .monitor = monitor,
        .pool = &context->pool,
        .engine = engine,
        .plan = context->plan->schedule,
        .rng = weft_rng_seeded(context->plan->schedule.seed, 0),
        .now = 1,
        .lanes = pool_zeroed(&context->pool, workers, sizeof(struct lane)),
    };
    choose(self, &self->plan.delay, 100, 10);
    choose(self, &self->plan.control_delay, 100, 10);
    choose(self, &self->plan.stall, 100, 11);
    choose(self, &self->plan.batch, 1, 8);
    choose(self, &self->plan.skew, 1, 3);
    for (uint32_t i = 0; i < workers; i++) {
        self->lanes[i].slowness = 1 + draw(self, self->plan.skew - 1);
        self->lanes[i].last_arrival = pool_zeroed(&context->pool, workers, sizeof(int64_t));
    }
    return &self->table;
}

void scheduler_describe(const struct driver *driver, weft_value *result)
{
    const struct scheduler *self = (const struct scheduler *)driver;
    const struct schedule_plan *plan = &self->plan;
    value_real(result, "delay", (double)plan->delay / SECOND);
    value_real(result, "control_delay", (double)plan->control_delay / SECOND);
    value_real(result, "stall", (double)plan->stall / SECOND);
    value_integer(result, "batch", plan->batch);
    value_integer(result, "skew", plan->skew);
    value_integer(result, "turns", (int64_t)self->turns);
    value_real(result, "virtual_seconds", (double)self->now / SECOND);
}
