/* Makes a process's workers, shares its LPs out among them, and frees it all. */
#include "kernel/worker/worker_set.h"

#include "kernel/lp/blocks.h"
#include "kernel/worker/algorithms.h"
#include "kernel/worker/services.h"

/* A counting sort by owner, which leaves each worker's LPs in rising order. */
static void share_out_lps(struct worker_set *set, const struct spec *spec)
{
    const weft_graph *graph = spec->graph;
    uint32_t workers = spec->local_workers;
    uint32_t *first = set->first_lp = pool_zeroed(&set->pool, workers + 2, sizeof *first);
    for (weft_id lp = 0; lp < graph->lps; lp++)
        if (graph->owner[lp] - spec->first_worker < workers)
            first[graph->owner[lp] - spec->first_worker + 2]++;
    for (uint32_t i = 2; i < workers + 2; i++)
        first[i] += first[i - 1];
    set->lps = pool_zeroed(&set->pool, first[workers + 1], sizeof *set->lps);
    for (weft_id lp = 0; lp < graph->lps; lp++)
        if (graph->owner[lp] - spec->first_worker < workers)
            set->lps[first[graph->owner[lp] - spec->first_worker + 1]++] = lp;
}

static void prepare(struct worker_set *set, const struct spec *spec, uint32_t index)
{
    struct worker *worker = &set->items[index];
    worker->executor = (struct executor){
        .view = {.api = &worker_api,
                 .id = spec->first_worker + index,
                 .count = spec->all_workers,
                 .graph = spec->graph,
                 .owner = spec->graph->owner},
        .blocks = {.stores = set->stores},
        .spec = spec,
        .pool = {.budget = set->pool.budget, .enough = &worker->executor.view.enough},
    };
    worker->segment = &set->segment;
    worker->committed = spec->start;
}

void worker_set_open(struct worker_set *set, const struct spec *spec, struct budget *budget,
                     struct abort_context *abort)
{
    struct pool *pool = &set->pool;
    *pool = (struct pool){.budget = budget, .abort = abort, .small_slabs = true};
    set->place = pool_zeroed(pool, spec->graph->lps, sizeof *set->place);
    set->stores = pool_zeroed(pool, spec->graph->lps, sizeof(struct store *));
    share_out_lps(set, spec);
    set->items = pool_isolated(pool, spec->local_workers, sizeof(struct worker));
    struct inbox *inboxes = pool_isolated(pool, spec->local_workers, sizeof *inboxes);
    set->segment.inboxes = (struct inboxes){inboxes, spec->first_worker, spec->local_workers};
    set->segment.horizon = spec->start;
    for (; set->count < spec->local_workers; set->count++)
        prepare(set, spec, set->count);
}

void worker_set_close(struct worker_set *set)
{
    for (uint32_t i = 0; i < set->count; i++) {
        struct worker *worker = &set->items[i];
        algorithms_destroy(worker);
        blocks_close(&worker->executor);
        channels_close(&worker->channels);
        batches_free(&worker->executor.pool, inbox_take(&set->segment.inboxes.items[i]));
        pool_destroy(&worker->executor.pool);
    }
    pool_destroy(&set->pool);
    *set = (struct worker_set){0};
}

weft_time least_local_time(const struct worker_set *set)
{
    weft_time least = WEFT_NEVER;
    for (uint32_t i = 0; i < set->count; i++)
        least = weft_time_min(
            least, atomic_load_explicit(&set->items[i].progress.local_time, memory_order_relaxed));
    return least;
}
