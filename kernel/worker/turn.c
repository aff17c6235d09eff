#include "kernel/worker/turn.h"

#include "host/results/ledger.h"
#include "kernel/lp/journal.h"
#include "kernel/run/job.h"
#include "kernel/run/schedule.h"
#include "kernel/worker/pace.h"
#include "kernel/worker/services.h"

#include <inttypes.h>

enum { PULSE_OUTPUT_BYTES = 256 << 10 };

/* The wake orders the flag for a sleeper. The data that the leg leaves is ordered by
 * the crew, which waits for its threads. */
void stop_leg(struct engine *engine)
{
    if (atomic_exchange(&engine->stop, true))
        return;
    for (uint32_t i = 0; engine->workers && i < engine->local_workers; i++)
        inbox_wake(&engine->workers[i].inbox);
}

void take_event(struct worker *worker, const weft_event *event)
{
    const struct engine *engine = worker->engine;
    const weft_sync *sync = engine->sync;
    worker->inside = engine->plan->sync;
    if (engine->loading) {
        sync->receive(worker->sync, event);
        return;
    }
    if (event->time < worker->view.floor)
        escape_with(&worker->escape,
                    "%s: an event for LP %u at %" PRId64 " ticks arrived below the GVT, %" PRId64,
                    floor_publisher(engine), event->target, event->time, worker->view.floor);
    sync->receive(worker->sync, event);
    worker->pace.idle_urge_at = 0;
    if (engine->schedule)
        schedule_transit(engine->schedule, event->time, false);
    if (engine->gvt && engine->gvt->receive) {
        worker->inside = engine->plan->gvt;
        engine->gvt->receive(worker->gvt, event);
    }
}

static void take_note(struct worker *worker, uint32_t from, const weft_event *note)
{
    const struct engine *engine = worker->engine;
    if (note->tag == NOTE_MARKER) {
        worker->inside = engine->plan->sync;
        if (engine->sync->marker && !worker->has_reported)
            engine->sync->marker(worker->sync, from, weft_payload(note), note->size);
    } else if (note->tag == NOTE_CONTROL) {
        worker->inside = engine->plan->gvt;
        if (engine->gvt && engine->gvt->message && !worker->has_reported)
            engine->gvt->message(worker->gvt, from, weft_payload(note), note->size);
    } else {
        worker->inside = NULL;
        ledger_take(engine->ledger, from, note);
    }
}

bool take_arrivals(struct worker *worker)
{
    /* What arrives meanwhile waits, so that a fast sender cannot prolong a turn. */
    bool any = channel_collect(worker);
    for (const struct parcel *parcel; (parcel = worker->outboxes.arrived); channel_done(worker)) {
        const weft_event *end = (const void *)(parcel->bytes + parcel->used);
        for (const weft_event *at = (const void *)parcel->bytes; at != end;
             at = weft_event_next(at)) {
            if (at->flags & FLAG_NOTE)
                take_note(worker, parcel->from, at);
            else
                take_event(worker, at);
        }
    }
    return any;
}

void commit(struct worker *worker)
{
    worker->committed = worker->view.floor;
    journal_commit(worker, worker->committed);
}

weft_time note_local_time(struct worker *worker)
{
    worker->inside = worker->engine->plan->sync;
    weft_time minimum = worker->engine->sync->minimum(worker->sync);
    /* Relaxed: they are read for statistics, and by the scheduler on this thread. */
    atomic_store_explicit(&worker->local_time, minimum, memory_order_relaxed);
    atomic_store_explicit(&worker->shown_processed, worker->tally.processed, memory_order_relaxed);
    atomic_store_explicit(&worker->shown_rolled_back, worker->tally.rolled_back,
                          memory_order_relaxed);
    return minimum;
}

weft_time least_local_time(const struct engine *engine)
{
    weft_time least = WEFT_NEVER;
    for (uint32_t i = 0; i < engine->local_workers; i++)
        least = weft_time_min(
            least, atomic_load_explicit(&engine->workers[i].local_time, memory_order_relaxed));
    return least;
}

void turns_begin(struct worker *worker)
{
    worker->turn_clock = engine_clock(worker->engine);
    pace_begin(worker);
}

static bool step_gvt(struct worker *worker, uint32_t executed, bool idle)
{
    const struct engine *engine = worker->engine;
    worker->inside = engine->plan->gvt;
    if (pace_wants_urgent_round(worker, idle))
        engine->gvt->urgent(worker->gvt);
    return engine->gvt->step(worker->gvt, executed);
}

/* The ledger hears from all workers about 500 times a second, fewer if they are many. */
static void pulse_if_due(struct worker *worker)
{
    if (worker->turn_clock < worker->pulse_at && worker->unpulsed_output < PULSE_OUTPUT_BYTES)
        return;
    worker->pulse_at = worker->turn_clock + 2 * MILLISECOND + worker->view.count * 50 * MICROSECOND;
    ledger_pulse(worker, weft_time_min(worker->committed, FINISH_TIME));
}

/* The chores of each process's first worker, which runs on the calling thread. */
static bool attend(struct worker *worker)
{
    struct engine *engine = worker->engine;
    /* Relaxed: the request carries no data. */
    if (engine->interruptible &&
        atomic_load_explicit(&engine->hooks->interrupt, memory_order_relaxed))
        stop_leg(engine);
    if (engine->ledger)
        ledger_tick(engine->ledger, worker->turn_clock);
    return job_exchange(engine);
}

struct turn take_turn(struct worker *worker)
{
    struct engine *engine = worker->engine;
    struct turn turn = {.moved = take_arrivals(worker)};

    uint32_t budget = pace_budget(worker);
    uint32_t cap = worker->pace.cap;
    uint64_t before = worker->executions;
    worker->inside = engine->plan->sync;
    bool stepped = engine->sync->step(worker->sync, budget);
    turn.executed = (uint32_t)(worker->executions - before);
    turn.moved |= stepped || turn.executed;
    pace_after_step(worker, turn.executed);
    weft_time local_time = note_local_time(worker);

    if (engine->gvt) {
        bool idle = !stepped && local_time >= worker->view.horizon;
        turn.moved |= step_gvt(worker, turn.executed, idle) || worker->pace.cap != cap;
    }
    worker->inside = NULL;
    if (worker->view.floor > worker->committed) {
        commit(worker);
        turn.moved = true;
    }
    if (worker->published >= engine->horizon)
        stop_leg(engine);
    pulse_if_due(worker);
    channel_flush(worker);
    if (worker == engine->workers)
        turn.moved |= attend(worker);
    return turn;
}
