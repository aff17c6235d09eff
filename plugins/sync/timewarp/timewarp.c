/* Time Warp (Jefferson, "Virtual Time"): run events as they come, and when a
 * straggler shows that an LP went too far, undo its later events and cancel what they
 * sent with anti-events.
 *
 * Stragglers and anti-events wait in the calendar like any event, and take effect when
 * they are popped. An anti-event sorts just before its twin, so once the twin is undone
 * and back in the calendar, it is the next event there.
 *
 * Invariant: each LP's chain in the log is in the order of its events, and whatever a
 * rollback undoes or sends is no earlier than the popped event that caused it. So the
 * calendar's minimum bounds all that this worker will do. */
#include "log.h"
#include "window.h"

#include <weft/toolkit/calendar.h>

enum {
    STEPS_PER_WINDOW = 8, /* so that what is sent leaves, and what has come is seen, in time */
    SHORTEST_STEP = 16,
    ROUND_BYTES = 256 << 10, /* of log, after which an adaptive window asks for a round */
    BOUNDED_LOG_BYTES = 3 << 20,
    SMALLEST_LOG_BYTES = 128 << 10
};
enum window_word { AUTO, OFF };

static const weft_option options[] = {
    {"window", WEFT_TIME, "auto", "1ticks", .words = "auto|off",
     .help = "how far past the GVT a worker may run"},
};

struct timewarp {
    weft_worker *worker;
    weft_calendar *calendar;
    struct log log;
    struct window window;
    weft_event frontier; /* the latest event that it has taken */
    weft_time collected; /* the GVT at the last fossil collection */
    size_t kept_bytes;   /* of the log, after that */
    weft_time relieved;  /* the GVT when the log was last found full */
    uint64_t undone;
    uint64_t surveyed; /* that count when the log was last surveyed */
    uint64_t rollbacks;
    uint64_t annihilated;
    uint64_t memory_stalls;
    size_t peak_bytes;
};

static void *setup(weft_setup *setup)
{
    const weft_setting *option = weft_get(setup, "window");
    struct window *window = weft_setup_alloc(setup, 1, sizeof *window);
    *window = (struct window){.width = option->integer, .waited_at = -1};
    if (option->word >= 0) {
        window->adaptive = option->word == AUTO;
        window->width = window->adaptive ? 1 : WEFT_NEVER;
    }
    return window;
}

static void *create(weft_worker *worker, void *shared)
{
    struct timewarp *self = weft_alloc(worker, sizeof *self);
    *self = (struct timewarp){
        .worker = worker,
        .calendar = weft_calendar_new(worker),
        .log = {.worker = worker},
        .window = *(const struct window *)shared,
        .frontier.time = -1,
        .relieved = -1,
    };
    return self;
}

static void receive(void *self, const weft_event *event)
{
    weft_calendar_push(((struct timewarp *)self)->calendar, event);
}

static weft_time minimum(void *self)
{
    return weft_calendar_minimum(((struct timewarp *)self)->calendar);
}

/* ---- Backwards ---- */

static void cancel_sends(struct timewarp *self, const struct entry *entry)
{
    const weft_event *event = entry_event(entry);
    const struct sent *sends = entry_sends(entry);
    for (uint32_t i = 0; i < entry->sends; i++)
        weft_route_event(
            self->worker, self->calendar,
            &(weft_event){
                .time = sends[i].time,
                .sender = event->target,
                .depth = sends[i].time == event->time ? (uint16_t)(event->depth + 1) : 0,
                .sequence = entry_record(entry)->next + i,
                .serial = sends[i].serial,
                .target = sends[i].target,
                .flags = WEFT_EVENT_ANTI,
            });
}

static void undo_latest(struct timewarp *self, const weft_record *record)
{
    struct entry *entry = record->link;
    const weft_event *event = entry_event(entry);
    weft_undo(self->worker, event->target, entry_record(entry), entry->trail);
    cancel_sends(self, entry);
    weft_calendar_push(self->calendar, event);
    entry->undone = true;
    self->undone++;
    self->window.undone++;
}

