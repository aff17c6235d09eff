/* Records into cells, and merges them. */
#include "kernel/lp/statistics.h"

#include <math.h>

enum { FEWEST_SLOTS = 64, ROWS_OF_BINS = 4096, HIGHEST_TOP = 2 * SUM_BIAS / 64 };

struct cell_slot {
    uint64_t key; /* 0 if it is free */
    void *cell;
};

static const size_t cell_bytes[CELL_TYPES] = {
    [CELL_TOTAL] = sizeof(packed_wide),
    [CELL_TALLY] = sizeof(struct tally_cell),
    [CELL_BINS] = sizeof(struct bins_cell),
    [CELL_LEVEL] = sizeof(struct level_cell),
};

/* ---- The table ---- */

static void make_slots(struct statistics *statistics, size_t count)
{
    statistics->slots = pool_zeroed(statistics->pool, count, sizeof(struct cell_slot));
    statistics->slot_count = count;
}

void statistics_open(struct statistics *statistics, struct pool *pool,
                     const struct model_spec *model)
{
    *statistics = (struct statistics){
        pool, model, .totals = pool_zeroed(pool, model->statistic_count + 1, sizeof(packed_wide))};
    make_slots(statistics, FEWEST_SLOTS);
}

static inline uint64_t packed(struct cell_key key)
{
    return (uint64_t)key.type << 48 | (uint64_t)key.statistic << 32 | key.entry;
}

static struct cell_key unpacked(uint64_t key)
{
    return (struct cell_key){(uint16_t)(key >> 48), (uint16_t)(key >> 32), (uint32_t)key};
}

/* The slot that has the key, or else the free one where it belongs. */
static inline struct cell_slot *slot_for(const struct statistics *statistics, uint64_t key)
{
    size_t mask = statistics->slot_count - 1;
    size_t at = (size_t)((key ^ key >> 29) * 0x9e3779b97f4a7c15u >> 32) & mask;
    while (statistics->slots[at].key != key && statistics->slots[at].key)
        at = (at + 1) & mask;
    return &statistics->slots[at];
}

static void grow(struct statistics *statistics)
{
    struct cell_slot *old = statistics->slots;
    size_t old_count = statistics->slot_count;
    make_slots(statistics, 2 * old_count);
    for (size_t i = 0; i < old_count; i++)
        if (old[i].key)
            *slot_for(statistics, old[i].key) = old[i];
    pool_free(statistics->pool, old, old_count * sizeof *old);
}

__attribute__((noinline)) static void *add_cell(struct statistics *statistics, struct cell_key key)
{
    if (2 * ++statistics->cell_count > statistics->slot_count)
        grow(statistics);
    void *cell = pool_zeroed(statistics->pool, 1, cell_bytes[key.type]);
    *slot_for(statistics, packed(key)) = (struct cell_slot){packed(key), cell};
    return cell;
}

const void *statistics_find(const struct statistics *statistics, struct cell_key key)
{
    return slot_for(statistics, packed(key))->cell;
}

static inline void *cell_of(struct statistics *statistics, struct cell_key key)
{
    void *cell = slot_for(statistics, packed(key))->cell;
    return cell ? cell : add_cell(statistics, key);
}

void statistics_visit_totals(const struct statistics *statistics, cell_visit *visit, void *context)
{
    for (uint32_t i = 0; i <= statistics->model->statistic_count; i++)
        if (statistics->totals[i])
            visit(context, (struct cell_key){CELL_TOTAL, (uint16_t)i, 0}, &statistics->totals[i],
                  cell_bytes[CELL_TOTAL]);
}

void statistics_visit_cells(const struct statistics *statistics, cell_visit *visit, void *context)
{
    for (size_t i = 0; i < statistics->slot_count; i++) {
        struct cell_key key = unpacked(statistics->slots[i].key);
        if (key.type)
            visit(context, key, statistics->slots[i].cell, cell_bytes[key.type]);
    }
}

void statistics_clear_totals(struct statistics *statistics)
{
    memset(statistics->totals, 0, (statistics->model->statistic_count + 1) * sizeof(packed_wide));
}

static void free_cell(void *pool, struct cell_key key, const void *cell, size_t bytes)
{
    (void)key;
    pool_free(pool, (void *)cell, bytes);
}

void statistics_clear_cells(struct statistics *statistics)
{
    statistics_visit_cells(statistics, free_cell, statistics->pool);
    pool_free(statistics->pool, statistics->slots,
              statistics->slot_count * sizeof(struct cell_slot));
    statistics->cell_count = 0;
    make_slots(statistics, FEWEST_SLOTS);
}

/* ---- Recording ---- */

static inline void widen_tally(struct tally_cell *tally, double min, double max)
{
    if (!tally->count || min < tally->min)
        tally->min = min;
    if (!tally->count || max > tally->max)
        tally->max = max;
}

