/* A variance or a level's area is a small difference of large sums, so that difference is taken
 * before anything is rounded. */
#include "host/results/measures.h"

#include <math.h>

/* ---- Sums ---- */

enum { PART_BITS = 43, PARTS = 3 * SUM_LIMBS };

struct parts {
    double of[PARTS];
};

/* Doubles that add up to the sum exactly, the largest first. With the carries made, only the first
 * can be negative, and what cancels does so before anything is rounded. */
static struct parts parts_of(struct sum sum)
{
    const packed_wide mask = ((packed_wide)1 << PART_BITS) - 1;
    for (int i = SUM_LIMBS - 1; i > 0; i--) {
        sum.limbs[i - 1] += sum.limbs[i] >> 64;
        sum.limbs[i] &= UINT64_MAX;
    }
    struct parts parts;
    for (int i = 0; i < PARTS; i++) {
        int shift = (2 - i % 3) * PART_BITS;
        packed_wide bits = sum.limbs[i / 3] >> shift;
        parts.of[i] = ldexp((double)(i % 3 ? bits & mask : bits),
                            64 * ((int)sum.top - i / 3) - SUM_BIAS + shift);
    }
    return parts;
}

static double real_of(struct sum sum)
{
    struct parts parts = parts_of(sum);
    double total = 0;
    for (int i = 0; i < PARTS; i++)
        total += parts.of[i];
    return total;
}

static void add_product(struct sum *sum, double a, double b)
{
    struct term x = term_of(a);
    struct term y = term_of(b);
    sum_add(sum, (struct term){x.size * y.size, x.exponent + y.exponent, x.negative != y.negative});
}

/* The sum of the samples' distances from `centre`, and of the squares of those. */
static void recentre(const struct tally_cell *tally, double centre, double *sum, double *squares)
{
    double count = (double)tally->count;
    struct sum first = tally->sum;
    struct sum second = tally->squares;
    struct parts parts = parts_of(tally->sum);
    add_product(&first, -centre, count);
    for (int i = 0; i < PARTS; i++)
        add_product(&second, -2 * centre, parts.of[i]);
    add_product(&second, centre, count * centre);
    add_product(&second, centre, fma(count, centre, -(count * centre)));
    *sum = real_of(first);
    *squares = real_of(second);
}

/* ---- Moments ---- */

static struct measures unknown(void)
{
    struct measures measures = {.entry_min = (double)NAN, .entry_max = (double)NAN};
    for (size_t i = 0; i <= WEFT_LAST; i++)
        measures.of[i] = (double)NAN;
    return measures;
}

static struct measures measure_tally(const struct tally_cell *tally)
{
    struct measures measures = unknown();
    double count = tally ? (double)tally->count : 0;
    measures.of[WEFT_COUNT] = count;
    measures.of[WEFT_SUM] = 0;
    if (!tally || !tally->count)
        return measures;
    double centre = real_of(tally->sum) / count;
    double excess = 0;
    double squares = 0;
    recentre(tally, centre, &excess, &squares);
    measures.fractional = tally->fractional;
    measures.of[WEFT_SUM] = real_of(tally->sum);
    measures.of[WEFT_MEAN] = fmin(fmax(centre + excess / count, tally->min), tally->max);
    measures.of[WEFT_MIN] = tally->min;
    measures.of[WEFT_MAX] = tally->max;
    if (count > 1)
        measures.of[WEFT_DEVIATION] =
            tally->min < tally->max ? sqrt(fmax(squares - excess * excess / count, 0) / (count - 1))
                                    : 0;
    return measures;
}

/* The area under a level is its last value times the end, less the moment of its changes. */
static double level_mean(const struct measurer *measurer, const struct level_cell *level)
{
    weft_time length = measurer->end - measurer->statistics->model->warmup;
    if (length <= 0)
        return (double)NAN;
    struct moment lack = level->moment;
    moment_add(&lack, -level->value, measurer->end);
    packed_wide high = (packed_wide)moment_high(&lack) + (lack.limbs[0] >> 63);
    double area = 0 - (ldexp((double)high, 64) + (double)(int64_t)lack.limbs[0]);
    return ldexp(area, -LEVEL_FRACTION_BITS) / (double)length;
}

