/* A run is a series of legs. In each, the workers take turns until the floor reaches
 * the horizon: the end time, the next checkpoint, or where an interrupt cut it short.
 * Then the run is brought to rest there.
 *
 * Every process goes through the same phases, and after each they agree on whether
 * any has failed, so that none is left waiting for another. */
#include "kernel/run/run.h"

#include "host/checkpoint/restore.h"
#include "host/checkpoint/save.h"
#include "host/checkpoint/writer.h"
#include "host/results/files.h"
#include "host/results/ledger.h"
#include "host/results/result.h"
#include "host/setup/placement.h"
#include "host/setup/setup.h"
#include "host/value/value.h"
#include "kernel/run/accord.h"
#include "kernel/run/crew.h"
#include "kernel/run/job.h"
#include "kernel/run/schedule.h"
#include "kernel/worker/services.h"
#include "kernel/worker/turn.h"
#include "kernel/worker/worker.h"

#include <stdlib.h>

static const int64_t huge_page_room = 64 << 20; /* for each worker */

typedef void phase(struct engine *engine);

static void guard(struct engine *engine, phase *step)
{
    jmp_buf landing;
    engine->escape.to = &landing;
    if (setjmp(landing) == 0)
        step(engine);
    engine->escape.to = NULL;
    engine->inside = NULL;
}

/* Runs a phase, and gives where the job then stands; false after an error. */
static bool attempt(struct engine *engine, phase *step, struct standing *standing)
{
    guard(engine, step);
    /* Relaxed: the request carries no data. */
    *standing = (struct standing){
        .interrupted = atomic_load_explicit(&engine->hooks->interrupt, memory_order_relaxed),
        .peak_memory = engine->finished ? peak_memory() : 0,
    };
    for (uint32_t i = 0; engine->workers && i < engine->local_workers; i++) {
        const struct worker *worker = &engine->workers[i];
        standing->published = weft_time_max(standing->published, worker->published);
        standing->reached = weft_time_max(standing->reached, worker->reached);
        standing->last = weft_time_max(standing->last, worker->census.last);
        standing->pending |= worker->census.has_pending;
    }
    return job_agree(engine, standing);
}

/* ---- Phases ---- */

static void plan_workers(struct engine *engine)
{
    if (engine->resumed)
        restore_settings(engine);
    setup_model(engine);
    place_lps(engine);
    setup_algorithms(engine);
    workers_new(engine);
    crew_open(engine);
    if (engine->plan->schedule.enabled)
        engine->schedule = schedule_new(engine);
    if (engine->first_worker == 0)
        engine->ledger = ledger_new(engine);
    if (engine->resumed)
        restore_run(engine);
}

static void open_and_init(struct worker *worker)
{
    worker_open(worker);
    if (worker->engine->resumed)
        restore_worker(worker);
    else
        worker_init(worker);
}

static void load(struct engine *engine)
{
    engine->loading = true;
    crew_run(engine, open_and_init);
    job_drain(engine);
    crew_run(engine, worker_settle);
    engine->loading = false;
}

static void open_files(struct engine *engine)
{
    const char *checkpoint = engine->plan->checkpoint_path;
    if (engine->ledger && (!checkpoint || writer_check(checkpoint, &engine->escape.error)))
        files_open(&engine->ledger->output);
}

static void run_leg(struct engine *engine)
{
    atomic_store(&engine->stop, false);
    crew_run_leg(engine);
    job_end_leg(engine);
    job_drain(engine);
}

static void come_to_rest(struct engine *engine)
{
    crew_run(engine, worker_rest);
    job_drain(engine);
    crew_run(engine, worker_settle);
}

static void settle_ledger(struct worker *worker)
{
    if (worker->view.id == 0)
        take_arrivals(worker);
}

static void gather(struct engine *engine, worker_job *job)
{
    crew_run(engine, job);
    job_drain(engine);
    crew_run_here(engine, settle_ledger);
}

static void take_census(struct engine *engine)
{
    gather(engine, worker_count);
}

static void finish(struct engine *engine)
{
    gather(engine, worker_finish);
    if (engine->ledger)
        files_close(&engine->ledger->output);
    engine->finished = true;
}

/* ---- Legs ---- */

