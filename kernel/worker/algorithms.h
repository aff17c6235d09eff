/* Calls a worker's sync and GVT plugins. Each wrapper notes which plugin is running, so that
 * an error or a crash names it, and passes over an optional callback that is missing. */
#ifndef KERNEL_WORKER_ALGORITHMS_H
#define KERNEL_WORKER_ALGORITHMS_H

#include "kernel/worker/worker.h"

void algorithms_create(struct worker *worker);
/* The run has come to rest: undoes and releases what lies past the horizon. */
void algorithms_rest(struct worker *worker);
/* Has both give their statistics. They hear nothing afterwards. */
void algorithms_report(struct worker *worker);
void algorithms_destroy(struct worker *worker);
/* Gives a marker or a control message to its plugin. */
void algorithms_message(struct worker *worker, uint32_t from, const weft_event *message);

static inline const struct plugin *enter_sync(struct worker *worker)
{
    return enter_plugin(&worker->executor, spec_of(worker)->sync.plugin);
}

static inline const struct plugin *enter_gvt(struct worker *worker)
{
    return enter_plugin(&worker->executor, spec_of(worker)->gvt.plugin);
}

static inline void sync_receive(struct worker *worker, const weft_event *event)
{
    const struct plugin *caller = enter_sync(worker);
    worker->algorithms.sync->receive(worker->algorithms.sync_instance, event);
    enter_plugin(&worker->executor, caller);
}

static inline bool sync_step(struct worker *worker, uint32_t budget)
{
    const struct plugin *caller = enter_sync(worker);
    bool moved = worker->algorithms.sync->step(worker->algorithms.sync_instance, budget);
    enter_plugin(&worker->executor, caller);
    return moved;
}

static inline weft_time sync_minimum(struct worker *worker)
{
    const struct plugin *caller = enter_sync(worker);
    weft_time minimum = worker->algorithms.sync->minimum(worker->algorithms.sync_instance);
    enter_plugin(&worker->executor, caller);
    return minimum;
}

static inline void sync_pending(struct worker *worker, weft_visit *visit, void *context)
{
    const struct plugin *caller = enter_sync(worker);
    worker->algorithms.sync->pending(worker->algorithms.sync_instance, visit, context);
    enter_plugin(&worker->executor, caller);
}

static inline void sync_discard(struct worker *worker, weft_test *is_dead, void *context)
{
    const struct plugin *caller = enter_sync(worker);
    worker->algorithms.sync->discard(worker->algorithms.sync_instance, is_dead, context);
    enter_plugin(&worker->executor, caller);
}

/* Gives a weft_verdict. */
static inline uint32_t gvt_send(struct worker *worker, weft_event *event)
{
    const weft_gvt *gvt = worker->algorithms.gvt;
    if (!gvt || !gvt->send)
        return WEFT_PASS;
    const struct plugin *caller = enter_gvt(worker);
    uint32_t verdict = gvt->send(worker->algorithms.gvt_instance, event);
    enter_plugin(&worker->executor, caller);
    return verdict;
}

static inline void gvt_receive(struct worker *worker, const weft_event *event)
{
    const weft_gvt *gvt = worker->algorithms.gvt;
    if (!gvt || !gvt->receive)
        return;
    const struct plugin *caller = enter_gvt(worker);
    gvt->receive(worker->algorithms.gvt_instance, event);
    enter_plugin(&worker->executor, caller);
}

static inline bool gvt_step(struct worker *worker, uint32_t executed, bool urgent)
{
    const struct plugin *caller = enter_gvt(worker);
    if (urgent)
        worker->algorithms.gvt->urgent(worker->algorithms.gvt_instance);
    bool moved = worker->algorithms.gvt->step(worker->algorithms.gvt_instance, executed);
    enter_plugin(&worker->executor, caller);
    return moved;
}

#endif
