/* The road network, whether it is a grid or came from a file. Each node is an LP. */
#ifndef TRAFFIC_NETWORK_H
#define TRAFFIC_NETWORK_H

#include <weft/model.h>

enum {
    TICKS_PER_SECOND = 1000000,
    SECONDS_PER_HOUR = 3600,
    MAX_ROADS = 100000000,
    MAX_DEGREE = 4096 /* roads into one node, and roads out of it */
};

/* The most for a free-flow time or a headway: 31 years. Sums of a few cannot overflow. */
#define MAX_ROAD_TICKS 1e15

struct road {
    weft_id from;
    weft_id to;
    weft_time time;    /* to drive it when it is empty */
    weft_time wave;    /* for a place freed at its end to reach its start */
    weft_time headway; /* between cars that leave it */
    double capacity;   /* cars per hour */
    uint32_t number;   /* its place in the file, from 1 */
    int32_t room;      /* the cars that it holds when jammed */
    uint16_t exit;     /* its index among the roads out of `from` */
    uint16_t approach; /* its index among the roads into `to` */
    bool closed;
    bool connector; /* it takes no time or leaves a zone, so its capacity is nominal */
    bool used;      /* some route takes it */
};

struct node {
    uint32_t first_exit;     /* in `roads` */
    uint32_t first_approach; /* in `incoming` */
    uint16_t exits;
    uint16_t approaches;
    uint32_t number; /* what users call it; these rise with the LP's id */
};

struct network {
    uint32_t node_count;
    uint32_t road_count;
    weft_id first_thru; /* no route passes through a node below this */
    struct node *nodes;
    struct road *roads; /* sorted by `from`, once joined */
    uint32_t *incoming; /* indices of roads, sorted by `to` */
    double *load;       /* for each node, about how many cars will pass it */
};

/* Sorts the roads and tells each node of its own. False after a refusal. */
bool network_join(weft_setup *setup, struct network *network);

/* Gives each open road its wave, headway and room. False after a refusal. */
bool network_limit(weft_setup *setup, struct network *network, double wave_speed);

/* Cars go along each used road, and with `congestion` freed places come back. */
void network_declare(weft_setup *setup, const struct network *network, bool congestion);

static inline const struct road *road_out(const struct network *network, weft_id node,
                                          uint32_t exit)
{
    return &network->roads[network->nodes[node].first_exit + exit];
}

static inline const struct road *road_in(const struct network *network, weft_id node,
                                         uint32_t approach)
{
    return &network->roads[network->incoming[network->nodes[node].first_approach + approach]];
}

#endif
