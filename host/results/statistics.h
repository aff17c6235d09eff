/* Shows a model's tallies and levels: in the result, and in statistics_csv. */
#ifndef HOST_RESULTS_STATISTICS_H
#define HOST_RESULTS_STATISTICS_H

#include "host/results/measures.h"

struct named_percentile {
    const char *name;
    double percent;
};

enum { SHOWN_PERCENTILES = 5 };
extern const struct named_percentile shown_percentiles[SHOWN_PERCENTILES];

/* Adds them to the result's `model`, and gives their part of the digest. */
uint64_t statistics_describe(const struct context *context, const struct measurer *measurer,
                             weft_value *model);
/* Aborts if the file cannot be written. */
void statistics_write(struct files *files, const struct measurer *measurer);

#endif
