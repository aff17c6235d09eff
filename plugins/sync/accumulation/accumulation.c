/* Lookahead accumulation (Lemeire and Dirkx, "Lookahead Accumulation in Conservative
 * Parallel Discrete Event Simulation").
 *
 * A cycle begins when every input's window has reached its `base`. Null events start
 * there, kill the LPs that they reach, and move on along links. An LP runs until it is
 * killed, and its later events wait in the conditional queue. The first null event to
 * leave the worker gives the ceiling of the window that it sends.
 *
 * Invariant: each conditional event, and each one yet to arrive, is no earlier than
 * `base` plus its LP's distance from the inputs. So is all that comes of them: it is in
 * no LP's past, and leaves no sooner than `base` plus the shortest path. */
#include "paths.h"
#include "rhythm.h"

#include <weft/toolkit/nulls.h>

static const weft_option options[] = {WEFT_NEIGHBOURS_OPTION};

struct plan {
    const weft_lookahead *lookahead;
    struct paths paths;
    struct rhythm rhythm;
};

/* Events back to back. */
struct queue {
    unsigned char *bytes;
    size_t used;
    size_t capacity;
    weft_time least;
};

struct accumulation {
    weft_nulls nulls;
    const struct plan *plan;
    /* A cycle looks this far past its base. Later events cannot spoil its window. */
    weft_time depth;
    weft_time base;
    weft_time end; /* base + depth */
    bool finished; /* the cycle has nothing left before `end` */
    struct queue conditional;
    uint64_t conditional_events;
};

static void *setup(weft_setup *setup)
{
    struct plan *plan = weft_setup_alloc(setup, 1, sizeof *plan);
    plan->lookahead =
        weft_lookahead_new(setup, (uint32_t)weft_get(setup, "max_neighbours")->integer);
    plan->paths = find_paths(setup, plan->lookahead->limit.delay);
    plan->rhythm = find_rhythm(setup, plan->lookahead, plan->paths.shortest);
    return plan;
}

/* ---- The conditional queue ---- */

static void defer(struct accumulation *self, const weft_event *event)
{
    struct queue *queue = &self->conditional;
    size_t used = queue->used + weft_event_bytes(event);
    if (used > queue->capacity) {
        weft_worker *worker = self->nulls.core.worker;
        unsigned char *bytes = weft_alloc(worker, 2 * used);
        if (queue->used)
            memcpy(bytes, queue->bytes, queue->used);
        weft_dealloc(worker, queue->bytes, queue->capacity);
        queue->bytes = bytes;
        queue->capacity = 2 * used;
    }
    weft_event_copy(queue->bytes + queue->used, event);
    queue->used = used;
    queue->least = weft_time_min(queue->least, event->time);
}

static void visit_queue(const struct queue *queue, weft_visit *visit, void *context)
{
    for (size_t at = 0; at < queue->used;) {
        const weft_event *event = (const void *)(queue->bytes + at);
        visit(context, event);
        at += weft_event_bytes(event);
    }
}

static void recall(struct accumulation *self)
{
    visit_queue(&self->conditional, weft_conservative_receive, self);
    self->conditional.used = 0;
    self->conditional.least = WEFT_NEVER;
}

/* What arrives is for a killed LP, and would only set the calendar back. */
static void receive(void *instance, const weft_event *event)
{
    struct accumulation *self = instance;
    if (event->time < self->end)
        defer(self, event);
    else
        weft_calendar_push(self->nulls.core.calendar, event);
}

static weft_time minimum(void *instance)
{
    struct accumulation *self = instance;
    return weft_time_min(weft_conservative_minimum(self), self->conditional.least);
}

static void pending(void *instance, weft_visit *visit, void *context)
{
    struct accumulation *self = instance;
    weft_conservative_pending(self, visit, context);
    visit_queue(&self->conditional, visit, context);
}

/* ---- Cycles ---- */

/* Begins the last cycle of this worker's phase whose base is not after `time`. */
static void begin_cycle(struct accumulation *self, weft_time time)
{
    const struct rhythm *rhythm = &self->plan->rhythm;
    self->base = time - (time - rhythm->phase[self->nulls.core.worker->id]) % rhythm->length;
    self->end = weft_time_add(self->base, self->depth);
    self->finished = false;
    recall(self);
}

/* It skips cycles that would be empty. */
static bool try_next_cycle(struct accumulation *self)
{
    weft_time next = weft_time_add(self->base, self->plan->rhythm.length);
    weft_time horizon = self->nulls.core.worker->horizon;
    if (next > self->nulls.safe || self->base >= horizon)
        return false;
    weft_time time = weft_time_min(weft_time_max(next, minimum(self)), self->nulls.safe);
    if (time == WEFT_NEVER)
        return false;
    begin_cycle(self, time);
    self->nulls.core.cycles++;
    return true;
}

/* From the base on, only LPs that no null event has reached may run. At its own tick a
 * null event comes first. */
static uint32_t run_survivors(struct accumulation *self, uint32_t budget)
{
    weft_conservative *core = &self->nulls.core;
    const weft_time *distance = self->plan->paths.distance;
    weft_time limit = weft_time_min(self->end, core->worker->horizon);
    uint32_t executed = 0;
    while (executed < budget && !core->worker->enough) {
        const weft_event *event = weft_calendar_peek(core->calendar);
        if (!event || event->time >= limit)
            break;
        weft_calendar_pop(core->calendar, event);
        if (event->time - self->base < distance[event->target]) {
            weft_conservative_execute(core, event);
            executed++;
        } else {
            defer(self, event);
            self->conditional_events++;
        }
    }
    return executed;
}

