/* Each step is a few jobs for all workers, with the channels drained between them. */
#include "kernel/run/engine.h"

#include "kernel/worker/lifecycle.h"

void engine_open(struct engine *engine, const struct spec *spec, struct ranks *ranks,
                 struct budget *budget, struct abort_context *abort)
{
    engine->spec = spec;
    engine->ranks = ranks;
    engine->abort = abort;
    worker_set_open(&engine->workers, spec, budget, abort);
    engine->threads = thread_pool_new(&engine->workers, &spec->threads);
}

void engine_close(struct engine *engine)
{
    thread_pool_close(engine->threads);
    worker_set_close(&engine->workers);
}

static bool agree(struct engine *engine)
{
    engine->status = (struct global_status){0};
    for (uint32_t i = 0; i < engine->workers.count; i++) {
        const struct worker *worker = &engine->workers.items[i];
        status_merge(&engine->status, (struct global_status){
                                          .gvt = worker->pacing.published,
                                          .reached = worker->executor.counts.reached,
                                          .last_event = worker->pending.last_event,
                                          .has_pending = worker->pending.has_pending,
                                      });
    }
    return ranks_agree(engine->ranks, &engine->abort->error, &engine->status);
}

/* ---- Jobs for every worker ---- */

struct start {
    const struct worker_set *workers;
    worker_job *load;
    void *context;
};

static void start_job(struct worker *worker, void *context)
{
    const struct start *start = context;
    worker_open(worker, start->workers);
    if (start->load)
        start->load(worker, start->context);
    else
        worker_init(worker);
}

static void settle_job(struct worker *worker, void *context)
{
    (void)context;
    worker_settle(worker);
}

static void rest_job(struct worker *worker, void *context)
{
    (void)context;
    worker_rest(worker);
}

static void survey_job(struct worker *worker, void *context)
{
    (void)context;
    worker_survey(worker);
}

static void finish_job(struct worker *worker, void *engine)
{
    worker_finish(worker, engine_end(engine));
}

static void take_reports_job(struct worker *worker, void *context)
{
    (void)context;
    if (worker_id(worker) == 0)
        take_arrivals(worker);
}

static void do_and_drain(struct engine *engine, worker_job *job, void *context)
{
    thread_pool_each_worker(engine->threads, job, context);
    ranks_drain(engine->ranks, &engine->workers.segment);
}

/* For a job that sends events. */
static bool do_and_settle(struct engine *engine, worker_job *job, void *context)
{
    do_and_drain(engine, job, context);
    thread_pool_each_worker(engine->threads, settle_job, NULL);
    return agree(engine);
}

/* For a job that sends only reports. */
static bool do_and_report(struct engine *engine, worker_job *job, void *context)
{
    do_and_drain(engine, job, context);
    thread_pool_each_worker_here(engine->threads, take_reports_job, NULL);
    return agree(engine);
}

/* ---- Steps ---- */

bool engine_start(struct engine *engine, worker_job *load, void *context)
{
    struct segment *segment = &engine->workers.segment;
    segment->loading = true;
    bool good = do_and_settle(engine, start_job, &(struct start){&engine->workers, load, context});
    segment->loading = false;
    return good;
}

bool engine_poll(struct engine *engine)
{
    struct sink *sink = engine->spec->sink;
    if (sink->poll(sink, engine->workers.items->pacing.clock) && engine->may_rest_early)
        segment_stop(&engine->workers.segment);
    return ranks_exchange(engine->ranks, &engine->workers.segment);
}

static void drive(struct thread *thread, void *context)
{
    struct driver *driver = context;
    driver->take_turns(driver, thread);
}

static bool run_segment(struct engine *engine)
{
    atomic_store(&engine->workers.segment.stopped, false);
    thread_pool_run(engine->threads, drive, engine->spec->driver);
    ranks_stop_segment(engine->ranks);
    ranks_drain(engine->ranks, &engine->workers.segment);
    return agree(engine);
}

bool engine_run_to(struct engine *engine, weft_time horizon)
{
    struct segment *segment = &engine->workers.segment;
    const struct global_status *status = &engine->status;
    segment->horizon = horizon;
    for (engine->may_rest_early = true; status->gvt < segment->horizon;) {
        if (!run_segment(engine))
            return false;
        /* A run that was stopped early rests just past all that cannot be undone. */
        if (engine->may_rest_early && status->gvt < segment->horizon)
            segment->horizon = weft_time_max(status->gvt, status->reached);
        engine->may_rest_early = false;
    }
    return do_and_settle(engine, rest_job, NULL);
}

bool engine_survey(struct engine *engine)
{
    return do_and_report(engine, survey_job, NULL);
}

bool engine_finish(struct engine *engine)
{
    return do_and_report(engine, finish_job, engine);
}