static weft_time next_horizon(const struct engine *engine, weft_time floor)
{
    weft_time every = engine->plan->checkpoint_every;
    weft_time checkpoint =
        every == WEFT_NEVER ? every : weft_time_add(floor - floor % every, every);
    return weft_time_min(engine->plan->end_time, checkpoint);
}

/* After an interrupt, the run rests just past all that cannot be undone. */
static bool run_to_horizon(struct engine *engine, struct standing *standing)
{
    engine->interruptible = true;
    while (standing->published < engine->horizon) {
        if (!attempt(engine, run_leg, standing))
            return false;
        if (engine->interruptible && standing->published < engine->horizon)
            engine->horizon = weft_time_max(standing->published, standing->reached);
        engine->interruptible = false;
    }
    return attempt(engine, come_to_rest, standing);
}

/* Gives the status, or NULL after an error. */
static const char *run_legs(struct engine *engine, struct standing *standing)
{
    int64_t began = real_clock() - engine->run_ns;
    if (engine->ledger)
        ledger_begin(engine->ledger, engine_clock(engine));
    for (;;) {
        engine->horizon = next_horizon(engine, standing->published);
        if (!run_to_horizon(engine, standing))
            return NULL;
        engine->run_ns = real_clock() - began;
        if (!attempt(engine, take_census, standing))
            return NULL;
        engine->end = standing->pending ? engine->horizon : standing->last;
        if (engine->plan->checkpoint_path && !attempt(engine, checkpoint_save, standing))
            return NULL;
        if (!standing->pending)
            return "drained";
        if (engine->horizon == engine->plan->end_time)
            return "end_time";
        if (standing->interrupted)
            return "interrupted";
    }
}

static weft_status run_engine(struct engine *engine, weft_value *result)
{
    int64_t began = real_clock();
    struct standing standing;
    struct outcome outcome = {0};
    phase *const start[] = {job_open,      number_workers, plan_workers,
                            compare_plans, load,           open_files};
    for (size_t i = 0; i < sizeof start / sizeof *start; i++)
        if (!attempt(engine, start[i], &standing))
            return engine->escape.error.status;
    outcome.setup_ns = real_clock() - began;
    outcome.status = run_legs(engine, &standing);
    if (!outcome.status || !attempt(engine, finish, &standing))
        return engine->escape.error.status;
    outcome.peak_memory = standing.peak_memory;
    if (engine->ledger)
        describe_result(engine, &outcome, result);
    if (engine->escape.error.status != WEFT_OK)
        return engine->escape.error.status;
    return strcmp(outcome.status, "interrupted") == 0 ? WEFT_INTERRUPTED : WEFT_OK;
}

static void close_engine(struct engine *engine, weft_value *result, struct error *error)
{
    if (job_rank(engine) > 0)
        value_integer(result, "rank", job_rank(engine));
    if (engine->escape.error.status != WEFT_OK) {
        *error = engine->escape.error;
        describe_failure(engine, result);
    }
    if (engine->ledger)
        files_close(&engine->ledger->output);
    if (engine->schedule)
        schedule_end(engine->schedule);
    crew_close(engine);
    workers_free(engine);
    job_close(engine);
    free(engine->unkept_text);
    pool_destroy(&engine->pool);
}

weft_status run_plan(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                     struct error *error)
{
    struct engine engine = {
        .plan = plan,
        .hooks = hooks,
        .caller = pthread_self(),
        .resumed = hooks->resumed,
        .model = &plan->model->model,
        .sync = &plan->sync->sync,
        .gvt = plan->gvt ? &plan->gvt->gvt : NULL,
        .pool = {.budget = &engine.budget, .escape = &engine.escape},
        .budget = {.limit = plan->memory_limit,
                   .huge_pages = !plan->schedule.enabled &&
                                 plan->memory_limit / plan->workers >= huge_page_room},
    };
    atomic_store(&hooks->engine, &engine);
    weft_status status = run_engine(&engine, result);
    atomic_store(&hooks->engine, NULL);
    close_engine(&engine, result, error);
    return status;
}

void run_refusal(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                 struct error *error)
{
    struct engine engine = {
        .plan = plan,
        .hooks = hooks,
        .pool = {.budget = &engine.budget, .escape = &engine.escape},
        .budget = {.limit = plan->memory_limit},
    };
    guard(&engine, job_open);
    engine.escape.error = *error;
    job_agree(&engine, &(struct standing){0});
    close_engine(&engine, result, error);
}
