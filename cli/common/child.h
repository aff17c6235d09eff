/* A run in a child process. A plugin that crashes or hangs then gives a result like any other
 * failure, and no run inherits another's static variables or peak memory. */
#ifndef CLI_COMMON_CHILD_H
#define CLI_COMMON_CHILD_H

#include "cli/common/session.h"

enum { MOST_CHILDREN = 1024 };

struct child_plan {
    /* "KEY=VALUE", up to a NULL; they win over the simulation's own. May be NULL. */
    const char *const *settings;
    const char *label;  /* leads the progress line; may be NULL */
    bool quiet;         /* no progress line and no warnings */
    bool no_line;       /* other children share the terminal */
    bool no_warnings;   /* they were shown by an earlier run */
    bool only_settings; /* it does not run, and its result has only `config` or `error` */
    bool expendable;    /* an interrupted run is of no use, so a signal ends it at once */
    /* It counts as hung after so many seconds without a report of progress, of which set-up
     * gives none, or without coming to rest once it has had `enough`. 0 for never. */
    int64_t patience;
    /* Optional. Called in the child with each report; true interrupts the run. */
    bool (*enough)(const void *context, const weft_progress *progress);
    const void *context;
};

enum child_fate { CHILD_RETURNED, CHILD_CRASHED, CHILD_HUNG };

struct child_outcome {
    enum child_fate fate;
    weft_status status;
    /* A new reference. After a crash or a hang it is that of error_to_json. */
    json_t *result;
};

/* Runs a copy of `sim`, which stays as it is and can be run again. SIGINT and SIGTERM
 * interrupt the child, and stop_signal then tells. What plugins print on stdout is dropped. */
struct child_outcome child_run(weft_sim *sim, const struct child_plan *plan);

/* The same in steps, for several at once. Once one has started, its plan is no longer needed. */
struct child *child_start(weft_sim *sim, const struct child_plan *plan);
/* Waits for one of them to end, and gives its index. */
size_t child_first_done(struct child *const *children, size_t count);
/* Waits for it, and frees it. */
struct child_outcome child_finish(struct child *child);

#endif
