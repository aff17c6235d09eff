/* Turns the kernel's log-linear bins back into values. */
#include "host/results/histogram.h"

#include <math.h>

enum { ALL_BINS = 2 * ZERO_BIN };

/* The middle of a bin, kept within the samples. */
static int64_t value_of(const struct histogram *histogram, unsigned bin)
{
    bool negative = bin < ZERO_BIN;
    bin = negative ? ZERO_BIN - 1 - bin : bin - ZERO_BIN;
    unsigned shift = bin < 2 * ROW_BINS ? 0 : bin / ROW_BINS - 1;
    int64_t size = ((int64_t)(bin - shift * ROW_BINS) << shift) + ((int64_t)1 << shift) / 2;
    int64_t value = negative ? ~size : size;
    return value < histogram->min   ? histogram->min
           : value > histogram->max ? histogram->max
                                    : value;
}

/* The first bin from this one on that holds a sample, or ALL_BINS. */
static unsigned next_used(const struct histogram *histogram, unsigned bin)
{
    while (bin < ALL_BINS) {
        const uint64_t *row = histogram->rows[bin / ROW_BINS];
        if (row && row[bin % ROW_BINS])
            break;
        bin += row ? 1 : ROW_BINS - bin % ROW_BINS;
    }
    return bin;
}

static uint64_t count_in(const struct histogram *histogram, unsigned bin)
{
    return histogram->rows[bin / ROW_BINS][bin % ROW_BINS];
}

int64_t histogram_percentile(const struct histogram *histogram, double percent)
{
    double rank = ceil(percent * (double)histogram->count / 100);
    if (!(rank > 1))
        return histogram->min;
    uint64_t seen = 0;
    for (unsigned bin = 0;
         rank < (double)histogram->count && (bin = next_used(histogram, bin)) < ALL_BINS; bin++) {
        seen += count_in(histogram, bin);
        if ((double)seen >= rank)
            return value_of(histogram, bin);
    }
    return histogram->max;
}

/* The widest stored bin is at one of the two ends. Every other lies within one step of that
 * width, so bins of whole steps split none of them. */
struct even_bins histogram_even_bins(const struct histogram *histogram)
{
    unsigned low = bin_shift(histogram->min);
    unsigned high = bin_shift(histogram->max);
    unsigned shift = low > high ? low : high;
    int64_t step = (int64_t)1 << shift;
    int64_t first = histogram->min >> shift;
    uint64_t span = (uint64_t)((histogram->max >> shift) - first);
    uint64_t steps = span / MOST_EVEN_BINS + 1;
    struct even_bins bins = {.from = first * step,
                             .width = (int64_t)steps * step,
                             .count = histogram->count ? span / steps + 1 : 0};
    for (unsigned bin = 0; (bin = next_used(histogram, bin)) < ALL_BINS; bin++) {
        uint64_t at = (uint64_t)((value_of(histogram, bin) >> shift) - first) / steps;
        bins.counts[at < MOST_EVEN_BINS ? at : MOST_EVEN_BINS - 1] += count_in(histogram, bin);
    }
    return bins;
}
