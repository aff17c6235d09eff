/* Sorts declared links by sender and target, and keeps the least delay of each pair. */
#include "kernel/graph.h"

#include <stdlib.h>

static int by_target_then_delay(const void *left, const void *right)
{
    const weft_link *a = left;
    const weft_link *b = right;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    return (a->delay > b->delay) - (a->delay < b->delay);
}

void graph_build(weft_graph *graph, struct pool *pool, struct buffer *declared)
{
    const weft_link *unsorted = (const void *)declared->data;
    size_t count = declared->used / sizeof *unsorted;
    weft_link *links = pool_alloc(pool, declared->used);
    uint64_t *first = pool_zeroed(pool, (size_t)graph->lps + 1, sizeof *first);
    for (size_t i = 0; i < count; i++)
        first[unsorted[i].from + 1]++;
    for (weft_id lp = 0; lp < graph->lps; lp++)
        first[lp + 1] += first[lp];
    /* This leaves first[lp] at the end of the LP's links. */
    for (size_t i = 0; i < count; i++)
        links[first[unsorted[i].from]++] = unsorted[i];
    buffer_free(pool, declared);

    size_t kept = 0;
    size_t begin = 0;
    for (weft_id lp = 0; lp < graph->lps; lp++) {
        size_t end = first[lp];
        first[lp] = kept;
        qsort(links + begin, end - begin, sizeof *links, by_target_then_delay);
        for (; begin < end; begin++)
            if (kept == first[lp] || links[kept - 1].to != links[begin].to)
                links[kept++] = links[begin];
    }
    first[graph->lps] = kept;
    graph->links = links;
    graph->link_count = kept;
    graph->first_link = first;
}
