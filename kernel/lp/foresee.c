#include "kernel/lp/foresee.h"

#include "kernel/lp/blocks.h"

enum { CACHED_BYTES = 1 << 20, MOST_RECORD_BYTES = 512, FEW_SLOTS = 3 };

void foresee_open(struct worker *worker)
{
    const weft_graph *graph = &worker->engine->graph;
    size_t bytes = 0;
    for (uint32_t i = 0; i < worker->lp_count && bytes <= CACHED_BYTES; i++) {
        weft_id lp = worker->lps[i];
        bytes += weft_record_bytes(weft_record_of(&worker->view, lp));
        if (graph->all_to_all < 0)
            bytes += (graph->first_link[lp + 1] - graph->first_link[lp]) * sizeof(weft_link);
    }
    worker->outgrows_cache = bytes > CACHED_BYTES;
}

static inline const weft_event *event_at(const weft_event *const *events, size_t stride,
                                         size_t index)
{
    return *(const weft_event *const *)(const void *)((const char *)events + index * stride);
}

/* Whether an event may read more than the first line of its record. */
static bool has_details(const struct worker *worker)
{
    const struct engine *engine = worker->engine;
    return worker->view.stride != CACHE_LINE || worker->has_stores ||
           engine->graph.all_to_all < 0 || engine->model->prefetch;
}

static inline void foresee_details(const struct worker *worker, const weft_event *event)
{
    if (!weft_owns(&worker->view, event->target))
        return;
    const struct engine *engine = worker->engine;
    const weft_record *record = weft_record_of(&worker->view, event->target);
    size_t bytes = weft_record_bytes(record);
    weft_prefetch(record, bytes < MOST_RECORD_BYTES ? bytes : MOST_RECORD_BYTES);
    const weft_graph *graph = &engine->graph;
    if (graph->all_to_all < 0)
        weft_prefetch(graph->links + graph->first_link[event->target], CACHE_LINE);
    if (worker->has_stores && engine->stores[event->target])
        weft_prefetch(engine->stores[event->target], store_bytes(FEW_SLOTS));
    if (engine->model->prefetch && !event->flags)
        engine->model->prefetch(engine->model_shared, event);
}

void foresee(weft_worker *view, const weft_event *const *events, size_t stride, size_t count)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(weft_record_of(view, event_at(events, stride, i)->target), 1);
    struct worker *worker = worker_of(view);
    if (!worker->outgrows_cache || !has_details(worker))
        return;
    const struct plugin *inside = worker->inside;
    worker->inside = worker->engine->plan->model;
    for (size_t i = 0; i < count; i++)
        foresee_details(worker, event_at(events, stride, i));
    worker->inside = inside;
}
