/* A study runs one config at several points, each a few settings. `compare` and `sweep` are
 * studies. */
#ifndef CLI_STUDY_STUDY_H
#define CLI_STUDY_STUDY_H

#include "cli/common/args.h"

#include <jansson.h>

struct study {
    const struct args *args;
    weft_sim *sim;
    json_t *points;
    int64_t repeat;
    int64_t seeds; /* replications at each point; 0 leaves the seed alone */
    uint64_t first_seed;
    int64_t jobs;
    json_t *shares;           /* "KEY=VALUE" for every run; a point's settings win */
    json_t *files;            /* by key: for the first run of each point and seed; see fill_in */
    int64_t timeout;          /* seconds for each run; 0 for no limit */
    int64_t endless_timeout;  /* in its place, for a run without an end time */
    int64_t unranked_timeout; /* in its place, for a protocol that is not `ranked`; may be 0 */
    /* Results wait in a file. On the heap they would count in each later child's memory. */
    FILE *spool;
    int64_t runs_begun;
    double last_seconds; /* that the latest run took, with its set-up */
};

/* Reads --repeat, --seeds, --jobs, --timeout and the config. Gives 0, or an exit status once the
 * error is reported and the study is closed. */
int study_open(struct study *study, const struct args *args);
/* Turns off every output, but for those in `files`. */
void study_discard_output(struct study *study);
void study_close(struct study *study);

/* Adds a point, and takes over `settings`, whose members are texts as for --set. */
json_t *study_add(struct study *study, json_t *settings);
/* A new string: the text with {seed} and each {KEY} of the point filled in. */
json_t *fill_in(const struct study *study, const char *text, const json_t *point,
                int64_t replication);

/* Runs a point once, unless it has a status already, which all but a finished run give it. */
void study_run(struct study *study, size_t index);
/* Makes all runs that are left, point after point and then again, so that a drift in the
 * machine's speed falls on all points alike. */
void study_run_rest(struct study *study, size_t first_point);

#endif
