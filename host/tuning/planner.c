/* The first process chooses, and all processes follow. A plan that is refused leaves the run as it
 * was, with fresh instances of its plugins. */
#include "host/tuning/planner.h"

#include "host/tuning/unused.h"
#include "kernel/worker/pacing.h"

#include <stdio.h>

void planner_open(struct planner *planner, struct context *context, struct engine *engine,
                  struct collector *collector)
{
    struct stage_maker *maker = &planner->maker;
    const struct plan *plan = context->plan;
    planner->engine = engine;
    planner->collector = collector;
    maker->context = context;
    struct turn_hook hook = {0};
    if (plan->policy) {
        struct setup setup;
        setup_begin(&setup, context, plan->policy, NULL);
        setup.view.workers = plan->workers * context->ranks.count;
        setup.view.processes = context->ranks.count;
        setup.view.graph = &context->model.graph;
        maker->policy = plan->policy->policy.setup(&setup.view);
        setup_end(&setup);
    }
    if (plan->freedom.placement)
        maker->costs = pool_zeroed(&context->pool, context->model.graph.lps, sizeof *maker->costs);
    if (plan->policy && collector) {
        advisor_open(&planner->advisor, context, &collector->monitor, maker->policy);
        hook = (struct turn_hook){advisor_poll, &planner->advisor};
    }
    maker->common.sink = reporter_new(context, engine, collector, hook, maker->costs);
}

void planner_close(struct planner *planner)
{
    reporter_close(planner->maker.common.sink);
    pool_destroy(&planner->stages[0].pool);
    pool_destroy(&planner->stages[1].pool);
}

/* ---- Deciding ---- */

struct decision {
    struct choice choice;
    bool changes;
    bool measured;
};

static void take_first(void *decision, uint32_t from, const void *data, size_t size)
{
    if (from == 0)
        memmove(decision, data, size);
}

struct deciding {
    struct planner *planner;
    const struct choice *refused; /* or NULL */
    struct decision decision;
};

static void decide_in_first_process(void *argument)
{
    struct deciding *deciding = argument;
    struct planner *planner = deciding->planner;
    struct advisor *advisor = &planner->advisor;
    if (!planner->collector)
        return;
    if (deciding->refused)
        advisor_note_refusal(advisor, deciding->refused);
    if (!planner->stage) {
        deciding->decision.choice = advisor_first(advisor);
        return;
    }
    if (planner->engine->status.states_overflow)
        advisor_rescue(advisor);
    else
        advisor->has_next &= !deciding->refused;
    if (!planner->engine->status.states_overflow)
        advisor_mind_memory(advisor);
    deciding->decision = (struct decision){advisor->has_next ? advisor->next : planner->choice,
                                           advisor->has_next, advisor->measured};
}

static bool decide(struct planner *planner, const struct choice *refused, struct decision *decision)
{
    struct context *context = planner->maker.context;
    struct deciding deciding = {.planner = planner, .refused = refused};
    if (!run_phase(context, decide_in_first_process, &deciding))
        return false;
    ranks_gather(&context->ranks, &deciding.decision, sizeof deciding.decision, take_first,
                 decision);
    return true;
}

static bool same_plan(const struct choice *a, const struct choice *b)
{
    return strcmp(a->sync, b->sync) == 0 && strcmp(a->gvt, b->gvt) == 0 &&
           a->workers == b->workers && a->balanced == b->balanced;
}

static bool try_stage(struct planner *planner, const struct choice *choice, struct stage *stage,
                      weft_time start)
{
    struct context *context = planner->maker.context;
    pool_destroy(&stage->pool);
    *stage = (struct stage){
        .spec.start = start,
        .pool = {.budget = &context->budget, .abort = &context->abort, .small_slabs = true},
        .previous = planner->stage,
    };
    if (!make_stage(&planner->maker, choice, stage))
        return false;
    stage->spec.may_stop_speculating =
        stage->spec.gvt.plugin && choice->has_fallback && !planner->keeps_speculating;
    return true;
}

/* Makes the decided plan's stage. While plans are refused, it asks for another, until it comes to
 * `fallback`, whose refusal is an error. */
