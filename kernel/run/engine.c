/* Each step is a few jobs for all workers, with the channels drained between them. */
#include "kernel/run/engine.h"

#include "kernel/worker/lifecycle.h"

void engine_open(struct engine *engine, const struct spec *spec, struct ranks *ranks,
                 struct budget *budget, struct abort_context *abort)
{
    engine->spec = spec;
    engine->ranks = ranks;
    engine->abort = abort;
    engine->workers = engine->sets;
    worker_set_open(engine->workers, spec, budget, abort);
    engine->threads = thread_pool_new(engine->workers, &spec->threads);
}

void engine_close(struct engine *engine)
{
    thread_pool_close(engine->threads);
    /* The retired workers first, since they may pass blocks on. */
    worker_set_close(&engine->sets[engine->workers == engine->sets]);
    worker_set_close(&engine->sets[engine->workers != engine->sets]);
}

static bool agree(struct engine *engine)
{
    struct sink *sink = engine->spec->sink;
    if (has_failed(engine->abort) && sink->explain)
        sink->explain(sink, &engine->abort->error);
    engine->status = (struct global_status){0};
    for (uint32_t i = 0; i < engine->workers->count; i++) {
        const struct worker *worker = &engine->workers->items[i];
        status_merge(&engine->status, (struct global_status){
                                          .gvt = worker->pacing.published,
                                          .reached = worker->executor.counts.reached,
                                          .has_backlog = worker->has_backlog,
                                          .states_overflow = worker->states_overflow,
                                          .last_event = worker->pending.last_event,
                                          .has_pending = worker->pending.has_pending,
                                      });
    }
    return ranks_agree(engine->ranks, &engine->abort->error, &engine->status);
}

/* ---- Jobs for every worker ---- */

struct start {
    const struct worker_set *workers;
    thread_task *load;
    void *context;
};

static void start_task(struct thread *thread, void *context)
{
    const struct start *start = context;
    for (uint32_t i = 0; i < thread->worker_count; i++) {
        struct worker *worker = thread_serve(thread, &thread->workers[i]);
        worker_open(worker, start->workers);
        if (!start->load)
            worker_init(worker);
        channels_flush(&worker->channels);
    }
    if (!start->load)
        return;
    start->load(thread, start->context);
    for (uint32_t i = 0; i < thread->worker_count; i++)
        channels_flush(&thread_serve(thread, &thread->workers[i])->channels);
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

static void retire_job(struct worker *worker, void *context)
{
    (void)context;
    worker_retire(worker);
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

static void backlog_job(struct worker *worker, void *context)
{
    (void)context;
    take_arrivals(worker);
    report_to_sink(worker, REPORT_BACKLOG);
}

/* After a job that sends events. */
static bool settle(struct engine *engine)
{
    ranks_drain(engine->ranks, &engine->workers->segment);
    thread_pool_each_worker(engine->threads, settle_job, NULL);
    return agree(engine);
}

/* For a job that sends only reports. */
static bool do_and_report(struct engine *engine, worker_job *job)
{
    for (;; job = backlog_job) {
        thread_pool_each_worker(engine->threads, job, engine);
        ranks_drain(engine->ranks, &engine->workers->segment);
        thread_pool_each_worker_here(engine->threads, take_reports_job, NULL);
        ranks_drain(engine->ranks, &engine->workers->segment);
        if (!agree(engine))
            return false;
        if (!engine->status.has_backlog)
            return true;
    }
}

/* ---- Steps ---- */

static void load_workers(struct engine *engine, thread_task *load, void *context)
{
    engine->workers->segment.loading = true;
    thread_pool_run(engine->threads, start_task, &(struct start){engine->workers, load, context});
}

static bool end_loading(struct engine *engine)
{
    bool good = settle(engine);
    engine->workers->segment.loading = false;
    return good;
}

bool engine_start(struct engine *engine, thread_task *load, void *context)
{
    load_workers(engine, load, context);
    return end_loading(engine);
}

bool engine_poll(struct engine *engine)
{
    struct sink *sink = engine->spec->sink;
    if (sink->poll(sink, engine->workers->items->pacing.clock) && engine->may_rest_early)
        segment_stop(&engine->workers->segment);
    ranks_tell_shortfall(engine->ranks);
    return ranks_exchange(engine->ranks, &engine->workers->segment);
}

static void drive(struct thread *thread, void *context)
{
    struct driver *driver = context;
    driver->take_turns(driver, thread);
}

static bool run_segment(struct engine *engine)
{
    atomic_store(&engine->workers->segment.stopped, false);
    thread_pool_run(engine->threads, drive, engine->spec->driver);
    ranks_stop_segment(engine->ranks);
    ranks_drain(engine->ranks, &engine->workers->segment);
    return agree(engine);
}

bool engine_run_to(struct engine *engine, weft_time horizon)
{
    struct segment *segment = &engine->workers->segment;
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
    thread_pool_each_worker(engine->threads, rest_job, NULL);
    return settle(engine);
}

bool engine_survey(struct engine *engine)
{
    return do_and_report(engine, survey_job);
}

bool engine_retire(struct engine *engine)
{
    return do_and_report(engine, retire_job);
}

static struct worker_set *other_set(struct engine *engine)
{
    return &engine->sets[engine->workers == engine->sets];
}

static void open_new_workers(void *argument)
{
    struct engine *engine = argument;
    struct thread_pool *old_threads = engine->threads;
    struct budget *budget = engine->workers->pool.budget;
    engine->threads = NULL;
    thread_pool_close(old_threads);
    engine->workers = other_set(engine);
    worker_set_open(engine->workers, engine->spec, budget, engine->abort);
    engine->threads = thread_pool_new(engine->workers, &engine->spec->threads);
}

static void take_over(struct thread *thread, void *context)
{
    struct engine *engine = context;
    for (uint32_t i = 0; i < thread->worker_count; i++)
        worker_take_over(thread_serve(thread, &thread->workers[i]), engine->workers,
                         other_set(engine));
}

bool engine_replan(struct engine *engine, const struct spec *spec)
{
    engine->spec = spec;
    abort_catch(engine->abort, open_new_workers, engine);
    if (!ranks_agree(engine->ranks, &engine->abort->error, NULL))
        return false;
    load_workers(engine, take_over, engine);
    worker_set_close(other_set(engine));
    return end_loading(engine);
}

bool engine_finish(struct engine *engine)
{
    return do_and_report(engine, finish_job);
}
