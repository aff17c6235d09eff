/* Takes a plan through set-up, its segments and its finish.
 *
 * Every process goes through the same phases, and after each they agree on whether any has
 * failed, so that none is left waiting for another. */
#include "host/run/run.h"

#include "base/clock.h"
#include "host/checkpoint/keep.h"
#include "host/checkpoint/load.h"
#include "host/checkpoint/restore.h"
#include "host/checkpoint/save.h"
#include "host/config/machine.h"
#include "host/results/statistics.h"
#include "host/run/consistency.h"
#include "host/run/pin.h"
#include "host/run/result.h"
#include "host/run/segments.h"
#include "host/scheduler/scheduler.h"
#include "host/setup/setup.h"
#include "host/value/value.h"
#include "kernel/run/thread_driver.h"
#include "kernel/worker/pacing.h"

#include <stdlib.h>

static const int64_t huge_page_room = 64 << 20; /* for each worker */

/* ---- Starting ---- */

static void join_ranks(void *argument)
{
    struct run *run = argument;
    setup_transport(&run->context);
}

static void count_workers(void *argument)
{
    struct run *run = argument;
    compare_workers(&run->context);
}

static void pin_each_thread(void *argument, uint32_t thread, uint32_t threads)
{
    const struct run *run = argument;
    pin_thread(run->pins, run->context.ranks.rank * threads + thread);
}

static void choose_driver(struct run *run)
{
    struct context *context = &run->context;
    const struct plan *plan = context->plan;
    struct spec *spec = &run->planner.maker.common;
    if (plan->schedule.enabled) {
        spec->threads.most = 1;
        spec->driver = run->scheduler =
            scheduler_new(context, &run->engine, plan->workers, &run->collector->monitor);
        return;
    }
    run->pins = plan->pin ? pins_open(context->warnings) : NULL;
    spec->threads = (struct thread_spec){plan->max_threads, pin_each_thread, run};
    spec->driver = thread_driver_new(&context->pool, &run->engine, plan->max_threads, plan->cpus);
}

static void set_up_model(void *argument)
{
    struct run *run = argument;
    struct context *context = &run->context;
    const struct checkpoint *resumed = run->hooks->resumed;
    if (resumed || context->plan->checkpoint_path)
        run->model_hash = hash_model_file(context->plan->model);
    if (resumed) {
        restore_settings(context, resumed, run->model_hash);
        run->start = resumed->run.time;
        run->run_ns = resumed->run.run_ns;
    }
    run->planner.maker.common.model = setup_model(context);
    if (context->ranks.rank == 0)
        run->collector =
            collector_new(context, &run->engine, context->plan->workers * context->ranks.count,
                          run->hooks->progress);
    planner_open(&run->planner, context, &run->engine, run->collector);
    choose_driver(run);
}

static void check_settings(void *argument)
{
    struct run *run = argument;
    compare_settings(&run->context, run->start);
}

static void open_engine(void *argument)
{
    struct run *run = argument;
    struct context *context = &run->context;
    const struct spec *spec = &run->planner.stage->spec;
    compare_placements(context, spec);
    engine_open(&run->engine, spec, &context->ranks, &context->budget, &context->abort);
    if (run->hooks->resumed)
        restore_run(context, run->hooks->resumed, run->collector);
}

static void claim_files(void *argument)
{
    struct run *run = argument;
    struct context *context = &run->context;
    const struct run_hooks *hooks = run->hooks;
    const char *path = context->plan->checkpoint_path;
    if (run->collector &&
        (!path || writer_claim(&run->writer, path, context->warnings, &context->abort.error)))
        files_claim(&run->collector->files,
                    &(struct file_guards){hooks->resumed ? hooks->resumed->path : NULL,
                                          hooks->reserved, hooks->reserved_for});
}

/* Nothing that was on the disk changes before this, when the run is known to start. */
static void take_over_files(void *argument)
{
    struct run *run = argument;
    if (run->hooks->resumed)
        checkpoint_release(run->hooks->resumed);
    if (!run->collector)
        return;
    const char *path = run->context.plan->checkpoint_path ? run->writer.path.text : NULL;
    keep_other_runs(&run->collector->files, path, run->hooks->resumed);
    if (path)
        writer_settle(&run->writer);
    files_begin(&run->collector->files);
}