static struct measures measure_level(const struct measurer *measurer,
                                     const struct level_cell *level)
{
    level = level ? level : &(const struct level_cell){0};
    struct measures measures = unknown();
    double last = level_real(level->value);
    measures.of[WEFT_LAST] = last;
    measures.of[WEFT_MEAN] = level_mean(measurer, level);
    if (level->writer != SEVERAL_LPS && measurer->end >= measurer->statistics->model->warmup) {
        measures.of[WEFT_MIN] = level->has_extremes ? fmin(level_real(level->lowest), last) : last;
        measures.of[WEFT_MAX] = level->has_extremes ? fmax(level_real(level->highest), last) : last;
    }
    return measures;
}

struct measures measure_entry(const struct measurer *measurer, uint32_t statistic, uint32_t entry)
{
    const struct statistics *statistics = measurer->statistics;
    bool tally = statistics->model->statistics[statistic].kind == WEFT_TALLY;
    const void *cell = statistics_find(
        statistics, (struct cell_key){tally ? CELL_TALLY : CELL_LEVEL, (uint16_t)statistic, entry});
    return tally ? measure_tally(cell) : measure_level(measurer, cell);
}

/* ---- All entries together ---- */

struct whole {
    struct tally_cell tally;
    struct level_cell level;
    uint32_t entries; /* that were used */
    bool shared;      /* several LPs changed one of them */
    double entry_min, entry_max;
};

struct gathering {
    const struct measurer *measurer;
    struct whole *wholes;
};

static void gather(void *context, struct cell_key key, const void *cell, size_t bytes)
{
    const struct gathering *gathering = context;
    struct whole *whole = &gathering->wholes[key.statistic];
    (void)bytes;
    if (key.type == CELL_TALLY)
        tally_merge(&whole->tally, cell);
    if (key.type != CELL_LEVEL)
        return;
    const struct level_cell *level = cell;
    struct measures entry = measure_level(gathering->measurer, level);
    whole->level.value += level->value;
    moment_merge(&whole->level.moment, level->moment.limbs[0], moment_high(&level->moment));
    whole->shared |= isnan(entry.of[WEFT_MIN]);
    whole->entry_min =
        whole->entries ? fmin(whole->entry_min, entry.of[WEFT_MIN]) : entry.of[WEFT_MIN];
    whole->entry_max =
        whole->entries ? fmax(whole->entry_max, entry.of[WEFT_MAX]) : entry.of[WEFT_MAX];
    whole->entries++;
}

/* Where several LPs or entries make up a level, only its samples have seen all of it at once. */
static struct measures measure_levels(const struct measurer *measurer, uint32_t statistic,
                                      struct whole *whole)
{
    const struct statistic_spec *spec = &measurer->statistics->model->statistics[statistic];
    const struct series_column *column = measurer->series->by_statistic[statistic];
    whole->level.writer = SEVERAL_LPS;
    whole->level.value = measurer->statistics->totals[statistic];
    struct measures measures = spec->entries == 1 ? measure_entry(measurer, statistic, 0)
                                                  : measure_level(measurer, &whole->level);
    if (!whole->shared) {
        bool some_unused = whole->entries < spec->entries;
        measures.entry_min = some_unused ? fmin(whole->entry_min, 0) : whole->entry_min;
        measures.entry_max = some_unused ? fmax(whole->entry_max, 0) : whole->entry_max;
    }
    measures.of[WEFT_LAST] = level_real(whole->level.value);
    if (isnan(measures.of[WEFT_MIN]) && column && !isnan(column->values->min)) {
        measures.of[WEFT_MIN] = fmin(column->values->min, measures.of[WEFT_LAST]);
        measures.of[WEFT_MAX] = fmax(column->values->max, measures.of[WEFT_LAST]);
    }
    return measures;
}

