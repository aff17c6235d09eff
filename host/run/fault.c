/* Runs in a signal handler, so it only reads, and formats into the caller's buffer. */
#include "host/run/fault.h"

#include "host/run/state.h"
#include "kernel/lp/lp_api.h"

#include <stdio.h>

static bool describe_worker(const struct executor *executor, char *text, size_t size)
{
    const struct plugin *model = executor->spec->model.plugin;
    if (executor->call.event) {
        char where[256];
        describe_event(executor, where, sizeof where);
        snprintf(text, size, "plugin %s, %s, %s", model->descriptor.name, where,
                 executor->call.speculative ? "speculative" : "not speculative");
    } else if (executor->current_plugin) {
        snprintf(text, size, "plugin %s, on worker %u, with the GVT at %.15g %s",
                 executor->current_plugin->descriptor.name, executor->view.id,
                 in_units(model, executor->view.floor), model->model.unit);
    }
    return executor->call.event || executor->current_plugin;
}

bool describe_fault(const struct run_hooks *hooks, char *text, size_t size)
{
    const struct run *run = atomic_load(&hooks->run);
    if (!run)
        return false;
    const struct worker *worker = thread_pool_current_worker(run->engine.threads);
    if (worker)
        return describe_worker(&worker->executor, text, size);
    if (!pthread_equal(run->caller, pthread_self()) || !run->context.current_plugin)
        return false;
    snprintf(text, size, "plugin %s, %s", run->context.current_plugin->descriptor.name,
             run->status ? "in summarize" : "in its set-up");
    return true;
}
