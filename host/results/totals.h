/* A model's counters and histograms. All sums are of integers, so they come out the
 * same in any order. */
#ifndef KERNEL_LEDGER_TOTALS_H
#define KERNEL_LEDGER_TOTALS_H

#include "base/memory.h"

/* Bins are one wide up to 256, and from there 128 to each doubling. A row of them
 * takes memory only once it is used. The lower half is for negative samples. */
enum { ROW_BINS = 128, HISTOGRAM_ROWS = 2 * 57 };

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
    uint64_t *counters; /* two's complement, so that they wrap */
    struct histogram *histograms;
};

/* Part of some totals, as it travels to the ledger and rests in checkpoints. Only
 * as many values as it needs are there. */
struct piece {
    uint32_t index; /* of the counter or histogram */
    int32_t row;    /* or one of the two below */
    uint64_t values[ROW_BINS];
};
enum { PIECE_COUNTER = -1, PIECE_MOMENTS = -2 };

typedef void piece_sink(void *context, const struct piece *piece, size_t bytes);

void totals_open(struct totals *totals, struct pool *pool, uint32_t counters, uint32_t histograms);
void totals_sample(struct totals *totals, uint32_t index, int64_t value);
void totals_export(const struct totals *totals, piece_sink *sink, void *context);
/* False if the piece does not fit these totals. */
bool totals_import(struct totals *totals, const struct piece *piece, size_t bytes);
void totals_clear(struct totals *totals);

/* The least sample that `percent` of them do not exceed. */
int64_t histogram_percentile(const struct histogram *histogram, double percent);
/* Adds the samples to `count` bins of this width, from the least sample on. */
void histogram_coarsen(const struct histogram *histogram, uint64_t width, uint64_t *bins,
                       size_t count);

#endif
