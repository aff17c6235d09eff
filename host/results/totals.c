#include "host/results/totals.h"

#include <math.h>
#include <string.h>

enum { ZERO_BIN = HISTOGRAM_ROWS / 2 * ROW_BINS, ALL_BINS = 2 * ZERO_BIN, MOMENTS = 5 };

static unsigned bin_of(int64_t value)
{
    uint64_t size = (uint64_t)(value < 0 ? ~value : value);
    unsigned shift = size < 2 * ROW_BINS ? 0 : 56 - (unsigned)__builtin_clzll(size);
    unsigned bin = shift * ROW_BINS + (unsigned)(size >> shift);
    return value < 0 ? ZERO_BIN - 1 - bin : ZERO_BIN + bin;
}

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

void totals_open(struct totals *totals, struct pool *pool, uint32_t counters, uint32_t histograms)
{
    *totals = (struct totals){
        .pool = pool,
        .counter_count = counters,
        .histogram_count = histograms,
        .counters = pool_zeroed(pool, counters, sizeof(uint64_t)),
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

static size_t piece_bytes(int32_t row)
{
    size_t values = row == PIECE_COUNTER ? 1 : row == PIECE_MOMENTS ? MOMENTS : ROW_BINS;
    return offsetof(struct piece, values) + values * sizeof(uint64_t);
}

void totals_export(const struct totals *totals, piece_sink *sink, void *context)
{
    for (uint32_t i = 0; i < totals->counter_count; i++) {
        struct piece piece = {i, PIECE_COUNTER, {totals->counters[i]}};
        if (totals->counters[i])
            sink(context, &piece, piece_bytes(piece.row));
    }
    for (uint32_t i = 0; i < totals->histogram_count; i++) {
        const struct histogram *histogram = &totals->histograms[i];
        if (!histogram->count)
            continue;
        struct piece piece = {i,
                              PIECE_MOMENTS,
                              {histogram->count, (uint64_t)histogram->sum,
                               (uint64_t)(histogram->sum >> 64), (uint64_t)histogram->min,
                               (uint64_t)histogram->max}};
        sink(context, &piece, piece_bytes(piece.row));
        for (piece.row = 0; piece.row < HISTOGRAM_ROWS; piece.row++) {
            if (!histogram->rows[piece.row])
                continue;
            memcpy(piece.values, histogram->rows[piece.row], sizeof piece.values);
            sink(context, &piece, piece_bytes(piece.row));
        }
    }
}

bool totals_import(struct totals *totals, const struct piece *piece, size_t bytes)
{
    if (bytes < piece_bytes(PIECE_COUNTER) || bytes != piece_bytes(piece->row) ||
        piece->row < PIECE_MOMENTS || piece->row >= HISTOGRAM_ROWS ||
        piece->index >=
            (piece->row == PIECE_COUNTER ? totals->counter_count : totals->histogram_count))
        return false;
    const uint64_t *values = piece->values;
    if (piece->row == PIECE_COUNTER) {
        totals->counters[piece->index] += values[0];
        return true;
    }
    struct histogram *histogram = &totals->histograms[piece->index];
    if (piece->row == PIECE_MOMENTS) {
        wide sum = (wide)(int64_t)values[2] * ((wide)1 << 64) + values[1];
        add_moments(histogram, values[0], sum, (int64_t)values[3], (int64_t)values[4]);
        return true;
    }
    uint64_t *row = row_of(totals, histogram, (unsigned)piece->row);
    for (unsigned bin = 0; bin < ROW_BINS; bin++)
        row[bin] += values[bin];
    return true;
}

void totals_clear(struct totals *totals)
{
    memset(totals->counters, 0, totals->counter_count * sizeof(uint64_t));
    for (uint32_t i = 0; i < totals->histogram_count; i++) {
        struct histogram *histogram = &totals->histograms[i];
        for (unsigned row = 0; row < HISTOGRAM_ROWS; row++)
            pool_free(totals->pool, histogram->rows[row], ROW_BINS * sizeof(uint64_t));
        *histogram = (struct histogram){0};
    }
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
