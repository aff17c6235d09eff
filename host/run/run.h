/* Runs a plan. */
#ifndef HOST_RUN_RUN_H
#define HOST_RUN_RUN_H

#include "host/results/monitor.h"

#include <stdatomic.h>

/* How a run and its caller reach each other. */
struct run_hooks {
    struct warnings warnings;
    struct progress_hook progress;
    struct checkpoint *resumed; /* may be NULL */
    int reserved;               /* a descriptor that no output may share, or -1 */
    char reserved_for[100];
    atomic_bool interrupt;
    _Atomic(const struct run *) run; /* while it runs */
};

/* Fills the object `result` with all but `config`, `version`, and an error's
 * `status` and `error`. In a run of several processes, all but the first give
 * only their `rank`. The calling thread is in the C locale. */
weft_status run_plan(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                     struct error *error);

/* For a process whose settings are bad: joins the others just to end the run. `error` becomes the
 * first of any process. */
void run_refusal(const struct plan *plan, struct run_hooks *hooks, weft_value *result,
                 struct error *error);

#endif
