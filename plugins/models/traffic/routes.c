/* Dijkstra's algorithm runs backwards from each destination until it has reached all the
 * origins that send cars there. The paths to one destination form a tree, so a cycle of
 * zero-time roads cannot trap a car. */
#include "routes.h"

#include <weft/toolkit/heap.h>

#define MAX_SEARCH 2e10 /* destinations times roads */

enum { ENTRY_BYTES = 3 }; /* the most that an entry spans */
_Static_assert(MAX_DEGREE <= 1 << (8 * ENTRY_BYTES - 7), "an exit fits at any bit of a byte");

/* What the search needs of each entry of `incoming`, packed to stay in the cache. */
struct arc {
    weft_time time;
    weft_id from;
    uint32_t road;
};

struct search {
    struct network *network;
    struct arc *arcs;
    weft_heap reached; /* nodes by distance, stale ones too, but at most one for each road */
    weft_time *distance;
    uint32_t *road; /* the first of each node's path */
    double *trips;  /* that start at each node, and later those that pass it */
    weft_id *settled;
    uint32_t settled_count;
};

static void relax_approaches(struct search *search, weft_id id)
{
    const struct node *node = &search->network->nodes[id];
    weft_time onward = search->distance[id];
    const struct arc *arcs = search->arcs + node->first_approach;
    for (const struct arc *arc = arcs; arc < arcs + node->approaches; arc++) {
        weft_time distance = weft_time_add(onward, arc->time);
        if (distance >= search->distance[arc->from])
            continue;
        search->distance[arc->from] = distance;
        search->road[arc->from] = arc->road;
        weft_heap_push(&search->reached, distance, arc->from);
    }
}

static void grow_tree(struct search *search, weft_id destination, uint32_t origins)
{
    for (weft_id node = 0; node < search->network->node_count; node++)
        search->distance[node] = WEFT_NEVER;
    search->distance[destination] = 0;
    search->reached.count = search->settled_count = 0;
    weft_heap_push(&search->reached, 0, destination);
    while (origins && search->reached.count) {
        weft_heap_item nearest = weft_heap_pop(&search->reached);
        weft_id node = (weft_id)nearest.value;
        if (nearest.time > search->distance[node])
            continue;
        search->settled[search->settled_count++] = node;
        origins -= search->trips[node] > 0;
        if (node >= search->network->first_thru || node == destination)
            relax_approaches(search, node);
    }
}

/* Moves the trips from the leaves to the root, and leaves `trips` all zero. */
static void record_tree(struct search *search, const struct routes *routes, uint8_t *row)
{
    struct network *network = search->network;
    for (uint32_t i = search->settled_count; i-- > 0;) {
        weft_id node = search->settled[i];
        double trips = search->trips[node];
        if (trips == 0)
            continue;
        search->trips[node] = 0;
        network->load[node] += trips;
        if (i == 0)
            break;
        struct road *road = &network->roads[search->road[node]];
        road->used = true;
        search->trips[road->to] += trips;
        uint32_t bits = (uint32_t)road->exit << routes->first_bit[node] % 8;
        for (uint8_t *at = row + routes->first_bit[node] / 8; bits; bits >>= 8)
            *at++ |= (uint8_t)bits;
    }
}

static struct search search_new(weft_setup *setup, struct network *network)
{
    struct search search = {
        .network = network,
        .arcs = weft_setup_alloc(setup, network->road_count, sizeof(struct arc)),
        .reached.items = weft_setup_alloc(setup, network->road_count + 1, sizeof(weft_heap_item)),
        .distance = weft_setup_alloc(setup, network->node_count, sizeof(weft_time)),
        .road = weft_setup_alloc(setup, network->node_count, sizeof(uint32_t)),
        .trips = weft_setup_alloc(setup, network->node_count, sizeof(double)),
        .settled = weft_setup_alloc(setup, network->node_count, sizeof(weft_id)),
    };
    for (uint32_t i = 0; i < network->road_count; i++) {
        const struct road *road = &network->roads[network->incoming[i]];
        search.arcs[i] =
            (struct arc){road->closed ? WEFT_NEVER : road->time, road->from, network->incoming[i]};
    }
    return search;
}

static void search_free(weft_setup *setup, const struct search *search)
{
    void *const arrays[] = {search->arcs, search->reached.items, search->distance,
                            search->road, search->trips,         search->settled};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        weft_setup_free(setup, arrays[i]);
}

static bool make_table(weft_setup *setup, struct routes *routes, const struct network *network,
                       const uint32_t *first_pair)
{
    routes->row = weft_setup_alloc(setup, network->node_count, sizeof(uint32_t));
    routes->first_bit = weft_setup_alloc(setup, network->node_count + 1, sizeof(uint32_t));
    uint32_t rows = 0;
    for (weft_id node = 0; node < network->node_count; node++) {
        uint32_t bits = 0;
        while (1u << bits < network->nodes[node].exits)
            bits++;
        routes->first_bit[node + 1] = routes->first_bit[node] + bits;
        routes->row[node] = first_pair[node] ? rows++ : 0;
    }
    if ((double)rows * network->road_count > MAX_SEARCH)
        return weft_refuse(setup,
                           "%u destinations and %u roads are too many to route: the limit for "
                           "their product is %.0f",
                           rows, network->road_count, MAX_SEARCH);
    routes->row_bytes = routes->first_bit[network->node_count] / 8 + ENTRY_BYTES;
    routes->table = weft_setup_alloc(setup, rows, routes->row_bytes);
    return true;
}

static bool refuse_pair(weft_setup *setup, const struct network *network, const struct pair *pair,
                        const char *path)
{
    return weft_refuse(setup,
                       "%s:%u: destination %u is unreachable from origin %u: no path of open "
                       "roads leads there%s",
                       path, pair->line, network->nodes[pair->destination].number,
                       network->nodes[pair->origin].number,
                       network->first_thru ? " without passing a node below <FIRST THRU NODE>"
                                           : "");
}

bool routes_find(weft_setup *setup, struct routes *routes, struct network *network,
                 const struct demand *demand, const char *path)
{
    /* Each destination's pairs are chained by their numbers, which count from 1. */
    const struct pair *pairs = demand->pairs;
    uint32_t *first = weft_setup_alloc(setup, network->node_count, sizeof *first);
    uint32_t *next = weft_setup_alloc(setup, demand->pair_count + 1, sizeof *next);
    for (uint32_t at = demand->pair_count; at; at--) {
        next[at] = first[pairs[at - 1].destination];
        first[pairs[at - 1].destination] = at;
    }
    if (!make_table(setup, routes, network, first))
        return false;

    struct search search = search_new(setup, network);
    for (weft_id end = 0; end < network->node_count; end++) {
        uint32_t origins = 0;
        for (uint32_t at = first[end]; at; at = next[at], origins++)
            search.trips[pairs[at - 1].origin] = pairs[at - 1].trips;
        if (!origins)
            continue;
        grow_tree(&search, end, origins);
        for (uint32_t at = first[end]; at; at = next[at])
            if (search.distance[pairs[at - 1].origin] == WEFT_NEVER)
                return refuse_pair(setup, network, &pairs[at - 1], path);
        record_tree(&search, routes, routes->table + routes->row[end] * routes->row_bytes);
    }
    search_free(setup, &search);
    weft_setup_free(setup, first);
    weft_setup_free(setup, next);
    return true;
}
