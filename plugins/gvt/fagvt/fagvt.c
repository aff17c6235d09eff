/* The fast asynchronous GVT for shared memory, as section 2.2 of Peng, Qin and Yin, "A
 * Scalable GVT Estimation Algorithm for PDES", describes it: shared variables under a
 * critical section, a round for each interval of wall-clock time, and no messages. The
 * details follow the scheme of Fujimoto and Hybinette.
 *
 * A worker that sees an open round takes in its inbox, and reports the smaller of its
 * local minimum and what it sent since the round opened. The last one sets the GVT.
 *
 * Invariant: a worker forgets a send only when it has flushed it and after that found
 * no new round. The receiver, which looks at its inbox after it has found the round,
 * then sees that event. What is sent after a report follows from an event that some
 * report covers. */
#include <stdatomic.h>
#include <weft/gvt.h>

static const weft_option options[] = {
    {"interval", WEFT_DURATION, "1ms", "1ns",
     .help = "wall-clock time from the end of one round to the start of the next"},
};

struct board {
    int64_t interval;
    /* Changed only in the critical section, and read anywhere. `opened` is sequentially
     * consistent, as are weft_flush and weft_poll: the invariant needs one order of the
     * three. `finished` releases `gvt` and `due_at`, which are therefore relaxed. */
    _Atomic uint64_t opened;
    _Atomic uint64_t finished;
    _Atomic weft_time gvt;
    _Atomic int64_t due_at;
    /* The critical section, and what only it touches. */
    _Alignas(64) atomic_bool taken;
    uint32_t missing; /* reports */
    weft_time least;
    int64_t opened_at;
};

struct fagvt {
    weft_worker *worker;
    struct board *board;
    weft_time least_sent;
    uint64_t reported;  /* the last round in which it did */
    uint64_t published; /* likewise */
    uint64_t wanted;
    uint64_t rounds_finished; /* by this worker */
    int64_t round_ns;
    uint64_t contended;
};

static void *setup(weft_setup *setup)
{
    struct board *board = weft_setup_alloc(setup, 1, sizeof *board);
    board->interval = weft_get(setup, "interval")->integer;
    return board;
}

static void *create(weft_worker *worker, void *shared)
{
    struct fagvt *self = weft_alloc(worker, sizeof *self);
    *self = (struct fagvt){.worker = worker, .board = shared, .least_sent = WEFT_NEVER};
    return self;
}

static uint32_t send(void *instance, weft_event *event)
{
    struct fagvt *self = instance;
    self->least_sent = weft_time_min(self->least_sent, event->time);
    return WEFT_PASS;
}

static void urgent(void *instance)
{
    struct fagvt *self = instance;
    self->wanted = atomic_load(&self->board->opened) + 1;
}

/* A callback may not block, so a worker that is shut out tries again in its next step.
 * Acquire and release order the sections. The relaxed look first keeps those who wait from
 * writing the line that the holder works in. */
static bool enter(struct fagvt *self)
{
    atomic_bool *taken = &self->board->taken;
    bool shut_out = atomic_load_explicit(taken, memory_order_relaxed) ||
                    atomic_exchange_explicit(taken, true, memory_order_acquire);
    self->contended += shut_out;
    return !shut_out;
}

static void leave(struct fagvt *self)
{
    atomic_store_explicit(&self->board->taken, false, memory_order_release);
}

static void wake_others(const struct fagvt *self)
{
    for (uint32_t other = 0; other < self->worker->count; other++)
        if (other != self->worker->id)
            weft_wake(self->worker, other);
}

static void open_if_due(struct fagvt *self)
{
    struct board *board = self->board;
    uint64_t last = atomic_load_explicit(&board->finished, memory_order_acquire);
    if (atomic_load(&board->opened) != last)
        return;
    int64_t now = weft_clock(self->worker);
    bool due =
        self->wanted > last || now >= atomic_load_explicit(&board->due_at, memory_order_relaxed);
    if (!due || !enter(self))
        return;
    bool opens = atomic_load(&board->opened) == last;
    if (opens) {
        board->missing = self->worker->count;
        board->least = WEFT_NEVER;
        board->opened_at = now;
        atomic_store(&board->opened, last + 1);
    }
    leave(self);
    if (opens)
        wake_others(self);
}

static void finish_round(struct fagvt *self)
{
    struct board *board = self->board;
    int64_t now = weft_clock(self->worker);
    self->rounds_finished++;
    self->round_ns += now - board->opened_at;
    weft_time last = atomic_load_explicit(&board->gvt, memory_order_relaxed);
    atomic_store_explicit(&board->gvt, weft_time_max(last, board->least), memory_order_relaxed);
    atomic_store_explicit(&board->due_at, weft_time_add(now, board->interval),
                          memory_order_relaxed);
    atomic_store_explicit(&board->finished, self->reported, memory_order_release);
}

/* False if it was shut out. */
static bool report_minimum(struct fagvt *self)
{
    struct board *board = self->board;
    weft_poll(self->worker);
    weft_time least = weft_time_min(weft_local_minimum(self->worker), self->least_sent);
    if (!enter(self))
        return false;
    self->reported++;
    board->least = weft_time_min(board->least, least);
    bool is_last = --board->missing == 0;
    if (is_last)
        finish_round(self);
    leave(self);
    if (is_last)
        wake_others(self);
    return true;
}

static void publish_if_new(struct fagvt *self)
{
    uint64_t finished = atomic_load_explicit(&self->board->finished, memory_order_acquire);
    if (finished == self->published)
        return;
    self->published = finished;
    weft_publish(self->worker, atomic_load_explicit(&self->board->gvt, memory_order_relaxed));
}

static bool step(void *instance, uint32_t executed)
{
    (void)executed;
    struct fagvt *self = instance;
    weft_flush(self->worker);
    open_if_due(self);
    publish_if_new(self);
    bool owes = atomic_load(&self->board->opened) > self->reported;
    if (owes && !report_minimum(self))
        return true;
    self->least_sent = WEFT_NEVER;
    publish_if_new(self);
    /* The poll may have brought work. */
    return owes || (self->wanted > self->reported && self->published == self->reported);
}

static void report(void *instance)
{
    const struct fagvt *self = instance;
    weft_stat_ratio(self->worker, "round_seconds", (double)self->round_ns * 1e-9,
                    (double)self->rounds_finished);
    weft_stat(self->worker, "contended", WEFT_MERGE_SUM, (double)self->contended);
}

static const weft_gvt fagvt = {
    .setup = setup,
    .create = create,
    .send = send,
    .step = step,
    .urgent = urgent,
    .report = report,
};

WEFT_PLUGIN = {WEFT_GVT(fagvt), .name = "fagvt",
               .summary = "shared variables under a critical section, on a wall-clock interval",
               WEFT_OPTIONS(options), .needs = WEFT_NEEDS_SHARED_MEMORY};
