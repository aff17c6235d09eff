/* What every command that runs simulations shares. */
#ifndef CLI_COMMON_SESSION_H
#define CLI_COMMON_SESSION_H

#include "cli/common/args.h"

#include <jansson.h>

/* A simulation with this config file, unless that is NULL, and with every --set. Errors in
 * them come out of session_run. If there is no memory, it ends the program. */
weft_sim *session_new(const struct args *args, const char *file);

/* Applies "KEY=VALUE". False if there is no memory. */
bool session_set(weft_sim *sim, const char *assignment);

struct audience {
    bool line; /* of progress, if stderr is a terminal */
    bool warnings;
    const char *label;                                          /* leads the line; may be NULL */
    void (*hear)(void *context, const weft_progress *progress); /* may be NULL */
    void *context;
};

/* weft_run, with warnings and a progress line on stderr. SIGINT and SIGTERM interrupt this
 * run and every later one. */
weft_status session_run(weft_sim *sim, const struct audience *audience);
/* A new document of the run. */
json_t *session_result(const weft_sim *sim);

#endif