/* The link is followed only for a time at or after the GVT, so its entry is there. */
static inline bool ran_after(const weft_record *record, const weft_event *event)
{
    return record->last > event->time ||
           (record->last == event->time && !weft_event_before(entry_event(record->link), event));
}

static void roll_back(struct timewarp *self, const weft_record *record, const weft_event *straggler)
{
    self->rollbacks++;
    do
        undo_latest(self, record);
    while (ran_after(record, straggler));
}

static void annihilate(struct timewarp *self, weft_event anti)
{
    const weft_event *twin = weft_calendar_peek(self->calendar);
    if (!twin || !weft_event_twins(twin, &anti))
        weft_abort(self->worker, "an anti-event for LP %u at %lld ticks came without its twin",
                   anti.target, (long long)anti.time);
    weft_calendar_pop(self->calendar, twin);
    self->annihilated++;
}

struct retreat {
    struct timewarp *self;
    weft_time time;
};

static void retreat_lp(void *context, const weft_event *event)
{
    const struct retreat *retreat = context;
    const weft_record *record = weft_record_of(retreat->self->worker, event->target);
    while (record->last >= retreat->time)
        undo_latest(retreat->self, record);
}

/* Undoes every event at or after `time`. */
static void retreat_to(struct timewarp *self, weft_time time)
{
    log_visit_from(&self->log, time, retreat_lp, &(struct retreat){self, time});
}

static void rest(void *instance)
{
    struct timewarp *self = instance;
    retreat_to(self, self->worker->horizon);
    /* A change of plan may need the room. */
    log_survey(&self->log);
    log_collect_fossils(&self->log, self->worker->horizon, true);
}

/* ---- Forwards ---- */

static inline void run_event(struct log *log, weft_worker *worker, weft_calendar *calendar,
                             weft_record *record, const weft_event *event)
{
    unsigned char *end = NULL;
    struct entry *entry = log_open(log, event, record, &end);
    weft_sends sends = weft_speculate(worker, event, &entry->trail);
    entry = log_fit(log, entry, &end, sends);
    record->link = entry;
    log_count(log, event->time, sends);
    struct sent *logged = (struct sent *)(void *)end;
    for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent)) {
        *logged++ = (struct sent){sent->time, sent->serial, sent->target};
        entry->sends++;
        weft_route_event(worker, calendar, sent);
    }
    log->write = (unsigned char *)logged;
}

/* Takes up to `budget` events before `limit`, and gives their number. */
static uint32_t run_batch(struct timewarp *self, uint32_t budget, weft_time limit)
{
    weft_calendar *calendar = self->calendar;
    weft_worker *worker = self->worker;
    uint32_t left = budget;
    for (; left && !worker->enough; left--) {
        const weft_event *event = weft_calendar_take(calendar, limit);
        if (!event)
            break;
        weft_record *record = weft_record_of(worker, event->target);
        /* Where many events tie, this spares a look far back in the log for each. */
        if (__builtin_expect(weft_key_before(&self->frontier, event), 1))
            self->frontier = *event;
        else if (ran_after(record, event))
            roll_back(self, record, event);
        if (__builtin_expect(event->flags & WEFT_EVENT_ANTI, 0))
            annihilate(self, *event);
        else
            run_event(&self->log, worker, calendar, record, event);
    }
    return budget - left;
}

/* ---- Memory ---- */

static size_t saved_bytes(const struct timewarp *self)
{
    return self->log.bytes + self->log.sent + (size_t)self->worker->trail_bytes;
}

static bool memory_is_short(const struct timewarp *self)
{
    int64_t saved = (int64_t)saved_bytes(self);
    return saved > SMALLEST_LOG_BYTES && saved > self->worker->spare_bytes / 2;
}

static bool log_is_full(const struct timewarp *self)
{
    return (self->window.adaptive && saved_bytes(self) > BOUNDED_LOG_BYTES) ||
           memory_is_short(self);
}

static void collect_fossils(struct timewarp *self)
{
    if (self->worker->floor == self->collected)
        return;
    self->collected = self->worker->floor;
    self->peak_bytes = saved_bytes(self) > self->peak_bytes ? saved_bytes(self) : self->peak_bytes;
    log_collect_fossils(&self->log, self->collected, log_is_full(self));
    self->kept_bytes = self->log.bytes;
}

