/* Who drives where: fractional trips between nodes, and the whole cars that they become. */
#ifndef TRAFFIC_DEMAND_H
#define TRAFFIC_DEMAND_H

#include <weft/model.h>

enum { MAX_PAIRS = 500000000 };
#define MAX_CARS 4e9

/* Random streams for set-up. */
#define ROUNDING_STREAM (UINT64_C(1) << 32)
#define SAMPLING_STREAM (ROUNDING_STREAM + 1)

struct pair {
    weft_id origin;
    weft_id destination;
    double trips;
    uint32_t line; /* in the trips file */
    uint32_t cars; /* once rounded: its own and those of the origin's earlier pairs */
};

struct origin {
    uint32_t first_pair;
    uint32_t pairs;
    uint32_t cars;
    uint32_t stride; /* see demand_destination */
    uint32_t offset;
};

struct demand {
    struct pair *pairs; /* those of one origin lie together */
    uint32_t pair_count;
    struct origin *origins; /* one for each node */
    int64_t cars;
};

void demand_add(weft_setup *setup, struct demand *demand, struct pair pair);

/* Scales the trips and rounds them to cars. False after a refusal. */
bool demand_round(weft_setup *setup, struct demand *demand, uint32_t nodes, double scale);

/* Where an origin's car goes; `car` is below the origin's `cars`. */
weft_id demand_destination(const struct demand *demand, weft_id origin, uint32_t car);

#endif
