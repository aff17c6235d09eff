/* Calls the model. The common event takes an inlined path, and all checks that can fail
 * share one branch. */
#include "kernel/lp/execute.h"

#include "base/hash.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/journal.h"
#include "kernel/lp/lp_api.h"

#include <inttypes.h>

void execute_open(struct executor *executor)
{
    const weft_graph *graph = executor->view.graph;
    executor->call = (struct call){
        .lp = {.api = &lp_api, .shared = executor->spec->model.shared, .lps = graph->lps},
        .handler = model_of(executor)->event,
        .link_free_delay = graph->all_to_all < 0 ? WEFT_NEVER : weft_time_max(graph->all_to_all, 1),
    };
    buffer_reserve(&executor->pool, &executor->call.sends, 0);
}

static inline void enter(struct executor *executor, struct record *record, const weft_event *event,
                         weft_time now)
{
    executor->call.record = record;
    executor->call.event = event;
    executor->call.lp.rng = &record->rng;
    executor->call.lp.now = now;
    executor->call.lp.id = event->target;
    executor->call.sends.used = 0;
    executor->call.serial++;
}

static inline weft_sends leave(struct executor *executor)
{
    executor->call.event = NULL;
    const unsigned char *sends = executor->call.sends.data;
    return (weft_sends){(const void *)sends, (const void *)(sends + executor->call.sends.used)};
}

/* A failure always leaves an effect, so only events with effects need this. */
static void drop_sends_if_failed(struct executor *executor)
{
    if (executor->call.record->head.status & RECORD_FAILED)
        executor->call.sends.used = 0;
}

static inline void call_model(struct executor *executor, struct record *record,
                              const weft_event *event)
{
    record->head.last = event->time;
    record->digest = digest_event(record->digest, event);
    executor->counts.processed++;
    executor->call.handler(&executor->call.lp, record + 1, event);
}

static _Noreturn void refuse_order(struct executor *executor, const weft_event *event)
{
    bool late = event->time >= executor->view.horizon;
    weft_abort(&executor->view, "an event for LP %u at %" PRId64 " ticks %s %" PRId64,
               event->target, event->time,
               late ? "ran, though the horizon is" : "arrived in its past: it is at",
               late ? executor->view.horizon : executor->call.record->head.last);
}

/* A cancelled timer must move head.last, because a sync plugin finds stragglers by that. The
 * time of the last real event is kept aside, so that the timer does not change the result. */
static void skip_timer(struct executor *executor, struct record *record, const weft_event *event)
{
    if (!(record->head.status & RECORD_SKIPPED_TIMER)) {
        store_keep_last_event(executor, record->head.last);
        record->head.status |= RECORD_SKIPPED_TIMER;
    }
    record->head.last = event->time;
}

/* The event as the model sees it: without the handle at its end. */
static const weft_event *without_handle(struct executor *executor, const weft_event *event)
{
    executor->call.timer_event.used = 0;
    weft_event *copy =
        buffer_extend(&executor->pool, &executor->call.timer_event, weft_event_bytes(event));
    weft_event_copy(copy, event);
    copy->size = (uint16_t)(copy->size - sizeof(weft_timer));
    return copy;
}

static void trace(struct executor *executor, const weft_event *event)
{
    weft_print(&executor->call.lp, executor->spec->model.trace_stream,
               "%" PRId64 ",%u,%u,%u,%u,%u,%u\n", event->time, event->depth, event->sender,
               event->sequence, event->target, event->kind, event->size);
}

__attribute__((noinline)) static void run_unusual(struct executor *executor, struct record *record,
                                                  const weft_event *event)
{
    if (event->time < record->head.last || event->time >= executor->view.horizon)
        refuse_order(executor, event);
    if (event->flags & WEFT_EVENT_ANTI)
        weft_abort(&executor->view, "an anti-event for LP %u was executed", event->target);
    if (record->head.status & RECORD_FAILED) {
        record->head.last = event->time;
        return;
    }
    if (event->flags & WEFT_EVENT_TIMER) {
        if (!timer_fire(executor, timer_of(event))) {
            skip_timer(executor, record, event);
            return;
        }
        event = without_handle(executor, event);
    }
    record->head.status &= (uint16_t)~RECORD_SKIPPED_TIMER;
    if (record->head.status & RECORD_TRACED)
        trace(executor, event);
    call_model(executor, record, event);
}

