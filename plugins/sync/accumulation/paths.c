/* Dijkstra's algorithm from all inputs at once, along the links inside workers. */
#include "paths.h"

/* A heap of the LPs that have been reached, by distance. */
struct frontier {
    const weft_time *distance;
    weft_id *heap;      /* from index 1 */
    uint32_t *position; /* by LP; 0 until it is reached */
    uint32_t count;
};

static void put(struct frontier *frontier, uint32_t at, weft_id lp)
{
    frontier->heap[at] = lp;
    frontier->position[lp] = at;
}

static weft_time distance_at(const struct frontier *frontier, uint32_t at)
{
    return frontier->distance[frontier->heap[at]];
}

static void lift(struct frontier *frontier, uint32_t at, weft_id lp)
{
    for (; at > 1 && frontier->distance[lp] < distance_at(frontier, at / 2); at /= 2)
        put(frontier, at, frontier->heap[at / 2]);
    put(frontier, at, lp);
}

static weft_id take_nearest(struct frontier *frontier)
{
    weft_id nearest = frontier->heap[1];
    weft_id last = frontier->heap[frontier->count--];
    uint32_t hole = 1;
    while (2 * hole <= frontier->count) {
        uint32_t child = 2 * hole;
        if (child < frontier->count &&
            distance_at(frontier, child + 1) < distance_at(frontier, child))
            child++;
        put(frontier, hole, frontier->heap[child]);
        hole = child;
    }
    lift(frontier, hole, last);
    return nearest;
}

static void reach(struct paths *paths, struct frontier *frontier, weft_id lp, weft_time distance)
{
    if (distance >= paths->distance[lp])
        return;
    paths->distance[lp] = distance;
    lift(frontier, frontier->position[lp] ? frontier->position[lp] : ++frontier->count, lp);
}

static void kill_lp(struct paths *paths, struct frontier *frontier, const weft_graph *graph,
                    weft_id lp)
{
    weft_time *shortest = &paths->shortest[graph->owner[lp]];
    bool is_output = false;
    for (uint64_t i = graph->first_link[lp]; i < graph->first_link[lp + 1]; i++) {
        const weft_link *link = weft_graph_link(graph, i);
        weft_time distance = weft_time_add(paths->distance[lp], link->delay);
        if (graph->owner[link->to] == graph->owner[lp]) {
            reach(paths, frontier, link->to, distance);
        } else {
            *shortest = weft_time_min(*shortest, distance);
            is_output = true;
        }
    }
    paths->hops += is_output && paths->distance[lp] == 0;
}

static void follow_links(struct paths *paths, weft_setup *setup)
{
    const weft_graph *graph = setup->graph;
    paths->distance = weft_setup_alloc(setup, graph->lps, sizeof(weft_time));
    for (weft_id lp = 0; lp < graph->lps; lp++)
        paths->distance[lp] = WEFT_NEVER;
    struct frontier frontier = {
        .distance = paths->distance,
        .heap = weft_setup_alloc(setup, (size_t)graph->lps + 1, sizeof(weft_id)),
        .position = weft_setup_alloc(setup, graph->lps, sizeof(uint32_t)),
    };
    for (uint64_t i = 0; i < graph->link_count; i++) {
        const weft_link *link = weft_graph_link(graph, i);
        if (graph->owner[link->from] != graph->owner[link->to])
            reach(paths, &frontier, link->to, 0);
    }
    while (frontier.count)
        kill_lp(paths, &frontier, graph, take_nearest(&frontier));
    weft_setup_free(setup, frontier.heap);
    weft_setup_free(setup, frontier.position);
}

struct paths find_paths(weft_setup *setup, weft_time crossing)
{
    bool linked = setup->graph->all_to_all < 0;
    struct paths paths = {.shortest = weft_setup_alloc(setup, setup->workers, sizeof(weft_time))};
    for (uint32_t worker = 0; worker < setup->workers; worker++)
        paths.shortest[worker] = linked ? WEFT_NEVER : crossing;
    if (linked)
        follow_links(&paths, setup);
    else if (crossing != WEFT_NEVER)
        paths.hops = setup->graph->lps;
    return paths;
}
