#include "kernel/lp/execute.h"

#include "base/hash.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/journal.h"
#include "kernel/lp/lp_api.h"

#include <inttypes.h>

static inline void enter(struct worker *worker, struct record *record, const weft_event *event,
                         weft_time now)
{
    worker->record = record;
    worker->event = event;
    worker->lp.rng = &record->rng;
    worker->lp.now = now;
    worker->lp.id = event->target;
    worker->sends.used = 0;
    worker->executions++;
}

static inline weft_sends leave(struct worker *worker)
{
    worker->event = NULL;
    const unsigned char *sends = worker->sends.data;
    return (weft_sends){(const void *)sends, (const void *)(sends + worker->sends.used)};
}

/* A failure always leaves an effect, so only events with effects need this. */
static void drop_sends_if_failed(struct worker *worker)
{
    if (worker->record->head.status & RECORD_FAILED)
        worker->sends.used = 0;
}

static inline void call_model(struct worker *worker, struct record *record, const weft_event *event)
{
    record->head.last = event->time;
    record->digest = digest_event(record->digest, event);
    worker->tally.processed++;
    worker->handler(&worker->lp, record + 1, event);
}

static _Noreturn void refuse_order(struct worker *worker, const weft_event *event)
{
    bool late = event->time >= worker->view.horizon;
    weft_abort(&worker->view, "an event for LP %u at %" PRId64 " ticks %s %" PRId64, event->target,
               event->time, late ? "ran, though the horizon is" : "arrived in its past: it is at",
               late ? worker->view.horizon : worker->record->head.last);
}

/* A cancelled timer moves head.last, which a sync plugin finds stragglers by. The
 * time of the last real event is kept aside, so that it leaves no trace. */
static void skip_timer(struct worker *worker, struct record *record, const weft_event *event)
{
    struct store *store = worker->engine->stores[event->target];
    if (store && !(record->head.status & RECORD_IDLED)) {
        effect_save(worker, &store->last_event, sizeof store->last_event);
        store->last_event = record->head.last;
        record->head.status |= RECORD_IDLED;
    }
    record->head.last = event->time;
}

/* The event as the model sees it: without the handle at its end. */
static const weft_event *without_handle(struct worker *worker, const weft_event *event)
{
    worker->timer_event.used = 0;
    weft_event *copy = buffer_extend(&worker->pool, &worker->timer_event, weft_event_bytes(event));
    weft_event_copy(copy, event);
    copy->size = (uint16_t)(copy->size - sizeof(weft_timer));
    return copy;
}

static void trace(struct worker *worker, const weft_event *event)
{
    weft_print(&worker->lp, worker->engine->trace_stream, "%" PRId64 ",%u,%u,%u,%u,%u,%u\n",
               event->time, event->depth, event->sender, event->sequence, event->target,
               event->kind, event->size);
}

__attribute__((noinline)) static void run_unusual(struct worker *worker, struct record *record,
                                                  const weft_event *event)
{
    if (event->time < record->head.last || event->time >= worker->view.horizon)
        refuse_order(worker, event);
    if (event->flags & WEFT_EVENT_ANTI)
        weft_abort(&worker->view, "an anti-event for LP %u was executed", event->target);
    if (record->head.status & RECORD_FAILED) {
        record->head.last = event->time;
        return;
    }
    if (event->flags & WEFT_EVENT_TIMER) {
        if (!timer_cancel(&worker->lp, timer_of(event))) {
            skip_timer(worker, record, event);
            return;
        }
        event = without_handle(worker, event);
    }
    record->head.status &= (uint16_t)~RECORD_IDLED;
    if (record->head.status & RECORD_TRACED)
        trace(worker, event);
    call_model(worker, record, event);
}

static inline void run_event(struct worker *worker, const weft_event *event)
{
    struct record *record = record_of(worker, event->target);
    enter(worker, record, event, event->time);
    if (__builtin_expect((record->head.status | event->flags) || event->time < record->head.last ||
                             event->time >= worker->view.horizon,
                         0))
        run_unusual(worker, record, event);
    else
        call_model(worker, record, event);
}

static inline weft_sends leave_for_good(struct worker *worker)
{
    if (worker->effects.used) {
        drop_sends_if_failed(worker);
        effects_apply(worker, worker->event);
    }
    return leave(worker);
}

weft_sends execute(weft_worker *view, const weft_event *event)
{
    struct worker *worker = worker_of(view);
    worker->speculative = false;
    worker->reached = weft_time_max(worker->reached, event->time + 1);
    run_event(worker, event);
    return leave_for_good(worker);
}

weft_sends speculate(weft_worker *view, const weft_event *event, weft_trail **trail)
{
    struct worker *worker = worker_of(view);
    worker->speculative = true;
    run_event(worker, event);
    *trail = NULL;
    if (worker->effects.used) {
        drop_sends_if_failed(worker);
        *trail = journal_add(worker, worker->event);
    }
    return leave(worker);
}

void undo(weft_worker *view, weft_id lp, const void *saved, weft_trail *trail)
{
    struct worker *worker = worker_of(view);
    struct record *record = record_of(worker, lp);
    if (record->head.last < view->floor)
        weft_abort(view, "LP %u was to undo an event at %" PRId64 " ticks, below the GVT, %" PRId64,
                   lp, record->head.last, view->floor);
    if (trail)
        journal_undo(worker, trail);
    uint64_t digest = record->digest;
    memcpy(record, saved, weft_record_bytes(&record->head));
    /* Just the events that counted as processed moved the digest. */
    worker->tally.rolled_back += record->digest != digest;
}

/* Enters the model for what is no event; `key` orders its output and failure. */
static struct record *enter_outside(struct worker *worker, const weft_event *key, weft_time now,
                                    const weft_lp_api *api)
{
    struct record *record = record_of(worker, key->target);
    worker->speculative = false;
    worker->lp.api = api;
    enter(worker, record, key, now);
    return record;
}

weft_sends execute_init(struct worker *worker, weft_id lp)
{
    const weft_event key = {.time = INIT_TIME, .sender = lp, .target = lp};
    struct record *record = enter_outside(worker, &key, 0, &lp_api);
    if (worker->engine->model->init)
        worker->engine->model->init(&worker->lp, record + 1);
    return leave_for_good(worker);
}

void execute_finish(struct worker *worker, weft_id lp, weft_time end)
{
    const weft_event key = {.time = FINISH_TIME, .sender = lp, .target = lp};
    struct record *record = enter_outside(worker, &key, end, &lp_api_without_sends);
    worker->engine->model->finish(&worker->lp, record + 1);
    leave_for_good(worker);
}

bool execute_migrate(struct worker *worker, weft_id lp, uint32_t old_version, const void *old,
                     size_t old_size)
{
    const weft_event key = {.time = INIT_TIME, .sender = lp, .target = lp};
    struct record *record =
        enter_outside(worker, &key, worker->engine->start, &lp_api_without_sends);
    bool done = worker->engine->model->migrate(&worker->lp, record + 1, old_version, old, old_size);
    leave_for_good(worker);
    worker->lp.api = &lp_api;
    return done;
}

weft_time last_event_time(const struct worker *worker, weft_id lp)
{
    const struct record *record = record_of(worker, lp);
    return record->head.status & RECORD_IDLED ? worker->engine->stores[lp]->last_event
                                              : record->head.last;
}