static void begin(void *argument)
{
    struct run *run = argument;
    if (run->collector)
        monitor_begin(&run->collector->monitor);
    planner_begin(&run->planner, run->load_ns);
}

static bool start(struct run *run)
{
    struct context *context = &run->context;
    struct checkpoint *resumed = run->hooks->resumed;
    if (!run_phase(context, join_ranks, run) || !run_phase(context, count_workers, run) ||
        !run_phase(context, set_up_model, run) || !run_phase(context, check_settings, run) ||
        !planner_start(&run->planner, run->start) || !run_phase(context, open_engine, run) ||
        !run_phase(context, claim_files, run))
        return false;
    int64_t began = worker_clock(run->engine.workers->items);
    if (!engine_start(&run->engine, resumed ? load_checkpoint : NULL, resumed))
        return false;
    run->load_ns = worker_clock(run->engine.workers->items) - began;
    return run_phase(context, take_over_files, run) && run_phase(context, begin, run);
}

/* ---- Ending ---- */

static void measure_statistics(void *argument)
{
    struct run *run = argument;
    struct collector *collector = run->collector;
    if (!collector)
        return;
    measurer_open(&run->measurer, &collector->statistics, &collector->series,
                  engine_end(&run->engine));
    statistics_write(&collector->files, &run->measurer);
}

static void close_files(void *argument)
{
    struct run *run = argument;
    if (run->collector)
        collector_close(run->collector);
}

static void run_to_result(struct run *run, weft_value *result)
{
    int64_t began = real_clock();
    if (!start(run))
        return;
    run->setup_ns = real_clock() - began;
    if (!run_segments(run) || !engine_finish(&run->engine) || !planner_end(&run->planner) ||
        !run_phase(&run->context, measure_statistics, run) ||
        !run_phase(&run->context, close_files, run))
        return;
    run->peak_memory = ranks_sum(&run->context.ranks, machine_peak_memory());
    if (run->collector)
        describe_result(run, result);
    /* A failure of the last save ends the run with an error, and with its whole result. */
    if (!has_failed(&run->context.abort) && run->save_failure.status != WEFT_OK) {
        value_text(result, "ended", run->status);
        run->context.abort.error = run->save_failure;
    }
    ranks_agree(&run->context.ranks, &run->context.abort.error, NULL);
}

static void open_run(struct run *run, const struct plan *plan, struct run_hooks *hooks)
{
    struct context *context = &run->context;
    *run = (struct run){
        .context = {.plan = plan,
                    .setup_seed = plan->seed,
                    .warnings = &hooks->warnings,
                    .interrupt = &hooks->interrupt,
                    .pool = {.budget = &context->budget, .abort = &context->abort},
                    .budget = {.limit = plan->memory_limit}},
        .hooks = hooks,
        .caller = pthread_self(),
    };
    ranks_open(&context->ranks, &context->budget);
}

static void close_run(struct run *run, weft_value *result, struct error *error)
{
    struct context *context = &run->context;
    if (context->ranks.rank > 0)
        value_integer(result, "rank", context->ranks.rank);
    if (has_failed(&context->abort)) {
        *error = context->abort.error;
        if (!weft_value_find(result, "digest"))
            describe_failure(run, result);
    }
    close_files(run);
    writer_close(&run->writer);
    if (run->scheduler)
        scheduler_deliver_all(run->scheduler);
    engine_close(&run->engine);
    planner_close(&run->planner);
    pins_close(run->pins);
    ranks_close(&context->ranks);
    free(context->unkept_text);
    pool_destroy(&context->pool);
}

weft_status run_plan(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                     struct error *error)
{
    struct run run;
    open_run(&run, plan, hooks);
    run.context.budget.huge_pages =
        !plan->schedule.enabled && plan->memory_limit / plan->workers >= huge_page_room;
    atomic_store(&hooks->run, &run);
    run_to_result(&run, result);
    atomic_store(&hooks->run, NULL);
    weft_status status = run.context.abort.error.status;
    if (status == WEFT_OK && strcmp(run.status, "interrupted") == 0)
        status = WEFT_INTERRUPTED;
    close_run(&run, result, error);
    return status;
}

void run_refusal(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                 struct error *error)
{
    struct run run;
    open_run(&run, plan, hooks);
    abort_catch(&run.context.abort, join_ranks, &run);
    run.context.abort.error = *error;
    ranks_agree(&run.context.ranks, &run.context.abort.error, NULL);
    close_run(&run, result, error);
}
