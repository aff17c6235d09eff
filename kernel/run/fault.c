#include "kernel/run/fault.h"

#include "kernel/lp/lp_api.h"
#include "kernel/run/crew.h"

#include <stdio.h>

bool describe_fault(const struct run_hooks *hooks, char *text, size_t size)
{
    const struct engine *engine = atomic_load(&hooks->engine);
    const struct worker *worker = engine ? crew_current(engine) : NULL;
    if (worker && worker->event) {
        char where[256];
        describe_event(worker, where, sizeof where);
        snprintf(text, size, "plugin %s, %s, %s", engine->plan->model->descriptor.name, where,
                 worker->speculative ? "speculative" : "not speculative");
    } else if (worker && worker->inside) {
        snprintf(text, size, "plugin %s, on worker %u, with the GVT at %.15g %s",
                 worker->inside->descriptor.name, worker->view.id,
                 in_units(engine, worker->view.floor), engine->model->unit);
    } else if (engine && !worker && pthread_equal(engine->caller, pthread_self()) &&
               engine->inside) {
        snprintf(text, size, "plugin %s, %s", engine->inside->descriptor.name,
                 engine->finished ? "in summarize" : "in its set-up");
    } else {
        return false;
    }
    return true;
}
