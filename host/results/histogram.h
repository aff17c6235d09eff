/* Reads percentiles and even bins from a histogram. */
#ifndef HOST_RESULTS_HISTOGRAM_H
#define HOST_RESULTS_HISTOGRAM_H

#include "kernel/lp/totals.h"

/* The least sample that `percent` of them do not exceed. */
int64_t histogram_percentile(const struct histogram *histogram, double percent);
/* Adds the samples to `count` bins of this width, from the least sample on. */
void histogram_coarsen(const struct histogram *histogram, uint64_t width, uint64_t *bins,
                       size_t count);

#endif
