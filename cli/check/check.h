/* What the files of `weft check` share. */
#ifndef CLI_CHECK_CHECK_H
#define CLI_CHECK_CHECK_H

#include "cli/common/child.h"

/* One of the check's runs. */
struct trial {
    const char *sync;  /* NULL for the user's, under the scheduler */
    uint64_t seed;     /* of the schedule */
    int64_t workers;   /* 0 for the user's */
    bool shuffled;     /* its plan changes at random */
    weft_time end;     /* WEFT_NEVER for the user's */
    const char *trace; /* a file for it, or NULL */
};

struct check {
    const struct args *args;
    weft_sim *sim;
    int64_t schedules;
    int64_t events;
    int64_t patience;
    bool whole; /* no run is cut short */
    /* Results. `reference` is the sequential run of the stretch that schedules cover. */
    json_t *replay;
    json_t *reference;
    json_t *runs;
    int64_t passed;
    int64_t replans;
    int64_t fewest_workers, most_workers;
    json_t *failure; /* NULL so far */
    weft_status status;
};

/* ---- trial.c ---- */

/* Whether the config leaves room for the shuffle policy. */
bool may_shuffle(const struct check *check);
struct child_outcome trial_run(const struct check *check, const struct trial *trial);
/* A model that calls time() would otherwise read the same in two quick runs. */
void wait_for_new_second(const struct check *check);
/* The line of sh that repeats it, from malloc. */
char *trial_command(const struct check *check, const struct trial *trial);

/* ---- parting.c ---- */

/* Runs both again, and adds to the message the first event or result in which they differ. */
void describe_parting(const struct check *check, const struct trial *trial, const json_t *expected,
                      const json_t *actual, FILE *message);

/* ---- verdict.c: each gives the check's `failure` ---- */

json_t *verdict_on_error(const struct check *check, const struct trial *trial,
                         const struct child_outcome *outcome);
/* For a result that is not the sequential one. */
json_t *verdict_on_difference(const struct check *check, const struct trial *trial,
                              const json_t *expected, const json_t *actual);

/* ---- print.c ---- */

void print_check(const struct check *check);

#endif
