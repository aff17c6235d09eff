#include "grid.h"

enum { MAX_INTERSECTIONS = MAX_ROADS / 4, SIDES_PER_CORNER = 16, SAMPLED_STEPS = 2000000 };
enum pattern { BASE, SOURCE, DESTINATION, ROUTE }; /* in the order of the option's words */
enum area { ANYWHERE, BOTTOM_RIGHT };

static void add_road(struct network *network, struct road road, weft_id to)
{
    road.to = to;
    road.number = network->road_count + 1;
    network->roads[network->road_count++] = road;
}

static void lay_roads(weft_setup *setup, const struct grid *grid, struct network *network)
{
    struct road road = {
        .time = weft_get(setup, "road_time")->integer,
        .capacity =
            weft_get(setup, "road_capacity")->real * weft_get(setup, "capacity_scale")->real,
        .used = true,
    };
    network->node_count = grid->width * grid->height;
    network->nodes = weft_setup_alloc(setup, network->node_count, sizeof(struct node));
    network->roads = weft_setup_alloc(setup, 4 * (size_t)network->node_count, sizeof road);
    for (weft_id node = 0; node < network->node_count; node++) {
        network->nodes[node].number = node + 1;
        road.from = node;
        if (node >= grid->width)
            add_road(network, road, node - grid->width);
        if (node % grid->width > 0)
            add_road(network, road, node - 1);
        if (node % grid->width + 1 < grid->width)
            add_road(network, road, node + 1);
        if (node + grid->width < network->node_count)
            add_road(network, road, node + grid->width);
    }
}

static void plan_trips(weft_setup *setup, const struct grid *grid, struct demand *demand)
{
    int pattern = weft_get(setup, "pattern")->word;
    double cars = (double)weft_get(setup, "cars")->integer;
    double skewed = pattern == BASE ? 0 : cars * weft_get(setup, "corner_share")->real;
    uint32_t nodes = grid->width * grid->height;
    bool from_corner = pattern == SOURCE || pattern == ROUTE;
    uint32_t sources = from_corner ? grid->corner * grid->corner : nodes;
    weft_id area = pattern == SOURCE ? ANYWHERE : BOTTOM_RIGHT;
    for (weft_id node = 0; node < nodes; node++) {
        demand_add(setup, demand, (struct pair){node, ANYWHERE, .trips = (cars - skewed) / nodes});
        bool top_left = node % grid->width < grid->corner && node / grid->width < grid->corner;
        if (skewed > 0 && (top_left || !from_corner))
            demand_add(setup, demand, (struct pair){node, area, .trips = skewed / sources});
    }
}

weft_id grid_destination(const struct grid *grid, weft_id origin, weft_id area, weft_rng *rng)
{
    uint32_t last = grid->width * grid->height - 1;
    bool corner = area == BOTTOM_RIGHT && (grid->corner > 1 || origin != last);
    weft_id node = origin;
    while (node == origin) {
        uint64_t up = weft_below(rng, corner ? grid->corner : grid->height);
        uint64_t left = weft_below(rng, corner ? grid->corner : grid->width);
        node = (weft_id)(last - up * grid->width - left);
    }
    return node;
}

/* Drives evenly spaced samples of the demand, enough to balance a placement. */
static void estimate_load(weft_setup *setup, const struct grid *grid, struct network *network,
                          const struct demand *demand)
{
    weft_rng rng = weft_rng_seeded(setup->seed, SAMPLING_STREAM);
    double cars = (double)weft_get(setup, "cars")->integer;
    double cars_per_sample = 1 + cars * (grid->width + grid->height) / SAMPLED_STEPS;
    double owed = 0;
    for (uint32_t i = 0; i < demand->pair_count; i++) {
        const struct pair *pair = &demand->pairs[i];
        owed += pair->trips;
        while (owed >= cars_per_sample) {
            owed -= cars_per_sample;
            weft_id end = grid_destination(grid, pair->origin, pair->destination, &rng);
            for (weft_id node = pair->origin; node != end;
                 node = road_out(network, node, grid_exit(grid, node, end, &rng))->to)
                network->load[node] += cars_per_sample;
            network->load[end] += cars_per_sample;
        }
    }
}

static bool read_size(weft_setup *setup, struct grid *grid)
{
    grid->width = (uint32_t)weft_get(setup, "width")->integer;
    grid->height = (uint32_t)weft_get(setup, "height")->integer;
    uint64_t nodes = (uint64_t)grid->width * grid->height;
    if (nodes == 1)
        return weft_refuse(setup, "a 1 by 1 grid has no road to drive on; raise width or height");
    if (nodes > MAX_INTERSECTIONS)
        return weft_refuse(setup, "a %u by %u grid is too large: the limit is %d intersections",
                           grid->width, grid->height, MAX_INTERSECTIONS);
    uint32_t side = grid->width < grid->height ? grid->width : grid->height;
    const weft_setting *corner = weft_get(setup, "corner");
    grid->corner = corner->word < 0 ? (uint32_t)corner->integer
                                    : (side + SIDES_PER_CORNER - 1) / SIDES_PER_CORNER;
    if (grid->corner > side)
        return weft_refuse(setup, "a corner of %u does not fit in a %u by %u grid", grid->corner,
                           grid->width, grid->height);
    return true;
}

bool grid_build(weft_setup *setup, struct grid *grid, struct network *network,
                struct demand *demand)
{
    if (!read_size(setup, grid))
        return false;
    lay_roads(setup, grid, network);
    if (!network_join(setup, network))
        return false;
    plan_trips(setup, grid, demand);
    estimate_load(setup, grid, network, demand);
    return true;
}
