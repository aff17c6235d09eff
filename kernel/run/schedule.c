#include "kernel/run/schedule.h"

#include "host/results/ledger.h"
#include "host/value/value.h"
#include "kernel/run/heap.h"
#include "kernel/worker/turn.h"

#include <inttypes.h>

/* In virtual nanoseconds. */
enum { TURN_COST = 200, EVENT_COST = 50, FIRST_NAP = 4 * MICROSECOND };
enum { TURNS_PER_STALL = 64 };

struct lane {
    int64_t due; /* its next turn; its other items in the agenda are stale */
    int64_t busy_until;
    int64_t nap;
    int64_t slowness;
    struct heap mail;      /* parcels on their way to it, by arrival */
    int64_t *last_arrival; /* by sender */
};

struct schedule {
    struct engine *engine;
    struct schedule_plan plan; /* with all that the seed chose filled in */
    weft_rng rng;
    bool running;
    int64_t now;
    uint64_t turns;
    struct lane *lanes;
    struct heap agenda;
    /* The events in transit are those that have left and have not arrived. */
    struct heap left;
    struct heap arrived;
    weft_time verified; /* the true GVT is at least this */
    int64_t net_events;
    int64_t most_net_events;
    int64_t progress_at;
};

static int64_t draw(struct schedule *schedule, int64_t most)
{
    return (int64_t)weft_below(&schedule->rng, (uint64_t)most + 1);
}

/* Every order of magnitude between the two is as likely. The draw is made even if the
 * user chose, so that the other choices stay the same. */
static void choose(struct schedule *schedule, int64_t *setting, int64_t least, int doublings)
{
    int64_t drawn = least << draw(schedule, doublings);
    if (*setting < 0)
        *setting = drawn;
}

struct schedule *schedule_new(struct engine *engine)
{
    struct schedule *schedule = pool_zeroed(&engine->pool, 1, sizeof *schedule);
    uint32_t workers = engine->local_workers;
    *schedule = (struct schedule){
        .engine = engine,
        .plan = engine->plan->schedule,
        .rng = weft_rng_seeded(engine->plan->schedule.seed, 0),
        .now = 1,
        .lanes = pool_zeroed(&engine->pool, workers, sizeof(struct lane)),
    };
    choose(schedule, &schedule->plan.delay, 100, 10);
    choose(schedule, &schedule->plan.control_delay, 100, 10);
    choose(schedule, &schedule->plan.stall, 100, 11);
    choose(schedule, &schedule->plan.batch, 1, 8);
    choose(schedule, &schedule->plan.skew, 1, 3);
    for (uint32_t i = 0; i < workers; i++) {
        schedule->lanes[i].slowness = 1 + draw(schedule, schedule->plan.skew - 1);
        schedule->lanes[i].last_arrival = pool_zeroed(&engine->pool, workers, sizeof(int64_t));
    }
    return schedule;
}

/* ---- Turns and mail ---- */

static void call_at(struct schedule *schedule, struct lane *lane, int64_t when)
{
    when = weft_time_max(when, lane->busy_until);
    if (when >= lane->due)
        return;
    lane->due = when;
    heap_push(&schedule->agenda, &schedule->engine->pool, when, lane);
}

static void deliver(struct schedule *schedule, uint32_t worker, int64_t until)
{
    struct heap *mail = &schedule->lanes[worker].mail;
    while (mail->items.used && heap_least(mail) <= until)
        inbox_push(&schedule->engine->workers[worker].inbox, heap_pop(mail).value);
}

void schedule_post(struct schedule *schedule, struct parcel *parcel)
{
    if (!schedule->running) {
        inbox_push(&schedule->engine->workers[parcel->to].inbox, parcel);
        return;
    }
    struct lane *lane = &schedule->lanes[parcel->to];
    int64_t most = parcel->unordered ? schedule->plan.control_delay : schedule->plan.delay;
    /* Most are quick, and a few take far longer. */
    int64_t arrival = schedule->now + draw(schedule, most >> draw(schedule, 5));
    if (!parcel->unordered) {
        int64_t *last = &lane->last_arrival[parcel->from];
        arrival = *last = weft_time_max(arrival, *last);
    }
    heap_push(&lane->mail, &schedule->engine->pool, arrival, parcel);
    call_at(schedule, lane, arrival);
}

void schedule_wake(struct schedule *schedule, uint32_t worker)
{
    if (schedule->running)
        call_at(schedule, &schedule->lanes[worker], schedule->now);
}

void schedule_hurry(struct schedule *schedule, uint32_t worker)
{
    deliver(schedule, worker, INT64_MAX);
}

int64_t schedule_clock(const struct schedule *schedule)
{
    return schedule->now;
}

uint32_t schedule_batch(struct schedule *schedule)
{
    return 1 + (uint32_t)draw(schedule, schedule->plan.batch - 1);
}

void schedule_begin(struct schedule *schedule)
{
    schedule->running = true;
    schedule->progress_at = schedule->now;
    schedule->agenda.items.used = 0;
    for (uint32_t i = 0; i < schedule->engine->local_workers; i++) {
        schedule->lanes[i].due = INT64_MAX;
        call_at(schedule, &schedule->lanes[i],
                schedule->now + draw(schedule, schedule->plan.stall));
    }
}

