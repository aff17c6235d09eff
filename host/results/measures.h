/* Turns the cells of tallies and levels into means, deviations, extremes and percentiles. Each is
 * computed once from exact sums, with basic arithmetic alone, so it is the same on every machine.
 */
#ifndef HOST_RESULTS_MEASURES_H
#define HOST_RESULTS_MEASURES_H

#include "host/results/histogram.h"
#include "host/results/model_series.h"

/* NaN where a measure is not known, or does not apply. */
struct measures {
    double of[WEFT_LAST + 1];    /* by weft_measure */
    bool fractional;             /* a tally has a sample that is no whole number */
    double entry_min, entry_max; /* of an array of levels */
};

struct measurer {
    const struct statistics *statistics;
    const struct model_series *series;
    weft_time end;
    struct measures *wholes; /* by statistic: of all its entries together */
};

/* Takes time in proportion to the cells in use. It aborts if there is no memory. */
void measurer_open(struct measurer *measurer, const struct statistics *statistics,
                   const struct model_series *series, weft_time end);
struct measures measure_entry(const struct measurer *measurer, uint32_t statistic, uint32_t entry);
double tally_percentile(const struct measurer *measurer, uint32_t statistic, double percent);

struct tally_bins {
    double from, width;
    size_t count;
    uint64_t counts[MOST_EVEN_BINS];
};

struct tally_bins tally_even_bins(const struct measurer *measurer, uint32_t statistic);

#endif
