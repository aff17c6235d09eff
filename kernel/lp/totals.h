/* A model's counters and histograms. All sums are of integers, so they come out the
 * same in any order. */
#ifndef KERNEL_LP_TOTALS_H
#define KERNEL_LP_TOTALS_H

#include "base/memory.h"

/* Bins are one wide up to 256, and from there 128 to each doubling. A row of them
 * takes memory only once it is used. The lower half is for negative samples. */
enum { ROW_BINS = 128, HISTOGRAM_ROWS = 2 * 57, ZERO_BIN = HISTOGRAM_ROWS / 2 * ROW_BINS };

__extension__ typedef __int128 wide;

struct histogram {
    uint64_t count;
    wide sum;
    int64_t min;
    int64_t max;
    uint64_t *rows[HISTOGRAM_ROWS];
};

struct totals {
    struct pool *pool;
    uint32_t counter_count;
    uint32_t histogram_count;
    uint64_t *counters; /* the low 64 bits of each, in two's complement */
    int64_t *carries;   /* how many times 2^64 each total is above that signed number */
    struct histogram *histograms;
};

/* Part of some totals, as it travels between workers and is saved. Only
 * as many values as it needs are there: a counter has its carries only if they are not 0. */
struct totals_fragment {
    uint32_t index; /* of the counter or histogram */
    int32_t row;    /* or one of the two below */
    uint64_t values[ROW_BINS];
};
enum { FRAGMENT_COUNTER = -1, FRAGMENT_MOMENTS = -2 };

typedef void fragment_visit(void *context, const struct totals_fragment *fragment, size_t bytes);

/* The bin of this sample is 2^bin_shift wide, and starts at a multiple of that. */
static inline unsigned bin_shift(int64_t value)
{
    uint64_t size = (uint64_t)(value < 0 ? ~value : value);
    return size < 2 * ROW_BINS ? 0 : 56 - (unsigned)__builtin_clzll(size);
}

static inline void totals_count(struct totals *totals, uint32_t index, int64_t amount)
{
    int64_t sum = 0;
    if (__builtin_expect(__builtin_add_overflow((int64_t)totals->counters[index], amount, &sum), 0))
        totals->carries[index] += amount < 0 ? -1 : 1;
    totals->counters[index] = (uint64_t)sum;
}

static inline wide totals_counter(const struct totals *totals, uint32_t index)
{
    return totals->carries[index] * ((wide)1 << 64) + (int64_t)totals->counters[index];
}

void totals_open(struct totals *totals, struct pool *pool, uint32_t counters, uint32_t histograms);
void totals_sample(struct totals *totals, uint32_t index, int64_t value);
void totals_export(const struct totals *totals, fragment_visit *visit, void *context);
/* False if the fragment does not fit these totals. */
bool totals_import(struct totals *totals, const struct totals_fragment *fragment, size_t bytes);
void totals_clear(struct totals *totals);

#endif
