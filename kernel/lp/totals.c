/* Histograms with log-linear bins, and the fragments in which totals are added together. */
#include "kernel/lp/totals.h"

#include <string.h>

enum { MOMENTS = 5 };

static unsigned bin_of(int64_t value)
{
    uint64_t size = (uint64_t)(value < 0 ? ~value : value);
    unsigned shift = bin_shift(value);
    unsigned bin = shift * ROW_BINS + (unsigned)(size >> shift);
    return value < 0 ? ZERO_BIN - 1 - bin : ZERO_BIN + bin;
}

void totals_open(struct totals *totals, struct pool *pool, uint32_t counters, uint32_t histograms)
{
    *totals = (struct totals){
        .pool = pool,
        .counter_count = counters,
        .histogram_count = histograms,
        .counters = pool_zeroed(pool, counters, sizeof(uint64_t)),
        .carries = pool_zeroed(pool, counters, sizeof(int64_t)),
        .histograms = pool_zeroed(pool, histograms, sizeof(struct histogram)),
    };
}

static uint64_t *row_of(struct totals *totals, struct histogram *histogram, unsigned row)
{
    if (!histogram->rows[row])
        histogram->rows[row] = pool_zeroed(totals->pool, ROW_BINS, sizeof(uint64_t));
    return histogram->rows[row];
}

static void add_moments(struct histogram *histogram, uint64_t count, wide sum, int64_t min,
                        int64_t max)
{
    histogram->min = histogram->count && histogram->min < min ? histogram->min : min;
    histogram->max = histogram->count && histogram->max > max ? histogram->max : max;
    histogram->count += count;
    histogram->sum += sum;
}

void totals_sample(struct totals *totals, uint32_t index, int64_t value)
{
    struct histogram *histogram = &totals->histograms[index];
    unsigned bin = bin_of(value);
    row_of(totals, histogram, bin / ROW_BINS)[bin % ROW_BINS]++;
    add_moments(histogram, 1, value, value, value);
}

static size_t fragment_bytes(int32_t row)
{
    size_t values = row == FRAGMENT_COUNTER ? 1 : row == FRAGMENT_MOMENTS ? MOMENTS : ROW_BINS;
    return offsetof(struct totals_fragment, values) + values * sizeof(uint64_t);
}

void totals_export(const struct totals *totals, fragment_visit *visit, void *context)
{
    for (uint32_t i = 0; i < totals->counter_count; i++) {
        if (!totals_counter(totals, i))
            continue;
        struct totals_fragment fragment = {
            i, FRAGMENT_COUNTER, {totals->counters[i], (uint64_t)totals->carries[i]}};
        visit(context, &fragment,
              fragment_bytes(fragment.row) + (totals->carries[i] ? sizeof(int64_t) : 0));
    }
    for (uint32_t i = 0; i < totals->histogram_count; i++) {
        const struct histogram *histogram = &totals->histograms[i];
        if (!histogram->count)
            continue;
        struct totals_fragment fragment = {i,
                                           FRAGMENT_MOMENTS,
                                           {histogram->count, (uint64_t)histogram->sum,
                                            (uint64_t)(histogram->sum >> 64),
                                            (uint64_t)histogram->min, (uint64_t)histogram->max}};
        visit(context, &fragment, fragment_bytes(fragment.row));
        for (fragment.row = 0; fragment.row < HISTOGRAM_ROWS; fragment.row++) {
            if (!histogram->rows[fragment.row])
                continue;
            memcpy(fragment.values, histogram->rows[fragment.row], sizeof fragment.values);
            visit(context, &fragment, fragment_bytes(fragment.row));
        }
    }
}

bool totals_import(struct totals *totals, const struct totals_fragment *fragment, size_t bytes)
{
    if (bytes < fragment_bytes(FRAGMENT_COUNTER))
        return false;
    bool carries = fragment->row == FRAGMENT_COUNTER && bytes > fragment_bytes(FRAGMENT_COUNTER);
    if (bytes != fragment_bytes(fragment->row) + (carries ? sizeof(int64_t) : 0) ||
        fragment->row < FRAGMENT_MOMENTS || fragment->row >= HISTOGRAM_ROWS ||
        fragment->index >=
            (fragment->row == FRAGMENT_COUNTER ? totals->counter_count : totals->histogram_count))
        return false;
    const uint64_t *values = fragment->values;
    if (fragment->row == FRAGMENT_COUNTER) {
        totals_count(totals, fragment->index, (int64_t)values[0]);
        if (carries)
            totals->carries[fragment->index] += (int64_t)values[1];
        return true;
    }
    struct histogram *histogram = &totals->histograms[fragment->index];
    if (fragment->row == FRAGMENT_MOMENTS) {
        wide sum = (wide)(int64_t)values[2] * ((wide)1 << 64) + values[1];
        add_moments(histogram, values[0], sum, (int64_t)values[3], (int64_t)values[4]);
        return true;
    }
    uint64_t *row = row_of(totals, histogram, (unsigned)fragment->row);
    for (unsigned bin = 0; bin < ROW_BINS; bin++)
        row[bin] += values[bin];
    return true;
}

void totals_clear(struct totals *totals)
{
    memset(totals->counters, 0, totals->counter_count * sizeof(uint64_t));
    memset(totals->carries, 0, totals->counter_count * sizeof(int64_t));
    for (uint32_t i = 0; i < totals->histogram_count; i++) {
        struct histogram *histogram = &totals->histograms[i];
        for (unsigned row = 0; row < HISTOGRAM_ROWS; row++)
            pool_free(totals->pool, histogram->rows[row], ROW_BINS * sizeof(uint64_t));
        *histogram = (struct histogram){0};
    }
}
