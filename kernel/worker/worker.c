#include "kernel/worker/worker.h"

#include "kernel/hash.h"
#include "kernel/ledger/ledger.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/foresee.h"
#include "kernel/lp/lp_api.h"
#include "kernel/worker/services.h"
#include "kernel/worker/turn.h"

#include <stdlib.h>

enum { UNIT = 16, ALIGNED_RECORD = 256 };

/* Sorts this process's LPs by worker. */
static void share_out_lps(struct engine *engine)
{
    const weft_graph *graph = &engine->graph;
    size_t total = 0;
    for (weft_id lp = 0; lp < graph->lps; lp++)
        if (is_local(engine, graph->owner[lp])) {
            local_worker(engine, graph->owner[lp])->lp_count++;
            total++;
        }
    weft_id *next = pool_zeroed(&engine->pool, total, sizeof *next);
    for (uint32_t i = 0; i < engine->local_workers; i++) {
        engine->workers[i].lps = next;
        next += engine->workers[i].lp_count;
        engine->workers[i].lp_count = 0;
    }
    for (weft_id lp = 0; lp < graph->lps; lp++)
        if (is_local(engine, graph->owner[lp])) {
            struct worker *worker = local_worker(engine, graph->owner[lp]);
            worker->lps[worker->lp_count++] = lp;
        }
}

static void prepare(struct worker *worker, struct engine *engine, uint32_t id)
{
    const weft_graph *graph = &engine->graph;
    worker->view = (weft_worker){
        .api = &worker_api,
        .id = id,
        .count = engine->all_workers,
        .floor = engine->start,
        .horizon = engine->start,
        .graph = graph,
        .owner = graph->owner,
        .place = engine->place,
    };
    worker->lp = (weft_lp){.api = &lp_api, .shared = engine->model_shared, .lps = graph->lps};
    worker->handler = engine->model->event;
    worker->link_free_delay =
        graph->all_to_all < 0 ? WEFT_NEVER : weft_time_max(graph->all_to_all, 1);
    worker->engine = engine;
    worker->inbox.bell = &worker->inbox;
    worker->published = worker->committed = engine->start;
    worker->pace =
        (struct pace){.batch = 1, .cap = WEFT_NO_CAP, .lead = 1, .lead_floor = engine->start};
    worker->pool = (struct pool){
        .budget = &engine->budget, .escape = &worker->escape, .enough = &worker->view.enough};
}

void workers_new(struct engine *engine)
{
    struct pool *pool = &engine->pool;
    engine->place = pool_zeroed(pool, engine->graph.lps, sizeof *engine->place);
    engine->stores = pool_zeroed(pool, engine->graph.lps, sizeof(struct store *));
    char *memory = pool_zeroed(pool, engine->local_workers + 1u, sizeof(struct worker));
    engine->workers = (void *)(memory + -(uintptr_t)memory % _Alignof(struct worker));
    for (uint32_t i = 0; i < engine->local_workers; i++)
        prepare(&engine->workers[i], engine, engine->first_worker + i);
    share_out_lps(engine);
}

void workers_free(struct engine *engine)
{
    for (uint32_t i = 0; engine->workers && i < engine->local_workers; i++) {
        struct worker *worker = &engine->workers[i];
        if (worker->has_sync && engine->sync->destroy)
            engine->sync->destroy(worker->sync);
        if (worker->has_gvt && engine->gvt->destroy)
            engine->gvt->destroy(worker->gvt);
        blocks_close(worker);
        channel_close(worker);
        pool_destroy(&worker->pool);
    }
}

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
static void make_records(struct worker *worker)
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

void worker_open(struct worker *worker)
{
    struct engine *engine = worker->engine;
    channel_open(worker);
    buffer_reserve(&worker->pool, &worker->sends, 0);
    totals_open(&worker->totals, &worker->pool, engine->counters.count, engine->histograms.count);
    worker->inside = engine->plan->model;
    make_records(worker);
    foresee_open(worker);
    worker->view.spare_bytes = budget_spare(&engine->budget) / engine->local_workers;
    worker->inside = engine->plan->sync;
    worker->sync = engine->sync->create(&worker->view, engine->sync_shared);
    worker->has_sync = true;
    if (engine->gvt) {
        worker->inside = engine->plan->gvt;
        worker->gvt = engine->gvt->create(&worker->view, engine->gvt_shared);
        worker->has_gvt = true;
    }
}

