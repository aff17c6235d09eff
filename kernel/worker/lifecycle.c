/* The engine has every worker do each of these steps, and waits for all before the next. */
#include "kernel/worker/lifecycle.h"

#include "kernel/lp/costs.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/image.h"
#include "kernel/lp/records.h"
#include "kernel/worker/algorithms.h"
#include "kernel/worker/pacing.h"
#include "kernel/worker/pending.h"
#include "kernel/worker/turn.h"

#include <inttypes.h>

void worker_open(struct worker *worker, const struct worker_set *set)
{
    struct executor *executor = &worker->executor;
    const struct spec *spec = executor->spec;
    const uint32_t *first = &set->first_lp[worker - set->items];
    channels_open(&worker->channels, &executor->pool, spec->driver, &set->segment.inboxes,
                  worker_id(worker), spec->all_workers);
    execute_open(executor);
    totals_open(&executor->totals, &executor->pool, spec->model.counters, spec->model.histograms);
    statistics_open(&executor->statistics, &executor->pool, &spec->model);
    enter_plugin(executor, spec->model.plugin);
    records_make(executor, set->lps + first[0], first[1] - first[0], set->place);
    enter_plugin(executor, NULL);
    pacing_open(worker);
    algorithms_create(worker);
}

void worker_import_event(struct worker *worker, const weft_event *event)
{
    const weft_worker *view = &worker->executor.view;
    if (weft_owns(view, event->target))
        sync_receive(worker, event);
    else
        channel_event(&worker->channels, view->owner[event->target], event);
}

void worker_init(struct worker *worker)
{
    struct executor *executor = &worker->executor;
    for (uint32_t i = 0; i < executor->lps.count; i++) {
        weft_sends sends = execute_init(executor, executor->lps.ids[i]);
        for (const weft_event *sent = sends.begin; sent != sends.end; sent = weft_event_next(sent))
            worker_import_event(worker, sent);
    }
}

void worker_settle(struct worker *worker)
{
    take_arrivals(worker);
    show_progress(worker);
}

void worker_rest(struct worker *worker)
{
    pacing_rest(worker);
    algorithms_rest(worker);
    commit(worker);
    report_to_sink(worker, REPORT_REST);
}

void worker_survey(struct worker *worker)
{
    weft_time earliest = show_progress(worker);
    if (earliest < worker->segment->horizon)
        abort_run(worker->executor.pool.abort,
                  "%s let the run come to rest with an event at %" PRId64 " ticks still to run",
                  gvt_publisher(spec_of(worker)), earliest);
    pending_survey(worker);
    costs_measure(&worker->executor, NULL);
    report_to_sink(worker, REPORT_SURVEY);
}

void worker_retire(struct worker *worker)
{
    algorithms_report(worker);
    report_to_sink(worker, REPORT_SURVEY);
    pool_trim(&worker->executor.pool);
}

static void import_event(void *worker, const weft_event *event)
{
    worker_import_event(worker, event);
}

/* Old worker i's events go to the new worker with the same place in the order, which is likely
 * to own most of them. */
void worker_take_over(struct worker *worker, const struct worker_set *set, struct worker_set *old)
{
    struct executor *executor = &worker->executor;
    const struct spec *old_spec = spec_of(old->items);
    for (uint32_t i = 0; i < executor->lps.count; i++) {
        weft_id lp = executor->lps.ids[i];
        lp_move(executor, &old->items[old_spec->graph->owner[lp] - old_spec->first_worker].executor,
                lp);
    }
    for (uint32_t i = 0; i < old->count; i++)
        if (&set->items[i * set->count / old->count] == worker) {
            old->items[i].executor.pool.abort = executor->pool.abort;
            pending_export(&old->items[i], import_event, worker);
        }
}

void worker_finish(struct worker *worker, weft_time end)
{
    struct executor *executor = &worker->executor;
    for (uint32_t i = 0; model_of(executor)->finish && i < executor->lps.count; i++)
        execute_finish(executor, executor->lps.ids[i], end);
    algorithms_report(worker);
    report_to_sink(worker, REPORT_FINISHED);
}

uint64_t worker_digest(const struct worker *worker)
{
    const struct executor *executor = &worker->executor;
    uint64_t digest = 0;
    for (uint32_t i = 0; i < executor->lps.count; i++)
        digest += weft_mix(record_of(executor, executor->lps.ids[i])->digest);
    return digest;
}