static bool make_any_stage(struct planner *planner, struct decision *decision,
                           const struct choice *fallback, struct stage *stage, weft_time start)
{
    struct error *error = &planner->maker.context->abort.error;
    while (!try_stage(planner, &decision->choice, stage, start)) {
        struct choice refused = decision->choice;
        if (error->status != WEFT_BAD_INPUT || same_plan(&refused, fallback))
            return false;
        *error = (struct error){0};
        if (!decide(planner, &refused, decision))
            return false;
        if (same_plan(&decision->choice, &refused))
            decision->choice = *fallback;
        if (planner->stage && same_plan(&decision->choice, fallback))
            snprintf(decision->choice.reason, REASON_BYTES, "%s refused the plan", refused.sync);
    }
    return true;
}

/* ---- Changing ---- */

static int64_t run_clock(const struct planner *planner)
{
    return worker_clock(planner->engine->workers->items) - planner->collector->monitor.began;
}

static void enter_stage(struct planner *planner, struct stage *stage, const struct choice *choice)
{
    const struct plan *plan = planner->maker.context->plan;
    reporter_begin_plan(stage->spec.sink, &stage->spec, !planner->stage);
    if (planner->collector)
        collector_begin_plan(planner->collector, &stage->spec);
    planner->used_default |=
        stage->spec.sync.plugin == plan->sync && stage->spec.gvt.plugin == plan->gvt;
    planner->stage = stage;
    planner->choice = *choice;
}

bool planner_start(struct planner *planner, weft_time start)
{
    const struct plan *plan = planner->maker.context->plan;
    const struct choice fallback = default_choice(plan);
    struct decision decision = {.choice = fallback};
    if ((plan->policy && !decide(planner, NULL, &decision)) ||
        !make_any_stage(planner, &decision, &fallback, planner->stages, start))
        return false;
    enter_stage(planner, planner->stages, &decision.choice);
    return true;
}

void planner_begin(struct planner *planner, int64_t took)
{
    struct context *context = planner->maker.context;
    if (!planner->collector)
        return;
    monitor_begin_plan(&planner->collector->monitor);
    if (!context->plan->policy)
        return;
    advisor_begin_plan(&planner->advisor, &planner->choice, took);
    planner->rest.committed = counts_committed(&planner->collector->roster.all);
    history_add(&planner->history, &context->pool, planner->stage, planner->choice.reason,
                planner->rest);
}

static void end_plan(struct planner *planner)
{
    if (!planner->collector)
        return;
    monitor_end_plan(&planner->collector->monitor);
    collector_end_plan(planner->collector);
}

static void begin_later_plan(void *argument)
{
    struct planner *planner = argument;
    if (planner->collector)
        planner_begin(planner, run_clock(planner) - planner->rest.ns);
}

bool planner_replan(struct planner *planner, bool rested_early)
{
    struct engine *engine = planner->engine;
    struct context *context = planner->maker.context;
    struct decision decision;
    if (!context->plan->policy)
        return true;
    if (!decide(planner, NULL, &decision))
        return false;
    bool overflowed = engine->status.states_overflow;
    if (!decision.changes && !(rested_early && engine->spec->gvt.plugin) && !overflowed)
        return true;
    if (decision.measured)
        share_costs(&planner->maker, planner->stage);
    struct stage *old = planner->stage;
    struct stage *stage = &planner->stages[old == planner->stages];
    struct choice fallback = planner->choice;
    if (!make_any_stage(planner, &decision, &fallback, stage, engine_time(engine)) ||
        !engine_retire(engine))
        return false;
    if (overflowed && stage->spec.gvt.plugin) {
        planner->keeps_speculating = true;
        stage->spec.may_stop_speculating = false;
    }
    end_plan(planner);
    enter_stage(planner, stage, &decision.choice);
    if (!engine_replan(engine, &stage->spec) || !run_phase(context, begin_later_plan, planner))
        return false;
    pool_destroy(&old->pool);
    return true;
}

void planner_note_rest(struct planner *planner)
{
    if (planner->collector)
        planner->rest = (struct milestone){run_clock(planner),
                                           counts_committed(&planner->collector->roster.all)};
}

static void report_unused(void *argument)
{
    struct planner *planner = argument;
    if (planner->collector && !planner->used_default)
        report_unused_defaults(planner->maker.context, &planner->maker.common,
                               &planner->collector->stats);
}

bool planner_end(struct planner *planner)
{
    end_plan(planner);
    return run_phase(planner->maker.context, report_unused, planner);
}
