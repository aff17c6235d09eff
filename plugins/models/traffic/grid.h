/* A grid of two-way streets, numbered by rows from the top left. It needs no routing table. */
#ifndef TRAFFIC_GRID_H
#define TRAFFIC_GRID_H

#include "demand.h"
#include "network.h"

struct grid {
    uint32_t width; /* 0 if the network came from a file */
    uint32_t height;
    uint32_t corner; /* the side of the two squares */
};

/* Makes the joined network and the demand from the options. False after a refusal. */
bool grid_build(weft_setup *setup, struct grid *grid, struct network *network,
                struct demand *demand);

/* A pair's destination is an area of the grid. Draws a node there, other than the origin. */
weft_id grid_destination(const struct grid *grid, weft_id origin, weft_id area, weft_rng *rng);

/* The exit to take. All shortest paths are equally likely. */
static inline uint32_t grid_exit(const struct grid *grid, weft_id node, weft_id destination,
                                 weft_rng *rng)
{
    uint32_t x = node % grid->width;
    uint32_t y = node / grid->width;
    uint32_t to_x = destination % grid->width;
    uint32_t to_y = destination / grid->width;
    uint32_t across = x < to_x ? to_x - x : x - to_x;
    uint32_t along = y < to_y ? to_y - y : y - to_y;
    /* A node's exits are up, left, right and down, less those that the border takes. */
    uint32_t left = y > 0;
    uint32_t right = left + (x > 0);
    uint32_t down = right + (x + 1 < grid->width);
    uint32_t sideways = x < to_x ? right : left;
    uint32_t upright = y < to_y ? down : 0;
    return weft_below(rng, across + along) < across ? sideways : upright;
}

#endif
