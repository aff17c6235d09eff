#include "kernel/worker/services.h"

#include "host/results/ledger.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/foresee.h"
#include "kernel/run/schedule.h"
#include "kernel/worker/turn.h"

#include <inttypes.h>
#include <time.h>

int64_t real_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * SECOND + now.tv_nsec;
}

int64_t engine_clock(const struct engine *engine)
{
    return engine->schedule ? schedule_clock(engine->schedule) : real_clock();
}

static void *alloc(weft_worker *view, size_t size)
{
    return pool_alloc(&worker_of(view)->pool, size);
}

static void dealloc(weft_worker *view, void *memory, size_t size)
{
    pool_free(&worker_of(view)->pool, memory, size);
}

static int64_t clock_now(weft_worker *view)
{
    return engine_clock(worker_of(view)->engine);
}

WEFT_PRINTF(2, 0) static void abort_run(weft_worker *view, const char *format, va_list args)
{
    struct worker *worker = worker_of(view);
    error_set(&worker->escape.error, WEFT_FAILED,
              worker->inside ? worker->inside->descriptor.name : NULL, format, args);
    longjmp(*worker->escape.to, 1);
}

static void flush(weft_worker *view)
{
    channel_flush(worker_of(view));
}

static void wake(weft_worker *view, uint32_t other)
{
    const struct engine *engine = worker_of(view)->engine;
    if (!is_local(engine, other))
        return;
    if (engine->schedule)
        schedule_wake(engine->schedule, other);
    else
        inbox_wake(&local_worker(engine, other)->inbox);
}

static void publish(weft_worker *view, weft_time floor)
{
    struct worker *worker = worker_of(view);
    if (floor < worker->published)
        weft_abort(view, "the GVT fell on worker %u, from %" PRId64 " to %" PRId64 " ticks",
                   view->id, worker->published, floor);
    worker->published = floor;
    worker->tally.rounds++;
    worker->pace.urge_open = false;
    view->floor = weft_time_max(view->floor, weft_time_min(floor, view->horizon));
    /* A sync plugin may be in mid-step, so its values are checked after the turn. */
    if (worker->engine->schedule && worker->engine->gvt)
        schedule_check_floor(worker->engine->schedule, worker);
}

static void count_send(struct worker *worker, const weft_event *event)
{
    bool anti = event->flags & WEFT_EVENT_ANTI;
    worker->tally.anti += anti;
    worker->tally.remote += !anti;
}

static void release(weft_worker *view, const weft_event *event)
{
    count_send(worker_of(view), event);
    channel_event(worker_of(view), event);
}

static void transmit(weft_worker *view, const weft_event *event)
{
    struct worker *worker = worker_of(view);
    const struct engine *engine = worker->engine;
    weft_event *copy = channel_event(worker, event);
    uint32_t verdict = WEFT_PASS;
    if (engine->gvt && engine->gvt->send) {
        worker->inside = engine->plan->gvt;
        verdict = engine->gvt->send(worker->gvt, copy);
        worker->inside = engine->plan->sync;
    }
    if (engine->schedule)
        schedule_transit(engine->schedule, event->time, verdict != WEFT_ANNIHILATE);
    if (verdict == WEFT_PASS)
        count_send(worker, event);
    else
        channel_retract(worker, event);
}

static void mark(weft_worker *view, uint32_t to, const void *data, size_t size)
{
    channel_note(worker_of(view), to, NOTE_MARKER, NULL, data, size);
}

static void urge(weft_worker *view)
{
    worker_of(view)->pace.urge_wanted = true;
}

static weft_time local_minimum(weft_worker *view)
{
    struct worker *worker = worker_of(view);
    return worker->engine->sync->minimum(worker->sync);
}

static void control(weft_worker *view, uint32_t to, const void *data, size_t size)
{
    worker_of(view)->tally.control_messages++;
    channel_note(worker_of(view), to, NOTE_CONTROL, NULL, data, size);
}

static void cap(weft_worker *view, uint32_t events)
{
    worker_of(view)->pace.cap = events;
}

static void poll_now(weft_worker *view)
{
    struct worker *worker = worker_of(view);
    if (worker->engine->schedule)
        schedule_hurry(worker->engine->schedule, view->id);
    take_arrivals(worker);
    worker->inside = worker->engine->plan->gvt;
}

static void stat_number(weft_worker *view, const char *name, uint32_t merge, double value,
                        double over)
{
    ledger_stat(worker_of(view), name, merge, value, over, "");
}

static void stat_text(weft_worker *view, const char *name, const char *text)
{
    ledger_stat(worker_of(view), name, 0, 0, 0, text);
}

const weft_worker_api worker_api = {
    .size = sizeof worker_api,
    .alloc = alloc,
    .free = dealloc,
    .clock = clock_now,
    .abort = abort_run,
    .flush = flush,
    .wake = wake,
    .publish = publish,
    .stat = stat_number,
    .stat_text = stat_text,
    .execute = execute,
    .speculate = speculate,
    .undo = undo,
    .foresee = foresee,
    .transmit = transmit,
    .mark = mark,
    .urge = urge,
    .local_minimum = local_minimum,
    .control = control,
    .release = release,
    .cap = cap,
    .poll = poll_now,
};
