/* The policy's services, and the calls to it. */
#include "host/tuning/advisor.h"

#include "base/clock.h"
#include "kernel/worker/pacing.h"

#include <stdio.h>

enum { REAL_GRAIN = MILLISECOND, VIRTUAL_GRAIN = 200 * MICROSECOND };

static struct advisor *self_of(weft_tuning *view)
{
    return (struct advisor *)view;
}

/* ---- Services ---- */

static bool was_refused(const struct advisor *advisor, const char *sync, uint32_t workers)
{
    const struct choice *refused = (const void *)advisor->refused.data;
    for (size_t i = 0; i < advisor->refused.used / sizeof *refused; i++)
        if (strcmp(refused[i].sync, sync) == 0 && (refused[i].workers > 1) == (workers > 1))
            return true;
    return false;
}

static bool suits(const struct context *context, uint64_t needs, uint32_t workers)
{
    const weft_graph *graph = &context->model.graph;
    bool alone = workers == 1 && context->ranks.count == 1;
    return alone || !(needs & WEFT_NEEDS_ONE_WORKER ||
                      (needs & WEFT_NEEDS_SHARED_MEMORY && context->ranks.count > 1) ||
                      (needs & WEFT_NEEDS_LOOKAHEAD && graph->all_to_all == 0 && graph->lps > 1));
}

static const weft_plugin *offers(weft_tuning *view, const char *sync, uint32_t workers)
{
    struct advisor *advisor = self_of(view);
    const struct plan *plan = advisor->context->plan;
    if (!sync || workers < 1 || workers > plan->workers || was_refused(advisor, sync, workers) ||
        (!plan->freedom.workers && workers != plan->workers) ||
        (!plan->freedom.sync && strcmp(sync, plan->sync->descriptor.name) != 0))
        return NULL;
    struct error problem = {0};
    const struct plugin *plugin = plan_algorithm(plan, WEFT_KIND_SYNC, sync, &problem);
    if (!plugin) {
        warning(advisor->context->warnings, "the policy %s leaves out %s: %s",
                plan->policy->descriptor.name, sync, problem.message);
        struct choice missing = {.workers = workers};
        snprintf(missing.sync, sizeof missing.sync, "%s", sync);
        advisor_note_refusal(advisor, &missing);
    }
    return plugin && suits(advisor->context, plugin->descriptor.needs, workers)
               ? &plugin->descriptor
               : NULL;
}

static const weft_activity *activity(weft_tuning *view, uint32_t worker)
{
    struct advisor *advisor = self_of(view);
    bool exists = view->plans && worker < advisor->monitor->roster->workers;
    advisor->activity = exists ? monitor_activity(advisor->monitor, worker) : (weft_activity){0};
    return &advisor->activity;
}

static int64_t cpu_wait(weft_tuning *view)
{
    return view->plans ? monitor_cpu_wait(self_of(view)->monitor) : 0;
}

static void measure_costs(weft_tuning *view, bool on)
{
    struct advisor *advisor = self_of(view);
    if (!view->plans || !view->may_balance || view->states_overflow)
        return;
    advisor->measured |= on;
    for (uint32_t to = 0; to < advisor->monitor->roster->workers; to++)
        worker_send_report(advisor->monitor->engine->workers->items, to, SENT_MEASURE, NULL, &on,
                           sizeof on);
}

static const weft_tuning_api tuning_api = {
    .size = sizeof tuning_api,
    .offers = offers,
    .activity = activity,
    .cpu_wait = cpu_wait,
    .measure_costs = measure_costs,
};

/* ---- Plans ---- */

void advisor_open(struct advisor *advisor, struct context *context, const struct monitor *monitor,
                  void *policy)
{
    const struct plan *plan = context->plan;
    *advisor = (struct advisor){
        .view = {.api = &tuning_api,
                 .graph = &context->model.graph,
                 .processes = context->ranks.count,
                 .most_workers = plan->workers,
                 .may_balance = plan->freedom.placement && plan->policy->policy.place,
                 .grain_ns = plan->schedule.enabled ? VIRTUAL_GRAIN : REAL_GRAIN,
                 .end = plan->end_time},
        .context = context,
        .monitor = monitor,
        .policy = policy,
        .present = default_choice(plan),
    };
}

static weft_plan plan_of(const struct choice *choice)
{
    return (weft_plan){choice->sync,
                       *choice->gvt ? choice->gvt : NULL,
                       choice->workers,
                       choice->balanced,
                       "",
                       choice->has_fallback};
}

