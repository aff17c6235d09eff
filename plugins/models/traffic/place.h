/* Lines the nodes up so that cutting the line anywhere cuts few and long roads. A node's
 * position, in [0, 1), is the share of the load before it, so equal stretches are balanced
 * for any number of workers. */
#ifndef TRAFFIC_PLACE_H
#define TRAFFIC_PLACE_H

#include "grid.h"

double *place_grid(weft_setup *setup, const struct network *network, const struct grid *grid);
double *place_network(weft_setup *setup, const struct network *network);

/* Never 0, since an idle node still takes memory. */
static inline double node_weight(const struct network *network, weft_id node)
{
    return network->load[node] + 0.01;
}

#endif
