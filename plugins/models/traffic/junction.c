/* A queue model of traffic with backward waves.
 *
 * A car drives a road in its free-flow time and joins the queue at its end. The first in the
 * queue leaves when the road's capacity allows and the next road has room. The place that it
 * frees travels back to the road's start, as a wave does through a real jam. So a junction
 * decides from its own state alone, and both directions of a road have lookahead.
 *
 * Invariant: no car waits for an exit that has room. */
#include "traffic.h"

enum kind {
    DEPART, /* the next trip from here begins */
    ARRIVE, /* a car reaches the end of an approach */
    OPEN,   /* an approach's capacity lets its first car go */
    ROOM,   /* a freed place reaches an exit */
    WATCH   /* an exit may be gridlocked by now */
};

enum { FEW_EXITS = 4 };
enum { HOME = UINT16_MAX, STARTERS = UINT16_MAX }; /* in place of an exit, and of an approach */

struct car {
    weft_time departed;
    weft_time delay; /* time spent waiting so far */
    weft_id destination;
    uint16_t approach; /* at the junction that it is driving to or waiting at */
    bool starting;     /* it is on its first road */
};

struct waiting {
    struct car car;
    weft_time since;
    uint16_t exit;
};

static inline const struct road *exit_road(const struct junction *here, uint32_t exit)
{
    return road_out(&here->traffic->network, here->lp->id, exit);
}

static inline const struct road *approach_road(const struct junction *here, uint32_t approach)
{
    return road_in(&here->traffic->network, here->lp->id, approach);
}

static inline uint16_t choose_exit(const struct junction *here, weft_id destination)
{
    const struct traffic *traffic = here->traffic;
    weft_lp *lp = here->lp;
    if (destination == lp->id)
        return HOME;
    return (uint16_t)(traffic->grid.width ? grid_exit(&traffic->grid, lp->id, destination, lp->rng)
                                          : routes_exit(&traffic->routes, lp->id, destination));
}

static inline bool has_room(const struct junction *here, uint16_t exit)
{
    return exit == HOME || here->exits[exit].room > 0;
}

static void remind(const struct junction *here, weft_time when, enum kind kind, uint16_t index)
{
    weft_lp *lp = here->lp;
    weft_send(lp, lp->id, weft_time_max(when - lp->now, 0), kind, &index, sizeof index);
}

/* ---- Moving one car ---- */

static void end_trip(const struct junction *here, const struct car *car)
{
    const struct results *results = &here->traffic->results;
    weft_lp *lp = here->lp;
    weft_count(lp, results->finished, 1);
    weft_change(lp, results->under_way, -1);
    weft_sample(lp, results->trip, lp->now - car->departed);
    weft_sample(lp, results->delay, car->delay);
    weft_sample(lp, results->arrival, lp->now);
}

/* A road that drains freely gives a place back within its time, its wave and a headway. Once it
 * has failed to, it takes pushed cars without that allowance until it moves again. */
static inline void postpone_gridlock(const struct junction *here, uint16_t exit, bool pushed)
{
    const struct road *road = exit_road(here, exit);
    weft_time allowance = road->headway + (pushed ? 0 : road->time + road->wave);
    here->exits[exit].locks = here->lp->now + allowance + here->traffic->gridlock_time;
}

static inline void drive_on(const struct junction *here, struct car car, uint16_t exit)
{
    if (exit == HOME) {
        end_trip(here, &car);
        return;
    }
    const struct road *road = exit_road(here, exit);
    if (here->traffic->congestion) {
        bool pushed = here->exits[exit].room-- <= 0;
        postpone_gridlock(here, exit, pushed);
    }
    car.approach = road->approach;
    weft_send(here->lp, road->to, road->time, ARRIVE, &car, sizeof car);
}

/* The wait at a car's origin is a queue for its first road, and counts there. */
static inline void tally_car(const struct junction *here, const struct car *car, weft_time queued)
{
    if (!here->tallied)
        return;
    struct tally *tally = &here->tallies[car->approach];
    weft_time origin_wait = car->starting ? car->delay : 0;
    weft_time delay = queued + origin_wait;
    tally->cars++;
    tally->origin_wait += (double)origin_wait;
    tally->delay += (double)delay;
    tally->max_delay = weft_time_max(tally->max_delay, delay);
}

