#include "kernel/worker/pace.h"

#include "kernel/run/schedule.h"
#include "kernel/worker/services.h"

enum {
    LARGEST_BATCH = 1024,
    SHORT_TURN = 25 * MICROSECOND,
    LONG_TURN = 100 * MICROSECOND,
    LEAD_PERIOD = 40 * MILLISECOND,
    LEAD_PERIODS = 8,
    FIRST_IDLE_URGE = 40 * MICROSECOND
};

/* What a worker runs for good cannot be undone, so an interrupt must wait for all
 * others to catch up with it, and what it sends piles up meanwhile. Its lead over the
 * floor is therefore held to what the floor covers in a third of a second. A jump over
 * an idle stretch says nothing of that, so a rise counts for no more than the lead. */
static weft_time lead(struct worker *worker)
{
    struct pace *pace = &worker->pace;
    weft_time rise = weft_time_min(worker->view.floor - pace->lead_floor, pace->lead);
    if (!rise)
        return pace->lead;
    pace->lead_floor = worker->view.floor;
    pace->covered = weft_time_min(pace->covered + rise, WEFT_TIME_MAX / 2 / LEAD_PERIODS);
    weft_time earned = pace->covered * LEAD_PERIODS;
    pace->lead = weft_time_max(pace->lead, weft_time_min(earned, 2 * pace->lead));
    int64_t periods = (worker->turn_clock - pace->lead_clock) / LEAD_PERIOD;
    if (periods) {
        pace->lead = weft_time_min(pace->lead, earned / periods + 1);
        pace->covered = 0;
        pace->lead_clock = worker->turn_clock;
    }
    return pace->lead;
}

/* Near the limit, the lead shrinks for as long as memory goes on filling. */
static void mind_memory(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    struct pace *pace = &worker->pace;
    weft_worker *view = &worker->view;
    int64_t share = budget_spare(&engine->budget) / engine->local_workers;
    if (share < 0 && share < pace->last_spare) {
        pace->lead =
            weft_time_min(pace->lead, weft_time_max(worker->reached - view->floor, 0) / 2 + 1);
        pace->covered = 0;
    }
    pace->last_spare = share;
    view->spare_bytes = share + worker->pool.reusable;
    view->enough = false;
    worker->pool.allowance = share / 4;
}

static void set_horizon(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    weft_worker *view = &worker->view;
    view->horizon = engine->horizon;
    /* After a rest, the floor may be ahead of what has reached this worker. */
    view->floor = weft_time_max(view->floor, weft_time_min(worker->published, view->horizon));
    if (!engine->gvt && view->count > 1 && view->floor < view->horizon)
        view->horizon = weft_time_min(view->horizon, weft_time_add(view->floor, lead(worker)));
}

void pace_begin(struct worker *worker)
{
    worker->pace.idle_urge_at = 0;
    worker->pace.lead_clock = worker->turn_clock;
    set_horizon(worker);
}

uint32_t pace_budget(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    mind_memory(worker);
    set_horizon(worker);
    /* Relaxed: a late look costs one more batch. */
    if (atomic_load_explicit(&engine->congested, memory_order_relaxed))
        return 0;
    uint32_t batch = engine->schedule ? schedule_batch(engine->schedule) : worker->pace.batch;
    return batch < worker->pace.cap ? batch : worker->pace.cap;
}

static int64_t lap(struct worker *worker)
{
    int64_t before = worker->turn_clock;
    worker->turn_clock = engine_clock(worker->engine);
    return worker->turn_clock - before;
}

void pace_after_pause(struct worker *worker)
{
    worker->tally.idle_ns += lap(worker);
}

void pace_after_step(struct worker *worker, uint32_t executed)
{
    struct pace *pace = &worker->pace;
    int64_t took = lap(worker);
    if (!executed)
        worker->tally.idle_ns += took;
    else if (took > LONG_TURN)
        pace->batch = (uint32_t)weft_time_max(pace->batch * (int64_t)LONG_TURN / took, 1);
    else if (took < SHORT_TURN && executed >= pace->batch && pace->batch < LARGEST_BATCH)
        pace->batch *= 2;
}

/* An idle worker asks ever more rarely, so that one without LPs does not set the
 * pace of the rounds. The last one to fall idle asks soon, which ends the run. */
static bool idle_long_enough(struct worker *worker, bool idle)
{
    struct pace *pace = &worker->pace;
    if (!idle) {
        pace->idle_urge_at = 0;
        return false;
    }
    bool due = pace->idle_urge_at != 0;
    if (due && worker->turn_clock < pace->idle_urge_at)
        return false;
    pace->idle_urge_wait = due ? weft_time_min(2 * pace->idle_urge_wait, SECOND) : FIRST_IDLE_URGE;
    pace->idle_urge_at = worker->turn_clock + pace->idle_urge_wait;
    return due;
}

bool pace_wants_urgent_round(struct worker *worker, bool idle)
{
    struct pace *pace = &worker->pace;
    pace->urge_wanted |= idle_long_enough(worker, idle);
    if (!pace->urge_wanted || (pace->urge_open && worker->turn_clock < pace->urge_again_at))
        return false;
    pace->urge_wanted = false;
    pace->urge_open = true;
    pace->urge_again_at = worker->turn_clock + 10 * MILLISECOND;
    return true;
}
