/* Always prefetches the first line of each record. Where the LPs outgrow the cache, it also
 * prefetches the rest of the record, the links, the block table and the shared data. */
#include "kernel/lp/prefetch.h"

#include "kernel/lp/blocks.h"

enum { MOST_RECORD_BYTES = 512, FEW_SLOTS = 3 };

static inline const weft_event *event_at(const weft_event *const *events, size_t stride,
                                         size_t index)
{
    return *(const weft_event *const *)(const void *)((const char *)events + index * stride);
}

/* Whether an event may read more than the first line of its record. */
static bool has_details(const struct executor *executor)
{
    return executor->view.stride != CACHE_LINE || executor->blocks.any ||
           executor->view.graph->all_to_all < 0 || model_of(executor)->prefetch;
}

static inline void prefetch_details(const struct executor *executor, const weft_event *event)
{
    if (!weft_owns(&executor->view, event->target))
        return;
    const weft_record *record = weft_record_of(&executor->view, event->target);
    size_t bytes = weft_record_bytes(record);
    weft_prefetch(record, bytes < MOST_RECORD_BYTES ? bytes : MOST_RECORD_BYTES);
    const weft_graph *graph = executor->view.graph;
    if (graph->all_to_all < 0)
        weft_prefetch(graph->links + graph->first_link[event->target], CACHE_LINE);
    if (executor->blocks.any && executor->blocks.stores[event->target])
        weft_prefetch(executor->blocks.stores[event->target], store_bytes(FEW_SLOTS));
    if (model_of(executor)->prefetch && !event->flags)
        model_of(executor)->prefetch(executor->call.lp.shared, event);
}

void prefetch_events(weft_worker *view, const weft_event *const *events, size_t stride,
                     size_t count)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(weft_record_of(view, event_at(events, stride, i)->target), 1);
    struct executor *executor = executor_of(view);
    if (!executor->lps.outgrows_cache || !has_details(executor))
        return;
    const struct plugin *caller = enter_plugin(executor, executor->spec->model.plugin);
    for (size_t i = 0; i < count; i++)
        prefetch_details(executor, event_at(events, stride, i));
    enter_plugin(executor, caller);
}
