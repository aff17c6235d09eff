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

static uint64_t count_in(const struct histogram *histogram, unsigned bin)
{
    const uint64_t *row = histogram->rows[bin / ROW_BINS];
    return row ? row[bin % ROW_BINS] : 0;
}

int64_t histogram_percentile(const struct histogram *histogram, double percent)
{
    double rank = ceil(percent * (double)histogram->count / 100);
    if (!(rank > 1))
        return histogram->min;
    uint64_t seen = 0;
    for (unsigned bin = 0; rank < (double)histogram->count && bin < ALL_BINS; bin++) {
        seen += count_in(histogram, bin);
        if ((double)seen >= rank)
            return value_of(histogram, bin);
    }
    return histogram->max;
}

void histogram_coarsen(const struct histogram *histogram, uint64_t width, uint64_t *bins,
                       size_t count)
{
    for (unsigned bin = 0; bin < ALL_BINS; bin++) {
        uint64_t at = ((uint64_t)value_of(histogram, bin) - (uint64_t)histogram->min) / width;
        bins[at < count ? at : count - 1] += count_in(histogram, bin);
    }
}
