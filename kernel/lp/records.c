/* Records lie in one array for each worker, in the order of the LPs' ids. */
#include "kernel/lp/records.h"

#include "base/hash.h"

enum { UNIT = 16, ALIGNED_RECORD = 256, CACHED_BYTES = 1 << 20 };

size_t state_size_of(const struct model_spec *spec, weft_id lp)
{
    const weft_model *model = &spec->plugin->model;
    return model->state_size_of ? model->state_size_of(spec->shared, lp) : model->state_size;
}

static size_t record_bytes(struct executor *executor, weft_id lp)
{
    size_t state = state_size_of(&executor->spec->model, lp);
    if (state > WEFT_MAX_STATE)
        weft_abort(&executor->view,
                   "LP %u has %zu bytes of state, past the limit of %u; use blocks", lp, state,
                   WEFT_MAX_STATE);
    return round_up(sizeof(struct record) + state, UNIT);
}

/* Lets weft_owns and weft_record_of compute their answers, if the LPs are consecutive. */
static void find_range(struct executor *executor)
{
    uint32_t count = executor->lps.count;
    if (!count || executor->lps.ids[count - 1] - executor->lps.ids[0] != count - 1)
        return;
    weft_worker *view = &executor->view;
    view->first_lp = executor->lps.ids[0];
    view->range = count;
    const uint32_t *place = view->place + view->first_lp;
    for (uint32_t i = 1; i < count; i++)
        if (place[i] - place[i - 1] != place[1])
            return;
    view->stride = count > 1 ? place[1] * UNIT : 0;
}

static bool outgrows_cache(const struct executor *executor)
{
    const weft_graph *graph = executor->view.graph;
    size_t bytes = 0;
    for (uint32_t i = 0; i < executor->lps.count && bytes <= CACHED_BYTES; i++) {
        weft_id lp = executor->lps.ids[i];
        bytes += weft_record_bytes(weft_record_of(&executor->view, lp));
        if (graph->all_to_all < 0)
            bytes += (graph->first_link[lp + 1] - graph->first_link[lp]) * sizeof(weft_link);
    }
    return bytes > CACHED_BYTES;
}

/* A small record starts on a cache line, and so spans as few as it can. */
void records_make(struct executor *executor, const weft_id *ids, uint32_t count, uint32_t *place)
{
    const struct model_spec *model = &executor->spec->model;
    executor->lps = (struct lp_list){.ids = ids, .count = count};
    executor->view.place = place;
    size_t total = 0;
    for (uint32_t i = 0; i < executor->lps.count; i++) {
        size_t bytes = record_bytes(executor, executor->lps.ids[i]);
        total = round_up(total, bytes <= ALIGNED_RECORD ? CACHE_LINE : UNIT);
        if (total / UNIT > UINT32_MAX)
            weft_abort(&executor->view, "one worker's LPs have more than 64 GiB of state");
        place[executor->lps.ids[i]] = (uint32_t)(total / UNIT);
        total += bytes;
    }
    executor->lps.record_bytes = count ? total / count : 0;
    find_range(executor);
    executor->view.records = pool_zeroed(&executor->pool, 1, round_up(total, 4 * CACHE_LINE));
    for (uint32_t i = 0; i < executor->lps.count; i++) {
        weft_id lp = executor->lps.ids[i];
        *record_of(executor, lp) = (struct record){
            .head = {.last = -1,
                     .units = (uint16_t)(record_bytes(executor, lp) / UNIT),
                     .status = model->trace_stream ? RECORD_TRACED : 0},
            .rng = weft_rng_seeded(model->seed, lp),
            .digest = hash_number(0, lp),
        };
    }
    executor->lps.outgrows_cache = outgrows_cache(executor);
}
