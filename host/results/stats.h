/* Merges the statistics that sync and GVT plugins report on each worker. */
#ifndef HOST_RESULTS_STATS_H
#define HOST_RESULTS_STATS_H

#include "host/value/names.h"
#include "kernel/worker/worker.h"

enum { STAT_NAME_BYTES = 120, STAT_TEXT_BYTES = 256, STAT_ITEMS = 65536, MERGE_TEXT = 0 };

struct stat_report {
    double value;
    double over;
    uint32_t merge; /* a weft_merge, or MERGE_TEXT */
    uint32_t worker;
    char path[STAT_NAME_BYTES + 8]; /* in the result */
    char text[STAT_TEXT_BYTES];
};

struct stats {
    struct buffer entries;
    size_t final; /* so many of the first entries take no more values */
    struct names index;
};

/* On the worker that gave it. It aborts if the statistic is malformed. */
struct stat_report stat_report_of(struct worker *worker, const struct plugin_stat *stat);
void stats_take(struct stats *stats, struct pool *pool, const struct stat_report *report);
void stats_describe(const struct stats *stats, const struct warnings *warnings, weft_value *result);

#endif