static inline void run_event(struct executor *executor, const weft_event *event)
{
    struct record *record = record_of(executor, event->target);
    enter(executor, record, event, event->time);
    if (__builtin_expect((record->head.status | event->flags) || event->time < record->head.last ||
                             event->time >= executor->view.horizon,
                         0))
        run_unusual(executor, record, event);
    else
        call_model(executor, record, event);
}

static inline weft_sends leave_for_good(struct executor *executor)
{
    if (executor->journal.effects.used) {
        drop_sends_if_failed(executor);
        effects_apply(executor, executor->call.event);
    }
    return leave(executor);
}

weft_sends execute(weft_worker *view, const weft_event *event)
{
    struct executor *executor = executor_of(view);
    executor->call.speculative = false;
    executor->counts.reached = weft_time_max(executor->counts.reached, event->time + 1);
    run_event(executor, event);
    return leave_for_good(executor);
}

weft_sends speculate(weft_worker *view, const weft_event *event, weft_trail **trail)
{
    struct executor *executor = executor_of(view);
    executor->call.speculative = true;
    run_event(executor, event);
    *trail = NULL;
    if (executor->journal.effects.used) {
        drop_sends_if_failed(executor);
        *trail = journal_add(executor, executor->call.event);
        if (executor->denied.running) {
            journal_undo(executor, *trail);
            *trail = NULL;
            executor->denied.running = false;
        }
    }
    return leave(executor);
}

void undo(weft_worker *view, weft_id lp, const void *saved, weft_trail *trail)
{
    struct executor *executor = executor_of(view);
    struct record *record = record_of(executor, lp);
    if (record->head.last < view->floor)
        weft_abort(view, "LP %u was to undo an event at %" PRId64 " ticks, below the GVT, %" PRId64,
                   lp, record->head.last, view->floor);
    if (trail)
        journal_undo(executor, trail);
    uint64_t digest = record->digest;
    memcpy(record, saved, weft_record_bytes(&record->head));
    /* An event counted as processed if, and only if, it changed the digest. */
    executor->counts.rolled_back += record->digest != digest;
}

/* Enters the model for init, finish or migrate; `key` orders its output and failure. */
static struct record *enter_outside(struct executor *executor, const weft_event *key, weft_time now,
                                    const weft_lp_api *api)
{
    struct record *record = record_of(executor, key->target);
    executor->call.speculative = false;
    executor->call.lp.api = api;
    enter(executor, record, key, now);
    return record;
}

weft_sends execute_init(struct executor *executor, weft_id lp)
{
    const weft_event key = {.time = INIT_TIME, .sender = lp, .target = lp};
    struct record *record = enter_outside(executor, &key, 0, &lp_api);
    if (model_of(executor)->init)
        model_of(executor)->init(&executor->call.lp, record + 1);
    return leave_for_good(executor);
}

void execute_finish(struct executor *executor, weft_id lp, weft_time end)
{
    const weft_event key = {.time = FINISH_TIME, .sender = lp, .target = lp};
    struct record *record = enter_outside(executor, &key, end, &lp_api_without_sends);
    model_of(executor)->finish(&executor->call.lp, record + 1);
    leave_for_good(executor);
}

bool execute_migrate(struct executor *executor, weft_id lp, uint32_t old_version, const void *old,
                     size_t old_size)
{
    const weft_event key = {.time = INIT_TIME, .sender = lp, .target = lp};
    struct record *record =
        enter_outside(executor, &key, executor->spec->start, &lp_api_without_sends);
    bool done =
        model_of(executor)->migrate(&executor->call.lp, record + 1, old_version, old, old_size);
    leave_for_good(executor);
    executor->call.lp.api = &lp_api;
    return done;
}

weft_time last_event_time(const struct executor *executor, weft_id lp)
{
    const struct record *record = record_of(executor, lp);
    return record->head.status & RECORD_SKIPPED_TIMER ? executor->blocks.stores[lp]->last_event
                                                      : record->head.last;
}
