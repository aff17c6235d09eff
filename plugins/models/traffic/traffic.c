/* Cars that cross a road network: a grid with the patterns of Mikida and Kale, "An Adaptive
 * Non-Blocking GVT Algorithm", or a pair of TNTP files. junction.c has the rules of the road. */
#include "traffic.h"

#include "place.h"
#include "tntp.h"

static const weft_option options[] = {
    {"width", WEFT_INTEGER, "64", "1", "1000000", .help = "grid: intersections from left to right"},
    {"height", WEFT_INTEGER, "64", "1", "1000000",
     .help = "grid: intersections from top to bottom"},
    {"cars", WEFT_INTEGER, "100000", "0", "4000000000", .help = "grid: how many trips there are"},
    {"pattern", WEFT_CHOICE, "base", .words = "base|source|destination|route",
     .help = "grid: a share of the cars starts at the top left (source), ends at the bottom right "
             "(destination) or does both (route)"},
    {"corner_share", WEFT_REAL, "0.1", "0", "1", .help = "grid: that share"},
    {"corner", WEFT_INTEGER, "auto", "1", "1000000", "auto",
     "grid: the side of those squares; auto is a sixteenth of the grid's shorter side"},
    {"road_time", WEFT_TIME, "30s", "0", "365d", .help = "grid: each road's free-flow time"},
    {"road_capacity", WEFT_REAL, "900", "0.001", "1e9", .help = "grid: each road's cars per hour"},

    {"network", WEFT_INPUT, .help = "a TNTP network file, in place of the grid"},
    {"trips", WEFT_INPUT, .help = "the TNTP trips file that goes with it"},
    {"time_unit", WEFT_TIME, "minutes", "1ticks", "365d", "seconds|minutes|hours",
     "TNTP: what a free-flow time of 1 means"},
    {"capacity_period", WEFT_TIME, "1h", "1ticks", "365d",
     .help = "TNTP: capacities are cars in this time"},

    {"period", WEFT_TIME, "1h", "0", "3650d", .help = "cars depart at random within this time"},
    {"demand_scale", WEFT_REAL, "1", "0", "1e9", .help = "multiplies the trips"},
    {"capacity_scale", WEFT_REAL, "1", "1e-9", "1e9",
     .help = "multiplies each road's capacity, and so its room"},
    {"congestion", WEFT_BOOLEAN, "true", .help = "false: capacity and room have no limit"},
    {"wave_speed", WEFT_REAL, "0.3", "0.01", "100",
     .help = "how fast a gap moves back through a jam, as a share of the free-flow speed; the "
             "lower, the more room"},
    {"gridlock_time", WEFT_TIME, "10s", "1ticks", "365d",
     .help = "a full road that stands still this long takes one more car"},
    {"roads_csv", WEFT_OUTPUT, .help = "a file for the flow and delay of each road"},
};

static bool read_files(weft_setup *setup, struct traffic *traffic)
{
    const char *network = weft_get(setup, "network")->text;
    const char *trips = weft_get(setup, "trips")->text;
    if (!network || !trips)
        return weft_refuse(setup, "network and trips go together, but %s is not set",
                           network ? "trips" : "network");
    if (weft_get(setup, "pattern")->word > 0)
        weft_warn(setup, "pattern is for the grid, and does nothing to the trips of a file");
    int64_t zones = 0;
    return tntp_read_network(setup, network, &traffic->network, &zones) &&
           tntp_read_trips(setup, trips, &traffic->network, zones, &traffic->demand) &&
           routes_find(setup, &traffic->routes, &traffic->network, &traffic->demand, trips);
}

static const void *setup(weft_setup *setup)
{
    struct traffic *traffic = weft_setup_alloc(setup, 1, sizeof *traffic);
    struct network *network = &traffic->network;
    traffic->congestion = weft_get(setup, "congestion")->integer;
    traffic->period = weft_get(setup, "period")->integer;
    traffic->gridlock_time = weft_get(setup, "gridlock_time")->integer;

    bool files = weft_get(setup, "network")->text || weft_get(setup, "trips")->text;
    if (files ? !read_files(setup, traffic)
              : !grid_build(setup, &traffic->grid, network, &traffic->demand))
        return NULL;
    if (traffic->congestion && !network_limit(setup, network, weft_get(setup, "wave_speed")->real))
        return NULL;
    double scale = weft_get(setup, "demand_scale")->real;
    if (!demand_round(setup, &traffic->demand, network->node_count, scale))
        return NULL;

    traffic->position =
        files ? place_network(setup, network) : place_grid(setup, network, &traffic->grid);
    network_declare(setup, network, traffic->congestion);
    traffic->results = results_declare(setup);
    return traffic;
}

static size_t state_size_of(const void *shared, weft_id lp)
{
    return junction_size(shared, lp);
}

static uint32_t place(const void *shared, weft_id lp, uint32_t workers)
{
    const struct traffic *traffic = shared;
    uint32_t worker = (uint32_t)(traffic->position[lp] * workers);
    return worker < workers ? worker : workers - 1;
}

static double weight(const void *shared, weft_id lp)
{
    const struct traffic *traffic = shared;
    return node_weight(&traffic->network, lp);
}

static const weft_model model = {
    .unit = "s",
    .ticks_per_unit = TICKS_PER_SECOND,
    .ticks_per_second = TICKS_PER_SECOND,
    .state_version = 1,
    .setup = setup,
    .init = junction_init,
    .event = junction_event,
    .prefetch = junction_prefetch,
    .finish = results_finish,
    .summarize = results_summarize,
    .state_size_of = state_size_of,
    .place = place,
    .weight = weight,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "traffic",
               .summary = "cars that queue their way across a grid or a TNTP road network",
               WEFT_OPTIONS(options)};
