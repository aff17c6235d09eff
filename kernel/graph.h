/* The model's declared links. */
#ifndef KERNEL_GRAPH_H
#define KERNEL_GRAPH_H

#include "base/memory.h"

/* Sorts the declared links into the graph, and frees them. */
void graph_build(weft_graph *graph, struct pool *pool, struct buffer *declared);

/* The least delay from one LP to another; WEFT_NEVER if it may not send there. */
static inline weft_time graph_delay(const weft_graph *graph, weft_id from, weft_id to)
{
    if (graph->all_to_all >= 0)
        return graph->all_to_all;
    const weft_link *link = graph->links + graph->first_link[from];
    size_t count = graph->first_link[from + 1] - graph->first_link[from];
    if (!count)
        return WEFT_NEVER;
    for (; count > 1; count -= count / 2)
        link += link[count / 2].to <= to ? count / 2 : 0;
    return link->to == to ? link->delay : WEFT_NEVER;
}

#endif
