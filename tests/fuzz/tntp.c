/* Fuzzes the traffic model's set-up: both TNTP readers, routing, rounding and placement. An input
 * is a network file, a form feed and a trips file. Every route must then lead home.
 *
 * Links: plugins/models/traffic/[a-z]*.c toolkit/text.c toolkit/fifo.c toolkit/random.c
 * Links: tests/fuzz/mock_setup.c host/config/text.c base/error.c
 * Seeds: tests/fuzz/tntp.seed
 */
#include "plugins/models/traffic/traffic.h"
#include "tests/fuzz/mock_setup.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
extern const weft_plugin weft_descriptor;

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void require_route(const struct traffic *traffic, const struct pair *pair)
{
    const struct network *network = &traffic->network;
    weft_id node = pair->origin;
    for (uint32_t steps = 0; node != pair->destination; steps++) {
        uint32_t exit = routes_exit(&traffic->routes, node, pair->destination);
        require(steps < network->node_count && exit < network->nodes[node].exits);
        require(steps == 0 || node >= network->first_thru);
        const struct road *road = road_out(network, node, exit);
        require(road->used && !road->closed && road->room > 0 && road->headway > 0);
        require(road_in(network, road->to, road->approach) == road);
        node = road->to;
    }
}

static const void *set_up_and_check(weft_setup *setup)
{
    const weft_model *model = weft_descriptor.table;
    const struct traffic *traffic = model->setup(setup);
    if (!traffic)
        return NULL;
    for (uint32_t i = 0; i < traffic->demand.pair_count; i++) {
        const struct pair *pair = &traffic->demand.pairs[i];
        require_route(traffic, pair);
        require(demand_destination(&traffic->demand, pair->origin, pair->cars - 1) != pair->origin);
    }
    for (weft_id lp = 0; lp < traffic->network.node_count; lp++)
        require(model->place(traffic, lp, 3) < 3 && model->weight(traffic, lp) > 0);
    return traffic;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct mock_option options[] = {
        {"network", {.text = "network"}},
        {"trips", {.text = "trips"}},
        {"time_unit", {.word = 1}},
        {"capacity_period", {.integer = (int64_t)SECONDS_PER_HOUR * TICKS_PER_SECOND}},
        {"demand_scale", {.real = 1}},
        {"capacity_scale", {.real = 1}},
        {"congestion", {.integer = 1}},
        {"wave_speed", {.real = 0.01}},
        {0},
    };
    struct mock_setup mock = {.files = {{.path = "network"}, {.path = "trips"}},
                              .options = options};
    mock_split(&mock, data, size);
    mock_run(&mock, set_up_and_check);
    return 0;
}
