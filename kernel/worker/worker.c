#include "kernel/worker/worker.h"

#include "host/results/ledger.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/foresee.h"
#include "kernel/lp/lp_api.h"
#include "kernel/lp/records.h"
#include "kernel/worker/pending.h"
#include "kernel/worker/services.h"
#include "kernel/worker/turn.h"

#include <inttypes.h>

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

void worker_open(struct worker *worker)
{
    struct engine *engine = worker->engine;
    channel_open(worker);
    buffer_reserve(&worker->pool, &worker->sends, 0);
    totals_open(&worker->totals, &worker->pool, engine->counters.count, engine->histograms.count);
    worker->inside = engine->plan->model;
    records_make(worker);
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

void worker_count(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    weft_time earliest = note_local_time(worker);
    if (earliest < engine->horizon)
        escape_with(&worker->escape,
                    "%s let the run come to rest with an event at %" PRId64 " ticks still to run",
                    floor_publisher(engine), earliest);
    worker->census = (struct census){0};
    pending_survey(worker);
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
    worker->has_reported = true;
    ledger_farewell(worker, digest);
    ledger_pulse(worker, WEFT_NEVER);
}
