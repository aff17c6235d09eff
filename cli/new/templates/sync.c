/* A conservative protocol of windows. In each round every worker tells all others the earliest
 * time that it knows of. The least of these is the floor, and events less than one lookahead
 * past it are safe to run.
 *
 * Invariant: a marker follows the events that its worker sent before it. So when a round's
 * markers are in, nothing sent before that round is on its way here, and whatever is sent
 * afterwards arrives at least one lookahead past the floor. */
#include <weft/sync.h>
#include <weft/toolkit/calendar.h>

struct marker {
    uint64_t round;
    weft_time earliest;
};

struct tally {
    uint32_t markers;
    weft_time earliest;
};

/* One for each worker. A plugin keeps no global variables. */
struct windows {
    weft_worker *worker;
    weft_calendar *calendar; /* the pending events */
    weft_time lookahead;
    weft_time edge; /* events before it are safe */
    weft_time earliest_sent;
    uint64_t round;
    bool waiting;
    struct tally tallies[2]; /* by the round's parity: others may be one round ahead */
};

/* The least delay of any link between two workers. */
static void *setup(weft_setup *setup)
{
    const weft_graph *graph = setup->graph;
    weft_time *lookahead = weft_setup_alloc(setup, 1, sizeof *lookahead);
    *lookahead = setup->workers > 1 && graph->all_to_all > 0 ? graph->all_to_all : WEFT_NEVER;
    for (uint64_t i = 0; i < graph->link_count; i++) {
        const weft_link *link = weft_graph_link(graph, i);
        if (graph->owner[link->from] != graph->owner[link->to])
            *lookahead = weft_time_min(*lookahead, link->delay);
    }
    return lookahead;
}

static void *create(weft_worker *worker, void *shared)
{
    struct windows *self = weft_alloc(worker, sizeof *self);
    *self = (struct windows){
        .worker = worker,
        .calendar = weft_calendar_new(worker),
        .lookahead = *(const weft_time *)shared,
        .earliest_sent = WEFT_NEVER,
        .tallies = {{0, WEFT_NEVER}, {0, WEFT_NEVER}},
    };
    return self;
}

static void receive(void *instance, const weft_event *event)
{
    struct windows *self = instance;
    weft_calendar_push(self->calendar, event);
}

static weft_time minimum(void *instance)
{
    struct windows *self = instance;
    return weft_calendar_minimum(self->calendar);
}

static void marker(void *instance, uint32_t from, const void *data, size_t size)
{
    (void)from, (void)size;
    struct windows *self = instance;
    const struct marker *marker = data;
    struct tally *tally = &self->tallies[marker->round % 2];
    tally->markers++;
    tally->earliest = weft_time_min(tally->earliest, marker->earliest);
}

static void run_earliest(struct windows *self)
{
    weft_worker *worker = self->worker;
    const weft_event *event = weft_calendar_peek(self->calendar);
    weft_calendar_pop(self->calendar, event);
    weft_sends sends = weft_execute(worker, event);
    for (event = sends.begin; event != sends.end; event = weft_event_next(event)) {
        if (weft_owns(worker, event->target)) {
            receive(self, event);
        } else {
            self->earliest_sent = weft_time_min(self->earliest_sent, event->time);
            weft_transmit(worker, event);
        }
    }
}

static void close_window(struct windows *self)
{
    struct marker marker = {self->round, weft_time_min(minimum(self), self->earliest_sent)};
    for (uint32_t to = 0; to < self->worker->count; to++)
        weft_mark(self->worker, to, &marker, sizeof marker);
    self->earliest_sent = WEFT_NEVER;
    self->waiting = true;
}

static void open_window(struct windows *self, struct tally *tally)
{
    weft_publish(self->worker, tally->earliest);
    self->edge = weft_time_add(tally->earliest, self->lookahead);
    *tally = (struct tally){0, WEFT_NEVER};
    self->round++;
    self->waiting = false;
}

/* It never waits: when it cannot go on, it returns, and the kernel calls it again. */
static bool step(void *instance, uint32_t budget)
{
    struct windows *self = instance;
    struct tally *tally = &self->tallies[self->round % 2];
    if (self->waiting && tally->markers == self->worker->count)
        open_window(self, tally);
    if (self->waiting || budget == 0)
        return false;
    weft_time limit = weft_time_min(self->edge, self->worker->horizon);
    for (; budget > 0 && !self->worker->enough && minimum(self) < limit; budget--)
        run_earliest(self);
    /* A window without an edge is closed too, so that the floor rises and output flows. */
    if (minimum(self) >= limit || self->edge == WEFT_NEVER)
        close_window(self);
    return true;
}

static void pending(void *instance, weft_visit *visit, void *context)
{
    struct windows *self = instance;
    weft_calendar_visit(self->calendar, visit, context);
}

/* Optional. Without it, cancelled timers take memory until they are due. */
static void discard(void *instance, weft_test *is_dead, void *context)
{
    struct windows *self = instance;
    weft_calendar_discard(self->calendar, is_dead, context);
}

static void report(void *instance)
{
    struct windows *self = instance;
    double rounds = (double)self->round;
    weft_stat_ratio(self->worker, "cycles", rounds, 1);
    weft_stat(self->worker, "null_messages", WEFT_MERGE_SUM, rounds * self->worker->count);
}

static const weft_sync windows = {
    .setup = setup,
    .create = create,
    .receive = receive,
    .marker = marker,
    .step = step,
    .minimum = minimum,
    .pending = pending,
    .report = report,
    .discard = discard,
};

WEFT_PLUGIN = {WEFT_SYNC(windows), .name = "@NAME@",
               .summary = "conservative: all workers run one lookahead at a time",
               .needs = WEFT_NEEDS_LOOKAHEAD};
