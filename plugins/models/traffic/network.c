#include "network.h"

enum { MAX_ROOM = 1000000000 };

static bool count_roads(weft_setup *setup, struct network *network)
{
    for (uint32_t i = 0; i < network->road_count; i++) {
        struct road *road = &network->roads[i];
        struct node *from = &network->nodes[road->from];
        struct node *to = &network->nodes[road->to];
        if (from->exits == MAX_DEGREE || to->approaches == MAX_DEGREE)
            return weft_refuse(setup, "node %u has too many roads: the limit is %d each way",
                               from->exits == MAX_DEGREE ? from->number : to->number, MAX_DEGREE);
        road->exit = from->exits++;
        road->approach = to->approaches++;
    }
    return true;
}

bool network_join(weft_setup *setup, struct network *network)
{
    if (!count_roads(setup, network))
        return false;
    struct node *nodes = network->nodes;
    for (weft_id id = 1; id < network->node_count; id++) {
        nodes[id].first_exit = nodes[id - 1].first_exit + nodes[id - 1].exits;
        nodes[id].first_approach = nodes[id - 1].first_approach + nodes[id - 1].approaches;
    }
    struct road *sorted = weft_setup_alloc(setup, network->road_count, sizeof *sorted);
    network->incoming = weft_setup_alloc(setup, network->road_count, sizeof(uint32_t));
    network->load = weft_setup_alloc(setup, network->node_count, sizeof(double));
    for (uint32_t i = 0; i < network->road_count; i++) {
        const struct road *road = &network->roads[i];
        uint32_t index = nodes[road->from].first_exit + road->exit;
        sorted[index] = *road;
        sorted[index].connector = road->time == 0 || road->from < network->first_thru;
        network->incoming[nodes[road->to].first_approach + road->approach] = index;
    }
    weft_setup_free(setup, network->roads);
    network->roads = sorted;
    return true;
}

/* In a triangular fundamental diagram a jammed road holds capacity * (time + wave) cars, so
 * room needs no length, whose unit files do not state. One place more keeps a road that is
 * shorter than a car from losing capacity. */
bool network_limit(weft_setup *setup, struct network *network, double wave_speed)
{
    for (struct road *road = network->roads; road < network->roads + network->road_count; road++) {
        if (road->closed)
            continue;
        double headway = (double)TICKS_PER_SECOND * SECONDS_PER_HOUR / road->capacity;
        if (headway > MAX_ROAD_TICKS)
            return weft_refuse(setup,
                               "the road from %u to %u has a capacity of %g cars per hour, which "
                               "is less than one in 31 years",
                               network->nodes[road->from].number, network->nodes[road->to].number,
                               road->capacity);
        road->headway = weft_time_max(1, (weft_time)(headway + 0.5));
        road->wave = (weft_time)((double)road->time / wave_speed + 0.5);
        int64_t room = (road->time + road->wave + road->headway - 1) / road->headway + 1;
        road->room = (int32_t)(room < MAX_ROOM ? room : MAX_ROOM);
    }
    return true;
}

void network_declare(weft_setup *setup, const struct network *network, bool congestion)
{
    weft_set_lps(setup, network->node_count);
    bool any = false;
    for (uint32_t i = 0; i < network->road_count; i++) {
        const struct road *road = &network->roads[i];
        if (!road->used)
            continue;
        any = true;
        weft_add_link(setup, road->from, road->to, road->time);
        if (congestion)
            weft_add_link(setup, road->to, road->from, road->wave);
    }
    if (!any)
        weft_link_all(setup, WEFT_NEVER);
}
