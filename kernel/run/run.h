/* Runs a plan. */
#ifndef KERNEL_RUN_RUN_H
#define KERNEL_RUN_RUN_H

#include "host/config/plan.h"

#include <stdatomic.h>

/* How a run and its caller reach each other. */
struct run_hooks {
    struct warnings warnings;
    void (*progress)(void *context, const weft_progress *progress); /* may be NULL */
    void *progress_context;
    struct checkpoint *resumed; /* may be NULL */
    atomic_bool interrupt;
    _Atomic(const struct engine *) engine; /* while it runs */
};

/* Fills the object `result` with all but `config`, `version`, and an error's
 * `status` and `error`. In a job of several processes, all but the first give
 * only their `rank`. The calling thread is in the C locale. */
weft_status run_plan(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                     struct error *error);

/* For a process whose settings are bad: joins the job just to end it. `error` becomes the
 * first of any process. */
void run_refusal(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                 struct error *error);

#endif
