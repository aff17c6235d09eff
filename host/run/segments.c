/* There can be very many rests for samples, so those are brief: they have no survey, which visits
 * every LP, and their time counts as the plan's. */
#include "host/run/segments.h"

#include "base/clock.h"
#include "host/checkpoint/save.h"
#include "host/results/summary.h"

struct rest {
    struct run *run;
    weft_time time;
    /* In the first process. */
    uint64_t committed;
    bool known_pending; /* a survey has found an event that has yet to run */
    bool wanted;        /* the answer of the last phase */
};

static weft_time next_multiple(weft_time period, weft_time after)
{
    return period == WEFT_NEVER ? period : weft_time_add(after - after % period, period);
}

static weft_time next_observation(const struct context *context, weft_time after)
{
    weft_time period = context->model.stop_period;
    return weft_time_min(next_sample_time(context, after),
                         period ? next_multiple(period, weft_time_max(after, 0)) : WEFT_NEVER);
}

static bool is_interrupted(const struct run *run)
{
    /* Relaxed: the request carries no data. */
    return atomic_load_explicit(&run->hooks->interrupt, memory_order_relaxed);
}

/* ---- Phases in the first process ---- */

static void ask_model(void *argument)
{
    struct rest *rest = argument;
    const struct run *run = rest->run;
    weft_time period = run->context.model.stop_period;
    rest->wanted = run->collector && period && rest->time > 0 && rest->time % period == 0 &&
                   model_wants_to_stop(run->collector, rest->time);
}

static void sample(void *argument)
{
    const struct rest *rest = argument;
    if (rest->run->collector)
        model_series_sample(&rest->run->collector->series, rest->time);
}

/* Takes the sample, unless a survey must come first. A stretch without events may mean that none is
 * left, and a drained run has no more samples. */
static void rest_briefly(void *argument)
{
    struct rest *rest = argument;
    const struct collector *collector = rest->run->collector;
    ask_model(rest);
    if (!collector)
        return;
    uint64_t committed = counts_committed(&collector->roster.all);
    bool quiet = committed == rest->committed;
    rest->known_pending &= quiet;
    rest->committed = committed;
    rest->wanted |= quiet && !rest->known_pending;
    if (!rest->wanted)
        sample(rest);
}

static void drain_series(void *argument)
{
    struct run *run = argument;
    if (run->collector)
        model_series_drain(&run->collector->series, engine_end(&run->engine));
}

static void save(void *argument)
{
    struct run *run = argument;
    run->save_failure = (struct error){0};
    if (run->collector)
        files_flush(&run->collector->files);
    checkpoint_save(&(struct saved_parts){&run->context, &run->engine, run->collector, &run->writer,
                                          run->model_hash, run->run_ns},
                    &run->save_failure);
}

/* ---- Segments ---- */

/* Runs through brief rests until `horizon`, or until one needs a survey. `early` says whether the
 * last segment was cut short. */
static bool run_to(struct rest *rest, weft_time horizon, bool *early)
{
    struct run *run = rest->run;
    struct context *context = &run->context;
    for (;;) {
        weft_time next = weft_time_min(horizon, next_observation(context, rest->time));
        if (!engine_run_to(&run->engine, next))
            return false;
        rest->time = engine_time(&run->engine);
        *early = rest->time < next;
        if (*early || next == horizon || run->engine.status.states_overflow)
            return true;
        if (!run_phase(context, rest_briefly, rest))
            return false;
        if (ranks_sum(&context->ranks,
                      rest->wanted || is_interrupted(run) || run->planner.advisor.has_next))
            return true;
    }
}

/* After a survey: sets the status with which the run ends here, or NULL if it goes on. */
static bool find_status(struct rest *rest)
{
    struct run *run = rest->run;
    struct context *context = &run->context;
    run->status = "drained";
    if (!run->engine.status.has_pending)
        return true;
    if (!run_phase(context, sample, rest) || !run_phase(context, ask_model, rest))
        return false;
    if (run->collector)
        rest->committed = counts_committed(&run->collector->roster.all);
    rest->known_pending = true;
    run->status = ranks_sum(&context->ranks, rest->wanted)          ? "stopped"
                  : rest->time == context->plan->end_time           ? "end_time"
                  : ranks_sum(&context->ranks, is_interrupted(run)) ? "interrupted"
                                                                    : NULL;
    return true;
}

static bool run_segment(struct rest *rest, weft_time horizon, bool *early)
{
    struct run *run = rest->run;
    if (run->collector)
        monitor_begin_segment(&run->collector->monitor);
    if (!run_to(rest, horizon, early))
        return false;
    if (run->collector)
        monitor_end_segment(&run->collector->monitor);
    planner_note_rest(&run->planner);
    return true;
}

static bool save_and_warn(struct run *run)
{
    if (!run_phase(&run->context, save, run))
        return false;
    planner_note_rest(&run->planner);
    if (!run->status && run->save_failure.status != WEFT_OK)
        warning(run->context.warnings, "%s; the run goes on", run->save_failure.message);
    return true;
}

/* A resumed run looks again at the time where it stands, so that one that was stopped stays so. */
bool run_segments(struct run *run)
{
    const struct plan *plan = run->context.plan;
    struct engine *engine = &run->engine;
    struct rest rest = {.run = run, .time = run->start - 1};
    int64_t began = real_clock() - run->run_ns;
    for (weft_time checkpoint = -1;;) {
        bool early = false;
        if (checkpoint <= rest.time)
            checkpoint = next_multiple(plan->checkpoint_every, engine->status.gvt);
        if (!run_segment(&rest, weft_time_min(plan->end_time, checkpoint), &early))
            return false;
        run->run_ns = real_clock() - began;
        if (!engine_survey(engine) || !find_status(&rest))
            return false;
        if (plan->checkpoint_path && (run->status || rest.time == checkpoint) &&
            !save_and_warn(run))
            return false;
        if (run->status)
            return engine->status.has_pending || run_phase(&run->context, drain_series, run);
        if (!planner_replan(&run->planner, early))
            return false;
    }
}