/* What is not on offer stays as it is. */
static struct choice choice_of(struct advisor *advisor, const weft_plan *plan)
{
    const struct freedom *freedom = &advisor->context->plan->freedom;
    struct choice choice = advisor->present;
    const char *sync = freedom->sync ? plan->sync : advisor->present.sync;
    uint32_t workers = freedom->workers ? plan->workers : choice.workers;
    if (offers(&advisor->view, sync, workers)) {
        snprintf(choice.sync, sizeof choice.sync, "%s", sync);
        snprintf(choice.gvt, sizeof choice.gvt, "%s", freedom->gvt && plan->gvt ? plan->gvt : "");
        choice.workers = workers;
    }
    choice.balanced = plan->balanced && advisor->view.may_balance && choice.workers > 1;
    choice.has_fallback = plan->has_fallback && freedom->sync;
    snprintf(choice.reason, sizeof choice.reason, "%s", plan->reason ? plan->reason : "");
    return choice;
}

struct choice advisor_first(struct advisor *advisor)
{
    struct context *context = advisor->context;
    weft_plan plan = plan_of(&advisor->present);
    plan.reason = advisor->present.reason;
    context->current_plugin = context->plan->policy;
    context->plan->policy->policy.start(advisor->policy, &advisor->view, &plan);
    context->current_plugin = NULL;
    return choice_of(advisor, &plan);
}

void advisor_note_refusal(struct advisor *advisor, const struct choice *choice)
{
    memcpy(buffer_extend(&advisor->context->pool, &advisor->refused, sizeof *choice), choice,
           sizeof *choice);
}

void advisor_begin_plan(struct advisor *advisor, const struct choice *choice, int64_t took)
{
    advisor->present = *choice;
    advisor->has_next = advisor->measured = advisor->view.states_overflow = false;
    advisor->review_due = 0;
    advisor->view.plans++;
    advisor->view.replan_ns = took;
}

/* While LPs move, a process holds its workers twice, and some pending events a third time. */
static bool has_room(const struct roster *roster, uint32_t workers_per_process)
{
    int64_t copied = 0;
    for (uint32_t i = 0; i < roster->workers; i++) {
        const struct worker_status *status = &roster->statuses[i];
        copied = status->copied_bytes + (i % workers_per_process ? copied : 0);
        if (!status->free_bytes || copied + copied / 2 > status->free_bytes)
            return false;
    }
    return true;
}

static void review(struct advisor *advisor, int64_t clock, int64_t plan_ns)
{
    const struct monitor *monitor = advisor->monitor;
    const struct plugin *policy = advisor->context->plan->policy;
    struct executor *first = &monitor->engine->workers->items->executor;
    weft_tuning *view = &advisor->view;
    view->gvt = first->view.floor;
    view->run_ns = clock - monitor->began;
    view->plan_ns = plan_ns;
    view->has_room = has_room(monitor->roster, advisor->present.workers);
    weft_plan plan = plan_of(&advisor->present);
    enter_plugin(first, policy);
    int64_t wait = policy->policy.review(advisor->policy, view, &plan);
    enter_plugin(first, NULL);
    advisor->review_due = weft_time_add(clock, wait);
    advisor->has_next = wait == WEFT_REPLAN;
    if (advisor->has_next)
        advisor->next = choice_of(advisor, &plan);
    if (!view->states_overflow)
        advisor_mind_memory(advisor);
}

void advisor_mind_memory(struct advisor *advisor)
{
    if (!advisor->has_next || has_room(advisor->monitor->roster, advisor->present.workers))
        return;
    advisor->has_next = false;
    advisor->view.plans++;
}

/* A plan ends only once the GVT has risen, so no policy can keep a run from getting on. */
bool advisor_poll(void *argument, int64_t clock)
{
    struct advisor *advisor = argument;
    const struct monitor *monitor = advisor->monitor;
    const struct engine *engine = monitor->engine;
    weft_time gvt = engine->workers->items->executor.view.floor;
    if (!advisor->has_next && clock >= advisor->review_due && gvt < engine_time(engine))
        review(advisor, clock, monitor->plan_ns + clock - monitor->segment_began);
    return advisor->has_next && gvt > engine->spec->start;
}

void advisor_rescue(struct advisor *advisor)
{
    const struct monitor *monitor = advisor->monitor;
    advisor->view.states_overflow = true;
    review(advisor, worker_clock(monitor->engine->workers->items), monitor->plan_ns);
}
