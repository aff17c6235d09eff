#include "kernel/lp/records.h"

#include "base/hash.h"

enum { UNIT = 16, ALIGNED_RECORD = 256 };

size_t state_size_of(const struct engine *engine, weft_id lp)
{
    const weft_model *model = engine->model;
    return model->state_size_of ? model->state_size_of(engine->model_shared, lp)
                                : model->state_size;
}

static size_t record_bytes(struct worker *worker, weft_id lp)
{
    size_t state = state_size_of(worker->engine, lp);
    if (state > WEFT_MAX_STATE)
        weft_abort(&worker->view, "LP %u has %zu bytes of state, past the limit of %u; use blocks",
                   lp, state, WEFT_MAX_STATE);
    return round_up(sizeof(struct record) + state, UNIT);
}

static void find_range(struct worker *worker)
{
    uint32_t count = worker->lp_count;
    if (!count || worker->lps[count - 1] - worker->lps[0] != count - 1)
        return;
    weft_worker *view = &worker->view;
    view->first_lp = worker->lps[0];
    view->range = count;
    const uint32_t *place = view->place + view->first_lp;
    for (uint32_t i = 1; i < count; i++)
        if (place[i] - place[i - 1] != place[1])
            return;
    view->stride = count > 1 ? place[1] * UNIT : 0;
}

/* A small record starts on a cache line, and so spans as few as it can. */
void records_make(struct worker *worker)
{
    struct engine *engine = worker->engine;
    size_t total = 0;
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        size_t bytes = record_bytes(worker, worker->lps[i]);
        total = round_up(total, bytes <= ALIGNED_RECORD ? CACHE_LINE : UNIT);
        if (total / UNIT > UINT32_MAX)
            weft_abort(&worker->view, "one worker's LPs have more than 64 GiB of state");
        engine->place[worker->lps[i]] = (uint32_t)(total / UNIT);
        total += bytes;
    }
    find_range(worker);
    worker->view.records = pool_zeroed(&worker->pool, 1, round_up(total, 4 * CACHE_LINE));
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        weft_id lp = worker->lps[i];
        *record_of(worker, lp) = (struct record){
            .head = {.last = -1,
                     .units = (uint16_t)(record_bytes(worker, lp) / UNIT),
                     .status = engine->trace_stream ? RECORD_TRACED : 0},
            .rng = weft_rng_seeded(engine->plan->seed, lp),
            .digest = hash_number(0, lp),
        };
    }
}
