/* What limited a run, judged from where its workers' time went. */
#ifndef CLI_REPORT_LIMIT_H
#define CLI_REPORT_LIMIT_H

#include <jansson.h>

/* Shares of time, which add up to 1. Busy time is split as the events are. */
struct usage {
    double useful;
    double undone;
    double idle;
};

struct usage worker_usage(const json_t *run, size_t worker);

struct limit {
    char text[640];
};

/* A few plain sentences. */
struct limit limit_of(const json_t *run);

#endif
