/* Shortest free-flow paths: for each destination, the exit to take at every node.
 *
 * An entry has only the bits that its node's exits need, about two, so that a table for
 * thousands of zones and tens of thousands of nodes takes tens of megabytes. */
#ifndef TRAFFIC_ROUTES_H
#define TRAFFIC_ROUTES_H

#include "demand.h"
#include "network.h"

struct routes {
    uint32_t *row;       /* for each node that is a destination, its row of the table */
    uint32_t *first_bit; /* where each node's entry starts in a row, and the last one ends */
    size_t row_bytes;
    uint8_t *table;
};

/* Also marks the used roads and adds up the nodes' loads. `path` is the trips file, for
 * messages. False after a refusal. */
bool routes_find(weft_setup *setup, struct routes *routes, struct network *network,
                 const struct demand *demand, const char *path);

static inline uint32_t routes_exit(const struct routes *routes, weft_id node, weft_id destination)
{
    uint32_t first = routes->first_bit[node];
    const uint8_t *at = routes->table + routes->row[destination] * routes->row_bytes + first / 8;
    uint32_t bits = at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16;
    return bits >> first % 8 & ((1u << (routes->first_bit[node + 1] - first)) - 1);
}

#endif
