/* Lookahead accumulation (Lemeire and Dirkx, "Lookahead Accumulation in Conservative
 * Parallel Discrete Event Simulation").
 *
 * A cycle begins when every input's window has reached its `base`. Null events start
 * there, kill the LPs that they reach, and move on along links. An LP runs until it is
 * killed, and its later events wait in the conditional queue. The first null event to
 * leave the worker gives the ceiling of the window that it sends.
 *
 * The conditional queue is a calendar of its own, which runs only up to the inputs'
 * windows, and the survivors' calendar runs ahead of it. An event that no cycle would
 * find alive goes straight to the first, so that neither calendar has to turn back.
 *
 * Invariant: once what is safe has run, each conditional event before the cycle's `end`,
 * and each one yet to arrive, is no earlier than `base` plus its LP's distance from the
 * inputs. So is all that comes of them: it is in no LP's past, and leaves no sooner than
 * `base` plus the shortest path. */
#include "paths.h"
#include "rhythm.h"

#include <weft/toolkit/nulls.h>

static const weft_option options[] = {WEFT_NEIGHBOURS_OPTION};

struct plan {
    const weft_lookahead *lookahead;
    struct paths paths;
    struct rhythm rhythm;
};

struct accumulation {
    weft_nulls nulls; /* its calendar is the conditional queue */
    weft_calendar *survivors;
    const struct plan *plan;
    /* A cycle looks this far past its base. Later events cannot spoil its window. */
    weft_time depth;
    weft_time base;
    weft_time end; /* base + depth */
    bool finished; /* the cycle has nothing left before `end` */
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

/* ---- The two calendars ---- */

/* Whether this cycle or a later one may run the event ahead of the inputs' windows. */
static inline bool may_survive(const struct accumulation *self, const weft_event *event)
{
    if (!self->depth || event->time < self->nulls.safe)
        return false;
    weft_time life = weft_time_min(self->plan->paths.distance[event->target], self->depth);
    weft_time age = event->time - self->base;
    return age < life || (life && age >= self->plan->rhythm.length);
}

static void receive(void *instance, const weft_event *event)
{
    struct accumulation *self = instance;
    weft_calendar_push(may_survive(self, event) ? self->survivors : self->nulls.core.calendar,
                       event);
}

__attribute__((always_inline)) static inline void execute(struct accumulation *self,
                                                          const weft_event *event)
{
    weft_conservative *core = &self->nulls.core;
    weft_sends sends = weft_execute(core->worker, event);
    for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent)) {
        if (weft_conservative_transmit(core, sent))
            continue;
        bool survives = may_survive(self, sent);
        self->conditional_events += !survives && sent->time >= self->nulls.safe;
        weft_calendar_push(survives ? self->survivors : core->calendar, sent);
    }
}

static void move_before(weft_time limit, weft_calendar *from, weft_calendar *to)
{
    for (const weft_event *event; (event = weft_calendar_take(from, limit));)
        weft_calendar_push(to, event);
}

static weft_time minimum(void *instance)
{
    struct accumulation *self = instance;
    return weft_time_min(weft_conservative_minimum(self), weft_calendar_minimum(self->survivors));
}

static void pending(void *instance, weft_visit *visit, void *context)
{
    struct accumulation *self = instance;
    weft_conservative_pending(self, visit, context);
    weft_calendar_visit(self->survivors, visit, context);
}

static void discard(void *instance, weft_test *is_dead, void *context)
{
    struct accumulation *self = instance;
    weft_conservative_discard(self, is_dead, context);
    weft_calendar_discard(self->survivors, is_dead, context);
}

/* ---- Cycles ---- */

/* Begins the last cycle of this worker's phase whose base is not after `time`. */
static void begin_cycle(struct accumulation *self, weft_time time)
{
    const struct rhythm *rhythm = &self->plan->rhythm;
    self->base = time - (time - rhythm->phase[self->nulls.core.worker->id]) % rhythm->length;
    self->end = weft_time_add(self->base, self->depth);
    self->finished = false;
    /* Where cycles overlap, what the last one killed may be alive in this one. */
    if (self->depth > rhythm->length)
        move_before(WEFT_NEVER, self->nulls.core.calendar, self->survivors);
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
    for (const weft_event *event; executed < budget && !core->worker->enough &&
                                  (event = weft_calendar_take(self->survivors, limit));) {
        if (event->time - self->base < distance[event->target]) {
            execute(self, event);
            executed++;
        } else {
            weft_calendar_push(core->calendar, event);
            self->conditional_events++;
        }
    }
    return executed;
}

/* Whatever lies before the inputs' windows is safe for every LP. Running that between
 * cycles too lets the floor rise while the horizon holds some worker in mid-cycle. */
static uint32_t run_safe(struct accumulation *self, weft_time limit, uint32_t budget)
{
    weft_conservative *core = &self->nulls.core;
    if (!self->depth)
        return weft_conservative_run(core, limit, budget);
    limit = weft_time_min(limit, core->worker->horizon);
    move_before(limit, self->survivors, core->calendar);
    uint32_t executed = 0;
    for (const weft_event *event; executed < budget && !core->worker->enough &&
                                  (event = weft_calendar_take(core->calendar, limit));
         executed++)
        execute(self, event);
    return executed;
}

/* The earliest event that need not wait for the inputs, as far as is known. */
static weft_time next_to_run(struct accumulation *self)
{
    weft_time conditional = weft_conservative_minimum(self);
    bool waits = self->depth && conditional >= self->nulls.safe;
    return weft_time_min(waits ? WEFT_NEVER : conditional, weft_calendar_minimum(self->survivors));
}

static uint32_t run_cycle(struct accumulation *self, uint32_t budget)
{
    uint32_t executed = run_safe(self, weft_time_min(self->nulls.safe, self->end), budget);
    if (self->depth)
        executed += run_survivors(self, budget - executed);
    self->finished = next_to_run(self) >= self->end;
    return executed;
}

static void send_windows(struct accumulation *self)
{
    weft_time path = self->plan->paths.shortest[self->nulls.core.worker->id];
    /* What waits past the cycle's end may be for an LP that is alive. */
    weft_time earliest = weft_time_min(next_to_run(self), self->depth ? self->end : WEFT_NEVER);
    weft_nulls_promise(&self->nulls, earliest,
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
    weft_time next = next_to_run(self);
    weft_time least = minimum(self);
    bool ended = in_cycle && self->finished;
    bool stalled = next >= horizon || (self->finished && next >= nulls->safe);
    if (ended || (in_cycle && stalled))
        send_windows(self);
    if (stalled)
        weft_nulls_offer(nulls, least);
    weft_urgency urgency = next >= horizon && !self->finished ? WEFT_STUCK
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
        .survivors = weft_calendar_new(worker),
        .plan = plan,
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
    .marker = weft_nulls_marker,
    .step = step,
    .minimum = minimum,
    .pending = pending,
    .report = report,
    .discard = discard,
};

WEFT_PLUGIN = {WEFT_SYNC(accumulation), .name = "accumulation",
               .summary = "conservative: windows as long as the shortest path through a worker",
               .needs = WEFT_NEEDS_LOOKAHEAD, WEFT_OPTIONS(options)};
