/* Adapts a worker's step size to the clock, and its lead to the GVT's pace and the memory. */
#include "kernel/worker/pacing.h"

#include "base/clock.h"

#include <inttypes.h>

enum {
    LARGEST_STEP = 1024,
    SHORT_TURN = 25 * MICROSECOND,
    LONG_TURN = 100 * MICROSECOND,
    LEAD_PERIOD = 40 * MILLISECOND,
    LEAD_PERIODS = 8,
    UNTRIMMED_BYTES = 128 << 10,
    FIRST_IDLE_WAIT = 40 * MICROSECOND
};

/* What a worker sends may fill another process's memory, so it heeds the fullest. */
static int64_t spare_share(const struct worker *worker)
{
    int64_t spare = budget_spare(worker->executor.pool.budget);
    int64_t shortfall = atomic_load_explicit(&worker->segment->shortfall, memory_order_relaxed);
    return (shortfall ? weft_time_min(spare, -shortfall) : spare) / spec_of(worker)->local_workers;
}

void pacing_open(struct worker *worker)
{
    weft_worker *view = &worker->executor.view;
    weft_time start = spec_of(worker)->start;
    worker->pacing = (struct pacing){
        .published = start, .step_size = 1, .cap = WEFT_NO_CAP, .lead = 1, .lead_floor = start};
    view->floor = view->horizon = start;
    view->spare_bytes = spare_share(worker);
}

/* A conservative worker cannot undo. An interrupt must therefore wait until all workers have
 * caught up with the furthest, whose sends pile up meanwhile. So each worker's lead over the GVT
 * is held to the simulated time that the GVT covers in a third of a second. A jump of the GVT
 * over an idle stretch says nothing about that pace, so a rise counts for no more than the lead. */
static weft_time adapt_lead(struct pacing *pacing, weft_time floor)
{
    weft_time rise = weft_time_min(floor - pacing->lead_floor, pacing->lead);
    if (!rise)
        return pacing->lead;
    pacing->lead_floor = floor;
    pacing->covered = weft_time_min(pacing->covered + rise, WEFT_TIME_MAX / 2 / LEAD_PERIODS);
    weft_time earned = pacing->covered * LEAD_PERIODS;
    pacing->lead = weft_time_max(pacing->lead, weft_time_min(earned, 2 * pacing->lead));
    int64_t periods = (pacing->clock - pacing->lead_clock) / LEAD_PERIOD;
    if (periods) {
        pacing->lead = weft_time_min(pacing->lead, earned / periods + 1);
        pacing->covered = 0;
        pacing->lead_clock = pacing->clock;
    }
    return pacing->lead;
}

/* Near the limit, the lead shrinks for as long as memory goes on filling. Unused memory is
 * given back before others could miss it. */
static void apply_memory_limit(struct worker *worker)
{
    struct pacing *pacing = &worker->pacing;
    struct executor *executor = &worker->executor;
    int64_t share = spare_share(worker);
    if (share < 0 && share < pacing->last_spare) {
        weft_time ahead = weft_time_max(executor->counts.reached - executor->view.floor, 0);
        pacing->lead = weft_time_min(pacing->lead, ahead / 2 + 1);
        pacing->covered = 0;
    }
    pacing->last_spare = share;
    if (executor->pool.reusable - executor->pool.trimmed >
        weft_time_max(share / 8, UNTRIMMED_BYTES))
        pool_trim(&executor->pool);
    executor->view.spare_bytes = share + executor->pool.reusable - executor->pool.trimmed;
    executor->view.enough = false;
    executor->pool.allowance = share / 4;
}

static void raise_floor(struct worker *worker)
{
    weft_worker *view = &worker->executor.view;
    view->floor =
        weft_time_max(view->floor, weft_time_min(worker->pacing.published, view->horizon));
}

static void set_horizon(struct worker *worker)
{
    weft_worker *view = &worker->executor.view;
    view->horizon = worker->segment->horizon;
    raise_floor(worker);
    if (!worker->algorithms.gvt && view->count > 1 && view->floor < view->horizon) {
        weft_time lead = adapt_lead(&worker->pacing, view->floor);
        view->horizon = weft_time_min(view->horizon, weft_time_add(view->floor, lead));
    }
}

