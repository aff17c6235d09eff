/* What every command that runs simulations shares. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "cli/args.h"

/* A simulation with this config file, unless that is NULL, and with every --set. Errors in
 * them come out of session_run. If there is no memory, it ends the program. */
weft_sim *session_new(const struct args *args, const char *file);

/* Applies "KEY=VALUE". False if there is no memory. */
bool session_set(weft_sim *sim, const char *assignment);

/* weft_run, with warnings and a progress line on stderr. SIGINT and SIGTERM interrupt this
 * run and every later one. `label` leads the progress line, and may be NULL. */
weft_status session_run(const struct args *args, weft_sim *sim, const char *label);

/* The same, with a choice of who hears what. */
struct audience {
    bool line; /* of progress, if stderr is a terminal */
    bool warnings;
    const char *label;
    void (*hear)(void *context, const weft_progress *progress); /* may be NULL */
    void *context;
};
weft_status session_run_for(weft_sim *sim, const struct audience *audience);

/* From now on SIGINT and SIGTERM ask to stop, as they do once a run has started. */
void session_catch_signals(void);

/* The signal that asked to stop, or 0. */
int session_signal(void);

/* The exit status for a run's. */
int exit_status(weft_status status);

/* Runs, prints the summary or JSON and any error, frees, and gives the exit status. */
int session_finish(const struct args *args, weft_sim *sim);

#endif