/* The headway counts from when capacity alone would have let the car go, so that being blocked
 * for less than a headway costs the road nothing. No more than one car is ever made up. */
static inline void cross(const struct junction *here, struct car car, uint16_t exit,
                         weft_time since)
{
    weft_time now = here->lp->now;
    const struct road *road = approach_road(here, car.approach);
    struct approach *approach = &here->approaches[car.approach];
    approach->opens = weft_time_max(weft_time_max(approach->opens, since) + road->headway, now);
    weft_send(here->lp, road->from, road->wave, ROOM, &road->exit, sizeof road->exit);
    tally_car(here, &car, now - since);
    car.delay += now - since;
    car.starting = false;
    drive_on(here, car, exit);
}

static void start_trip(const struct junction *here, struct car car, uint16_t exit)
{
    car.delay = here->lp->now - car.departed;
    weft_sample(here->lp, here->traffic->results.origin_wait, car.delay);
    drive_on(here, car, exit);
}

/* ---- Queues ---- */

static void watch(const struct junction *here, uint16_t index)
{
    struct exit *exit = &here->exits[index];
    if (!exit->blocked || exit->watched)
        return;
    exit->watched = true;
    remind(here, exit->locks, WATCH, index);
}

static void release_first(const struct junction *here, struct approach *approach)
{
    struct waiting first;
    weft_fifo_pop(here->lp, &approach->queue, &first, sizeof first);
    cross(here, first.car, first.exit, first.since);
}

/* Lets cars go until the queue is empty, blocked or waiting for an OPEN event. */
static void advance(const struct junction *here, uint16_t index)
{
    struct approach *approach = &here->approaches[index];
    while (approach->queue.count && !approach->blocked) {
        if (approach->opens > here->lp->now) {
            remind(here, approach->opens, OPEN, index);
            return;
        }
        const struct waiting *first = weft_fifo_peek(here->lp, &approach->queue, 0, sizeof *first);
        if (has_room(here, first->exit)) {
            release_first(here, approach);
        } else {
            approach->blocked = true;
            approach->wants = first->exit;
            here->exits[approach->wants].blocked++;
            watch(here, approach->wants);
        }
    }
}

/* Draws one of the approaches blocked at an exit, or its starters, in proportion to capacity.
 * Starters and connectors have no real one, and count as a road like the exit. */
static uint16_t draw_approach(const struct junction *here, uint16_t exit, bool starters)
{
    double like_exit = exit_road(here, exit)->capacity;
    double total = starters ? like_exit : 0;
    uint16_t drawn = STARTERS;
    for (uint16_t i = 0; i < here->node->approaches; i++) {
        if (!here->approaches[i].blocked || here->approaches[i].wants != exit)
            continue;
        const struct road *road = approach_road(here, i);
        double weight = road->connector ? like_exit : road->capacity;
        bool first = total == 0;
        total += weight;
        if (first || weft_chance(here->lp->rng, weight / total))
            drawn = i;
    }
    return drawn;
}

static void unblock(const struct junction *here, uint16_t index)
{
    struct approach *approach = &here->approaches[index];
    approach->blocked = false;
    here->exits[approach->wants].blocked--;
    release_first(here, approach);
    advance(here, index);
}

/* ---- Events ---- */

/* The wait for the earliest of the remaining departures, which are uniform over what is left of
 * the period. WEFT_NEVER if none remains. */
static weft_time next_departure(const struct junction *here)
{
    weft_lp *lp = here->lp;
    uint64_t cars = here->traffic->demand.origins[lp->id].cars;
    if (here->departures->done >= cars)
        return WEFT_NEVER;
    double left = (double)(cars - here->departures->done);
    double share = 1 - weft_exp(-weft_exponential(lp->rng, 1 / left));
    return weft_ticks(lp, share * (double)weft_time_max(here->traffic->period - lp->now, 0));
}

static void depart(const struct junction *here)
{
    const struct traffic *traffic = here->traffic;
    weft_lp *lp = here->lp;
    weft_id to = demand_destination(&traffic->demand, lp->id, (uint32_t)here->departures->done++);
    if (traffic->grid.width)
        to = grid_destination(&traffic->grid, lp->id, to, lp->rng);
    struct car car = {.departed = lp->now, .destination = to, .starting = true};
    uint16_t exit = choose_exit(here, to);
    weft_count(lp, traffic->results.started, 1);
    weft_change(lp, traffic->results.under_way, 1);
    if (!traffic->congestion || has_room(here, exit))
        start_trip(here, car, exit);
    else
        weft_fifo_push(lp, &here->exits[exit].starters, &car, sizeof car);
}

