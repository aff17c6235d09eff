/* Reads percentiles and even bins from a histogram. */
#ifndef HOST_RESULTS_HISTOGRAM_H
#define HOST_RESULTS_HISTOGRAM_H

#include "kernel/lp/totals.h"

/* The least sample that `percent` of them do not exceed. */
int64_t histogram_percentile(const struct histogram *histogram, double percent);

enum { MOST_EVEN_BINS = 48 };

/* Bin i counts the samples from `from + i * width` up to, but not including, the next bin's. */
struct even_bins {
    int64_t from;
    int64_t width;
    size_t count;
    uint64_t counts[MOST_EVEN_BINS];
};

/* Each is made of whole stored bins, so its count is exact. */
struct even_bins histogram_even_bins(const struct histogram *histogram);

#endif