uint32_t schedule_next(struct schedule *schedule)
{
    for (;;) {
        struct heap_item item = heap_pop(&schedule->agenda);
        struct lane *lane = item.value;
        if (item.key == lane->due) {
            schedule->now = item.key;
            return (uint32_t)(lane - schedule->lanes);
        }
    }
}

void schedule_end(struct schedule *schedule)
{
    schedule->running = false;
    for (uint32_t i = 0; i < schedule->engine->local_workers; i++)
        schedule_hurry(schedule, i);
}

/* ---- What is true ---- */

void schedule_transit(struct schedule *schedule, weft_time time, bool leaves)
{
    heap_push(leaves ? &schedule->left : &schedule->arrived, &schedule->engine->pool, time, NULL);
    while (schedule->arrived.items.used &&
           heap_least(&schedule->left) == heap_least(&schedule->arrived)) {
        heap_pop(&schedule->left);
        heap_pop(&schedule->arrived);
    }
}

static weft_time true_gvt(const struct schedule *schedule)
{
    return weft_time_min(heap_least(&schedule->left), least_local_time(schedule->engine));
}

void schedule_check_floor(struct schedule *schedule, struct worker *worker)
{
    if (!schedule->running || worker->published <= schedule->verified)
        return;
    const struct plugin *inside = worker->inside;
    note_local_time(worker);
    worker->inside = inside;
    schedule->verified = true_gvt(schedule);
    if (worker->published > schedule->verified)
        escape_with(&worker->escape,
                    "%s published a GVT of %" PRId64 " ticks on worker %u, above the true one, "
                    "%" PRId64 ", which is the time of an event that is %s",
                    floor_publisher(schedule->engine), worker->published, worker->view.id,
                    schedule->verified,
                    schedule->verified == heap_least(&schedule->left) ? "in transit" : "pending");
}

/* Progress is a floor that rises, or more events standing than ever before. The wait
 * allows for many rounds that pass through every worker in turn. */
static void check_progress(struct schedule *schedule, struct worker *worker, bool committed)
{
    if (committed || schedule->net_events > schedule->most_net_events)
        schedule->progress_at = schedule->now;
    schedule->most_net_events = weft_time_max(schedule->most_net_events, schedule->net_events);
    const struct schedule_plan *plan = &schedule->plan;
    int64_t hop = plan->delay + plan->control_delay + plan->stall +
                  plan->skew * (TURN_COST + plan->batch * EVENT_COST);
    int64_t patience = 100 * MILLISECOND + (500 + 20 * (int64_t)worker->view.count) * hop;
    if (schedule->now - schedule->progress_at > patience)
        escape_with(
            &worker->escape,
            "progress stopped: for %.3g s of virtual time no new event ran and %s published "
            "nothing higher; worker %u has a GVT of %" PRId64
            " ticks, and the true one is %" PRId64,
            (double)patience / SECOND, floor_publisher(schedule->engine), worker->view.id,
            worker->published, true_gvt(schedule));
}

static int64_t net_events(const struct worker *worker)
{
    return (int64_t)(worker->tally.processed - worker->tally.rolled_back);
}

void schedule_turn(struct schedule *schedule, struct worker *worker)
{
    struct lane *lane = &schedule->lanes[worker->view.id];
    weft_time committed = worker->committed;
    schedule->net_events -= net_events(worker);
    deliver(schedule, worker->view.id, schedule->now);
    struct turn turn = take_turn(worker);
    schedule->net_events += net_events(worker);
    schedule_check_floor(schedule, worker);
    check_progress(schedule, worker, worker->committed > committed);
    if (schedule->turns++ % worker->view.count == 0)
        ledger_accuracy(schedule->engine->ledger, true_gvt(schedule), schedule->now);

    lane->busy_until = schedule->now + lane->slowness * (TURN_COST + turn.executed * EVENT_COST);
    if (draw(schedule, TURNS_PER_STALL - 1) == 0)
        lane->busy_until += draw(schedule, schedule->plan.stall);
    lane->nap = turn.moved ? 0 : weft_time_min(2 * lane->nap + FIRST_NAP, MILLISECOND);
    lane->due = INT64_MAX;
    call_at(schedule, lane, weft_time_min(schedule->now + lane->nap, heap_least(&lane->mail)));
}

void schedule_describe(const struct schedule *schedule, weft_value *result)
{
    const struct schedule_plan *plan = &schedule->plan;
    value_real(result, "delay", (double)plan->delay / SECOND);
    value_real(result, "control_delay", (double)plan->control_delay / SECOND);
    value_real(result, "stall", (double)plan->stall / SECOND);
    value_integer(result, "batch", plan->batch);
    value_integer(result, "skew", plan->skew);
    value_integer(result, "turns", (int64_t)schedule->turns);
    value_real(result, "virtual_seconds", (double)schedule->now / SECOND);
}