void pacing_begin(struct worker *worker)
{
    struct pacing *pacing = &worker->pacing;
    pacing->lead_clock = pacing->clock = worker_clock(worker);
    pacing_end_idle(worker);
    set_horizon(worker);
}

void pacing_rest(struct worker *worker)
{
    worker->executor.view.floor = worker->executor.view.horizon = worker->segment->horizon;
}

uint32_t pacing_before_step(struct worker *worker)
{
    struct driver *driver = spec_of(worker)->driver;
    apply_memory_limit(worker);
    set_horizon(worker);
    /* Relaxed: a late look costs one more step. */
    if (worker->has_backlog ||
        atomic_load_explicit(&worker->segment->congested, memory_order_relaxed))
        return 0;
    uint32_t size = driver->step_size ? driver->step_size(driver) : worker->pacing.step_size;
    return size < worker->pacing.cap ? size : worker->pacing.cap;
}

static int64_t lap(struct worker *worker)
{
    int64_t before = worker->pacing.clock;
    worker->pacing.clock = worker_clock(worker);
    return worker->pacing.clock - before;
}

void pacing_after_pause(struct worker *worker)
{
    worker->pacing.idle_ns += lap(worker);
}

void pacing_after_step(struct worker *worker, uint32_t executed)
{
    struct pacing *pacing = &worker->pacing;
    uint32_t size = pacing->step_size;
    int64_t took = lap(worker);
    if (!executed)
        pacing->idle_ns += took;
    else if (took > LONG_TURN)
        pacing->step_size = (uint32_t)weft_time_max(size * (int64_t)LONG_TURN / took, 1);
    else if (took < SHORT_TURN && executed >= size && size < LARGEST_STEP)
        pacing->step_size = 2 * size;
}

/* An idle worker asks for rounds ever more rarely, so that one without LPs does not set their
 * pace. The last worker to fall idle asks soon, which ends the run. */
static bool idle_long_enough(struct pacing *pacing, bool idle)
{
    if (!idle) {
        pacing->idle_urgent_at = 0;
        return false;
    }
    bool due = pacing->idle_urgent_at != 0;
    if (due && pacing->clock < pacing->idle_urgent_at)
        return false;
    pacing->idle_urgent_wait =
        due ? weft_time_min(2 * pacing->idle_urgent_wait, SECOND) : FIRST_IDLE_WAIT;
    pacing->idle_urgent_at = pacing->clock + pacing->idle_urgent_wait;
    return due;
}

bool pacing_wants_urgent_round(struct worker *worker, bool idle)
{
    struct pacing *pacing = &worker->pacing;
    pacing->urgent_wanted |= idle_long_enough(pacing, idle);
    if (!pacing->urgent_wanted || (pacing->urgent_open && pacing->clock < pacing->urgent_again_at))
        return false;
    pacing->urgent_wanted = false;
    pacing->urgent_open = true;
    pacing->urgent_again_at = pacing->clock + 10 * MILLISECOND;
    return true;
}

void pacing_publish(weft_worker *view, weft_time gvt)
{
    struct worker *worker = worker_of(view);
    struct pacing *pacing = &worker->pacing;
    if (gvt < pacing->published)
        weft_abort(view, "the GVT fell on worker %u, from %" PRId64 " to %" PRId64 " ticks",
                   view->id, pacing->published, gvt);
    pacing->published = gvt;
    pacing->rounds++;
    pacing->urgent_open = false;
    raise_floor(worker);
    /* A sync plugin publishes in mid-step, when the driver cannot ask for its minimum. */
    struct driver *driver = spec_of(worker)->driver;
    if (driver->published && worker->algorithms.gvt)
        driver->published(driver, worker);
}

void pacing_urge(weft_worker *view)
{
    worker_of(view)->pacing.urgent_wanted = true;
}

void pacing_cap(weft_worker *view, uint32_t events)
{
    worker_of(view)->pacing.cap = events;
}