void measurer_open(struct measurer *measurer, const struct statistics *statistics,
                   const struct model_series *series, weft_time end)
{
    uint32_t count = statistics->model->statistic_count;
    *measurer = (struct measurer){statistics, series, end,
                                  pool_zeroed(statistics->pool, count, sizeof(struct measures))};
    struct whole *wholes = pool_zeroed(statistics->pool, count, sizeof *wholes);
    statistics_visit_cells(statistics, gather, &(struct gathering){measurer, wholes});
    for (uint32_t i = 0; i < count; i++)
        measurer->wholes[i] = statistics->model->statistics[i].kind == WEFT_TALLY
                                  ? measure_tally(&wholes[i].tally)
                                  : measure_levels(measurer, i, &wholes[i]);
    pool_free(statistics->pool, wholes, count * sizeof *wholes);
}

/* ---- Bins ---- */

/* The middle of a bin, kept within the samples. */
static double value_of_bin(const struct measures *tally, uint32_t bin)
{
    uint64_t bits = ((uint64_t)bin << 1 | 1) << 44;
    bits = bits >> 63 ? bits ^ (uint64_t)1 << 63 : ~bits;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    value = bin == tally_bin(0) ? 0 : tally->fractional ? value : trunc(value);
    return fmin(fmax(value, tally->of[WEFT_MIN]), tally->of[WEFT_MAX]);
}

/* Moves `bin` on to the first that holds samples, and gives how many. 0 if there is none. */
static uint64_t next_bin(const struct measurer *measurer, uint32_t statistic, uint32_t *bin)
{
    while (*bin <= tally_bin(measurer->wholes[statistic].of[WEFT_MAX])) {
        const struct bins_cell *row =
            statistics_find(measurer->statistics, (struct cell_key){CELL_BINS, (uint16_t)statistic,
                                                                    *bin / TALLY_ROW_BINS});
        if (row && row->counts[*bin % TALLY_ROW_BINS])
            return row->counts[*bin % TALLY_ROW_BINS];
        *bin += row ? 1 : TALLY_ROW_BINS - *bin % TALLY_ROW_BINS;
    }
    return 0;
}

double tally_percentile(const struct measurer *measurer, uint32_t statistic, double percent)
{
    const struct measures *tally = &measurer->wholes[statistic];
    double rank = ceil(percent * tally->of[WEFT_COUNT] / 100);
    if (!(rank > 1))
        return tally->of[WEFT_MIN];
    uint32_t bin = tally_bin(tally->of[WEFT_MIN]);
    for (uint64_t seen = 0, count = 0;
         rank < tally->of[WEFT_COUNT] && (count = next_bin(measurer, statistic, &bin)); bin++) {
        seen += count;
        if ((double)seen >= rank)
            return value_of_bin(tally, bin);
    }
    return tally->of[WEFT_MAX];
}

/* As for a histogram, the bins are whole steps of the widest stored bin. */
struct tally_bins tally_even_bins(const struct measurer *measurer, uint32_t statistic)
{
    enum { STEP_BITS = 8, LEAST_EXPONENT = -1000 };
    const struct measures *tally = &measurer->wholes[statistic];
    if (tally->of[WEFT_COUNT] == 0)
        return (struct tally_bins){.width = 1};
    int exponent = 0;
    frexp(fmax(fabs(tally->of[WEFT_MIN]), fabs(tally->of[WEFT_MAX])), &exponent);
    double step =
        fmax(ldexp(1, exponent - STEP_BITS), ldexp(1, tally->fractional ? LEAST_EXPONENT : 0));
    double first = floor(tally->of[WEFT_MIN] / step);
    size_t span = (size_t)(floor(tally->of[WEFT_MAX] / step) - first);
    size_t steps = span / MOST_EVEN_BINS + 1;
    struct tally_bins bins = {first * step, (double)steps * step, span / steps + 1, {0}};
    uint32_t bin = tally_bin(tally->of[WEFT_MIN]);
    for (uint64_t count = 0; (count = next_bin(measurer, statistic, &bin)); bin++)
        bins.counts[(size_t)(floor(value_of_bin(tally, bin) / step) - first) / steps] += count;
    return bins;
}
