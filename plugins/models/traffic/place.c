#include "place.h"

#include <stdlib.h>

/* A cluster carries at most this share of the load, which bounds the imbalance. */
static const double cluster_share = 1.0 / 32;

struct ranked {
    double key;
    uint32_t index;
};

struct cluster {
    weft_id parent;
    double weight;
    double moment; /* the sum of each member's weight times its coordinate */
};

static int by_key(const void *left, const void *right)
{
    const struct ranked *a = left;
    const struct ranked *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static double total_weight(const struct network *network)
{
    double total = 0;
    for (weft_id node = 0; node < network->node_count; node++)
        total += node_weight(network, node);
    return total;
}

/* Bands across the longer side. */
double *place_grid(weft_setup *setup, const struct network *network, const struct grid *grid)
{
    double *position = weft_setup_alloc(setup, network->node_count, sizeof *position);
    double total = total_weight(network);
    double before = 0;
    for (uint32_t i = 0; i < network->node_count; i++) {
        weft_id node =
            grid->width > grid->height ? i % grid->height * grid->width + i / grid->height : i;
        position[node] = (before + node_weight(network, node) / 2) / total;
        before += node_weight(network, node);
    }
    return position;
}

/* Counts the roads from `start` to each node, plus one, whichever way they run. Gives the
 * farthest node. */
static weft_id count_hops(const struct network *network, weft_id start, uint32_t *hops,
                          weft_id *queue)
{
    memset(hops, 0, network->node_count * sizeof *hops);
    hops[start] = 1;
    queue[0] = start;
    uint32_t count = 1;
    for (uint32_t at = 0; at < count; at++) {
        weft_id node = queue[at];
        uint32_t exits = network->nodes[node].exits;
        for (uint32_t i = 0; i < exits + network->nodes[node].approaches; i++) {
            weft_id next = i < exits ? road_out(network, node, i)->to
                                     : road_in(network, node, i - exits)->from;
            if (!hops[next]) {
                hops[next] = hops[node] + 1;
                queue[count++] = next;
            }
        }
    }
    return queue[count - 1];
}

/* Files have no coordinates. How much nearer a node is to one far end of the network than to
 * the other serves as one. */
static struct cluster *single_nodes(weft_setup *setup, const struct network *network)
{
    uint32_t nodes = network->node_count;
    uint32_t *scratch = weft_setup_alloc(setup, nodes, 3 * sizeof *scratch);
    uint32_t *west = scratch + nodes;
    uint32_t *east = west + nodes;
    weft_id busiest = 0;
    for (weft_id node = 0; node < nodes; node++)
        busiest = network->load[node] > network->load[busiest] ? node : busiest;
    weft_id far_end = count_hops(network, busiest, west, scratch);
    count_hops(network, count_hops(network, far_end, west, scratch), east, scratch);

    struct cluster *clusters = weft_setup_alloc(setup, nodes, sizeof *clusters);
    for (weft_id node = 0; node < nodes; node++) {
        double weight = node_weight(network, node);
        clusters[node] = (struct cluster){node, weight, weight * ((double)west[node] - east[node])};
    }
    weft_setup_free(setup, scratch);
    return clusters;
}

static weft_id root_of(struct cluster *clusters, weft_id node)
{
    while (clusters[node].parent != node)
        node = clusters[node].parent = clusters[clusters[node].parent].parent;
    return node;
}

/* Joins the ends of the shortest roads first, so that those left to cut are long. */
static void merge_clusters(weft_setup *setup, const struct network *network,
                           struct cluster *clusters, double most)
{
    struct ranked *roads = weft_setup_alloc(setup, network->road_count, sizeof *roads);
    uint32_t count = 0;
    for (uint32_t i = 0; i < network->road_count; i++)
        if (network->roads[i].used)
            roads[count++] = (struct ranked){(double)network->roads[i].time, i};
    qsort(roads, count, sizeof *roads, by_key);
    for (uint32_t i = 0; i < count; i++) {
        const struct road *road = &network->roads[roads[i].index];
        struct cluster *a = &clusters[root_of(clusters, road->from)];
        struct cluster *b = &clusters[root_of(clusters, road->to)];
        if (a == b || a->weight + b->weight > most)
            continue;
        b->parent = a->parent;
        a->weight += b->weight;
        a->moment += b->moment;
    }
    weft_setup_free(setup, roads);
}

double *place_network(weft_setup *setup, const struct network *network)
{
    double total = total_weight(network);
    struct cluster *clusters = single_nodes(setup, network);
    merge_clusters(setup, network, clusters, total * cluster_share);

    struct ranked *line = weft_setup_alloc(setup, network->node_count, sizeof *line);
    uint32_t count = 0;
    for (weft_id node = 0; node < network->node_count; node++)
        if (clusters[node].parent == node)
            line[count++] = (struct ranked){clusters[node].moment / clusters[node].weight, node};
    qsort(line, count, sizeof *line, by_key);

    double *position = weft_setup_alloc(setup, network->node_count, sizeof *position);
    double before = 0;
    for (uint32_t i = 0; i < count; i++) {
        double weight = clusters[line[i].index].weight;
        position[line[i].index] = (before + weight / 2) / total;
        before += weight;
    }
    for (weft_id node = 0; node < network->node_count; node++)
        position[node] = position[root_of(clusters, node)];
    weft_setup_free(setup, line);
    weft_setup_free(setup, clusters);
    return position;
}
