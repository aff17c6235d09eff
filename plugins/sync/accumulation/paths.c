/* Dijkstra's algorithm from all inputs at once, along the links inside workers. */
#include "paths.h"

#include <weft/toolkit/heap.h>

/* The LPs that have been reached, by distance. One that was reached again, by a shorter
 * path, is in it again. */
struct frontier {
    weft_setup *setup;
    weft_heap heap;
    size_t room;
};

static void reach(struct paths *paths, struct frontier *frontier, weft_id lp, weft_time distance)
{
    if (distance >= paths->distance[lp])
        return;
    paths->distance[lp] = distance;
    weft_heap *heap = &frontier->heap;
    if (heap->count == frontier->room)
        heap->items =
            weft_setup_resize(frontier->setup, heap->items, ++frontier->room, sizeof *heap->items);
    weft_heap_push(heap, distance, lp);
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
    struct frontier frontier = {.setup = setup};
    for (uint64_t i = 0; i < graph->link_count; i++) {
        const weft_link *link = weft_graph_link(graph, i);
        if (graph->owner[link->from] != graph->owner[link->to])
            reach(paths, &frontier, link->to, 0);
    }
    while (frontier.heap.count) {
        weft_heap_item nearest = weft_heap_pop(&frontier.heap);
        if (nearest.time == paths->distance[nearest.value])
            kill_lp(paths, &frontier, graph, (weft_id)nearest.value);
    }
    weft_setup_free(setup, frontier.heap.items);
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