/* Cars of one tick leave in one event, since a chain of zero delays has a limit. */
static void depart_all(const struct junction *here)
{
    weft_time wait = 0;
    for (; wait == 0; wait = next_departure(here))
        depart(here);
    if (wait != WEFT_NEVER)
        weft_send(here->lp, here->lp->id, wait, DEPART, NULL, 0);
}

static void join_queue(const struct junction *here, const struct car *car, uint16_t exit)
{
    weft_fifo *queue = &here->approaches[car->approach].queue;
    struct waiting waiting = {*car, here->lp->now, exit};
    weft_fifo_push(here->lp, queue, &waiting, sizeof waiting);
    if (here->tallied && queue->count > here->tallies[car->approach].max_queue)
        here->tallies[car->approach].max_queue = queue->count;
    if (queue->count == 1)
        advance(here, car->approach);
}

static inline void arrive(const struct junction *here, struct car car)
{
    uint16_t exit = choose_exit(here, car.destination);
    if (!here->traffic->congestion) {
        tally_car(here, &car, 0);
        drive_on(here, car, exit);
        return;
    }
    const struct approach *approach = &here->approaches[car.approach];
    if (!approach->queue.count && approach->opens <= here->lp->now && has_room(here, exit))
        cross(here, car, exit, here->lp->now);
    else
        join_queue(here, &car, exit);
}

static inline void gain_room(const struct junction *here, uint16_t index)
{
    struct exit *exit = &here->exits[index];
    if (++exit->room <= 0) {
        postpone_gridlock(here, index, false);
        return;
    }
    if (!exit->blocked && !exit->starters.count)
        return;
    uint16_t drawn = draw_approach(here, index, exit->starters.count > 0);
    if (drawn != STARTERS) {
        unblock(here, drawn);
        return;
    }
    struct car car;
    weft_fifo_pop(here->lp, &exit->starters, &car, sizeof car);
    start_trip(here, car, index);
}

/* Starters hold no place on any road, so they are part of no gridlock and are never pushed. */
static void break_gridlock(const struct junction *here, uint16_t index)
{
    struct exit *exit = &here->exits[index];
    exit->watched = false;
    if (exit->blocked && exit->locks <= here->lp->now) {
        uint16_t drawn = draw_approach(here, index, false);
        weft_count(here->lp, here->traffic->results.gridlocks, 1);
        if (here->tallied)
            here->tallies[drawn].gridlocks++;
        unblock(here, drawn);
    }
    watch(here, index);
}

void junction_init(weft_lp *lp, void *state)
{
    const struct junction here = junction_of(lp, state);
    for (uint32_t i = 0; here.traffic->congestion && i < here.node->exits; i++)
        here.exits[i].room = exit_road(&here, i)->room;
    weft_time wait = next_departure(&here);
    if (wait != WEFT_NEVER)
        weft_send(lp, lp->id, wait, DEPART, NULL, 0);
}

void junction_prefetch(const void *shared, const weft_event *event)
{
    const struct network *network = &((const struct traffic *)shared)->network;
    const struct node *node = &network->nodes[event->target];
    if (event->kind == ARRIVE) {
        const struct car *car = weft_payload(event);
        weft_prefetch(road_in(network, event->target, car->approach), sizeof(struct road));
    }
    size_t exits = node->exits < FEW_EXITS ? node->exits : FEW_EXITS;
    weft_prefetch(road_out(network, event->target, 0), exits * sizeof(struct road));
}

void junction_event(weft_lp *lp, void *state, const weft_event *event)
{
    const struct junction here = junction_of(lp, state);
    const uint16_t *index = weft_payload(event);
    if (event->kind == ARRIVE)
        arrive(&here, *(const struct car *)weft_payload(event));
    else if (event->kind == ROOM)
        gain_room(&here, *index);
    else if (event->kind == OPEN)
        advance(&here, *index);
    else if (event->kind == DEPART)
        depart_all(&here);
    else
        break_gridlock(&here, *index);
}
