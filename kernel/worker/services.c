/* Routes each service of weft_worker_api to the part of the worker that gives it. */
#include "kernel/worker/services.h"

#include "kernel/lp/execute.h"
#include "kernel/lp/prefetch.h"
#include "kernel/lp/speculation.h"
#include "kernel/worker/algorithms.h"
#include "kernel/worker/pacing.h"
#include "kernel/worker/turn.h"

static void *alloc(weft_worker *view, size_t size)
{
    return pool_alloc(&executor_of(view)->pool, size);
}

static void dealloc(weft_worker *view, void *memory, size_t size)
{
    pool_free(&executor_of(view)->pool, memory, size);
}

static int64_t clock_now(weft_worker *view)
{
    return worker_clock(worker_of(view));
}

WEFT_PRINTF(2, 0) static void abort_in_plugin(weft_worker *view, const char *format, va_list args)
{
    const struct executor *executor = executor_of(view);
    const struct plugin *plugin = executor->current_plugin;
    error_set(&executor->pool.abort->error, WEFT_FAILED, plugin ? plugin->descriptor.name : NULL,
              format ? format : "the format of weft_abort is NULL", args);
    abort_now(executor->pool.abort);
}

static inline void require(weft_worker *view, const void *pointer, const char *what)
{
    if (__builtin_expect(!pointer, 0))
        weft_abort(view, "%s is NULL", what);
}

static void flush(weft_worker *view)
{
    channels_flush(&worker_of(view)->channels);
}

static void wake(weft_worker *view, uint32_t other)
{
    const struct worker *worker = worker_of(view);
    struct driver *driver = spec_of(worker)->driver;
    if (inbox_of(&worker->segment->inboxes, other))
        driver->wake(driver, other);
}

static void count_send(struct worker *worker, const weft_event *event)
{
    bool anti = event->flags & WEFT_EVENT_ANTI;
    worker->traffic.anti += anti;
    worker->traffic.remote += !anti;
}

static void release(weft_worker *view, const weft_event *event)
{
    require(view, event, "the event to release");
    count_send(worker_of(view), event);
    channel_event(&worker_of(view)->channels, view->owner[event->target], event);
}

static void transmit(weft_worker *view, const weft_event *event)
{
    require(view, event, "the event to transmit");
    struct worker *worker = worker_of(view);
    struct driver *driver = worker->channels.driver;
    uint32_t to = view->owner[event->target];
    uint32_t verdict = gvt_send(worker, channel_event(&worker->channels, to, event));
    if (driver->transit)
        driver->transit(driver, event->time, verdict != WEFT_ANNIHILATE);
    if (verdict == WEFT_PASS)
        count_send(worker, event);
    else
        channel_retract(&worker->channels, to, event);
}

static void send_message(weft_worker *view, uint32_t to, enum message_type type, const void *data,
                         size_t size)
{
    if (to >= view->count || size > WEFT_MAX_MESSAGE)
        weft_abort(view, "a message of %zu bytes cannot go to worker %u of %u", size, to,
                   view->count);
    require(view, size ? data : "", "the data of a message");
    channel_message(&worker_of(view)->channels, to, type, NULL, data, size);
}

static void mark(weft_worker *view, uint32_t to, const void *data, size_t size)
{
    send_message(view, to, MESSAGE_MARKER, data, size);
}

static void control(weft_worker *view, uint32_t to, const void *data, size_t size)
{
    worker_of(view)->traffic.control_messages++;
    send_message(view, to, MESSAGE_CONTROL, data, size);
}

/* An event that must run again holds the GVT back, as if it were still pending. */
static weft_time local_minimum(weft_worker *view)
{
    return weft_time_min(sync_minimum(worker_of(view)), speculation_hold(executor_of(view)));
}

static void poll_now(weft_worker *view)
{
    struct driver *driver = spec_of(worker_of(view))->driver;
    if (driver->hurry)
        driver->hurry(driver, view->id);
    take_arrivals(worker_of(view));
}

static void give_stat(weft_worker *view, struct plugin_stat stat)
{
    const struct executor *executor = executor_of(view);
    require(view, stat.name, "the name of a statistic");
    stat.kind = executor->current_plugin->descriptor.kind;
    executor->spec->sink->stat(executor->spec->sink, worker_of(view), &stat);
}

static void stat_number(weft_worker *view, const char *name, uint32_t merge, double value,
                        double over)
{
    give_stat(view,
              (struct plugin_stat){.name = name, .merge = merge, .value = value, .over = over});
}

static void stat_text(weft_worker *view, const char *name, const char *text)
{
    require(view, text, "the text of a statistic");
    give_stat(view, (struct plugin_stat){.name = name, .text = text});
}

const weft_worker_api worker_api = {
    .size = sizeof worker_api,
    .alloc = alloc,
    .free = dealloc,
    .clock = clock_now,
    .abort = abort_in_plugin,
    .flush = flush,
    .wake = wake,
    .publish = pacing_publish,
    .stat = stat_number,
    .stat_text = stat_text,
    .execute = execute,
    .speculate = speculate,
    .undo = undo,
    .foresee = prefetch_events,
    .transmit = transmit,
    .mark = mark,
    .urge = pacing_urge,
    .local_minimum = local_minimum,
    .control = control,
    .release = release,
    .cap = pacing_cap,
    .poll = poll_now,
};
