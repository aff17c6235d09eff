/* A model's tallies and levels, and its requests to stop.
 *
 * They are held in cells, which exist only once they are used. A worker's cells hold what has
 * committed there since it last handed them on, and cells of one key can be merged. All merges
 * but one commute: a level's extremes need its parts in the order of time. They come in that order
 * if one LP alone changes the level, since that LP has one worker between two surveys. */
#ifndef KERNEL_LP_STATISTICS_H
#define KERNEL_LP_STATISTICS_H

#include "base/memory.h"
#include "kernel/lp/sum.h"
#include "kernel/spec.h"

enum cell_type { CELL_TOTAL = 1, CELL_TALLY, CELL_BINS, CELL_LEVEL, CELL_TYPES };
enum { LEVEL_FRACTION_BITS = 48, TALLY_ROW_BINS = 128 };

#define SEVERAL_LPS UINT32_MAX

/* These go into checkpoints as they are. */

struct tally_cell {
    uint64_t count;
    uint64_t fractional; /* whether any sample was no whole number */
    double min, max;
    struct sum sum, squares;
};

/* All of a tally's samples that have one sign and exponent, by their next 7 bits. */
struct bins_cell {
    uint64_t counts[TALLY_ROW_BINS];
};

/* An integer of 192 bits, which may wrap around on the way to a result that fits. */
struct moment {
    uint64_t limbs[3]; /* the lowest first */
};

struct level_cell {
    packed_wide value;           /* the sum of the changes, in fixed point */
    packed_wide lowest, highest; /* of those sums that held for some time after the warm-up */
    struct moment moment; /* of each change times its time, or the warm-up if that is later */
    weft_time time;       /* of the last change */
    uint32_t writer;      /* the LP's id plus one, or SEVERAL_LPS */
    uint32_t has_extremes;
};

struct cell_key {
    uint16_t type;
    uint16_t statistic;
    uint32_t entry; /* or the row of bins */
};

/* A cell on its way. Only as many bytes as its type needs are there. */
struct cell_fragment {
    struct cell_key key;
    union {
        packed_wide total;
        struct tally_cell tally;
        struct bins_cell bins;
        struct level_cell level;
    };
};

struct statistics {
    struct pool *pool;
    const struct model_spec *model;
    /* By statistic: the sum of a level's entries. One more counts the requests to stop. */
    packed_wide *totals;
    struct cell_slot *slots; /* a hash table of the other cells */
    size_t slot_count;
    size_t cell_count;
};

typedef void cell_visit(void *context, struct cell_key key, const void *cell, size_t bytes);

/* Rises with the value. */
static inline uint32_t tally_bin(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (uint32_t)((bits >> 63 ? ~bits : bits | (uint64_t)1 << 63) >> 45);
}

static inline packed_wide *stop_requests(const struct statistics *statistics)
{
    return &statistics->totals[statistics->model->statistic_count];
}

static inline unsigned_wide moment_high(const struct moment *moment)
{
    return (unsigned_wide)moment->limbs[2] << 64 | moment->limbs[1];
}

static inline void moment_merge(struct moment *moment, uint64_t low, unsigned_wide high)
{
    high += moment_high(moment) + __builtin_add_overflow(moment->limbs[0], low, &moment->limbs[0]);
    moment->limbs[1] = (uint64_t)high;
    moment->limbs[2] = (uint64_t)(high >> 64);
}

/* Adds a value in fixed point, times a time. */
static inline void moment_add(struct moment *moment, packed_wide value, weft_time time)
{
    unsigned_wide low = (unsigned_wide)(uint64_t)value * (uint64_t)time;
    moment_merge(moment, (uint64_t)low,
                 (unsigned_wide)((packed_wide)(int64_t)(value >> 64) * time) + (low >> 64));
}

void statistics_open(struct statistics *statistics, struct pool *pool,
                     const struct model_spec *model);

/* `value` is a tally's sample or a level's change, and is within the limits of weft/model.h. */
void statistics_record(struct statistics *statistics, uint32_t statistic, uint32_t entry,
                       double value, weft_id lp, weft_time now);

/* NULL if it has not been used. */
const void *statistics_find(const struct statistics *statistics, struct cell_key key);

/* The totals are few, and are handed on at every rest. */
void statistics_visit_totals(const struct statistics *statistics, cell_visit *visit, void *context);
void statistics_visit_cells(const struct statistics *statistics, cell_visit *visit, void *context);
void statistics_clear_totals(struct statistics *statistics);
void statistics_clear_cells(struct statistics *statistics);

/* Merges a cell that is later in time. False if it does not fit the model's statistics. */
bool statistics_merge(struct statistics *statistics, const struct cell_fragment *fragment,
                      size_t bytes);
void tally_merge(struct tally_cell *tally, const struct tally_cell *other);

#endif
