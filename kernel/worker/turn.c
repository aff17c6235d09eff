/* The main loop's body: receive, run a step of events, step the GVT plugin, commit, send. */
#include "kernel/worker/turn.h"

#include "kernel/lp/costs.h"
#include "kernel/lp/journal.h"
#include "kernel/lp/speculation.h"
#include "kernel/worker/algorithms.h"
#include "kernel/worker/pacing.h"
#include "kernel/worker/pending.h"

#include <inttypes.h>

static void take_event(struct worker *worker, const weft_event *event)
{
    if (worker->segment->loading) {
        sync_receive(worker, event);
        return;
    }
    weft_time floor = worker->executor.view.floor;
    if (event->time < floor)
        abort_run(worker->executor.pool.abort,
                  "%s: an event for LP %u at %" PRId64 " ticks arrived below the GVT, %" PRId64,
                  gvt_publisher(spec_of(worker)), event->target, event->time, floor);
    sync_receive(worker, event);
    pacing_end_idle(worker);
    struct driver *driver = worker->channels.driver;
    if (driver->transit)
        driver->transit(driver, event->time, false);
    gvt_receive(worker, event);
}

static void take_message(struct worker *worker, uint32_t from, const weft_event *message)
{
    if (message->tag < MESSAGE_REPORT) {
        algorithms_message(worker, from, message);
        return;
    }
    struct sink *sink = spec_of(worker)->sink;
    const struct plugin *caller = enter_plugin(&worker->executor, NULL);
    sink->receive(sink, worker, from, message->tag - (uint32_t)MESSAGE_REPORT, message);
    enter_plugin(&worker->executor, caller);
}

bool take_arrivals(struct worker *worker)
{
    struct channels *channels = &worker->channels;
    /* What arrives meanwhile waits, so that a fast sender cannot prolong a turn. */
    bool any = channels_collect(channels);
    for (const struct batch *batch; (batch = channels->arrived); channels_advance(channels)) {
        const weft_event *end = (const void *)(batch->bytes + batch->used);
        for (const weft_event *at = (const void *)batch->bytes; at != end;
             at = weft_event_next(at)) {
            if (at->flags & FLAG_MESSAGE)
                take_message(worker, batch->from, at);
            else
                take_event(worker, at);
        }
    }
    return any;
}

void commit(struct worker *worker)
{
    worker->committed = worker->executor.view.floor;
    worker->committed_serial = worker->executor.call.serial;
    journal_commit(&worker->executor, worker->committed);
}

weft_time show_progress(struct worker *worker)
{
    const struct event_counts *counts = &worker->executor.counts;
    struct progress *progress = &worker->progress;
    weft_time minimum = sync_minimum(worker);
    atomic_store_explicit(&progress->local_time, minimum, memory_order_relaxed);
    atomic_store_explicit(&progress->processed, counts->processed, memory_order_relaxed);
    atomic_store_explicit(&progress->rolled_back, counts->rolled_back, memory_order_relaxed);
    atomic_store_explicit(&progress->idle_ns, worker->pacing.idle_ns, memory_order_relaxed);
    return minimum;
}

/* Says whether the plugin has more to do, or has changed what the worker may do. */
static bool step_gvt(struct worker *worker, uint32_t executed, bool idle, uint32_t cap_before)
{
    bool urgent = pacing_wants_urgent_round(worker, idle);
    return gvt_step(worker, executed, urgent) || worker->pacing.cap != cap_before;
}

static void receive_straggler(void *worker, const weft_event *event)
{
    sync_receive(worker, event);
}

static void retry_denied_events(struct worker *worker)
{
    struct executor *executor = &worker->executor;
    if (speculation_hold(executor) > executor->view.floor)
        pacing_urge(&executor->view);
    else
        speculation_retry(executor, receive_straggler, worker);
}

int64_t saved_bytes(const struct worker *worker)
{
    const struct executor *executor = &worker->executor;
    uint64_t events = executor->call.serial - worker->committed_serial;
    size_t each = executor->lps.record_bytes + sizeof(weft_event);
    return executor->call.speculative ? (int64_t)(events * each) + executor->view.trail_bytes : 0;
}

/* Undoing takes memory too, so the run must rest while there is as much free as is saved. That is
 * only a forecast, so a run goes on if the change of plan, which copies the rest, would not fit. */
static void stop_if_states_overflow(struct worker *worker)
{
    struct denied *denied = &worker->executor.denied;
    const struct budget *budget = worker->executor.pool.budget;
    int64_t free = budget_spare(budget) + budget->limit / 4;
    int64_t saved = saved_bytes(worker) * spec_of(worker)->local_workers;
    const struct lp_list *lps = &worker->executor.lps;
    int64_t records = (int64_t)(lps->count * lps->record_bytes) * spec_of(worker)->local_workers;
    denied->may_rest = weft_time_max(budget->limit - free - saved, records) < budget->limit / 5 * 2;
    if (!denied->at_gvt && (saved <= free || !denied->may_rest))
        return;
    worker->states_overflow = true;
    segment_stop(worker->segment);
}

struct turn take_turn(struct worker *worker)
{
    const struct executor *executor = &worker->executor;
    struct turn turn = {.moved = take_arrivals(worker)};

    uint32_t budget = pacing_before_step(worker);
    if (speculation_hold(executor) < executor->view.horizon)
        retry_denied_events(worker);
    uint32_t cap = worker->pacing.cap;
    uint64_t before = executor->call.serial;
    costs_begin_step(&worker->executor);
    bool stepped = sync_step(worker, budget);
    turn.executed = (uint32_t)(executor->call.serial - before);
    turn.moved |= stepped || turn.executed;
    pacing_after_step(worker, turn.executed);
    if (executor->blocks.cancelled_bytes > LEAST_SWEEP_BYTES)
        pending_sweep(worker);

    bool idle = show_progress(worker) >= executor->view.horizon && !stepped;
    if (worker->algorithms.gvt)
        turn.moved |= step_gvt(worker, turn.executed, idle, cap);
    if (executor->view.floor > worker->committed) {
        commit(worker);
        turn.moved = true;
    }
    if (worker->pacing.published >= worker->segment->horizon)
        segment_stop(worker->segment);
    if (spec_of(worker)->may_stop_speculating)
        stop_if_states_overflow(worker);
    report_to_sink(worker, REPORT_TURN);
    channels_flush(&worker->channels);
    return turn;
}