__attribute__((noinline)) static void observe(struct statistics *statistics, uint16_t statistic,
                                              uint32_t entry, double value)
{
    value += 0.0; /* -0 is 0 */
    struct tally_cell *tally = cell_of(statistics, (struct cell_key){CELL_TALLY, statistic, entry});
    widen_tally(tally, value, value);
    tally->count++;
    if (!tally->fractional)
        tally->fractional = fabs(value) < 0x1p52 && value != (double)(int64_t)value;
    struct term term = term_of(value);
    sum_add(&tally->sum, term);
    unsigned_wide square = (unsigned_wide)(uint64_t)term.size * (uint64_t)term.size;
    sum_add(&tally->squares, (struct term){square, 2 * term.exponent, false});
    uint32_t bin = tally_bin(value);
    struct bins_cell *bins =
        cell_of(statistics, (struct cell_key){CELL_BINS, statistic, bin / TALLY_ROW_BINS});
    bins->counts[bin % TALLY_ROW_BINS]++;
}

static inline void widen_level(struct level_cell *level, packed_wide lowest, packed_wide highest)
{
    if (!level->has_extremes || lowest < level->lowest)
        level->lowest = lowest;
    if (!level->has_extremes || highest > level->highest)
        level->highest = highest;
    level->has_extremes = true;
}

static inline void note_writer(struct level_cell *level, uint32_t writer)
{
    level->writer = !level->writer || level->writer == writer ? writer : SEVERAL_LPS;
}

/* Rounded towards 0, so that a change and its opposite cancel. */
static inline packed_wide in_fixed_point(double amount)
{
    const int64_t one = (int64_t)1 << LEVEL_FRACTION_BITS;
    int64_t whole = (int64_t)amount;
    return (packed_wide)whole * one + (int64_t)((amount - (double)whole) * (double)one);
}

__attribute__((noinline)) static void change(struct statistics *statistics, uint16_t statistic,
                                             uint32_t entry, double amount, weft_id lp,
                                             weft_time now)
{
    packed_wide fixed = in_fixed_point(amount);
    statistics->totals[statistic] += fixed;
    if (statistics->model->statistics[statistic].kind == WEFT_SERIES)
        return;
    struct level_cell *level = cell_of(statistics, (struct cell_key){CELL_LEVEL, statistic, entry});
    weft_time time = weft_time_max(now, statistics->model->warmup);
    if (time > level->time && time > statistics->model->warmup)
        widen_level(level, level->value, level->value);
    level->time = time;
    level->value += fixed;
    note_writer(level, lp + 1);
    moment_add(&level->moment, fixed, time);
}

void statistics_record(struct statistics *statistics, uint32_t statistic, uint32_t entry,
                       double value, weft_id lp, weft_time now)
{
    if (statistic == statistics->model->statistic_count)
        ++*stop_requests(statistics);
    else if (statistics->model->statistics[statistic].kind == WEFT_TALLY)
        observe(statistics, (uint16_t)statistic, entry, value);
    else
        change(statistics, (uint16_t)statistic, entry, value, lp, now);
}

/* ---- Merging ---- */

void tally_merge(struct tally_cell *tally, const struct tally_cell *other)
{
    widen_tally(tally, other->min, other->max);
    tally->count += other->count;
    tally->fractional |= other->fractional;
    sum_merge(&tally->sum, &other->sum);
    sum_merge(&tally->squares, &other->squares);
}

static void level_merge(struct level_cell *level, const struct level_cell *later)
{
    if (later->has_extremes)
        widen_level(level, level->value + later->lowest, level->value + later->highest);
    level->value += later->value;
    note_writer(level, later->writer);
    moment_merge(&level->moment, later->moment.limbs[0], moment_high(&later->moment));
}

static bool is_sound(const struct sum *sum)
{
    return sum->top >= 0 && sum->top <= HIGHEST_TOP;
}

static bool fits(const struct model_spec *model, const struct cell_fragment *fragment, size_t bytes)
{
    struct cell_key key = fragment->key;
    if (bytes < sizeof key || !key.type || key.type >= CELL_TYPES ||
        bytes != sizeof key + cell_bytes[key.type])
        return false;
    if (key.statistic >= model->statistic_count)
        return key.statistic == model->statistic_count && key.type == CELL_TOTAL;
    const struct statistic_spec *spec = &model->statistics[key.statistic];
    if (key.type == CELL_TOTAL)
        return spec->kind != WEFT_TALLY;
    if (key.type == CELL_BINS)
        return spec->kind == WEFT_TALLY && key.entry < ROWS_OF_BINS;
    if (key.type == CELL_LEVEL)
        return spec->kind == WEFT_LEVEL && key.entry < spec->entries;
    return spec->kind == WEFT_TALLY && key.entry < spec->entries &&
           is_sound(&fragment->tally.sum) && is_sound(&fragment->tally.squares);
}

bool statistics_merge(struct statistics *statistics, const struct cell_fragment *fragment,
                      size_t bytes)
{
    if (!fits(statistics->model, fragment, bytes))
        return false;
    struct cell_key key = fragment->key;
    if (key.type == CELL_TOTAL) {
        statistics->totals[key.statistic] += fragment->total;
    } else if (key.type == CELL_TALLY) {
        tally_merge(cell_of(statistics, key), &fragment->tally);
    } else if (key.type == CELL_LEVEL) {
        level_merge(cell_of(statistics, key), &fragment->level);
    } else {
        struct bins_cell *bins = cell_of(statistics, key);
        for (size_t i = 0; i < TALLY_ROW_BINS; i++)
            bins->counts[i] += fragment->bins.counts[i];
    }
    return true;
}
