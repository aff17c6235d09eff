#include "traffic.h"

struct results results_declare(weft_setup *setup)
{
    /* Not an initialiser, whose order of evaluation is open: results keep this order. */
    struct results results;
    results.started = weft_add_counter(setup, "trips_started");
    results.finished = weft_add_counter(setup, "trips_finished");
    results.queued = weft_add_counter(setup, "cars_queued");
    results.at_origins = weft_add_counter(setup, "cars_at_origins");
    results.gridlocks = weft_add_counter(setup, "gridlocks");
    results.trip = weft_add_histogram(setup, "trip_seconds", TICKS_PER_SECOND);
    results.delay = weft_add_histogram(setup, "delay_seconds", TICKS_PER_SECOND);
    results.origin_wait = weft_add_histogram(setup, "_origin_wait", TICKS_PER_SECOND);
    results.arrival = weft_add_histogram(setup, "_arrival", TICKS_PER_SECOND);
    results.roads = weft_add_stream(setup, "roads_csv");
    results.under_way = weft_add_series(setup, "cars_under_way");
    weft_set_unit(setup, "cars_under_way", "cars");
    weft_set_unit(setup, "trips_started", "trips");
    weft_set_unit(setup, "trips_finished", "trips");
    weft_allow_change(setup, "roads_csv"); /* the demand and the roads are in the state */
    return results;
}

static void write_road(const struct junction *here, uint32_t approach)
{
    const struct network *network = &here->traffic->network;
    const struct road *road = road_in(network, here->lp->id, approach);
    const struct tally *tally = &here->tallies[approach];
    double per_mean = (tally->cars ? tally->cars : 1) * (double)TICKS_PER_SECOND;
    weft_print(here->lp, here->traffic->results.roads,
               "%u,%u,%u,%.10g,%.10g,%d,%u,%.6f,%.6f,%.6f,%u,%u\n", road->number,
               network->nodes[road->from].number, here->node->number,
               road->closed ? 0 : road->capacity, (double)road->time / TICKS_PER_SECOND, road->room,
               tally->cars, tally->delay / per_mean, tally->origin_wait / per_mean,
               (double)tally->max_delay / TICKS_PER_SECOND, tally->max_queue, tally->gridlocks);
}

void results_finish(weft_lp *lp, void *state)
{
    const struct junction here = junction_of(lp, state);
    const struct results *results = &here.traffic->results;
    if (lp->id == 0)
        weft_print(lp, results->roads,
                   "road,from,to,capacity,free_flow_seconds,room,flow,mean_delay_seconds,"
                   "origin_wait_seconds,max_delay_seconds,max_queue,gridlocks\n");
    for (uint32_t i = 0; here.tallied && i < here.node->approaches; i++)
        write_road(&here, i);
    if (!here.traffic->congestion)
        return;
    for (uint32_t i = 0; i < here.node->approaches; i++)
        weft_count(lp, results->queued, here.approaches[i].queue.count);
    for (uint32_t i = 0; i < here.node->exits; i++)
        weft_count(lp, results->at_origins, here.exits[i].starters.count);
}

void results_summarize(weft_summary *summary, const void *shared)
{
    const struct traffic *traffic = shared;
    const struct results *results = &traffic->results;
    weft_put_real(summary, "mean_trip_seconds", weft_measure(summary, results->trip, WEFT_MEAN));
    weft_put_real(summary, "mean_origin_wait_seconds",
                  weft_measure(summary, results->origin_wait, WEFT_MEAN));
    weft_put_real(summary, "last_arrival_seconds",
                  weft_measure(summary, results->arrival, WEFT_MAX));
    weft_put_integer(summary, "trips_planned", traffic->demand.cars);
    weft_put_integer(summary, "nodes", traffic->network.node_count);
    weft_put_integer(summary, "roads", traffic->network.road_count);
}