/* With a full log only the events at the GVT may run. If those are this worker's, then
 * what fills the log was run too early, and it is undone to let the rest go faster. */
static void relieve(struct timewarp *self, weft_time next)
{
    weft_time gvt = self->worker->floor;
    self->memory_stalls += memory_is_short(self);
    if (gvt == self->relieved || next > gvt)
        return;
    self->relieved = gvt;
    retreat_to(self, gvt + 1);
    if (self->surveyed != self->undone)
        log_survey(&self->log);
    self->surveyed = self->undone;
    log_collect_fossils(&self->log, gvt, true);
}

/* A step covers only part of the window. */
static uint32_t run_step(struct timewarp *self, uint32_t budget, weft_time next, weft_time edge)
{
    weft_time limit = weft_time_min(edge, self->worker->horizon);
    uint32_t taken = run_batch(self, budget < SHORTEST_STEP ? budget : SHORTEST_STEP, limit);
    limit = weft_time_min(limit, weft_time_add(next, self->window.width / STEPS_PER_WINDOW + 1));
    return taken + run_batch(self, budget - taken, limit);
}

/* Asking halfway to the edge lets the round end before the worker has to wait. */
static bool needs_round(const struct timewarp *self, weft_time next, weft_time edge)
{
    weft_time gvt = self->worker->floor;
    if (next >= self->worker->horizon || next == gvt || edge == WEFT_NEVER)
        return false;
    return next - gvt > (edge - gvt) / 2 ||
           (self->window.adaptive && self->log.bytes > self->kept_bytes + ROUND_BYTES);
}

static bool step(void *instance, uint32_t budget)
{
    struct timewarp *self = instance;
    weft_worker *worker = self->worker;
    collect_fossils(self);
    weft_time next = minimum(self);
    if (!budget || next >= worker->horizon)
        return false;

    weft_time gvt = worker->floor;
    bool full = log_is_full(self);
    if (full)
        relieve(self, next);
    weft_time edge = weft_time_add(gvt, full ? 1 : self->window.width);
    uint32_t taken = run_step(self, budget, next, edge);

    next = minimum(self);
    /* While nothing is undone, even the asking for rounds is a needless cost. */
    weft_time pinch = self->window.undone ? edge : gvt + (edge - gvt) / 2;
    if (!full && next >= pinch && next < worker->horizon)
        window_wait(&self->window, gvt);
    self->window.executed += taken;
    window_review(&self->window, gvt, weft_time_min(next, edge));
    if (needs_round(self, next, edge))
        weft_urge(worker);
    return taken > 0;
}

static void pending(void *self, weft_visit *visit, void *context)
{
    weft_calendar_visit(((struct timewarp *)self)->calendar, visit, context);
}

static void discard(void *instance, weft_test *is_dead, void *context)
{
    weft_calendar_discard(((struct timewarp *)instance)->calendar, is_dead, context);
}

static void report(void *instance)
{
    const struct timewarp *self = instance;
    weft_worker *worker = self->worker;
    weft_stat(worker, "rollbacks", WEFT_MERGE_SUM, (double)self->rollbacks);
    weft_stat(worker, "annihilated", WEFT_MERGE_SUM, (double)self->annihilated);
    weft_stat(worker, "memory_stalls", WEFT_MERGE_SUM, (double)self->memory_stalls);
    weft_stat(worker, "peak_log_bytes", WEFT_MERGE_MAX, (double)self->peak_bytes);
    if (self->window.width != WEFT_NEVER)
        weft_stat_last_item(worker, "window_ticks", worker->id, (double)self->window.width);
}

static const weft_sync timewarp = {
    .setup = setup,
    .create = create,
    .receive = receive,
    .step = step,
    .minimum = minimum,
    .rest = rest,
    .pending = pending,
    .report = report,
    .discard = discard,
};

WEFT_PLUGIN = {WEFT_SYNC(timewarp), .name = "timewarp",
               .summary = "optimistic: runs ahead, and rolls back when a straggler comes",
               WEFT_OPTIONS(options), .needs = WEFT_NEEDS_GVT};