void worker_load(struct worker *worker, const weft_event *event)
{
    if (weft_owns(&worker->view, event->target))
        take_event(worker, event);
    else
        channel_event(worker, event);
}

void worker_init(struct worker *worker)
{
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        weft_sends sends = execute_init(worker, worker->lps[i]);
        for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent))
            worker_load(worker, sent);
    }
}

void worker_settle(struct worker *worker)
{
    take_arrivals(worker);
    note_local_time(worker);
}

void worker_rest(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    worker->view.floor = worker->view.horizon = engine->horizon;
    worker->inside = engine->plan->sync;
    if (engine->sync->rest)
        engine->sync->rest(worker->sync);
    worker->inside = engine->plan->gvt;
    if (engine->gvt && engine->gvt->rest)
        engine->gvt->rest(worker->gvt);
    commit(worker);
    ledger_pulse(worker, engine->horizon < FINISH_TIME ? engine->horizon : FINISH_TIME);
}

/* ---- Pending events ---- */

struct sieve {
    struct worker *worker;
    struct buffer antis;
    weft_visit *visit;
    void *context;
};

static int by_identity(const void *left, const void *right)
{
    const weft_event *a = left;
    const weft_event *b = right;
    int order = weft_key_compare(a, b);
    return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

static void keep_anti(void *context, const weft_event *event)
{
    struct sieve *sieve = context;
    if (event->flags & WEFT_EVENT_ANTI)
        memcpy(buffer_extend(&sieve->worker->pool, &sieve->antis, sizeof *event), event,
               sizeof *event);
}

static void pass_survivor(void *context, const weft_event *event)
{
    const struct sieve *sieve = context;
    size_t antis = sieve->antis.used / sizeof *event;
    if (antis && bsearch(event, sieve->antis.data, antis, sizeof *event, by_identity))
        return;
    if (!(event->flags & WEFT_EVENT_TIMER) ||
        timer_is_running(sieve->worker->engine, event->target, timer_of(event)))
        sieve->visit(sieve->context, event);
}

void worker_pending(struct worker *worker, weft_visit *visit, void *context)
{
    const weft_sync *sync = worker->engine->sync;
    struct sieve sieve = {.worker = worker, .visit = visit, .context = context};
    worker->inside = worker->engine->plan->sync;
    sync->pending(worker->sync, keep_anti, &sieve);
    if (sieve.antis.used)
        qsort(sieve.antis.data, sieve.antis.used / sizeof(weft_event), sizeof(weft_event),
              by_identity);
    sync->pending(worker->sync, pass_survivor, &sieve);
    buffer_free(&worker->pool, &sieve.antis);
}

static void count_one(void *context, const weft_event *event)
{
    (void)event;
    ++*(uint64_t *)context;
}

void worker_count(struct worker *worker)
{
    worker->census = (struct census){0};
    worker_pending(worker, count_one, &worker->census.pending);
    for (uint32_t i = 0; i < worker->lp_count; i++)
        worker->census.last =
            weft_time_max(worker->census.last, last_event_time(worker, worker->lps[i]));
    ledger_totals(worker);
}

void worker_finish(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    uint64_t digest = 0;
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        digest += weft_mix(record_of(worker, worker->lps[i])->digest);
        if (engine->model->finish)
            execute_finish(worker, worker->lps[i], engine->end);
    }
    ledger_totals(worker);
    worker->inside = engine->plan->sync;
    if (engine->sync->report)
        engine->sync->report(worker->sync);
    worker->inside = engine->plan->gvt;
    if (engine->gvt && engine->gvt->report)
        engine->gvt->report(worker->gvt);
    ledger_farewell(worker, digest);
    ledger_pulse(worker, WEFT_NEVER);
}