/* Whatever lies before the inputs' windows is safe for every LP. Running that between
 * cycles too lets the floor rise while the horizon holds some worker in mid-cycle. */
static uint32_t run_safe(struct accumulation *self, weft_time limit, uint32_t budget)
{
    if (self->conditional.least < limit)
        recall(self);
    return weft_conservative_run(&self->nulls.core, limit, budget);
}

static uint32_t run_cycle(struct accumulation *self, uint32_t budget)
{
    uint32_t executed = run_safe(self, weft_time_min(self->nulls.safe, self->end), budget);
    if (self->depth)
        executed += run_survivors(self, budget - executed);
    self->finished = weft_conservative_minimum(self) >= self->end;
    return executed;
}

static void send_windows(struct accumulation *self)
{
    weft_time path = self->plan->paths.shortest[self->nulls.core.worker->id];
    weft_nulls_promise(&self->nulls, weft_conservative_minimum(self),
                       path == WEFT_NEVER ? path : weft_time_add(self->base, path));
}

/* A step ends with its cycle, so that the windows leave at once. */
static bool step(void *instance, uint32_t budget)
{
    struct accumulation *self = instance;
    weft_nulls *nulls = &self->nulls;
    weft_time horizon = nulls->core.worker->horizon;
    bool closed = weft_nulls_begin_step(nulls);
    bool in_cycle = !self->finished || try_next_cycle(self);
    uint32_t executed = in_cycle ? run_cycle(self, budget) : run_safe(self, nulls->safe, budget);
    weft_time next = weft_conservative_minimum(self);
    weft_time least = weft_time_min(next, self->conditional.least);
    bool ended = in_cycle && self->finished;
    bool stalled = next >= horizon || (self->finished && next >= nulls->safe);
    if (ended || (in_cycle && stalled))
        send_windows(self);
    if (stalled)
        weft_nulls_offer(nulls, least);
    weft_urgency urgency = next >= horizon ? WEFT_STUCK
                           : stalled ? weft_nulls_urgency(nulls, least, self->plan->rhythm.length)
                                     : WEFT_BUSY;
    bool joined = weft_conservative_end_step(&nulls->core, executed, least, urgency);
    return closed || executed || ended || joined;
}

/* Far enough for each receiver's next cycle. It is 0 where the shortest path is a hop
 * over the worker's shortest output. */
static weft_time depth_needed(const struct accumulation *self)
{
    const struct rhythm *rhythm = &self->plan->rhythm;
    weft_time depth = 0;
    for (size_t i = 0; i < self->nulls.outputs.count; i++) {
        const weft_channel *channel = &self->nulls.outputs.channels[i];
        weft_time window =
            rhythm->phase[channel->to] + rhythm->length - rhythm->phase[channel->from];
        depth = weft_time_max(depth, window - channel->lookahead);
    }
    return depth;
}

static void *create(weft_worker *worker, void *shared)
{
    const struct plan *plan = shared;
    struct accumulation *self = weft_alloc(worker, sizeof *self);
    *self = (struct accumulation){
        .nulls = weft_nulls_new(worker, plan->lookahead),
        .plan = plan,
        .conditional.least = WEFT_NEVER,
    };
    self->depth = depth_needed(self);
    begin_cycle(self, worker->floor);
    return self;
}

/* ---- The report ---- */

static void report_plan(const weft_conservative *core, const struct plan *plan)
{
    weft_stat(core->worker, "hops", WEFT_MERGE_SUM, (double)plan->paths.hops);
    weft_time shortest = WEFT_NEVER;
    for (uint32_t worker = 0; worker < core->worker->count; worker++)
        shortest = weft_time_min(shortest, plan->paths.shortest[worker]);
    if (shortest != WEFT_NEVER)
        weft_conservative_report_time(core, "shortest_path", shortest);
    if (plan->lookahead->limit.delay != WEFT_NEVER)
        weft_conservative_report_time(core, "cycle_length", plan->rhythm.length);
}

static void report(void *instance)
{
    const struct accumulation *self = instance;
    const weft_conservative *core = &self->nulls.core;
    weft_worker *worker = core->worker;
    double events = (double)core->executed;
    weft_conservative_report(instance);
    weft_stat(worker, "conditional_events", WEFT_MERGE_SUM, (double)self->conditional_events);
    weft_stat_ratio(worker, "overheads.remote_per_event", (double)core->transmitted, events);
    weft_stat_ratio(worker, "overheads.events_per_cycle", events, (double)core->cycles);
    weft_stat_ratio(worker, "overheads.nulls_per_event", (double)core->null_messages, events);
    weft_stat_ratio(worker, "overheads.conditional_per_event", (double)self->conditional_events,
                    events);
    weft_stat_ratio(worker, "overheads.idle_share", (double)core->idle,
                    (double)(core->stepped_at - core->began_at));
    if (worker->id == 0)
        report_plan(core, self->plan);
}

static const weft_sync accumulation = {
    .setup = setup,
    .create = create,
    .receive = receive,
    .load = weft_conservative_receive,
    .marker = weft_nulls_marker,
    .step = step,
    .minimum = minimum,
    .pending = pending,
    .report = report,
};

WEFT_PLUGIN = {WEFT_SYNC(accumulation), .name = "accumulation",
               .summary = "conservative: windows as long as the shortest path through a worker",
               .needs = WEFT_NEEDS_LOOKAHEAD, WEFT_OPTIONS(options)};
